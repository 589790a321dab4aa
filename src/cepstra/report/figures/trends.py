"""The trends overlaid, the slopes side by side, and the differences that part."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D

from cepstra.core.arrays import Floats
from cepstra.core.time import usual_step
from cepstra.report import canvas
from cepstra.report.blocks import Picture
from cepstra.report.figures import time_axis
from cepstra.report.figures.pairs import Pairs, pair_matrix
from cepstra.report.rates import RateUnits
from cepstra.trends.results import (
    ComparisonTables,
    Deseasonalised,
    FittedTrend,
    PairDifference,
    Slopes,
)

# So many names fit a column's height, and so many a legend.
_MOST_NAMED, _MOST_IN_LEGEND = 24, 4
# Under more trends than this, the values would hide them.
_MOST_WITH_VALUES = 6
# A line is broken across a gap of this many usual steps.
_GAP_STEPS = 4
# Series are centred where their levels would take up more of the axis than this share.
_LEVELS_SHARE = 0.5
# A letter's width and a row's height, in inches.
_LETTER, _ROW = 0.058, 0.115
_MOST_BARS, _SERIES_A_BAR = 40, 3
_TITLE_LETTERS = 24
_PALE = "#8fb8d4"


def lines(fitted: list[FittedTrend], count: int, units: RateUnits, moving: bool) -> Picture:
    """Where no series is clearly `moving`, the values are the picture and not their lines."""
    observed = [one.observed for one in fitted]
    points = [_broken(one, units) for one in observed]
    trends = [np.column_stack([units.drawn(one.times), one.values]) for one in fitted]
    dotted = [np.isfinite(one.steepest_time) for one in fitted]
    levels = np.array([one.values.mean() for one in observed])
    height = np.ptp(np.concatenate([one.values for one in observed]))
    if centred := bool(np.ptp(levels) > _LEVELS_SHARE * height and not any(dotted)):
        points, trends = (
            [line - [0, level] for line, level in zip(own, levels, strict=True)]
            for own in (points, trends)
        )
    last = len(fitted) - 1
    named = list(range(len(fitted))) if len(fitted) <= _MOST_IN_LEGEND else [0, last]
    colours = to_rgba_array([canvas.GREY] * len(fitted), 0.55)
    colours[named] = to_rgba_array([canvas.colour(k) for k in range(len(named))])
    legend_rows = -(-len(named) // 2) if last else 0
    figure, axes = canvas.column(2.5, top=0.1 + 0.15 * legend_rows)
    few = len(fitted) <= _MOST_WITH_VALUES
    with_values = list(range(len(fitted))) if few or not moving else named
    faint = [points[k] for k in with_values]
    axes.add_collection(LineCollection(faint, colors=colours[with_values], lw=0.5, alpha=0.5))
    order = sorted(range(len(fitted)) if few or moving else named, key=named.__contains__)
    widths = [1.5 if k in named else 0.7 for k in order]
    axes.add_collection(
        LineCollection([trends[k] for k in order], colors=colours[order], lw=widths)
    )
    for k in (k for k in named if dotted[k]):
        at = units.drawn(np.array(fitted[k].steepest_time))
        axes.plot(at, np.interp(at, *trends[k].T), "o", color="black", markersize=3)
    axes.autoscale_view()
    axes.locator_params(nbins=5)
    value = f"{units.value_axis}, less its mean" if centred else units.value_axis
    axes.set(xlabel=time_axis.apply(axes, units), ylabel=value)
    if last:
        handles = [Line2D([], [], color=colours[k]) for k in named]
        names = [f" {canvas.label(fitted[k].name, 22)}" for k in named]
        compact = {"borderaxespad": 0, "handlelength": 1, "handletextpad": 0.2, "labelspacing": 0.2}
        figure.legend(handles, names, loc="upper center", ncols=2, fontsize=7, **compact)
    caption = "The least-squares line, or a smooth curve where the trend bends."
    if len(named) < len(fitted):
        drawn = "" if len(fitted) == count else f"{len(fitted)} of {count:,} series are drawn. "
        caption += f" {drawn}The fastest and the slowest are in colour."
    if any(dotted[k] for k in named):
        caption += " A dot marks the steepest rate."
    return canvas.picture("trend_lines", caption + _treatment(observed), figure)


def slopes(table: Slopes, comparison: ComparisonTables | None, units: RateUnits) -> Picture:
    order = np.argsort(-table.slope, kind="stable")[: table.n_fitted]
    slope, low, high = (units.scale * own[order] for own in (table.slope, table.low, table.high))
    if len(order) > _MOST_NAMED:
        figure, axes = canvas.column(2.0)
        bars = min(_MOST_BARS, len(order) // _SERIES_A_BAR)
        # Slopes that differ by rounding alone leave no range to divide.
        axes.stairs(
            *np.histogram(slope.astype(np.float32).astype(float), bars), fill=True, color=_PALE
        )
        axes.set_ylabel("Series")
        caption = f"The slopes of all {len(order):,} series."
    else:
        names, places = [canvas.label(table.series[i], 24) for i in order], np.arange(len(order))
        left = 0.2 + _LETTER * max(map(len, names))
        figure, axes = canvas.column(max(0.55 + _ROW * len(order), 1.2), left=left)
        groups = (
            comparison.group_numbers(table.series)[order] if comparison else np.zeros_like(order)
        )
        coloured = 1 < len(set(groups)) <= len(canvas.COLOURS)
        colours = [canvas.colour(group if coloured else 0) for group in groups - groups.min()]
        axes.hlines(places, low, high, colours, linewidth=1)
        axes.scatter(slope, places, 10, colours)
        axes.set_yticks(places, names)
        axes.set_ylim(len(order) - 0.4, -0.6)
        caption = f"Each slope with its {100 * (1 - table.alpha):g}% interval."
        if coloured:
            caption += " No two trends of one colour differ significantly."
    axes.axvline(0, color=canvas.GREY, linewidth=0.8)
    axes.locator_params("x", nbins=4)
    axes.set_xlabel(f"Slope ({units.unit})")
    return canvas.picture("slopes", caption, figure)


def pairs(comparison: ComparisonTables, alpha: float, units: RateUnits) -> Picture:
    """Group by group, so that the matrix shows them as blocks."""
    table, names = comparison.pairs, [name for group in comparison.groups for name in group]
    sizes, differs = units.scale * table.difference, table.adjusted <= alpha
    return pair_matrix(
        "trend_pairs",
        Pairs(names, table.first, table.second, sizes, differs),
        f"Row less column ({units.unit})",
        "The difference of each pair's slopes. The test also sees differences of shape.",
    )


def differences(shown: list[PairDifference], units: RateUnits) -> Picture:
    figure, panels = canvas.panels([""] * len(shown), height=1.6)
    across = units.time_axis
    for axes, pair in zip(panels, shown, strict=True):
        first, second = (canvas.label(name, _TITLE_LETTERS) for name in (pair.first, pair.second))
        apart = " " if len(first + second) < _TITLE_LETTERS or len(shown) == 1 else "\n"
        axes.set_title(f"{first}{apart}− {second}")
        axes.plot(*_broken(pair.observed, units).T, color=canvas.colour(0), linewidth=0.7)
        across = time_axis.apply(axes, units)
        for start, end, change in pair.spans:
            colour = canvas.colour(1 if change > 0 else 2)
            axes.axvspan(
                *units.drawn(np.array([start, end])), color=colour, alpha=0.15, linewidth=0
            )
    canvas.name_axes(
        figure, across, f"Difference ({units.file_unit})" if units.file_unit else "Difference"
    )
    caption = (
        "Some of the pairs that part the farthest. The first series gains in the orange spans, "
        "and the second in the green ones."
    )
    caption += _treatment([pair.observed for pair in shown])
    return canvas.picture("trend_differences", caption, figure)


def _broken(series: Deseasonalised, units: RateUnits) -> Floats:
    """The points of a line, with a NaN in each long gap."""
    times = units.drawn(series.times)
    gaps = np.flatnonzero(np.diff(times) > _GAP_STEPS * usual_step(times))
    return np.insert(np.column_stack([times, series.values]), gaps + 1, np.nan, axis=0)


def _treatment(series: list[Deseasonalised]) -> str:
    text = " Seasons are removed." if any(one.seasonal for one in series) else ""
    if (most := max(one.bin_size for one in series)) > 1:
        text += f" Points are means of up to {most:,} values."
    return text
