"""What a table says of its series beside their values."""

import re
from collections.abc import Sequence

import numpy as np

from cepstra.io.tables.columns import Column
from cepstra.io.vocabulary import coordinate_in

_PLACE = re.compile(
    r"\blat(?:itude)?\b[\s:=]*(-?\d\d?\.\d+)°? ?([NS]\b)?[\s,;]*"
    r"lon(?:g|gitude)?\b[\s:=]*(-?\d{1,3}\.\d+)°? ?([EW]\b)?",
    re.I,
)
_MOST_COLUMNS = 40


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
