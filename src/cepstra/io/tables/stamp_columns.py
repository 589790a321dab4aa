"""Time axes from columns of dates and of clock times."""

from collections.abc import Iterator

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.core.calendars import SECONDS_PER_DAY
from cepstra.core.time import YEARS, TimeScale
from cepstra.errors import CepstraError
from cepstra.io.options import ReadOptions
from cepstra.io.tables.axis import REACH, Axis
from cepstra.io.tables.columns import Column, Table
from cepstra.io.tables.vocabulary import (
    names_part,
    surely_names_time,
    time_unit,
    words,
)
from cepstra.io.text.cells import STAMP, kind_of
from cepstra.io.times import from_numbers as dates
from cepstra.io.times.calendars import stamps_in_360_days
from cepstra.io.times.from_text import Stamps, is_clock, parse_clocks, parse_dates, split_years


def holds_packed_dates(column: Column) -> bool:
    """With a unit in its name, 195001 is a duration that only looks like a date."""
    return (
        surely_names_time(column.name)
        and time_unit(column.name) in (None, "year", "day")
        and dates.is_packed(column)
    )


def _holds_stamps(column: Column) -> bool:
    if isinstance(column.content, np.ndarray):
        return False
    return 2 * sum(kind_of(cell) == STAMP for cell in column.sample) > len(column.sample)


def from_stamps(table: Table, options: ReadOptions) -> Iterator[Axis]:
    """The first column of dates, with its time of day, and any columns of clock times."""
    stamped = [column for column in table.columns if _holds_stamps(column)]
    clocks = [c for c in stamped if 2 * sum(map(is_clock, c.sample)) > len(c.sample)]
    packed = [c for c in table.columns[:REACH] if holds_packed_dates(c)]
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
    return seconds + SECONDS_PER_DAY * (np.arange(len(seconds)) > back[0])
