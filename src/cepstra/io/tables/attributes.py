"""What a table says of its series beside their values: their attributes and their coordinates.

A series takes the attributes of its table, then those of its rows, then those of its column.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cepstra.core.attributes import Quantity, Value
from cepstra.io.attributes import (
    SeriesAttributes,
    attribute_names,
    has_fixed_name,
    merged,
    of_channel,
    stated_in,
    wells_among,
)
from cepstra.io.quantities import ABSORBANCE, wavelengths_in
from cepstra.io.tables.blocks import Block, holds_settings
from cepstra.io.tables.columns import Column, Table
from cepstra.io.tables.identifiers import Group, levels_of
from cepstra.io.tables.quantities import channel_titles
from cepstra.io.tables.roles import names_flag
from cepstra.io.text.cells import TEXT, kind_of
from cepstra.io.text.dialect import trimmed, unguarded
from cepstra.io.vocabulary import (
    AUXILIARY_TABLE,
    coordinate_in,
    names_counter,
    names_identifier,
    names_time,
    words,
)

_SPEAKS_OF_A_PLATE = re.compile(r"\b(micro)?plate\b|\b\d+[- ]?wells?(?![a-z])", re.I)
_BEFORE_THE_CHANNEL = re.compile(r"^(plate\b.*? - |ID\d: )", re.I)
_IN_NANOMETRES = re.compile(r"(?<![\d.])\d{3}(\.\d+)?(?=[ _]?nm(?![a-z]))")
_BAND = re.compile(r"[Mm]ag_?([UBVRIJHKugrizy])|([UBVRIJHKugrizy])_?mag")
# Codes with leading zeros or many digits are no amounts.
_AMOUNT = re.compile(r"-?(0|[1-9]\d{0,8})(\.\d+)?([eE][-+]?\d\d?)?", re.ASCII)
_FEWEST_ROWS = 3  # Fewer are lines of a header that hold numbers.
_PLACE = re.compile(
    r"\blat(?:itude)?\b[\s:=]*(-?\d\d?\.\d+)°? ?([NS]\b)?[\s,;]*"
    r"lon(?:g|gitude)?\b[\s:=]*(-?\d{1,3}\.\d+)°? ?([EW]\b)?",
    re.I,
)
_MOST_COLUMNS = 40


class Preamble(NamedTuple):
    """What the text of a file has said before a table begins."""

    attributes: SeriesAttributes
    speaks_of_plate: bool


def read_preambles(blocks: Sequence[Block]) -> Iterator[Preamble]:
    """One for each block. A plate or a station holds until the next is named."""
    stated: dict[str, Value] = {}
    plate = False
    for block in blocks:
        # The last line above may be the table's own names, as "Sample,Abs" is.
        last = trimmed(block.above[-1].cells) if block.above else []
        headed = len(last) == block.width > 1 and ":" not in last[0]
        above = [row.text for row in (block.above[:-1] if headed else block.above)]
        stated |= stated_in(above)
        plate = plate or any(map(_SPEAKS_OF_A_PLATE.search, above))
        yield Preamble(dict(stated), plate)
        if len(block.rows) < _FEWEST_ROWS or holds_settings(block):
            stated |= stated_in(above[-1:] + [row.text for row in block.rows + block.between])
        elif not any(AUXILIARY_TABLE.search(row.text) for row in block.above[-2:]):
            stated.pop("wavelength", None)  # The next table may be another kind of reading.


def group_attributes(
    table: Table, groups: list[Group], identifiers: Sequence[Column], others: Sequence[Column]
) -> list[SeriesAttributes]:
    """The identifiers of each group of rows, and those of the `others` that describe a group."""
    cells = {column.label: levels_of(column, groups) for column in identifiers}
    for column in others[:_MOST_COLUMNS]:
        if column.name not in cells and _describes(column) and (own := _constants(column, groups)):
            cells[column.name] = own
    return [merged(table.attributes, own) for own in _as_attributes(cells, len(groups), table)]


def row_attributes(
    table: Table, leads: Sequence[Column], headings: Sequence[str], rows: list[int]
) -> list[SeriesAttributes]:
    """What the leading columns of a transposed table say of these rows.

    The heading over the rows' names is often that of the top row, as "Cycle Nr." is.
    """
    cells = {
        heading: [unguarded(column.cell(row)) for row in rows]
        for column, heading in zip(leads[:_MOST_COLUMNS], headings, strict=False)
        if heading and not (names_time(heading) or names_counter(heading))
        if len(leads) > 1 or _is_label(heading)
    }
    return _as_attributes(cells, len(rows), table)


def column_attributes(
    table: Table,
    columns: Sequence[Column],
    quantities: Sequence[Quantity],
    rows: SeriesAttributes,
    is_long: bool,
) -> list[SeriesAttributes]:
    """Each column's well, channel, band or variable. `rows` are the attributes of some rows."""
    wells = wells_among([column.name for column in columns], _is_plate(table))
    shared = {} if "channel" in rows else _channel(table, bool(wells) or "well" in rows)
    # Where the rows or the header say whose values these are, the columns say what was measured.
    are_variables = (is_long and len(columns) > 1) or "station" in rows
    are_variables = are_variables and not wells and not table.transposed
    found = []
    for column, quantity in zip(columns, quantities, strict=True):
        name = column.name
        own = {"well": wells[name]} if name in wells else _in_name(name, quantity)
        if are_variables and name and "variable" not in rows:
            own["variable"] = name
        elif are_variables and name and len(columns) > 1:
            own["column"] = name
        found.append(merged(merged(shared, own), column.attributes or {}))
    return found


def _is_plate(table: Table) -> bool:
    incubated = any(column.name.startswith("T°") for column in table.columns[:3])
    return table.is_plate or incubated or "plate" in table.attributes


def _channel(table: Table, plate: bool) -> SeriesAttributes:
    """Of the words that name the table's channel, those with a wavelength say the most."""
    titles = channel_titles(table, plate)
    title = next(filter(wavelengths_in, titles), titles[0] if titles else "")
    return of_channel(_BEFORE_THE_CHANNEL.sub("", title))


def _in_name(name: str, quantity: Quantity) -> dict[str, Value]:
    """The wavelength in "A210_mAU" or "Signal_410nm", and the band in "MagR"."""
    if number := _IN_NANOMETRES.search(name):
        return {"wavelength": float(number[0])}
    if band := _BAND.fullmatch(name):
        return {"band": band[1] or band[2]}
    return dict(wavelengths_in(name)) if quantity.name == ABSORBANCE else {}


def _is_label(heading: str) -> bool:
    """Whether its cells are names, even if they are written as numbers."""
    return has_fixed_name(heading) or names_identifier(heading)


def _describes(column: Column) -> bool:
    """Labels and other text. A flag is about single values, and a unit is part of the quantity."""
    if not column.name or words(column.name) in ("unit", "units"):
        return False
    if _is_label(column.name):
        return bool(column.sample)
    return TEXT in map(kind_of, column.sample) and not names_flag(column.name)


def _constants(column: Column, groups: list[Group]) -> list[str]:
    """The cell that all rows of a group have, for each group. Empty if it varies within any."""
    if len(set(column.sample)) > len(groups):
        return []
    levels, codes = column.coded
    cells = []
    for group in groups:
        own = codes[group.rows]
        if (own[1:] != own[:-1]).any():
            return []
        cells.append(unguarded(levels[own[0]]) if len(own) else "")
    return cells


def _as_attributes(
    cells: Mapping[str, list[str]], count: int, table: Table
) -> list[SeriesAttributes]:
    """From the cells under each heading to a mapping for each of `count` series."""
    decimal = table.columns[0].notation.decimal or "."
    columns: dict[str, Sequence[Value]] = {}
    names = attribute_names(cells)
    for heading, name in names.items():
        is_label = name != "wavelength" and _is_label(heading)
        amounts = [] if is_label else _amounts(cells[heading], decimal)
        if not coordinate_in(heading) or TEXT in map(kind_of, cells[heading]):
            columns[name] = amounts or cells[heading]
    # Wells under any heading, such as "Position", unless one is called so.
    for heading, name in names.items():
        if name == "well" or "well" not in columns:
            own = cells[heading]
            if wells := wells_among(list(set(own) - {""}), name == "well"):
                columns["well"] = [wells.get(cell, cell if name == "well" else "") for cell in own]
    return [
        {name: own[index] for name, own in columns.items() if own[index] != ""}
        for index in range(count)
    ]


def _amounts(cells: list[str], decimal: str) -> list[Value]:
    """The cells as numbers, such as doses. Empty unless all are and they stay distinct."""
    numbers: dict[str, Value] = {"": ""}
    for cell in set(cells) - {""}:
        if not _AMOUNT.fullmatch(text := cell.replace(decimal, ".")):
            return []
        numbers[cell] = float(text)
    return [numbers[cell] for cell in cells] if len(set(numbers.values())) == len(numbers) else []


def coordinate_columns(columns: Sequence[Column]) -> dict[str, Column]:
    found = ((coordinate_in(column.name), column) for column in columns[:_MOST_COLUMNS])
    return {key: column for key, column in found if key and column.is_numeric}


def coordinates_at(columns: dict[str, Column], row: int) -> dict[str, float]:
    numbers = {key: float(column.values[row]) for key, column in columns.items()}
    return {key: number for key, number in numbers.items() if np.isfinite(number)}


def stated_place(context: str) -> dict[str, float]:
    """The one place that the text around a table names, as in "Lat 51.479 Lon -0.449"."""
    found = set(_PLACE.findall(context))
    if len(found) != 1:
        return {}
    latitude, south, longitude, west = found.pop()
    return {
        "latitude": float(latitude) * (-1 if south.upper() == "S" else 1),
        "longitude": float(longitude) * (-1 if west.upper() == "W" else 1),
    }
