"""Slopes and the comparison of trends, and the WAVK tests where they are asked for."""

from dataclasses import replace

from cepstra.core.attributes import Attributes
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError
from cepstra.pipeline.job.task import Outcome, Summary, Task
from cepstra.pipeline.stages.common import notes_as_json
from cepstra.pipeline.stages.wavk import run_wavk, write_wavk
from cepstra.storage.tables import Table, from_rows
from cepstra.trends.comparison import MOST_SEARCHED, TrendComparison, compare_differences
from cepstra.trends.excerpts import fitted_trends, widest_differences
from cepstra.trends.inputs import TrendInput, trend_input
from cepstra.trends.results import ComparisonTables, Slopes, TrendAnalysis
from cepstra.trends.slopes import estimate_slopes
from cepstra.trends.wavk.results import WavkSweep

COLUMNS = {
    "slopes": ("series", "slope", "low", "high", "pvalue"),
    "trend_pairs": ("first", "second", "difference", "low", "high", "pvalue", "adjusted"),
    "trend_spans": ("first", "second", "start", "end", "change"),
    "trend_tests": ("test", "method", "degree", "statistic", "pvalue"),
    "trend_coefficients": ("test", "method", "degree"),
    "trend_series": ("test", "method", "degree", "series"),
    "trend_windows": ("test", "method", "degree", "window"),
    "trend_clusters": ("series", "cluster"),
    "trend_steps": ("pvalue",),
}
_OTHER_THAN_WAVK = {"alpha", "period", "seed", "takes", "optional"}
# An optional WAVK test is left out beyond this, since it resamples every series.
_MOST_FOR_OPTIONAL_WAVK = 100


def analyse_trends(task: Task) -> Outcome:
    series: SeriesSet = task.load("read", "for_trends")
    # The workflow has already parted the quantities, unless it was told to keep them together.
    data = trend_input(replace(series, known=Attributes()), task.settings.get("period"))
    alpha, notes = task.settings["alpha"], list[Note]()
    comparison = _comparison(data, alpha, notes)
    slopes = comparison.slope_table if comparison else estimate_slopes(data, alpha)
    wavk = _wavk(task, series, notes)
    result = TrendAnalysis(
        slopes=slopes,
        trends=fitted_trends(data, slopes),
        comparison=comparison.tables() if comparison else None,
        differences=widest_differences(comparison) if comparison else [],
        wavk=wavk,
        notes=(*slopes.notes, *notes, *(wavk.notes if wavk else ())),
    )
    return Outcome(result, _write(task, result, series.observed.span))


def _comparison(data: TrendInput, alpha: float, notes: list[Note]) -> TrendComparison | None:
    if len(data.usable) < 2:
        return None
    try:
        comparison = compare_differences(data, alpha)
    except CepstraError as error:
        notes.append(Note("not_compared", f"The trends were not compared. {error.cause}"))
        return None
    notes += comparison.notes
    if len(comparison.pair_table.differing) > MOST_SEARCHED:
        text = f"Spans were sought for the {MOST_SEARCHED} pairs that part the farthest."
        notes.append(Note("spans_limited", text))
    return comparison


def _wavk(task: Task, series: SeriesSet, notes: list[Note]) -> WavkSweep | None:
    optional = task.settings["optional"]
    if task.settings.keys() <= _OTHER_THAN_WAVK or (optional and not series.calendar):
        return None
    try:
        if optional and len(series) > _MOST_FOR_OPTIONAL_WAVK:
            raise CepstraError(
                f"There are over {_MOST_FOR_OPTIONAL_WAVK} series.", "Set `optional: false`."
            )
        return run_wavk(task, series)
    except CepstraError as error:
        if not optional:
            raise
        notes.append(Note("no_wavk", f"The WAVK tests were not run. {error}"))
        return None


def _write(task: Task, result: TrendAnalysis, span: tuple[float, float]) -> Summary:
    """Add the result's tables to the task, and give its summary."""
    slopes, comparison = result.slopes, result.comparison
    table = slopes.columns()
    summary: Summary = {
        "alpha": slopes.alpha,
        "series": slopes.n_fitted,
        "span": span,
        "tests": [],
        "disagreements": [],
        "slopes": _slopes_summary(slopes),
    }
    if comparison:
        before = task.numbers_before("trend group", len(comparison.groups))
        table["group"] = before + comparison.group_numbers(slopes.series)
        summary["comparison"] = _comparison_summary(comparison)
        task.add_table("trend_pairs", comparison.pairs.columns())
        task.add_table("trend_spans", comparison.spans.columns())
    task.add_table("slopes", table)
    if result.wavk:
        summary |= write_wavk(task, result.wavk)
    elif comparison:
        summary |= _write_as_headline(task, comparison, table)
    return summary | {"notes": notes_as_json(result.notes)}


def _row(table: Table, position: int) -> Summary:
    return {name: column[position] for name, column in table.items()}


def _slopes_summary(slopes: Slopes) -> Summary:
    lowest, highest = slopes.extremes
    rows = {
        "lowest": lowest,
        "highest": highest,
        "steepest": slopes.steepest,
        "fastest_recently": slopes.fastest_recently,
    }
    return {
        "rising": slopes.n_rising,
        "falling": slopes.n_falling,
        "bending": slopes.n_bending,
        "curves": slopes.n_curves,
        "seasonal": slopes.n_seasonal,
        "span": slopes.span,
        **{key: _row(slopes.columns(), row) for key, row in rows.items() if row is not None},
        "per": slopes.unit,
        "cycles": slopes.cycles,
    }


def _comparison_summary(comparison: ComparisonTables) -> Summary:
    pairs = comparison.pairs
    spans = [span._asdict() for span in comparison.spans.of_pair(pairs.widest)]
    return {
        "pvalue": comparison.pvalue,
        "statistic": comparison.statistic,
        "pairs": len(pairs),
        "differing": len(pairs.differing),
        "groups": comparison.groups,
        "widest": _row(pairs.columns(), pairs.widest) | {"spans": spans},
    }


def _write_as_headline(task: Task, comparison: ComparisonTables, slopes: Table) -> Summary:
    """Without the WAVK tests, the comparison fills the tables of tests and of clusters."""
    test = {
        "test": 1,
        "method": comparison.method,
        "degree": None,
        "statistic": comparison.statistic,
        "pvalue": comparison.pvalue,
        "hypothesis": comparison.hypothesis,
    }
    task.add_table("trend_tests", from_rows([test]))
    task.add_table("trend_clusters", {"series": slopes["series"], "cluster": slopes["group"]})
    return {
        "tests": [test],
        "groups": [group for group in comparison.groups if len(group) > 1],
        "alone": [group[0] for group in comparison.groups if len(group) == 1],
    }
