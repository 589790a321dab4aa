"""Dates, times of day and durations written as text."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.calendars import SECONDS_PER_DAY
from cepstra.core.time import TimeScale
from cepstra.errors import CepstraError
from cepstra.io.text.cells import is_missing
from cepstra.io.times.from_numbers import in_360_days
from cepstra.io.vocabulary import MONTH_NAME, MONTH_NUMBERS

_EPOCH = datetime.date(1970, 1, 1).toordinal()
_LATEST_SHORT_YEAR = 2039
_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d{1,6})?)?)?Z?", re.ASCII)
_CLOCK = re.compile(
    r"(?:(\d+)[. ])?(\d{1,7}):(\d\d)(?::(\d\d))?([.,]\d+)?(?: ?([ap])\.?m\.?)?", re.I | re.ASCII
)
_DURATION = re.compile(r"(?=\d)(?:(\d+) ?h ?)?(?:(\d+) ?min ?)?(?:(\d+(?:\.\d+)?) ?s)?", re.I)
_TIME_OF_DAY = re.compile(
    r"(?:[T ,_]+(\d\d?:\d\d[\d:.,]*(?: ?[ap]\.?m\.?)?)|(?<=\d\d)T(\d\d)(\d\d)?(\d\d)?)"
    r" ?(?:Z|UTC|GMT)?(?:([-+])(\d\d):?(\d\d)?)?$",
    re.I | re.ASCII,
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", re.I)
_PACKED_DAY = re.compile(r"^(\d{8})(?=\d\d:)")  # As in 1950013112:30.
_NAME = re.compile(rf"(?<![^\W\d]){MONTH_NAME}(?![^\W\d])", re.I)

_ISO_FIELDS = re.compile(r"(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d))?)?", re.ASCII)


@dataclass
class Stamps:
    """Parsed cells, NaN where a cell is missing or unreadable, and the guesses behind them."""

    values: Floats
    guesses: list[str] = field(default_factory=list)


def is_clock(cell: str) -> bool:
    return bool(_CLOCK.fullmatch(cell.removeprefix("-")) or _DURATION.fullmatch(cell))


def clock_seconds(cell: str, leading_minutes: bool = False) -> float:
    """h:mm:ss, d.hh:mm:ss or "1 h 5 min". Two fields are h:mm, or m:ss with `leading_minutes`."""
    if cell[:1] == "-" and cell[1:2].isdigit():
        return -clock_seconds(cell[1:], leading_minutes)
    if cell and (match := _DURATION.fullmatch(cell)):
        return sum(
            float(part or 0) * size
            for part, size in zip(match.groups(), (3600, 60, 1), strict=True)
        )
    match = _CLOCK.fullmatch(cell)
    if not match or int(match[3]) > 59 or int(match[4] or 0) > 60:
        return np.nan
    days, first, second, third, fraction, half = match.groups()
    lead = int(first) % 12 + (12 if half.lower() == "p" else 0) if half else int(first)
    seconds = float((fraction or "0").replace(",", ".")) + int(days or 0) * SECONDS_PER_DAY
    if third is None and leading_minutes:
        return seconds + 60 * lead + int(second)
    return seconds + 3600 * lead + 60 * int(second) + int(third or 0)


def parse_clocks(cells: Sequence[str], heading: str, unit: str | None) -> Stamps:
    """Seconds. `unit` is that of the first of two fields, where the user gives it."""
    matches = [match for cell in set(cells) if (match := _CLOCK.fullmatch(cell.removeprefix("-")))]
    short = [match for match in matches if match[4] is None and not match[6]]
    guesses = []
    if unit or not short:
        minutes = unit == "min"
    elif len(short) < len(matches) or any(match[5] for match in short):
        minutes = not any(match[6] for match in matches)
    elif re.search(r"h:m|m:s|min:s", heading, re.I):
        minutes = not re.search(r"h:mm?(?!m?:s)", heading, re.I)
    else:
        minutes = min(int(match[2]) for match in short) == 0 or max(int(m[2]) for m in short) > 24
        guesses.append(
            f"Times such as {cells[len(cells) // 2]!r} were read as "
            f"{'minutes:seconds' if minutes else 'hours:minutes'} (read.time_unit: min or hour)."
        )
    seconds = {cell: clock_seconds(cell, minutes) for cell in set(cells)}
    return Stamps(np.array([seconds[cell] for cell in cells]), guesses)


def split_years(cells: Sequence[str]) -> list[float]:
    """The first years of seasons such as 1950-51 or 1950/1951, if every cell is one."""
    years = []
    for cell in cells:
        match = re.fullmatch(r"(\d{4})[-/](\d\d)?(\d\d)", cell)
        if not match or int(match[3]) != (int(match[1]) + 1) % 100:
            return []
        years.append(float(match[1]))
    return years


def parse_dates(cells: Sequence[str], order: str | None) -> Stamps:
    """Days since 1970. `order` is "dmy", "mdy" or "ymd" where the user gives it."""
    if (days := _iso_dates(cells)) is not None:
        return Stamps(days)
    split = {cell: _split_off_time(cell) for cell in dict.fromkeys(cells) if not is_missing(cell)}
    dates, guesses = _read_dates(list(dict.fromkeys(date for date, _, _ in split.values())), order)
    one_zone = len({zone for _, _, zone in split.values()}) == 1
    if not one_zone:
        guesses.append("The times have different offsets from UTC, and were converted to UTC.")
    days_by_cell = {
        cell: dates[date] + (seconds - (0 if one_zone else zone)) / SECONDS_PER_DAY
        for cell, (date, seconds, zone) in split.items()
    }
    return Stamps(np.array([days_by_cell.get(cell, np.nan) for cell in cells]), guesses)


def _iso_dates(cells: Sequence[str]) -> Floats | None:
    """NumPy's parser, for columns of ISO dates of one length."""
    if not _ISO.fullmatch(cells[0]) or len(set(map(len, cells))) > 1:
        return None
    if cells[0].endswith("Z"):
        cells = [cell.removesuffix("Z") for cell in cells]
    shape = np.frombuffer("".join(cells).encode(), np.uint8)
    if len(shape) != len(cells) * len(cells[0]):
        return None
    signs = np.where((shape >= ord("0")) & (shape <= ord("9")), 0, shape).reshape(len(cells), -1)
    try:
        if (signs != signs[0]).any():
            return None
        moments = np.array(cells, dtype="datetime64[us]")
    except ValueError:
        return None
    return moments.astype(np.int64) / (SECONDS_PER_DAY * 1e6)


def _split_off_time(cell: str) -> tuple[str, float, int]:
    """The date, the seconds of the day, and the zone's offset in seconds."""
    cell = _PACKED_DAY.sub(r"\1 ", _WEEKDAY.sub("", cell))
    match = _TIME_OF_DAY.search(cell)
    if not match:
        return cell, 0.0, 0
    clock, hours, minutes, seconds, sign, zone_hours, zone_minutes = match.groups()
    clock = clock or f"{hours}:{minutes or '00'}:{seconds or '00'}"
    zone = (3600 * int(zone_hours) + 60 * int(zone_minutes or 0)) * int(f"{sign}1") if sign else 0
    return cell[: match.start()], clock_seconds(clock), zone


def _read_dates(texts: list[str], order: str | None) -> tuple[dict[str, float], list[str]]:
    """Try each order of the fields, and take the one under which the most dates exist."""
    fields = [_fields(text) for text in texts]
    guesses = []
    orders = [order] if order else ["dmy", "mdy", "ymd"]
    readings = {name: _days([_ordered(parts, name) for parts in fields]) for name in orders}
    valid = {name: int(np.isfinite(days).sum()) for name, days in readings.items()}
    best = [name for name in orders if valid[name] == max(valid.values())]
    rivals = [
        n for n in best[1:] if not np.array_equal(readings[n], readings[best[0]], equal_nan=True)
    ]
    if "mdy" in rivals:
        example = texts[int(np.argmax(np.nan_to_num(readings["dmy"] - readings["mdy"]) != 0))]
        if "." not in example:  # Dates with points put the day first wherever they are used.
            raise CepstraError(
                f"The date {example!r} may have the day or the month first, and no other date "
                "settles it.",
                "Set read.date_order to dmy or mdy.",
            )
    if "ymd" in rivals and _runs_in_order(readings["ymd"]) > _runs_in_order(readings[best[0]]):
        best = ["ymd"]
    chosen = [_ordered(parts, best[0]) for parts in fields]
    if len({tuple(np.nan_to_num(days)) for days in readings.values()}) > 1:
        guesses.append(f"Dates such as {texts[0]!r} were read as {best[0]} (read.date_order).")
    if any(date and len(date[0]) <= 2 for date in chosen):
        last = np.datetime64(int(np.nan_to_num(readings[best[0]], nan=-1e6).max()), "D")
        guesses.append(f"Years have two digits, and were read so that the last date is {last}.")
    return dict(zip(texts, readings[best[0]].tolist(), strict=True)), guesses


def _runs_in_order(days: Floats) -> float:
    """Higher where consecutive dates lie closer."""
    return -float(np.abs(np.diff(days[np.isfinite(days)])).sum())


def _fields(text: str) -> tuple[list[str], int | None]:
    """A date's numbers, and its month if that is given by name or as a quarter."""
    if quarter := re.fullmatch(r"(\d{4})[- ]?Q([1-4])", text, re.I):
        return [quarter[1]], 3 * int(quarter[2]) - 2
    if re.fullmatch(r"\d{8}", text):
        return [text[:4], text[4:6], text[6:]], None
    name = _NAME.search(text)
    rest = re.sub(r"(?<=\d)(st|nd|rd|th|M(?=\d))", " ", _NAME.sub(" ", text), flags=re.I)
    if re.search(r"[^-0-9/., ]", rest):
        return [], None
    return re.findall(r"\d+", rest), MONTH_NUMBERS.get(name.group().lower()) if name else None


def _ordered(fields: tuple[list[str], int | None], order: str) -> tuple[str, int, int] | None:
    """The year as written, the month and the day."""
    numbers, month = fields
    if not numbers or max(map(len, numbers)) > 4:
        return None
    year_first = len(numbers[0]) == 4 or (order == "ymd" and len(numbers[-1]) < 4)
    year, rest = (numbers[0], numbers[1:]) if year_first else (numbers[-1], numbers[:-1])
    if len(year) not in (2, 4):
        return None
    if month:
        return (year, month, int(rest[0]) if rest else 1) if len(rest) < 2 else None
    if len(rest) == 1 and len(year) == 4:
        return year, int(rest[0]), 1
    if len(rest) != 2:
        return None
    first, second = map(int, rest)
    return (year, second, first) if order == "dmy" and not year_first else (year, first, second)


def _days(dates: list[tuple[str, int, int] | None]) -> Floats:
    short = sorted({int(date[0]) for date in dates if date and len(date[0]) == 2})
    full = _centuries(short)
    days = np.full(len(dates), np.nan)
    for index, date in enumerate(dates):
        if date:
            year = int(date[0]) if len(date[0]) == 4 else full[int(date[0])]
            try:
                days[index] = datetime.date(year, date[1], date[2]).toordinal() - _EPOCH
            except ValueError:
                continue
    return days


def _centuries(short: list[int]) -> dict[int, int]:
    """Two-digit years as the shortest span that holds them all."""
    if not short:
        return {}
    gaps = np.diff(short, append=short[0] + 100)
    last = short[int(gaps.argmax())]
    latest = 2000 + last if 2000 + last <= _LATEST_SHORT_YEAR else 1900 + last
    return {year: latest - (last - year) % 100 for year in short}


def stamps_in_360_days(cells: Sequence[str]) -> tuple[Floats, TimeScale] | None:
    matches = [_ISO_FIELDS.fullmatch(cell) for cell in cells]
    if not all(matches):
        return None
    fields = np.array([match.groups("0") for match in matches if match], dtype=float).T
    return in_360_days(fields[0], fields[1], fields[2], np.array([3600, 60, 1]) @ fields[3:])
