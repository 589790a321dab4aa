"""The names of months and of running seasons, in several languages."""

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


def month_number(name: str) -> int | None:
    word = name.lower().rstrip(".")
    return MONTHS.get(word) or RUNNING_SEASONS.get(word)
