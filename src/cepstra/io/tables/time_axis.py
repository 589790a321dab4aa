"""Find the columns that give a table's time, and read them as one axis."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.core.calendars import DAYS_PER_YEAR, SECONDS_PER_DAY
from cepstra.core.time import SAMPLES, UNKNOWN, YEARS, TimeScale
from cepstra.errors import CepstraError, listed
from cepstra.io.options import ReadOptions, as_list
from cepstra.io.tables import date_columns
from cepstra.io.tables.columns import (
    Coded,
    Column,
    Table,
    is_counter,
    is_steady,
    mostly_even,
    mostly_rising,
)
from cepstra.io.text.cells import STAMP, kind_of
from cepstra.io.text.rows import find_column
from cepstra.io.times import from_numbers as dates
from cepstra.io.times.from_text import (
    Stamps,
    is_clock,
    parse_clocks,
    parse_dates,
    split_years,
    stamps_in_360_days,
)
from cepstra.io.vocabulary import (
    names_counter,
    names_identifier,
    names_part,
    names_time,
    surely_names_time,
    time_unit,
    words,
)

REACH = 12  # Columns from the left in which a weak sign of time counts.

_DECLARED_UNIT = re.compile(r"^\W*(?:x|time) ?units?\b(.{1,30})", re.I | re.M)
_UNIX_SECONDS = (5e8, 4e9)  # From 1985 to 2096.
_UNIX_MILLISECONDS = 1e11  # Seconds would be later than the year 5000.
_FEWEST_YEARS = 8  # Fewer consecutive numbers near 2000 may be counts.


@dataclass
class Axis:
    """Each row's time, NaN where unreadable. `stated` is False where the axis is a guess."""

    times: Floats
    scale: TimeScale
    columns: list[Column]
    stated: bool = True
    guesses: list[str] = field(default_factory=list)
    rivals: list[Column] = field(default_factory=list)

    @cached_property
    def distinct(self) -> int:
        """How many different times there are."""
        times = self.times
        if len(self.columns) == 1 and isinstance(coded := self.columns[0].content, Coded):
            times = np.empty(len(coded.levels))
            times[coded.codes] = self.times
        return len(np.unique(times[np.isfinite(times)]))


def find_axis(table: Table, options: ReadOptions) -> Axis:
    """Of the columns that could give the time, those that tell the most rows apart."""
    if options.time == "none":
        return _row_numbers(table)
    if options.time is not None:
        positions = [find_column(table.names, name, "read.time") for name in as_list(options.time)]
        return _given(table.with_columns([table.columns[i] for i in positions]), options)
    found: list[Axis] = []
    doubt = None
    for build in (_from_parts, _from_stamps, _from_named_numbers):
        try:
            found += build(table, options)
        except CepstraError as error:
            doubt = doubt or error
    best = max(found, key=_merit) if len(found) > 1 else next(iter(found), None)
    if doubt and (best is None or best.distinct < len(table)):
        raise doubt
    best = best or _guessed(table, options)
    if not best.columns:
        _refuse_unread_times(table)
    best.rivals = [
        column
        for column in table.columns[:REACH]
        if column not in best.columns and _restates_time(column, best, found)
    ]
    return best


def _refuse_unread_times(table: Table) -> None:
    """Rows are not taken as evenly spaced where a column says otherwise in an unknown form."""
    for column in table.columns[:REACH]:
        if surely_names_time(column.name) and column.sample and not column.is_numeric:
            raise CepstraError(
                f"Times such as {column.sample[0][:60]!r} cannot be read.",
                "Write them as numbers or ISO dates, or set read.time to none if the rows are "
                "evenly spaced.",
                place=table.place(0, column),
            )


def _merit(axis: Axis) -> tuple[bool, int, bool, int]:
    """Among equals, a year, a month and a day beat a rounded decimal year. Then the leftmost."""
    rising = mostly_rising(axis.times[np.isfinite(axis.times)], 0.7)
    return rising, axis.distinct, len(axis.columns) > 2, -min(c.position for c in axis.columns)


def _restates_time(column: Column, best: Axis, found: list[Axis]) -> bool:
    """A second time column: named so, a unit in even steps, decimal years or a Unix time."""
    for axis in found:
        if column in axis.columns:
            if len(axis.columns) > 1 or not column.is_numeric or surely_names_time(column.name):
                return True
            return bool(time_unit(column.name)) and mostly_even(column.observed)
    if column.name or not best.scale.calendar or not column.is_numeric:
        return False
    years = best.scale.in_years(best.times)
    if column.observed[0] < _UNIX_SECONDS[0] / 5:
        return not (np.abs(column.values - years) > 1).any()
    days = (
        column.values / SECONDS_PER_DAY / (1000 if column.observed[0] > _UNIX_MILLISECONDS else 1)
    )
    return not (np.abs(days - (years - 1970) * DAYS_PER_YEAR) > 1).any()


def _row_numbers(table: Table) -> Axis:
    return Axis(np.arange(1.0, len(table) + 1), SAMPLES, [], stated=False)


def _given(table: Table, options: ReadOptions) -> Axis:
    columns = table.columns
    for axis in (*_from_parts(table, options), *_from_stamps(table, options)):
        if len(axis.columns) == len(columns):
            return axis
    if len(columns) == 1 and columns[0].is_numeric:
        return _from_numbers(columns[0], table, options)
    if len(columns) > 1 and len(columns) <= len(date_columns.PARTS) and columns[0].is_numeric:
        return Axis(
            *date_columns.from_parts(dict(zip(date_columns.PARTS, columns, strict=False))), columns
        )
    raise CepstraError(
        f"read.time: {listed(column.label for column in columns)} cannot be read as times.",
        "Give a column of numbers or dates, or the year, month and day columns in this order.",
    )


def _from_parts(table: Table, options: ReadOptions) -> Iterator[Axis]:
    """Year, month, day and so on in columns of their own."""
    parts = date_columns.named_parts(table.columns)
    if not parts and any(table.names):
        parts = date_columns.unnamed_parts(list(takewhile(lambda c: not c.name, table.columns[:6])))
    if len(parts) > 1:
        yield Axis(*date_columns.from_parts(parts), list(parts.values()))


def _from_named_numbers(table: Table, options: ReadOptions) -> Iterator[Axis]:
    """A weak name such as "t" or "min" counts only on the first column that keeps rising."""
    is_first = True
    for index, column in enumerate(table.columns[: 10 * REACH]):
        if not names_time(column.name) or not column.is_numeric:
            continue
        sure = surely_names_time(column.name)
        if _holds_packed_dates(column):
            is_first = False
            continue
        plain = words(column.name) in ("time", "date") or names_part(column.name, "year")
        hinted = sure or is_first or mostly_even(column.observed)
        if (
            plain
            or (sure and not index)
            or (
                hinted
                and (index < REACH or words(column.name).endswith("jd"))
                and mostly_rising(column.observed, 0.8)
            )
        ):
            is_first = False
            yield _from_numbers(column, table, options)


def _from_numbers(column: Column, table: Table, options: ReadOptions) -> Axis:
    values, heading = column.values, words(f"{column.name} {column.unit}")
    declared = _DECLARED_UNIT.search(table.context)
    stated = time_unit(heading) or (time_unit(declared[1]) if declared else None)
    unit = options.time_unit or stated if options.time else stated or options.time_unit
    if unit is None and date_columns.is_packed(column):
        return Axis(*dates.coarsest(dates.unpack(values)), [column])
    is_year = unit == "year" or (
        not unit and (names_part(column.name, "year") or date_columns.are_years(column))
    )
    elapsed = re.search(r"bp\b|\b(b2k|age(?! ad\b| ce\b)|ago|ka|elapsed)\b", heading)
    if is_year and not elapsed and np.abs(column.observed).max() < dates.YEAR_LIMIT:
        return Axis(*dates.from_years(values), [column])
    if (
        unit is None
        and re.search("stamp|epoch|unix", heading)
        and _UNIX_SECONDS[0] < column.observed.min() < _UNIX_SECONDS[1]
    ):
        guess = f"Numbers under {column.name!r} were read as seconds since 1970 (read.time_unit)."
        return Axis(*dates.coarsest(values / SECONDS_PER_DAY), [column], guesses=[guess])
    if unit is None and re.search(r"\bdat(e|um)\b", heading):
        if date_columns.are_serial(column):
            guess = (
                f"Numbers under {column.name!r} were read as spreadsheet dates (read.time_unit)."
            )
            return Axis(*dates.coarsest(values - dates.SERIAL_1970), [column], guesses=[guess])
        if date_columns.in_range_of_years(column) and not column.is_whole:
            guess = f"Numbers under {column.name!r} were read as decimal years (read.time_unit)."
            return Axis(values, YEARS, [column], guesses=[guess])
        unit = "day"
    return Axis(values, TimeScale(unit) if unit else UNKNOWN, [column])


def _runs_like_dates(column: Column) -> bool:
    return (
        date_columns.is_packed(column)
        and not is_steady(column)
        and mostly_rising(column.observed, 0.9)
    )


def _guessed(table: Table, options: ReadOptions) -> Axis:
    """With no name to go by: date parts by their ranges, or a leading column that keeps rising."""
    if parts := date_columns.unnamed_parts(table.columns[:6]):
        return Axis(*date_columns.from_parts(parts), list(parts.values()), stated=False)
    numeric = [c for c in table.columns[:4] if c.is_numeric and np.ptp(c.observed) > 0]
    if not numeric or not _runs_like_time(numeric[0]):
        numeric = [c for c in table.columns[:REACH] if _runs_like_dates(c)] or numeric
    numeric = [c for c in numeric if not names_identifier(c.name) or mostly_even(c.observed)]
    if len(numeric) > 2 and (is_counter(numeric[0]) or is_steady(numeric[0])):
        dated = date_columns.are_years(numeric[1]) or date_columns.is_packed(numeric[1])
        numeric = numeric[1:] if dated else numeric
    if not numeric or not _runs_like_time(numeric[0]):
        return _row_numbers(table)
    column = numeric[0]
    if not any(other.is_numeric for other in table.columns if other is not column):
        return _row_numbers(table)
    axis = _from_numbers(column, table, options)
    if axis.scale == UNKNOWN and column.name and names_counter(column.name):
        axis.scale = SAMPLES
    axis.stated = axis.scale not in (UNKNOWN, SAMPLES, YEARS)
    return axis


def _runs_like_time(column: Column) -> bool:
    values = column.observed
    if mostly_even(values) or date_columns.is_packed(column):
        return True
    if (
        column.is_whole
        and date_columns.are_years(column)
        and len(np.unique(values)) == np.ptp(values) + 1 >= _FEWEST_YEARS
    ):
        return True
    return len(values) > 2 and not is_steady(column) and mostly_rising(values, 0.95)


def _holds_packed_dates(column: Column) -> bool:
    """With a unit in its name, 195001 is a duration that only looks like a date."""
    return (
        surely_names_time(column.name)
        and time_unit(column.name) in (None, "year", "day")
        and date_columns.is_packed(column)
    )


def _holds_stamps(column: Column) -> bool:
    if isinstance(column.content, np.ndarray):
        return False
    return 2 * sum(kind_of(cell) == STAMP for cell in column.sample) > len(column.sample)


def _from_stamps(table: Table, options: ReadOptions) -> Iterator[Axis]:
    """The first column of dates, with its time of day, and any columns of clock times."""
    stamped = [column for column in table.columns if _holds_stamps(column)]
    clocks = [c for c in stamped if 2 * sum(map(is_clock, c.sample)) > len(c.sample)]
    packed = [c for c in table.columns[:REACH] if _holds_packed_dates(c)]
    date = next(
        (c for c in table.columns if c in packed or (c in stamped and c not in clocks)), None
    )
    if date is not None and (years := split_years(date.coded.levels if date in stamped else [])):
        guess = f"Seasons such as {date.sample[0]!r} are dated by their first year."
        yield Axis(np.array(years)[date.coded.codes], YEARS, [date], guesses=[guess])
    elif date is not None:
        yield _dated(date, table, clocks, options)
    for column in clocks[:1] if date is None else []:
        unit = options.time_unit if options.time_unit in ("min", "hour") else None
        stamps = parse_clocks(column.cells, f"{column.name} {column.unit}", unit)
        times = past_midnight(stamps.values)
        yield Axis(times, TimeScale("s"), [column], guesses=stamps.guesses)


def _dated(date: Column, table: Table, clocks: list[Column], options: ReadOptions) -> Axis:
    rows: Integers | slice = slice(None)
    if date.is_numeric:
        stamps = Stamps(dates.unpack(date.values))
    else:
        levels, rows = date.coded
        if any("-02-30" in level for level in levels[:400]) and (
            model := stamps_in_360_days(levels)
        ):
            return Axis(model[0][rows], model[1], [date])
        try:
            stamps = parse_dates(levels, options.date_order)
        except CepstraError as error:
            raise CepstraError(error.cause, error.fix, place=f"column {date.label!r}") from None
    for column in table.columns:
        seconds = (
            _time_of_day(column, clocks) if abs(column.position - date.position) == 1 else None
        )
        if seconds is not None and _tells_apart(stamps.values[rows], seconds):
            moments = stamps.values[rows] + seconds / SECONDS_PER_DAY
            return Axis(*dates.coarsest(moments), [date, column], guesses=stamps.guesses)
    times, scale = dates.coarsest(stamps.values)
    return Axis(times[rows], scale, [date], guesses=stamps.guesses)


def _time_of_day(column: Column, clocks: list[Column]) -> Floats | None:
    if column in clocks:
        return parse_clocks(column.cells, "", "hour").values
    named = names_part(column.name, "hour") or words(column.name) in ("time", "hhmm")
    if named and column.is_whole and 0 <= column.observed.min() <= column.observed.max() <= 2400:
        return dates.hour_seconds(column.values)
    return None


def _tells_apart(days: Floats, seconds: Floats) -> bool:
    """A time of day counts where days have several, and not as a daily reading's sunrise."""
    if np.nansum(days % 1):
        return False
    return len(np.unique(days * SECONDS_PER_DAY + seconds)) > 1.2 * len(np.unique(days))


def past_midnight(seconds: Floats) -> Floats:
    """A clock that passes midnight once, with no time of day twice."""
    steps = np.diff(seconds)
    back = np.flatnonzero(steps < -SECONDS_PER_DAY / 2)
    if len(back) != 1 or not seconds[-1] < seconds[0] or (np.delete(steps, back) <= 0).any():
        return seconds
    return np.where(np.arange(len(seconds)) > back[0], seconds + SECONDS_PER_DAY, seconds)
