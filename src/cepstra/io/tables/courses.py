"""How a column's numbers run from row to row, which tells a time from a measurement."""

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.io.tables.columns import Column
from cepstra.io.times import from_numbers as dates

MOSTLY = 0.8  # The share of rows that run on, as gaps and restarts take the rest.
_JITTER = 0.02  # Of a step, by a clock's rounding.
_FEWEST_YEARS = 8  # Fewer consecutive numbers near 2000 may be counts.


def mostly_rising(values: Floats, share: float) -> bool:
    """In one direction, but for restarts and repeats."""
    steps = np.diff(values)
    moving = np.count_nonzero(steps)
    return bool(moving and max((steps > 0).sum(), (steps < 0).sum()) >= share * moving)


def mostly_even(values: Floats) -> bool:
    steps = np.diff(values)
    usual = np.median(steps) if len(steps) > 1 else 0
    return bool(usual) and np.isclose(steps, usual, rtol=_JITTER).mean() >= MOSTLY


def is_counter(column: Column) -> bool:
    return bool(column.observed[0] in (0, 1) and (np.diff(column.observed) == 1).all())


def is_steady(column: Column) -> bool:
    """The same from row to row more often than not, as an identifier is."""
    return bool(2 * np.count_nonzero(np.diff(column.observed)) <= len(column.observed))


def runs_like_time(column: Column) -> bool:
    values = column.observed
    if mostly_even(values) or dates.is_packed(column):
        return True
    if (
        column.is_whole
        and dates.are_years(column)
        and len(np.unique(values)) == np.ptp(values) + 1 >= _FEWEST_YEARS
    ):
        return True
    return len(values) > 2 and not is_steady(column) and mostly_rising(values, 0.95)
