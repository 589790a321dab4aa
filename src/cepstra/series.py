"""`SeriesSet`: named, evenly sampled series of any lengths, held in a few arrays."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cepstra.errors import CepstraError, listed, suggestion
from cepstra.observations import Floats, Integers, Observations, Quantity, gathered
from cepstra.results import Note

DAYS_PER_YEAR = 365.2425


@dataclass(frozen=True)
class Exclusion:
    """A series that was read but is left out of the analyses."""

    name: str
    reason: str


@dataclass(frozen=True, eq=False, repr=False)
class SeriesSet:
    """Series `i` is `values[offsets[i]:offsets[i + 1]]`, sampled at `starts[i] + t * steps[i]`.

    Values are finite. Times are in `unit`: "year", "day", "hour", "min", "s", "residue", or
    "sample" or "time unit" where the source names none. With `calendar` they are dates: decimal
    years (a month is 1/12, and January 1950 is 1950.0), or days since 1970-01-01.
    `labels` holds each series' known class, or "" where it has none. For encoded proteins,
    `residues` holds the upper-case ASCII letter behind each of `values`. `observed` holds the same
    series as they were measured, where even steps had to be made. `coordinates` holds, under names
    such as "latitude", a number for each series, or NaN.
    """

    names: tuple[str, ...]
    values: Floats
    offsets: Integers
    starts: Floats
    steps: Floats
    unit: str = "sample"
    calendar: bool = False
    labels: tuple[str, ...] | None = None
    notes: tuple[Note, ...] = ()
    excluded: tuple[Exclusion, ...] = ()
    residues: NDArray[np.uint8] | None = None
    quantities: tuple[Quantity, ...] | None = None
    observed: Observations | None = None
    coordinates: Mapping[str, Floats] | None = None

    def __post_init__(self) -> None:
        if len(set(self.names)) < len(self.names):
            repeated = [name for name, count in Counter(self.names).items() if count > 1]
            raise CepstraError(f"The names {listed(repeated)} repeat.", "Name each series once.")
        finite = np.isfinite(self.values)
        if not finite.all():
            position = int(np.argmin(finite))
            index = int(np.searchsorted(self.offsets, position, side="right")) - 1
            raise CepstraError(
                f"Series {self.names[index]!r} has a missing or infinite value at position "
                f"{position - self.offsets[index] + 1}.",
                "Fill or cut the gap; cepstra.read does so for files.",
            )

    @classmethod
    def from_arrays(
        cls,
        arrays: Iterable[ArrayLike],
        names: Iterable[object] | None = None,
        *,
        start: ArrayLike = 0.0,
        step: ArrayLike = 1.0,
        **details: Any,
    ) -> "SeriesSet":
        """Build from 1-D arrays. `start` and `step` are one number, or one a series."""
        if isinstance(arrays, np.ndarray) and arrays.ndim == 2:
            values = _numbers(arrays).ravel()
            lengths = np.full(len(arrays), arrays.shape[1])
        else:
            rows = [_numbers(array) for array in arrays]
            if any(row.ndim != 1 for row in rows):
                raise CepstraError(
                    "Each series must be a 1-D array.", "Pass a single series as [series]."
                )
            values = np.concatenate(rows) if rows else np.empty(0)
            lengths = np.array([len(row) for row in rows], dtype=np.int64)
        count = len(lengths)
        given = [f"series_{i + 1}" for i in range(count)] if names is None else list(names)
        if len(given) != count:
            raise CepstraError(f"{len(given)} names do not match {count} series.")
        return cls(
            tuple(map(str, given)),
            values,
            np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64),
            np.full(count, start, dtype=float),
            np.full(count, step, dtype=float),
            **details,
        )

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, key: int | str) -> Floats:
        """The values of one series, by position or by name."""
        index = self.index(key) if isinstance(key, str) else range(len(self))[key]
        return self.values[self.offsets[index] : self.offsets[index + 1]]

    def __iter__(self) -> Iterator[Floats]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        return f"SeriesSet({len(self):,} series: {listed(self.names)})"

    @cached_property
    def lengths(self) -> Integers:
        return np.diff(self.offsets)

    @cached_property
    def extremes(self) -> tuple[Floats, Floats]:
        """Each series' lowest and highest value."""
        starts = self.offsets[:-1]
        return np.minimum.reduceat(self.values, starts), np.maximum.reduceat(self.values, starts)

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.names)}

    def index(self, name: str) -> int:
        if name not in self._positions:
            raise CepstraError(f"No series is named {name!r}.", suggestion(name, self.names))
        return self._positions[name]

    def times(self, index: int) -> Floats:
        return self.starts[index] + self.steps[index] * np.arange(self.lengths[index])

    def by_length(self) -> Iterator[tuple[Integers, Floats]]:
        """For each distinct length, the positions of its series and their values as rows."""
        for length in np.unique(self.lengths):
            members = np.flatnonzero(self.lengths == length)
            if len(members) == len(self):
                yield members, self.values.reshape(len(self), length)
            else:
                yield members, self.values[self.offsets[members, None] + np.arange(length)]

    def select(self, positions: Sequence[int] | Integers) -> "SeriesSet":
        """The series at these positions, in this order."""
        chosen = np.asarray(positions, dtype=np.int64)
        offsets, source = gathered(self.offsets, chosen)
        return replace(
            self,
            names=tuple(self.names[i] for i in chosen),
            values=self.values[source],
            offsets=offsets,
            starts=self.starts[chosen],
            steps=self.steps[chosen],
            labels=None if self.labels is None else tuple(self.labels[i] for i in chosen),
            residues=None if self.residues is None else self.residues[source],
            quantities=self.quantities and tuple(self.quantities[i] for i in chosen),
            observed=None if self.observed is None else self.observed.select(chosen),
            coordinates=self.coordinates and {k: v[chosen] for k, v in self.coordinates.items()},
        )

    def observations(self) -> Observations:
        """The series at their real times, with nothing filled in."""
        if self.observed is not None:
            return self.observed
        position = np.arange(len(self.values)) - np.repeat(self.offsets[:-1], self.lengths)
        times = (
            np.repeat(self.starts, self.lengths) + np.repeat(self.steps, self.lengths) * position
        )
        axis = (self.unit, self.calendar)
        return Observations(
            self.names, times, self.values, self.offsets, *axis, None, self.quantities
        )


def end_to_end(rows: Sequence[Floats]) -> tuple[Floats, Integers]:
    """The values and offsets of these series. The rows of one array are not copied."""
    offsets = np.cumsum([0, *map(len, rows)], dtype=np.int64)
    base = rows[0].base
    if isinstance(base, np.ndarray) and base.flags.c_contiguous and base.dtype == float:
        whole = base.reshape(-1)[: offsets[-1]]
        if all(row.base is base and row.flags.c_contiguous for row in rows):
            addresses = np.array([row.ctypes.data for row in rows]) - whole.ctypes.data
            if np.array_equal(addresses, whole.itemsize * offsets[:-1]):
                return whole, offsets
    return np.concatenate(rows), offsets


def spread_evenly(count: int, most: int) -> Integers:
    """Up to `most` of the positions 0 to count - 1, evenly spaced."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def _numbers(array: ArrayLike) -> Floats:
    try:
        return np.asarray(array, dtype=float)
    except (TypeError, ValueError) as error:
        raise CepstraError(
            f"A series holds something other than numbers ({error}).",
            "Pass numeric columns only, or let cepstra.read pick them from the file.",
        ) from None


def as_series_set(series: Any) -> SeriesSet:
    """Accept a SeriesSet, a DataFrame (a column a series), a mapping, or a list of arrays."""
    if isinstance(series, SeriesSet):
        return series
    if isinstance(series, Mapping):
        return SeriesSet.from_arrays(series.values(), series.keys())
    if hasattr(series, "columns"):
        return _from_frame(series)
    if isinstance(series, str) or not isinstance(series, Iterable):
        raise CepstraError(f"{series!r} is not a set of series.", "Read files with cepstra.read.")
    return SeriesSet.from_arrays(series)


def _from_frame(frame: Any) -> SeriesSet:
    """Rows are equal steps. Missing ends are padding, as in a frame of unequal lengths."""
    columns, starts = [], []
    for _, column in frame.items():
        if column.dtype.kind in "mM":
            raise CepstraError(
                f"Column {column.name!r} holds times.", "Make it the index, or drop it."
            )
        values = _numbers(column)
        observed = np.flatnonzero(~np.isnan(values))
        if not len(observed):
            raise CepstraError(f"Column {column.name!r} has no values.", "Drop it.")
        columns.append(values[observed[0] : observed[-1] + 1])
        starts.append(observed[0])
    return SeriesSet.from_arrays(columns, frame.columns, start=starts)
