"""Periods, ratios and p-values with the digits that they have earned."""

import math
import re

from cepstra.core.calendars import DAYS_PER_YEAR
from cepstra.core.time import TimeScale

_WIDE = 1.5  # An interval whose ends are this factor apart needs two digits, whatever their size.
_NARROW, _MOST_DIGITS = 1e-4, 5
# A period is said in a smaller unit once it is below so many of its own, and in a larger one from
# so many on. Each entry is that number, the factor and the other unit.
_SMALLER = {
    "year": (0.2, DAYS_PER_YEAR, "day"),
    "day": (0.1, 24.0, "hour"),
    "hour": (0.5, 60.0, "min"),
    "min": (0.5, 60.0, "s"),
}
_LARGER = {"s": (300, 1 / 60, "min"), "min": (180, 1 / 60, "hour")}
_PLAIN = 1e-7, 1e10  # Beyond these, zeros are harder to count than an exponent is to read.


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


def suited_unit(period: float, time_scale: TimeScale) -> tuple[float, TimeScale]:
    """The factor and the unit in which a period reads best."""
    factor = 1.0
    while time_scale.unit in _SMALLER and period * factor < _SMALLER[time_scale.unit][0]:
        _, more, unit = _SMALLER[time_scale.unit]
        factor, time_scale = factor * more, TimeScale(unit, time_scale.calendar)
    while time_scale.unit in _LARGER and period * factor >= _LARGER[time_scale.unit][0]:
        _, less, unit = _LARGER[time_scale.unit]
        factor, time_scale = factor * less, TimeScale(unit, time_scale.calendar)
    return factor, time_scale


def duration(period: float, time_scale: TimeScale) -> str:
    factor, time_scale = suited_unit(period, time_scale)
    return f"{significant(period * factor)} {time_scale.plural}"


def plain_unit(unit: str) -> tuple[float, str]:
    """A file in tenths of a degree is spoken of in degrees: the factor, and that unit."""
    scaled = re.fullmatch(r"(0\.0*1) (\D.*)", unit)
    return (float(scaled[1]), scaled[2]) if scaled else (1, unit)
