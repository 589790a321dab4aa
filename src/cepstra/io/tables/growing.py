"""Columns that grow as the middle of a large table is parsed."""

import threading
from typing import Any

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.io.tables.columns import Coded, Column
from cepstra.io.text.cells import NUMBER, kind_of


class Growing:
    """A column between its two ends: of numbers, unless a subclass says otherwise."""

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


class Stamps(Growing):
    """Dates or times that hardly repeat, so that looking for equal ones would not pay."""

    dtype = object

    def _ends(self, column: Column) -> np.ndarray:
        return np.array(column.cells, dtype=object)

    def empty(self) -> np.ndarray:
        return self.array == ""

    def content(self) -> Coded:
        return Coded(list(map(str.strip, self.array)), np.arange(len(self.array)))


class Words(Growing):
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
