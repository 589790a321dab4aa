"""Read the middle of a large, plain table with pandas' C parser.

The general reader sees only the two ends of such a file. Whatever in the middle does not fit
them, such as a comment, a mark or a second table, sends the whole file to the general reader.
"""

import io
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import import_module
from itertools import pairwise
from typing import Any

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.io import limits
from cepstra.io.tables.columns import Coded, Column, Table
from cepstra.io.text.cells import NUMBER, STAMP, kind_of
from cepstra.io.text.dialect import SPACES
from cepstra.io.vocabulary import names_identifier
from cepstra.threads import usable_cores

SMALLEST = 2**21  # Below this, importing pandas takes longer than it saves.
_MOST_THREADS = 4
_END = 2**14
_END_LINES = 100
_CHUNK_CELLS = 2**18
_USUAL_WORDS = ("", "NA", "NaN", "nan", "N/A", "null", "NULL")
_FEWEST_END_LINES = 4  # Enough to show a header and the kind of its rows.


@dataclass(frozen=True)
class LineRange:
    """The `count` lines of `text[start:stop]`, which one thread parses."""

    start: int
    stop: int
    first_row: int
    count: int


@dataclass(frozen=True)
class Ends:
    """The first and last lines of a text, and the span between them."""

    head: list[str]
    tail: list[str]
    start: int
    stop: int
    parts: list[LineRange]

    @property
    def count(self) -> int:
        return sum(part.count for part in self.parts)


def split_ends(text: str) -> Ends | None:
    if len(text) < SMALLEST:
        return None
    start, stop = _END, len(text) - _END
    for line in range(_END_LINES):
        if (
            line >= _FEWEST_END_LINES and start > 8 * _END
        ):  # Long lines are costly, and few of them suffice.
            break
        start, stop = text.find("\n", start) + 1, text.rfind("\n", 0, stop)
        if not 0 < start < stop:
            return None
    head, tail = text[: start - 1].split("\n"), text[stop + 1 :].split("\n")
    return Ends(head, tail, start, stop + 1, _parts(text, start, stop + 1))


def _parts(text: str, start: int, stop: int) -> list[LineRange]:
    wanted = min(usable_cores(), _MOST_THREADS)
    inner = (text.find("\n", start + (stop - start) * i // wanted) + 1 for i in range(1, wanted))
    parts, row = [], 0
    for first, end in pairwise(sorted({start, *inner, stop})):
        parts.append(LineRange(first, end, row, _count_lines(text, first, end)))
        row += parts[-1].count
    return parts


def _count_lines(text: str, start: int, stop: int) -> int:
    """Several times quicker than `str.count`, which looks at one letter at a time."""
    span = _Span(text, start, stop)
    blocks = iter(lambda: span.read(2**17), b"")
    return sum(
        int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n"))) for block in blocks
    )


class _Span(io.RawIOBase):
    """Part of a text as a stream of bytes, without a copy of the whole."""

    def __init__(self, text: str, start: int, stop: int) -> None:
        self.text, self.position, self.stop = text, start, stop

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        end = self.stop if size < 0 else min(self.position + size, self.stop)
        start, self.position = self.position, end
        return self.text[start:end].encode(errors="replace")


class NumberBuffer:
    """A column to be filled between its two ends: with numbers, or what a subclass holds."""

    dtype: Any = float

    def __init__(self, column: Column, split: int, count: int) -> None:
        ends = self._ends(column)
        self.array = np.empty(len(ends) + count, dtype=ends.dtype)
        self.array[:split], self.array[split + count :] = ends[:split], ends[split:]

    def _ends(self, column: Column) -> np.ndarray:
        return column.values

    def put(self, rows: slice, cells: Any) -> None:
        self.array[rows] = cells.to_numpy()

    def empty(self) -> np.ndarray:
        return np.isnan(self.array)

    def content(self) -> Floats | Coded:
        if np.isinf(self.array).any():
            raise ValueError("an infinite value, which the general reader counts as missing")
        return self.array


class StampBuffer(NumberBuffer):
    """Dates or times that hardly repeat, so that looking for equal ones would not pay."""

    dtype = object

    def _ends(self, column: Column) -> np.ndarray:
        return np.array(column.cells, dtype=object)

    def empty(self) -> np.ndarray:
        return self.array == ""

    def content(self) -> Coded:
        return Coded(list(map(str.strip, self.array)), np.arange(len(self.array)))


class TextBuffer(NumberBuffer):
    """Text that repeats, as codes."""

    def _ends(self, column: Column) -> np.ndarray:
        # Categories are quicker, but pandas would make numbers of those that look like one.
        self.dtype = object if NUMBER in map(kind_of, column.cells) else "category"
        self.position: dict[str, int] = {}
        self.lock = threading.Lock()
        return self._codes(column.cells)

    def _codes(self, cells: list[str]) -> np.ndarray:
        known = self.position
        with self.lock:
            codes = [known.setdefault(cell, len(known)) for cell in map(str.strip, cells)]
        return np.array(codes, np.int64)

    def put(self, rows: slice, cells: Any) -> None:
        codes, levels = cells.factorize()
        if codes.min() < 0:
            raise ValueError("a row that lacks this cell")
        self.array[rows] = self._codes(levels.tolist())[codes]

    def empty(self) -> np.ndarray:
        return self.array == self.position.get("", -1)

    def content(self) -> Coded:
        """With the levels in order of appearance, as the general reader has them."""
        first = np.empty(len(self.position), np.int64)
        first[self.array[::-1]] = np.arange(len(self.array))[::-1]
        order, levels = np.argsort(first), list(self.position)
        return Coded([levels[index] for index in order], np.argsort(order)[self.array])


def fill_middle(table: Table, text: str, ends: Ends, delimiter: str, width: int) -> bool:
    """Insert the middle rows into a table made of the ends, if they are all of its kind.

    `width` is the number of cells in a line, with any empty ones at its end.
    """
    columns = table.columns
    limits.require_count(ends.count, limits.MAX_BULK_ROWS, "rows")
    limits.require_count(ends.count * width, limits.MAX_BULK_CELLS, "cells")
    split = int(np.searchsorted(table.lines, len(ends.head), side="right"))
    buffers = [kind(c, split, ends.count) for c, kind in zip(columns, _kinds(columns), strict=True)]

    import_module("pandas")  # Before warnings become errors.

    def parse(part: LineRange, bare: bool) -> None:
        row, stream = split + part.first_row, _Span(text, part.start, part.stop)
        for frame in _frames(stream, columns, buffers, delimiter, width, bare):
            _put(frame, buffers, slice(row, row + len(frame)), width)
            row += len(frame)
        if row != split + part.first_row + part.count:
            raise ValueError("a cell that runs over several lines")

    def fill(part: LineRange) -> None:
        if _looks_bare(columns, buffers, width):
            with suppress(ValueError):
                return parse(part, bare=True)
        return parse(part, bare=False)

    try:
        with warnings.catch_warnings(action="error"), ThreadPoolExecutor(len(ends.parts)) as pool:
            for about_the_library in (DeprecationWarning, FutureWarning):
                warnings.simplefilter("default", about_the_library)
            list(pool.map(fill, ends.parts))
        contents = [column.content() for column in buffers]
    except (ValueError, TypeError, LookupError, Warning):
        # What fails on a faultless line too is the library's fault, and must not pass unseen.
        line = delimiter.join(["1"] * width) + "\n"
        list(_frames(_Span(line, 0, len(line)), columns, buffers, delimiter, width, bare=False))
        return False
    empty = buffers[-1].empty()[split : split + ends.count]
    if _has_short_rows(empty, text, ends, delimiter, width):
        return False
    table.columns = [replace(c, content=new) for c, new in zip(columns, contents, strict=True)]
    middle = np.arange(len(ends.head) + 1, len(ends.head) + 1 + ends.count)
    table.lines = np.concatenate([table.lines[:split], middle, table.lines[split:]])
    return True


def _kinds(columns: list[Column]) -> list[type[NumberBuffer]]:
    kinds = [NumberBuffer if _is_plain(column) else TextBuffer for column in columns]
    if kinds.count(TextBuffer) == 1:
        cells = columns[kinds.index(TextBuffer)].cells
        if kind_of(cells[0]) == STAMP and len(set(cells)) == len(cells):
            kinds[kinds.index(TextBuffer)] = StampBuffer
    return kinds


def _is_plain(column: Column) -> bool:
    """Numbers with no marks. Identifiers stay text, for their leading zeros."""
    if names_identifier(column.name) or not column.is_numeric:
        return False
    return not column.numbers.marks and not column.numbers.unread


def _looks_bare(columns: list[Column], buffers: list[NumberBuffer], width: int) -> bool:
    """Only numbers, none missing: pandas is quicker if it need not look for words or spaces."""
    numbers = len(columns) == width and all(one.dtype is float for one in buffers)
    return numbers and not any(np.isnan(column.values).any() for column in columns)


def _frames(
    stream: _Span,
    columns: list[Column],
    buffers: list[NumberBuffer],
    delimiter: str,
    width: int,
    bare: bool,
) -> Any:
    import pandas as pd

    types = dict.fromkeys(range(width), float) | dict(enumerate(one.dtype for one in buffers))
    words = [
        *_USUAL_WORDS,
        *{w for c in columns if types[c.position] is float for w in c.numbers.missing},
    ]
    numeric = [position for position in range(width) if types[position] is float]
    return pd.read_csv(
        stream,
        sep=r"\s+" if delimiter == SPACES else delimiter,
        header=None,
        dtype=float if len(numeric) == width else types,
        decimal=columns[0].notation.decimal or ".",
        keep_default_na=False,
        na_values=words if len(numeric) == width else dict.fromkeys(numeric, words),
        na_filter=not bare,
        skipinitialspace=not bare,
        skip_blank_lines=False,
        low_memory=False,
        # Each chunk lists its categories anew, so chunks with words are larger.
        chunksize=max(_CHUNK_CELLS * (8 if "category" in types.values() else 1) // width, 2000),
    )


def _put(frame: Any, buffers: list[NumberBuffer], rows: slice, width: int) -> None:
    if frame.shape[1] != width or any(frame[i].count() for i in range(len(buffers), width)):
        raise ValueError("rows with more cells than the table has columns")
    for column, (_, cells) in zip(buffers, frame.items(), strict=False):
        column.put(rows, cells)


def _has_short_rows(empty: np.ndarray, text: str, ends: Ends, delimiter: str, width: int) -> bool:
    """pandas pads a row that lacks cells, which may have shifted the others."""
    if not empty.any():
        return False
    if delimiter != SPACES:
        return text.count(delimiter, ends.start, ends.stop) < ends.count * (width - 1)
    lines = text[ends.start : ends.stop].split("\n")
    return any(len(lines[row].split()) != width for row in np.flatnonzero(empty))
