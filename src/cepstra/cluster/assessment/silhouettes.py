"""Silhouettes (Rousseeuw 1987): is a series nearer to its own cluster than to the next?"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cepstra.core.arrays import Floats, Integers

SAMPLE = 2000  # Keeps the cost linear in the number of series.
FEWEST_SAMPLED = 50  # Of each cluster, so that a small one is still measured.


@dataclass(frozen=True, eq=False)
class Silhouettes:
    """`within` is each series' mean distance a to its own cluster; `widths` is (b - a) / max(a, b),
    with b the mean distance to the nearest other cluster, and 0 for a series that is alone.
    """

    widths: Floats
    within: Floats


def members_of(clusters: Integers) -> list[Integers]:
    """The positions in each of the clusters 1, 2, …"""
    arranged = np.argsort(clusters, kind="stable")
    return np.split(arranged, np.bincount(clusters)[1:-1].cumsum())


def sample_clusters(
    clusters: Integers, share: float, fewest: int, random: np.random.Generator
) -> list[Integers]:
    """This share of each cluster, but at least `fewest` members or all."""
    samples = []
    for members in members_of(clusters):
        size = max(int(np.ceil(share * len(members))), fewest)
        whole = size >= len(members)
        samples.append(members if whole else np.sort(random.choice(members, size, replace=False)))
    return samples


def silhouettes(
    sums: Callable[[Integers], Floats], clusters: Integers, random: np.random.Generator
) -> Silhouettes:
    """`sums` is as `Distances.sums`. Above SAMPLE series, a sample stands for each cluster."""
    count = len(clusters)
    within, nearest = np.zeros(count), np.full(count, np.inf)
    samples = sample_clusters(clusters, SAMPLE / count, FEWEST_SAMPLED, random)
    for number, sample in enumerate(samples, start=1):
        terms = np.full(count, len(sample))
        terms[sample] -= 1
        means, inside = sums(sample) / np.maximum(terms, 1), clusters == number
        within = np.where(inside, means, within)
        nearest = np.where(inside, nearest, np.minimum(nearest, means))
    larger = np.maximum(within, nearest)
    defined = (np.bincount(clusters)[clusters] > 1) & (larger > 0) & (len(samples) > 1)
    return Silhouettes(np.divide(nearest - within, larger, np.zeros(count), where=defined), within)


def square_sums(square: Floats) -> Callable[[Integers], Floats]:
    return lambda positions: square[positions].sum(axis=0)
