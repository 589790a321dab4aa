"""DIANA on feature vectors, in linear memory, on several cores.

It does the arithmetic of `splitting` in the same order, and hands over to it once a cluster is
small. Moves depend on each other, so they are planned among the likeliest movers and then checked
against all other members in one parallel pass; the plan is cut at the first wrong step.
"""

import heapq
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from cepstra.cluster.trees.splitting import FEW_TIES, MATRIX_SIZE, ROUNDING, STALE, banner
from cepstra.core.arrays import Floats, Integers
from cepstra.distance import metrics

SHORTEST_PLAN, LONGEST_PLAN = 8, 256
CANDIDATES_PER_MOVE = 8
_SLACK = 1e-9  # Widens the radii, so that rounding cannot hide the longest distance.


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


def _split(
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
    """As `splitting.banner`, but only the `clusters - 1` largest heights are sure to be there."""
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
            left, slack = _split(workers, own, members, totals[start:stop], slack)
            heights[start + left - 1] = diameter
            take_on(start, start + left, slack)
            take_on(start + left, stop, slack)
    return order, heights
