"""Find the even grid under a series' times, and the stretch of them that it will cover."""

from dataclasses import dataclass

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.core.even.bridging import longest_bridgeable
from cepstra.core.raw import RawSeries
from cepstra.core.time import DAYS, MONTHS, YEARS, TimeScale, usual_step

# All as shares of a step.
_OFF_GRID = 0.35  # How far a stamp may lie from its grid point, by jitter or rounding.
_JITTER = 0.1  # How much an interval may vary when its errors add up instead.
_DRIFT = 0.002  # How far they may then add up, per sample.
_ROUNDED_SHARE = 0.2  # Of intervals, that must be long for rounding to be the cause.
_CHANGED_RUN = 8  # This many equal, longer intervals in a row are another step, not gaps.
_USUAL = 0.3  # How far from the median an interval is still one step.
_LONG = 1.6  # From here on an interval is nearer two steps than one, with room for jitter.

_MOST_GROWTH = 10  # A filled series is at most this many times its observed values.
_MOST_OFF_STEP = 0.05  # The share of intervals that may be far shorter than the usual step.


@dataclass(frozen=True)
class TimeGrid:
    """Time `i` is at about `start + slots[i] * step`."""

    start: float
    step: float
    slots: Integers


@dataclass(frozen=True)
class Uneven:
    """Why times are not on a grid."""

    reason: str


def complete_grid(times: Floats, scale: TimeScale) -> TimeGrid | None:
    """The grid of times that are even and have no gap.

    Stamps rounded to few decimals have many long intervals, evenly spread. A few long intervals
    are gaps.
    """
    slots = np.arange(len(times))
    start, step, distance = _fit(times, slots)
    if distance > _JITTER:
        long = np.diff(times) > _LONG * usual_step(times)
        exact = scale in (MONTHS, DAYS, YEARS)
        if distance > _OFF_GRID or (long.any() and (exact or long.mean() < _ROUNDED_SHARE)):
            return None
    return TimeGrid(start, _tidy(step, scale), slots)


def count_steps(times: Floats) -> Floats:
    """Each interval in whole steps, where the step is the usual interval."""
    return np.round(np.diff(times) / usual_step(times, within=_USUAL))


def _fit(times: Floats, slots: Integers) -> tuple[float, float, float]:
    """The line through the times: its start, its step, and the largest distance from it."""
    step = float((times[-1] - times[0]) / slots[-1])
    line = slots * step
    line -= times
    return float(times[0]), step, float(np.ptp(line)) / 2 / step


def find_grid(times: Floats, counts: Floats, scale: TimeScale) -> TimeGrid | Uneven:
    """The grid under a stretch of times, whose intervals `count_steps` gave."""
    intervals = np.diff(times)
    if change := step_change(times, counts, scale):
        return change
    if counts.min() >= 1:
        slots = np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)
        start, step, distance = _fit(times, slots)
        jitter = np.abs(intervals / step - counts).max()
        if distance <= _OFF_GRID or (jitter <= _JITTER and distance <= 1 + _DRIFT * len(times)):
            return TimeGrid(start, _tidy(step, scale), slots)
    return irregular(times, scale)


def irregular(times: Floats, scale: TimeScale) -> Uneven:
    intervals = np.diff(times)
    return Uneven(
        f"its intervals run from {intervals.min():.4g} to {intervals.max():.4g} {scale.unit}, "
        f"around {usual_step(times):.4g}"
    )


def step_change(times: Floats, counts: Floats, scale: TimeScale) -> Uneven | None:
    """A long run of intervals that are equal to each other, but not to the usual step."""
    if (counts == 1).all():
        return None
    edges = np.flatnonzero(np.diff(counts, prepend=-1, append=-1))
    runs = np.flatnonzero((np.diff(edges) >= _CHANGED_RUN) & (counts[edges[:-1]] != 1))
    if not len(runs):
        return None
    first, last = edges[runs[0]], edges[runs[0] + 1]
    intervals = np.diff(times)
    if np.ptp(intervals[first:last]) > 0.5 * intervals[first:last].mean():
        return None
    return Uneven(
        f"its step changes from the usual {usual_step(times):.4g} {scale.unit} to "
        f"{intervals[first:last].mean():.4g} between {scale.show(times[first])} and "
        f"{scale.show(times[last])}"
    )


def _tidy(step: float, scale: TimeScale) -> float:
    """Without the rounding error that would set equal steps apart."""
    return round(step * 12) / 12 if scale == MONTHS else float(f"{step:.12g}")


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
