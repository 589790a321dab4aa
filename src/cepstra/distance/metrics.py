"""Compiled loops over the distances between feature vectors.

Points are the columns of a (features, points) array, so that the loops run in SIMD across points
and each distance is summed in one order. A distance is then the same to the last bit wherever it
is computed, which lets DIANA give the same cuts with and without a matrix.
"""

import numpy as np
from numba import njit

from cepstra.core.arrays import Floats, Integers

EUCLIDEAN, ABSOLUTE, ROOT_ABSOLUTE, DIVERGENCE, ODD_DIVERGENCE = range(5)
CODES = {
    "euclidean": EUCLIDEAN,
    "absolute": ABSOLUTE,
    "root_absolute": ROOT_ABSOLUTE,
    "divergence": DIVERGENCE,
    "odd_divergence": ODD_DIVERGENCE,
}
BLOCK = 512  # Points whose features stay in the processor's cache.

kernel = njit(cache=True, nogil=True, error_model="numpy")


@kernel
def fill_row(columns: Floats, metric: int, point: int, start: int, out: Floats) -> None:
    """Distances from one point to the `len(out)` points from `start` on."""
    first, count = np.uint64(start), np.uint64(len(out))  # Unsigned indices vectorise.
    for j in range(count):
        out[j] = 0.0
    unrolled = len(columns) // 4 * 4 if metric == EUCLIDEAN else 0
    for f in range(0, unrolled, 4):
        p, q = columns[f, point], columns[f + 1, point]
        r, s = columns[f + 2, point], columns[f + 3, point]
        for j in range(count):
            a, b = columns[f, first + j] - p, columns[f + 1, first + j] - q
            c, d = columns[f + 2, first + j] - r, columns[f + 3, first + j] - s
            out[j] = out[j] + a * a + b * b + c * c + d * d
    for f in range(unrolled, len(columns)):
        x = columns[f, point]
        if metric == EUCLIDEAN:
            for j in range(count):
                gap = columns[f, first + j] - x
                out[j] += gap * gap
        elif metric >= DIVERGENCE:
            for j in range(count):
                y = columns[f, first + j]
                out[j] += (y - x) * (y - x) / (x * y)
        else:
            for j in range(count):
                out[j] += abs(columns[f, first + j] - x)
    if metric >= DIVERGENCE:
        for j in range(count):
            out[j] /= 2 * len(columns) + (metric == ODD_DIVERGENCE)
    elif metric != ABSOLUTE:
        for j in range(count):
            out[j] = np.sqrt(out[j])


@kernel
def fill_condensed(columns: Floats, metric: int, out: Floats) -> None:
    count = columns.shape[1]
    start = 0
    for point in range(count - 1):
        stop = start + count - 1 - point
        fill_row(columns, metric, point, point + 1, out[start:stop])
        start = stop


def condensed_of(columns: Floats, metric: int) -> Floats:
    count = columns.shape[1]
    out = np.empty(count * (count - 1) // 2)
    fill_condensed(np.ascontiguousarray(columns), metric, out)
    return out


@kernel
def add_rows(
    columns: Floats, metric: int, points: Integers, sums: Floats, start: int, stop: int
) -> None:
    """Add to `sums[start:stop]` the distances to each of `points`, in their order."""
    for low in range(start, stop, BLOCK):
        block = sums[low : min(low + BLOCK, stop)]
        row = np.empty(len(block))
        for point in points:
            fill_row(columns, metric, point, low, row)
            for j in range(len(block)):
                block[j] += row[j]


@kernel
def longest_distance(
    columns: Floats, metric: int, radii: Floats, offset: int, stride: int
) -> float:
    """The largest distance from every `stride`-th point to the points after it.

    Points come by falling distance `radii` from a centre. By the triangle inequality, two points
    whose radii sum to less than the longest distance so far need no look.
    """
    longest = 0.0
    row = np.empty(len(radii))
    stop = len(radii)
    for point in range(offset, len(radii), stride):
        while stop > point + 1 and radii[point] + radii[stop - 1] <= longest:
            stop -= 1
        for low in range(point + 1, stop, BLOCK):
            count = min(BLOCK, stop - low)
            fill_row(columns, metric, point, low, row[:count])
            for j in range(count):
                longest = max(longest, row[j])
    return longest


@kernel
def plan_moves(
    columns: Floats,
    metric: int,
    totals: Floats,
    away: Floats,
    size: int,
    moved: int,
    slack: float,
    plan: Integers,
    gains: Floats,
) -> int:
    """Fill `plan` with DIANA's next moves as if only these points could move; count them."""
    row = np.empty(len(totals))
    for step in range(len(plan)):
        rest, splinter = size - moved - step - 1, moved + step
        if rest == 0:
            return step
        best, gains[step] = -1, slack / rest
        for j in range(len(totals)):
            gain = (totals[j] - away[j]) / rest - away[j] / splinter
            if gain > gains[step]:
                best, gains[step] = j, gain
        if best < 0:
            return step
        plan[step] = best
        totals[best] = -np.inf
        fill_row(columns, metric, best, 0, row)
        for j in range(len(totals)):
            away[j] += row[j]
    return len(plan)


@kernel
def follow_plan(
    columns: Floats,
    metric: int,
    totals: Floats,
    away: Floats,
    moved: int,
    plan: Integers,
    gains: Floats,
    start: int,
    stop: int,
) -> int:
    """Apply planned moves to `away[start:stop]`; return how many no point there would precede."""
    sound = len(plan)
    for low in range(start, stop, BLOCK):
        high = min(low + BLOCK, stop)
        own, sums, row = totals[low:high], away[low:high], np.empty(high - low)
        for step in range(sound):
            rest, splinter = len(totals) - moved - step - 1, moved + step
            planned, mover = gains[step], plan[step] - low
            fill_row(columns, metric, plan[step], low, row)
            rivals = 0
            for j in range(len(row)):
                gain = (own[j] - sums[j]) / rest - sums[j] / splinter
                rivals += (gain > planned) | ((gain == planned) & (j < mover))
                sums[j] += row[j]
            if rivals:
                sound = step
                break
    return sound
