"""A NetCDF file's times in any CF calendar, and the dimensions that only cut a record in parts."""

import re
from collections import defaultdict
from typing import Any

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.calendars import MODEL_CALENDARS, SECONDS_IN, SECONDS_PER_DAY, model_days
from cepstra.core.raw import RawSeries
from cepstra.core.results import Note
from cepstra.core.time import MOMENTS, MONTHS, UNKNOWN, YEARS, TimeScale, from_model_days
from cepstra.errors import CepstraError
from cepstra.io import limits
from cepstra.io.options import ReadOptions
from cepstra.io.times import from_numbers as dates
from cepstra.io.times.from_text import parse_dates
from cepstra.io.vocabulary import surely_names_time, time_unit

_SINCE = re.compile(r"\s*(\w+)\s+since\s+(-?\d+)(?:-(\d\d?))?(.*)", re.I)
_FINER = {"microseconds": 1e-6, "nanoseconds": 1e-9}
_CALENDARS = {"365_day": "noleap", "no_leap": "noleap", "366_day": "all_leap", "360": "360_day"}
_JULIAN_DAY_1970 = 2440588
_LONGEST = 1e9  # Days. Beyond this a time is a fill value, and too large for a date.


def time_variables(dataset: Any, options: ReadOptions) -> list[str]:
    """The names of the variables that could give the time, the likeliest first."""
    if options.time is not None:
        if str(options.time) not in dataset.variables:
            cause = f"read.time: there is no variable {options.time!r}."
            raise CepstraError(cause, "Name the variable that holds the times.")
        return [str(options.time)]
    bounds = {str(v.attrs.get("bounds")) for v in dataset.variables.values()}
    ranks = {
        str(name): (variable.dims != (name,), not _SINCE.match(units), variable.ndim)
        for name, variable in dataset.variables.items()
        for units in [str(variable.attrs.get("units", ""))]
        if variable.ndim in (1, 2) and name not in bounds and not re.search("_b(ou)?nds$", name)
        if _SINCE.match(units)
        or str(variable.attrs.get("axis")) == "T"
        or str(variable.attrs.get("standard_name")) == "time"
        or (variable.ndim == 1 and (surely_names_time(str(name)) or name == "t"))
    }
    return sorted(ranks, key=ranks.__getitem__)


def read_times(dataset: Any, name: str, options: ReadOptions) -> dates.Timed:
    """NaN where a time is missing or no date, as the month 13 of an annual mean is."""
    variable = dataset.variables[name]
    limits.require_count(variable.size, limits.MAX_BULK_ROWS, "times")
    if variable.dtype.kind in "SUO":
        cells = [cell.replace("_", " ") for cell in texts_of(variable.values.ravel())]
        return dates.coarsest(parse_dates(cells, options.date_order).values)
    values = variable.values.astype(float)
    units = str(variable.attrs.get("units", ""))
    if since := _SINCE.match(units):
        calendar = str(variable.attrs.get("calendar", "standard")).lower()
        values = _off_the_end(dataset, variable, values)
        return _since(values, since, _CALENDARS.get(calendar, calendar))
    unit = options.time_unit or (time_unit(units or name) if len(units.split()) < 2 else None)
    known = values[np.isfinite(values)]
    if not len(known):
        return values, UNKNOWN
    if unit is None or "%Y" in units:
        days = (
            dates.unpack(np.floor(values)) + values % 1
            if known.min() > dates.SMALLEST_PACKED
            else values * np.nan
        )
        if np.isfinite(days).sum() > 0.9 * len(known):
            return dates.coarsest(days)
    if unit == "year" or (
        unit is None and dates.EARLIEST < known.min() <= known.max() < dates.LATEST
    ):
        return values, YEARS
    return values, TimeScale(unit) if unit else UNKNOWN


def texts_of(values: np.ndarray) -> list[str]:
    return [
        (cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)).strip(" \0")
        for cell in values.tolist()
    ]


def _off_the_end(dataset: Any, variable: Any, values: Floats) -> Floats:
    """Some models stamp January's mean with the first of February. Its bounds say better."""
    bounds = dataset.variables.get(str(variable.attrs.get("bounds")))
    if bounds is None or bounds.shape != (*values.shape, 2) or bounds.dtype.kind not in "fiu":
        return values
    low, high = np.moveaxis(bounds.values.astype(float), -1, 0)
    return low if np.array_equal(high, values) else values


def _since(values: Floats, since: re.Match[str], calendar: str) -> dates.Timed:
    import cftime

    word, year, month = since[1].lower(), int(since[2]), int(since[3] or 1)
    if word.startswith("month"):
        return (12 * year + month - 1 + np.floor(values + 1e-6)) / 12, MONTHS
    if word.startswith(("year", "common_year", "yr")):
        return year + (month - 1) / 12 + values, YEARS
    size = _FINER.get(word) or SECONDS_IN.get(time_unit(word) or "")
    rest = since[4] if since[4].startswith("-") else f"-1{since[4]}"
    try:
        origin = cftime.num2date(
            0, f"days since {year}-{month}{rest}", calendar, has_year_zero=None if year else True
        )
    except (ValueError, TypeError, OverflowError):
        size = None
    if size is None:
        raise CepstraError(
            f"Times in {since[0][:80]!r} of the calendar {calendar[:30]!r} cannot be read.",
            "Correct the time's attributes to the CF conventions.",
        )
    seconds = values * size + 3600 * origin.hour + 60 * origin.minute + origin.second
    days = np.round(seconds + origin.microsecond / 1e6, 3) / SECONDS_PER_DAY
    days[~(np.abs(days) < _LONGEST)] = np.nan
    if calendar in MODEL_CALENDARS:
        start = model_days(origin.year, origin.month, origin.day, calendar)
        return from_model_days(start + days, calendar)
    return dates.coarsest(days + (origin.toordinal() - _JULIAN_DAY_1970))


def joined_in_time(series: list[RawSeries], dataset: Any) -> tuple[list[RawSeries], list[Note]]:
    """Join ERA5's final and preliminary versions, and forecast steps that do not overlap."""
    notes = []
    for dim, days in _splitting_dimensions(dataset, series[0].scale.unit == "day").items():
        if joined := _joined_along(series, dim, days):
            series = joined
            notes.append(Note("layout", f"The parts along {dim!r} were joined in time."))
    return series, notes


def _splitting_dimensions(dataset: Any, in_days: bool) -> dict[str, float]:
    """Each such dimension, with the days that one of its units adds to the time."""
    parts = {}
    for dim in (str(dim) for dim in dataset.dims if dim in dataset.variables):
        attrs = dataset.variables[dim].attrs
        seconds = SECONDS_IN.get(time_unit(str(attrs.get("units"))) or "")
        if dim == "expver":
            parts[dim] = 0.0
        elif in_days and seconds and str(attrs.get("standard_name")) == "forecast_period":
            parts[dim] = seconds / SECONDS_PER_DAY
    return parts


def _joined_along(series: list[RawSeries], dim: str, days: float) -> list[RawSeries]:
    """Nothing, if there are no parts or two of them have a value at one time."""
    part, by_name = re.compile(rf"[ :]?\b{re.escape(dim)} \S+"), defaultdict(list)
    for one in series:
        by_name[part.sub("", one.name).strip() or dim].append(one)
    if len(by_name) == len(series):
        return []
    joined = []
    for name, parts in by_name.items():
        shifts = [days * (one.coordinates or {}).get(dim, 0) for one in parts]
        shifted = [one.times + shift for one, shift in zip(parts, shifts, strict=True)]
        times, first = np.unique(np.concatenate(shifted), return_index=True)
        if len(times) < sum(map(len, shifted)):
            return []
        place = {key: value for key, value in (parts[0].coordinates or {}).items() if key != dim}
        values = np.concatenate([one.values for one in parts])[first]
        scale = MOMENTS if any(shifts) and parts[0].scale.calendar else parts[0].scale
        known = {key: value for key, value in (parts[0].attributes or {}).items() if key != dim}
        joined.append(
            parts[0]._replace(
                name=name,
                times=times,
                values=values,
                scale=scale,
                coordinates=place,
                attributes=known,
            )
        )
    return joined
