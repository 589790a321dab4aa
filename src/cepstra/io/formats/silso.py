"""Sunspot numbers from WDC-SILSO: daily, monthly or yearly, total or by hemisphere.

A row is the date's parts and its decimal year; then the numbers, their standard deviations and
their counts of observations, one or three of each; then a mark for provisional values.
"""

import re

from cepstra.core.attributes import Quantity
from cepstra.core.raw import Reading
from cepstra.io.formats.base import (
    Format,
    all_match,
    axis_of,
    data_rows,
    extract,
    plain_notation,
    table_of,
)
from cepstra.io.options import ReadOptions

_DATE = r"(\d{4})(?:\.5|(?:_\d\d?){1,2}_\1\.\d{3})"
_NUMBERS = r"(?:_(?:-1|\d+)(?:\.\d)?){N}(?:_(?:-1|\d+)\.\d){N}(?:_(?:-1|\d+)){N}"
_ROW = re.compile(
    rf"{_DATE}(?:{_NUMBERS.replace('N', '1')}|{_NUMBERS.replace('N', '3')})(?:_[01*]|;)?".replace(
        "_", "[; ] *"
    )
)
# A spreadsheet changes the delimiter and drops zeros. The decimal year still repeats the year.
_SAVED_AGAIN = re.compile(
    r"(\d{4})([,;\t])(?:\d\d?\2){1,2}\1\.\d{1,3}"
    r"(?:\2 *(?:-1|\d+)(?:\.\d)?){2}\2 *(?:-1|\d+)\2[01]\2*"
)
_HEMISPHERIC_CELLS = 9
_MISSING = -1


def _matches(lines: list[str]) -> bool:
    return all_match(_ROW, lines) or all_match(_SAVED_AGAIN, lines)


def _read(text: str, options: ReadOptions) -> Reading:
    after_year = re.search(r"^ *\d{4}(?:\.5)?([,;\t ])", text, re.M)
    rows = data_rows(text, after_year[1] if after_year else " ")
    first = rows[0].cells if rows else []
    decimal = next((index for index, cell in enumerate(first[:4]) if "." in cell), 0)
    parts = ("year", "month", "day")[:decimal]
    names = ["total", "north", "south"] if len(first) > decimal + _HEMISPHERIC_CELLS else [""]
    table = table_of(rows, [*parts, "decimal year", *names], plain_notation(options))
    values = table.columns[decimal + 1 :]
    for column in values:
        column.quantity = Quantity("sunspot number")
    axis = axis_of(table, *parts or ["decimal year"], unit="year")
    return extract(table, axis, values, options, codes=[_MISSING])


FORMAT = Format("silso", "SILSO sunspot number", _matches, _read)
