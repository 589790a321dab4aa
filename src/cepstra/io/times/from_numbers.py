"""Dates written as numbers: years, packed digits such as 19500131, and a date's parts."""

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.calendars import (
    DAYS_PER_YEAR,
    SECONDS_PER_DAY,
    SHORTEST_MONTH,
    first_day,
    model_days,
    month_of,
)
from cepstra.core.time import DAYS, MOMENTS, MONTHS, YEARS, TimeScale, from_model_days

SERIAL_1970 = 25569  # The number that spreadsheets give to 1970-01-01.

Timed = tuple[Floats, TimeScale]

EARLIEST, LATEST = 1500, 2300  # Of numbers that are taken for years without being named so.
SMALLEST_PACKED, LARGEST_PACKED = 1e5, 1e14  # From YYYYMM to YYYYMMDDhhmmss.
YEAR_LIMIT = 1e4  # A larger number of years is an age, and no date.
_MONTH_SLACK = 4.5  # Days by which unequal months and weekends move a monthly stamp.


def from_years(values: Floats) -> Timed:
    """Years and decimal years as they are; 1950.01 to 1950.12 as months."""
    hundredths = np.round(values[np.isfinite(values)] % 1 * 100, 6)
    if set(np.unique(hundredths)) == set(range(1, 13)):
        return (12 * np.floor(values) + np.round(values % 1 * 100) - 1) / 12, MONTHS
    return values, YEARS


def unpack(values: Floats) -> Floats:
    """Days since 1970, NaN where the digits are no date."""
    digits = len(f"{np.nanmedian(values):.0f}")
    if digits == 12 and not (np.abs(values % 1e6 - values // 1e6 - 50) > 50).any():
        return unpack(values // 1e6)  # A period's first and last month, as in 195001195012.
    if digits == 7:  # YYYYDDD.
        ones, day = np.ones(len(values)), values % 1000
        return np.where(
            (day >= 1) & (day <= 366), days_since_1970(values // 1000, ones, ones) + day - 1, np.nan
        )
    if digits % 2 or digits > 14:
        return np.full(len(values), np.nan)
    padded = values * 10.0 ** (14 - digits)
    year = padded // 1e10
    month, day, hour, minute, second = (padded // 10.0**power % 100 for power in (8, 6, 4, 2, 0))
    seconds = np.where(
        (hour <= 24) & (minute < 60) & (second < 60), 3600 * hour + 60 * minute + second, np.nan
    )
    return (
        days_since_1970(year, month, day if digits > 6 else np.ones(len(values)))
        + seconds / SECONDS_PER_DAY
    )


def days_since_1970(year: Floats, month: Floats, day: Floats) -> Floats:
    valid = (np.abs(year) < YEAR_LIMIT) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, 12 * year + month - 1, 0)
    days = first_day(months) + day - 1
    return np.where(valid & (days < first_day(months + 1)), days, np.nan)


def hour_seconds(hours: Floats) -> Floats:
    """Hours, or hhmm as loggers write them."""
    if np.nanmax(hours) > 24:
        return 3600 * (hours // 100) + 60 * (hours % 100)
    return 3600 * hours


def coarsest(days: Floats) -> Timed:
    """Dates one to a month are months, and one to a year are years, whatever their day."""
    known = np.isfinite(days)
    distinct = np.unique(days if known.all() else days[known])
    steps = np.diff(distinct)
    if len(steps) and steps.min() >= SHORTEST_MONTH:
        months = np.where(known, month_of(np.where(known, days, 0)), np.nan)
        counted = np.diff(month_of(distinct))
        if (
            counted.min() >= 1
            and np.abs(steps - counted * DAYS_PER_YEAR / 12).max() < _MONTH_SLACK
            and np.ptp(steps) + steps[0] % 7 > 0
        ):
            return (months // 12, YEARS) if not (counted % 12).any() else (months / 12, MONTHS)
    return days, MOMENTS if (distinct != np.floor(distinct)).any() else DAYS


def in_360_days(
    year: Floats, month: Floats, day: Floats, seconds: Floats | float = 0
) -> tuple[Floats, TimeScale] | None:
    """The times of dates that have a 29 and 30 February and no day 31, which no slip would give."""
    if not {29, 30} <= set(day[month == 2]) or not (np.isfinite(year + month + day)).all():
        return None
    if day.min() < 1 or day.max() > 30 or month.min() < 1 or month.max() > 12:
        return None
    return from_model_days(
        model_days(year, month, day, "360_day") + seconds / SECONDS_PER_DAY, "360_day"
    )
