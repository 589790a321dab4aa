"""What a NetCDF file says of its series: their variable, station, level, model, run and so on."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from cepstra.core.arrays import Integers
from cepstra.core.attributes import Value
from cepstra.io.attributes import SeriesAttributes, attribute_names, has_fixed_name
from cepstra.io.formats.netcdf.times import texts_of
from cepstra.io.vocabulary import coordinate_in

_VERTICAL = re.compile(
    r"[pz]?lev(el)?s?|(air|sea_water)_pressure|pressure(_level)?|depth\w?|height|alt(itude)?"
    r"|model_level_number|(atmosphere|ocean)_\w+_coordinate",
    re.I,
)
_PRESSURE_UNITS = ("Pa", "hPa", "mb", "mbar", "millibar", "millibars", "dbar")
# The global attributes of CMIP5, CMIP6 and CORDEX, in which `experiment_id` is the scenario.
_OF_A_SIMULATION = {
    "realization": "run",
    "variant_label": "run",
    "model_id": "model",
    "source_id": "model",
    "experiment_id": "scenario",
}


def variable_attributes(
    dataset: Any, name: str, coordinates: Sequence[str], is_point: bool
) -> SeriesAttributes:
    """What holds for all of a variable: the file's own attributes, and its scalar coordinates."""
    said = {str(key): str(value).strip() for key, value in dataset.attrs.items()}
    found: dict[str, Value] = {"variable": name}
    if "experiment_id" in said:
        found |= {own: said[key] for key, own in _OF_A_SIMULATION.items() if said.get(key)}
    if is_point:
        names = attribute_names(key for key in said if said[key])
        found |= {own: said[key] for key, own in names.items() if own in ("station", "place")}
    scalars = {
        str(key): variable
        for key, variable in dataset.variables.items()
        if variable.size == 1 and not set(variable.dims) & set(dataset.variables[name].dims)
        if key in coordinates or "cf_role" in variable.attrs or has_fixed_name(str(key))
    }
    values = {key: _scalar(variable) for key, variable in scalars.items()}
    columns = label_columns(scalars, values)
    return found | {key: own.item() for key, own in columns.items() if own.item() != ""}


def _scalar(variable: Any) -> np.ndarray:
    values = variable.values.ravel()
    if values.dtype.kind in "fiu":
        return values.astype(str).astype(float)
    return np.array(texts_of(values))


def label_columns(
    labels: Mapping[str, Any], values: Mapping[str, np.ndarray], coordinates: Collection[str] = ()
) -> dict[str, np.ndarray]:
    """The texts among these variables, and the numbers that have a fixed name, under that name.

    Those that the series have among their `coordinates` under that very name are not repeated.
    """
    names = _names(labels)
    level = next((key for key, label in labels.items() if _is_vertical(key, label)), None)
    columns = {}
    for key, own in values.items():
        name = "level" if key == level else names[key]
        if name == key and key in coordinates:
            continue
        if own.dtype.kind == "U" or name in ("level", "wavelength"):
            columns[name] = own
        elif has_fixed_name(name):
            columns[name] = _as_codes(own)
    return columns


def _names(labels: Mapping[str, Any]) -> dict[str, str]:
    """The variable that CF marks as the stations' identifier is the station, whatever its name."""
    roles = {key: str(label.attrs.get("cf_role")) for key, label in labels.items()}
    marked = next((key for key, role in roles.items() if role == "timeseries_id"), None)
    headings = {key: "station" if key == marked else key for key in labels}
    if marked not in (None, "station") and "station" in labels:
        headings["station"] = "station dimension"
    names = attribute_names(headings.values())
    return {key: names[heading] for key, heading in headings.items()}


def _is_vertical(key: str, variable: Any) -> bool:
    """As CF tells it. A station's own elevation belongs to its place, and is no level."""
    if coordinate := coordinate_in(key):
        along = variable.dims[0] if variable.ndim == 1 else ""
        return coordinate == "elevation" and bool(_VERTICAL.fullmatch(along))
    axis, units, name = (str(variable.attrs.get(k)) for k in ("axis", "units", "standard_name"))
    marked = axis == "Z" or "positive" in variable.attrs or units in _PRESSURE_UNITS
    return marked or any(map(_VERTICAL.fullmatch, (key, name)))


def _as_codes(numbers: np.ndarray) -> np.ndarray:
    """Numbered stations and runs as text, as tables have them."""
    distinct, index = np.unique(numbers, return_inverse=True)
    return np.array(["" if n != n else f"{n:.15g}" for n in distinct.tolist()])[index]


def cell_attributes(
    columns: Mapping[str, np.ndarray], cells: Integers, shared: SeriesAttributes
) -> list[SeriesAttributes]:
    """A mapping for each cell. Cells that are alike in all columns have the same one."""
    if not columns:
        return [shared] * len(cells)
    rows = list(zip(*(column[cells].tolist() for column in columns.values()), strict=True))
    distinct = {row: {**shared, **dict(zip(columns, row, strict=True))} for row in set(rows)}
    return [distinct[row] for row in rows]
