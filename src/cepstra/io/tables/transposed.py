"""Tables with a row a series, and the times across the top."""

import re
from collections import Counter
from itertools import pairwise, takewhile

import numpy as np

from cepstra.core.attributes import UNSTATED, Quantity
from cepstra.core.calendars import SECONDS_IN
from cepstra.core.time import usual_step
from cepstra.io.attributes import SeriesAttributes
from cepstra.io.quantities import channel_in
from cepstra.io.tables import date_columns
from cepstra.io.tables.attributes import coordinate_columns, coordinates_at, row_attributes
from cepstra.io.tables.columns import MOSTLY, Column, Table, mostly_even
from cepstra.io.tables.identifiers import warn_of_spellings
from cepstra.io.tables.quantities import of_rows
from cepstra.io.text.cells import STAMP, VALUES, kind_of, parse_number, parse_numbers
from cepstra.io.text.dialect import unguarded
from cepstra.io.times.from_text import clock_seconds
from cepstra.io.vocabulary import names_time, names_well, surely_names_time, words

_FEWEST_TIMES = 3
_FEW_NAMES = 8
_AXIS_ROWS = 4  # Rows from the top in which a transposed table may have its times.
_NUMBERED = re.compile(r"([^\W\d]*[ _.]?)(\d+(?:\.\d+)?)(?: \[YR\d+\])?")
_TIME_PREFIXES = ("", "x", "y", "yr", "f", "t", "v", "year", "time", "day", "d", "zt", "ct")
_REPLICATE = re.compile(
    r"([ZC]T[_.]?|[Tt]_?)(\d+)[_. -]?(?:[Rr](?:ep)?[_.]?\d+|(?<=[_-])\d+|[A-Ca-c])"
)
_AFTER_DURATION = re.compile(r"(?:(?<=\dh)|(?<=\dmin))[_. -](?:rep|r)?\d+$", re.I)
_OF_A_CYCLE = re.compile(r" ?\d+ - ((?=\d+ ?[hms])(?:\d+ ?h ?)?(?:\d+ ?min ?)?(?:\d+ ?s)?)$")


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
    channels = [_OF_A_CYCLE.sub("", column.name) for column in body]
    if (
        len(set(times)) < len(times)
        and 1 < len(set(channels)) <= len(times) / _FEWEST_TIMES
        and channels != times
    ):
        # The times start over for each channel, which the header names.
        columns.append(Column("channel", channels, lead.notation))
    placing = coordinate_columns(table.columns[:start])
    stated = _quantities(table.columns[:start], len(table), row)
    labels = _labels(table, start, row)
    for index, (name, cells) in enumerate(zip(names, rows, strict=True)):
        if index != row:
            line = int(table.lines[index])
            columns.append(Column(name, list(cells), lead.notation, position=index + 1, line=line))
            columns[-1].coordinates = coordinates_at(placing, index)
            columns[-1].quantity, columns[-1].attributes = stated[index], labels[index]
    warn_of_spellings(table, lead.label, names)
    table.note("layout", "The table is transposed: each row is a series (read.layout).")
    arranged = table.with_columns(columns, np.full(len(body), table.lines[max(row, 0)]))
    arranged.timeless, arranged.transposed = not times, True
    arranged.is_plate |= any("well" in words(name).split() for name in _headings(table, start, row))
    above = [column.cell(row) if row >= 0 else column.name for column in table.columns[:start]]
    arranged.across = "" if label else above[-1] if above and not lead.is_numeric else ""
    if all(re.fullmatch(r"[\d.]+ ?nm", column.name) for column in body):
        arranged.across = "nm"
    if len(set(channels)) == 1 and channel_in(channels[0]).name:
        arranged.channel = channels[0]
    return arranged


def _headings(table: Table, start: int, time_row: int) -> list[str]:
    """Of the leading columns. Without a header, they stand in the row of the times."""
    leads = table.columns[:start]
    return [c.name or (c.cell(time_row) if time_row >= 0 else "") for c in leads]


def _labels(table: Table, start: int, time_row: int) -> dict[int, SeriesAttributes]:
    """The attributes of each row that is a series."""
    rows = [row for row in range(len(table)) if row != time_row]
    found = row_attributes(table, table.columns[:start], _headings(table, start, time_row), rows)
    return dict(zip(rows, found, strict=True))


def _quantities(leads: list[Column], count: int, time_row: int) -> list[Quantity | None]:
    """Each row's quantity, where a column such as "Element" or "Indicator" gives it."""
    # The rows down to that of the times are no series, and take the words of the first that is.
    rows = np.maximum(np.arange(count), min(time_row + 1, count - 1))
    found = of_rows([c.take(rows) for c in leads if not c.is_numeric], range(count))
    return [None if quantity == UNSTATED else quantity for quantity in found]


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
    if worded and (cycles := _cycles_across(table, rows[0])):
        return cycles
    headed = any(table.names)
    start, times = _rising_run(table.names if headed else next(iter(rows), []))
    if len(times) < _FEWEST_TIMES or not start:
        return None
    axis = Column("", times, table.columns[0].notation)
    dated = (
        kind_of(times[0]) == STAMP or date_columns.are_years(axis) or date_columns.is_packed(axis)
    )
    label = next(filter(names_time, table.names[:start]), "")
    if not dated and not (worded and (headed or _is_even(axis))):
        return None
    if any(_runs_down(column, len(times)) for column in table.columns[:start]):
        return None
    return -1 if headed else 0, start, label, times


def _cycles_across(table: Table, top: list[str]) -> tuple[int, int, str, list[str]] | None:
    """Times that end the columns' names, as in "Raw Data (600) 2 - 0 h 5 min".

    A nameless first row may give them again as decimal hours, which are more exact.
    """
    stamps = [_OF_A_CYCLE.search(name) for name in table.names]
    start = next((index for index, stamp in enumerate(stamps) if stamp), 0)
    times = [stamp[1].strip() for stamp in takewhile(bool, stamps[start:]) if stamp]
    if not start or len(times) < _FEWEST_TIMES:
        return None
    if any(top[:start]):
        return -1, start, "time", times
    exact = top[start : start + len(times)]
    last, _ = parse_number(exact[-1], "," if "," in exact[-1] else ".")
    sizes = {
        unit: abs((last or 0) * size - clock_seconds(times[-1]))
        for unit, size in SECONDS_IN.items()
    }
    unit = min(sizes, key=sizes.__getitem__)
    return (
        (0, start, f"time ({unit})", exact)
        if sizes[unit] <= SECONDS_IN["min"]
        else (0, start, "time", times)
    )


def _runs_down(column: Column, across: int) -> bool:
    """Whether a leading column holds the table's times, rather than the names of a few series."""
    if column.sample and kind_of(column.sample[0]) == STAMP:
        return True
    if not column.is_numeric or (column.size < _FEW_NAMES and across > 2 * column.size):
        return False
    return names_time(column.name) or (not column.name and not column.is_whole)


def _is_even(axis: Column) -> bool:
    times = np.unique(axis.observed)
    return len(times) > 2 and bool(np.allclose(np.diff(times), usual_step(times), rtol=0.05))


def _rising_run(cells: list[str], may_restart: bool = False) -> tuple[int, list[str]]:
    """The first run of dates, or of numbers in one direction, without a prefix as in "X1960"."""
    matches = [_NUMBERED.fullmatch(cell) or _REPLICATE.fullmatch(cell) for cell in cells]
    plain = [
        match[2] if match and match[1].strip(" _.").lower() in _TIME_PREFIXES else cell
        for cell, match in zip(cells, matches, strict=True)
    ]
    plain = _without_replicate_numbers(plain)
    start = next((i for i, cell in enumerate(plain) if kind_of(cell) in VALUES), len(plain))
    end = next((i for i in range(start, len(plain)) if kind_of(plain[i]) not in VALUES), len(plain))
    times = plain[start:end]
    if times and kind_of(times[0]) != STAMP:
        mark = "," if "," in "".join(times) else "."
        steps = np.diff(parse_numbers(times, mark).values)
        restarts = may_restart and (steps > 0).mean() > MOSTLY if len(steps) else False
        if not (restarts or _are_replicated(times) or (steps > 0).all() or (steps < 0).all()):
            return start, []
    return start, times


def _without_replicate_numbers(cells: list[str]) -> list[str]:
    """As in "4h_2"; and R writes a repeated name "4" as "4.1"."""
    cells = [_AFTER_DURATION.sub("", cell) for cell in cells]
    wholes = {cell for cell in cells if cell.isdigit()}
    copies = [cell for cell in cells if re.fullmatch(r"\d+\.\d+", cell)]
    numbered = {cell.partition(".")[2] for cell in copies}
    is_repeat = wholes and {f"{whole}.1" for whole in wholes} <= set(copies)
    # Real tenths would run on past a half.
    return (
        [c.partition(".")[0] if c in copies else c for c in cells]
        if is_repeat and "5" not in numbered
        else cells
    )


def _are_replicated(times: list[str]) -> bool:
    """Rising times that each stand several times: side by side, or in several runs."""
    counts = Counter(times)
    numbers = parse_numbers(list(counts), "," if "," in "".join(times) else ".").values
    several = 2 * sum(count > 1 for count in counts.values()) > len(counts) >= _FEWEST_TIMES
    return several and bool((np.diff(numbers) > 0).all())


def _is_one_row_a_name(table: Table) -> bool:
    """Distinct names, each followed by more values than there are names, and no time column."""
    if table.columns[0].is_numeric or not 1 < len(table) < len(table.columns) - 1:
        return False
    names = table.columns[0].cells
    timed = any(surely_names_time(name) for name in table.names[:12])
    return len(set(names)) == len(names) and len(table.columns) > _FEW_NAMES and not timed


def _wells(columns: list[Column], time_row: int) -> list[str]:
    """The names of wells whose letter and number stand in two columns, if they are distinct."""
    for letters, numbers in pairwise(columns[:4]):
        wells = [a + b for a, b in zip(letters.cells, numbers.cells, strict=True)]
        own = [well for row, well in enumerate(wells) if row != time_row]
        if letters.cell(-1).isalpha() and all(map(names_well, own)) and len(set(own)) == len(own):
            return wells
    return []


def _row_names(columns: list[Column], count: int, time_row: int) -> list[str]:
    """The first column that names every row once; else all that vary, joined."""
    if not columns:
        return [f"row {index + 1}" for index in range(count)]
    if wells := _wells(columns, time_row):
        return wells
    worded_first = sorted(columns, key=lambda column: column.is_numeric)
    cells = [[unguarded(cell) for cell in column.cells] for column in worded_first]
    distinct = [{cell for row, cell in enumerate(own) if row != time_row} for own in cells]
    for own, names in zip(cells, distinct, strict=True):
        if len(names - {""}) == count - (time_row >= 0):
            return own
    varying = [own for own, names in zip(cells, distinct, strict=True) if len(names) > 1]
    return [":".join(filter(None, parts)) for parts in zip(*varying or cells[:1], strict=True)]
