"""Rows that have values but no time."""

import numpy as np
from numpy.typing import NDArray

from cepstra.core.arrays import Floats
from cepstra.errors import CepstraError, listed
from cepstra.io.tables.axis import Axis
from cepstra.io.tables.columns import Table
from cepstra.io.text.cells import is_missing

_LATEST_TIME = 1e20
_MOST_UNTIMED = 0.05  # A larger share of empty times is a layout that is not understood.
_JITTER = 0.1  # Of a step.


def timed_rows(table: Table, axis: Axis, values: list[Floats]) -> NDArray[np.bool_]:
    """The rows to use. Those without a value are padding, whatever their time.

    An empty time between two steps is put in. Any other row with an empty time is left out.
    """
    used = np.zeros(len(table), dtype=bool)
    for numbers in values:
        used |= ~np.isnan(numbers)
        if used.all():
            break
    untimed = np.flatnonzero(used & ~(np.abs(axis.times) < _LATEST_TIME)).tolist()
    many = len(untimed) > max(1, _MOST_UNTIMED * used.sum()) or len(untimed) == used.sum()
    for row in untimed:
        if many or not any(is_missing(column.cell(row)) for column in axis.columns):
            raise _refusal(table, axis, row)
    if not untimed:
        return used
    dated = [row for row in untimed if _is_between(axis.times, row)]
    if dated:
        axis.times = axis.times.copy()
        axis.times[dated] = (axis.times[np.add(dated, -1)] + axis.times[np.add(dated, 1)]) / 2
        table.note(
            "untimed",
            f"Lines {listed(table.lines[dated])} have no time, and were dated by the step.",
        )
    if left := [row for row in untimed if row not in dated]:
        used[left] = False
        text = f"Rows that have values but no time are left out (line {listed(table.lines[left])})."
        table.note("untimed", f"{text} Fill in the time to use them.", warning=True)
    return used


def _is_between(times: Floats, row: int) -> bool:
    """Whether the row's neighbours are two of the nearby steps apart."""
    if not 0 < row < len(times) - 1:
        return False
    steps = np.diff(times[max(row - 10, 0) : row + 11])
    steps = steps[np.isfinite(steps)]
    usual = np.median(steps) if len(steps) else 0
    return bool(usual and abs((times[row + 1] - times[row - 1]) / usual - 2) < _JITTER)


def _refusal(table: Table, axis: Axis, row: int) -> CepstraError:
    written = " ".join(column.cell(row) for column in axis.columns).strip()
    return CepstraError(
        f"{written[:60]!r} is not a valid time." if written else "The row has values but no time.",
        "Correct or remove the row, or name the time column with read.time.",
        place=table.place(row, axis.columns[0]),
    )
