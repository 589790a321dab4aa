"""The series of a trend analysis, checked, with the cycles to allow for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from cepstra.core.arrays import Floats, Integers, group_equal
from cepstra.core.intake import as_series_set
from cepstra.core.observations import EvenSteps, Observations
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError, listed
from cepstra.trends.layout import (
    FEWEST_TIMES,
    FEWEST_VALUES,
    is_long_enough,
    lay_out,
)
from cepstra.trends.noise.fits import Block
from cepstra.trends.seasons import likely_periods

# A larger level is a confidence given by mistake.
_LARGEST_ALPHA = 0.5


@dataclass(frozen=True, eq=False)
class Records:
    """Dated series are in years. Only the `usable` ones are long enough for a trend."""

    series: SeriesSet
    periods: tuple[float, ...]
    usable: Integers

    @property
    def observed(self) -> Observations | EvenSteps:
        return self.series.observed

    @cached_property
    def sizes(self) -> Floats:
        """Each series' largest absolute value."""
        return np.array([np.abs(values).max(initial=0) for _, values in self])

    def __iter__(self) -> Iterator[tuple[Floats, Floats]]:
        return (self.observed[i] for i in range(len(self.observed)))

    def blocks(
        self, records: Sequence[tuple[Floats, Floats]], widths: Floats | None = None
    ) -> Iterator[Block]:
        """Some times and values, in blocks of equal times."""
        for places in group_equal(times for times, _ in records):
            rows = np.array([records[i][1] for i in places])
            width = None if widths is None else widths[places[0]]
            layout = lay_out(records[places[0]][0], self.periods, width)
            yield Block(places, layout, rows, np.abs(rows).max(axis=1))


def as_records(series: Any, period: float | None = None) -> Records:
    """`period` is that of the seasons, in the unit of the slopes; 0 means none."""
    data = as_series_set(series).in_years()
    observed = data.observed
    if period is not None and not (isinstance(period, Real) and 0 <= period < np.inf):
        raise CepstraError(
            f"period={period!r} is not a length of time.",
            "Give the seasons' period in the series' time unit, such as 12, or 0 for none.",
        )
    usable = np.flatnonzero([is_long_enough(observed[i][0]) for i in range(len(observed))])
    if not len(usable):
        raise CepstraError(
            f"A trend needs {FEWEST_VALUES} values at {FEWEST_TIMES} or more times, which "
            f"{listed(data.names)} {'lacks' if len(observed) == 1 else 'all lack'}.",
            "Use longer series. A 2-D array needs a row a series.",
        )
    if period is None:
        return Records(data, likely_periods(data), usable)
    return Records(data, (float(period),) if period else (), usable)


def require_alpha(alpha: float) -> None:
    if not (isinstance(alpha, Real) and 0 < alpha <= _LARGEST_ALPHA):
        raise CepstraError(f"alpha={alpha!r} is not a level.", "Use 0.05 for 95% intervals.")
