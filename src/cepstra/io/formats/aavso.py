"""Variable-star observations from the AAVSO International Database: a series for each band.

Without a header, the columns start with the Julian day, the magnitude, two uncertainties, the band
and the observer. A magnitude such as <13.5 only says that the star was fainter. VStar's
simple form has only the day, the magnitude, the uncertainty and the observer.
"""

import re
from collections import Counter
from dataclasses import replace

from cepstra.core.attributes import Quantity
from cepstra.core.raw import Reading
from cepstra.errors import CepstraError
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
from cepstra.io.text.dialect import Row

_ROW = re.compile(
    r"2\d{6}(\.\d*)? *([\t,;]) *<?-?[\d.]+:? *(?:\2[\d. ]*){2}\2[A-Za-z][^\t,;]*\2[\w ]+(\2.*)?"
)
_SIMPLE_ROW = re.compile(r"2\d{6}(\.\d*)?([\t,])<?-?[\d.]+:?\2[\d.]*\2[A-Z][A-Z\d]{0,4}")
_COLUMNS = {
    "jd": "jd",
    "magnitude": "mag(nitude)?",
    "uncertainty": "uncertainty|uncert",
    "band": "band",
    "observer": "observer( code)?|obscode",
    "star": "star ?name|target",
    "fainter": "fainter ?than",
}
_WITHOUT_HEADER = {"jd": 0, "magnitude": 1, "uncertainty": 2, "band": 4}
_SIMPLE = {"jd": 0, "magnitude": 1, "uncertainty": 2}
_STAR = 17  # Its position where there is no header.


def _positions(cells: list[str]) -> dict[str, int] | None:
    """Where a header has each column, if the cells are an AAVSO header."""
    found = {
        key: index
        for index, cell in reversed(list(enumerate(cells[:40])))
        for key, pattern in _COLUMNS.items()
        if re.fullmatch(pattern, cell.strip('" '), re.I)
    }
    return found if {"jd", "magnitude", "band", "observer"} <= set(found) else None


def _matches(lines: list[str]) -> bool:
    if _positions(re.split("[\t,;]", lines[0][:1000])) or all_match(_ROW, lines):
        return True
    # Without a "fainter than", the letters could be bands, which the general reader tells apart.
    return all_match(_SIMPLE_ROW, lines) and any("<" in line for line in lines)


def _read(text: str, options: ReadOptions) -> Reading:
    rows = data_rows(text, max("\t,;", key=text.lstrip().partition("\n")[0].count))
    if not rows:
        raise CepstraError("The file has no rows of data.", "Check the download.")
    header = _positions(rows[0].cells)
    where, width = header or _WITHOUT_HEADER | {"star": _STAR}, len(rows[0].cells)
    where = _SIMPLE if not header and width == len(_SIMPLE) + 1 else where
    rows = rows[bool(header) :]
    stars = {_cell(row, where.get("star")) for row in rows if len(row.cells) == width}
    seen = [row for row in rows if not _is_limit(row, where)]
    picked = [
        row._replace(
            cells=[_cell(row, where.get(key)).rstrip(":") for key in (*_WITHOUT_HEADER, "star")]
        )
        for row in seen
    ]
    table = table_of(
        picked, ("JD", "magnitude", "uncertainty", "band", "star"), plain_notation(options)
    )
    if any("," in row.cells[0] for row in picked):
        table.columns[0].notation.decimal = ","
    _, magnitude, uncertainty, band, star = table.columns
    magnitude.quantity, magnitude.errors = Quantity("magnitude", "mag"), uncertainty
    if limits := len(rows) - len(seen):
        table.note("limits", f"{limits:,} observations say only 'fainter than', and are left out.")
    # One star has several spellings, in case and spacing.
    star.content = [" ".join(cell.upper().split()) for cell in star.cells]
    several = len({"".join(name.upper().split()) for name in stars - {""}}) > 1
    if not several and (spellings := Counter(filter(None, star.content))):
        table.attributes = {"object": spellings.most_common(1)[0][0]}
    identifiers = [replace(star), band] if several else [band]
    identifiers = identifiers if "band" in where else []
    repeated = "keep" if options.repeated == "auto" else options.repeated
    axis = axis_of(table, "JD", unit="day")
    return extract(table, axis, [magnitude], replace(options, repeated=repeated), identifiers)


def _cell(row: Row, position: int | None) -> str:
    return row.cells[position] if position is not None and position < len(row.cells) else ""


def _is_limit(row: Row, where: dict[str, int]) -> bool:
    said = _cell(row, where.get("fainter")).lower() in ("1", "true", "yes")
    return said or _cell(row, where["magnitude"]).startswith(("<", ">"))


FORMAT = Format("aavso", "AAVSO observations", _matches, _read)
