"""A table as named columns, whose cells become numbers when first asked for, and how these run."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.core.attributes import Quantity
from cepstra.core.results import Note
from cepstra.errors import CepstraError
from cepstra.io.attributes import SeriesAttributes
from cepstra.io.text.cells import (
    NUMBER,
    Numbers,
    could_be_grouped,
    decimal_marks,
    is_missing,
    kind_of,
    parse_number,
    parse_numbers,
)

_BOTH = ".,"  # A spreadsheet changes the mark in its numbers, but not in text such as "62.4#".
_VALUE_AND_FLAG = re.compile(r"\+0\d{3},\d")

MOSTLY = 0.8  # The share of rows that run on, as gaps and restarts take the rest.
_JITTER = 0.02  # Of a step, by a clock's rounding.


@dataclass
class Notation:
    """How a table writes numbers. `decimal` is None until a cell or the user settles it."""

    decimal: str | None
    delimiter: str
    given: bool = False
    missing_words: frozenset[str] = frozenset()

    def mark_for(self, name: str, cells: Sequence[str]) -> str:
        """A column's own evidence comes first, then the table's."""
        if self.given:
            return self.decimal or "."
        joined = "".join(cells)
        if "," not in joined and ("." not in joined or self.decimal == "."):
            return "."
        if self.delimiter == "," and (packed := _VALUE_AND_FLAG.search(joined)):
            raise CepstraError(
                f"Column {name!r} packs a value and a flag into each cell, as in {packed[0]!r}.",
                "Split the column, or export the plain values.",
            )
        marks = decimal_marks(set(cells))
        if marks:
            return marks.pop() if len(marks) == 1 else _BOTH
        return self.decimal or self._undecided(name, cells)

    def _undecided(self, name: str, cells: Sequence[str]) -> str:
        """Only numbers like 1,234 or 1.234 are in sight."""
        mark = "," if any(could_be_grouped(cell, ".") for cell in cells) else "."
        other = "." if mark == "," else ","
        example = next((cell for cell in cells if could_be_grouped(cell, other)), None)
        whole = any(cell.lstrip("-").isdigit() and len(cell) > 2 for cell in cells)
        if example is None or (mark == "." and not (self.delimiter == ";" and whole)):
            return "."
        if mark == "," and self.delimiter == ";" and not whole:
            return ","
        raise CepstraError(
            f"In column {name!r}, {example!r} may have a decimal mark or a thousands separator.",
            "Set read.decimal to '.' or ','.",
        )


class Coded(NamedTuple):
    """Cells as their distinct texts, in order of appearance, and each row's position among them."""

    levels: Sequence[str]
    codes: Integers


@dataclass(eq=False)
class Column:
    """`content` is the cells, or what a bulk reading made of them: numbers or codes."""

    name: str
    content: list[str] | Floats | Coded
    notation: Notation
    unit: str = ""
    position: int = 0
    line: int = 0  # Of a transposed column, which is a row in the file.
    quantity: Quantity | None = None  # Where the format says it, and the name need not.
    errors: "Column | None" = None
    coordinates: dict[str, float] | None = None
    attributes: SeriesAttributes | None = None

    @property
    def label(self) -> str:
        return self.name or f"column {self.position + 1}"

    @property
    def size(self) -> int:
        return len(self.content.codes if isinstance(self.content, Coded) else self.content)

    def cell(self, row: int) -> str:
        if isinstance(self.content, Coded):
            return self.content.levels[self.content.codes[row]]
        if isinstance(self.content, np.ndarray):
            return "" if np.isnan(self.content[row]) else f"{self.content[row]:.15g}"
        return self.content[row]

    @cached_property
    def cells(self) -> list[str]:
        if isinstance(self.content, list):
            return self.content
        return [self.coded.levels[code] for code in self.coded.codes.tolist()]

    @cached_property
    def coded(self) -> Coded:
        if isinstance(self.content, Coded):
            return self.content
        if isinstance(self.content, np.ndarray):
            values, first, codes = np.unique(self.content, return_index=True, return_inverse=True)
            order = np.argsort(first)
            levels = ["" if value != value else f"{value:.15g}" for value in values[order].tolist()]
            return Coded(levels, np.argsort(order)[codes])
        position = {cell: index for index, cell in enumerate(dict.fromkeys(self.content))}
        return Coded(list(position), np.fromiter(map(position.__getitem__, self.content), np.int64))

    @cached_property
    def numbers(self) -> Numbers:
        if isinstance(self.content, np.ndarray):
            return Numbers(self.content)
        mark = self.notation.mark_for(self.label, self.cells)
        cells = [cell.replace(",", ".") for cell in self.cells] if mark == _BOTH else self.cells
        return parse_numbers(cells, mark[0], self.notation.missing_words)

    @property
    def values(self) -> Floats:
        return self.numbers.values

    @cached_property
    def observed(self) -> Floats:
        values = self.values
        return values[~np.isnan(values)] if np.isnan(values.sum()) else values

    @cached_property
    def sample(self) -> list[str]:
        """Some cells that are not missing, spread over the column."""
        if isinstance(self.content, np.ndarray):
            return [f"{v:.15g}" for v in self.observed[:: len(self.observed) // 50 + 1].tolist()]
        cells = map(self.cell, range(0, self.size, self.size // 50 + 1))
        spread = [cell for cell in cells if not is_missing(cell)]
        return spread or [cell for cell in self.coded.levels if not is_missing(cell)][:50]

    @cached_property
    def is_numeric(self) -> bool:
        """Most cells that hold anything hold a number."""
        if isinstance(self.content, np.ndarray):
            return len(self.observed) > 0
        if kind_of(self.cell(0)) != NUMBER and not self._has_a_number():
            return False
        return len(self.observed) > 0 and len(self.observed) >= len(self.numbers.unread)

    def _has_a_number(self) -> bool:
        """A look at a few cells, which saves parsing a column of words."""
        return any(parse_number(cell, mark)[0] is not None for cell in self.sample for mark in ".,")

    @cached_property
    def is_whole(self) -> bool:
        if not self.is_numeric or (self.observed[:100] % 1).any():
            return False
        return not (self.observed % 1).any()

    def take(self, rows: Integers) -> "Column":
        if isinstance(self.content, np.ndarray):
            return replace(self, content=self.content[rows])
        return replace(self, content=[self.cells[row] for row in rows.tolist()])


@dataclass
class Table:
    """`lines` has each row's line in the file, and `context` the text around the table."""

    columns: list[Column]
    lines: Integers
    title: str = ""
    context: str = ""
    notes: list[Note] = field(default_factory=list)
    timeless: bool = False
    transposed: bool = False
    header_line: int = 0
    channel: str = ""  # What its sheet or its settings say that it measures.
    across: str = ""  # What the top row of a transposed table is called.
    attributes: SeriesAttributes = field(default_factory=dict)  # Of all its series.
    is_plate: bool = False  # Whether its layout, or the text before it, speaks of a plate.

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def note(self, code: str, text: str, warning: bool = False) -> None:
        self.notes.append(Note(code, text, warning))

    def place(self, row: int, column: Column | None = None) -> str:
        if column is None:
            return f"line {self.lines[row]}"
        return f"line {column.line or self.lines[row]}, {column.label!r}"

    def with_columns(self, columns: list[Column], lines: Integers | None = None) -> "Table":
        """Another view of the same table, which shares its notes."""
        lines = self.lines if lines is None else lines
        return replace(self, columns=columns, lines=lines, timeless=False)


def mostly_rising(values: Floats, share: float) -> bool:
    """In one direction, but for restarts and repeats."""
    steps = np.diff(values)
    moving = np.count_nonzero(steps)
    return bool(moving and max((steps > 0).sum(), (steps < 0).sum()) >= share * moving)


def mostly_even(values: Floats) -> bool:
    steps = np.diff(values)
    usual = np.median(steps) if len(steps) > 1 else 0
    return bool(usual) and np.isclose(steps, usual, rtol=_JITTER).mean() >= MOSTLY


def is_counter(column: Column) -> bool:
    return bool(column.observed[0] in (0, 1) and (np.diff(column.observed) == 1).all())


def is_steady(column: Column) -> bool:
    """The same from row to row more often than not, as an identifier is."""
    return bool(2 * np.count_nonzero(np.diff(column.observed)) <= len(column.observed))
