"""Say how even steps were made, and warn of what would still mislead."""

from collections import defaultdict

import numpy as np

from cepstra.errors import listed
from cepstra.prepare.evening import Even
from cepstra.prepare.log import Log
from cepstra.series import Floats, SeriesSet

_SPIKE_SHARE = 0.5  # Of a series' variance, in one value.
_SHORTEST_FOR_SPIKES = 40
_BLOCK = 2**16  # Values that are centred at once, which stay in the processor's cache.
_FEW_DIGITS = 10
_SAME_STEP = 1.01
_KEYS = {
    "replicates": "read.repeated",
    "resampled": "prepare.resample",
    "lined": "prepare.max_gap",
    "bridged": "prepare.long_gaps",
    "cut": "prepare.long_gaps",
}


def note_even_steps(done: dict[str, list[Even]], unit: str, log: Log) -> None:
    """One note for all remedies. Trends and periods need none of them."""
    log.remedies, parts = list(done), []
    if "replicates" in done:
        parts.append("values at one time were averaged")
    if resampled := done.get("resampled"):
        step = _duration(float(np.median([one.step for one in resampled])), unit)
        parts.append(f"uneven times were resampled to a step of {step}")
    if "lined" in done or "bridged" in done:
        ways = {"lined": "by interpolation", "bridged": "in long gaps from a nearby stretch"}
        how = " and ".join(way for remedy, way in ways.items() if remedy in done)
        count = sum(log.filled.values())
        parts.append(
            f"{count:,} missing {'values were' if count > 1 else 'value was'} filled {how}"
        )
    if cut := done.get("cut"):
        who = repr(cut[0].source.name) if len(cut) == 1 else f"{len(cut):,} series"
        parts.append(f"only the longest usable stretch of {who} counts")
    if parts:
        text = ", and ".join([", ".join(parts[:-1]), parts[-1]] if parts[1:] else parts)
        keys = ", ".join(dict.fromkeys(key for remedy, key in _KEYS.items() if remedy in done))
        log.note("even_steps", f"For spectra and groups, {text} ({keys}).")


def warn_of_filling(done: dict[str, list[Even]], log: Log) -> None:
    """Of series with even steps. Resampling is already said to have happened."""
    resampled = {one.source.name for one in done.get("resampled", ())}
    much = (one for one in done.get("much", ()) if np.ptp(one.values))
    if names := [one.source.name for one in much if one.source.name not in resampled]:
        log.note(
            "much_filled",
            f"Over a quarter of {listed(names, 3)} is interpolated, which damps high frequencies. "
            "Average with prepare.aggregate or prepare.resample, or lower prepare.max_gap.",
            # Different steps call for the same remedy.
            warning=not any(note.code == "different_steps" for note in log.notes),
        )


def _duration(step: float, unit: str) -> str:
    number = np.format_float_positional(step, precision=3, fractional=False, trim="-")
    plural = "s" * (unit in ("year", "day", "hour", "sample") and number != "1")
    return number if unit == "time unit" else f"{number} {unit}{plural}"


def warn_of_steps(series: SeriesSet, log: Log) -> None:
    """Only series of one quantity are compared, so only their steps must match."""
    if series.steps.max() <= _SAME_STEP * series.steps.min():
        return
    alike = defaultdict(list)
    for index, quantity in enumerate(series.quantities or [None] * len(series)):
        alike[quantity].append((series.steps[index], series.names[index]))
    for members in alike.values():
        (fine, finest), (coarse, coarsest) = min(members), max(members)
        if coarse > _SAME_STEP * fine:
            log.note(
                "different_steps",
                f"The series have different steps, from {_duration(fine, series.unit)} "
                f"({finest!r}) to {_duration(coarse, series.unit)} ({coarsest!r}), so their "
                "frequencies do not match. Give them one step with prepare.resample.",
                warning=True,
            )
            return


def warn_of_spikes(series: SeriesSet, log: Log) -> None:
    """One wild value, such as an over-range reading, flattens a whole spectrum."""
    low, high = series.extremes
    spikes = []
    for members, rows in series.by_length():
        if rows.shape[1] < _SHORTEST_FOR_SPIKES:
            continue
        mean = rows.mean(axis=1)
        worst = np.where(high[members] - mean >= mean - low[members], high[members], low[members])
        limits = (worst - mean) ** 2 / _SPIKE_SHARE
        for row in np.flatnonzero(_squares(rows, mean, limits) < limits):
            # Rain is mostly zero, and a blank well moves by its last digit. Neither is a fault.
            steps = np.diff(np.unique(rows[row]))
            rounding = len(steps) > 1 and steps.sum() < _FEW_DIGITS * steps.min()
            if (
                not rounding
                and not low[members[row]] == 0 == np.median(rows[row])
                and (len(steps) > 1 or steps[0] > abs(mean[row]) / 10)
            ):
                spikes.append(f"{series.names[members[row]]} = {worst[row]:g}")
    if spikes:
        log.note(
            "spike",
            f"A single value makes up most of a series' variance: {listed(spikes, 3)}. If it is a "
            "fault or a code, list it under read.missing, or cut it with prepare.start and end.",
            warning=True,
        )


def _squares(rows: Floats, mean: Floats, limits: Floats) -> Floats:
    """Each row's sum of squares, added up only until it reaches its limit."""
    squares, open_rows = np.zeros(len(rows)), np.arange(len(rows))
    start = 0
    while len(open_rows) and start < rows.shape[1]:
        stop = start + max(_BLOCK // len(open_rows), _SHORTEST_FOR_SPIKES)
        centred = rows[open_rows, start:stop] - mean[open_rows, None]
        squares[open_rows] += np.einsum("ij,ij->i", centred, centred)
        open_rows, start = open_rows[squares[open_rows] < limits[open_rows]], stop
    return squares
