"""NOAA's GHCN-Daily: a station's fixed-width .dly file, and the CSV of a row a value.

A .dly line is a station (11 characters), year, month and element (4), then 31 fields of a value
(5) and its measurement, quality and source flags.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from cepstra.core.attributes import Quantity
from cepstra.core.raw import Reading
from cepstra.core.results import Note
from cepstra.errors import CepstraError, listed
from cepstra.io import limits
from cepstra.io.formats.base import Format, all_match, axis_of, extract, joined, plain_notation
from cepstra.io.options import ReadOptions
from cepstra.io.tables.columns import Column, Table
from cepstra.io.text.decoding import split_lines

_DLY = re.compile(
    r"([A-Z]{2}[\w-]{9})(\d{6})([A-Z][A-Z\d]{3})((?:[ \d-]{4}\d.{3}){30}[ \d-]{4}\d.{0,3})"
)
_CSV = re.compile(r"([A-Z]{2}[\w-]{9}),(\d{8}),([A-Z][A-Z\d]{3}),(-?\d+),[^,]?,([^,]?),[^,]?,\d*")
_CSV_HEADER = "ID,DATE,ELEMENT,"
_FIELD, _MISSING = 8, "-9999"
# Weather types, times of day, and totals over several days with their counts.
_NO_SERIES = re.compile(r"W[TV]\d\d|FMTM|PGTM|DA(EV|PR|SF|TN|TX|WM)|DWPR|MD(EV|PR|SF|TN|TX|WM)")
_QUANTITIES = {
    "TMAX|TMIN|TAVG|TOBS|TAXN": Quantity("temperature", "0.1 °C"),
    r"S[NX]\d\d": Quantity("soil temperature", "0.1 °C"),
    "M[NX]PN": Quantity("water temperature", "0.1 °C"),
    "PRCP": Quantity("precipitation", "0.1 mm"),
    "EVAP": Quantity("evaporation", "0.1 mm"),
    "SNOW": Quantity("snowfall", "mm"),
    "SNWD": Quantity("snow depth", "mm"),
    "AWND|WSF.": Quantity("wind speed", "0.1 m/s"),
    "AWDR|WDF.": Quantity("wind direction", "°"),
    "AC[MS][CH]": Quantity("cloud cover", "%"),
    "TSUN": Quantity("sunshine", "min"),
    "RH(AV|MN|MX)": Quantity("humidity", "%"),
}

Value = tuple[int, int, str, bool]  # The line, the date as YYYYMMDD, the text, and a failed check.


def _matches(lines: list[str]) -> bool:
    return all_match(_DLY, lines) or all_match(_CSV, lines[lines[0].startswith(_CSV_HEADER) :])


def _read(text: str, options: ReadOptions) -> Reading:
    limits.require_count(text.count("\n"), limits.MAX_ROWS, "rows in a table that is not plain")
    found: dict[tuple[str, str], list[Value]] = defaultdict(list)
    skipped = set()
    for station, element, values in _lines(text):
        if _NO_SERIES.fullmatch(element):
            skipped.add(element)
        else:
            found[station, element] += values
    limits.require_count(len(found), limits.MAX_TABLES, "series of stations and elements")
    several = len({station for station, _ in found}) > 1
    reading = joined(
        [
            _series(station, element, values, several, options)
            for (station, element), values in found.items()
            if values
        ]
    )
    if skipped:
        text = f"Flags, times and multi-day totals are not series: {listed(sorted(skipped))}."
        reading.notes.append(Note("columns_skipped", text))
    if failed := sum(value[3] for values in found.values() for value in values):
        text = f"{failed:,} values failed one of NOAA's quality checks. They are kept."
        reading.notes.append(Note("flagged", text))
    return reading


def _lines(text: str) -> Iterator[tuple[str, str, list[Value]]]:
    for number, line in enumerate(map(str.strip, split_lines(text)), 1):
        if match := _DLY.fullmatch(line):
            month, fields = 100 * int(match[2]), match[4].ljust(31 * _FIELD)
            days = [
                (number, month + day, fields[at : at + 5].strip(), fields[at + 6] != " ")
                for day, at in enumerate(range(0, 31 * _FIELD, _FIELD), 1)
                if not fields.startswith(_MISSING, at)
            ]
            yield match[1], match[3], days
        elif match := _CSV.fullmatch(line):
            value = (number, int(match[2]), match[4], bool(match[5].strip()))
            yield match[1], match[3], [] if match[4] == _MISSING else [value]
        elif line and not line.startswith(("#", _CSV_HEADER)):
            cause = "The line does not have GHCN-Daily's fields."
            raise CepstraError(cause, "Download the file again.", place=f"line {number}")


def _series(
    station: str, element: str, values: list[Value], several: bool, options: ReadOptions
) -> Reading:
    name = f"{station}:{element}" if several else element
    lines, dates, cells, _ = zip(*values, strict=True)
    notation, packed = plain_notation(options), np.array(dates, dtype=float)
    parts = {"year": packed // 10_000, "month": packed // 100 % 100, "day": packed % 100}
    known = (quantity for codes, quantity in _QUANTITIES.items() if re.fullmatch(codes, element))
    column = Column(name, list(cells), notation, quantity=next(known, Quantity(element)))
    table = Table([*(Column(*part, notation) for part in parts.items()), column], np.array(lines))
    table.attributes = {"station": station, "variable": element}
    return extract(table, axis_of(table, *parts), [column], options)


FORMAT = Format("ghcn_daily", "GHCN-Daily", _matches, _read)
