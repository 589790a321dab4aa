"""Plates of wells: their shapes, the names of their wells, and a plate for each row of times."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from cepstra.core.arrays import Integers
from cepstra.core.attributes import Quantity
from cepstra.errors import CepstraError
from cepstra.io.tables.columns import Column, Table
from cepstra.io.vocabulary import ROW_NAMES

# Rows by columns, from 6 wells to 1,536.
SHAPES = {(2, 3), (3, 4), (4, 6), (6, 8), (8, 12), (16, 24), (32, 48)}

_ROWS_OF = {columns: rows for rows, columns in SHAPES}


def are_row_names(cells: Sequence[str]) -> bool:
    """Consecutive letters."""
    start = ROW_NAMES.index(cells[0]) if cells[0] in ROW_NAMES else 0
    return len(cells) > 1 and list(cells) == ROW_NAMES[start : start + len(cells)]


def are_column_numbers(cells: Sequence[str]) -> bool:
    """Consecutive numbers that a plate has."""
    if len(cells) < 2 or not all(
        cell.isascii() and cell.isdigit() and len(cell) < 3 for cell in cells
    ):
        return False
    numbers = list(map(int, cells))
    return numbers[0] > 0 and numbers == list(range(numbers[0], min(numbers[-1], 48) + 1))


def from_plates(table: Table, forced: bool) -> Table | None:
    """A plate of wells for each time, which stands on the plate's first row only."""
    numbered = [column for column in table.columns[1:] if column.name.isdecimal()]
    if len(numbered) < 2 or numbered[0].name != "1":
        return None
    starts = np.flatnonzero([bool(cell) for cell in table.columns[0].cells])
    heights = np.diff(starts, append=len(table))
    if len(starts) < 2 or starts[0] or not 2 <= np.median(heights) <= len(ROW_NAMES):
        return None
    if (odd := heights != int(np.median(heights))).any():
        raise CepstraError(
            f"This plate has {heights[odd][0]} rows, and the others {np.median(heights):.0f}.",
            "Export every row of the plate, or export the wells as columns.",
            place=table.place(int(starts[odd][0])),
        )
    letters = _letters(table, numbered, int(heights[0]))
    columns = [
        c.take(starts) for c in table.columns[: numbered[0].position] if c.cell(0) != letters[0]
    ]
    # The plates of several wavelengths may stand side by side.
    edges = [index for index, column in enumerate(numbered) if column.name == "1"]
    plates = [numbered[start:stop] for start, stop in pairwise([*edges, len(numbered)])]
    several = len(plates) > 1
    for number, plate in enumerate(plates, 1):
        prefix = f"channel {number}:" if several else ""
        for row, letter in enumerate(letters):
            for column in plate:
                columns.append(column.take(starts + row))
                columns[-1].name = prefix + letter + column.name
                columns[-1].quantity = Quantity(f"channel {number}") if several else None
                columns[-1].attributes = {"channel": str(number)} if several else None
    table.note("layout", "Each time has a plate of wells, and each well is a series (read.layout).")
    return replace(table.with_columns(columns, table.lines[starts]), is_plate=True)


def _letters(table: Table, numbered: list[Column], height: int) -> list[str]:
    """The plate's own letters; else its lines say which rows are there, as empty rows are blank."""
    for column in table.columns[: numbered[0].position]:
        if are_row_names(column.cells[:height]):
            return column.cells[:height]
    blank = int(table.lines[0]) - table.header_line - 1 if table.header_line else 0
    width = max(int(column.name) for column in numbered)
    return place_rows(table.lines[:height] - table.lines[0], blank, width)


def place_rows(lines: Integers, blank: int, width: int) -> list[str]:
    """The letters of rows on these lines, below blank ones that may be the plate's empty rows."""
    rows = lines + blank if lines[-1] + blank < _ROWS_OF.get(width, 0) else lines
    return [ROW_NAMES[row] for row in (rows if rows[-1] < len(ROW_NAMES) else range(len(rows)))]
