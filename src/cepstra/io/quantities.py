"""Tell what is measured, and in which unit, from the name of a column, channel or variable."""

import html
import re
from functools import lru_cache

from cepstra.core.attributes import Quantity
from cepstra.io.vocabulary import names_well, words

_SPELLINGS = {
    "°C": r"(°|º|deg(rees?)?)[ ._]?c(elsius|entigrade)?|celsius|℃|(?-i:C)",
    "°F": r"(°|º|deg(rees?)?)[ ._]?f(ahrenheit)?|fahrenheit|(?-i:F)",
    "0.1 °C": r"0[.,]1 ?(°|deg(rees)? ?)c(elsius)?",
    "K": r"kelvins?|deg(rees?)?[ _]?k|(?-i:K)",
    "°": r"°|deg(rees?)?",
    "%": r"%|percent(age)?|pct",
    "‰": r"(‰|per ?mill?e?)( v?(pdb|smow))?",
    "mm": r"millimet(er|re)s?|(?-i:mm)",
    "m/s": r"m/s(ec)?|m s(\^|\*\*)?-1|met(er|re)s?(/| per )second",
    "W/m²": r"w/m(\^|\*\*)?[2²]|w m\^?-2",
    "hPa": r"hpa|mb|mbar|millibars?",
    "V": r"volts?",
    "0.1 hours": r"0[.,]1 hours?",
    "Gt": r"gigatonne?s",
    "oktas": r"o[ck]tas",
    "MJ/m²": r"mj/m(\*m|\^?[2²])",
    "hours": r"hours?|hrs?",
    "days": r"days?",
    "million km²": r"10\^6 (sq km|km\^?2)",
    "ft³/s": r"cubic feet per second|cfs|ft\^?3/s",
    "m³/s": r"cubic met(er|re)s per second|m\^?3/s|m3 s-1|cumecs",
    "": r"-+|1|none|n/?a|unitless|dimensionless|units?|\d+[sdn]",
}
_SPELLING = re.compile("|".join(f"(?P<u{i}>{p})" for i, p in enumerate(_SPELLINGS.values())), re.I)
# Case counts, and lone capitals are left out: "(A)" and "(N)" name a replicate or a hemisphere.
_SYMBOL = (
    r"[kcmµμun]?(?:m|g|l|s|mol)|[kmµμunp](?:V|A|W|M|L|S|J)|[hkM]?Pa|[kM]?Hz|m?AU|a\.u\.|R[FL]U|OD"
    r"|pp[mbt]v?|mag|Jy|in|inch(?:es)?|ft|feet|knots|mph|psu|NTU|dB|counts?|cps|Gt|Mt|V|day|yr|h"
)
_UNIT = re.compile(
    rf"(?:0\.0*1 |1 |10\^\d+ )?(?:{_SYMBOL}|[WJL](?=[/ ]))(?:\^?-?[1-3²³])?"
    rf"(?:[ /·](?:{_SYMBOL}|[WJL]|d|min|year)(?:\^?-?[1-3²³])?)*"
)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]{1,40})[)\]]")
_UNIT_SUFFIX = re.compile(r"(?:[_ ]|, ?)(°[CF]|deg[CF]|mm|m?AU|mV|[hk]Pa|pp[mb]|R[FL]U|%)(?=$|_)")

TEMPERATURE, ABSORBANCE, FLUORESCENCE = "temperature", "absorbance", "fluorescence"

# Words that say a quantity wherever they stand in a name, and agencies' codes, which say it only
# as the whole name. The first that fits counts, so "snow depth" comes before "snow".
_KINDS = {
    "dew point": (r"dew ?point|dewp|tdew|t2mdew", ""),
    "frost days": (r"air frost|frost days", "af"),
    TEMPERATURE: (
        r"temp\d*|temperatur[ea]?s?|température|t ?(max|min|mean|avg|obs|air|soil)|sst|air tc"
        r"|(max|min|mean|avg|air|p)temp|t2m|tas(max|min)?",
        "tg|tx|tn|tmk|txk|tnk|tgk|tt tu|tmp|tmn|tmx",
    ),
    "precipitation": (
        r"rain(fall)?|precip\w*|prcp|prectot\w*|niederschlag|neerslag",
        "rr|rsk|pr|ppt|prec",
    ),
    "snow depth": (r"snow depth|snwd", "shk tag"),
    "snowfall": (r"snow(fall)?", ""),
    "sunshine": (r"sunshine|tsun", "sun|sdk|ss"),
    "wind direction": (r"wind ?dir\w*|wdir|wdf\d", "wd"),
    "wind speed": (r"wind( ?speed)?|wspd|awnd|wsf\d|gust", "fx|fm|fg|ws|ws ms"),
    "humidity": (r"humid(ity)?|rhum|rh", "upm|hu"),
    "vapour pressure": (r"vapou?r pressure", "vpm"),
    "pressure": (r"pressure|m?slp", "pres|press|psl|pm|pp"),
    "cloud cover": (r"cloud( ?cover)?", "nm|cc"),
    "radiation": (r"radiation|irradiance", ""),
    "discharge": (r"discharge|streamflow", ""),
    "sea level": (r"sea level|gmsl", ""),
    "δ18O": (r"(d|δ|delta) ?18 ?o", ""),
    "δ13C": (r"(d|δ|delta) ?13 ?c", ""),
    "δD": (r"deuterium|δ ?d", "deut"),
    "biomass": (r"biomass", ""),
    "dissolved oxygen": (r"dissolved oxygen", "do"),
    "salinity": (r"salinity", ""),
    "pH": (r"", "p h|ph"),
    FLUORESCENCE: (r"fluorescence|fluor?|rfu", ""),
    "luminescence": (r"luminescence|lumi?|rlu", ""),
    ABSORBANCE: (r"absorbance|abs\d*|od\d*|optical density|extinktion|a[2-9]\d\d", ""),
    "magnitude": (r"magnitudes?|[ubvrigz]?mag|magpsf", ""),
    "flux": (r"flux", ""),
}
_PATTERNS = {
    kind: re.compile(
        "|".join(filter(None, (word and rf"\b(?:{word})\b", code and f"^(?:{code})$")))
    )
    for kind, (word, code) in _KINDS.items()
}
_ANY = re.compile("|".join(pattern.pattern for pattern in _PATTERNS.values()))
_DYE = re.compile(
    r"(?<![a-z])((?:e|sf)?[gyrcb]fp|m ?(?:cherry|scarlet|venus|kate)|tdtomato|dsred|dapi|fitc)"
    r"(?![a-z])",
    re.I,
)
_BY_UNIT = {"°C": TEMPERATURE, "°F": TEMPERATURE, "0.1 °C": TEMPERATURE, "RFU": FLUORESCENCE}
_BY_UNIT |= {"mAU": ABSORBANCE, "OD": ABSORBANCE, "RLU": "luminescence", "mag": "magnitude"}
_WAVELENGTH = r"(?<![\d.])([2-9]\d\d)(?![\d.])"
_TWO_WAVELENGTHS = re.compile(rf"{_WAVELENGTH}(?:[/-]\d\d)? ?[,/-] ?(?:EM)?{_WAVELENGTH}")
_ONE_WAVELENGTH = re.compile(
    rf"(?:^|(?<!plate)[:(] ?){_WAVELENGTH}(?: ?nm| \d(?=\)))?\)?$|{_WAVELENGTH} ?nm"
)
_FORMULA = re.compile(r"([cns]o[23]|ch4|nh[34]|o[23]|po4|so4|sf6|pm ?(1|10|2[._]?5))", re.I)


@lru_cache(maxsize=2**12)
def spelt(unit: str) -> str:
    """A text that is known to be a unit, in its usual spelling."""
    text = " ".join(html.unescape(unit[:80]).split())
    text = (text[1:-1].strip() if _BRACKETED.fullmatch(text) else text).removeprefix("1 ")
    match = _SPELLING.fullmatch(text)
    return list(_SPELLINGS)[int(str(match.lastgroup)[1:])] if match else text


def is_unit(text: str) -> bool:
    """A lone C, F or K could as well be a label, and is left to `_unit_in`'s caller."""
    known = (len(text) > 1 or not text.isalpha()) and (
        text in _SPELLINGS or _SPELLING.fullmatch(text)
    )
    return bool(spelt(text) and (known or _UNIT.fullmatch(text)))


def _unit_in(heading: str, is_temperature: bool = False) -> str:
    """The unit in "Rain (mm)", "T [°C]" or "A210_mAU"; but "(mean)" and "(north)" are none."""
    for text in reversed(_BRACKETED.findall(heading)):
        if is_unit(text.strip()) or (is_temperature and text in ("C", "F", "K")):
            return spelt(text)
    suffix = _UNIT_SUFFIX.search(heading)
    if is_temperature and not suffix:
        suffix = re.search(r"[_ ]([CFK])$", heading) if re.match("temp", heading, re.I) else None
    return spelt(suffix[1]) if suffix else ""


def kind_in(name: str) -> str:
    """The quantity that a name speaks of, or ""."""
    text = words(re.sub(r"\s*[(\[].*", "", name) or name)
    if dye := _DYE.search(name[:200]):
        return FLUORESCENCE if _PATTERNS[ABSORBANCE].search(text) else f"{dye[1]} {FLUORESCENCE}"
    if not _ANY.search(text):
        return ""
    return next(kind for kind, pattern in _PATTERNS.items() if pattern.search(text))


@lru_cache(maxsize=2**12)
def quantity_in(name: str, unit: str = "") -> Quantity:
    """What a column's name and its stated unit say."""
    kind = kind_in(name)
    unit = spelt(unit) or _unit_in(name, kind == TEMPERATURE)
    return Quantity(kind or _BY_UNIT.get(unit, ""), unit)


def channel_in(title: str) -> Quantity:
    """What a title such as "OD600", "GFP:485,528" or "Read 3:630" says of the wells below it."""
    if detector := re.search(r"\bDetector ([A-Z])\b", title):
        return Quantity(f"signal of detector {detector[1]}")
    kind = kind_in(title)
    pair, one = _TWO_WAVELENGTHS.search(title), _ONE_WAVELENGTH.search(title)
    if pair and kind in ("", FLUORESCENCE):
        return Quantity(f"{FLUORESCENCE} at {pair[1]}/{pair[2]} nm")
    if (kind == ABSORBANCE and (one := re.search(_WAVELENGTH, title))) or (one and not kind):
        return Quantity(f"{ABSORBANCE} at {next(filter(None, one.groups()))} nm")
    return quantity_in(title)


def wavelengths_in(title: str) -> dict[str, float]:
    """The wavelength that a channel's title gives in nm, or its excitation and emission."""
    absorbs = kind_in(title) == ABSORBANCE
    if not absorbs and (pair := _TWO_WAVELENGTHS.search(title)):
        return {"excitation": float(pair[1]), "emission": float(pair[2])}
    one = re.search(_WAVELENGTH, title) if absorbs else _ONE_WAVELENGTH.search(title)
    return {"wavelength": float(next(filter(None, one.groups())))} if one else {}


def described(text: str) -> Quantity:
    """What a legend says, as in "Mean temperature in 0.1 °C" or "Discharge, feet per second"."""
    ending = re.search(r"(?: in |, )([^,]{1,30})$", text)
    return quantity_in(text, ending[1] if ending and is_unit(spelt(ending[1])) else "")


def stem(name: str) -> str:
    """Without the unit and the number that tells replicates apart. That of NO2 or PM10 stays."""
    bare = re.sub(r"\s*[(\[].*", "", name)
    if _FORMULA.fullmatch(bare):
        return bare
    return "" if names_well(name) else re.sub(r"\s*[(\[].*|[ _.]?\d+([A-Z]| ?nm)?$", "", name)


def as_written(text: str) -> Quantity:
    """A user's or a publisher's own words: "name (unit)", or a name alone."""
    match = re.fullmatch(r"(.*?)\s*\(([^()]*)\)", text.strip())
    return Quantity(match[1], spelt(match[2])) if match else Quantity(text.strip())
