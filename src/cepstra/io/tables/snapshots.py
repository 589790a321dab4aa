"""Tables that look like series but are no time course: a plate read once, and a spectrum."""

import re
from itertools import takewhile

from cepstra.errors import CepstraError
from cepstra.io.options import ReadOptions
from cepstra.io.tables.axis import Axis
from cepstra.io.tables.columns import Table
from cepstra.io.tables.plates import ROW_NAMES, SHAPES, are_column_numbers, are_row_names
from cepstra.io.tables.vocabulary import names_time, names_well, words

_SPECTRAL = re.compile(
    r"\b(wave ?(lengths?|numbers?|l)|wellenl[aä]e?nge|lambda|raman shift"
    r"|m z|nm|nanometers|1 cm|cm 1)\b|^(wl|λ)$"
)
_STATED_AXIS = re.compile(r"^\W*x ?units?\b(.{1,30})", re.I | re.M)
_FEWEST_WELLS = 6
_SMALLEST_BARE_PLATE = 96  # Smaller blocks of numbers have a plate's shape by chance.
_MOST_ROWS = 200  # A plate's 32, with a few results under each.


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


def refuse_snapshot(table: Table, axis: Axis, options: ReadOptions) -> None:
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
