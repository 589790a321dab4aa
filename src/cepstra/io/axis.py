"""Find the columns that give a table's time, and read them as one axis."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from cepstra.errors import CepstraError, listed
from cepstra.io import dates
from cepstra.io.calendar import SECONDS_PER_DAY
from cepstra.io.cells import STAMP, kind_of
from cepstra.io.options import ReadOptions, as_list
from cepstra.io.raw import MOMENTS, SAMPLES, UNKNOWN, YEARS, TimeScale
from cepstra.io.stamps import is_clock, parse_clocks, parse_dates
from cepstra.io.table import Column, Table
from cepstra.io.vocabulary import (
    names_counter,
    names_identifier,
    names_part,
    names_time,
    surely_names_time,
    time_unit,
    words,
)
from cepstra.io.words import find_column
from cepstra.series import Floats

_REACH = 12  # Columns from the left in which a weak sign of time counts.
_DECLARED_UNIT = re.compile(r"^\W*(?:x|time) ?units?\W+(\w+)", re.I | re.M)


@dataclass
class Axis:
    """Each row's time, NaN where unreadable. `stated` is False where the axis is a guess."""

    times: Floats
    scale: TimeScale
    columns: list[Column]
    stated: bool = True
    guesses: list[str] = field(default_factory=list)
    rivals: list[Column] = field(default_factory=list)


def find_axis(table: Table, options: ReadOptions) -> Axis:
    """Of the columns that could give the time, those that tell the most rows apart."""
    if options.time == "none":
        return _row_numbers(table)
    if options.time is not None:
        chosen = [
            table.columns[find_column(table.names, c, "read.time")] for c in as_list(options.time)
        ]
        return _given(table.with_columns(chosen), options)
    found, doubt = [], None
    for build in (_from_parts, _from_stamps, _from_named_numbers):
        try:
            found += build(table, options)
        except CepstraError as error:
            doubt = doubt or error
    best = max(found, key=_distinct, default=None) if len(found) > 1 else next(iter(found), None)
    if doubt and (best is None or _distinct(best) < len(table)):
        raise doubt
    if best is None:
        return _guessed(table, options)
    best.rivals = [
        column for axis in found for column in axis.columns if column not in best.columns
    ]
    return best


def _distinct(axis: Axis) -> int:
    return len(np.unique(axis.times[np.isfinite(axis.times)]))


def _row_numbers(table: Table) -> Axis:
    return Axis(np.arange(1.0, len(table) + 1), SAMPLES, [], stated=False)


def _given(table: Table, options: ReadOptions) -> Axis:
    columns = table.columns
    for axis in (*_from_parts(table, options), *_from_stamps(table, options)):
        if len(axis.columns) == len(columns):
            return axis
    if len(columns) == 1 and columns[0].is_numeric:
        return _from_numbers(columns[0], table, options)
    if len(columns) > 1 and len(columns) <= len(dates.PARTS) and columns[0].is_numeric:
        return Axis(*dates.from_parts(dict(zip(dates.PARTS, columns, strict=False))), columns)
    raise CepstraError(
        f"read.time: {listed(column.label for column in columns)} cannot be read as times.",
        "Give a column of numbers or dates, or the year, month and day columns in this order.",
    )


def _from_parts(table: Table, options: ReadOptions) -> Iterator[Axis]:
    """Year, month, day and so on in columns of their own."""
    parts = dates.named_parts(table.columns)
    if len(parts) > 1:
        yield Axis(*dates.from_parts(parts), list(parts.values()))


def _holds_stamps(column: Column) -> bool:
    if isinstance(column.content, np.ndarray):
        return False
    return 2 * sum(kind_of(cell) == STAMP for cell in column.sample) > len(column.sample)


def _from_stamps(table: Table, options: ReadOptions) -> Iterator[Axis]:
    """The first column of dates, with its time of day, and any columns of clock times."""
    stamped = [column for column in table.columns if _holds_stamps(column)]
    clocks = [c for c in stamped if 2 * sum(map(is_clock, c.sample)) > len(c.sample)]
    packed = [c for c in table.columns[:_REACH] if surely_names_time(c.name) and dates.is_packed(c)]
    date = next(
        (c for c in table.columns if c in packed or (c in stamped and c not in clocks)), None
    )
    if date is not None:
        yield _dated(date, table, clocks, options)
    for column in clocks[:1] if date is None else []:
        unit = options.time_unit if options.time_unit in ("min", "hour") else None
        stamps = parse_clocks(column.cells, f"{column.name} {column.unit}", unit)
        times = _past_midnight(stamps.values)
        yield Axis(times, TimeScale("s"), [column], guesses=stamps.guesses)


def _dated(date: Column, table: Table, clocks: list[Column], options: ReadOptions) -> Axis:
    guesses: list[str] = []
    if date.is_numeric:
        days = dates.unpack(date.values)
    else:
        try:
            stamps = parse_dates(date.cells, options.date_order)
        except CepstraError as error:
            raise CepstraError(error.cause, error.fix, place=f"column {date.label!r}") from None
        days, guesses = stamps.values, stamps.guesses
    axis = Axis(days, MOMENTS, [date], guesses=guesses)
    beside = [c for c in table.columns if abs(c.position - date.position) == 1]
    clock = next((c for c in beside if c in clocks and (not c.name or names_time(c.name))), None)
    hour = next((c for c in beside if names_part(c.name, "hour") and c.is_whole), None)
    if (clock or hour) and not np.nansum(days % 1) and _distinct(axis) < len(table):
        if clock:
            seconds = parse_clocks(clock.cells, "", "hour").values
        else:
            seconds = dates.hour_seconds(hour.values)  # type: ignore[union-attr]
        axis.times = days + seconds / SECONDS_PER_DAY
        axis.columns += filter(None, [clock or hour])
    axis.times, axis.scale = dates.coarsest(axis.times)
    return axis


def _past_midnight(seconds: Floats) -> Floats:
    """A clock that passes midnight once, with no time of day twice."""
    steps = np.diff(seconds)
    back = np.flatnonzero(steps < -SECONDS_PER_DAY / 2)
    if len(back) != 1 or not seconds[-1] < seconds[0] or (np.delete(steps, back) <= 0).any():
        return seconds
    return seconds + SECONDS_PER_DAY * (np.arange(len(seconds)) > back[0])


def _from_named_numbers(table: Table, options: ReadOptions) -> Iterator[Axis]:
    for index, column in enumerate(table.columns):
        if (index >= _REACH and len(table.columns) > 200) or not names_time(column.name):
            continue
        if not column.is_numeric or dates.is_packed(column) and surely_names_time(column.name):
            continue
        plain = words(column.name) in ("time", "date", "year") or names_part(column.name, "year")
        first = index == 0 and surely_names_time(column.name)
        if plain or first or (index < _REACH and _mostly_rising(column.observed, 0.8)):
            yield _from_numbers(column, table, options)


def _mostly_rising(values: Floats, share: float) -> bool:
    """In one direction, but for restarts and repeats."""
    steps = np.diff(values)
    moving = np.count_nonzero(steps)
    return moving > 0 and max((steps > 0).sum(), (steps < 0).sum()) >= share * moving


def _from_numbers(column: Column, table: Table, options: ReadOptions) -> Axis:
    values, heading = column.values, f"{column.name} {column.unit}"
    declared = _DECLARED_UNIT.search(table.context)
    unit = time_unit(heading) or (time_unit(declared[1]) if declared else None)
    unit = unit or options.time_unit if options.time is None else options.time_unit or unit
    if unit is None and dates.is_packed(column):
        return Axis(*dates.coarsest(dates.unpack(values)), [column])
    elapsed = re.search(r"\b(bp|age|ago|ka|elapsed)\b", words(heading))
    if not elapsed and (
        names_part(column.name, "year") or unit == "year" or (not unit and dates.are_years(column))
    ):
        if np.abs(column.observed).max() < 1e4:
            return Axis(*dates.from_years(values), [column])
    if unit is None and re.search(r"\bdat(e|um)\b", words(heading)):
        unit = "day"
    return Axis(values, TimeScale(unit) if unit else UNKNOWN, [column])


def _guessed(table: Table, options: ReadOptions) -> Axis:
    """With no name to go by: date parts by their ranges, or a leading column that keeps rising."""
    numeric = [c for c in table.columns[:4] if c.is_numeric and np.ptp(c.observed) > 0]
    numeric = [c for c in numeric if not names_identifier(c.name) or _mostly_even(c.observed)]
    if len(numeric) > 2 and _is_counter(numeric[0]) and dates.are_years(numeric[1]):
        numeric = numeric[1:]
    if parts := dates.unnamed_parts([c for c in table.columns if not c.name][:5]):
        return Axis(*dates.from_parts(parts), list(parts.values()), stated=False)
    if not numeric or not any(c.is_numeric for c in table.columns if c is not numeric[0]):
        return _row_numbers(table)
    column = numeric[0]
    values = column.observed
    distinct = len(values) > 2 and 2 * np.count_nonzero(np.diff(values)) > len(values)
    rising = _mostly_rising(values, 0.9 if not column.name else 1.0) and distinct
    if (
        rising
        or dates.is_packed(column)
        or _mostly_even(values)
        or (
            column.is_whole
            and dates.are_years(column)
            and len(set(values)) == np.ptp(values) + 1 > 7
        )
    ):
        axis = _from_numbers(column, table, options)
        if axis.scale == UNKNOWN and names_counter(column.name) and _is_counter(column):
            axis.scale = SAMPLES if column.name else UNKNOWN
        axis.stated = axis.scale not in (UNKNOWN, SAMPLES, YEARS)
        return axis
    return _row_numbers(table)


def _mostly_even(values: Floats) -> bool:
    steps = np.diff(values)
    usual = np.median(steps) if len(steps) > 1 else 0
    return bool(usual) and np.isclose(steps, usual, rtol=0.02).mean() >= 0.8


def _is_counter(column: Column) -> bool:
    return bool(column.observed[0] in (0, 1) and (np.diff(column.observed) == 1).all())
