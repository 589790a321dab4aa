"""How good a clustering is: by its silhouettes, and against known classes and chance."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.core.seeds import Seed, generator
from cepstra.errors import CepstraError, listed

SHUFFLES = 200  # Steadies the baselines to two decimals.
_ROUNDING = 1e-12  # Relative to the expected number of pairs.
MOST_CELLS = 5_000_000  # Large tables vary little, and get fewer shuffles.

SAMPLE = 2000  # Keeps the cost linear in the number of series.
FEWEST_SAMPLED = 50  # Of each cluster, so that a small one is still measured.


@dataclass(frozen=True)
class Score:
    similarity: float
    adjusted_rand: float


@dataclass(frozen=True, eq=False)
class Agreement:
    """`confusion` has a row for each of `classes` and a column for each of `clusters`.

    `shuffled` is the mean score with the labels dealt at random. `trivial` is the mean score of
    splitting off single series at random until there are as many clusters.
    """

    observed: Score
    shuffled: Score
    trivial: Score
    classes: tuple[str, ...]
    clusters: tuple[int, ...]
    confusion: Integers


def confusion(truth: Integers, clusters: Integers) -> Integers:
    """Counts by class and cluster, both coded from 0, for one clustering or a batch of them."""
    rows, columns = int(truth.max()) + 1, int(clusters.max()) + 1
    cells = truth * columns + clusters
    batch = cells.shape[:-1]
    tables = np.arange(np.prod(batch, dtype=int)).reshape(*batch, 1)
    counts = np.bincount(
        (cells + tables * rows * columns).ravel(), None, tables.size * rows * columns
    )
    return counts.reshape(*batch, rows, columns)


def similarity_of(table: Integers) -> Floats:
    sizes = table.sum(axis=-1, keepdims=True) + table.sum(axis=-2, keepdims=True)
    return (2 * table / sizes).max(axis=-1).mean(axis=-1)


def adjusted_rand_of(table: Integers) -> Floats:
    def pairs(counts: Integers) -> Floats:
        return counts * (counts - 1.0) / 2

    both = pairs(table).sum(axis=(-2, -1))
    classes, clusters = (pairs(table.sum(axis=axis)).sum(axis=-1) for axis in (-1, -2))
    expected = classes * clusters / np.maximum(pairs(table.sum(axis=(-2, -1))), 1)
    room = (classes + clusters) / 2 - expected
    # There is no room only if both partitions are one group, or both all single series.
    return np.divide(
        both - expected, room, out=np.ones_like(room), where=room > _ROUNDING * expected
    )


def _coded(values: Iterable[Hashable], role: str) -> Integers:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise CepstraError(f"The {role} are not a list.", "Give one for each series.")
    codes: dict[Hashable, int] = {}
    try:
        coded = [codes.setdefault(value, len(codes)) for value in values]
        missing = any(value is None or value != value for value in codes)
    except TypeError:
        missing = True
    if missing:
        raise CepstraError(
            f"Some of the {role} are missing, or are not single values.",
            "Give one for each series, and leave out the series that have none.",
        )
    return np.array(coded, dtype=np.int64)


def _table(truth: Any, labels: Any) -> Integers:
    if all(hasattr(x, "to_dict") and x.index.is_unique for x in (truth, labels)) and (
        set(truth.index) == set(labels.index)
    ):  # Two pandas Series of the same names, perhaps in another order.
        truth, labels = truth.to_dict(), labels.to_dict()
    if isinstance(truth, Mapping) != isinstance(labels, Mapping):
        raise CepstraError("Only one labelling has names.", "Pass two lists or two mappings.")
    if isinstance(truth, Mapping):
        if unmatched := sorted(set(truth) ^ set(labels), key=str):
            raise CepstraError(
                f"{listed(unmatched)} are in only one of the labellings.", "Label the same series."
            )
        truth, labels = truth.values(), [labels[name] for name in truth]
    classes, clusters = _coded(truth, "true classes"), _coded(labels, "cluster labels")
    if len(classes) != len(clusters) or not len(classes):
        raise CepstraError(
            f"There are {len(classes):,} true classes and {len(clusters):,} cluster labels.",
            "Give one of each for every series, in the same order.",
        )
    return confusion(classes, clusters)


def cluster_similarity(truth: Iterable[Hashable], labels: Iterable[Hashable]) -> float:
    """The mean over true classes F of the largest 2|F ∩ C| / (|F| + |C|) over clusters C.

    Parameters
    ----------
    truth, labels : iterable, mapping or pandas Series
        Each series' true class, and its cluster: both in one order, or both by name.

    Returns
    -------
    float
        It is 1 for a perfect match, but far from 0 for a useless one: splitting one series off
        two equal classes scores about 2/3.

    References
    ----------
    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus, section 4.4.

    Liao, T. W. (2005). Clustering of time series data: a survey. Pattern Recognition 38, 1857-1874.

    Examples
    --------
    >>> import cepstra
    >>> round(cepstra.cluster_similarity(["x", "x", "y", "y"], [1, 2, 2, 2]), 3)
    0.733
    """
    return float(similarity_of(_table(truth, labels)))


def adjusted_rand(truth: Iterable[Hashable], labels: Iterable[Hashable]) -> float:
    """Agreement on pairs: 1 if perfect and 0 by chance (Hubert and Arabie 1985)."""
    return float(adjusted_rand_of(_table(truth, labels)))


def _mean_score(tables: Iterable[Integers]) -> Score:
    stack = np.array(list(tables))
    return Score(float(similarity_of(stack).mean()), float(adjusted_rand_of(stack).mean()))


def agreement(
    labels: Iterable[str], clusters: Integers, seed: Seed, shuffles: int = SHUFFLES
) -> Agreement:
    """Score the series whose label is not "", beside the two baselines."""
    given = np.array(list(labels), dtype=object)
    known = given != ""
    classes, truth = np.unique(given[known], return_inverse=True)
    numbers, found = np.unique(clusters[known], return_inverse=True)
    random = generator(seed)
    trivial = np.maximum(len(numbers) - 1 - np.arange(len(found)), 0)
    table = confusion(truth, found)
    shuffles = max(min(shuffles, MOST_CELLS // table.size), 1)
    shuffled, single = (
        _mean_score(confusion(random.permutation(truth), split) for _ in range(shuffles))
        for split in (found, trivial)
    )
    return Agreement(
        _mean_score([table]), shuffled, single, tuple(classes), tuple(numbers.tolist()), table
    )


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
    """Is a series nearer to its own cluster than to the next (Rousseeuw 1987)?

    `sums` is as `Distances.sums`. Above SAMPLE series, a sample stands for each cluster.
    """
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
