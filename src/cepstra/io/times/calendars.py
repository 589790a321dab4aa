"""Recognise written dates as those of a climate model's year of 360 days."""

import re
from collections.abc import Sequence

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.calendars import SECONDS_PER_DAY, model_days
from cepstra.core.time import TimeScale, from_model_days

_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d))?)?", re.ASCII)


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
