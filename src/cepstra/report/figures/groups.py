"""Each group's typical curve and spectrum, and the evidence for each number of groups."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from cepstra.cluster.groups.numeric.portraits import SHIFTED_VIEWS
from cepstra.core.arrays import Floats
from cepstra.core.time import TimeScale
from cepstra.report import canvas
from cepstra.report.blocks import Data, Picture
from cepstra.report.figures import period_axis, time_axis
from cepstra.report.figures.clusters import name_clusters
from cepstra.report.rates import RateUnits
from cepstra.report.words import time_title

Row = dict[str, Any]

MOST_BANDS = 4  # More than this hide each other, and get a panel each.
_MOST_PANELS = 18
_SPREAD = " Bands hold the middle 80% of the members."


@dataclass(frozen=True, eq=False)
class Portrait:
    """The typical curves or spectra of the clusters of a `summary`, and the names of their axes."""

    kind: str
    x: Floats
    profiles: Row
    summary: Row
    across: str | RateUnits
    up: str
    remark: str = ""

    @classmethod
    def of_curves(cls, portraits: Row, summary: Row, data: Data) -> "Portrait":
        profiles, matching, time_scale = portraits["curves"], portraits["matching"], data.time_scale
        x = time_scale.in_years(profiles["x"])
        units = RateUnits.of(data.time_scale, data.quantity, float(np.ptp(x)))
        x, time = units.drawn(x), ""
        if matching == "stretch":
            x, time = profiles["x"], "Share of the series' length"
        elif matching == "start":
            x, time = (
                profiles["x"],
                f"{time_title(TimeScale(time_scale.unit, False))} since the start",
            )
        shifted = " Members are shifted in time onto the most typical one."
        remark = shifted if portraits["view"] in SHIFTED_VIEWS else ""
        return cls("curves", x, profiles, summary, time or units, units.value_axis, remark)

    @classmethod
    def of_spectra(cls, portraits: Row, summary: Row, time_scale: TimeScale) -> "Portrait":
        profiles, stretched = portraits["spectra"], portraits["matching"] == "stretch"
        # A constant series has no power, which would stretch the axis over hundreds of decades.
        floor = np.finfo(float).eps * profiles["high"].max()
        shown = {key: np.maximum(profiles[key], floor) for key in ("low", "median", "high")}
        period = "Period (share of the series)" if stretched else period_axis.title(time_scale)
        power = "Power" if stretched else f"Power (value² × {time_scale.unit})"
        return cls("spectra", 1 / profiles["x"], shown | {"members": []}, summary, period, power)

    def overlaid(self) -> Picture:
        """All in one plot, one column wide."""
        count, members = min(self.summary["k"], len(canvas.COLOURS)), self.profiles["members"]
        figure, axes = canvas.column(2.6, left=0.65, top=0.32)
        banded = count <= MOST_BANDS and not members
        for group, rows in enumerate(members[:count]):
            lines = [np.column_stack([self.x, row]) for row in rows]
            axes.add_collection(
                LineCollection(lines, colors=self._colour(group), lw=0.4, alpha=0.4)
            )
        medians = [self._draw(axes, group, banded) for group in range(count)]
        axes.locator_params(axis="x", nbins=5)
        axes.set(xlabel=self._across([axes]), ylabel=self.up)
        name_clusters(axes, medians, self._names()[:count])
        self._scale([axes])
        spread = _SPREAD if banded else " Thin lines are the members." if members else ""
        return canvas.picture(f"cluster_{self.kind}", self._caption(count, spread), figure)

    def side_by_side(self) -> Picture:
        names = [f"cluster {name}" for name in self._names()[:_MOST_PANELS]]
        figure, panels = canvas.panels(names, height=1.2, same_y=True)
        for group, axes in enumerate(panels):
            self._draw(axes, group, banded=True)
        canvas.name_axes(figure, self._across(panels), self.up)
        self._scale(panels)
        return canvas.picture(
            f"cluster_{self.kind}_each", self._caption(len(names), _SPREAD), figure
        )

    def _across(self, panels: list[Axes]) -> str:
        if isinstance(self.across, str):
            return self.across
        title, *_ = [time_axis.apply(axes, self.across) for axes in panels]
        return title

    def _names(self) -> list[str]:
        numbered = enumerate(self.summary["sizes"], self.summary["first_cluster"])
        return [f"{number} ({size:,})" for number, size in numbered]

    def _colour(self, group: int) -> str:
        return canvas.colour(self.summary["first_cluster"] + group - 1)

    def _draw(self, axes: Axes, group: int, banded: bool) -> Any:
        low, median, high = (self.profiles[key][group] for key in ("low", "median", "high"))
        if banded:
            axes.fill_between(self.x, low, high, color=self._colour(group), alpha=0.2, lw=0)
        return axes.plot(self.x, median, color=self._colour(group))[0]

    def _scale(self, panels: list[Axes]) -> None:
        if self.kind == "spectra":
            canvas.log_scale(*panels)
            for axes in panels:
                period_axis.apply(axes, 1 / self.x)

    def _caption(self, count: int, spread: str) -> str:
        k, what = self.summary["k"], "spectrum" if self.kind == "spectra" else "curve"
        which = (
            "the series"
            if k == 1
            else "each cluster"
            if count == k
            else f"the {count} largest clusters"
        )
        return f"The median {what} of {which}.{spread}{self.remark}"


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
