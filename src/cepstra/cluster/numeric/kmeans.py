"""Lloyd's k-means, compiled: it runs for every k, and scikit-learn takes longer to import."""

import numpy as np
from numba import njit

from cepstra.core.arrays import Floats, Integers

_MOST_ROUNDS = 100  # A guard against cycles among equal points.
_TRIES = 3  # Candidates for each new centre, of which k-means++ keeps the best.


def kmeans(points: Floats, k: int, random: np.random.Generator, starts: int) -> Integers:
    """Groups 0 to k - 1, none empty, with the least sum of squares from these random starts."""
    products = points @ points.T
    runs = (
        _lloyd(products, _drawn_seeds(products, random.random((k, _TRIES)))) for _ in range(starts)
    )
    return min(runs, key=lambda run: run[1])[0]


def kmeans_farthest_first(points: Floats, k: int) -> Integers:
    """From centres as far apart as can be. It keeps small groups that least squares gives up."""
    products = points @ points.T
    sizes = products.diagonal()
    seeds, nearest = [], sizes - 2 * products.mean(axis=1)
    for rank in range(k):
        seeds.append(int(nearest.argmax()))
        to_seed = sizes + sizes[seeds[-1]] - 2 * products[seeds[-1]]
        nearest = np.minimum(nearest, to_seed) if rank else to_seed
        nearest[seeds] = -np.inf
    return _lloyd(products, np.array(seeds))[0]


@njit(cache=True, nogil=True)
def _drawn_seeds(products: Floats, uniforms: Floats) -> Integers:
    count = len(products)
    seeds, nearest = np.empty(len(uniforms), np.int64), np.full(count, np.inf)
    seeds[0] = int(uniforms[0, 0] * count)
    for rank in range(len(uniforms)):
        bounds, least = np.cumsum(nearest), np.inf
        for uniform in uniforms[rank, : _TRIES if rank else 0]:
            pick = min(np.searchsorted(bounds, uniform * bounds[-1]), count - 1)
            cost = 0.0
            for i in range(count):
                cost += min(nearest[i], _square(products, pick, i))
            if cost < least:
                least, seeds[rank] = cost, pick
        for i in range(count):
            nearest[i] = min(nearest[i], _square(products, seeds[rank], i))
    return seeds


@njit(cache=True, nogil=True)
def _square(products: Floats, i: int, j: int) -> float:
    return max(products[i, i] + products[j, j] - 2 * products[i, j], 0.0)


@njit(cache=True, nogil=True)
def _lloyd(products: Floats, seeds: Integers) -> tuple[Integers, float]:
    """Works on the points' inner products, so that a round costs one row for each point moved."""
    count, k = len(products), len(seeds)
    labels, sizes, sums = np.full(count, -1), np.zeros(k), np.zeros((k, count))
    wanted = np.full(count, -1)
    for group in range(k):
        seed = seeds[group]
        while wanted[seed] >= 0:  # Among equal points, the same seed can be drawn twice.
            seed = (seed + 1) % count
        wanted[seed] = group
    cost = 0.0
    for _ in range(_MOST_ROUNDS):
        moved = False
        for i in range(count):
            old, new = labels[i], wanted[i]
            if new != old and (old < 0 or sizes[old] > 1):
                moved, labels[i] = True, new
                sizes[new] += 1
                for j in range(count):
                    sums[new, j] += products[i, j]
                if old >= 0:
                    sizes[old] -= 1
                    for j in range(count):
                        sums[old, j] -= products[i, j]
        if not moved:
            break
        norms, cost = np.zeros(k), 0.0
        for i in range(count):
            if labels[i] >= 0:
                norms[labels[i]] += sums[labels[i], i] / sizes[labels[i]] ** 2
        for i in range(count):
            least = np.inf
            for group in range(k):
                square = norms[group] - 2 * sums[group, i] / sizes[group]
                if square < least:
                    least, wanted[i] = square, group
            cost += least + products[i, i]
    return labels, cost
