"""What times count, how far apart they usually are, and how they are put into words."""

from collections.abc import Callable
from typing import Literal, NamedTuple, TypeVar

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.calendars import (
    DAYS_PER_YEAR,
    MONTH_STARTS,
    SECONDS_IN,
    SECONDS_PER_DAY,
    SHORTEST_MONTH,
    model_months,
)

Times = TypeVar("Times", float, Floats)
Precision = Literal["Y", "M", "D", "m"]
"""To the year, month, day or minute, as NumPy names them."""

_YEAR = DAYS_PER_YEAR * SECONDS_PER_DAY
SECONDS_A_UNIT = SECONDS_IN | {"year": _YEAR, "ka": 1e3 * _YEAR, "Ma": 1e6 * _YEAR}
ROUNDED = 0.2  # Intervals within this share of the usual one differ by the rounding of stamps.
_SYMBOLS = ("ms", "s", "min", "ka", "Ma")
_EXACT_INTEGERS = 1e15  # A double holds every whole number up to here.
_ROUNDING = 1e-3  # Of a year or a month, by which a decimal year may fall short of its start.


class TimeScale(NamedTuple):
    """What times count.

    `unit` is "year", "day", "hour", "min", "s", "ka", "Ma" or "residue", or else "sample" or "time
    unit" where the source names none. With `calendar` the times are dates: decimal years (a month
    is 1/12, and January 1950 is 1950.0), or days since 1970-01-01. `form` is how the source writes
    them: "number", "month", "day", "moment", or the name of a climate model's calendar.
    """

    unit: str
    calendar: bool = False
    form: str = "number"

    @property
    def plural(self) -> str:
        return self.unit if self.unit in _SYMBOLS else f"{self.unit}s"

    @property
    def counts_days(self) -> bool:
        """Whether times are dates, as days since 1970."""
        return self.calendar and self.unit == "day"

    @property
    def year(self) -> float:
        """The length of a year, for dated series."""
        return DAYS_PER_YEAR if self.unit == "day" else 1.0

    def in_years(self, times: Floats) -> Floats:
        """Dates as decimal years, and other times as they are.

        Every day is the same share of a year, so that even steps stay even.
        """
        return 1970 + times / DAYS_PER_YEAR if self.counts_days else times

    def in_days(self, times: Times) -> Times:
        """Dates as days since 1970. It undoes `in_years`."""
        return times if self.unit == "day" else (times - 1970) * DAYS_PER_YEAR

    def show(self, time: float) -> str | int | float:
        """A time as its source writes it, for tables and messages."""
        if self.form in MONTH_STARTS:
            return _model_date(time, self.form)
        if self.form == "month":
            return self.date(round(time * 12) / 12, "M")
        if self.form == "day":
            return self.date(round(time), "D")
        if self.form == "moment":
            instant = np.datetime64(round(time * SECONDS_PER_DAY * 1000), "ms")
            return str(instant).removesuffix(".000")
        whole = float(time).is_integer() and abs(time) < _EXACT_INTEGERS
        return int(time) if whole else float(time)

    def date(self, time: float, precision: Precision) -> str:
        """The year, month, day or minute in which a dated time falls."""
        if self.unit == "year" and precision == "Y":
            return str(int(np.floor(time + _ROUNDING)))
        if self.unit == "year" and precision == "M":
            year, month = divmod(int(np.floor(time * 12 + _ROUNDING)), 12)
            return f"{year:04d}-{month + 1:02d}"
        minute = np.datetime64(round(self.in_days(time) * 1440), "m")
        return str(minute.astype(f"datetime64[{precision}]")).replace("T", " ")

    def moment(
        self,
        time: float,
        precision: Precision | None = None,
        number: Callable[[float], str] = "{:g}".format,
    ) -> str:
        """A time in a sentence: "1950-06", "sample 12" or "3 hours".

        By default a date is given to its day, or to its month unless that is January.
        """
        if not self.calendar:
            nameless = self.unit in ("time unit", "sample")
            text = number(time)
            return f"{self.unit.split()[0]} {text}" if nameless else self.duration(text)
        if precision or self.counts_days:
            return self.date(time, precision or "D")
        month = self.date(time, "M")
        return self.date(time, "Y") if month.endswith("-01") else month

    def duration(self, number: str) -> str:
        """A length of time, whose number is already written: "1 day", "2 to 3 days"."""
        if self.unit == "time unit":
            return number
        return f"{number} {self.unit if number == '1' else self.plural}"


SAMPLES = TimeScale("sample")
RESIDUES = TimeScale("residue")
UNKNOWN = TimeScale("time unit")
YEARS = TimeScale("year", True)
MONTHS = TimeScale("year", True, "month")
DAYS = TimeScale("day", True, "day")
MOMENTS = TimeScale("day", True, "moment")


def usual_step(times: Floats, *, quantile: float = 0.5, within: float | None = None) -> float:
    """A `quantile` of the intervals between sorted times, or NaN if all are one time.

    With `within`, it is the mean of the intervals within that share of the quantile, which undoes
    the rounding of stamps.
    """
    steps = np.diff(times)
    steps = steps[steps > 0]
    if not len(steps):
        return np.nan
    if within is None:
        return float(np.median(steps) if quantile == 0.5 else np.quantile(steps, quantile))
    steps.sort()
    middle = steps[int(quantile * (len(steps) - 1))]
    return float(steps[np.abs(steps - middle) <= within * middle].mean())


def from_model_days(days: Floats, calendar: str) -> tuple[Floats, TimeScale]:
    """Decimal years, so that a model's year is a year. Monthly and annual values are just that."""
    years, known = days / MONTH_STARTS[calendar][-1], np.isfinite(days)
    steps = np.diff(np.unique(days[known]))
    if len(steps) and steps.min() >= SHORTEST_MONTH:
        months = np.where(known, model_months(np.where(known, years, 0), calendar), np.nan)
        counted = np.diff(np.unique(months[known]))
        if len(counted) == len(steps):
            return (months / 12, MONTHS) if (counted % 12).any() else (months // 12, YEARS)
    return years, TimeScale("year", True, calendar)


def _model_date(time: float, calendar: str) -> str:
    starts = MONTH_STARTS[calendar]
    days, seconds = divmod(round(time * starts[-1] * SECONDS_PER_DAY), SECONDS_PER_DAY)
    year, day = divmod(days, int(starts[-1]))
    month = int(np.searchsorted(starts, day, side="right"))
    date = f"{year:04d}-{month:02d}-{day - starts[month - 1] + 1:02d}"
    if not seconds:
        return date
    return f"{date}T{seconds // 3600:02d}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"
