"""`SeriesSet`: named series, as they were observed, and what is known about each."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cepstra.core.arrays import Flags, Floats, Integers, Positions, gathered, group_equal
from cepstra.core.attributes import LABEL, UNSTATED, Attributes, Quantity, column_of
from cepstra.core.even.filling import EvenView, make_even
from cepstra.core.even.grids import EvenRules
from cepstra.core.foreign import Rows, is_pandas, is_xarray, plain_rows, xarray_rows
from cepstra.core.observations import EvenSteps, Observations
from cepstra.core.raw import RawSeries, attributes_of, observations_of
from cepstra.core.results import Note
from cepstra.core.time import SAMPLES, YEARS, TimeScale
from cepstra.errors import CepstraError, listed, suggestion

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Exclusion:
    """A series that was read but is left out of the analyses."""

    name: str
    reason: str


@dataclass(frozen=True, eq=False, repr=False)
class SeriesSet:
    """Named series of any lengths: their observations, and what is known about each.

    `cepstra.read` and `SeriesSet.from_arrays` make one. Trends, cycles and groups use the
    observations. Spectra need even steps, which are a view derived from them: `[name]`,
    `times(i)`, `lengths` and `steps` all describe that view.

    Attributes
    ----------
    names : tuple of str
        The series' names, which are unique.
    attributes : DataFrame
        A row a series: its file, well, band, station, place, label and so on.
    lengths, steps : ndarray
        Each series' number of even steps, and the time from one to the next.
    unit : str
        The unit of time. With `calendar`, times are decimal years or days since 1970.
    quantities : tuple or None
        What each series measures, as a `.name` and a `.unit`. None if no file says.
    coordinates : dict or None
        The attributes that place a series, such as "latitude", with NaN where it has none.
    labels : tuple of str or None
        Each series' known class, or "" where it has none.
    notes, excluded : tuple
        What was guessed in reading, and what was left out and why.

    References
    ----------
    docs/inputs.md lists the attributes, and docs/inputs/preparation.md how even steps are made.

    Examples
    --------
    >>> import cepstra
    >>> series = cepstra.SeriesSet.from_arrays(
    ...     [[1, 2, 4], [3, 5]], ["a", "b"], step=10, unit="s", attributes={"well": ["A1", "B1"]}
    ... )
    >>> series["a"], series.times(0)
    (array([1., 2., 4.]), array([ 0., 10., 20.]))
    >>> series.select([1]).attributes["well"].to_dict()
    {'b': 'B1'}
    """

    names: tuple[str, ...]
    observed: Observations | EvenSteps
    scale: TimeScale = SAMPLES
    known: Attributes = field(default_factory=Attributes)
    # The even view, once it has been made. Observations on even steps are their own.
    view: EvenSteps | None = None
    # For encoded proteins, the upper-case ASCII letter behind each value.
    residues: NDArray[np.uint8] | None = None
    notes: tuple[Note, ...] = ()
    excluded: tuple[Exclusion, ...] = ()

    def __post_init__(self) -> None:
        if len(set(self.names)) < len(self.names):
            repeated = [name for name, count in Counter(self.names).items() if count > 1]
            raise CepstraError(f"The names {listed(repeated)} repeat.", "Name each series once.")

    @classmethod
    def from_arrays(
        cls,
        arrays: Iterable[ArrayLike],
        names: Iterable[object] | None = None,
        *,
        start: ArrayLike = 0.0,
        step: ArrayLike = 1.0,
        unit: str = "sample",
        calendar: bool = False,
        labels: Iterable[str] | None = None,
        attributes: "Mapping[str, Iterable[object]] | pd.DataFrame | None" = None,
        quantities: Iterable[Quantity] | None = None,
        coordinates: Mapping[str, Floats] | None = None,
        notes: Iterable[Note] = (),
        excluded: Iterable[Exclusion] = (),
        residues: NDArray[np.uint8] | None = None,
    ) -> "SeriesSet":
        """Give your own evenly sampled arrays a time axis and attributes.

        Parameters
        ----------
        arrays : iterable of 1-D arrays
            The series, of any lengths, with no NaN. A 2-D array has a row a series.
        names : iterable, optional
            By default "series_1", "series_2" and so on.
        start, step : float or array
            The first time and the step: one number, or one a series.
        unit : str
            The unit of time, such as "s", "hour" or "year".
        calendar : bool
            Whether times are dates: decimal years, or days since 1970.
        labels : iterable of str, optional
            Each series' known class.
        attributes : mapping or DataFrame, optional
            Columns with a value for each series, in their order. A pandas object that is indexed
            by the names may have its rows in any order.
        quantities, coordinates, notes, excluded, residues : optional
            The fields of these names, as another set has them.

        Returns
        -------
        SeriesSet

        Examples
        --------
        >>> import cepstra
        >>> cepstra.SeriesSet.from_arrays([[1, 2, 4]], ["a"], start=1990, unit="year").times(0)
        array([1990., 1991., 1992.])
        """
        rows = xarray_rows(arrays) if is_xarray(arrays) else plain_rows(arrays)
        count = len(rows.names)
        given = rows.names if names is None else tuple(map(str, names))
        if len(given) != count:
            raise CepstraError(f"{len(given)} names do not match {count} series.")
        _require_finite(rows, given)
        columns = {
            str(name): column_of(_for_each(f"The attribute {name!r}", cells, given))
            for name, cells in ({} if attributes is None else attributes).items()
        }
        if labels is not None:
            columns[LABEL] = tuple(_for_each("labels", list(labels), given))
        known = rows.known.with_columns(columns)
        if coordinates or quantities:
            known = Attributes(known.columns, coordinates or {}, tuple(quantities or ()) or None)
        starts, steps = (
            np.full(count, own if np.size(own) == 1 else _for_each(name, own, given), dtype=float)
            for name, own in (("start", start), ("step", step))
        )
        observed = EvenSteps(rows.values, rows.offsets, starts, steps)
        scale = TimeScale(unit, calendar, "moment" if calendar and unit == "day" else "number")
        return cls(given, observed, scale, known, None, residues, tuple(notes), tuple(excluded))

    @classmethod
    def from_view(cls, view: EvenView) -> "SeriesSet":
        """The series that even steps were made of."""
        names, scale = tuple(one.name for one in view.series), view.series[0].scale
        known = attributes_of(view.series)
        if not view.remedies and all(one.errors is None for one in view.series):
            return cls(names, view.steps, scale, known)
        return cls(names, observations_of(view.series), scale, known, view.steps)

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"SeriesSet({len(self):,} series: {listed(self.names)})"

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.names)}

    def index(self, name: str) -> int:
        """The position of the series with this name."""
        if name not in self._positions:
            raise CepstraError(f"No series is named {name!r}.", suggestion(name, self.names))
        return self._positions[name]

    def select(self, positions: Positions | Flags) -> "SeriesSet":
        """Take some of the series, with their observations and attributes.

        Parameters
        ----------
        positions : sequence of int, or of bool
            Counted from 0, in the order wanted. Or whether to take each series, as in
            `series.attributes["band"] == "g"`.

        Returns
        -------
        SeriesSet

        Examples
        --------
        >>> import cepstra
        >>> cepstra.SeriesSet.from_arrays([[1, 2], [3, 5]], ["a", "b"]).select([1]).names
        ('b',)
        """
        try:
            given = np.asarray(positions)
            if flags := given.size and all(isinstance(one, bool | np.bool_) for one in given):
                given = np.array(_for_each("The condition", positions, self.names))
            chosen = np.arange(len(self))[given.astype(bool if flags else np.int64)]
            names = tuple(self.names[i] for i in chosen.tolist())
        except (IndexError, TypeError, ValueError) as error:
            raise CepstraError(
                f"That selects nothing from {len(self)} series ({error}).",
                "Give a list of positions from 0, or true or false for each series.",
            ) from None
        residues = self.residues
        return replace(
            self,
            names=names,
            observed=self.observed.select(chosen),
            known=self.known.select(chosen),
            view=None if self.view is None else self.view.select(chosen),
            residues=None if residues is None else residues[gathered(self.offsets, chosen)[1]],
        )

    # What is known about the series.

    @property
    def attributes(self) -> "pd.DataFrame":
        """A row a series, indexed by name. It is a copy, and NaN is an absent value."""
        import pandas as pd

        table = {
            name: [np.nan if cell == "" else cell for cell in column]
            if isinstance(column, tuple)
            else column
            for name, column in self.known.table().items()
        }
        return pd.DataFrame(table, index=pd.Index(self.names, name="series"))

    @property
    def labels(self) -> tuple[str, ...] | None:
        column = self.known.columns.get(LABEL)
        return column if isinstance(column, tuple) else None

    @property
    def quantities(self) -> tuple[Quantity, ...] | None:
        return self.known.quantities

    @property
    def coordinates(self) -> Mapping[str, Floats] | None:
        return self.known.coordinates or None

    @property
    def unit(self) -> str:
        return self.scale.unit

    @property
    def calendar(self) -> bool:
        return self.scale.calendar

    def by_quantity(self) -> dict[Quantity, list[int]]:
        """The positions of the series that measure each quantity."""
        alike: dict[Quantity, list[int]] = {}
        for position, quantity in enumerate(self.quantities or [UNSTATED] * len(self)):
            alike.setdefault(quantity, []).append(position)
        return alike

    # The observations.

    def observations(self) -> "SeriesObservations":
        """The values at their own times, with nothing filled in.

        Returns
        -------
        SeriesObservations
            `[i]` gives the times and the values of series `i`. `.errors` has the stated
            uncertainties of all values end to end, or is None.

        Examples
        --------
        >>> import cepstra
        >>> cepstra.SeriesSet.from_arrays([[1, 2]], start=5).observations()[0]
        (array([5., 6.]), array([1., 2.]))
        """
        own = self.observed
        return SeriesObservations(own.values, own.offsets, own.times, own.errors, series=self)

    def in_years(self) -> "SeriesSet":
        """Dated series in decimal years, and others as they are."""
        if not self.scale.counts_days:
            return self
        own = self.observed
        observed = Observations(own.values, own.offsets, self.scale.in_years(own.times), own.errors)
        return replace(self, observed=observed, scale=YEARS, view=None)

    def raw(self) -> list[RawSeries]:
        """Each series by itself. Those at the same times share one array of them."""
        observed, known = self.observed, self.known
        times = [observed[i][0] for i in range(len(self))]
        for members in group_equal(times):
            for i in members.tolist():
                times[i] = times[members[0]]
        return [
            RawSeries(
                name,
                times[i],
                observed.values[own],
                self.scale,
                quantity=known.quantities[i] if known.quantities else UNSTATED,
                errors=None if observed.errors is None else observed.errors[own],
                coordinates={key: column[i] for key, column in known.coordinates.items()},
                attributes={key: column[i] for key, column in known.columns.items()},
            )
            for i, name in enumerate(self.names)
            for own in [observed.stretch(i)]
        ]

    # The view on even steps.

    @cached_property
    def even_view(self) -> EvenView:
        """Even steps as `cepstra.read` makes them by default, but with no series left out."""
        shortest = min(EvenRules.min_length, int(self.observed.lengths.min()))
        view = make_even(self.raw(), EvenRules(min_length=max(shortest, 2)))
        if view.left_out:
            raise CepstraError(
                f"Series {view.left_out[0].name!r} has too few times for even steps.",
                "Leave it out.",
            )
        return view

    @cached_property
    def even(self) -> EvenSteps:
        if self.view is not None:
            return self.view
        return self.observed if isinstance(self.observed, EvenSteps) else self.even_view.steps

    def __getitem__(self, key: int | str) -> Floats:
        """The values of one series on even steps, by position or by name."""
        return self.values[self.even.stretch(self.index(key) if isinstance(key, str) else key)]

    def __iter__(self) -> Iterator[Floats]:
        return (self[index] for index in range(len(self)))

    def times(self, index: int) -> Floats:
        """The times of one series' even steps.

        Parameters
        ----------
        index : int
            Its position.

        Returns
        -------
        ndarray
            In `unit`, one for each value of `self[index]`.

        Examples
        --------
        >>> import cepstra
        >>> cepstra.SeriesSet.from_arrays([[1, 2, 4]], step=5).times(0).tolist()
        [0.0, 5.0, 10.0]
        """
        return self.even[index][0]

    @property
    def values(self) -> Floats:
        return self.even.values

    @property
    def offsets(self) -> Integers:
        return self.even.offsets

    @property
    def starts(self) -> Floats:
        return self.even.starts

    @property
    def steps(self) -> Floats:
        return self.even.steps

    @property
    def lengths(self) -> Integers:
        return self.even.lengths

    @property
    def extremes(self) -> tuple[Floats, Floats]:
        return self.even.extremes

    @property
    def rows(self) -> Floats:
        """A row a series, if all have one length."""
        return self.values.reshape(len(self), -1)

    def by_length(self) -> Iterator[tuple[Integers, Floats]]:
        """For each distinct length, the positions of its series and their values as rows."""
        return self.even.by_length()

    def on_steps(self, even: EvenSteps) -> "SeriesSet":
        """The same series with these values, which no longer are what was observed."""
        return replace(self, observed=even, view=None, residues=None)

    def transformed(self, change: Callable[[Floats, float], Floats]) -> EvenSteps:
        """The even view after `change(rows, step)`, for the series of each length and step."""
        values = np.empty_like(self.values)
        for members, rows, step in self.by_length_and_step():
            values[self.offsets[members, None] + np.arange(rows.shape[1])] = change(rows, step)
        return replace(self.even, values=values)

    def by_length_and_step(self) -> Iterator[tuple[Integers, Floats, float]]:
        for members, rows in self.by_length():
            steps = np.unique(self.steps[members])
            for step in steps:
                same = self.steps[members] == step if len(steps) > 1 else slice(None)
                yield members[same], rows[same], float(step)

    def differenced(self) -> "SeriesSet":
        """x[t] - x[t-1] on even steps. Each difference stands at the later time."""
        values = np.delete(np.diff(self.values), self.offsets[1:-1] - 1)
        offsets = self.offsets - np.arange(len(self) + 1)
        return self.on_steps(EvenSteps(values, offsets, self.starts + self.steps, self.steps))


@dataclass(frozen=True, eq=False, repr=False)
class SeriesObservations(Observations):
    """Observations as a caller gets them: with their set, so that they can be passed on."""

    series: SeriesSet = field(kw_only=True)

    @property
    def names(self) -> tuple[str, ...]:
        return self.series.names

    @property
    def unit(self) -> str:
        return self.series.unit

    @property
    def calendar(self) -> bool:
        return self.series.calendar

    @property
    def quantities(self) -> tuple[Quantity, ...] | None:
        return self.series.quantities

    def select(self, positions: Positions) -> "SeriesObservations":
        return self.series.select(positions).observations()


def _require_finite(rows: Rows, names: Sequence[str]) -> None:
    finite = np.isfinite(rows.values)
    if not finite.all():
        name, position = rows.place(int(finite.argmin()), names)
        raise CepstraError(
            f"Series {name!r} has a missing or infinite value at position {position}.",
            "Fill or cut the gap; cepstra.read does so.",
        )


def _for_each(what: str, cells: Any, names: tuple[str, ...]) -> list[Any]:
    """A value for each series: by name where pandas labels them with text, and else in turn."""
    values = list(cells) if np.iterable(cells) else [cells]
    if is_pandas(cells):
        by_name = dict(zip(map(str, cells.index), values, strict=True))
        if by_name.keys() >= set(names):
            return [by_name[name] for name in names]
        if cells.index.dtype.kind not in "iu" and by_name.keys() & set(names):
            lacking = listed(name for name in names if name not in by_name)
            raise CepstraError(f"{what} has no row for {lacking}.", "Index it by the names.")
    if len(values) != len(names):
        raise CepstraError(
            f"{what} has {len(values)} values for {len(names)} series.", "Give one for each."
        )
    return values
