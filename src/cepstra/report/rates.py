"""Rates of change as a reader would say them: per decade, per hour, and with their unit."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from cepstra.report.blocks import shortened
from cepstra.report.sizes import plain_unit, significant
from cepstra.report.words import Clock
from cepstra.series import DAYS_PER_YEAR, Floats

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
class Pace:
    """Slopes are spoken `per` a unit that is `factor` of their own. Dates come in decimal years.

    Other times are spoken in a `clock_unit` that is `clock_factor` of their own.
    """

    per: str
    factor: float
    file_unit: str
    dated: bool
    span: float
    quantity: str
    clock_unit: str
    clock_factor: float

    @classmethod
    def of(cls, read: dict[str, Any], span: float) -> "Pace":
        clock = Clock.of(read)
        choices = _SPOKEN.get("date" if clock.calendar else clock.unit, ())
        fitting = ((per, factor) for per, factor, shortest in choices if span >= shortest)
        per, factor = next(fitting, (clock.unit, 1))
        unit, name = read.get("value_unit", ""), read.get("quantity_name", "")
        shown = per, factor
        if clock.unit == "day" and not clock.calendar and span >= _YEARS_FROM_DAYS:
            per, factor = "year", DAYS_PER_YEAR  # Julian days stay the times of the record.
        if per == "s" and span >= 60:
            per, factor = "min", 60  # As kinetics are quoted, while the axis stays in seconds.
        return cls(per, factor, unit, clock.calendar, span, name, *shown)

    @property
    def _values(self) -> tuple[float, str]:
        return plain_unit(self.file_unit)

    @property
    def scale(self) -> float:
        """From a slope to its number in `unit`."""
        return self.factor * self._values[0]

    @property
    def unit(self) -> str:
        backwards = " of age" * (self.per in ("ka", "Ma"))  # Ages run into the past.
        return f"{self._values[1]} per {self.per}{backwards}".strip()

    @property
    def time_axis(self) -> str:
        return Clock(self.clock_unit, self.dated).time_axis

    @property
    def value_axis(self) -> str:
        name = shortened(self.quantity or "value", 30)
        name = name if name.startswith("pH") else name[0].upper() + name[1:]
        return f"{name} ({self.file_unit})" if self.file_unit else name

    def drawn(self, times: Floats) -> Floats:
        return times if self.dated else times / self.clock_factor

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
        if not self.dated:
            unit, digits = self.clock_unit, 3 if abs(time) < 10 * self.span else 7
            spoken = re.sub(r"\.0+$", "", figure(time / self.clock_factor, digits))
            if unit in ("time unit", "sample"):
                return f"{unit.split()[0]} {spoken}"
            return f"{spoken} {Clock(unit, False).plural}"
        if self.span >= 10:
            return str(int(np.floor(time + 1e-3)))
        if self.span >= 1:
            return Clock("year", True).moment(time)
        minutes = np.datetime64(round((time - 1970) * DAYS_PER_YEAR * 1440), "m")
        return str(minutes if self.per == "hour" else minutes.astype("datetime64[D]")).replace(
            "T", " "
        )
