"""Bring series of unequal lengths, uneven times or with gaps onto one axis, as rows."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from cepstra.observations import Observations
from cepstra.series import Floats, Integers, SeriesSet

Timed = SeriesSet | Observations
Matching = Literal["points", "clock", "start", "stretch"]

COVERED = 0.9  # The axis is what this share of the series cover, so a short one cuts no other.
LEAST_OVERLAP = 0.5  # Of the usual span. With less in common, series are matched at their starts.
_MOST_POINTS_A_VALUE = 4  # Bounds the axis where a few close times stand among long gaps.
_CHUNK_VALUES = 400_000  # Keeps working copies small, whatever the number of series.


def times_and_values(series: Timed, index: int) -> tuple[Floats, Floats]:
    """One series, with the mean of any replicates at each of its times."""
    if isinstance(series, SeriesSet):
        return series.times(index), series[index]
    times, values = series[index]
    if (times[1:] > times[:-1]).all():
        return times, values
    distinct, codes, counts = np.unique(times, return_inverse=True, return_counts=True)
    return distinct, np.bincount(codes, values) / counts


def usual_step(times: Floats) -> float:
    return float(np.median(np.diff(times))) if len(times) > 1 else 1.0


def chunks(positions: Integers, length: int) -> list[Integers]:
    size = max(_CHUNK_VALUES // length, 1)
    return [positions[start : start + size] for start in range(0, len(positions), size)]


@dataclass(frozen=True, eq=False)
class CommonAxis:
    """Series are matched by their `points`, which already agree; by the `clock`; by the time
    since each one's `start`; or each is `stretch`ed over `times` from 0 to 1.
    """

    times: Floats
    matching: Matching

    @classmethod
    def in_time(cls, series: Timed, sample: Integers) -> "CommonAxis":
        """The times that nearly all of the sampled series cover."""
        if _share_their_points(series):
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
        step = np.median([usual_step(times) for times in clocks])
        most = _MOST_POINTS_A_VALUE * max(map(len, clocks))
        return cls(np.linspace(first, last, min(round((last - first) / step) + 1, most)), matching)

    @classmethod
    def stretched(cls, series: Timed) -> "CommonAxis":
        """As many points as the shorter series have, since made-up points would look smooth."""
        usual = np.median(series.lengths)
        points = max(
            np.quantile(series.lengths, 1 - COVERED, method="lower"), LEAST_OVERLAP * usual
        )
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

    def rows(self, series: Timed, positions: Integers) -> Floats:
        """Gaps are bridged by lines, and a series that ends early keeps its last value."""
        if self.matching == "points" and len(series.values) == len(series) * len(self):
            return series.values.reshape(len(series), len(self))[positions]
        rows = np.empty((len(positions), len(self)))
        for row, position in zip(rows, positions, strict=True):
            times, values = times_and_values(series, position)
            row[:] = np.interp(self.times, self.place(times), values)
        return rows


def _share_their_points(series: Timed) -> bool:
    """Times that differ by less than a step, as a plate reader's wells do, count as the same."""
    if np.ptp(series.lengths):
        return False
    if isinstance(series, SeriesSet):
        ends = series.starts + series.steps * (series.lengths[0] - 1)
        return bool(max(np.ptp(series.starts), np.ptp(ends)) < series.steps.min())
    times = series.times.reshape(len(series), -1)
    repeats = times[:, 1:] == times[:, :-1]
    step = usual_step(np.unique(times[0]))
    return bool(np.ptp(times, axis=0).max() < step and (repeats == repeats[0]).all())
