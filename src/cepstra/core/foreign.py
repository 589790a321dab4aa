"""Take apart a caller's NumPy, pandas and xarray objects: into values, indexes and attributes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from cepstra.core.arrays import Floats, Integers, offsets_of
from cepstra.core.attributes import Attributes, Quantity, Value, column_of, columns_of
from cepstra.core.indexes import is_model_date
from cepstra.core.results import Note
from cepstra.errors import CepstraError, listed

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_TIME_NAMES = ("time", "t", "date", "datetime")
_UNIT_NAMES = ("year", "age", "month", "day", "hour")  # These may also tell series apart.
_PLACES = {"lat": "latitude", "latitude": "latitude", "lon": "longitude", "longitude": "longitude"}


@dataclass(frozen=True, eq=False)
class Rows:
    """Series end to end, with any NaN still in them.

    `indexes` has one for all series or one for each, and None for a plain array. With `masked`,
    series without any value are to be expected, as over the land in a grid of the sea.
    """

    names: tuple[str, ...]
    values: Floats
    offsets: Integers
    indexes: Sequence["pd.Index | None"] = (None,)
    known: Attributes = field(default_factory=Attributes)
    notes: tuple[Note, ...] = ()
    masked: bool = False

    def place(self, position: int, names: Sequence[str]) -> tuple[str, int]:
        """The series that holds one of `values`, and its position there from 1."""
        index = int(np.searchsorted(self.offsets, position, side="right")) - 1
        return names[index], int(position - self.offsets[index] + 1)


def is_pandas(item: object) -> bool:
    return hasattr(item, "iloc")


def is_xarray(item: object) -> bool:
    return hasattr(item, "isel") and hasattr(item, "coords")


def numbered(count: int) -> tuple[str, ...]:
    return tuple(f"series_{position + 1}" for position in range(count))


def plain_rows(arrays: Iterable[Any], names: Sequence[str] | None = None) -> Rows:
    """Arrays, with no regard to an index. A 2-D array has a row a series, and is not copied."""
    if isinstance(arrays, np.ndarray) and arrays.ndim == 2:
        names = names or numbered(len(arrays))
        values = _numbers(arrays, next(iter(names), "")).ravel()
        return Rows(tuple(names), values, np.arange(len(arrays) + 1) * arrays.shape[1])
    items = list(arrays)
    names = names or numbered(len(items))
    rows = [_numbers(item, name) for item, name in zip(items, names, strict=True)]
    for name, row in zip(names, rows, strict=True):
        if row.ndim != 1:
            raise CepstraError(
                f"Series {name!r} is not a 1-D array.",
                "Pass one array a series, and a single series as [series].",
            )
    values = np.concatenate(rows) if rows else np.empty(0)
    return Rows(tuple(names), values, offsets_of([len(row) for row in rows]))


def item_rows(items: Sequence[Any], names: Sequence[str]) -> Rows:
    """Series that each bring their own index, or none."""
    return replace(plain_rows(items, names), indexes=[_index_of(item) for item in items])


def frame_rows(frame: "pd.DataFrame") -> Rows:
    """A column a series. The named levels of its header become attributes."""
    names, header = [str(name) for name in frame.columns], frame.columns
    if all(kind.kind in "fiub" for kind in frame.dtypes):
        rows = plain_rows(frame.to_numpy(dtype=float, na_value=np.nan).T, names)
    else:
        rows = plain_rows((column for _, column in frame.items()), names)
    columns = {
        str(name): column_of(header.get_level_values(level).tolist())
        for level, name in enumerate(header.names)
        if name not in (None, "series")
    }
    return replace(rows, indexes=[frame.index], known=Attributes(columns))


def xarray_rows(data: "xr.DataArray | xr.Dataset") -> Rows:
    """A series along the time for each variable and each place on its other dimensions."""
    several = isinstance(data, Mapping)
    if not data.sizes or not all(data.sizes.values()):
        raise CepstraError("The xarray object holds no series.", "Check how it was selected.")
    if several and len(data.sizes) > 1 and all(one.ndim == 1 for one in data.values()):
        return item_rows(list(data.values()), list(map(str, data)))  # Each on its own axis.
    time, notes = _time_dimension(data)
    variables = _variables(data, time, notes) if several else {None: data}
    names, blocks, known, quantities = [], [], [], []
    for key, variable in variables.items():
        variable = variable.transpose(..., time)
        labels = _labels(variable)
        if several:
            alone = variable.ndim == 1 or len(variables) > 1
            labels = [f"{key} {label}".strip() if alone else label for label in labels]
        names += labels
        blocks.append(_numbers(variable.values, labels[0]).reshape(len(labels), -1))
        own = _coordinates(variable, data if several else {})
        known += [row | {"variable": str(key)} for row in own] if several else own
        # Variables that are one series each are as often stations as they are quantities.
        name = variable.attrs.get("standard_name") or (key if variable.ndim > 1 else "")
        quantities += [Quantity(str(name or ""), str(variable.attrs.get("units", "")))] * len(own)
    if not several and data.ndim == 1:
        names = [numbered(1)[0] if data.name is None else str(data.name)]
    rows = plain_rows(np.vstack(blocks), names if len(set(names)) == len(names) else None)
    columns = columns_of(known)
    places = {
        _PLACES[name.lower()]: column
        for name, column in columns.items()
        if name.lower() in _PLACES and not isinstance(column, tuple)
    }
    # A short name such as "lat" stays too, as the caller knows it.
    columns = {name: column for name, column in columns.items() if name not in places}
    attributes = Attributes(
        columns, places, tuple(quantities) if any(map(str, quantities)) else None
    )
    indexes = [_index_on(data, time)]
    return replace(rows, indexes=indexes, known=attributes, notes=tuple(notes), masked=True)


def _numbers(item: Any, name: str) -> Floats:
    if getattr(getattr(item, "dtype", None), "kind", "f") in "mM":
        raise CepstraError(f"Column {name!r} holds times.", "Make it the index, or drop it.")
    try:
        if is_pandas(item):
            return np.asarray(item.to_numpy(dtype=float, na_value=np.nan))
        if np.ma.isMaskedArray(item):
            return np.asarray(np.ma.filled(item.astype(float), np.nan))
        return np.asarray(item, dtype=float)
    except (TypeError, ValueError) as error:
        raise CepstraError(
            f"Series {name!r} holds something other than numbers ({error}).",
            "Pass numeric columns only, or let cepstra.read pick them from the file.",
        ) from None


def _index_of(item: Any) -> "pd.Index | None":
    if is_xarray(item):
        return _index_on(item, item.dims[0])
    return item.index if is_pandas(item) else None


def _index_on(data: Any, dim: object) -> "pd.Index":
    """The dimension's own coordinate, unless that is no time and another along it is."""
    import pandas as pd

    own = [one for one in data.coords.values() if one.name == dim]
    others = [
        one
        for one in data.coords.values()
        if one.dims == (dim,) and (_is_time(one) or _is_distinct_years(one))
    ]
    if own and (_is_time(own[0]) or str(dim).lower() in _UNIT_NAMES):
        others = []
    best = next(iter(others + own), None)
    return pd.RangeIndex(data.sizes[dim]) if best is None else pd.Index(best.values, name=best.name)


def _is_distinct_years(coordinate: Any) -> bool:
    named = str(coordinate.name).lower() == "year"
    return named and len(np.unique(coordinate.values)) == coordinate.size


def _is_time(coordinate: Any) -> bool:
    if str(coordinate.name).lower() in _TIME_NAMES or coordinate.attrs.get("axis") == "T":
        return True
    return coordinate.dtype.kind in "mM" or is_model_date(coordinate.values.flat[0])


def _time_dimension(data: Any) -> tuple[object, list[Note]]:
    """A dimension of names is not the time. Nor is one of stations, for their start dates."""
    dims = list(data.sizes)
    possible = [dim for dim in dims if data[dim].dtype.kind in "fiu"] or dims
    named = [dim for dim in dims if str(dim).lower() == "time"]
    named = named or [dim for dim in dims if _is_time(data[dim])]
    named = named or [one.dims[0] for key, one in data.coords.items() if key == "time" and one.ndim]
    if len(named or possible) == 1:
        return (named or possible)[0], []
    time = (named or [dim for dim in possible if str(dim).lower() in _UNIT_NAMES] or possible)[-1]
    text = (
        f"Of the dimensions {listed(named or possible)}, {time!r} was taken as the time. To settle "
        'it, rename the right one, as in .rename({"its name": "time"}).'
    )
    return time, [Note("time_dimension", text, warning=True)]


def _variables(dataset: Any, time: object, notes: list[Note]) -> dict[object, Any]:
    """The numbers that vary in time. Any other variable describes the series, or is named."""
    bounds = {one.attrs.get("bounds") for one in dataset.coords.values()}
    given = {key: one for key, one in dataset.items() if key not in bounds}
    timed = {k: one for k, one in given.items() if time in one.dims and one.dtype.kind in "fiub"}
    if not timed:
        raise CepstraError(f"No variable holds numbers along {time!r}.", "Pass one that does.")
    places = [set(one.dims) - {time} for one in timed.values()]
    describing = (key for key, one in given.items() if any(set(one.dims) <= p for p in places))
    if other := sorted(map(str, given.keys() - {*timed, *describing})):
        text = f"Left out, as they hold no numbers along {time!r}: the variables {listed(other)}."
        notes.append(Note("left_out", text, warning=True))
    return timed


def _labels(variable: Any) -> list[str]:
    """Along one dimension, the names that `to_pandas` would give. Along more, each one's."""
    dims = variable.dims[:-1]
    if len(dims) == 1:
        if dims[0] not in variable.coords:
            return list(numbered(variable.shape[0]))
        return list(map(str, variable.get_index(dims[0])))
    labels = [""]
    for dim in dims:
        own = [
            cell if isinstance(cell, str) else f"{dim} {cell}"
            for cell in _cells(variable[dim].values)
        ]
        labels = [f"{before} {cell}".strip() for before in labels for cell in own]
    return labels


def _coordinates(variable: Any, others: Mapping[Any, Any]) -> list[dict[str, Value]]:
    """For each series, the coordinates and other variables that do not vary in time."""
    sizes = {dim: variable.sizes[dim] for dim in variable.dims[:-1]}
    columns = {
        str(name): _cells(one.variable.set_dims(sizes).transpose(*sizes).values.ravel())
        for name, one in {**others, **variable.coords}.items()
        if set(one.dims) <= set(sizes)
    }
    count = int(np.prod(list(sizes.values())))
    return [{name: cells[i] for name, cells in columns.items()} for i in range(count)]


def _cells(values: np.ndarray) -> list[Value]:
    if values.dtype == np.float32:  # By its shortest decimals, so that 0.1 stays 0.1.
        values = values.astype(str).astype(float)
    return list((values if values.dtype.kind in "fiuO" else values.astype(str)).tolist())
