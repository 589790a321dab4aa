"""Recognise the columns of numbers that are dates, or parts of one."""

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.calendars import (
    SECONDS_PER_DAY,
    month_of,
)
from cepstra.core.time import MONTHS, usual_step
from cepstra.io.tables.columns import Column
from cepstra.io.times.from_numbers import (
    EARLIEST,
    LARGEST_PACKED,
    LATEST,
    SMALLEST_PACKED,
    Timed,
    coarsest,
    days_since_1970,
    from_years,
    hour_seconds,
    in_360_days,
    unpack,
)
from cepstra.io.vocabulary import month_number, names_identifier, names_part

PARTS = ("year", "month", "day", "hour", "minute", "second")
_LARGEST = {
    "month": 13,
    "day": 31,
    "day_of_year": 366,
    "hour": 2400,
    "minute": 59,
    "second": 60,
    "quarter": 4,
}
_NEXT = {
    "year": ("month", "day_of_year", "quarter", "day"),
    "month": ("day",),
    "day": ("hour",),
    "day_of_year": ("hour",),
    "hour": ("minute",),
    "minute": ("second",),
}
_ROUNDED_MONTH = 0.15  # What rounding a decimal year to two places does to a month.
_FIRST_SERIAL = 60  # Earlier ones are off by a 29 February 1900 that never was.
_SERIAL_ENDS = (30_000, 50_000)
_FEWEST_MONTHS = 10  # Distinct numbers beside a year, for them to be its months.
_IN_ORDER = 0.95  # The share of rows in which a date's part runs on.
_CENTURY_TURN = 40  # Two-digit years below it are of this century.


def in_range_of_years(column: Column) -> bool:
    return bool(EARLIEST <= column.observed.min() <= column.observed.max() <= LATEST)


def are_years(column: Column) -> bool:
    """Numbers in the range of years, a whole number of months apart, or 1950.01 to 1950.12."""
    values = np.unique(column.observed)
    if len(values) < 2 or not in_range_of_years(column):
        return False
    if from_years(values)[1] == MONTHS:
        return True
    months = usual_step(values) * 12
    return any(abs(months - usual) < _ROUNDED_MONTH for usual in (1, 3, 6, 12, 60, 120))


def are_serial(column: Column) -> bool:
    """Days since 1900 that end between 1982 and 2036, which leaves out modified Julian dates."""
    return bool(
        column.observed.min() > _FIRST_SERIAL
        and _SERIAL_ENDS[0] < column.observed.max() < _SERIAL_ENDS[1]
    )


def is_packed(column: Column) -> bool:
    """YYYYMM, YYYYDDD, YYYYMMDD, or these with hours, minutes and seconds."""
    if (
        not column.is_numeric
        or not SMALLEST_PACKED <= np.median(column.observed[:99]) < LARGEST_PACKED
    ):
        return False
    if not column.is_whole:
        return False
    days = unpack(column.observed)
    valid = days[np.isfinite(days)]
    years = month_of(valid) // 12
    return len(valid) > 0.9 * len(days) and years.min() >= EARLIEST and years.max() <= LATEST


def named_parts(columns: list[Column]) -> dict[str, Column]:
    """The year's column, and each finer part for as long as there is one."""
    candidates = [column for column in columns[:40] if column.name]
    year = next((c for c in candidates if names_part(c.name, "year") and c.is_whole), None)
    parts = {"year": year} if year else {}
    last = "year" if year else ""
    while last in _NEXT:
        found = (
            (part, column)
            for part in _NEXT[last]
            for column in candidates
            if column not in parts.values()
            and names_part(column.name, part)
            and _fits(column, part, last)
        )
        last, column = next(found, ("", None))
        if column:
            last = "day_of_year" if last == "day" and "month" not in parts else last
            parts[last] = column
    if year and len(parts) == 1 and columns[-1] is not year:
        return unnamed_parts(columns[columns.index(year) :][:3])
    return parts


def _fits(column: Column, part: str, after: str) -> bool:
    if part == "month" and not column.is_numeric:
        return 2 * sum(month_number(cell) is not None for cell in column.sample) > len(
            column.sample
        )
    largest = 366 if (part, after) == ("day", "year") else _LARGEST[part]
    return bool(
        column.is_whole
        and 0 <= np.median(column.observed) <= np.quantile(column.observed, 0.9) <= largest
    )


def unnamed_parts(columns: list[Column]) -> dict[str, Column]:
    """Columns of any name that run like a year, a month and perhaps a day and an hour."""
    for start, year in enumerate(columns[:2]):
        if not year.is_whole or not in_range_of_years(year):
            continue
        parts = {"year": year}
        for part, column in zip(PARTS[1:4], columns[start + 1 :], strict=False):
            if not _counts_round(column, part, list(parts.values())):
                break
            parts[part] = column
        # A few small numbers beside the year may as well be stations.
        if len(parts) > 2 or (
            len(parts) == 2 and len(np.unique(_part_values(parts["month"]))) >= _FEWEST_MONTHS
        ):
            return parts
    return {}


def _counts_round(column: Column, part: str, coarser: list[Column]) -> bool:
    """A part is in range, and refines the coarser parts, which alone repeat."""
    if names_identifier(column.name) or not _fits(column, part, ""):
        return False
    if part == "hour" and column.observed.max() > 24:
        return False
    same = np.all([np.diff(other.values) == 0 for other in coarser if other.is_numeric], axis=0)
    steps = np.diff(_part_values(column))[same]
    return 2 * len(steps) > len(same) and max((steps >= 0).mean(), (steps <= 0).mean()) > _IN_ORDER


def _part_values(column: Column) -> Floats:
    if column.is_numeric:
        return np.where(column.values % 1 == 0, column.values, np.nan)
    return np.array([month_number(cell) or np.nan for cell in column.cells], dtype=float)


def from_parts(parts: dict[str, Column]) -> Timed:
    values = {part: _part_values(column) for part, column in parts.items()}
    year, ones = _carried_down(values), np.ones(len(values["year"]))
    if np.nanmax(year, initial=0) < 100 and parts["year"].name.lower() == "yy":
        year = year + np.where(year < _CENTURY_TURN, 2000, 1900)
    month = values.get("month", 3 * values.get("quarter", ones) - 2)
    if (
        "day" in values
        and "hour" not in values
        and (model := in_360_days(year, month, values["day"]))
    ):
        return model
    days = (
        days_since_1970(year, month, values.get("day", ones)) + values.get("day_of_year", ones) - 1
    )
    if "hour" in values and np.isfinite(values["hour"]).any():
        seconds = (
            hour_seconds(values["hour"]) + 60 * values.get("minute", 0) + values.get("second", 0)
        )
        days = days + seconds / SECONDS_PER_DAY
    return coarsest(days)


def _carried_down(parts: dict[str, Floats]) -> Floats:
    """The years, where each is written only on its first row, as under a merged cell."""
    year, finer = list(parts.values())[:2] if len(parts) > 1 else (parts["year"], parts["year"])
    written = ~np.isnan(year)
    if written.all() or not written[0]:
        return year
    rollovers = np.flatnonzero(np.diff(finer) < 0) + 1
    if not written[rollovers].all():
        return year
    return year[np.maximum.accumulate(np.where(written, np.arange(len(year)), 0))]
