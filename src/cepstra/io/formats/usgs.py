"""The tab-separated RDB files of USGS water data: a table for each site, under its legend.

A header is followed by a line of field widths. A value's column is named by its series, parameter
and statistic, and has a column of qualifiers beside it.
"""

import re
from itertools import pairwise

import numpy as np

from cepstra.core.attributes import Quantity
from cepstra.core.calendars import SECONDS_IN, SECONDS_PER_DAY
from cepstra.core.raw import RawSeries, Reading
from cepstra.errors import CepstraError
from cepstra.io.formats.base import (
    Format,
    axis_of,
    data_rows,
    extract,
    joined,
    plain_notation,
    table_of,
)
from cepstra.io.options import ReadOptions
from cepstra.io.quantities import spelt
from cepstra.io.tables.columns import Column, Table
from cepstra.io.tables.time_axis import Axis
from cepstra.io.text.dialect import Row, trimmed

_HEADER = re.compile(r'^"?agency_cd"?([\t,;])"?site_no"?\1', re.M)
_VALUE = re.compile(r"\d+_\d{5}(_\d{5})?|\w+_va|gage_ht")
_CODES = re.compile(r"\d+_(?P<variable>\d{5})(?:_(?P<statistic>\d{5}))?")
_LEGEND = re.compile(r"^\"?#\s+(\d+)\s+(\d{5})\s+(?:(\d{5})\s+)?(\S.*)", re.M)
_SITE = re.compile(r"^\"?#\s+[A-Z]{2,5}\d{0,3} (\d{8,15}) (\S.*)", re.M)
_NO_VALUE = ("Ice", "Eqp", "Ssn", "Dis", "Rat", "Mnt", "Bkw", "Dry", "Fld", "Pr", "Zfl", "ZFL")
_FAULT = -999999
_OF_PEAKS = {"peak_va": Quantity("discharge", "ft³/s"), "gage_ht": Quantity("gage height", "feet")}
_OF_A_SERIES = ("parameter_cd", "ts_id")


def _read(text: str, options: ReadOptions) -> Reading:
    header = _HEADER.search(text)
    rows = data_rows(text, header[1] if header else "\t")
    legend = {
        "_".join(filter(None, m.groups()[:3])): m[4].strip(' ",;\t') for m in _LEGEND.finditer(text)
    }
    starts = [index for index, row in enumerate(rows) if _HEADER.match(row.text)]
    sites = [rows[start:stop] for start, stop in pairwise([*starts, len(rows)])]
    several = len({tuple(row.cells[1:2]) for site in sites for row in site[2:]}) > 1
    series, notes = joined(
        [_site(site, legend, several, options) for site in sites if len(site) > 2]
    )
    places = {number: name.strip(' ",;\t') for number, name in _SITE.findall(text)}
    return Reading([_with_place(one, places) for one in series], notes)


def _with_place(one: RawSeries, places: dict[str, str]) -> RawSeries:
    known = one.attributes or {}
    place = places.get(str(known.get("station")))
    return one._replace(attributes={**known, "place": place}) if place else one


def _site(rows: list[Row], legend: dict[str, str], several: bool, options: ReadOptions) -> Reading:
    notation = plain_notation(options, _NO_VALUE)
    table = table_of(rows[2:], trimmed(rows[0].cells), notation, fewest=3)
    values = [column for column in table.columns if _VALUE.fullmatch(column.name)]
    if not several:
        table.attributes = {"station": table.columns[1].cell(0)}
    for column in values:
        if codes := _CODES.fullmatch(column.name):
            column.attributes = {name: code for name, code in codes.groupdict().items() if code}
        if description := legend.get(column.name):
            column.quantity = _described(description)
        else:
            column.quantity = _OF_PEAKS.get(column.name)
    parameters = [c for c in table.columns if c.name in _OF_A_SERIES and len(c.coded.levels) > 1]
    identifiers = [table.columns[1], *parameters] if several else parameters
    return extract(table, _axis(table), values, options, identifiers, [_FAULT])


def _described(description: str) -> Quantity:
    """From "Temperature, water, degrees Celsius (Maximum)"."""
    parts = re.sub(r",? \[.*| \([A-Z][a-z][^()]*\)(?=,? \[|$)", "", description).split(", ")
    return Quantity(parts[0].lower(), spelt(parts[-1]) if parts[1:] else "")


def _axis(table: Table) -> Axis:
    names = table.names
    stamps = [name for name in names if name == "datetime" or name.endswith("_dt")][:1]
    parts = [name for name in ("year_nu", "month_nu") if name in names and "year_nu" in names]
    if not stamps and not parts:
        raise CepstraError(
            "This USGS table has no dates, so it holds no series.",
            "Download daily, instantaneous, monthly or annual values.",
            place=table.place(0),
        )
    if stamps:
        _date_vaguely(table, table.columns[names.index(stamps[0])])
    axis = axis_of(table, *stamps or parts, unit=None if stamps else "year")
    if "tz_cd" in names:
        summer = np.array(
            [zone.endswith("DT") for zone in table.columns[names.index("tz_cd")].cells]
        )
        if summer.any() and not summer.all():
            seconds = axis.times * SECONDS_PER_DAY - np.where(summer, SECONDS_IN["hour"], 0)
            axis.times = np.round(seconds) / SECONDS_PER_DAY
            axis.guesses.append("Daylight-saving times were converted to standard time.")
    return axis


def _date_vaguely(table: Table, dates: Column) -> None:
    """An old flood peak has 00 for a day or a month that is not known."""
    if vague := sum(cell.endswith("-00") for cell in dates.cells):
        dates.cells[:] = [cell.replace("-00", "-01") for cell in dates.cells]
        table.note("time_format", f"{vague:,} dates lack their day or month, and take the first.")


FORMAT = Format(
    "usgs_rdb",
    "USGS RDB",
    lambda lines: bool(_HEADER.match(next((one for one in lines if "#" not in one[:2]), ""))),
    _read,
)
