"""What the names of columns and tables say about them."""

import re
from functools import lru_cache

_PARTS = {
    "year": r"years?|yr|yyyy|yy|jahr|ann[eé]e|a[nñ]o|anno|jaar|rok|år|water year|year (ad|ce)",
    "month": r"month|mon|mo|mm|mn|mth|monat|mois|mes|mese|maand|seas",
    "day": r"day|dy|dd|da|tag|jour|d[ií]a|dag",
    "day_of_year": r"doy|day of (the )?year|yday|jday|julian day",
    "hour": r"hour|hr|hh|stunde|heure|hora",
    "minute": r"minute|min|mi|mn|mm",
    "second": r"second|sec|ss",
    "quarter": r"quarter|qtr",
}
_TIME = re.compile(
    r"\b((date|elapsed|run)?time(stamp|point)?s?|dates?|datum|zeit(stempel|punkt)?|temps|tiempo"
    r"|fecha|tijd|elapsed|[bhm]?k?jd|btjd|decimal|y{2,4} ?mm( ?dd)?( ?hh)?|year ?month|yearmon|year frac\w*"
    r"|(dec|frac)\w* ?(year|yr)|kinetic read)\b"
)
_TIME_ALONE = re.compile(r"(t|x|dt|ds|rt|age|period|epoch|data)( (ms|s|sec|min|h|hr|d|yr|bp|ka))*")
_UNITS = {
    "ms": r"ms|msec|milliseconds?",
    "s": r"s|secs?|seconds?|sek|sekunden",
    "min": r"min|mins|minutes?|minuten",
    "hour": r"h|hrs?|hours?|stunden",
    "day": r"d|days?|[bhm]?k?jd|btjd",
    "year": r"years?|yrs?",
}
_IDENTIFIER = re.compile(
    r"((station|stations|stn|site|sample|series|sensor|well|subject|object|country|area) ?)?"
    r"(id|name|code|no|nr|number)|station|stn|staid|souid|site|sample|series|sensor|well|subject"
    r"|location|country|entity|region|city|state|variable|element|parameter|channel|replicate"
    r"|wban|usaf|wmo|num poste|climate id|.* id"
)
_COUNTER = re.compile(
    r"|index|idx|row|rownames|unnamed 0|no|nr|obs|(cycle|reading|scan|frame|point|step|record)s?"
    r"( (no|nr|number))?"
)
_WELL = re.compile(r"[A-P]0?\d\d?")
DECOY_TABLE = re.compile(r"\b(peaks?|results|summary|statistics|status|calibration|layout)\b", re.I)


@lru_cache(maxsize=4096)
def words(name: str) -> str:
    """Lower-case words, split at signs and at changes of case: "ErMagR_2" is "er mag r 2"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200])
    return " ".join(re.findall(r"[^\W_]+", spaced.lower()))


def names_part(name: str, part: str) -> bool:
    """Whether a column is the year, month, day and so on of a date."""
    return bool(re.fullmatch(rf"((local|utc|obs|calendar) )?({_PARTS[part]})", words(name)))


@lru_cache(maxsize=4096)
def names_time(name: str) -> bool:
    text = words(name)
    if len(text) > 40:
        return False
    is_unit = any(re.fullmatch(pattern, text) for pattern in _UNITS.values())
    is_part = any(names_part(name, part) for part in ("year", "month", "day", "hour"))
    # Single capitals name series more often than they name time: T, X, D, H, S.
    if name.strip() in ("T", "X", "D", "H", "S", "data", "Data"):
        return False
    return is_unit or is_part or bool(_TIME.search(text) or _TIME_ALONE.fullmatch(text))


def surely_names_time(name: str) -> bool:
    """As opposed to "min", "days" or "t", which may as well name a series."""
    return names_time(name) and (bool(_TIME.search(words(name))) or names_part(name, "year"))


def time_unit(text: str) -> str | None:
    """The unit that a name such as "Time (min)" or "t_s" states."""
    for word in words(text).split():
        for unit, pattern in _UNITS.items():
            if re.fullmatch(pattern, word):
                return unit
    return None


def names_identifier(name: str) -> bool:
    return bool(_IDENTIFIER.fullmatch(words(name)))


def names_counter(name: str) -> bool:
    return bool(_COUNTER.fullmatch(words(name)))


def names_well(name: str) -> bool:
    return bool(_WELL.fullmatch(name))
