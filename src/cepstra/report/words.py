"""Numbers, names and units as they stand in sentences and on axes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cepstra.report.blocks import shortened
from cepstra.series import DAYS_PER_YEAR, Floats


def p_value(value: float) -> str:
    if value < 0.0001:
        return "p < 0.0001"
    # Near a customary level, two digits could round across it.
    return f"p = {value:.3g}" if 0.045 < value < 0.055 else f"p = {value:.2g}"


def number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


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


@dataclass(frozen=True)
class Clock:
    """The time unit of a dataset."""

    unit: str
    calendar: bool

    @classmethod
    def of(cls, read: dict[str, Any]) -> "Clock":
        return cls(read.get("unit", "sample"), read.get("calendar", False))

    @property
    def plural(self) -> str:
        return self.unit if self.unit in ("s", "min", "ka", "Ma") else f"{self.unit}s"

    @property
    def time_axis(self) -> str:
        if self.calendar:
            return "Year"
        if self.unit in ("time unit", "ka", "Ma"):
            return "Time" if self.unit == "time unit" else f"Age ({self.unit})"
        return "Residue" if self.unit == "residue" else f"Time ({self.plural})"

    @property
    def frequency_axis(self) -> str:
        return "Frequency (Hz)" if self.unit == "s" else f"Frequency (cycles per {self.unit})"

    def drawn(self, times: Floats) -> Floats:
        """Dates as decimal years."""
        return 1970 + times / DAYS_PER_YEAR if self.calendar and self.unit == "day" else times

    def moment(self, time: float) -> str:
        if self.calendar and self.unit == "day":
            return str(np.datetime64(int(np.floor(time)), "D"))
        if self.calendar:
            year, month = divmod(int(time * 12 + 1e-3), 12)
            return f"{year}-{month + 1:02}" if month else str(year)
        return f"{time:g}" if self.unit == "time unit" else f"{time:g} {self.plural}"
