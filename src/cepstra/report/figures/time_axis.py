"""An axis of time, in the unit in which the findings speak of it."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator

from cepstra.core.time import DAYS, YEARS
from cepstra.report.rates import RateUnits

# Over fewer years than this, decimal years are hard to read, and the ticks become dates.
_FEWEST_YEARS = 4
_MOST_TICKS = 4
_STEPS = (("h", (1, 2, 3, 6, 12)), ("D", (1, 2, 4, 7, 14)), ("M", (1, 2, 3, 4, 6, 12, 24)))


def apply(axes: Axes, units: RateUnits) -> str:
    """For an axis of `units.drawn` times that has its limits. Returns its title."""
    low, high = axes.get_xlim()
    if not units.dated or high - low >= _FEWEST_YEARS:
        axes.locator_params("x", nbins=5, integer=units.dated)
        return units.time_axis
    ends = np.rint(YEARS.in_days(np.array([low, high])) * 24).astype("datetime64[h]")
    ticks = next(own for own in _candidates(ends) if len(own) <= _MOST_TICKS)
    years = DAYS.in_years(ticks.astype("datetime64[h]").astype(float) / 24)
    hourly = ticks.dtype == "datetime64[h]"
    axes.xaxis.set_major_locator(FixedLocator(years.tolist()))
    axes.set_xticklabels([f"{str(tick)[-2:]}:00" if hourly else str(tick) for tick in ticks])
    return f"Time from {str(ends[0])[:10]}" if hourly else "Date"


def _candidates(ends: np.ndarray) -> Iterator[np.ndarray]:
    for unit, steps in _STEPS:
        first, last = ends.astype(f"datetime64[{unit}]")
        every = np.arange(first + 1, last + 1)
        yield from (every[every.astype(np.int64) % step == 0] for step in steps)
