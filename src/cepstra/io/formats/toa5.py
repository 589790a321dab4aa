"""Campbell Scientific's TOA5 logger tables.

Four lines stand above the data: the station, the names, the units, and each field's processing.
"""

import re

from cepstra.core.attributes import UNSTATED, Quantity
from cepstra.core.raw import RawSeries, Reading
from cepstra.io.attributes import SeriesAttributes
from cepstra.io.formats.base import Format
from cepstra.io.options import ReadOptions
from cepstra.io.quantities import kind_in, stem
from cepstra.io.tables.reader import read_tables

_STATION = re.compile(r'"?TOA5"?[,;\t]')
_HEADER = re.compile(rf"^{_STATION.pattern}.*\n(.*\n.*\n).*", re.M)
_STATION_NAME = re.compile(r'TOA5"?[,;\t]"?([^",;\t\n]*)')
_PROCESSING = re.compile(r"_(Avg|Max|Min|Tot|Smp)\b", re.I)
_OVER_RANGE = (-7999.0, 7999.0)  # The ends of the loggers' two-byte numbers.


def _read(text: str, options: ReadOptions) -> Reading:
    """Below its names and units it is a plain table, which may be large."""
    plain = _HEADER.sub(r"\n\1", text, count=text.count("TOA5"))
    series, notes = read_tables({"": plain}, options, _OVER_RANGE)
    stations = {name.strip() for name in _STATION_NAME.findall(text)} - {""}
    shared = {"station": stations.pop()} if len(stations) == 1 else {}
    return Reading([_with_quantity(_with_field(one, shared)) for one in series], notes)


def _with_field(one: RawSeries, shared: SeriesAttributes) -> RawSeries:
    return one._replace(attributes={**shared, "variable": one.name, **(one.attributes or {})})


def _with_quantity(one: RawSeries) -> RawSeries:
    """A logger's fields without a unit differ, unless only a number sets them apart."""
    if one.quantity != UNSTATED:
        return one
    sensor = stem(_PROCESSING.sub("", one.name))
    return one._replace(quantity=Quantity(kind_in(sensor) or sensor))


FORMAT = Format("toa5", "Campbell TOA5", lambda lines: bool(_STATION.match(lines[0])), _read)
