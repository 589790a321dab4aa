"""Read the middle of a large, plain table with pandas' C parser.

The general reader sees only the two ends of such a file. Whatever in the middle does not fit
them, such as a comment, a mark or a second table, sends the whole file to the general reader.
"""

import io
import warnings
from dataclasses import dataclass

import numpy as np

from cepstra.io.dialect import SPACES
from cepstra.io.table import Column, Table
from cepstra.io.vocabulary import names_identifier

SMALLEST = 2**21  # Below this, importing pandas takes longer than it saves.
_END = 2**16
_END_LINES = 20


@dataclass(frozen=True)
class Ends:
    """The first and last lines of a text, and the span between them."""

    head: list[str]
    tail: list[str]
    start: int
    stop: int
    count: int


def split_ends(text: str) -> Ends | None:
    if len(text) < SMALLEST:
        return None
    start, stop = _END, len(text) - _END
    for _ in range(_END_LINES):
        start, stop = text.find("\n", start) + 1, text.rfind("\n", 0, stop)
        if not 0 < start < stop:
            return None
    head, tail = text[: start - 1].split("\n"), text[stop + 1 :].split("\n")
    return Ends(head, tail, start, stop + 1, text.count("\n", start, stop + 1))


class _Span(io.RawIOBase):
    """Part of a text as a stream of bytes, without a copy of the whole."""

    def __init__(self, text: str, start: int, stop: int) -> None:
        self.text, self.position, self.stop = text, start, stop

    def read(self, size: int = -1) -> bytes:
        end = self.stop if size < 0 else min(self.position + size, self.stop)
        start, self.position = self.position, end
        return self.text[start:end].encode(errors="replace")


def fill_middle(table: Table, text: str, ends: Ends, delimiter: str, width: int) -> bool:
    """Insert the middle rows into a table made of the ends, if they are all of its kind.

    `width` is the number of cells in a line, with any empty ones at its end.
    """
    import pandas as pd

    columns, notation = table.columns, table.columns[0].notation
    as_text = [column for column in columns if not _is_plain(column)]
    types = dict.fromkeys(range(width), "float64") | {c.position: object for c in as_text}
    absent = {c.position: ["", *c.numbers.missing] for c in columns if c not in as_text}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            frame = pd.read_csv(
                _Span(text, ends.start, ends.stop),
                sep=r"\s+" if delimiter == SPACES else delimiter,
                header=None,
                dtype=types,
                decimal=notation.decimal or ".",
                keep_default_na=False,
                na_values={
                    i: [*absent.get(i, [""]), *_USUAL_WORDS]
                    for i in range(width)
                    if types[i] != object
                },
                skipinitialspace=True,
                skip_blank_lines=False,
            )
    except (ValueError, TypeError, IndexError, Warning):
        return False
    if frame.shape != (ends.count, width) or width < len(columns):
        return False
    if frame.iloc[:, len(columns) :].notna().any(axis=None) or frame[0].isna().any():
        return False
    split = int(np.searchsorted(table.lines, len(ends.head), side="right"))
    if delimiter == SPACES and _has_short_rows(frame[width - 1].to_numpy(), text, ends, width):
        return False
    contents = [_joined(c, frame.pop(c.position).to_numpy(), split) for c in columns]
    if any(content is None for content in contents):
        return False
    table.columns = [
        Column(c.name, content, notation, c.unit, c.position)
        for c, content in zip(columns, contents, strict=True)
        if content is not None
    ]
    middle = len(ends.head) + 1 + np.arange(ends.count)
    table.lines = np.concatenate([table.lines[:split], middle, table.lines[split:]])
    return True


_USUAL_WORDS = ("NA", "NaN", "nan", "N/A", "null", "NULL")


def _is_plain(column: Column) -> bool:
    """Numbers with no marks, or nothing at all. Identifiers stay text, for their leading zeros."""
    if names_identifier(column.name) or (column.sample and not column.is_numeric):
        return False
    return not column.numbers.marks and not column.numbers.unread


def _has_short_rows(last: np.ndarray, text: str, ends: Ends, width: int) -> bool:
    """Between spaces, a row that lacks a cell shifts the others, and pandas pads its end."""
    suspects = np.flatnonzero((last != last) | (last == ""))
    if not len(suspects):
        return False
    lines = text[ends.start : ends.stop].split("\n")
    return any(len(lines[row].split()) != width for row in suspects)


def _joined(column: Column, middle: np.ndarray, split: int) -> np.ndarray | list[str] | None:
    if middle.dtype != object:
        values = np.concatenate([column.values[:split], middle, column.values[split:]])
        return None if np.isinf(values).any() else values
    try:
        return [*column.cells[:split], *map(str.strip, middle), *column.cells[split:]]
    except TypeError:  # pandas pads a short row with NaN.
        return None
