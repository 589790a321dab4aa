"""Slopes and the comparison of trends, and the WAVK tests where they are asked for."""

from collections import Counter
from dataclasses import replace

import numpy as np

from cepstra.core.arrays import Floats, bin_means, spread_evenly
from cepstra.core.attributes import Attributes
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError
from cepstra.pipeline.job.task import Outcome, Summary, Task
from cepstra.pipeline.stages.common import notes_as_json
from cepstra.pipeline.stages.wavk import run_wavk, write_wavk
from cepstra.storage.tables import Table, from_rows
from cepstra.trends.comparison import MOST_SEARCHED, TrendComparison, compare_differences
from cepstra.trends.fits import blocks_of
from cepstra.trends.layout import Layout, TrendInput, trend_input
from cepstra.trends.results import (
    OTHERS_NAME,
    ComparisonTables,
    Deseasonalised,
    FittedTrend,
    PairDifference,
    Slopes,
    TrendAnalysis,
)
from cepstra.trends.slopes import estimate_slopes, smooth_curves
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

# The result keeps some series and differences for the report. A plate's wells are all kept.
_MOST_SERIES = 96
# One outlying series would otherwise be in every difference.
_MOST_DIFFERENCES, _MOST_APPEARANCES = 3, 2
# Longer records are kept as means of neighbouring values, in which a trend shows.
_MOST_POINTS = 300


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
        trends=_fitted_trends(data, slopes),
        comparison=comparison.tables() if comparison else None,
        differences=_widest_differences(comparison) if comparison else [],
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
        task.add_table("trend_spans", comparison.pairs.span_columns(comparison.spans))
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
    spans = [span._asdict() for span in comparison.spans.get(pairs.widest, [])]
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


def _fitted_trends(data: TrendInput, slopes: Slopes) -> list[FittedTrend]:
    """Series spread evenly from the fastest to the slowest."""
    rates = np.where(np.isnan(slopes.steepest_rate), slopes.slope, slopes.steepest_rate)
    order = data.usable[np.argsort(-rates[data.usable], kind="stable")]
    kept = order[spread_evenly(len(order), _MOST_SERIES)]
    found: dict[int, FittedTrend] = {}
    for block in blocks_of([data.series.observed[i] for i in kept], data.periods):
        own, layout = kept[block.indices], block.layout
        curves = smooth_curves(block, data.series.calendar) if slopes.bends[own].any() else None
        for k, i in enumerate(own.tolist()):
            if curves is not None and slopes.bends[i]:
                times, trend = curves.times, curves.values[k]
            else:
                times = layout.times[[0, -1]]
                trend = block.rows[k].mean() + slopes.slope[i] * (times - layout.times.mean())
            observed = _deseasonalised(layout, block.rows[k])
            found[i] = FittedTrend(
                slopes.series[i], observed, times, trend, slopes.steepest_time[i]
            )
    return [found[i] for i in kept]


def _widest_differences(comparison: TrendComparison) -> list[PairDifference]:
    """A few of the pairs that diverge the farthest."""
    pairs, appearances = comparison.pair_table, Counter[str]()
    found: list[PairDifference] = []
    for row in pairs.differing.tolist():
        first, second = pairs.first[row], pairs.second[row]
        names = {first, second} - {OTHERS_NAME}
        if all(appearances[name] < _MOST_APPEARANCES for name in names):
            appearances.update(names)
            observed = _deseasonalised(*comparison.difference_of(row))
            found.append(PairDifference(first, second, observed, comparison.spans_of(row)))
        if len(found) == _MOST_DIFFERENCES:
            break
    return found


def _deseasonalised(layout: Layout, values: Floats) -> Deseasonalised:
    size = -(-len(values) // _MOST_POINTS)
    starts, adjusted = np.arange(0, len(values), size), layout.without_seasons(values[None])[0]
    return Deseasonalised(
        bin_means(layout.times, starts), bin_means(adjusted, starts), size, bool(layout.periods)
    )
