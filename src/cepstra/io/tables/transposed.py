"""Tables with a row a series, and the times across the top."""

import re

import numpy as np

from cepstra.io.tables.columns import Column, Table
from cepstra.io.tables.courses import mostly_even
from cepstra.io.tables.vocabulary import names_time, surely_names_time, words
from cepstra.io.text.cells import STAMP, VALUES, kind_of, parse_numbers
from cepstra.io.text.dialect import unguarded
from cepstra.io.times import from_numbers as dates

_FEWEST_TIMES = 3
_FEW_NAMES = 8
_AXIS_ROWS = 4  # Rows from the top in which a transposed table may have its times.
_NUMBERED = re.compile(r"([^\W\d]*[ _.]?)(\d+(?:\.\d+)?)(?: \[YR\d+\])?")
_TIME_PREFIXES = ("", "x", "y", "yr", "f", "t", "v", "year", "time", "day", "d")


def from_transposed(table: Table, forced: bool) -> Table | None:
    """Series along the rows, with their names on the left and the times across the top."""
    lead, worded = table.columns[0], _starts_with_names(table)
    found = _times_across(table, worded or forced)
    if found is None and not forced and not (worded and _is_one_row_a_name(table)):
        return None
    first_value = next((i for i, c in enumerate(table.columns) if c.is_numeric), len(table.columns))
    row, start, label, times = found or (-1, first_value, "", [])
    body = table.columns[start : start + len(times) if times else None]
    if not body:
        return None
    names = _row_names(table.columns[:start], len(table), row)
    rows = zip(*(column.cells for column in body), strict=True)
    columns = [Column(label, times, lead.notation)] if times else []
    if row >= 0 and len(set(times)) < len(times):
        # The times start over for each channel, which the header names.
        columns.append(Column("channel", [column.name for column in body], lead.notation))
    for index, (name, cells) in enumerate(zip(names, rows, strict=True)):
        if index != row:
            line = int(table.lines[index])
            columns.append(Column(name, list(cells), lead.notation, position=index + 1, line=line))
    table.note("layout", "The table is transposed: each row is a series (read.layout).")
    arranged = table.with_columns(columns, np.full(len(body), table.lines[max(row, 0)]))
    arranged.timeless = not times
    return arranged


def _starts_with_names(table: Table) -> bool:
    """Words, wavelengths, or a few numbers that do not run like times, before long rows."""
    lead, width = table.columns[0], len(table.columns)
    if not lead.is_numeric:
        return not any(kind_of(cell) == STAMP for cell in lead.sample)
    if words(lead.name).startswith("wavelength"):
        return width > _FEW_NAMES
    like_times = len(lead.observed) == lead.size > 2 and mostly_even(lead.observed)
    headed = bool(lead.name) or names_time(lead.cell(0))
    return headed and lead.is_whole and lead.size < _FEW_NAMES < width / 2 and not like_times


def _times_across(table: Table, worded: bool) -> tuple[int, int, str, list[str]] | None:
    """The row (-1 for the header) that holds times, the column where they start, their label."""
    top = range(min(_AXIS_ROWS, len(table)) if worded else 0)
    rows = [[column.cell(index) for column in table.columns] for index in top]
    for index, cells in enumerate(rows):
        start, times = _rising_run(cells, may_restart=any(map(surely_names_time, cells[:12])))
        label = next(filter(names_time, cells[:start]), None)
        if label and len(times) >= _FEWEST_TIMES:
            return index, start, label, times
    headed = any(table.names)
    start, times = _rising_run(table.names if headed else next(iter(rows), []))
    if len(times) < _FEWEST_TIMES or not start:
        return None
    axis = Column("", times, table.columns[0].notation)
    dated = kind_of(times[0]) == STAMP or dates.are_years(axis) or dates.is_packed(axis)
    label = next(filter(names_time, table.names[:start]), "")
    if not dated and not (worded and (headed or _is_even(axis))):
        return None
    if any(_runs_down(column, len(times)) for column in table.columns[:start]):
        return None
    return -1 if headed else 0, start, label, times


def _runs_down(column: Column, across: int) -> bool:
    """Whether a leading column holds the table's times, rather than the names of a few series."""
    if column.sample and kind_of(column.sample[0]) == STAMP:
        return True
    if not column.is_numeric or (column.size < _FEW_NAMES and across > 2 * column.size):
        return False
    return names_time(column.name) or (not column.name and not column.is_whole)


def _is_even(axis: Column) -> bool:
    steps = np.diff(axis.observed)
    return bool(np.allclose(steps, np.median(steps), rtol=0.05))


def _rising_run(cells: list[str], may_restart: bool = False) -> tuple[int, list[str]]:
    """The first run of dates, or of numbers in one direction, without a prefix as in "X1960"."""
    matches = [_NUMBERED.fullmatch(cell) for cell in cells]
    plain = [
        match[2] if match and match[1].strip(" _.").lower() in _TIME_PREFIXES else cell
        for cell, match in zip(cells, matches, strict=True)
    ]
    start = next((i for i, cell in enumerate(plain) if kind_of(cell) in VALUES), len(plain))
    end = next((i for i in range(start, len(plain)) if kind_of(plain[i]) not in VALUES), len(plain))
    times = plain[start:end]
    if times and kind_of(times[0]) != STAMP:
        mark = "," if "," in "".join(times) else "."
        steps = np.diff(parse_numbers(times, mark).values)
        restarts = may_restart and (steps > 0).mean() > 0.8 if len(steps) else False
        if not (restarts or (steps > 0).all() or (steps < 0).all()):
            return start, []
    return start, times


def _is_one_row_a_name(table: Table) -> bool:
    """Distinct names, each followed by more values than there are names, and no time column."""
    if table.columns[0].is_numeric or not 1 < len(table) < len(table.columns) - 1:
        return False
    names = table.columns[0].cells
    timed = any(surely_names_time(name) for name in table.names[:12])
    return len(set(names)) == len(names) and len(table.columns) > 8 and not timed


def _row_names(columns: list[Column], count: int, time_row: int) -> list[str]:
    """The first column that names every row once; else all that vary, joined."""
    if not columns:
        return [f"row {index + 1}" for index in range(count)]
    worded_first = sorted(columns, key=lambda column: column.is_numeric)
    cells = [[unguarded(cell) for cell in column.cells] for column in worded_first]
    distinct = [{cell for row, cell in enumerate(own) if row != time_row} for own in cells]
    for own, names in zip(cells, distinct, strict=True):
        if len(names - {""}) == count - (time_row >= 0):
            return own
    varying = [own for own, names in zip(cells, distinct, strict=True) if len(names) > 1]
    return [":".join(filter(None, parts)) for parts in zip(*varying or cells[:1], strict=True)]
