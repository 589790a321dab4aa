"""DIANA's splits, in about n² steps whatever the shape of the tree.

`banner` works on a condensed matrix. Each member's total distance to its cluster is inherited from
the parent cluster, and a height is the largest distance across any split at or below it, so no
cluster's pairs are scanned again. `slack` bounds the rounding error of the inherited totals.

Ties follow R's `cluster::diana`, as observed from its output: the first member wins, a member
moves only for a gain above zero, and the part that holds the first member goes left. Where sums
tie but for rounding, R's choice depends on its adding them in the members' order. Such sums are
added again in that order, unless that could take cubic time.

`streamed_banner` works on feature vectors, in linear memory, on several cores. It does the same
arithmetic in the same order, and hands over to `banner` once a cluster is small. Moves depend on
each other, so they are planned among the likeliest movers and then checked against all other
members in one parallel pass; the plan is cut at the first wrong step.
"""

import heapq
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.distance import metrics
from cepstra.distance.matrix import pair_bases
from cepstra.distance.metrics import kernel

ROUNDING = 4 * float(np.finfo(float).eps)
STALE = 1e4  # Totals are summed afresh when their error is so many times that of fresh ones.
SMALL_CLUSTER = 200  # Near ties are summed again if that costs no more than this size squared,
FEW_TIES = 20  # or if they are so few.
MATRIX_SIZE = 2048  # In larger clusters, where streaming must agree, only for the first mover.

SHORTEST_PLAN, LONGEST_PLAN = 8, 256
CANDIDATES_PER_MOVE = 8
_SLACK = 1e-9  # Widens the radii, so that rounding cannot hide the longest distance.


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


@dataclass(frozen=True)
class _Workers:
    pool: ThreadPoolExecutor
    threads: int
    metric: int

    def share(self, work: Callable[[int, int], int | None], count: int) -> list:
        """Call `work(start, stop)` on one stretch of the points for each thread."""
        edges = [count * part // self.threads for part in range(self.threads + 1)]
        return list(self.pool.map(work, edges[:-1], edges[1:]))

    def add_rows(self, columns: Floats, points: Integers, sums: Floats) -> Floats:
        self.share(partial(metrics.add_rows, columns, self.metric, points, sums), len(sums))
        return sums

    def row(self, columns: Floats, point: int) -> Floats:
        row = np.empty(columns.shape[1])
        metrics.fill_row(columns, self.metric, point, 0, row)
        return row

    def diameter(self, columns: Floats) -> float:
        if (columns == columns[:, :1]).all():
            return 0.0
        if self.metric >= metrics.DIVERGENCE:  # It obeys no triangle inequality.
            radii = np.full(columns.shape[1], np.inf)
        else:
            with_centre = np.ascontiguousarray(np.column_stack([columns.mean(axis=1), columns]))
            radii = self.row(with_centre, 0)[1:] * (1 + _SLACK)
        outward = np.argsort(-radii)
        search = partial(
            metrics.longest_distance, columns.take(outward, axis=1), self.metric, radii[outward]
        )
        return max(self.pool.map(search, range(self.threads), [self.threads] * self.threads))


def _first_mover(workers: _Workers, columns: Floats, totals: Floats, slack: float) -> int:
    close = np.flatnonzero(totals >= totals.max() - 2 * slack)
    if len(close) > FEW_TIES:
        return int(totals.argmax())
    return int(close[np.argmax([workers.row(columns, i).cumsum()[-1] for i in close.tolist()])])


def _likeliest(gains: Floats, count: int) -> Integers:
    """Positions of the largest gains, in rising order; the earliest among equal ones."""
    floor = np.partition(gains, -count)[-count]
    chosen = gains > floor
    chosen[np.flatnonzero(gains == floor)[: count - chosen.sum()]] = True
    return np.flatnonzero(chosen)


def _splinter(
    workers: _Workers, columns: Floats, totals: Floats, slack: float
) -> tuple[np.ndarray, Floats]:
    """Which members leave, and every member's total distance to those."""
    size, metric = len(totals), workers.metric
    seed = _first_mover(workers, columns, totals, slack)
    away, staying = workers.row(columns, seed), totals.copy()
    staying[seed] = -np.inf
    moved, length = 1, SHORTEST_PLAN
    while moved < size - 1:
        gains = (staying - away) / (size - moved - 1) - away / moved
        likely = _likeliest(gains, min(CANDIDATES_PER_MOVE * length, size))
        plan, planned = np.empty(length, dtype=np.int64), np.empty(length)
        candidates = columns.take(likely, axis=1), metric, staying[likely], away[likely]
        steps = metrics.plan_moves(*candidates, size, moved, slack, plan, planned)
        if not steps:
            break
        plan, others, after = likely[plan[:steps]], staying.copy(), away.copy()
        others[likely] = -np.inf
        check = partial(metrics.follow_plan, columns, metric, others, after, moved, plan, planned)
        sound = min(workers.share(check, size))
        away = after if sound == steps else workers.add_rows(columns, plan[:sound], away)
        staying[plan[:sound]] = -np.inf
        moved += sound
        wanted = 2 * length if sound == steps else length // 2
        length = min(max(wanted, SHORTEST_PLAN), LONGEST_PLAN)
    return np.isinf(staying), away


def _split_streamed(
    workers: _Workers, columns: Floats, members: Integers, totals: Floats, slack: float
) -> tuple[int, float]:
    """Split a cluster in place. Return the left part's size and the slack of the totals."""
    size = len(members)
    if slack > STALE * ROUNDING * size * totals.max():
        totals[:] = workers.add_rows(columns, np.arange(size), np.zeros(size))
        slack = ROUNDING * size * totals.max()
    leaving, away = _splinter(workers, columns, totals, slack)
    right = leaving != leaving[0]
    arranged = np.argsort(right, kind="stable")
    members[:] = members[arranged]
    totals[:] = np.where(leaving, away, totals - away)[arranged]
    return size - int(right.sum()), slack


def streamed_banner(
    columns: Floats, metric: int, clusters: int, threads: int
) -> tuple[Integers, Floats]:
    """As `banner`, but only the `clusters - 1` largest heights are sure to be there."""
    count = columns.shape[1]
    order, heights, totals = np.arange(count), np.zeros(count - 1), np.zeros(count)
    waiting: list[tuple[float, int, int, float]] = []

    def take_on(start: int, stop: int, slack: float) -> None:
        members = order[start:stop]
        own = columns.take(members, axis=1)
        if len(members) > MATRIX_SIZE:
            heapq.heappush(waiting, (-workers.diameter(own), start, stop, slack))
        elif len(members) > 1:
            matrix = metrics.condensed_of(own, metric)
            inner, gaps = banner(matrix, len(members), totals[start:stop], slack)
            members[:], heights[start : stop - 1] = members[inner], gaps

    with ThreadPoolExecutor(threads) as pool:
        workers = _Workers(pool, threads, metric)
        take_on(0, count, np.inf)
        while waiting:
            key, start, stop, slack = heapq.heappop(waiting)
            diameter = -key
            if diameter == 0 or (heights > diameter).sum() >= clusters - 1:
                break
            members = order[start:stop]
            own = columns.take(members, axis=1)
            left, slack = _split_streamed(workers, own, members, totals[start:stop], slack)
            heights[start + left - 1] = diameter
            take_on(start, start + left, slack)
            take_on(start + left, stop, slack)
    return order, heights
