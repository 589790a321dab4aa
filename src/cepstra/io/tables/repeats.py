"""Times that repeat within a series: replicates, a slip, or the next channel starting over."""

from itertools import pairwise

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.core.raw import RawSeries
from cepstra.errors import CepstraError, listed
from cepstra.io.tables.columns import Table
from cepstra.io.tables.courses import mostly_even

_MOST_REPLICATES = 8  # More values at each time are rather series whose identifier was missed.
_SHORTEST_RUN = 4
_OVERLAP = (
    0.5  # The share of its span that a run has in common with the first, to be another series.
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
