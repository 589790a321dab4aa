"""The series as they were observed."""

from typing import Any

import numpy as np

from cepstra.report import canvas
from cepstra.report.blocks import Picture
from cepstra.report.words import Clock
from cepstra.series import Floats

_GAP = 5  # A line is not drawn across more steps than this.
_SCATTERED = (
    0.1  # Where more of the intervals are off the usual step, points are clearer than a line.
)
_OFF_STEP = 0.25  # Of a step.
_MOST_POINTS = 1500


def series_figure(view: dict[str, Any], count: int, clock: Clock, value: str) -> Picture:
    """Where the quantities differ, each plot's title gives its own."""
    mixed = len(set(view["quantities"])) > 1
    pairs = zip(view["names"], view["quantities"], strict=True)
    figure, panels = canvas.panels(
        [f"{name}: {own}" if mixed and own else name for name, own in pairs]
    )
    for axes, times, values in zip(panels, view["times"], view["values"], strict=True):
        _draw(axes, clock.drawn(times), values)
    canvas.name_axes(figure, clock.time_axis, value)
    shown = len(view["names"])
    sampled = f" {shown} of the {count:,} series are drawn." * (shown < count)
    return canvas.picture("series", f"The series, with nothing filled in.{sampled}", figure)


def _draw(axes: Any, times: Floats, values: Floats) -> None:
    steps = np.diff(times)
    usual = np.median(steps)
    if (
        not usual
        or (np.abs(steps / usual - np.round(steps / usual).clip(1)) > _OFF_STEP).mean() > _SCATTERED
    ):
        axes.plot(
            *canvas.thinned(times, values, _MOST_POINTS), ".", color=canvas.colour(0), markersize=2
        )
        return
    x, y = canvas.thinned(times, values)
    breaks = np.unique(np.searchsorted(x, times[1:][steps > (_GAP + 1) * usual]))
    line = (np.insert(own, breaks, np.nan) for own in (x, y))
    axes.plot(*line, color=canvas.colour(0), linewidth=0.8)
