"""Each group's typical curve and spectrum, and the evidence for each number of groups."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator

from cepstra.cluster.groups.numeric.portraits import SHIFTED_VIEWS
from cepstra.report import canvas
from cepstra.report.blocks import Picture
from cepstra.report.words import Clock
from cepstra.series import Floats

Row = dict[str, Any]

_MOST_OVERLAID = 4  # More bands than this hide each other, and get a panel each.
_MOST_PANELS = 18
_NARROW = 100  # An axis that spans less than this ratio needs ticks between its powers of ten.
_SPREAD = "Lines are medians, and bands hold the middle 80% of the members."


def curves(portraits: Row, summary: Row, clock: Clock, value: str) -> Picture:
    profiles, matching = portraits["curves"], portraits["matching"]
    x, time = clock.drawn(profiles["x"]), clock.time_axis
    if matching == "stretch":
        x, time = profiles["x"], "Share of the series' length"
    elif matching == "start":
        x, time = profiles["x"], f"{Clock(clock.unit, False).time_axis} since the start"
    figure, _, which = _bands(x, profiles, summary, time, value)
    caption = f"The typical curve of {which}. {_SPREAD}"
    if portraits["view"] in SHIFTED_VIEWS:
        caption += " Members are shifted in time onto the most typical one."
    return canvas.picture("cluster_curves", caption, figure)


def spectra(portraits: Row, summary: Row, clock: Clock) -> Picture:
    profiles, stretched = portraits["spectra"], portraits["matching"] == "stretch"
    # A constant series has no power, which would stretch the axis over hundreds of decades.
    floor = np.finfo(float).eps * profiles["high"].max()
    shown = {
        key: np.where(profiles[key] > floor, profiles[key], np.nan)
        for key in ("low", "median", "high")
    }
    frequency = "Frequency (cycles per series)" if stretched else clock.frequency_axis
    figure, panels, which = _bands(profiles["x"], shown, summary, frequency, "Power")
    canvas.log_scale(*panels)
    narrow = profiles["x"][-1] < _NARROW * profiles["x"][0]
    ticks = (1, 2, 5) if narrow else (1,)
    for axes in panels:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=ticks))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.tick_params(axis="x", which="minor", labelbottom=False)
    return canvas.picture("cluster_spectra", f"The typical spectrum of {which}. {_SPREAD}", figure)


def _bands(
    x: Floats, profiles: Row, summary: Row, across: str, up: str
) -> tuple[Figure, list[Axes], str]:
    sizes, first = summary["sizes"][:_MOST_PANELS], summary["first_cluster"]
    names = [f"cluster {first + i} ({size:,})" for i, size in enumerate(sizes)]
    overlaid = len(sizes) <= _MOST_OVERLAID
    if overlaid:
        figure, axes = canvas.single()
        panels = [axes]
        axes.set(xlabel=across, ylabel=up)
    else:
        figure, panels = canvas.panels(names, height=1.2, same_y=True)
        canvas.name_axes(figure, across, up)
    lines = []
    for i in range(len(sizes)):
        axes, colour = panels[0 if overlaid else i], canvas.colour(first + i - 1)
        axes.fill_between(x, profiles["low"][i], profiles["high"][i], color=colour, alpha=0.2, lw=0)
        lines += axes.plot(x, profiles["median"][i], color=colour)
    if overlaid and len(sizes) > 1:
        canvas.legend(figure, lines, names)
    which = "each cluster" if len(sizes) == summary["k"] else f"the {len(sizes)} largest clusters"
    return figure, panels, "the series" if summary["k"] == 1 else which


def evidence(view: Row, k: int) -> Picture:
    figure, axes = canvas.single(2.6)
    sizes, scores = view["candidates"], view["scores"]
    sound = np.ones(len(sizes), dtype=bool) if view["sound"] is None else view["sound"]
    colour = canvas.colour(0)
    axes.plot(sizes, scores, color=canvas.GREY, linewidth=0.8)
    axes.plot(sizes[sound], scores[sound], "o", color=colour, markersize=5)
    axes.plot(
        sizes[~sound], scores[~sound], "o", color=colour, markerfacecolor="white", markersize=5
    )
    axes.plot(
        sizes[sizes == k],
        scores[sizes == k],
        "D",
        color=canvas.colour(1),
        fillstyle="none",
        markersize=10,
    )
    axes.xaxis.set_major_locator(MaxNLocator(20, integer=True))
    axes.set(xlabel="Number of clusters k", ylabel="Score")
    caption = f"The evidence for each k: the {view['measure']}. The diamond is the k in use."
    if not sound.all():
        caption += " Open points are values of k that the data does not support."
    return canvas.picture("k_selection", caption, figure)
