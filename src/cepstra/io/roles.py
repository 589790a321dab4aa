"""Which numeric columns are series, and which only describe them."""

import re

import numpy as np

from cepstra.io.table import Column
from cepstra.io.vocabulary import (
    names_counter,
    names_identifier,
    names_part,
    names_well,
    surely_names_time,
    time_unit,
    words,
)

_COORDINATE = re.compile(
    r"((station|site|geo) )?(lat|lon|long|lng|latitude|longitude|elev|elevation|alt|altitude|alti"
    r"|easting|northing|breite|laenge|hoehe|wavelength)( (deg\w*|[nexym]|nm|dd))*"
)
_FLAG = re.compile(
    r"\b([mqs]?flags?|qc|qa|qual|quality|qn|status|attributes?|code|cadenceno|frshtt|souid|rskf|wrtr|eor)\b"
    r"|^q [a-z]+$|\bind$|^wt\d\d$"
)
_MULTI_DAY = re.compile(r"(da|md)(pr|sf|ev|wm|tn|tx)|dwpr|pgtm|fmtm|tobs time")
_COUNT = re.compile(
    r"n|(n|num|no|number|nb)( of)? ?(days?|obs\w*|stations?|samples?|values?|points?|sites?|years?)"
    r"|(obs\w*|stations?|samples?|days?) count|.* n|count|days|missing"
    r"|days of accumulation.*|period over which.*|n [a-z]+"
)
_UNCERTAINTY = re.compile(
    r"\b(unc|uncert\w*|err|errs|errors?|stderr|sdev|stdev|stddev|std|sigma|sem|standard dev\w*)\b"
    r"|^(e|er|err) [a-z]|[a-z]{3}err$|^err?(mag|flux)"
)
_SPREAD = re.compile(r"\b(sd|se)\b")
_LIMIT = re.compile(
    r"\b(confidence|ci|ci\d\d|[lu]cl|conf|percentile|quantile|coverage)\b|\bbound\b"
)
_SIDE = re.compile(r"\b(lower|upper|lwr|upr)\b")
_SMOOTHED = re.compile(
    r"(?<!no )\b(smooth\w*|lowess|loess|(moving|running|rolling) (average|avg|mean)"
    r"|(five|ten|twenty|5|10|11|20|30) ?(year|yr)s?)\b"
)
_TEMPERATURE = re.compile(r"t\W|temp", re.I)


def auxiliary_roles(columns: list[Column], has_time: bool) -> dict[Column, str]:
    """The columns that are not series, each with what it is. Both name and values must fit."""
    names = [words(column.name) for column in columns]
    wells = sum(names_well(column.name) for column in columns)
    plate = wells >= 2 and 2 * wells >= len(columns)
    # Among codes of states or regions, SD, SE, ID and N are series like their neighbours.
    coded = 2 * sum(len(c.name) <= 2 and c.name.isupper() for c in columns) > max(len(columns), 4)
    sides = {match for name in names for match in _SIDE.findall(name)}
    paired = len(sides) > 1 and len({_SIDE.sub("", n) for n in names if _SIDE.search(n)}) < sum(
        bool(_SIDE.search(name)) for name in names
    )
    monthly = any(name.startswith("monthly ") for name in names)
    roles = {}
    for column, name in zip(columns, names, strict=True):
        if plate and _TEMPERATURE.match(column.name):
            role: str | None = "temperature of the plate"
        elif (paired and _is_limit(name, names)) or _LIMIT.search(name):
            role = "confidence limit"
        elif _SMOOTHED.search(name) or (monthly and name.startswith("annual ")):
            role = "moving average"
        else:
            role = None if coded and len(name) <= 2 else _role(column, name, has_time)
        if role:
            roles[column] = role
    descriptive = ("identifier", "row number", "time")
    if len(roles) == len(columns):  # Then the counts or errors are what the file is about.
        return {column: role for column, role in roles.items() if role in descriptive}
    return roles


def _is_limit(name: str, names: list[str]) -> bool:
    """As opposed to "Upper Lake" and "Lower Lake"."""
    rest = _SIDE.sub("", name).split()
    about = " ".join(word for word in rest if not re.fullmatch(r"limits?|\d+|pct", word))
    return bool(_SIDE.search(name)) and (not about or about in names)


def _role(column: Column, name: str, has_time: bool) -> str | None:
    values = column.observed
    if names_counter(column.name) and len(values) > 2 and _counts_up(column):
        return "row number"
    if not name:
        return None
    if _MULTI_DAY.fullmatch(name):
        return "multi-day total or time of an event"
    if _COORDINATE.fullmatch(name) and 4 * len(np.unique(values)) <= max(len(values), 4):
        return "coordinate"
    if has_time and _is_time_part(column):
        return "time"
    if (_UNCERTAINTY.search(name) or _SPREAD.search(name)) and len(
        np.unique(values[values < 0])
    ) < 3:
        return "uncertainty"
    if names_identifier(column.name) and (column.is_whole or np.ptp(values) == 0):
        return "identifier"
    if _FLAG.search(name) and column.is_whole:
        return "flag"
    return "count" if _COUNT.fullmatch(name) and column.is_whole else None


def _counts_up(column: Column) -> bool:
    """By one, but for restarts. In a long table a named counter may also stand still."""
    steps = np.diff(column.observed)
    moving = steps[steps != 0] if column.name else steps
    return len(moving) > 1 and bool((moving == 1).mean() > 0.7)


def _is_time_part(column: Column) -> bool:
    name = words(column.name)
    if any(names_part(column.name, part) for part in ("year", "day_of_year")):
        return True
    if name in ("month", "day", "hour", "minute", "week", "quarter", "weekday"):
        return column.is_whole and (np.ptp(column.observed) == 0 or _counts_up(column))
    if re.match(r"(time )?(step|interval) ", name) and time_unit(name):
        return True
    if not surely_names_time(column.name):
        return False
    steps = np.diff(column.observed)
    return not len(steps) or bool((steps >= 0).mean() > 0.8)
