"""Rows whose time is missing, or repeats: replicates, a slip, or a channel starting over."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from cepstra.core.arrays import Floats, Integers
from cepstra.core.raw import RawSeries
from cepstra.errors import CepstraError, listed
from cepstra.io.tables.columns import Table, mostly_even
from cepstra.io.tables.time_axis import Axis
from cepstra.io.text.cells import is_missing

_LATEST_TIME = 1e20
_MOST_UNTIMED = 0.05  # A larger share of empty times is a layout that is not understood.
_STEP_TOLERANCE = 0.1  # Of a step.

_MOST_REPLICATES = 8  # More values at each time are rather series whose identifier was missed.
_SHORTEST_RUN = 4
_OVERLAP = (
    0.5  # The share of its span that a run has in common with the first, to be another series.
)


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
    return bool(usual and abs((times[row + 1] - times[row - 1]) / usual - 2) < _STEP_TOLERANCE)


def _refusal(table: Table, axis: Axis, row: int) -> CepstraError:
    written = " ".join(column.cell(row) for column in axis.columns).strip()
    return CepstraError(
        f"{written[:60]!r} is not a valid time." if written else "The row has values but no time.",
        "Correct or remove the row, or name the time column with read.time.",
        place=table.place(row, axis.columns[0]),
    )


def restarts(times: Floats) -> list[slice]:
    """The runs of rows that each cover the same times again, or [] if the rows are one run."""
    edges = [0, *(np.flatnonzero(np.diff(times) < 0) + 1).tolist(), len(times)]
    if len(edges) < 3 or np.diff(edges).min() < _SHORTEST_RUN:
        return []
    first, last = times[edges[:-1]], times[np.array(edges[1:]) - 1]
    shared = np.minimum(last, last[0]) - np.maximum(first, first[0])
    if (shared <= _OVERLAP * np.minimum(last - first, last[0] - first[0])).any():
        return []
    return [slice(start, stop) for start, stop in pairwise(edges)]


def settle_repeats(one: RawSeries, lines: Integers, policy: str, table: Table) -> RawSeries:
    """Repeats that are all equal count once. Others follow read.repeated."""
    distinct, first, index, counts = np.unique(
        one.times, return_index=True, return_inverse=True, return_counts=True
    )
    if len(distinct) == len(one.times):
        return one
    clashes = np.flatnonzero(one.values != one.values[first][index])
    repeated = np.unique(one.times[clashes]) if len(clashes) else distinct[counts > 1]
    stamps = listed(dict.fromkeys(one.scale.show(time) for time in repeated[:1000]), 3)
    if not len(clashes) and policy != "keep":
        text = f"Time stamps {stamps} repeat, with equal values, and count once (read.repeated)."
        table.note("repeated_times", text)
        return one.at(first)
    place = (
        f"lines {lines[first[index[clashes[0]]]]} and {lines[clashes[0]]}" if len(clashes) else ""
    )
    if policy == "error":
        raise CepstraError(
            f"Time stamps repeat with different values: {stamps}.",
            "Name the column that tells series apart with read.id, or the full time with "
            "read.time, or set read.repeated to keep, mean, first or last.",
            place=place,
        )
    if policy in ("auto", "keep"):
        if policy == "keep" or _by_design(one, distinct, counts):
            table.note("replicates", "Values at one time are kept as replicates (read.repeated).")
        elif not any(note.code == "repeated_times" and note.warning for note in table.notes):
            text = (
                f"Time stamps repeat with different values ({place}): {stamps}. All are kept as "
                "replicates. If they are none, correct them, or set read.id or read.repeated."
            )
            table.note("repeated_times", text, warning=True)
        return one
    text = f"Time stamps {stamps} repeat, their {policy} value is used (read.repeated)."
    table.note("repeated_times", text)
    if policy == "mean":
        return one.without_replicates()
    return one.at(first + counts - 1 if policy == "last" else first)


def _by_design(one: RawSeries, distinct: Floats, counts: Integers) -> bool:
    """An experiment has a few values at most times, and observers at uneven times may coincide."""
    if one.scale.calendar or np.median(counts) > _MOST_REPLICATES or len(distinct) < _SHORTEST_RUN:
        return False
    return bool(np.median(counts) > 1) or not mostly_even(distinct)
