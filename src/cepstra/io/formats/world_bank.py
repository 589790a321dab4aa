"""The World Bank's indicators, as its site and DataBank export them: the years run across."""

import re
from itertools import takewhile

import numpy as np

from cepstra.core.raw import Reading
from cepstra.core.time import YEARS
from cepstra.errors import CepstraError
from cepstra.io.attributes import attribute_names
from cepstra.io.formats.base import Format, data_rows, extract, plain_notation
from cepstra.io.options import ReadOptions
from cepstra.io.quantities import as_written
from cepstra.io.tables.columns import Column, Table
from cepstra.io.tables.time_axis import Axis
from cepstra.io.text.dialect import trimmed

_HEADER = re.compile(
    r'(?:"?(?:Country|Indicator|Series) (?:Name|Code)"?([,;\t])){4}"?\d{4}(?: \[YR\d{4}\])?"?\1'
)
_YEAR = re.compile(r"(\d{4})(?: \[YR\d{4}\])?")
_LABELS = 4


def _read(text: str, options: ReadOptions) -> Reading:
    found = _HEADER.search(text)
    rows = data_rows(text, found[1]) if found else []
    top = next((index for index, row in enumerate(rows) if _HEADER.match(row.text)), None)
    header = trimmed(rows[top].cells) if top is not None else []
    dated = takewhile(bool, map(_YEAR.fullmatch, header[_LABELS:]))
    years = [float(match[1]) for match in dated if match]
    labels = [cell.replace("Series", "Indicator") for cell in header[:_LABELS]]
    named = {"Country Name", "Indicator Name"} <= set(labels)
    if top is None or not named or any(map(_YEAR.fullmatch, header[_LABELS + len(years) :])):
        raise CepstraError(
            "There is no header of countries, indicators and years.", "Set read.format to general."
        )
    country, indicator = labels.index("Country Name"), labels.index("Indicator Name")
    body = [row for row in rows[top + 1 :] if len(row.cells) > _LABELS and row.cells[1]]
    varying = [i for i in (country, indicator) if len({row.cells[i] for row in body}) > 1]
    notation = plain_notation(options)
    if any("," in cell for row in body for cell in row.cells[_LABELS:][: len(years)]):
        notation.decimal, notation.given = options.decimal, bool(options.decimal)
        notation.delimiter = found[1] if found else ""
    renamed = attribute_names(labels)
    columns = []
    for row in body:
        if len(trimmed(row.cells)) > len(header):
            cause = "The row has more cells than the header."
            raise CepstraError(cause, "Download the file again.", place=f"line {row.line}")
        name = ":".join(row.cells[i] for i in varying or [country])
        cells = (row.cells[_LABELS:] + [""] * len(years))[: len(years)]
        quantity = as_written(row.cells[indicator])
        columns.append(Column(name, cells, notation, line=row.line, quantity=quantity))
        columns[-1].attributes = {renamed[label]: row.cells[i] for i, label in enumerate(labels)}
    time = Column("year", np.array(years), notation)
    table = Table([time, *columns], np.full(len(years), rows[top].line))
    return extract(table, Axis(time.values, YEARS, [time]), columns, options)


FORMAT = Format(
    "world_bank",
    "World Bank indicators",
    lambda lines: any(map(_HEADER.match, lines[:5])),
    _read,
)
