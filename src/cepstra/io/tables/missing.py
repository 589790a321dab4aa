"""Numbers that stand for a missing value: given by the user, declared in the file, or customary."""

import re

import numpy as np

from cepstra.core.arrays import Floats

_DECLARES = re.compile(
    r"missing|fill.?value|no.?data|undef|fehlwert|fehlkennung|absent|null value", re.I
)
_NUMBER = re.compile(r"(?<![\w.-])[-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?(?![\w%-]|\.\d)", re.I)
_NINES = re.compile(r"-?9+(\.9+)?")
_FILLS = (-32768.0, -32767.0, 32767.0, -8888.0, -7777.0, -888.8)
_OVER_RANGE = (-7999.0, 7999.0, -6999.0, 6999.0, 65535.0)  # Of data loggers and 16-bit converters.
_HUGE = 1e19  # From here on, fill values such as 1e20 and 9.96921e36.
_LOW_CODE, _HIGH_CODE = -99, 9999  # Nines beyond these are hardly ever measured.
_FAR_ABOVE_ONE = 30  # In smaller values, a lone negative number of -1 is a measurement.
_FAR_BELOW_99 = 50  # In larger values, so is a 99.


def declared_codes(context: str) -> set[float]:
    """Numbers on a line that speaks of missing values, and nines alone on a line."""
    codes = set()
    for line in context.split("\n"):
        numbers = [text.replace(",", ".") for text in _NUMBER.findall(line)]
        if _DECLARES.search(line):
            assigned = re.search(rf"[:=]\s*\"?({_NUMBER.pattern})\W*$", line, re.I)
            numbers = [
                n
                for n in numbers
                if n[0] == "-" or _NINES.fullmatch(n) or (assigned and len(n) > 2)
            ]
            codes |= set(map(float, numbers))
        elif len(numbers) == 1 and _NINES.fullmatch(line.strip(" \t,;")):
            codes.add(float(numbers[0]))
    return codes


def _is_customary(value: float) -> bool:
    text = f"{value:.10g}"
    nines = _NINES.fullmatch(text) and text.count("9") >= (2 if value < 0 else 3)
    return bool(nines) or value in _FILLS + _OVER_RANGE or abs(value) >= _HUGE


def find_codes(values: Floats, declared: set[float]) -> list[float]:
    """The codes among a column's observed values.

    A customary code counts only where it stands apart from the other values, so that a pressure
    of 999.9 hPa stays a pressure.
    """
    codes = [code for code in declared if (code < 0 or _is_customary(code)) and code in values]
    if not any(code in declared or _is_customary(code) for code in (values.min(), values.max())):
        return codes
    distinct = np.setdiff1d(values, codes)
    low, high = 0, len(distinct)
    while low < high and _is_customary(distinct[low]) and distinct[low] < 0:
        low += 1
    while low < high and (_is_customary(distinct[high - 1]) or distinct[high - 1] in declared):
        high -= 1
    others, suspects = distinct[low:high], [*distinct[:low], *distinct[high:]]
    if not len(others):
        fills = [code for code in suspects if code <= _LOW_CODE or code >= _HIGH_CODE]
        return codes + fills if len(distinct) <= 2 or abs(distinct).max() < _HUGE else codes
    return codes + [code for code in suspects if code in declared or _stands_apart(code, others)]


def doubtful_code(values: Floats) -> int | None:
    """A -1 or a 99 that stands out. Either may mean missing, and either may be a measurement."""
    low, high = np.fmin.reduce(values, initial=0), np.fmax.reduce(values, initial=0)
    if low == -1 and high > _FAR_ABOVE_ONE and 2 < (values == -1).sum() == (values < 0).sum():
        return -1
    return 99 if high == 99 and (values == 99).sum() == (values > _FAR_BELOW_99).sum() else None


def _stands_apart(code: float, others: Floats) -> bool:
    gap = max(others[0] - code, code - others[-1])
    spread = others[-1] - others[0]
    if abs(code) >= _HUGE:
        return bool(np.abs(others).max() < abs(code) / 1e6)
    if code <= _LOW_CODE:
        return bool(gap > min(0.2 * abs(code), spread))
    return bool(gap > max(spread if code > 0 else spread / 2, 0.2 * abs(code)))
