"""A table's time axis."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.time import TimeScale
from cepstra.io.tables.columns import Coded, Column

REACH = 12  # Columns from the left in which a weak sign of time counts.


@dataclass
class Axis:
    """Each row's time, NaN where unreadable. `stated` is False where the axis is a guess."""

    times: Floats
    scale: TimeScale
    columns: list[Column]
    stated: bool = True
    guesses: list[str] = field(default_factory=list)
    rivals: list[Column] = field(default_factory=list)

    @cached_property
    def distinct(self) -> int:
        """How many different times there are."""
        times = self.times
        if len(self.columns) == 1 and isinstance(coded := self.columns[0].content, Coded):
            times = np.empty(len(coded.levels))
            times[coded.codes] = self.times
        return len(np.unique(times[np.isfinite(times)]))
