"""Rates of change as a reader would say them: per decade, per hour, and with their unit."""

import re
from dataclasses import dataclass

from cepstra.core.arrays import Floats
from cepstra.core.attributes import Quantity
from cepstra.core.calendars import DAYS_PER_YEAR
from cepstra.core.time import YEARS, TimeScale
from cepstra.report.blocks import shortened
from cepstra.report.words import capitalised, plain_unit, significant, time_title

# For each unit of time: the spoken units, each with its length and the shortest record to use it.
_SPOKEN = {
    "date": (
        ("decade", 10, 29),
        ("year", 1, 0.5),
        ("day", 1 / DAYS_PER_YEAR, 4 / DAYS_PER_YEAR),
        ("hour", 1 / DAYS_PER_YEAR / 24, 0),
    ),
    "s": (("hour", 3600, 3 * 3600), ("min", 60, 600)),
    "min": (("hour", 60, 180),),
}
_YEARS_FROM_DAYS = 2 * DAYS_PER_YEAR


def figure(value: float, digits: int = 3) -> str:
    """Some significant digits, without an exponent."""
    return significant(value + 0.0, digits).replace("-", "−")


@dataclass(frozen=True)
class RateUnits:
    """Slopes are spoken `per` a unit that is `factor` of their own. Dates come in decimal years.

    Other times are spoken in a `time_unit` that is `time_factor` of their own.
    """

    per: str
    factor: float
    file_unit: str
    dated: bool
    span: float
    quantity: str
    time_unit: str
    time_factor: float

    @classmethod
    def of(cls, time_scale: TimeScale, quantity: Quantity, span: float) -> "RateUnits":
        choices = _SPOKEN.get("date" if time_scale.calendar else time_scale.unit, ())
        fitting = ((per, factor) for per, factor, shortest in choices if span >= shortest)
        per, factor = next(fitting, (time_scale.unit, 1))
        unit, name = quantity.unit, quantity.name
        shown = per, factor
        if time_scale.unit == "day" and not time_scale.calendar and span >= _YEARS_FROM_DAYS:
            per, factor = "year", DAYS_PER_YEAR  # Julian days stay the times of the record.
        if per == "s" and span >= 60:
            per, factor = "min", 60  # As kinetics are quoted, while the axis stays in seconds.
        return cls(per, factor, unit, time_scale.calendar, span, name, *shown)

    @property
    def _values(self) -> tuple[float, str]:
        return plain_unit(self.file_unit)

    @property
    def scale(self) -> float:
        """From a slope to its number in `unit`."""
        return self.factor * self._values[0]

    @property
    def unit(self) -> str:
        backwards = " of age" if self.per in ("ka", "Ma") else ""  # Ages run into the past.
        return f"{self._values[1]} per {self.per}{backwards}".strip()

    @property
    def time_axis(self) -> str:
        return time_title(TimeScale(self.time_unit, self.dated))

    @property
    def value_axis(self) -> str:
        name = capitalised(shortened(self.quantity or "value", 30))
        return f"{name} ({self.file_unit})" if self.file_unit else name

    def drawn(self, times: Floats) -> Floats:
        return times if self.dated else times / self.time_factor

    def bare(self, slope: float) -> str:
        return figure(slope * self.scale)

    def rate(self, slope: float) -> str:
        return f"{self.bare(slope)} {self.unit}"

    def between(self, low: float, high: float) -> str:
        """Two digits, or as many as tell the ends apart."""
        for digits in range(2, 7):
            ends = [figure(end * self.scale, digits) for end in (low, high)]
            if high - low >= 3 * 10.0 ** (1 - digits) * max(abs(low), abs(high)):
                break
        return " to ".join(ends)

    def amount(self, change: float) -> str:
        return f"{figure(change * self._values[0])} {self._values[1]}".strip()

    def moment(self, time: float) -> str:
        """A date is given as finely as the record's length calls for."""
        if not self.dated:
            digits = 3 if abs(time) < 10 * self.span else 7
            return TimeScale(self.time_unit).moment(
                time / self.time_factor, number=lambda t: re.sub(r"\.0+$", "", figure(t, digits))
            )
        if self.span >= 1:
            return YEARS.moment(time, "Y" if self.span >= 10 else None)
        return YEARS.moment(time, "m" if self.per == "hour" else "D")
