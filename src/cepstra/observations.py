"""`Observations`: named series at their own times, which may be uneven or have gaps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Quantity:
    """What a series measures, and in which unit. Either is "" where the file does not say.

    Series are alike, and so analysed together, when their quantities are equal.
    """

    name: str = ""
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.name} ({self.unit})" if self.name and self.unit else self.name or self.unit


@dataclass(frozen=True, eq=False, repr=False)
class Observations:
    """Series `i` has the `values[offsets[i]:offsets[i + 1]]`, at the same stretch of `times`.

    Values are finite and none is filled in. Times never decrease within a series, and repeat
    where there are replicates. `unit` and `calendar` are those of a SeriesSet. `errors` holds each
    value's stated standard uncertainty, or NaN.
    """

    names: tuple[str, ...]
    times: Floats
    values: Floats
    offsets: Integers
    unit: str = "sample"
    calendar: bool = False
    errors: Floats | None = None
    quantities: tuple[Quantity, ...] | None = None

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, index: int) -> tuple[Floats, Floats]:
        """The times and the values of one series."""
        own = self.stretch(index)
        return self.times[own], self.values[own]

    def stretch(self, index: int) -> slice:
        index = range(len(self))[index]
        return slice(self.offsets[index], self.offsets[index + 1])

    @cached_property
    def lengths(self) -> Integers:
        return np.diff(self.offsets)

    def select(self, positions: Sequence[int] | Integers) -> "Observations":
        """The series at these positions, in this order."""
        offsets, source = gathered(self.offsets, positions)
        return replace(
            self,
            names=tuple(self.names[i] for i in positions),
            times=self.times[source],
            values=self.values[source],
            offsets=offsets,
            errors=None if self.errors is None else self.errors[source],
            quantities=self.quantities and tuple(self.quantities[i] for i in positions),
        )


def gathered(offsets: Integers, positions: Sequence[int] | Integers) -> tuple[Integers, Integers]:
    """The offsets of the chosen series laid end to end, and where each of their values is now."""
    chosen = np.asarray(positions, dtype=np.int64)
    lengths = np.diff(offsets)[chosen]
    new = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)
    return new, np.repeat(offsets[:-1][chosen] - new[:-1], lengths) + np.arange(new[-1])
