"""A common time axis for series of unequal spans, steps or times, and their values on it.

Each analysis has its own policy, which is one of the constructors of `CommonAxis`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cepstra.core.arrays import Flags, Floats, Integers, group_equal
from cepstra.core.observations import EvenSteps, Observations, replicate_means
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.core.time import ROUNDED, usual_step
from cepstra.errors import CepstraError, listed

Matching = Literal["points", "clock", "start", "stretch"]

COVERED = 0.9  # The axis is what this share of the series cover, so a short one cuts no other.
LEAST_OVERLAP = 0.5  # Of the usual span. With less in common, series are matched at their starts.
SAME_TIME = 0.1  # Stamps within this share of a step name the same time.
_MOST_POINTS_A_VALUE = 4  # Bounds the axis where a few close times stand among long gaps.
# A series with steps this many times shorter is averaged over the axis' steps, where it has
# values for this share of a step. Fewer would let the seasons into the mean.
_FINER, _FILLED = 1.9, 0.8
# Values are interpolated only between neighbours, and never across a gap.
_NEIGHBOURS = 1.6


def times_and_values(series: SeriesSet, index: int) -> tuple[Floats, Floats]:
    """One series, with the mean of any replicates at each of its times."""
    return replicate_means(*series.observed[index])


@dataclass(frozen=True, eq=False)
class CommonAxis:
    """Series are matched by their `points`, which already agree; by the `clock`; by the time
    since each one's `start`; or each is `stretch`ed over `times` from 0 to 1.
    """

    times: Floats
    matching: Matching = "clock"

    @classmethod
    def shared(cls, series: SeriesSet) -> "CommonAxis":
        """The even steps that all series have. Unequal steps or staggered stamps are refused."""
        names, step, show = series.names, float(series.steps[0]), series.scale.show
        drift = np.abs(series.steps - step) * series.lengths.max()
        if drift.max() > SAME_TIME * step:
            other = int(np.argmax(drift))
            raise CepstraError(
                f"{names[0]!r} has a value every {step:.6g} {series.unit}, but {names[other]!r} "
                f"every {series.steps[other]:.6g}, so their times do not match.",
                "Bring them to one step first, for example by annual means.",
            )
        starts, ends = series.starts, series.even.ends
        late, early = int(np.argmax(starts)), int(np.argmin(ends))
        if ends[early] < starts[late] - SAME_TIME * step:
            raise CepstraError(
                f"The series do not overlap: {names[early]!r} ends at {show(ends[early])} "
                f"and {names[late]!r} starts at {show(starts[late])}.",
                "Test only series that cover a common span.",
            )
        begins = ticks(starts, starts[late], step)
        staggered = np.abs((starts - starts[late]) / step - begins) > SAME_TIME
        if staggered.any():
            raise CepstraError(
                f"The times of {listed(names[i] for i in np.flatnonzero(staggered))} fall between "
                f"those of {names[late]!r}.",
                "Stamp all series at the same point of each step, or take means over longer steps.",
            )
        return cls(starts[late] + step * np.arange((series.lengths + begins).min()))

    @classmethod
    def covered(cls, series: SeriesSet, sample: Integers) -> "CommonAxis":
        """The times that nearly all of the sampled series cover."""
        if _share_their_points(series.observed):
            return cls(times_and_values(series, 0)[0], "points")
        clocks = [times_and_values(series, i)[0] for i in sample]
        starts, ends = np.array([times[[0, -1]] for times in clocks]).T
        least = LEAST_OVERLAP * np.median(ends - starts)
        matching: Matching = "clock"
        if np.median(
            np.minimum(ends, np.median(ends)) - np.maximum(starts, np.median(starts))
        ) < least or (
            np.quantile(ends, 1 - COVERED, method="lower")
            < np.quantile(starts, COVERED, method="higher")
        ):
            matching, starts, ends = "start", starts * 0, ends - starts
        first = np.quantile(starts, COVERED, method="higher")
        last = np.quantile(ends, 1 - COVERED, method="lower")
        if last - first < least:
            first, last = (
                np.quantile(starts, 0.5, method="lower"),
                np.quantile(ends, 0.5, method="higher"),
            )
        step = np.median([step_or_one(times) for times in clocks])
        most = _MOST_POINTS_A_VALUE * max(map(len, clocks))
        return cls(np.linspace(first, last, min(round((last - first) / step) + 1, most)), matching)

    @classmethod
    def stretched(cls, series: SeriesSet) -> "CommonAxis":
        """As many points as the shorter series have, since made-up points would look smooth."""
        lengths = series.observed.lengths
        usual = np.median(lengths)
        points = max(np.quantile(lengths, 1 - COVERED, method="lower"), LEAST_OVERLAP * usual)
        return cls(np.linspace(0, 1, int(points)), "stretch")

    def __len__(self) -> int:
        return len(self.times)

    def place(self, times: Floats) -> Floats:
        """Where the times of one series lie on the axis."""
        if self.matching == "points":
            return self.times
        if self.matching == "clock":
            return times
        return (times - times[0]) / ((np.ptp(times) or 1) if self.matching == "stretch" else 1)

    def rows(self, series: SeriesSet, positions: Integers) -> Floats:
        """Gaps are bridged by lines, and a series that ends early keeps its last value."""
        values = series.observed.values
        if self.matching == "points" and len(values) == len(series) * len(self):
            return values.reshape(len(series), len(self))[positions]
        rows = np.empty((len(positions), len(self)))
        for row, position in zip(rows, positions, strict=True):
            times, values = times_and_values(series, position)
            row[:] = np.interp(self.times, self.place(times), values)
        return rows

    def measured(self, own: Floats, values: Floats, calendar: bool) -> Floats:
        """One series whose steps are no longer than the axis', with NaN where it has no values."""
        times = self.times
        step, own_step = (usual_step(one, within=ROUNDED) for one in (times, own))
        after = np.clip(np.searchsorted(own, times), 1, len(own) - 1)
        nearest = after - (times - own[after - 1] < own[after] - times)
        same = np.abs(own[nearest] - times) <= SAME_TIME * own_step
        inside = (own[0] <= times) & (times <= own[-1])
        if step >= _FINER * own_step:
            # A year or a month is stamped with its start. Other means stand at their middle.
            whole = calendar and np.allclose(12 * times, np.round(12 * times), rtol=0, atol=0.02)
            starts = times - (SAME_TIME * own_step if whole else step / 2)
            first, last = np.searchsorted(own, [starts, starts + step])
            sums = np.concatenate([[0], np.cumsum(values - values[0])])
            means = values[0] + (sums[last] - sums[first]) / np.maximum(last - first, 1)
            return np.where(
                last - first >= _FILLED * np.floor(step / own_step + 0.01), means, np.nan
            )
        if 2 * same.sum() >= inside.sum():
            return np.where(same, values[nearest], np.nan)
        # The upper quartile is the step of even times, and is longer for scattered ones.
        reach = _NEIGHBOURS * max(own_step, usual_step(own, quantile=0.75))
        close = inside & (own[after] - own[after - 1] <= reach)
        return np.where(close | same, np.interp(times, own, values), np.nan)


def ticks(starts: Floats, origin: float, step: float) -> Integers:
    """The whole number of steps from the origin at which each series begins."""
    return np.rint((starts - origin) / step).astype(np.int64)


def window(
    offsets: Integers, begins: Integers, lengths: Integers, width: int
) -> tuple[Integers, Flags]:
    """For even series that begin at these ticks, a row each over the ticks 0 to width - 1.

    It gives where each value lies among those end to end, and whether the series has one there.
    """
    own = np.arange(width) - begins[:, None]
    present = (own >= 0) & (own < lengths[:, None])
    return (offsets[:, None] + own) * present, present


def common_span(series: SeriesSet) -> tuple[SeriesSet, tuple[Note, ...]]:
    """The series cut to the even steps that all of them have, and a note if any lost values."""
    times, step, count = CommonAxis.shared(series).times, float(series.steps[0]), len(series)
    begins = ticks(series.starts, times[0], step)
    places, _ = window(series.offsets[:-1], begins, series.lengths, len(times))
    offsets, each = len(times) * np.arange(count + 1), np.ones(count)
    cut = series.on_steps(
        EvenSteps(series.values[places].ravel(), offsets, times[0] * each, step * each)
    )
    names, show = series.names, series.scale.show
    if not (longer := [names[i] for i in np.flatnonzero(series.lengths > len(times))]):
        return cut, ()
    text = (
        f"The trends are compared from {show(times[0])} (the start of "
        f"{names[series.starts.argmax()]!r}) to {show(times[-1])} (the end of "
        f"{names[series.even.ends.argmin()]!r}). That leaves out values of {listed(longer)}."
    )
    return cut, (Note("common_span", text, warning=bool(2 * len(times) < series.lengths.max())),)


def slots(times: Sequence[Floats]) -> list[Integers]:
    """For each time of each series, its number among those of all series, to the nearest step."""
    groups = group_equal(times)
    patterns = [times[members[0]] for members in groups]
    every = np.unique(np.concatenate(patterns))
    step = float(np.median([usual_step(own, within=ROUNDED) for own in patterns]))
    # Times that the series share are slots as they are. Staggered ones are gathered into steps.
    if (
        len(every) > 1.5 * max(map(len, patterns))
        and usual_step(every, within=ROUNDED) < step / _FINER
    ):
        patterns = [np.floor((own - every[0]) / step + SAME_TIME) for own in patterns]
        every = np.unique(np.concatenate(patterns))
    found: dict[int, Integers] = {}
    for members, own in zip(groups, patterns, strict=True):
        found |= dict.fromkeys(members.tolist(), np.searchsorted(every, own))
    return [found[i] for i in range(len(times))]


def step_or_one(times: Floats) -> float:
    """The usual step, or 1 for a single time."""
    return float(np.nan_to_num(usual_step(times), nan=1))


def _share_their_points(series: Observations | EvenSteps) -> bool:
    """Times that differ by less than a step, as a plate reader's wells do, count as the same."""
    if np.ptp(series.lengths):
        return False
    if isinstance(series, EvenSteps):
        return bool(max(np.ptp(series.starts), np.ptp(series.ends)) < series.steps.min())
    times = series.times.reshape(len(series), -1)
    repeats = times[:, 1:] == times[:, :-1]
    step = step_or_one(times[0])
    return bool(np.ptp(times, axis=0).max() < step and (repeats == repeats[0]).all())
