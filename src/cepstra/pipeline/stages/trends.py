"""Slopes and the comparison of trends, and the WAVK tests where they are asked for."""

from dataclasses import replace
from typing import Any

import numpy as np

from cepstra.core.attributes import Attributes
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError
from cepstra.pipeline.job.task import Outcome, Task
from cepstra.pipeline.stages.common import notes_as_json
from cepstra.pipeline.stages.trend_views import (
    difference_views,
    pair_view,
    series_views,
    slope_view,
)
from cepstra.storage.tables import from_rows
from cepstra.trends.comparison import MOST_SEARCHED, TrendComparison, compare_records
from cepstra.trends.records import Records, as_records
from cepstra.trends.slopes import Columns, estimate_slopes

Row = dict[str, Any]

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
    series = task.load("read", "for_trends")
    # The workflow has already parted the quantities, unless it was told to keep them together.
    observed = replace(series, known=Attributes())
    records = as_records(observed, task.settings.get("period"))
    alpha, notes = task.settings["alpha"], list[Note]()
    comparison = _comparison(records, alpha, notes)
    slopes = comparison.own_slopes if comparison else estimate_slopes(records, alpha)
    table = dict(slopes.columns)
    summary: Row = {
        "alpha": alpha,
        "series": len(records.usable),
        "span": series.observed.span,
        "tests": [],
        "disagreements": [],
        "slopes": _slopes_summary(table, records, alpha)
        | {"per": slopes.unit, "cycles": slopes.cycles},
    }
    view: Row = {"lines": series_views(records, table)}
    if comparison:
        table["group"] = _group_numbers(task, comparison, table["series"])
        summary["comparison"] = _comparison_summary(comparison)
        view["differences"] = difference_views(comparison)
        view["pairs"] = pair_view(comparison)
        task.add_table("trend_pairs", comparison.pair_columns)
        task.add_table("trend_spans", comparison.span_columns)
    task.add_table("slopes", table)
    view["slopes"] = slope_view(table)
    if wavk := _wavk(task, series, notes):
        summary, view = summary | wavk.summary, view | wavk.view
    elif comparison:
        summary |= _as_the_headline(task, comparison, table)
    summary["notes"] = notes_as_json(slopes.notes, notes) + summary.get("notes", [])
    return Outcome(None, summary, view=view)


def _comparison(records: Records, alpha: float, notes: list[Note]) -> TrendComparison | None:
    if len(records.usable) < 2:
        return None
    try:
        comparison = compare_records(records, alpha)
    except CepstraError as error:
        notes.append(Note("not_compared", f"The trends were not compared. {error.cause}"))
        return None
    notes += comparison.notes
    if len(comparison.differing) > MOST_SEARCHED:
        text = f"Spans were sought for the {MOST_SEARCHED} pairs that part the farthest."
        notes.append(Note("spans_limited", text))
    return comparison


def _wavk(task: Task, series: SeriesSet, notes: list[Note]) -> Outcome | None:
    optional = task.settings["optional"]
    if task.settings.keys() <= _OTHER_THAN_WAVK or (optional and not series.calendar):
        return None
    from cepstra.pipeline.stages.wavk import wavk_tests

    try:
        if optional and len(series) > _MOST_FOR_OPTIONAL_WAVK:
            raise CepstraError(
                f"There are over {_MOST_FOR_OPTIONAL_WAVK} series.", "Set `optional: false`."
            )
        return wavk_tests(task, series)
    except CepstraError as error:
        if not optional:
            raise
        notes.append(Note("no_wavk", f"The WAVK tests were not run. {error}"))
        return None


def _row(table: Columns, position: Any) -> Row:
    return {name: column[position] for name, column in table.items()}


def _slopes_summary(table: Columns, records: Records, alpha: float) -> Row:
    clear, slope = table["adjusted"] <= alpha, table["slope"]
    summary = {
        "rising": np.sum(clear & (slope > 0)),
        "falling": np.sum(clear & (slope < 0)),
        "bending": np.sum(table["bends"]),
        "curves": np.sum(np.isfinite(table["steepest_rate"])),
        "seasonal": np.sum(table["mk_seasonal"]),
        "span": [np.nanmin(table["start"]), np.nanmax(table["end"])],
    }
    order = records.usable[np.argsort(slope[records.usable], kind="stable")]
    summary |= {"lowest": _row(table, order[0]), "highest": _row(table, order[-1])}
    for key, column in (("steepest", "steepest_rate"), ("fastest_recently", "recent_slope")):
        if np.isfinite(table[column]).any():
            summary[key] = _row(table, np.nanargmax(np.abs(table[column])))
    return summary


def _group_numbers(task: Task, comparison: TrendComparison, names: list[str]) -> list[int]:
    before = task.numbers_before("trend group", len(comparison.groups))
    numbers = {name: n for n, group in enumerate(comparison.groups, before + 1) for name in group}
    return [numbers[name] for name in names]


def _comparison_summary(comparison: TrendComparison) -> Row:
    pairs, differing = comparison.pair_columns, comparison.differing
    row = int(differing[0] if len(differing) else np.argmax(np.abs(pairs["difference"])))
    spans = comparison.spans_of(row) if len(differing) else []
    return {
        "pvalue": comparison.pvalue,
        "statistic": comparison.statistic,
        "pairs": len(pairs["first"]),
        "differing": len(differing),
        "groups": comparison.groups,
        "widest": _row(pairs, row) | {"spans": [span._asdict() for span in spans]},
    }


def _as_the_headline(task: Task, comparison: TrendComparison, table: Columns) -> Row:
    """Without the WAVK tests, the comparison fills the tables of tests and of clusters."""
    test: Row = {"test": 1, "method": comparison.method, "degree": None}
    test |= {key: getattr(comparison, key) for key in ("statistic", "pvalue", "hypothesis")}
    task.add_table("trend_tests", from_rows([test]))
    task.add_table("trend_clusters", {"series": table["series"], "cluster": table["group"]})
    return {
        "tests": [test],
        "groups": [group for group in comparison.groups if len(group) > 1],
        "alone": [group[0] for group in comparison.groups if len(group) == 1],
    }
