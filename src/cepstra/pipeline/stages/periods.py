"""The cycles of each series, at its real times."""

from cepstra.core.arrays import spread_evenly
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.errors import listed
from cepstra.pipeline.job.task import NotSuited, Outcome, Summary, Task
from cepstra.pipeline.stages.common import notes_as_json
from cepstra.spectra.periods.analysis import COLUMNS as PEAK_COLUMNS
from cepstra.spectra.periods.analysis import (
    Periods,
    PeriodsAnalysis,
    SharedCycle,
    search_periods,
    strongest_spectra,
)
from cepstra.spectra.periods.search import FEWEST_TIMES
from cepstra.storage.tables import from_rows

COLUMNS = {"periods": PEAK_COLUMNS}
_MOST_SPECTRA = 4
_MOST_CYCLES = 10


def find_cycles(task: Task) -> Outcome:
    everything: SeriesSet = task.load("read", "for_trends").in_years()
    series = everything.select(spread_evenly(len(everything), task.settings["most_series"]))
    periods = search_periods(series, task.settings["alpha"])
    if not periods.searched:
        raise NotSuited(f"A search for cycles takes a series that varies at {FEWEST_TIMES} times.")
    if rows := periods.rows():
        task.add_table(
            "periods", from_rows(dict(zip(PEAK_COLUMNS, row, strict=True)) for row in rows)
        )
    analysis = PeriodsAnalysis(
        periods,
        tuple(periods.shared_cycles()[:_MOST_CYCLES]),
        strongest_spectra(series, periods, _MOST_SPECTRA),
        _notes(periods, len(everything)),
    )
    return Outcome(analysis, _summary(analysis))


def _notes(periods: Periods, count: int) -> tuple[Note, ...]:
    notes = []
    if len(periods.names) < count:
        text = (
            f"Cycles were sought in {len(periods.names):,} of the {count:,} series, evenly spaced "
            "in their order. Raise periods.most_series to search them all."
        )
        notes.append(Note("periods_sampled", text, warning=True))
    if short := periods.unsearched:
        text = f"No cycle was sought in {listed(short)}: constant, or under {FEWEST_TIMES} times."
        notes.append(Note("periods_unsearched", text))
    return tuple(notes)


def _summary(analysis: PeriodsAnalysis) -> Summary:
    periods = analysis.periods
    return {
        "alpha": periods.alpha,
        "unit": periods.scale.unit,
        "searched": periods.searched,
        "with_cycle": sum(map(bool, periods.peaks)),
        "weighted": periods.weighted,
        "cycles": list(map(_cycle_summary, analysis.cycles)),
        "notes": notes_as_json(analysis.notes),
    }


def _cycle_summary(cycle: SharedCycle) -> Summary:
    peak = cycle.strongest
    low, high = peak.period_bounds
    return {
        "period": peak.period,
        "pvalue": peak.pvalue,
        "low": low,
        "high": high,
        "amplitude": peak.amplitude,
        "broad": peak.broad,
        "alias": cycle.alias,
        "names": cycle.names,
        "summed_amplitude": cycle.summed_amplitude,
    }
