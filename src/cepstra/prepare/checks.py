"""Say how even steps were made, and warn of what would still mislead."""

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.even.filling import EvenView, Remedy, word_step
from cepstra.core.series import SeriesSet
from cepstra.errors import listed
from cepstra.prepare.log import Log

_SPIKE_SHARE = 0.5  # Of a series' variance, in one value.
_SHORTEST_FOR_SPIKES = 40
_BLOCK = 2**16  # Values that are centred at once, which stay in the processor's cache.
_FEW_DIGITS = 10
_SAME_STEP = 1.01
_KEYS: dict[Remedy, str] = {
    "replicates": "read.repeated",
    "resampled": "prepare.resample",
    "interpolated": "prepare.max_gap",
    "bridged": "prepare.long_gaps",
    "cut": "prepare.long_gaps",
}


def note_even_steps(view: EvenView, log: Log) -> None:
    """One note for all remedies. Trends and periods need none of them."""
    if view.remedies:
        keys = dict.fromkeys(key for remedy, key in _KEYS.items() if remedy in view.remedies)
        log.note("even_steps", f"For spectra and groups, {view.account} ({', '.join(keys)}).")


def warn_of_filling(view: EvenView, log: Log) -> None:
    """Of series with even steps. Resampling is already said to have happened."""
    low, high = view.steps.extremes
    much = set(view.remedies.get("much_filled", ())) - set(view.remedies.get("resampled", ()))
    if names := [view.series[i].name for i in sorted(much) if high[i] > low[i]]:
        log.note(
            "much_filled",
            f"Over a quarter of {listed(names, 3)} is interpolated, which damps high frequencies. "
            "Average with prepare.aggregate or prepare.resample, or lower prepare.max_gap.",
            # Different steps call for the same remedy.
            warning=not any(note.code == "different_steps" for note in log.notes),
        )


def warn_of_steps(series: SeriesSet, log: Log) -> None:
    """Only series of one quantity are compared, so only their steps must match."""
    if series.steps.max() <= _SAME_STEP * series.steps.min():
        return
    for positions in series.by_quantity().values():
        members = [(series.steps[i], series.names[i]) for i in positions]
        (fine, finest), (coarse, coarsest) = min(members), max(members)
        if coarse > _SAME_STEP * fine:
            log.note(
                "different_steps",
                f"The series have different steps, from {word_step(fine, series.scale)} "
                f"({finest!r}) to {word_step(coarse, series.scale)} ({coarsest!r}), so their "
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
