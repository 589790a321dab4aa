"""Slow, obvious versions of the clustering kernels, and inputs that tests share."""

import numpy as np

from cepstra import SeriesSet
from cepstra.distance.matrix import Distances

LETTERS = np.frombuffer(b"ACDEFGHIKLMNPQRSTVWY", dtype=np.uint8)


def cloud(points, metric="euclidean"):
    names = tuple(f"s{i}" for i in range(len(points)))
    return Distances(names, features=np.asarray(points, dtype=float), metric=metric)


def proteins(codes):
    """Rows of numbers below 20 as encoded sequences."""
    return SeriesSet.from_arrays(codes, unit="residue", residues=LETTERS[np.concatenate(codes)])


def diana(square, members=None):
    """The leaves' order and the heights between them, from the definition."""
    members = list(range(len(square))) if members is None else members
    if len(members) == 1:
        return members, []
    rest = list(members)
    splinter = [rest.pop(square[np.ix_(rest, rest)].sum(axis=1).argmax())]
    while len(rest) > 1:
        home = square[np.ix_(rest, rest)].sum(axis=1) / (len(rest) - 1)
        gains = home - square[np.ix_(rest, splinter)].mean(axis=1)
        if gains.max() <= 0:
            break
        splinter.append(rest.pop(gains.argmax()))
    (left, low), (right, high) = (diana(square, part) for part in sorted([rest, sorted(splinter)]))
    return left + right, [*low, square[np.ix_(members, members)].max(), *high]


def silhouette(square, clusters, i):
    own = (clusters == clusters[i]) & (np.arange(len(square)) != i)
    if not own.any():
        return 0.0
    a = square[i, own].mean()
    b = min(square[i, clusters == other].mean() for other in set(clusters) - {clusters[i]})
    return (b - a) / max(a, b)


def alignment_sum(first, second, odds, settings):
    total = 0.0
    for i, j in np.ndindex(len(first), len(second)):
        for length in range(1, min(i, j) + 2):
            product = np.prod([float(odds[first[i - t], second[j - t]]) for t in range(length)])
            total += (
                product * settings.extension ** (length - 1) * np.exp(-(i + j) / settings.reach)
            )
    return total
