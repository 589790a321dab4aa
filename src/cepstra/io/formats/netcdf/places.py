"""The cells or stations of a variable: which are chosen, their names and their coordinates."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.errors import CepstraError, suggestion
from cepstra.io import limits
from cepstra.io.attributes import SeriesAttributes
from cepstra.io.formats.netcdf.attributes import cell_attributes, label_columns
from cepstra.io.formats.netcdf.times import texts_of
from cepstra.io.regions import within
from cepstra.io.vocabulary import coordinate_in

CHOOSE = "Choose less with read.variable and read.region."

_OF_UNITS = {"n": "latitude", "e": "longitude"}
_SIDES = {"latitude": "NS", "longitude": "EW"}
_MOST_POINTS = 30_000_000  # Of a coordinate, which is loaded whole to choose from.


@dataclass(frozen=True)
class Places:
    """`indices` cut a box out of the dimensions, and `cells` are the chosen positions in it."""

    indices: dict[str, Integers]
    cells: Integers
    names: list[str]
    coordinates: list[dict[str, float]]
    attributes: list[SeriesAttributes]

    @property
    def size(self) -> int:
        return prod(map(len, self.indices.values()))


def find_places(
    dataset: Any, dims: tuple[str, ...], region: Mapping[str, Any], shared: SeriesAttributes
) -> Places:
    """`shared` are the attributes of the whole variable."""
    labels = _labels(dataset, dims)
    for dim in dims:
        limits.require_count(dataset.sizes[dim], _MOST_POINTS, f"steps of {dim!r}", fix=CHOOSE)
    indices = {dim: np.arange(dataset.sizes[dim]) for dim in dims}
    rules = _rules(dataset, labels, region)
    for own in dict.fromkeys(labels[key].dims for key in rules):
        together = {key: rule for key, rule in rules.items() if labels[key].dims == own}
        mask = within({key: _values(labels[key]) for key in together}, together)
        for axis, dim in enumerate(own):
            others = tuple(other for other in range(len(own)) if other != axis)
            indices[dim] = np.intersect1d(indices[dim], np.flatnonzero(mask.any(axis=others)))
    sizes = {dim: len(index) for dim, index in indices.items()}
    limits.require_count(prod(sizes.values()), limits.MAX_SERIES, "cells", fix=CHOOSE)
    if not prod(sizes.values()):
        return Places(indices, np.arange(0), [], [], [])
    flat = {
        key: _values(label.isel({d: indices[d] for d in label.dims}).set_dims(sizes)).ravel()
        for key, label in labels.items()
    }
    # The box around a region of a curved grid holds cells outside it.
    curved = {key: rule for key, rule in rules.items() if labels[key].ndim > 1}
    chosen = within(flat, curved) if curved else np.ones(prod(sizes.values()), dtype=bool)
    names = _names(dataset, labels, flat, indices)
    cells = np.flatnonzero(chosen)
    numeric = {key: own[cells].tolist() for key, own in flat.items() if own.dtype.kind == "f"}
    coordinates = [
        dict(zip(numeric, row, strict=True)) for row in zip(*numeric.values(), strict=True)
    ]
    columns = label_columns(labels, flat, numeric) | {
        dim: _positions(indices, dim)
        for dim in dims
        if dataset.sizes[dim] > 1 and not any(dim in label.dims for label in labels.values())
    }
    return Places(
        indices,
        cells,
        [names[i] for i in cells.tolist()],
        coordinates or [{}] * len(cells),
        cell_attributes(columns, cells, shared),
    )


def _positions(indices: dict[str, Integers], dim: str) -> Floats:
    """Each cell's place along a dimension, counted from 1."""
    shape = [len(index) for index in indices.values()]
    along = np.indices(shape, sparse=True)[list(indices).index(dim)]
    return np.broadcast_to(indices[dim][along] + 1.0, shape).ravel()


def _labels(dataset: Any, dims: tuple[str, ...]) -> dict[str, Any]:
    """The variables that say where a series is, with latitude and longitude under these names."""
    labels: dict[str, Any] = {}
    for name, variable in dataset.variables.items():
        single = variable.size == 1 and not set(variable.dims) & set(dims)
        if not (set(variable.dims) <= set(dims) or single) or variable.size > _MOST_POINTS:
            continue
        key = coordinate_of(str(name), variable)
        is_text = variable.dtype.kind in "SUO"
        names_places = "cf_role" in variable.attrs or is_text or name in dataset.coords
        if (key and not is_text) or (names_places and variable.ndim == 1 and not single):
            labels[key if key and key not in labels else str(name)] = (
                variable.squeeze() if single else variable
            )
    return labels


def coordinate_of(name: str, variable: Any) -> str:
    """ "latitude", "longitude" or "elevation" where a variable is one, and else ""."""
    units = re.fullmatch(r"degrees?_?([ne])(orth|ast)?", str(variable.attrs.get("units")), re.I)
    if units:
        return _OF_UNITS[units[1].lower()]
    return coordinate_in(str(variable.attrs.get("standard_name", ""))) or coordinate_in(name)


def _values(variable: Any) -> np.ndarray:
    values = variable.values
    if values.dtype.kind in "SUO":
        return np.array(texts_of(values.ravel())).reshape(values.shape)
    # Through their shortest decimals, so that a float32's 0.1 is the 0.1 that a user types.
    distinct, index = np.unique(values, return_inverse=True)
    return distinct.astype(str).astype(float)[index].reshape(values.shape)


def _rules(dataset: Any, labels: dict[str, Any], region: Mapping[str, Any]) -> dict[str, Any]:
    """The parts of the region that concern these labels. The rest must concern other variables."""
    rules = {}
    for key, rule in region.items():
        own = key if key in labels else coordinate_in(key)
        if own in labels:
            rules[own] = rule
        elif key not in dataset.variables or own:
            cause = f"read.region: there is no coordinate {key!r}."
            raise CepstraError(cause, suggestion(key, labels) if labels else "Remove it.")
    return rules


def _names(
    dataset: Any, labels: dict[str, Any], flat: dict[str, np.ndarray], indices: dict[str, Integers]
) -> list[str]:
    """A station's own name; else its latitude and longitude; else its place on each dimension."""
    parts: list[list[str]] = []
    unnamed = [dim for dim in indices if dataset.sizes[dim] > 1]
    by_role = sorted(labels, key=lambda key: "cf_role" not in labels[key].attrs)
    for key in by_role:
        label = labels[key]
        is_name = "cf_role" in label.attrs or flat[key].dtype.kind == "U"
        dim = label.dims[0] if is_name and label.ndim == 1 else None
        if dim in unnamed and len(np.unique(flat[key])) == len(indices[dim]):
            parts.append(_written(flat[key], _as_text))
            unnamed.remove(dim)
    placed = [key for key in _SIDES if key in labels and set(labels[key].dims) & set(unnamed)]
    for key in placed:
        sides = _SIDES[key]
        parts.append(_written(flat[key], lambda v, sides=sides: f"{abs(v):.7g}{sides[v < 0]}"))
    for dim in indices:
        if dim in unnamed and not any(dim in labels[key].dims for key in placed):
            key = coordinate_in(dim) if dim not in flat else dim
            own = flat[key] if key in flat else _positions(indices, dim)
            parts.append([f"{dim} {text}" for text in _written(own, _as_text)])
    return list(map(" ".join, zip(*parts, strict=True))) or [""] * prod(map(len, indices.values()))


def _as_text(value: str | float) -> str:
    return value if isinstance(value, str) else f"{value:.15g}"


def _written(values: np.ndarray, write: Any) -> list[str]:
    distinct, index = np.unique(values, return_inverse=True)
    return np.array([write(value) for value in distinct.tolist()], dtype=object)[index].tolist()
