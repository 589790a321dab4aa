"""Periods, ratios and p-values with the digits that they have earned."""

import math
from typing import Any

from cepstra.report.words import Clock, p_value
from cepstra.series import DAYS_PER_YEAR

_WIDE = 1.5  # An interval whose ends are this factor apart needs two digits, whatever their size.
_NARROW, _MOST_DIGITS = 1e-4, 5
# A period in years or days is said in a smaller unit once it is below these many of the larger.
_SMALLER = {"year": (0.2, DAYS_PER_YEAR, "day"), "day": (0.1, 24.0, "hour")}
_PLAIN = 1e-7, 1e10  # Beyond these, zeros are harder to count than an exponent is to read.
_PVALUES = ("pvalue", "adjusted", "chi_square_pvalue")


def significant(value: float, digits: int = 3) -> str:
    """With no exponent, unless the number is extreme."""
    if not _PLAIN[0] < abs(value) < _PLAIN[1]:
        return f"{value:.{digits}g}"
    return f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value)) + 1e-4))}f}"


def with_interval(value: float, low: float, high: float) -> tuple[str, str]:
    """A positive value and "low to high", to the first digit in which the interval varies.

    The interval is "" if it is too narrow to matter.
    """
    if high > _WIDE * low:
        return significant(value, 2), f"{significant(low, 2)} to {significant(high, 2)}"
    if high - low < _NARROW * value:
        return significant(value, _MOST_DIGITS), ""
    decimals = max(0, -math.floor(math.log10((high - low) / 2.5)))
    return f"{value:,.{decimals}f}", f"{low:,.{decimals}f} to {high:,.{decimals}f}"


def suited_unit(period: float, clock: Clock) -> tuple[float, Clock]:
    """The factor and the unit in which a period reads best."""
    factor = 1.0
    while clock.unit in _SMALLER and period * factor < _SMALLER[clock.unit][0]:
        _, more, unit = _SMALLER[clock.unit]
        factor, clock = factor * more, Clock(unit, clock.calendar)
    return factor, clock


def duration(period: float, clock: Clock) -> str:
    factor, clock = suited_unit(period, clock)
    return f"{significant(period * factor)} {clock.plural}"


def with_plain_pvalues(preview: dict[str, Any] | None) -> dict[str, Any] | None:
    """A table's preview with its p-values as a sentence would give them."""
    if not preview:
        return preview

    def plain(value: Any) -> Any:
        known = isinstance(value, float) and not math.isnan(value)
        return p_value(value).removeprefix("p ").removeprefix("= ") if known else value

    own = {k: list(map(plain, v)) for k, v in preview["columns"].items() if k in _PVALUES}
    return preview | {"columns": preview["columns"] | own}
