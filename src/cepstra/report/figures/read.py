"""The series as they were observed."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from cepstra.report import canvas
from cepstra.report.blocks import Picture
from cepstra.report.sizes import significant
from cepstra.report.words import Clock
from cepstra.series import Floats

_GAP = 5  # A line is not drawn across more steps than this.
_SCATTERED = (
    0.1  # Where more of the intervals are off the usual step, points are clearer than a line.
)
_OFF_STEP = 0.25  # Of a step.
_MOST_POINTS, _ROW_POINTS = 1500, 600
# In inches, a letter's width and a row's height; and the share of its row that a series fills.
_LETTER, _ROW, _ROW_FILL = 0.07, 0.3, 0.9


def series_figure(view: dict[str, Any], count: int, clock: Clock, value: str) -> Picture:
    """Where the quantities differ, each plot's title gives its own."""
    shown = len(view["names"])
    sampled = f" {shown} of the {count:,} series are drawn." * (shown < count)
    if shown > canvas.MOST_PANELS:
        caption = "The series, with nothing filled in. Each is scaled to the range on its right."
        return canvas.picture("series", caption + sampled, _stacked(view, clock))
    mixed = len(set(view["quantities"])) > 1
    pairs = zip(view["names"], view["quantities"], strict=True)
    figure, panels = canvas.panels(
        [f"{name}: {own}" if mixed and own else name for name, own in pairs]
    )
    for axes, times, values in zip(panels, view["times"], view["values"], strict=True):
        _draw(axes, clock.drawn(times), values)
    canvas.name_axes(figure, clock.time_axis, value)
    return canvas.picture("series", f"The series, with nothing filled in.{sampled}", figure)


def _stacked(view: dict[str, Any], clock: Clock) -> Figure:
    """A row a series, which is many times quicker to draw than a plot each."""
    count = len(view["names"])
    names = [canvas.label(name, 24) for name in view["names"]]
    left = 0.25 + _LETTER * max(map(len, names))
    figure, axes = canvas.single(1 + _ROW * count, left=left, right=1.6)
    for row, (times, values) in enumerate(zip(view["times"], view["values"], strict=True)):
        low, high = values.min(), values.max()
        scaled = _ROW_FILL * ((values - low) / (high - low or 1) - 0.5)
        _draw(axes, clock.drawn(times), scaled - row, _ROW_POINTS)
        ends = (
            f"{significant(low)} to {significant(high)} {canvas.label(view['quantities'][row], 12)}"
        )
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
    axes.set(xlabel=clock.time_axis, ylim=(0.4 - count, 0.6), yticks=[])
    axes.spines["left"].set_visible(False)
    return figure


def _draw(axes: Any, times: Floats, values: Floats, most: int = _MOST_POINTS) -> None:
    steps = np.diff(times)
    usual = np.median(steps)
    if (
        not usual
        or (np.abs(steps / usual - np.round(steps / usual).clip(1)) > _OFF_STEP).mean() > _SCATTERED
    ):
        axes.plot(*canvas.thinned(times, values, most), ".", color=canvas.colour(0), markersize=2)
        return
    x, y = canvas.thinned(times, values, most)
    breaks = np.unique(np.searchsorted(x, times[1:][steps > (_GAP + 1) * usual]))
    line = (np.insert(own, breaks, np.nan) for own in (x, y))
    axes.plot(*line, color=canvas.colour(0), linewidth=0.8)
