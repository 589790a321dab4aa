"""Rearrange tables so that time runs down the rows, and refuse those that are no time course."""

import re
from collections import Counter
from itertools import pairwise, takewhile

import numpy as np

from cepstra.errors import CepstraError, listed
from cepstra.io.options import ReadOptions
from cepstra.io.tables import date_columns
from cepstra.io.tables.columns import Column, Table
from cepstra.io.tables.plates import SHAPES, are_column_numbers, are_row_names, from_plates
from cepstra.io.tables.providers import bands_side_by_side
from cepstra.io.tables.time_axis import Axis
from cepstra.io.tables.transposed import from_transposed
from cepstra.io.times import from_numbers as dates
from cepstra.io.vocabulary import (
    ROW_NAMES,
    month_number,
    names_part,
    names_time,
    names_well,
    surely_names_time,
    words,
)

_YEAR = list(range(1, 13))
_YEAR_SHARE = 0.7  # Of a grid's first column. The rest may be codes and summaries.

_SPECTRAL = re.compile(
    r"\b(wave ?(lengths?|numbers?|l)|wellenl[aä]e?nge|lambda|raman shift"
    r"|m z|nm|nanometers|1 cm|cm 1)\b|^(wl|λ)$"
)
_STATED_AXIS = re.compile(r"^\W*x ?units?\b(.{1,30})", re.I | re.M)
_FEWEST_WELLS = 6
_SMALLEST_BARE_PLATE = 96  # Smaller blocks of numbers have a plate's shape by chance.
_MOST_ROWS = 200  # A plate's 32, with a few results under each.


def arrange(table: Table, options: ReadOptions) -> list[Table]:
    """The table with time down its rows, or its parts if several stand side by side."""
    layouts = {"grid": _from_grid, "plate": from_plates, "transposed": from_transposed}
    if options.layout in layouts:
        arranged = layouts[options.layout](table, forced=True)
        if arranged is None:
            raise CepstraError(
                f"The table does not have the layout {options.layout!r}.",
                "Remove read.layout, or see the layouts in docs/inputs/tables.md.",
                place=table.place(0),
            )
        return [arranged]
    if options.columns is not None or options.time is not None:
        del layouts["grid"]  # The user speaks of the file's own columns, such as an annual mean.
    if options.layout is None:
        for layout in layouts.values():
            if (arranged := layout(table, forced=False)) is not None:
                turned = layout is from_transposed  # Months down and years across are then a grid.
                return [(_from_grid(arranged, forced=False) if turned else None) or arranged]
    return _side_by_side(table) if options.time is None else [table]


def _from_grid(table: Table, forced: bool) -> Table | None:
    """A row a year and a column a month, or a row a month and a column a day, as one series."""
    found = _month_columns(table, forced) or _day_columns(table)
    if found is None:
        return None
    if found[0] == "month" and _alternates_with_coverage(*found[1:]):
        table.note(
            "layout", "Each year's second row was taken for coverage in percent, and left out."
        )
        rows = np.arange(0, len(table), 2)
        halved = table.with_columns([c.take(rows) for c in table.columns], table.lines[rows])
        return _from_grid(halved, forced=True)
    part, keys, cells = found
    table_rows = np.repeat(np.arange(len(table)), len(cells))
    summaries = [c.label for c in table.columns if c not in keys and c not in cells and c.sample]
    notation = cells[0].notation
    stacked = [
        cell for row in zip(*(column.cells for column in cells), strict=True) for cell in row
    ]
    numbers = [_month(column.name) if part == "month" else 0 for column in cells]
    order = np.array([number or index for index, number in enumerate(numbers, 1)], dtype=float)
    columns = [key.take(table_rows) for key in keys]
    columns += [Column(part, np.tile(order, len(table)), notation), Column("", stacked, notation)]
    if part == "month" and order[0] != 1:
        raise CepstraError(
            f"The months start with {cells[0].name!r}, so each row spans two calendar years.",
            "Give a row for each calendar year, or a column of dates.",
            place=table.place(0),
        )
    left_out = f" The columns {listed(summaries, 8)} are left out." if summaries else ""
    table.note("layout", f"The grid of {part}s was read as one series (read.layout).{left_out}")
    return table.with_columns(columns, table.lines[table_rows])


def _alternates_with_coverage(keys: list[Column], cells: list[Column]) -> bool:
    """Two rows a year: one of decimals, and one of whole numbers from 0 to 100."""
    if len(keys) > 1 or keys[0].cells[::2] != keys[0].cells[1::2]:
        return False
    values, shares = ([cell for c in cells for cell in c.cells[i::2] if cell] for i in (0, 1))
    percent = all(re.fullmatch(r"\d\d?|100", cell) for cell in shares)
    return percent and not any(cell.isdecimal() for cell in values)


Grid = tuple[str, list[Column], list[Column]]


def _month(name: str) -> int:
    """The month that a column's name gives, as in "Mar", "3" or "M03", or else 0."""
    number = re.fullmatch(r"(?:(?:m|mon|month)[ _]?)?([0-9]{1,2})", name, re.I)
    return int(number[1]) if number else month_number(name) or 0


def _month_columns(table: Table, forced: bool) -> Grid | None:
    columns = table.columns
    months = [_month(name) for name in table.names[:60]]
    windows = (i for i in range(1, len(months) - 11) if sorted(months[i : i + 12]) == _YEAR)
    start = next(windows, None) if 13 not in months else None
    if start is None and (forced or not any(table.names)):
        start = _unnamed_months(columns, forced)
    if start is None:
        return None
    keys = columns[:start]
    year = next((c for c in keys if names_part(c.name, "year") and c.is_numeric), None)
    year = year or next((c for c in keys if c.is_numeric and _mostly_years(c)), None)
    if year is None:
        return None
    if start == 2 and keys[0] is year and not keys[1].name:
        keys[1].name = "day"
    year.name = "year"
    _drop_span_row(table, year)
    return "month", keys, columns[start : start + 12]


def _unnamed_months(columns: list[Column], forced: bool) -> int | None:
    """Where twelve months start: after a year, or a year and a day, before at most one summary."""
    if len(columns) == 14 and columns[1].is_whole and set(columns[1].observed) == set(range(1, 32)):
        return 2
    if len(columns) < 13 or (
        not forced and (len(columns) > 14 or date_columns.unnamed_parts(columns[:3]))
    ):
        return None
    return 1


def _mostly_years(column: Column) -> bool:
    values = column.observed
    return bool(
        ((values >= dates.EARLIEST) & (values <= dates.LATEST) & (values % 1 == 0)).mean()
        > _YEAR_SHARE
    )


def _drop_span_row(table: Table, year: Column) -> None:
    """Some grids open with their first and last year, which a spreadsheet pads like a row."""
    first = [column.cells[0] for column in table.columns]
    if (
        len(table) > 1
        and not any(first[2:])
        and first[0] == year.cells[1]
        and first[1] in year.cells
    ):
        table.columns[1].cells[0] = ""


def _day_columns(table: Table) -> Grid | None:
    numbers = [
        re.sub(r"^(d|day|value)[ _]?0?|^0", "", name, flags=re.I) for name in table.names[:60]
    ]
    days = [str(day) for day in range(1, 32)]
    start = next((i for i in range(2, len(numbers) - 30) if numbers[i : i + 31] == days), None)
    if start is None or set(date_columns.named_parts(table.columns[:start])) != {"year", "month"}:
        return None
    return "day", table.columns[:start], table.columns[start : start + 31]


def _by_tag(table: Table) -> list[Table]:
    """Split where each channel has its own time: Signal_410, Time_410, Signal_470, Time_470."""
    timed = [c for c in table.columns[:200] if surely_names_time(c.name) and c.is_numeric]
    for end in (-1, 0) if len(timed) > 1 else ():
        tags = [re.split(r"[ _.]+", name)[end] for name in table.names]
        own = dict.fromkeys(tags[table.columns.index(column)] for column in timed)
        parts = [
            [c for c, other in zip(table.columns, tags, strict=True) if other == tag] for tag in own
        ]
        complete = sum(map(len, parts)) == sum(bool(column.sample) for column in table.columns)
        if len(parts) > 1 and complete and all(set(part) - set(timed) for part in parts):
            text = f"{len(parts)} channels stand side by side, each with its own time (read.time)."
            table.note("layout", text)
            return [table.with_columns(part) for part in parts]
    return [table]


def _side_by_side(table: Table) -> list[Table]:
    """Split where the time column repeats: Time, Abs, Time, Abs."""
    stems = [re.sub(r"[ _.]?\d+$", "", name) if names_time(name) else "" for name in table.names]
    repeated = [stem for stem, count in Counter(stems).items() if stem and count > 1]
    starts = [index for index, stem in enumerate(stems) if repeated and stem == repeated[0]]
    if not starts or starts[0] > 1 or min(np.diff([*starts, len(stems)])) < 2:
        return _by_tag(table) if any(table.names) else bands_side_by_side(table)
    if not surely_names_time(repeated[0]) and table.names[starts[0]] != table.names[starts[1]]:
        return [table]
    table.note(
        "layout", f"{len(starts)} tables stand side by side, each with its own time (read.time)."
    )
    edges = [0, *starts[1:], len(stems)]
    return [table.with_columns(table.columns[a:b]) for a, b in pairwise(edges)]


class NoTimeCourse(CepstraError):
    """Beside a time course, such a table is passed over."""


def refuse_endpoint_plate(table: Table, options: ReadOptions) -> None:
    """A row of a plate has a letter, and its columns are numbered positions."""
    if (
        options.layout is not None
        or options.time is not None
        or len(table.columns) <= min(SHAPES)[1]
    ):
        return
    headed = any(table.names) or table.columns[0].cell(0) in ROW_NAMES
    corner, *names = table.names if headed else [column.cell(0) for column in table.columns]
    numbers = list(takewhile(str.isdigit, names))
    letters = (
        list(filter(None, table.columns[0].cells[not headed :])) if len(table) <= _MOST_ROWS else []
    )
    if not letters or not are_row_names(letters) or names_time(corner):
        return
    numbered = are_column_numbers(numbers)
    whole = (len(letters), len(numbers) if numbered else len(names)) in SHAPES
    part = numbered and (corner == "<>" or letters[0] != "A" or numbers[0] != "1")
    if part or (whole and (numbered or not any(names))):
        raise _endpoint(table, "transposed")


def require_time_course(table: Table, axis: Axis, options: ReadOptions) -> None:
    """What has no stated time may be a spectrum, or a list of wells with a value each."""
    if options.time is not None or (axis.stated and not table.across):
        return
    stated = _STATED_AXIS.search(table.context)
    lead = (axis.columns or table.columns)[0]
    heading = f"{table.across or lead.name} {lead.unit} {stated[1] if stated else ''}"
    if (
        (axis.columns or table.across == "nm")
        and _SPECTRAL.search(words(heading))
        and not _is_signal(lead.name)
    ):
        raise NoTimeCourse(
            f"This is a spectrum over {' '.join(heading.split())!r}, so there is no time course.",
            "To analyse it along that axis all the same, name the column with read.time.",
            place=table.place(0),
        )
    if axis.columns or options.layout is not None:
        return
    shape = (len(table), len(table.columns))
    bare = not any(table.names) or are_column_numbers(table.names)
    if bare and shape in SHAPES and shape[0] * shape[1] >= _SMALLEST_BARE_PLATE:
        raise _endpoint(table, "wide")
    for column in table.columns[:3]:
        wells = set(column.cells) if not column.is_numeric else set()
        if len(wells) == len(table) >= _FEWEST_WELLS and all(map(names_well, wells)):
            raise _endpoint(table, "wide")


def _is_signal(name: str) -> bool:
    """A time, or a reading at one wavelength, as in "Abs 340 nm"."""
    return names_time(name) or bool(re.search(r"\d{3}", name))


def _endpoint(table: Table, layout: str) -> NoTimeCourse:
    return NoTimeCourse(
        "This is an endpoint plate, with one reading of each well, so there is no time course.",
        f"Export a kinetic run. If the table does hold series, set read.layout to {layout}; if "
        "several plates are readings in turn, to plate.",
        place=table.place(0),
    )
