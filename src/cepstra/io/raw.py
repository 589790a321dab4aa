"""A series as a file gives it: with its gaps, and at the times that the file states."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from cepstra.io.times.conversions import format_time
from cepstra.observations import Quantity
from cepstra.results import Note
from cepstra.series import Floats


class TimeScale(NamedTuple):
    """What times count. `unit` and `calendar` are those of a SeriesSet; `form` is for display."""

    unit: str
    calendar: bool = False
    form: str = "number"

    def show(self, time: float) -> str | int | float:
        return format_time(time, self.form)


SAMPLES = TimeScale("sample")
UNKNOWN = TimeScale("time unit")
YEARS = TimeScale("year", True)
MONTHS = TimeScale("year", True, "month")
DAYS = TimeScale("day", True, "day")
MOMENTS = TimeScale("day", True, "moment")

UNSTATED = Quantity()


class RawSeries(NamedTuple):
    """Observed values in order of time. A missing value is absent, and replicates share a time.

    `errors` holds each value's stated standard uncertainty, or NaN. `coordinates` say where the
    series was measured, as in {"latitude": 51.5}.
    """

    name: str
    times: Floats
    values: Floats
    scale: TimeScale
    file: str = ""
    quantity: Quantity = UNSTATED
    errors: Floats | None = None
    coordinates: Mapping[str, float] | None = None

    def usual_step(self) -> float:
        steps = np.diff(self.times)
        return float(np.median(steps[steps > 0])) if steps.any() else np.nan

    def at(self, rows: Any) -> "RawSeries":
        """The observations that a mask, a slice or positions choose."""
        errors = None if self.errors is None else self.errors[rows]
        return self._replace(times=self.times[rows], values=self.values[rows], errors=errors)


class Reading(NamedTuple):
    """The series of a file, and what was guessed to read them."""

    series: list[RawSeries]
    notes: list[Note]
