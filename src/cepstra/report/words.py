"""Numbers, names, periods and units as they stand in sentences and on axes."""

import math
import re
from collections.abc import Sequence

from cepstra.core.calendars import DAYS_PER_YEAR
from cepstra.core.time import TimeScale
from cepstra.report.blocks import shortened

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


def p_value(value: float) -> str:
    if value < 0.0001:
        return "p < 0.0001"
    # Near a customary level, two digits could round across it.
    return f"p = {value:.3g}" if 0.045 < value < 0.055 else f"p = {value:.2g}"


def number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def capitalised(text: str) -> str:
    return text if text.startswith("pH") else text[:1].upper() + text[1:]


def quoted(name: str) -> str:
    return f"“{shortened(name, 60)}”"


def joined(items: Sequence[str], most: int = 6) -> str:
    shown = (
        list(items)
        if len(items) <= most
        else [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    )
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def smoothing(width: int) -> str:
    return f"{width}-point smoothing" if width > 1 else "raw"


def time_title(scale: TimeScale) -> str:
    """Of an axis on which dates are drawn as decimal years."""
    if scale.calendar:
        return "Year"
    if scale.unit in ("ka", "Ma"):
        return f"Age ({scale.unit})"
    return {"time unit": "Time", "residue": "Residue"}.get(scale.unit, f"Time ({scale.plural})")


def frequency_title(scale: TimeScale) -> str:
    return "Frequency (Hz)" if scale.unit == "s" else f"Frequency (cycles per {scale.unit})"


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
