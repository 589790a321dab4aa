"""Columns that accompany a series: its bounds, its stated uncertainty and its coordinates."""

import re
from collections.abc import Sequence

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.io.tables.columns import Column
from cepstra.io.tables.vocabulary import coordinate_in, words

_BOUND = re.compile(
    r"\b(lo|hi|low|high|[lu]b|[lu]l|lower|upper|y ?min|y ?max"
    r"|(lo|hi|min|max|[pqlu]) ?\d\d?)\b|\d ?%"
)
_CENTRE = re.compile(r"\b(median|mean|estimate|best|central|fit|[pq]? ?50)\b")
_STANDARD_ERROR = re.compile(r"\b(unc|uncert\w*|se|sem|sigma|stderr|e|er|1s|dm|du jy)\b|err|^sigma")
_PLACE = re.compile(
    r"\blat(?:itude)?\b[\s:=]*(-?\d\d?\.\d+)°? ?([NS]\b)?[\s,;]*"
    r"lon(?:g|gitude)?\b[\s:=]*(-?\d{1,3}\.\d+)°? ?([EW]\b)?",
    re.I,
)
_SAMPLE = 5000
_MOST_COLUMNS = 40
_FEWEST_ROWS = 8


def find_bounds(columns: Sequence[Column]) -> list[Column]:
    """Pairs of columns that stand by another and lie on both sides of it in every row.

    A day's minimum and maximum do so too, so a named pair needs the names of bounds.
    """
    bounds: list[Column] = []
    for low, middle, high in zip(columns[:_MOST_COLUMNS], columns[1:], columns[2:], strict=False):
        named = all((_names_bound(low), _names_bound(high), _CENTRE.search(words(middle.name))))
        if named and _enclose([low, high], middle, strictly=False):
            bounds += [low, high]
    centre, index = 0, 1
    while index + 1 < len(columns) <= _MOST_COLUMNS:
        pair = columns[index : index + 2]
        named = all(map(_names_bound, pair))
        unnamed = not any(column.name for column in pair)
        if (named or unnamed) and _enclose(pair, columns[centre], strictly=unnamed):
            bounds += pair
            index += 2
        else:
            centre, index = index, index + 1
    return bounds


def _names_bound(column: Column) -> bool:
    return bool(_BOUND.search(words(column.name)) or _BOUND.search(column.name))


def _enclose(pair: Sequence[Column], centre: Column, strictly: bool) -> bool:
    rows = np.array([column.values[:_SAMPLE] for column in (*pair, centre)])
    one, other, middle = rows[:, np.isfinite(rows).all(axis=0)]
    if len(middle) < _FEWEST_ROWS:
        return False
    low, high = (one, other) if one.sum() < other.sum() else (other, one)
    if not ((low <= middle) & (middle <= high)).all():
        return False
    # Bounds move with their centre from row to row, and series at other levels do not.
    astray = max(np.median(np.abs(np.diff(side - middle))) for side in (low, high))
    even = np.median(np.abs(low + high - 2 * middle)) <= np.median(high - low) / 2
    return not strictly or bool(even and astray < np.median(np.abs(np.diff(middle))) / 2)


def attach_errors(columns: Sequence[Column], uncertainties: Sequence[Column]) -> None:
    """Give each series the standard error that bears its name, or else the one right after it."""
    before = {column.position + 1: column for column in columns}
    for error in uncertainties:
        name = words(error.name)
        if name and not _STANDARD_ERROR.search(name):
            continue  # A standard deviation is a sample's spread, not the error of its mean.
        bearing = [
            c for c in columns[:_MOST_COLUMNS] if c.name and f" {words(c.name)} " in f" {name} "
        ]
        owner = max(bearing, key=lambda c: len(c.name)) if bearing else before.get(error.position)
        owner = owner or (columns[0] if len(columns) == 1 else None)
        if owner is not None and owner.errors is None:
            owner.errors = error


def stated_errors(column: Column) -> Floats | None:
    if column.errors is None or not column.errors.is_numeric:
        return None
    errors = column.errors.values
    return np.where(errors > 0, errors, np.nan)


def coordinate_columns(columns: Sequence[Column]) -> dict[str, Column]:
    found = ((coordinate_in(column.name), column) for column in columns[:_MOST_COLUMNS])
    return {key: column for key, column in found if key and column.is_numeric}


def coordinates_at(columns: dict[str, Column], row: int) -> dict[str, float]:
    numbers = {key: float(column.values[row]) for key, column in columns.items()}
    return {key: number for key, number in numbers.items() if np.isfinite(number)}


def stated_place(context: str) -> dict[str, float]:
    """The one place that the text around a table names, as in "Lat 51.479 Lon -0.449"."""
    found = set(_PLACE.findall(context))
    if len(found) != 1:
        return {}
    latitude, south, longitude, west = found.pop()
    return {
        "latitude": float(latitude) * (-1 if south.upper() == "S" else 1),
        "longitude": float(longitude) * (-1 if west.upper() == "W" else 1),
    }
