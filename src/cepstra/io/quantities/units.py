"""Find a unit in a heading, and give each unit one spelling."""

import html
import re
from functools import lru_cache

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
_SUFFIX = re.compile(r"(?:[_ ]|, ?)(°[CF]|deg[CF]|mm|m?AU|mV|[hk]Pa|pp[mb]|R[FL]U|%)(?=$|_)")


@lru_cache(maxsize=2**12)
def spelt(unit: str) -> str:
    """A text that is known to be a unit, in its usual spelling."""
    text = " ".join(html.unescape(unit[:80]).split())
    text = (text[1:-1].strip() if _BRACKETED.fullmatch(text) else text).removeprefix("1 ")
    match = _SPELLING.fullmatch(text)
    return list(_SPELLINGS)[int(str(match.lastgroup)[1:])] if match else text


def is_unit(text: str) -> bool:
    """A lone C, F or K could as well be a label, and is left to `unit_in`'s caller."""
    known = (len(text) > 1 or not text.isalpha()) and (
        text in _SPELLINGS or _SPELLING.fullmatch(text)
    )
    return bool(spelt(text) and (known or _UNIT.fullmatch(text)))


def unit_in(heading: str, is_temperature: bool = False) -> str:
    """The unit in "Rain (mm)", "T [°C]" or "A210_mAU"; but "(mean)" and "(north)" are none."""
    for text in reversed(_BRACKETED.findall(heading)):
        if is_unit(text.strip()) or (is_temperature and text in ("C", "F", "K")):
            return spelt(text)
    suffix = _SUFFIX.search(heading)
    if is_temperature and not suffix:
        suffix = re.search(r"[_ ]([CFK])$", heading) if re.match("temp", heading, re.I) else None
    return spelt(suffix[1]) if suffix else ""
