"""What is known about each series: its file, well, band, station, place, quantity and label."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from cepstra.core.arrays import Floats, Positions

Value = str | float
Column = tuple[str, ...] | Floats
"""Text with "", or numbers with NaN, for a series that lacks the attribute."""

FILE, LABEL = "file", "label"
_OWN_COLUMNS = ("series", "quantity", "unit")
_MOST_COLUMNS = 100  # Headers that each name other fields would make a table too large to hold.


@dataclass(frozen=True)
class Quantity:
    """What a series measures, and in which unit. Either is "" where the file does not say.

    Series are alike, and so analysed together, when their quantities are equal.
    """

    name: str = ""
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.name} ({self.unit})" if self.name and self.unit else self.name or self.unit


UNSTATED = Quantity()


@dataclass(frozen=True, eq=False)
class Attributes:
    """Columns with a row a series.

    `coordinates` are those that place a series, such as its latitude. `quantities` is None if no
    series states one.
    """

    columns: Mapping[str, Column] = field(default_factory=dict)
    coordinates: Mapping[str, Floats] = field(default_factory=dict)
    quantities: tuple[Quantity, ...] | None = None

    def select(self, positions: Positions) -> "Attributes":
        chosen = np.asarray(positions, dtype=np.int64)
        rows = chosen.tolist()
        return Attributes(
            {
                name: tuple(own[i] for i in rows) if isinstance(own, tuple) else own[chosen]
                for name, own in self.columns.items()
            },
            {name: own[chosen] for name, own in self.coordinates.items()},
            self.quantities and tuple(self.quantities[i] for i in rows),
        )

    def with_columns(self, columns: Mapping[str, Column]) -> "Attributes":
        return replace(self, columns={**self.columns, **columns})

    def table(self) -> dict[str, Column]:
        """Every attribute, under a name of its own."""
        shown = {name: f"{name} attribute" for name in _OWN_COLUMNS}
        if LABEL not in self.columns:  # A file's own column of that name is not the known class.
            shown[f"{LABEL} attribute"] = LABEL
        table = {shown.get(name, name): column for name, column in self.columns.items()}
        for name, column in self.coordinates.items():
            taken = name in table or name in (*_OWN_COLUMNS, FILE, LABEL)
            table[f"{name} coordinate" if taken else name] = column
        if self.quantities:
            table["quantity"] = tuple(map(str, self.quantities))
            table["unit"] = tuple(quantity.unit for quantity in self.quantities)
        return table


def with_files(columns: Mapping[str, Column], paths: Iterable[str]) -> dict[str, Column]:
    """Each series' file, without the folder that would tie results to it, and then what it says."""
    names = tuple(map(cache(os.path.basename), paths))
    own = {f"{name} attribute" if name in (FILE, LABEL) else name: c for name, c in columns.items()}
    return {FILE: names} | own


def column_of(cells: Sequence[object]) -> Column:
    """Numbers if all cells are, and else text. None, NaN and pandas' NA and NaT are absent."""
    kinds = set(map(type, cells))
    if absent := {kind for kind in kinds if kind.__name__ in ("NAType", "NaTType")}:
        cells = [None if type(cell) in absent else cell for cell in cells]
    kinds -= {type(None), *absent}
    if all(issubclass(kind, int | float | np.number) and kind is not bool for kind in kinds):
        return np.array(cells, dtype=float)
    return tuple("" if cell is None or cell != cell else str(cell) for cell in cells)


def columns_of(rows: Sequence[Mapping[str, Value] | None]) -> dict[str, Column]:
    """A column for each attribute that any series has, or for the commonest of very many."""
    counts = Counter(name for row in rows if row for name in row)
    common = dict(counts.most_common(_MOST_COLUMNS))
    names = [name for name in counts if name in common]
    return {name: column_of([row.get(name) if row else None for row in rows]) for name in names}
