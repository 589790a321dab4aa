"""Month names, and conversions between dates, days since 1970 and decimal years."""

import numpy as np
from numpy.typing import ArrayLike

from cepstra.series import Floats, Integers

SECONDS_PER_DAY = 86400
SECONDS_IN = {"ms": 1e-3, "s": 1.0, "min": 60.0, "hour": 3600.0, "day": float(SECONDS_PER_DAY)}

# English, German, French, Spanish, Italian, Portuguese and Dutch.
_NAMES = (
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
MONTHS = {name: month for month, names in enumerate(_NAMES, 1) for name in names.split()}
MONTH_NAME = "(" + "|".join(sorted(MONTHS, key=len, reverse=True)) + ")"

# Running seasons stand for their middle month (DJF), or their second (DJ, DECJAN).
_INITIALS = "djfmamjjasondj"
RUNNING_SEASONS = {_INITIALS[i : i + size]: i + 1 for i in range(12) for size in (2, 3)}
_SHORT = [names[:3] for names in _NAMES]
RUNNING_SEASONS |= {_SHORT[i - 1] + _SHORT[i]: i + 1 for i in range(12)}

_DAYS_IN_MONTHS = {
    "360_day": [30] * 12,
    "noleap": [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31],
    "all_leap": [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31],
}
# For each calendar of a climate model, the day of the year on which each month starts, and its end.
MONTH_STARTS = {name: np.cumsum([0, *days]) for name, days in _DAYS_IN_MONTHS.items()}
SHORTEST_MONTH = 27.5  # Days between monthly stamps, at the least.
_EXACT_INTEGERS = 1e15  # A double holds every whole number up to here.


def model_months(years: Floats, calendar: str) -> Integers:
    """The month of each decimal year, as 12 * year + month - 1."""
    starts = MONTH_STARTS[calendar]
    year, day = np.divmod(np.round(years * starts[-1], 6), starts[-1])
    return (12 * year + np.searchsorted(starts, day, side="right") - 1).astype(np.int64)


def month_number(name: str) -> int | None:
    word = name.lower().rstrip(".")
    return MONTHS.get(word) or RUNNING_SEASONS.get(word)


def first_day(months: ArrayLike) -> Floats:
    """Days since 1970 at the start of each month, counted as 12 * year + month - 1."""
    since_1970 = np.asarray(months).astype(np.int64) - 1970 * 12
    return since_1970.astype("datetime64[M]").astype("datetime64[D]").astype(float)


def month_of(days: Floats) -> Integers:
    """The inverse of `first_day`."""
    dates = np.floor(days + 1e-9).astype(np.int64).astype("datetime64[D]")
    return dates.astype("datetime64[M]").astype(np.int64) + 1970 * 12


def decimal_years(days: Floats, even_months: bool = False) -> Floats:
    """With `even_months` each month is a twelfth of its year, as on a monthly axis."""
    size = 1 if even_months else 12
    months = month_of(days) // size * size
    start = first_day(months)
    return (months + size * (days - start) / (first_day(months + size) - start)) / 12


def format_time(time: float, form: str) -> str | int | float:
    """A time as it is written. `form` is "month", "day", "moment", "number" or a calendar."""
    if form in MONTH_STARTS:
        starts = MONTH_STARTS[form]
        days, seconds = divmod(round(time * starts[-1] * SECONDS_PER_DAY), SECONDS_PER_DAY)
        year, day = divmod(days, int(starts[-1]))
        month = int(np.searchsorted(starts, day, side="right"))
        clock = f"T{seconds // 3600:02d}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"
        return f"{year:04d}-{month:02d}-{day - starts[month - 1] + 1:02d}{clock * bool(seconds)}"
    if form == "month":
        year, month = divmod(round(time * 12), 12)
        return f"{year:04d}-{month + 1:02d}"
    if form == "day":
        return str(np.datetime64(round(time), "D"))
    if form == "moment":
        return str(np.datetime64(round(time * SECONDS_PER_DAY * 1000), "ms")).removesuffix(".000")
    return int(time) if float(time).is_integer() and abs(time) < _EXACT_INTEGERS else float(time)
