"""The cycles of each series, at its real times."""

from typing import Any

import numpy as np

from cepstra.core.arrays import Floats, spread_evenly
from cepstra.core.results import Note
from cepstra.errors import listed
from cepstra.pipeline.job.task import NotSuited, Outcome, Task
from cepstra.pipeline.stages.common import notes_as_json
from cepstra.spectra.periods import table
from cepstra.spectra.periods.background import FIRST_BIN
from cepstra.spectra.periods.peaks import Peak
from cepstra.spectra.periods.search import FEWEST_TIMES, Search
from cepstra.spectra.uneven import OVERSAMPLING
from cepstra.storage.tables import from_rows

Row = dict[str, Any]

COLUMNS = {"periods": table.COLUMNS}
_MOST_DRAWN = 4
_SAME_CYCLE = 0.03  # Periods of two series that differ by less than this share.
_MOST_SUMMARISED = 10
_FOLDED_SHARE = 0.15  # Of the variance, for a cycle to show when the series is folded.
_FOLDED_POINTS, _PHASE_BINS = 600, 24


def find_cycles(task: Task) -> Outcome:
    alpha, most = task.settings["alpha"], task.settings["most_series"]
    everything = task.load("read", "for_trends").in_years()
    series = everything.select(spread_evenly(len(everything), most))
    raw = [search.peaks if search else None for search in table.searches(series, alpha)]
    searched = [index for index, peaks in enumerate(raw) if peaks is not None]
    if not searched:
        raise NotSuited(f"A search for cycles takes a series that varies at {FEWEST_TIMES} times.")
    found = table.discoveries(raw, alpha)
    task.add_table("periods", from_rows(table.rows_of(series, found)))
    notes = []
    if len(series) < len(everything):
        text = (
            f"Cycles were sought in {most:,} of the {len(everything):,} series, evenly spaced in "
            "their order. Raise periods.most_series to search them all."
        )
        notes.append(Note("periods_sampled", text, warning=True))
    if short := [name for name, peaks in zip(series.names, raw, strict=True) if peaks is None]:
        text = f"No cycle was sought in {listed(short)}: constant, or under {FEWEST_TIMES} times."
        notes.append(Note("periods_unsearched", text))
    summary = {
        "alpha": alpha,
        "unit": series.unit,
        "searched": len(searched),
        "with_cycle": sum(map(bool, found)),
        "weighted": series.observed.errors is not None
        and bool(np.isfinite(series.observed.errors).any()),
        "cycles": _shared_cycles(series.names, found)[:_MOST_SUMMARISED],
        "notes": notes_as_json(notes),
    }
    # The searches are too large to keep for every series, so those drawn are made again.
    strengths = [peaks[0].amplitude if peaks else 0 for peaks in found]
    chosen = sorted(searched, key=lambda index: -strengths[index])[:_MOST_DRAWN]
    again = table.searches(series.select(chosen), alpha)
    drawn = [
        {"name": series.names[index]} | _view(search, series.observed[index][0], found[index])
        for index, search in zip(chosen, again, strict=True)
        if search
    ]
    return Outcome(None, summary, view={"drawn": drawn})


def _shared_cycles(names: tuple[str, ...], found: list[tuple[Peak, ...]]) -> list[Row]:
    """Cycles of like period taken together, the largest in all first, each as its strongest."""
    own = [(peak, name, peaks) for name, peaks in zip(names, found, strict=True) for peak in peaks]
    cycles: list[Row] = []
    for peak, name, peaks in sorted(own, key=lambda entry: -entry[0].amplitude):
        if peak.kind != "cycle":
            continue
        like = next((c for c in cycles if abs(peak.period / c["period"] - 1) < _SAME_CYCLE), None)
        if like:
            like["names"] += [name] * (name not in like["names"])
            like["summed_amplitude"] += peak.amplitude
            continue
        aliases = (p.period for p in peaks if p.kind == "alias" and p.of == peak.period)
        cycles.append(table.row_of(peak) | {"alias": next(aliases, None), "names": [name]})
        cycles[-1]["summed_amplitude"] = peak.amplitude
        del cycles[-1]["kind"], cycles[-1]["of"]
    return sorted(cycles, key=lambda cycle: -cycle["summed_amplitude"])


def _view(search: Search, times: Floats, peaks: tuple[Peak, ...]) -> Row:
    window = search.window
    fine = window.periodogram(search.detrended)[FIRST_BIN * OVERSAMPLING :]
    bins = FIRST_BIN + np.arange(len(fine)) / OVERSAMPLING
    background = np.interp(bins, np.arange(len(search.background)), search.background)
    view: Row = {
        "frequencies": bins * window.sampling.spacing,
        "amplitudes": np.sqrt(2 * fine),
        "background": np.sqrt(2 * background),
        "peaks": [{"period": peak.period, "kind": peak.kind} for peak in peaks],
    }
    if peaks and peaks[0].amplitude ** 2 / 2 > _FOLDED_SHARE * search.detrended.var():
        # A fundamental that is weaker than its harmonic is still the period of the curve.
        period = peaks[0].of if peaks[0].kind == "harmonic" else peaks[0].period
        view["fold"] = _folded(times, search.detrended, period)
    return view


def _folded(times: Floats, values: Floats, period: float) -> Row:
    phases = (times - np.floor(times[0])) / period % 1
    count = int(np.clip(len(values) // 8, 4, _PHASE_BINS))
    bins = (phases * count).astype(np.int64)
    sizes = np.bincount(bins)
    centres, means = (np.bincount(bins, x)[sizes > 0] / sizes[sizes > 0] for x in (phases, values))
    # Every k-th value could fall on the same few phases.
    shown = np.argsort(phases, kind="stable")[spread_evenly(len(values), _FOLDED_POINTS)]
    points = {"phases": phases[shown], "values": values[shown]}
    return points | {"period": period, "centres": centres, "means": means}
