"""Choose the stretch of a time axis that even steps will cover, and find its grid."""

from dataclasses import dataclass

import numpy as np

from cepstra.core.even.bridging import longest_bridgeable
from cepstra.core.even.grids import (
    TimeGrid,
    Uneven,
    complete_grid,
    count_steps,
    find_grid,
    irregular,
    step_change,
)
from cepstra.core.raw import RawSeries

_MOST_GROWTH = 10  # A filled series is at most this many times its observed values.
_MOST_OFF_STEP = 0.05  # The share of intervals that may be far shorter than the usual step.


@dataclass(frozen=True)
class EvenRules:
    """How even steps are made. These are keys of the config's `prepare` section."""

    uneven: str = "resample"
    max_gap: int = 5
    long_gaps: str = "bridge"
    min_length: int = 8


@dataclass(frozen=True)
class Stretch:
    """The stretch of a time axis to use, its grid, and the axis' longest gap if that is long.

    A stretch that is too short has no grid.
    """

    stretch: slice
    grid: TimeGrid | Uneven | None
    long_gap: str = ""


def plan_stretch(one: RawSeries, rules: EvenRules, step: float | None = None) -> Stretch:
    """`step` is given where the times are known to be its multiples."""
    times, whole = one.times, slice(0, len(one.times))
    if len(times) < max(rules.min_length, 2):
        return Stretch(whole, None)
    if step:
        counts = np.round(np.diff(times) / step)
    elif grid := complete_grid(times, one.scale):
        return Stretch(whole, grid)
    else:
        counts = count_steps(times)
        if change := step_change(times, counts, one.scale):
            return Stretch(whole, change)
        if (counts == 0).mean() > _MOST_OFF_STEP:
            return Stretch(whole, irregular(times, one.scale))
    breaks = np.flatnonzero(counts - 1 > rules.max_gap)
    stretch, gap = whole, ""
    if len(breaks):
        worst = int(counts.argmax())
        gap = f"{counts[worst] - 1:,.0f} values after {one.scale.show(times[worst])}"
    if len(breaks) and rules.long_gaps == "bridge":
        stretch = longest_bridgeable(counts, breaks)
    elif len(breaks) and rules.long_gaps != "fill":
        edges = np.concatenate([[0], breaks + 1, [len(times)]])
        longest = int(np.diff(edges).argmax())
        stretch = slice(int(edges[longest]), int(edges[longest + 1]))
    counts = counts[stretch.start : stretch.stop - 1]
    if len(counts) + 1 < max(rules.min_length, 2):
        return Stretch(stretch, None, gap)
    if counts.sum() > _MOST_GROWTH * len(counts):
        return Stretch(stretch, Uneven("over nine of its values in ten would be filled in"), gap)
    if step:
        slots = np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)
        return Stretch(stretch, TimeGrid(float(times[stretch.start]), step, slots), gap)
    return Stretch(stretch, find_grid(times[stretch], counts, one.scale), gap)
