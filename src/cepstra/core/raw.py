"""One series as its source gives it, before it joins others in a `SeriesSet`."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cepstra.core.arrays import Flags, Floats, Integers, end_to_end
from cepstra.core.attributes import (
    UNSTATED,
    Attributes,
    Quantity,
    Value,
    columns_of,
    with_files,
)
from cepstra.core.observations import Observations, replicate_means
from cepstra.core.results import Note
from cepstra.core.time import TimeScale


class RawSeries(NamedTuple):
    """Observed values in order of time. A missing value is absent, and replicates share a time.

    Unlike the series of a set, each has its own `scale` of time. `errors` holds each value's stated
    standard uncertainty, or NaN. `coordinates` say where it was measured, as in {"latitude": 51.5},
    and `attributes` what else the source says of it, as in {"well": "A1"}.
    """

    name: str
    times: Floats
    values: Floats
    scale: TimeScale
    file: str = ""
    quantity: Quantity = UNSTATED
    errors: Floats | None = None
    coordinates: Mapping[str, float] | None = None
    attributes: Mapping[str, Value] | None = None

    def at(self, rows: Flags | Integers | slice) -> "RawSeries":
        """The observations that a mask, a slice or positions choose."""
        errors = None if self.errors is None else self.errors[rows]
        return self._replace(times=self.times[rows], values=self.values[rows], errors=errors)

    def without_replicates(self) -> "RawSeries":
        """With the mean of the values at each time; itself, if no time repeats."""
        times, values = replicate_means(self.times, self.values)
        if times is self.times:
            return self
        return self._replace(times=times, values=values, errors=None)


class Reading(NamedTuple):
    """The series of a file, and what was guessed to read them."""

    series: list[RawSeries]
    notes: list[Note]


def observations_of(series: Sequence[RawSeries]) -> Observations:
    errors = None
    if any(one.errors is not None for one in series):
        errors = np.concatenate(
            [np.full(len(o.values), np.nan) if o.errors is None else o.errors for o in series]
        )
    times = np.concatenate([one.times for one in series])
    return Observations(*end_to_end([one.values for one in series]), times, errors)


def attributes_of(series: Sequence[RawSeries]) -> Attributes:
    columns = columns_of([one.attributes for one in series])
    if any(one.file for one in series):
        columns = with_files(columns, (one.file for one in series))
    places = columns_of([one.coordinates for one in series])
    stated = any(one.quantity != UNSTATED for one in series)
    return Attributes(
        columns,
        {name: np.asarray(column, dtype=float) for name, column in places.items()},
        tuple(one.quantity for one in series) if stated else None,
    )
