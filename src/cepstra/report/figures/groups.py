"""Each group's typical curve and spectrum, and the evidence for each number of groups."""

from dataclasses import dataclass, replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from cepstra.cluster.groups import SHIFTED_VIEWS, Description, Evidence, Profiles
from cepstra.cluster.sweep import FoundGroups
from cepstra.core.alignment import Matching
from cepstra.core.time import TimeScale
from cepstra.report import canvas
from cepstra.report.blocks import Data, Picture
from cepstra.report.figures import period_axis, time_axis
from cepstra.report.figures.clusters import name_clusters
from cepstra.report.rates import RateUnits
from cepstra.report.words import time_title

MOST_BANDS = 4  # More than this hide each other, and get a panel each.
_MOST_PANELS = 18
_SPREAD = " Bands hold the middle 80% of the members."


@dataclass(frozen=True, eq=False)
class ProfilePlot:
    """The typical curves or spectra of the groups, in the units drawn, and the axes' names."""

    kind: str
    profiles: Profiles
    found: FoundGroups
    across: str | RateUnits
    up: str
    remark: str = ""

    @classmethod
    def of_curves(cls, found: FoundGroups, description: Description, data: Data) -> "ProfilePlot":
        profiles, time_scale = description.curves, data.time_scale
        times = time_scale.in_years(profiles.x)
        units = RateUnits.of(time_scale, data.quantity, float(np.ptp(times)))
        across: str | RateUnits
        if description.matching == "stretch":
            across = "Share of the series' length"
        elif description.matching == "start":
            across = f"{time_title(TimeScale(time_scale.unit, False))} since the start"
        else:
            profiles, across = replace(profiles, x=units.drawn(times)), units
        shifted = " Members are shifted in time onto the most typical one."
        remark = shifted if description.view in SHIFTED_VIEWS else ""
        return cls("curves", profiles, found, across, units.value_axis, remark)

    @classmethod
    def of_spectra(
        cls, found: FoundGroups, spectra: Profiles, matching: Matching, data: Data
    ) -> "ProfilePlot":
        stretched, time_scale = matching == "stretch", data.time_scale
        # A constant series has no power, which would stretch the axis over hundreds of decades.
        floor = np.finfo(float).eps * spectra.high.max()
        low, median, high = np.maximum([spectra.low, spectra.median, spectra.high], floor)
        period = "Period (share of the series)" if stretched else period_axis.title(time_scale)
        power = "Power" if stretched else f"Power (value² × {time_scale.unit})"
        return cls("spectra", Profiles(1 / spectra.x, low, median, high, []), found, period, power)

    def overlaid(self) -> Picture:
        """All in one plot, one column wide."""
        count, members = min(self.found.groups.k, len(canvas.COLOURS)), self.profiles.members
        figure, axes = canvas.column(2.6, left=0.65, top=0.32)
        banded = count <= MOST_BANDS and not members
        for group, rows in enumerate(members[:count]):
            lines = [np.column_stack([self.profiles.x, row]) for row in rows]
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
        numbered = enumerate(self.found.groups.sizes, self.found.offset + 1)
        return [f"{number} ({size:,})" for number, size in numbered]

    def _colour(self, group: int) -> str:
        return canvas.colour(self.found.offset + group)

    def _draw(self, axes: Axes, group: int, banded: bool) -> Line2D:
        profiles, colour = self.profiles, self._colour(group)
        if banded:
            low, high = profiles.low[group], profiles.high[group]
            axes.fill_between(profiles.x, low, high, color=colour, alpha=0.2, lw=0)
        return axes.plot(profiles.x, profiles.median[group], color=colour)[0]

    def _scale(self, panels: list[Axes]) -> None:
        if self.kind == "spectra":
            canvas.log_scale(*panels)
            for axes in panels:
                period_axis.apply(axes, 1 / self.profiles.x)

    def _caption(self, count: int, spread: str) -> str:
        k, what = self.found.groups.k, "spectrum" if self.kind == "spectra" else "curve"
        which = (
            "the series"
            if k == 1
            else "each cluster"
            if count == k
            else f"the {count} largest clusters"
        )
        return f"The median {what} of {which}.{spread}{self.remark}"


def evidence(found: Evidence, k: int) -> Picture:
    figure, axes = canvas.single(2.6)
    sizes, scores, sound = found.candidates, found.scores, found.sound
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
    caption = f"The evidence for each k: the {found.measure}. The diamond is the k in use."
    if not sound.all():
        caption += " Open points are values of k that the data does not support."
    return canvas.picture("k_selection", caption, figure)
