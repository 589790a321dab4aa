"""The arrays behind a `SeriesSet`: values at their own times, or values on even steps."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cepstra.core.arrays import Floats, Integers, Positions, bin_means, gathered


@dataclass(frozen=True, eq=False, repr=False)
class Ragged:
    """Series `i` is `values[offsets[i]:offsets[i + 1]]`. Values are finite."""

    values: Floats
    offsets: Integers

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def stretch(self, index: int) -> slice:
        index = range(len(self))[index]
        return slice(self.offsets[index], self.offsets[index + 1])

    @cached_property
    def lengths(self) -> Integers:
        return np.diff(self.offsets)

    @cached_property
    def extremes(self) -> tuple[Floats, Floats]:
        """Each series' lowest and highest value."""
        starts = self.offsets[:-1]
        return np.minimum.reduceat(self.values, starts), np.maximum.reduceat(self.values, starts)

    def by_length(self) -> Iterator[tuple[Integers, Floats]]:
        """For each distinct length, the positions of its series and their values as rows."""
        for length in np.unique(self.lengths):
            members = np.flatnonzero(self.lengths == length)
            if len(members) == len(self):
                yield members, self.values.reshape(len(self), length)
            else:
                yield members, self.values[self.offsets[members, None] + np.arange(length)]


@dataclass(frozen=True, eq=False, repr=False)
class Observations(Ragged):
    """Values at their own `times`, with nothing filled in.

    Times never decrease within a series, and repeat where there are replicates. `errors` holds
    each value's stated standard uncertainty, or NaN.
    """

    times: Floats
    errors: Floats | None = None

    def __getitem__(self, index: int) -> tuple[Floats, Floats]:
        """The times and the values of one series."""
        own = self.stretch(index)
        return self.times[own], self.values[own]

    @property
    def span(self) -> tuple[float, float]:
        """The first and the last time of any series."""
        return float(self.times.min()), float(self.times.max())

    def select(self, positions: Positions) -> "Observations":
        offsets, source = gathered(self.offsets, positions)
        errors = None if self.errors is None else self.errors[source]
        return Observations(self.values[source], offsets, self.times[source], errors)


@dataclass(frozen=True, eq=False, repr=False)
class EvenSteps(Ragged):
    """Series `i` is sampled at `starts[i] + t * steps[i]`.

    It reads as `Observations` do, but stores no times, which halves the memory.
    """

    starts: Floats
    steps: Floats

    def __getitem__(self, index: int) -> tuple[Floats, Floats]:
        """The times and the values of one series."""
        values = self.values[self.stretch(index)]
        return self.starts[index] + self.steps[index] * np.arange(len(values)), values

    @property
    def errors(self) -> None:
        return None

    @cached_property
    def times(self) -> Floats:
        lengths = self.lengths
        position = np.arange(len(self.values)) - np.repeat(self.offsets[:-1], lengths)
        return np.repeat(self.starts, lengths) + np.repeat(self.steps, lengths) * position

    @property
    def ends(self) -> Floats:
        return self.starts + self.steps * (self.lengths - 1)

    @property
    def span(self) -> tuple[float, float]:
        """The first and the last time of any series."""
        return float(self.starts.min()), float(self.ends.max())

    def select(self, positions: Positions) -> "EvenSteps":
        chosen = np.asarray(positions, dtype=np.int64)
        offsets, source = gathered(self.offsets, chosen)
        return EvenSteps(self.values[source], offsets, self.starts[chosen], self.steps[chosen])


def replicate_means(times: Floats, values: Floats) -> tuple[Floats, Floats]:
    """One value at each of these sorted times. The same arrays come back if no time repeats."""
    repeats = times[1:] == times[:-1]
    if not repeats.any():
        return times, values
    starts = np.flatnonzero(np.concatenate([[True], ~repeats]))
    return times[starts], bin_means(values, starts)
