"""What only a provider's habits explain: sky surveys' bare columns and limits, and terse names."""

from dataclasses import replace

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.io.quantities import kind_in
from cepstra.io.tables.columns import Column, Table, mostly_even

_JULIAN_DAYS = (2.39e6, 2.5e6)  # From 1831 to 2132.
_MODIFIED_DAYS = (4e4, 7e4)  # From 1968 to 2050.
_BRIGHTEST, _FAINTEST = 5, 25  # The magnitudes that sky surveys reach.
_ERROR_SHARE = 1 / 30  # Of a magnitude. A larger number is another measurement.
_BAND = 3  # Columns.
_WITH_CONDITIONS = 4  # Columns: a magnitude, its error, the seeing and the sky.

_ATLAS_IMAGE = ("err", "chi/N", "x", "y", "maj", "min", "phi", "apfit", "mag5sig", "Sky")
_TOLERANCES = ("O or I (for verified)", "O", "I", "F", "R", "L", "T")
# The names that mark a header, and the roles of others in it.
_HEADERS = (
    (  # ATLAS forced photometry.
        {"uJy", "duJy", "apfit"},
        dict.fromkeys(_ATLAS_IMAGE, "condition of the observation")
        | dict.fromkeys(("dm", "duJy"), "uncertainty"),
    ),
    ({"Water Level", "Sigma", "F"}, dict.fromkeys(_TOLERANCES, "flag")),  # NOAA's tide gauges.
)


def is_light_curve(columns: list[Column], times: Floats) -> bool:
    """Unnamed magnitudes and their errors at uneven times, perhaps with the seeing and the sky."""
    if len(columns) not in (2, _WITH_CONDITIONS) or any(column.name for column in columns):
        return False
    if not _are_magnitudes(*columns[:2]) or (columns[2:] and _are_magnitudes(*columns[2:])):
        return False
    if _within(times, _JULIAN_DAYS) or (_within(times, _MODIFIED_DAYS) and not mostly_even(times)):
        return True
    steps = np.abs(np.diff(times))
    if columns[2:] or not len(steps):
        return False
    return bool(steps.max() > 10 * np.median(steps)) and not mostly_even(times)


def bands_side_by_side(table: Table) -> list[Table]:
    """Split a table without names where each band has a day, a magnitude and an error."""
    columns = table.columns
    if len(columns) % _BAND or any(table.names):
        return [table]
    bands = [columns[start : start + _BAND] for start in range(0, len(columns), _BAND)]
    for day, magnitude, error in bands:
        if not (day.is_numeric and magnitude.is_numeric and error.is_numeric):
            return [table]
        dated = any(_within(day.observed, span) for span in (_JULIAN_DAYS, _MODIFIED_DAYS))
        if len(bands) == 1 or not dated or not _are_magnitudes(magnitude, error):
            return [table]
    table.note("layout", f"{len(bands)} bands stand side by side, each with its time (read.time).")
    return [table.with_columns(band) for band in bands]


def _within(times: Floats, span: tuple[float, float]) -> bool:
    return bool(((span[0] < times) & (times < span[1])).all())


def _are_magnitudes(values: Column, errors: Column) -> bool:
    magnitude, error = (np.median(column.observed[:1000]) for column in (values, errors))
    small = 0 < error < magnitude * _ERROR_SHARE and errors.observed.min() > 0
    return bool(_BRIGHTEST < magnitude < _FAINTEST and small)


def without_limits(table: Table, column: Column) -> Column:
    """A magnitude such as >17.1 only says that the star was not seen."""
    if not isinstance(column.content, list) or kind_in(column.name) != "magnitude":
        return column
    limits = [cell.startswith(("<", ">")) for cell in column.cells]
    if not any(limits):
        return column
    table.note("limits", f"{sum(limits):,} values of {column.label!r} are limits, and left out.")
    cells = ["" if limit else cell for cell, limit in zip(column.cells, limits, strict=True)]
    return replace(column, content=cells)


def terse_roles(columns: list[Column]) -> dict[Column, str]:
    names = {column.name for column in columns}
    roles = next((roles for marks, roles in _HEADERS if marks <= names), {})
    return {column: roles[column.name] for column in columns if column.name in roles}
