"""The series as they were observed."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cepstra.core.arrays import Floats, spread_evenly
from cepstra.core.attributes import UNSTATED
from cepstra.core.series import SeriesSet
from cepstra.core.time import usual_step
from cepstra.report import canvas
from cepstra.report.blocks import Picture
from cepstra.report.words import significant, time_title

_GAP = 5  # A line is not drawn across more steps than this.
# Where more of the intervals are off the usual step, points are clearer than a line.
_SCATTERED = 0.1
_OFF_STEP = 0.25  # Of a step.
_MOST_POINTS, _ROW_POINTS = 1500, 600
# In inches, a letter's width and a row's height; and the share of its row that a series fills.
_LETTER, _ROW, _ROW_FILL = 0.07, 0.3, 0.9


def series_figure(series: SeriesSet, value: str) -> Picture:
    """Where the quantities differ, each plot's title gives its own."""
    drawn = _few(series).in_years()
    units = [one.unit or one.name for one in drawn.quantities or [UNSTATED] * len(drawn)]
    sampled = ""
    if len(drawn) < len(series):
        sampled = f" {len(drawn)} of the {len(series):,} series are drawn."
    if len(drawn) > canvas.MOST_PANELS:
        caption = "The series, with nothing filled in. Each is scaled to the range on its right."
        return canvas.picture("series", caption + sampled, _stacked(drawn, units))
    mixed, pairs = len(set(units)) > 1, zip(drawn.names, units, strict=True)
    figure, panels = canvas.panels(
        [f"{name}: {own}" if mixed and own else name for name, own in pairs]
    )
    for index, axes in enumerate(panels):
        _draw(axes, *drawn.observed[index])
    canvas.name_axes(figure, time_title(drawn.scale), value)
    return canvas.picture("series", f"The series, with nothing filled in.{sampled}", figure)


def _few(series: SeriesSet) -> SeriesSet:
    """Taken from the quantities in turn."""
    groups = list(series.by_quantity().values())[: canvas.MOST_ROWS]
    chosen: list[int] = []
    for done, group in enumerate(sorted(groups, key=len)):
        share = (canvas.MOST_ROWS - len(chosen)) // (len(groups) - done)
        chosen += [group[index] for index in spread_evenly(len(group), share)]
    return series.select(sorted(chosen))


def _stacked(series: SeriesSet, units: list[str]) -> Figure:
    """A row a series, which is many times quicker to draw than a plot each."""
    count = len(series)
    names = [canvas.label(name, 24) for name in series.names]
    left = 0.25 + _LETTER * max(map(len, names))
    figure, axes = canvas.single(1 + _ROW * count, left=left, right=1.6)
    for row in range(count):
        times, values = series.observed[row]
        low, high = values.min(), values.max()
        scaled = _ROW_FILL * ((values - low) / (high - low or 1) - 0.5)
        _draw(axes, times, scaled - row, _ROW_POINTS)
        ends = f"{significant(low)} to {significant(high)} {canvas.label(units[row], 12)}"
        axes.text(1.01, -row, ends, transform=axes.get_yaxis_transform(), va="center", size=7)
        axes.text(
            -0.01,
            -row,
            names[row],
            transform=axes.get_yaxis_transform(),
            va="center",
            ha="right",
            size=8,
        )
    axes.set(xlabel=time_title(series.scale), ylim=(0.4 - count, 0.6), yticks=[])
    axes.spines["left"].set_visible(False)
    return figure


def _draw(axes: Axes, times: Floats, values: Floats, most: int = _MOST_POINTS) -> None:
    steps, usual = np.diff(times), usual_step(times)
    on_step = np.abs(steps / usual - np.round(steps / usual).clip(1)) <= _OFF_STEP
    if (~on_step).mean() > _SCATTERED:
        axes.plot(*canvas.thinned(times, values, most), ".", color=canvas.colour(0), markersize=2)
        return
    x, y = canvas.thinned(times, values, most)
    breaks = np.unique(np.searchsorted(x, times[1:][steps > (_GAP + 1) * usual]))
    line = (np.insert(own, breaks, np.nan) for own in (x, y))
    axes.plot(*line, color=canvas.colour(0), linewidth=0.8)
