"""A table as named columns, whose cells become numbers when first asked for."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cepstra.errors import CepstraError
from cepstra.io.cells import (
    Numbers,
    could_be_grouped,
    decimal_marks,
    is_missing,
    parse_numbers,
)
from cepstra.results import Note
from cepstra.series import Floats, Integers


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
        marks = decimal_marks(set(cells))
        if len(marks) == 1:
            return marks.pop()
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


@dataclass(eq=False)
class Column:
    """`content` is the cells, or their numbers where they were parsed in bulk."""

    name: str
    content: Sequence[str] | Floats
    notation: Notation
    unit: str = ""
    position: int = 0
    line: int = 0  # Of a transposed column, which is a row in the file.

    @property
    def label(self) -> str:
        return self.name or f"column {self.position + 1}"

    @cached_property
    def cells(self) -> Sequence[str]:
        if isinstance(self.content, np.ndarray):
            return ["" if value != value else f"{value:.15g}" for value in self.content.tolist()]
        return self.content

    @cached_property
    def numbers(self) -> Numbers:
        if isinstance(self.content, np.ndarray):
            return Numbers(self.content)
        mark = self.notation.mark_for(self.label, self.content)
        return parse_numbers(self.content, mark, self.notation.missing_words)

    @property
    def values(self) -> Floats:
        return self.numbers.values

    @cached_property
    def observed(self) -> Floats:
        gaps = np.isnan(self.values)
        return self.values[~gaps] if gaps.any() else self.values

    @cached_property
    def sample(self) -> list[str]:
        """Some cells that are not missing, spread over the column."""
        if isinstance(self.content, np.ndarray):
            return [f"{v:.15g}" for v in self.observed[:: len(self.observed) // 50 + 1].tolist()]
        spread = [c for c in self.content[:: len(self.content) // 50 + 1] if not is_missing(c)]
        return spread or [cell for cell in dict.fromkeys(self.content) if not is_missing(cell)][:50]

    @cached_property
    def is_numeric(self) -> bool:
        """Most cells that hold anything hold a number."""
        if not isinstance(self.content, np.ndarray):
            mark = self.notation.decimal or "."
            if self.sample and len(parse_numbers(self.sample, mark).unread) == len(self.sample):
                other = "," if mark == "." else "."
                if len(parse_numbers(self.sample, other).unread) == len(self.sample):
                    return False
        return len(self.observed) > 0 and len(self.observed) >= len(self.numbers.unread)

    @cached_property
    def is_whole(self) -> bool:
        if not self.is_numeric or (self.observed[:100] % 1).any():
            return False
        return not (self.observed % 1).any()

    @cached_property
    def blank(self) -> np.ndarray:
        if isinstance(self.content, np.ndarray):
            return np.isnan(self.content)
        missing = {cell for cell in set(self.content) if is_missing(cell)}
        if not missing:
            return np.zeros(len(self.content), dtype=bool)
        return np.array([cell in missing for cell in self.content], dtype=bool)

    @cached_property
    def factorize(self) -> tuple[list[str], Integers]:
        """The distinct cells in order of appearance, and each row's position among them."""
        position = {cell: index for index, cell in enumerate(Counter(self.cells))}
        return list(position), np.fromiter(map(position.__getitem__, self.cells), np.int64)

    def take(self, rows: Integers) -> "Column":
        if isinstance(self.content, np.ndarray):
            return Column(self.name, self.content[rows], self.notation, self.unit, self.position)
        cells = [self.content[row] for row in rows.tolist()]
        return Column(self.name, cells, self.notation, self.unit, self.position)


@dataclass
class Table:
    """`lines` has each row's line in the file, and `context` the text around the table."""

    columns: list[Column]
    lines: Integers
    title: str = ""
    context: str = ""
    notes: list[Note] = field(default_factory=list)
    timeless: bool = False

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
        return Table(columns, lines, self.title, self.context, self.notes)

    def take(self, rows: Integers) -> "Table":
        return self.with_columns([column.take(rows) for column in self.columns], self.lines[rows])
