"""Mean sea level from the Permanent Service for Mean Sea Level: monthly and annual files.

A row is the date, the level in mm, the missing days (or Y or N for a year), and a flag.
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

_ROW = re.compile(r"\d{4}(\.\d{4})?; *-?\d+; *(\d\d?|[YN]); *[01]{3}")
# A spreadsheet changes the delimiter and drops the flag's zeros. The datum puts levels near 7 m.
_SAVED_AGAIN = re.compile(
    r"\d{4}(\.\d{3,4}|(?=.*[YN]))([,;\t])([5-8]\d{3}|-99999)\2(\d\d?|[YN])\2[01]{1,3}\2*"
)
_MISSING = -99999


def _matches(lines: list[str]) -> bool:
    return all_match(_ROW, lines) or all_match(_SAVED_AGAIN, lines)


def _read(text: str, options: ReadOptions) -> Reading:
    table = table_of(
        data_rows(text, max(";,\t", key=text.count)),
        ("year", "", "days", "flag"),
        plain_notation(options),
    )
    _, level, _, flag = table.columns
    level.quantity = Quantity("sea level", "mm")
    if flagged := sum(cell.endswith("1") for cell in flag.cells):
        table.note("flagged", f"PSMSL flags {flagged:,} values for attention. They are kept.")
    return extract(table, axis_of(table, "year"), [level], options, codes=[_MISSING])


FORMAT = Format("psmsl", "PSMSL sea level", _matches, _read)
