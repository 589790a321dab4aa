"""The calendars of climate models, whose years all have one length."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from cepstra.io.raw import MONTHS, YEARS, TimeScale
from cepstra.io.times.conversions import MONTH_STARTS, SECONDS_PER_DAY, SHORTEST_MONTH, model_months
from cepstra.series import Floats

MODEL_CALENDARS = tuple(MONTH_STARTS)

_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d))?)?", re.ASCII)


def model_days(year: ArrayLike, month: ArrayLike, day: ArrayLike, calendar: str) -> Floats:
    """Days since the start of year 0."""
    starts = MONTH_STARTS[calendar]
    return np.multiply(year, starts[-1]) + starts[np.asarray(month, dtype=int) - 1] + day - 1.0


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


def stamps_in_360_days(cells: Sequence[str]) -> tuple[Floats, TimeScale] | None:
    matches = [_ISO.fullmatch(cell) for cell in cells]
    if not all(matches):
        return None
    fields = np.array([match.groups("0") for match in matches if match], dtype=float).T
    return in_360_days(fields[0], fields[1], fields[2], np.array([3600, 60, 1]) @ fields[3:])
