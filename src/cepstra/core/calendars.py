"""Conversions between dates, days since 1970 and decimal years, in real and model calendars."""

import numpy as np
from numpy.typing import ArrayLike

from cepstra.core.arrays import Floats, Integers

DAYS_PER_YEAR = 365.2425
SECONDS_PER_DAY = 86400
SECONDS_IN = {"ms": 1e-3, "s": 1.0, "min": 60.0, "hour": 3600.0, "day": float(SECONDS_PER_DAY)}

_DAYS_IN_MONTHS = {
    "360_day": [30] * 12,
    "noleap": [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31],
    "all_leap": [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31],
}
# For each calendar of a climate model, the day of the year on which each month starts, and its end.
MONTH_STARTS = {name: np.cumsum([0, *days]) for name, days in _DAYS_IN_MONTHS.items()}
MODEL_CALENDARS = tuple(MONTH_STARTS)
SHORTEST_MONTH = 27.5  # Days between monthly stamps, at the least.


def model_days(year: ArrayLike, month: ArrayLike, day: ArrayLike, calendar: str) -> Floats:
    """Days since the start of year 0."""
    starts = MONTH_STARTS[calendar]
    return np.multiply(year, starts[-1]) + starts[np.asarray(month, dtype=int) - 1] + day - 1.0


def model_months(years: Floats, calendar: str) -> Integers:
    """The month of each decimal year, as 12 * year + month - 1."""
    starts = MONTH_STARTS[calendar]
    year, day = np.divmod(np.round(years * starts[-1], 6), starts[-1])
    return (12 * year + np.searchsorted(starts, day, side="right") - 1).astype(np.int64)


def first_day(months: ArrayLike) -> Floats:
    """Days since 1970 at the start of each month, counted as 12 * year + month - 1."""
    since_1970 = np.asarray(months).astype(np.int64) - 1970 * 12
    return since_1970.astype("datetime64[M]").astype("datetime64[D]").astype(float)


def month_of(days: Floats) -> Integers:
    """The inverse of `first_day`."""
    dates = np.floor(days + 1e-9).astype(np.int64).astype("datetime64[D]")
    return dates.astype("datetime64[M]").astype(np.int64) + 1970 * 12


def decimal_years(days: Floats, even_months: bool = False) -> Floats:
    """With `even_months` each month is a twelfth of its year, as on a monthly axis."""
    size = 1 if even_months else 12
    months = month_of(days) // size * size
    start = first_day(months)
    return (months + size * (days - start) / (first_day(months + size) - start)) / 12
