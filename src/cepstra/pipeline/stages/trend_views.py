"""The arrays from which the trends are drawn."""

from collections import Counter
from typing import Any

import numpy as np

from cepstra.core.arrays import Floats, spread_evenly
from cepstra.trends.comparison import OTHERS_NAME, TrendComparison
from cepstra.trends.layout import Layout
from cepstra.trends.records import Records
from cepstra.trends.slopes import Columns, smooth_curves

View = dict[str, Any]

# A plate's wells are all drawn.
_MOST_SERIES = 96
# One outlying series would otherwise be in every panel.
_MOST_DIFFERENCES, _MOST_APPEARANCES = 3, 2
# Longer records are drawn as means of neighbouring values, in which a trend shows.
_MOST_POINTS = 300


def series_views(records: Records, slopes: Columns) -> list[View]:
    """Series from the fastest to the slowest, each with its line, or its curve if it bends."""
    rates = np.where(np.isnan(slopes["steepest_rate"]), slopes["slope"], slopes["steepest_rate"])
    order = records.usable[np.argsort(-rates[records.usable], kind="stable")]
    shown = order[spread_evenly(len(order), _MOST_SERIES)]
    views: dict[int, View] = {}
    for block in records.blocks([records.observed[i] for i in shown]):
        own, times = shown[block.places], block.layout.times
        curves = smooth_curves(records, block) if slopes["bends"][own].any() else None
        for k, i in enumerate(own.tolist()):
            ends = times[[0, -1]]
            trend = [ends, block.rows[k].mean() + slopes["slope"][i] * (ends - times.mean())]
            if curves is not None and slopes["bends"][i]:
                trend = [curves.times, curves.values[k]]
            views[i] = _points(block.layout, block.rows[k]) | {"trend": trend}
            views[i] |= {key: slopes[key][i] for key in ("series", "steepest_time")}
    return [views[i] for i in shown]


def slope_view(slopes: Columns) -> View:
    keys = ("series", "slope", "low", "high", "group", "steepest_rate")
    return {key: slopes[key] for key in keys if key in slopes}


def pair_view(comparison: TrendComparison) -> View | None:
    """Group by group, so that the matrix shows them as blocks."""
    pairs = comparison.pair_columns
    if len(pairs["first"]) == 1 or OTHERS_NAME in pairs["second"]:
        return None
    return {
        "names": [name for group in comparison.groups for name in group],
        "first": pairs["first"],
        "second": pairs["second"],
        "size": pairs["difference"],
        "differs": pairs["adjusted"] <= comparison.alpha,
    }


def difference_views(comparison: TrendComparison) -> list[View]:
    pairs, shown, rows = comparison.pair_columns, Counter[str](), list[int]()
    for row in comparison.differing.tolist():
        names = {pairs["first"][row], pairs["second"][row]} - {OTHERS_NAME}
        if len(rows) < _MOST_DIFFERENCES and all(shown[name] < _MOST_APPEARANCES for name in names):
            shown.update(names)
            rows.append(row)
    return [
        _points(*comparison.difference_of(row))
        | {key: pairs[key][row] for key in ("first", "second")}
        | {"spans": np.array(comparison.spans_of(row))}
        for row in rows
    ]


def _points(layout: Layout, values: Floats) -> View:
    starts = np.arange(0, len(values), -(-len(values) // _MOST_POINTS))
    counts = np.diff(starts, append=len(values))
    return {
        "times": np.add.reduceat(layout.times, starts) / counts,
        "values": np.add.reduceat(layout.without_seasons(values[None])[0], starts) / counts,
        "averaged": int(counts[0]),
        "seasons": bool(layout.periods),
    }
