"""Light curves of the All Sky Automated Survey (ASAS-3): a series for each aperture.

A star has a table for each field in which it was seen, and each table orders the apertures anew.
"""

import re

from cepstra.core.attributes import Quantity
from cepstra.core.raw import Reading
from cepstra.errors import CepstraError
from cepstra.io.formats.base import Format, axis_of, extract, plain_notation, table_of
from cepstra.io.options import ReadOptions
from cepstra.io.text.decoding import split_lines
from cepstra.io.text.dialect import SPACES, Row, is_comment, split_rows

_HEADER = re.compile(r"#\s+HJD(\s+MAG_[0-4]){5}(\s+MER_[0-4]){5}\s+GRADE\s+FRAME\s*")
_APERTURES = 5
_NAMES = ["HJD", *(f"{kind}_{size}" for kind in ("MAG", "MER") for size in range(_APERTURES))]
_NOT_MEASURED = (29.999, 99.999)


def _read(text: str, options: ReadOptions) -> Reading:
    rows = _in_one_order(split_rows(split_lines(text), SPACES))
    table = table_of(rows, [*_NAMES, "GRADE", "star"], plain_notation(options))
    _, *measured, grade, star = table.columns
    magnitudes = measured[:_APERTURES]
    for size, (magnitude, error) in enumerate(zip(magnitudes, measured[_APERTURES:], strict=True)):
        magnitude.attributes = {"aperture": size}
        magnitude.quantity, magnitude.errors = Quantity("magnitude", "mag"), error
    if worst := grade.cells.count("D"):
        table.note("flagged", f"{worst:,} frames have ASAS's worst grade, D. They are kept.")
    stars = [star] if len(star.coded.levels) > 1 else []
    if not stars and star.cell(0):
        table.attributes = {"object": star.cell(0)}
    axis = axis_of(table, "HJD", unit="day")
    return extract(table, axis, magnitudes, options, stars, _NOT_MEASURED)


def _in_one_order(rows: list[Row]) -> list[Row]:
    """The rows of all tables, each followed by its star's designation."""
    ordered, star = [], ""
    header: list[str] = []
    for row in rows:
        if _HEADER.fullmatch(row.text):
            header = row.text[1:].split()
        elif row.cells[0] == "#desig=":
            star = row.cells[-1]
        elif header and not is_comment(row):
            cells = dict(zip(header, row.cells, strict=False))
            if len(row.cells) != len(header) or not set(_NAMES) <= set(cells):
                cause = "The row does not have the columns of an ASAS table."
                raise CepstraError(cause, "Download the file again.", place=f"line {row.line}")
            ordered.append(row._replace(cells=[*map(cells.__getitem__, [*_NAMES, "GRADE"]), star]))
    return ordered


FORMAT = Format(
    "asas", "ASAS-3 photometry", lambda lines: any(map(_HEADER.fullmatch, lines)), _read
)
