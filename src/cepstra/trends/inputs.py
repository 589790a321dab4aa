"""What a trend analysis starts from: the series, their seasons, and which are long enough."""

from dataclasses import dataclass
from numbers import Real

import numpy as np

from cepstra.core.arrays import Integers
from cepstra.core.calendars import DAYS_PER_YEAR
from cepstra.core.intake import SeriesLike, as_series_set
from cepstra.core.series import SeriesSet
from cepstra.core.time import ROUNDED, usual_step
from cepstra.errors import CepstraError, listed
from cepstra.trends.layout import FEWEST_TIMES, FEWEST_VALUES, STEP_SLACK, is_long_enough

YEAR, DAY = 1.0, 1 / DAYS_PER_YEAR
# Over fewer days than this, harmonics of the day would take up part of a kinetic curve.
_FEWEST_DAYS = 7
# Bare numbers in this range, a month or a quarter apart, are taken for decimal years.
_LIKELY_YEARS, _LIKELY_STEPS = (1600, 2300), (1 / 12, 1 / 4)


@dataclass(frozen=True, eq=False)
class TrendInput:
    """Dated `series` are in years. `periods` are those of the seasons to allow for, and `usable`
    has the positions of the series that are long enough for a trend.
    """

    series: SeriesSet
    periods: tuple[float, ...]
    usable: Integers


def trend_input(series: SeriesLike, period: float | None = None) -> TrendInput:
    """`period` is that of the seasons, in the unit of the slopes; 0 means none."""
    data = as_series_set(series).in_years()
    if period is not None and not (isinstance(period, Real) and 0 <= period < np.inf):
        raise CepstraError(
            f"period={period!r} is not a length of time.",
            "Give the seasons' period in the series' time unit, such as 12, or 0 for none.",
        )
    usable = np.flatnonzero([is_long_enough(data.observed[i][0]) for i in range(len(data))])
    if not len(usable):
        raise CepstraError(
            f"A trend needs {FEWEST_VALUES} values at {FEWEST_TIMES} or more times, which "
            f"{listed(data.names)} {'lacks' if len(data) == 1 else 'all lack'}.",
            "Use longer series. A 2-D array needs a row a series.",
        )
    if period is None:
        return TrendInput(data, _likely_periods(data), usable)
    return TrendInput(data, (float(period),) if period else (), usable)


def _likely_periods(series: SeriesSet) -> tuple[float, ...]:
    """The year and the day for dated series, which must be in years."""
    first, last = series.observed.span
    if series.calendar:
        return (YEAR, DAY) if last - first >= _FEWEST_DAYS * DAY else ()
    longest = series.observed[int(np.argmax(series.observed.lengths))][0]
    if series.unit != "time unit" or longest[0] == longest[-1]:
        return ()
    monthly = np.isclose(usual_step(longest, within=ROUNDED), _LIKELY_STEPS, rtol=STEP_SLACK).any()
    return (YEAR,) if monthly and _LIKELY_YEARS[0] <= first and last <= _LIKELY_YEARS[1] else ()
