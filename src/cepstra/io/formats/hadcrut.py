"""Temperature anomalies from the Met Office's HadCRUT: the series of versions 4 and 5.

Version 4 has no header: the date, the ensemble's median, and five pairs of 95% bounds. Version 5
is a CSV of the date and the anomaly, with its confidence limits or its uncertainties.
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

_ROW = re.compile(r"\d{4}(/\d\d)?( +-?\d+\.\d{3}){11}")
_HEADER = re.compile(r"Time,Anomaly \(deg C\),(Lower confidence limit|Total uncertainty)")


def _matches(lines: list[str]) -> bool:
    if not all_match(_ROW, lines):
        return bool(_HEADER.match(lines[0]))
    rows = [list(map(float, line.split()[1:])) for line in lines if _ROW.fullmatch(line.strip())]
    return all(max(row[1::2]) <= row[0] <= min(row[2::2]) for row in rows[:12])


def _read(text: str, options: ReadOptions) -> Reading:
    headed = _HEADER.match(text.lstrip())
    rows = data_rows(text, ",")[1:] if headed else data_rows(text, " ")
    table = table_of(
        rows, ("date", "Anomaly (deg C)" if headed else ""), plain_notation(options), fewest=2
    )
    anomaly = table.columns[1]
    anomaly.quantity = Quantity("temperature", "°C")
    axis = axis_of(table, "date", unit="year")
    return extract(table, axis, [anomaly], options)


FORMAT = Format("hadcrut", "HadCRUT temperature anomalies", _matches, _read)
