"""The trends overlaid, the slopes side by side, and the differences that part."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D

from cepstra.core.arrays import Floats
from cepstra.report import canvas
from cepstra.report.blocks import Picture
from cepstra.report.figures import time_axis
from cepstra.report.rates import RateUnits

View = dict[str, Any]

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


def lines(views: list[View], count: int, units: RateUnits, moving: bool) -> Picture:
    """Where no series is clearly `moving`, the values are the picture and not their lines."""
    points = [_broken(view, units) for view in views]
    trends = [np.column_stack([units.drawn(view["trend"][0]), view["trend"][1]]) for view in views]
    dotted = [np.isfinite(view["steepest_time"]) for view in views]
    levels = np.array([view["values"].mean() for view in views])
    height = np.ptp(np.concatenate([view["values"] for view in views]))
    if centred := bool(np.ptp(levels) > _LEVELS_SHARE * height and not any(dotted)):
        points, trends = (
            [line - [0, level] for line, level in zip(own, levels, strict=True)]
            for own in (points, trends)
        )
    last = len(views) - 1
    named = list(range(len(views))) if len(views) <= _MOST_IN_LEGEND else [0, last]
    colours = to_rgba_array([canvas.GREY] * len(views), 0.55)
    colours[named] = to_rgba_array([canvas.colour(k) for k in range(len(named))])
    figure, axes = canvas.column(2.5, top=0.1 + 0.15 * -(-len(named) // 2) * (last > 0))
    few = len(views) <= _MOST_WITH_VALUES
    with_values = list(range(len(views))) if few or not moving else named
    faint = [points[k] for k in with_values]
    axes.add_collection(LineCollection(faint, colors=colours[with_values], lw=0.5, alpha=0.5))
    order = sorted(range(len(views)) if few or moving else named, key=named.__contains__)
    widths = [1.5 if k in named else 0.7 for k in order]
    axes.add_collection(
        LineCollection([trends[k] for k in order], colors=colours[order], lw=widths)
    )
    for k in (k for k in named if dotted[k]):
        at = units.drawn(views[k]["steepest_time"])
        axes.plot(at, np.interp(at, *trends[k].T), "o", color="black", markersize=3)
    axes.autoscale_view()
    axes.locator_params(nbins=5)
    value = units.value_axis + ", less its mean" * centred
    axes.set(xlabel=time_axis.apply(axes, units), ylabel=value)
    if last:
        handles = [Line2D([], [], color=colours[k]) for k in named]
        names = [f" {canvas.label(views[k]['series'], 22)}" for k in named]
        compact = {"borderaxespad": 0, "handlelength": 1, "handletextpad": 0.2, "labelspacing": 0.2}
        figure.legend(handles, names, loc="upper center", ncols=2, fontsize=7, **compact)
    caption = "The least-squares line, or a smooth curve where the trend bends."
    if len(named) < len(views):
        drawn = "" if len(views) == count else f"{len(views)} of {count:,} series are drawn. "
        caption += f" {drawn}The fastest and the slowest are in colour."
    caption += " A dot marks the steepest rate." * any(dotted[k] for k in named)
    return canvas.picture("trend_lines", caption + _treatment(views), figure)


def slopes(view: View, alpha: float, units: RateUnits) -> Picture:
    order = np.argsort(-view["slope"], kind="stable")[: np.isfinite(view["slope"]).sum()]
    slope, low, high = (units.scale * view[key][order] for key in ("slope", "low", "high"))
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
        names, places = [canvas.label(view["series"][i], 24) for i in order], np.arange(len(order))
        left = 0.2 + _LETTER * max(map(len, names))
        figure, axes = canvas.column(max(0.55 + _ROW * len(order), 1.2), left=left)
        groups = np.array(view.get("group", [0] * len(view["series"])))[order]
        coloured = 1 < len(set(groups)) <= len(canvas.COLOURS)
        colours = [canvas.colour(group * coloured) for group in groups - groups.min()]
        axes.hlines(places, low, high, colours, linewidth=1)
        axes.scatter(slope, places, 10, colours)
        axes.set_yticks(places, names)
        axes.set_ylim(len(order) - 0.4, -0.6)
        caption = f"Each slope with its {100 * (1 - alpha):g}% interval."
        caption += " No two trends of one colour differ significantly." * coloured
    axes.axvline(0, color=canvas.GREY, linewidth=0.8)
    axes.locator_params("x", nbins=4)
    axes.set_xlabel(f"Slope ({units.unit})")
    return canvas.picture("slopes", caption, figure)


def differences(views: list[View], units: RateUnits) -> Picture:
    figure, panels = canvas.panels([""] * len(views), height=1.6)
    across = units.time_axis
    for axes, view in zip(panels, views, strict=True):
        first, second = (canvas.label(view[key], _TITLE_LETTERS) for key in ("first", "second"))
        apart = " " if len(first + second) < _TITLE_LETTERS or len(views) == 1 else "\n"
        axes.set_title(f"{first}{apart}− {second}")
        axes.plot(*_broken(view, units).T, color=canvas.colour(0), linewidth=0.7)
        across = time_axis.apply(axes, units)
        for start, end, change in view["spans"]:
            colour = canvas.colour(1 if change > 0 else 2)
            axes.axvspan(
                *units.drawn(np.array([start, end])), color=colour, alpha=0.15, linewidth=0
            )
    canvas.name_axes(figure, across, "Difference" + f" ({units.file_unit})" * bool(units.file_unit))
    caption = (
        "Some of the pairs that part the farthest. The first series gains in the orange spans, "
        "and the second in the green ones."
    )
    return canvas.picture("trend_differences", caption + _treatment(views), figure)


def _broken(view: View, units: RateUnits) -> Floats:
    """The points of a line, with a NaN in each long gap."""
    points = np.column_stack([units.drawn(view["times"]), view["values"]])
    steps = np.diff(points[:, 0])
    gaps = np.flatnonzero(steps > _GAP_STEPS * np.median(steps[steps > 0]))
    return np.insert(points, gaps + 1, np.nan, axis=0)


def _treatment(views: list[View]) -> str:
    text = " Seasons are removed." * any(view["seasons"] for view in views)
    if (most := max(view["averaged"] for view in views)) > 1:
        text += f" Points are means of up to {most:,} values."
    return text
