"""The times of stacked plates, from the lines above them or the names of their sheets."""

import re
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.calendars import SECONDS_IN
from cepstra.core.time import SAMPLES, UNKNOWN, TimeScale
from cepstra.io.options import ReadOptions
from cepstra.io.tables.stamp_columns import past_midnight
from cepstra.io.tables.vocabulary import time_unit
from cepstra.io.times.from_numbers import coarsest
from cepstra.io.times.from_text import clock_seconds, parse_dates

T = TypeVar("T")

_NUMBER = r"(-?\d+(?:[.,]\d+)?)"
_UNIT = r"(ms|s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|d|days?)"
_DURATION = re.compile(r"(?<![\w.,])(?:\d+ ?h ?\d+ ?min(?: ?\d+ ?s)?|\d+ ?min ?\d+ ?s)\b")
_CLOCK = re.compile(r"(?<![\d:])(?:\d+\.)?\d+:\d\d(?::\d\d)?(?:\.\d+)?(?: ?[AP]M)?(?![\d:])")
_DATE = re.compile(r"\b(?:\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4})(?!\d)")
_TIMED = re.compile(rf"\b(?:time\w*|t)\b(?: ?[(\[]{_UNIT}[)\]])?[\s:=]*{_NUMBER} ?{_UNIT}?\b", re.I)
_WITH_UNIT = re.compile(rf"(?<![\w.,]){_NUMBER} ?{_UNIT}\b|\b(day|hour) ?{_NUMBER}", re.I)
_COUNTED = re.compile(
    r"\b(?:reading|read|cycle|repeat|measurement|time ?point)\b\D{0,8}(\d+)", re.I
)
_OF_THE_RUN = re.compile(r"\b(start|end|settle|integration|interval|duration)\b", re.I)


class Labels(NamedTuple):
    """The lines above a plate, the nearest first, and the name of its sheet."""

    lines: list[str]
    sheet: str


Stated = tuple[float, str]  # A time, and its unit or "".


def plate_times(labels: list[Labels], options: ReadOptions) -> tuple[Floats, TimeScale] | None:
    """The first kind of label that every plate has, and that differs between them."""
    dates = _each(labels, _date)
    if found := _each(labels, _stated_time):
        times, units = np.array([time for time, _ in found]), {unit for _, unit in found}
        clocks = all(any(map(_CLOCK.search, own.lines)) for own in labels)
        if dates and clocks:
            return coarsest(
                parse_dates(dates, options.date_order).values + times / SECONDS_IN["day"]
            )
        if len(units) == 1:
            unit = units.pop() or options.time_unit
            return past_midnight(times) if clocks else times, TimeScale(unit) if unit else UNKNOWN
    if dates:
        return coarsest(parse_dates(dates, options.date_order).values)
    if counts := _each(labels, _count):
        return np.array([number for number, _ in counts]), SAMPLES
    bare = _each([Labels(own.lines[:2], "") for own in labels], _bare_number)
    times = np.array([number for number, _ in bare])
    if bare and not np.array_equal(times, np.arange(1, len(times) + 1)):  # These number the plates.
        return times, TimeScale(options.time_unit) if options.time_unit else UNKNOWN
    return None


def gives_time(line: str) -> bool:
    return bool(_stated_time(line) or _date(line) or _COUNTED.match(line) or _bare_number(line))


def _each(labels: list[Labels], read: Callable[[str], T | None]) -> list[T]:
    """What `read` finds nearest above each plate, if that is there for all and differs."""
    found = [next(filter(None, map(read, [*own.lines, own.sheet])), None) for own in labels]
    known = [one for one in found if one]
    return known if len(known) == len(labels) and len(set(known)) > 1 else []


def _stated_time(label: str) -> Stated | None:
    if _OF_THE_RUN.search(label):
        return None
    if match := _DURATION.search(label) or _CLOCK.search(label):
        seconds = clock_seconds(match[0])
        return (seconds, "s") if np.isfinite(seconds) else None
    if _DATE.search(label):
        return None
    if match := _TIMED.search(label):
        number, unit = match[2], match[1] or match[3]
    elif match := _WITH_UNIT.search(label):
        number, unit = match[1] or match[4], match[2] or match[3]
    else:
        return None
    own = time_unit(unit or "")
    return float(number.replace(",", ".")) * SECONDS_IN.get(own or "", 1), "s" if own else ""


def _date(label: str) -> str | None:
    match = _DATE.search(label)
    return match[0] if match and not _OF_THE_RUN.search(label) else None


def _count(label: str) -> Stated | None:
    match = _COUNTED.search(label)
    return (float(match[1]), "") if match else None


def _bare_number(label: str) -> Stated | None:
    return (float(label.replace(",", ".")), "") if re.fullmatch(_NUMBER, label) else None
