"""A series as a table gives it: with its gaps, and at the times that the file states."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cepstra.io.times.conversions import format_time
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


@dataclass(frozen=True, eq=False)
class RawSeries:
    """Observed values at strictly increasing times. A missing value is simply absent."""

    name: str
    times: Floats
    values: Floats
    scale: TimeScale
    file: str = ""

    def usual_step(self) -> float:
        return float(np.median(np.diff(self.times))) if len(self.times) > 1 else np.nan
