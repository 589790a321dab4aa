"""What names say: of columns, tables and months."""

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
    r"\b((date|elapsed|run|system|computer)?time(stamp|point)?s?|dates?|datum|zeit(stempel|punkt)?|temps|tiempo"
    r"|fecha|tijd|elapsed|[bhm]?k?jd|btjd|decimal|(y{2,4}|aaaa) ?mm( ?(dd|jj))?( ?hh)?"
    r"|year ?month|yearmon|year frac\w*|(dec|frac)\w* ?(year|yr)|kinetic read)\b"
)
_UNITS = {
    "ms": r"ms|msec|milliseconds?",
    "s": r"s|secs?|seconds?|sek|sekunden",
    "min": r"min|mins|minutes?|minuten",
    "hour": r"h|hrs?|hours?|stunden",
    "day": r"d|days?|[bhm]?k?jd|btjd",
    "ka": r"(cal)?(ka|kyrs?|ky)(bp)?",
    "Ma": r"ma|myrs?",
    "year": r"years?|yrs?",
}
PART_NAMES = {
    part: re.compile(rf"((local|utc|obs|calendar) )?({names})") for part, names in _PARTS.items()
}
_TIME_ALONE = re.compile(
    "|".join(
        [
            r"(t|dt|ds|rt|age|period|epoch)( (ms|s|sec|min|h|hr|d|yr|bp|ka|kyr|ma|myr))*",
            *(names for unit, names in _UNITS.items() if unit != "Ma"),
            *(PART_NAMES[part].pattern for part in ("year", "month", "day", "hour")),
        ]
    )
)
_AGE = re.compile(
    r"((ice|gas|cal|calendar|model) )?age( (ice|gas|cal|calendar|model))*"
    r"( ((cal)?(ka|kyrs?|ky|yrs?|years?|ma|myr)?(bp)?|b2k|ad|ce|[a-z]+\d+))*"
)
_IN_YEARS = re.compile(r"\b(cal|yrs?)?bp\b|\bb2k\b|\b(age|year) (ad|ce)\b")
_BAND = re.compile(r"filter ?(code)?|(pass)?band")
_IDENTIFIER = re.compile(
    r"((station|stations|stn|site|sample|series|sensor|well|subject|object|country|area) ?)?"
    r"(id|name|code|no|nr|number)|station|stn|staid|oid|expid|site|sample|series|sensor|well|subject"
    r"|location|country|entity|region|city|state|variable|element|parameter|channel|replicate|plot|tree|animal|patient|plate|run|trial"
    r"|wban|usaf|wmo|num poste|climate id|.* id|.*station (no|number)"
)
_COUNTER = re.compile(
    r"|index|idx|row|rownames|unnamed 0|no|nr|obs|(cycle|reading|scan|frame|point|step|record)s?"
    r"( (no|nr|number))?"
)
_CASE_CHANGE = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"[^\W_]+")
_WELL = re.compile(r"([A-Z]|A[A-F])0?\d\d?")
ROW_NAMES = [*"ABCDEFGHIJKLMNOPQRSTUVWXYZ", *(f"A{letter}" for letter in "ABCDEF")]  # Of a plate.
_COORDINATE = re.compile(
    r"(?:(?:station|site|geo|nav|x) )?(?:(lat|latitude|breite)|(lon|long|lng|longitude|laenge)"
    r"|(elev|elevation|alt|altitude|alti|hoehe))(?: (?:deg\w*|[nexym]|dd))*"
)
AUXILIARY_TABLE = re.compile(
    r"\b(peaks?|results|summary|statistics|status|calibration|layout)\b", re.I
)
_LONGEST_TIME_NAME = 40  # A longer one describes a value, as in "mean over the time of ...".

# English, German, French, Spanish, Italian, Portuguese and Dutch.
_MONTH_NAMES = (
    "january jan januar jän janvier janv enero ene gennaio gen janeiro januari",
    "february feb februar février févr fév febrero febbraio fevereiro fev februari",
    "march mar märz mär mrz maerz mars marzo março maart mrt",
    "april apr avril avr abril abr aprile",
    "may mai mayo maggio mag maio mei",
    "june jun juni juin junio giugno giu junho",
    "july jul juli juillet juil julio luglio lug julho",
    "august aug août aout agosto ago augustus",
    "september sep sept septembre septiembre settembre set setembro",
    "october oct oktober okt octobre octubre ottobre ott outubro out",
    "november nov novembre noviembre novembro",
    "december dec dezember dez décembre déc diciembre dic dicembre dezembro",
)
MONTH_NUMBERS = {
    name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()
}
MONTH_NAME = "(" + "|".join(sorted(MONTH_NUMBERS, key=len, reverse=True)) + ")"

# Running seasons stand for their middle month (DJF), or their second (DJ, DECJAN).
_INITIALS = "djfmamjjasondj"
_RUNNING_SEASONS = {_INITIALS[i : i + size]: i + 1 for i in range(12) for size in (2, 3)}
_SHORT_MONTHS = [names[:3] for names in _MONTH_NAMES]
_RUNNING_SEASONS |= {_SHORT_MONTHS[i - 1] + _SHORT_MONTHS[i]: i + 1 for i in range(12)}


@lru_cache(maxsize=2**16)
def words(name: str) -> str:
    """Lower-case words, split at signs and at changes of case: "ErMagR_2" is "er mag r 2"."""
    spaced = _CASE_CHANGE.sub(" ", name[:200])
    return " ".join(_WORD.findall(spaced.lower()))


def names_part(name: str, part: str) -> bool:
    """Whether a column is the year, month, day and so on of a date."""
    return bool(PART_NAMES[part].fullmatch(words(name)))


@lru_cache(maxsize=2**16)
def names_time(name: str) -> bool:
    text = words(name)
    # Single capitals name series more often than they name time.
    if len(text) > _LONGEST_TIME_NAME or name.strip() in ("T", "D", "H", "S"):
        return False
    return bool(_TIME_ALONE.fullmatch(text) or _TIME.search(text) or _AGE.fullmatch(text))


def surely_names_time(name: str) -> bool:
    """As opposed to "min", "days" or "t", which may as well name a series."""
    return names_time(name) and (bool(_TIME.search(words(name))) or names_part(name, "year"))


def time_unit(text: str) -> str | None:
    """The unit that a name such as "Time (min)" or "t_s" states."""
    for word in words(text).split():
        for unit, pattern in _UNITS.items():
            if re.fullmatch(pattern, word):
                return unit
    return "year" if _IN_YEARS.search(words(text)) else None


def names_identifier(name: str) -> bool:
    return bool(_IDENTIFIER.fullmatch(words(name))) or names_band(name)


def names_band(name: str) -> bool:
    """ZTF numbers its filters under "fid". In capitals, that is a chromatograph's detector."""
    return name == "fid" or bool(_BAND.fullmatch(words(name)))


def names_counter(name: str) -> bool:
    return bool(_COUNTER.fullmatch(words(name)))


def coordinate_in(name: str) -> str:
    """The coordinate that a name gives: "latitude", "longitude", "elevation", or else ""."""
    match = _COORDINATE.fullmatch(words(name))
    return ("latitude", "longitude", "elevation")[(match.lastindex or 0) - 1] if match else ""


def names_well(name: str) -> bool:
    return bool(_WELL.fullmatch(name.rpartition(":")[2]))


def month_number(name: str) -> int | None:
    word = name.lower().rstrip(".")
    return MONTH_NUMBERS.get(word) or _RUNNING_SEASONS.get(word)
