"""DIANA on a condensed matrix, in about n² steps whatever the shape of the tree.

Each member's total distance to its cluster is inherited from the parent cluster, and a height is
the largest distance across any split at or below it, so no cluster's pairs are scanned again.
`slack` bounds the rounding error of the inherited totals.

Ties follow R's `cluster::diana`, as observed from its output: the first member wins, a member
moves only for a gain above zero, and the part that holds the first member goes left. Where sums
tie but for rounding, R's choice depends on its adding them in the members' order. Such sums are
added again in that order, unless that could take cubic time.
"""

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.distance.matrix import pair_bases
from cepstra.distance.metrics import kernel

ROUNDING = 4 * float(np.finfo(float).eps)
STALE = 1e4  # Totals are summed afresh when their error is so many times that of fresh ones.
SMALL_CLUSTER = 200  # Near ties are summed again if that costs no more than this size squared,
FEW_TIES = 20  # or if they are so few.
MATRIX_SIZE = 2048  # In larger clusters, where `streaming` must agree, only for the first mover.


@kernel
def _fill_row(condensed: Floats, bases: Integers, members: Integers, i: int, row: Floats) -> None:
    """The pair (a, b), a < b, is at `bases[a] + b`; members are in rising order."""
    own = members[i]
    for j in range(i):
        row[j] = condensed[np.uint64(bases[np.uint64(members[j])] + own)]
    row[i] = 0.0
    for j in range(i + 1, len(members)):
        row[np.uint64(j)] = condensed[np.uint64(bases[own] + members[np.uint64(j)])]


@kernel
def _fill_totals(condensed: Floats, bases: Integers, members: Integers, totals: Floats) -> None:
    for i in range(len(members)):
        totals[i] = 0.0
    for i in range(len(members)):
        total, base = totals[i], bases[members[i]]
        for j in range(i + 1, len(members)):
            distance = condensed[np.uint64(base + members[np.uint64(j)])]
            total += distance
            totals[np.uint64(j)] += distance
        totals[i] = total


@kernel
def _first_largest(values: Floats) -> int:
    best, largest = 0, values[0]
    for i in range(len(values)):
        if values[i] > largest:
            best, largest = i, values[i]
    return best


@kernel
def _settle(
    condensed: Floats, bases: Integers, members: Integers, work: Floats, moved: int, error: float
) -> int:
    """The member to move next, or -1. `work[0]` holds the gains, known to within `error`."""
    size = len(members)
    gains, barred, row = work[0, :size], work[1], work[2]
    best = _first_largest(gains)
    unchecked = best if gains[best] > error else -1
    if moved and size > MATRIX_SIZE:
        return unchecked
    floor, close = gains[best] - 2 * error, 0
    for i in range(size):
        close += gains[i] >= floor
    if close > 1 and SMALL_CLUSTER < size <= MATRIX_SIZE:  # Copies of the best lose to it anyway.
        for i in range(best + 1, size):
            if gains[i] == gains[best] and not condensed[bases[members[best]] + members[i]]:
                gains[i] = -np.inf
                close -= 1
    if (close == 1 and floor > 0) or close > max(SMALL_CLUSTER**2 // size, FEW_TIES):
        return unchecked
    best, largest = -1, 0.0
    for i in range(size):
        if gains[i] >= floor:
            _fill_row(condensed, bases, members, i, row)
            home = away = 0.0
            for j in range(size):
                if barred[j]:
                    away += row[j]
                else:
                    home += row[j]
            gain = home / (size - moved - 1) - away / moved if moved else home
            if gain > largest:
                best, largest = i, gain
    return best


@kernel
def _split(
    condensed: Floats,
    bases: Integers,
    members: Integers,
    totals: Floats,
    slack: float,
    work: Floats,
    spare: Integers,
) -> tuple[int, float]:
    """Split a cluster in place. Return the left part's size and the largest distance across."""
    size = len(members)
    gains, barred, row, away, farthest = work[0], work[1], work[2], work[3], work[4]
    for i in range(size):
        gains[i] = totals[i]
        barred[i] = away[i] = farthest[i] = 0.0
    for moved in range(size - 1):
        rest = size - moved - 1
        if moved:
            for i in range(size):
                gains[i] = (totals[i] - away[i]) / rest - away[i] / moved + barred[i]
        mover = _settle(condensed, bases, members, work, moved, slack / rest if moved else slack)
        if mover < 0:
            break
        barred[mover] = -np.inf
        _fill_row(condensed, bases, members, mover, row)
        for i in range(size):
            away[i] += row[i]
            farthest[i] = max(farthest[i], row[i])

    left = right = 0
    across = 0.0
    for i in range(size):
        total = away[i] if barred[i] else totals[i] - away[i]
        if not barred[i] and farthest[i] > across:
            across = farthest[i]
        if barred[i] == barred[0]:
            members[left], totals[left] = members[i], total
            left += 1
        else:
            spare[right], row[right] = members[i], total
            right += 1
    for i in range(right):
        members[left + i], totals[left + i] = spare[i], row[i]
    return left, across


@kernel
def _split_all(
    condensed: Floats,
    bases: Integers,
    order: Integers,
    heights: Floats,
    totals: Floats,
    slack: float,
    work: Floats,
    nodes: Integers,
) -> None:
    starts, stops, parents, gaps, spare = nodes[0], nodes[1], nodes[2], nodes[3], nodes[4]
    slacks = work[5]
    stops[0], slacks[0], count, node = len(order), slack, 1, 0
    while node < count:
        start, stop, slack = starts[node], stops[node], slacks[node]
        members, sums = order[start:stop], totals[start:stop]
        if slack > STALE * ROUNDING * len(sums) * sums[_first_largest(sums)]:
            _fill_totals(condensed, bases, members, sums)
            slack = ROUNDING * len(sums) * sums[_first_largest(sums)]
        gaps[node] = start
        if sums[_first_largest(sums)] > 0:  # Identical members keep their order and height 0.
            left, across = _split(condensed, bases, members, sums, slack, work, spare)
            gaps[node] = start + left - 1
            heights[gaps[node]] = across
            for low, high in ((start, start + left), (start + left, stop)):
                if high - low > 1:
                    starts[count], stops[count] = low, high
                    parents[count], slacks[count] = gaps[node], slack
                    count += 1
        node += 1
    for node in range(count - 1, 0, -1):
        heights[parents[node]] = max(heights[parents[node]], heights[gaps[node]])


def banner(
    condensed: Floats, count: int, totals: Floats | None = None, slack: float = np.inf
) -> tuple[Integers, Floats]:
    """The order of the leaves, and the height at which each parts from the next."""
    orders, heights = banners(condensed[None], count, totals, slack)
    return orders[0], heights[0]


def banners(
    matrices: Floats, count: int, totals: Floats | None = None, slack: float = np.inf
) -> tuple[Integers, Floats]:
    """`banner` of each row, with the arrays made once: for small sets they cost the most."""
    sets, bases = len(matrices), pair_bases(count)
    orders, heights = np.tile(np.arange(count), (sets, 1)), np.zeros((sets, count - 1))
    sums = np.zeros((sets, count)) + (0 if totals is None else totals)
    work, nodes = np.zeros((sets, 6, count)), np.zeros((sets, 5, count), dtype=np.int64)
    for i in range(sets):
        _split_all(matrices[i], bases, orders[i], heights[i], sums[i], slack, work[i], nodes[i])
    return orders, heights
