"""Score distances on balanced draws from labelled series (thesis 4.5)."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from cepstra.cluster.scores import agreement
from cepstra.cluster.trees import build_tree
from cepstra.core.arrays import Integers
from cepstra.core.seeds import Seed, generator
from cepstra.core.series import SeriesSet
from cepstra.distance.measures import entries, sweep
from cepstra.distance.request import require_count
from cepstra.errors import CepstraError

SHUFFLES_A_DRAW = 10  # Few, since the draws are averaged too.


@dataclass(frozen=True)
class DrawScores:
    """Means and standard deviations over draws. `order` is None for a distance without one."""

    distance: str
    order: int | str | None
    similarity: float
    similarity_sd: float
    adjusted_rand: float
    adjusted_rand_sd: float
    shuffled_similarity: float
    trivial_similarity: float
    draws: int


class SweptScores(NamedTuple):
    """`variant` names the series' encoding. `smooth` is None for a distance that takes none."""

    variant: str | None
    smooth: int | None
    scores: DrawScores


@dataclass(frozen=True)
class DrawSweep:
    """The scores of several encodings and smoothings, on `count` draws of `size` a class."""

    size: int
    count: int
    entries: tuple[SweptScores, ...]


def balanced_draws(series: SeriesSet, size: int, draws: int, seed: Seed) -> list[Integers]:
    """Positions of `size` series of each class, in random order so that ties favour no class."""
    require_count("size", size)
    require_count("draws", draws)
    labels = np.array(series.labels or (), dtype=object)
    classes = {label: np.flatnonzero(labels == label) for label in sorted(set(labels) - {""})}
    if len(classes) < 2:
        raise CepstraError(
            f"Balanced draws need two classes or more, and the labels have {len(classes)}.",
            "Give labels, and check any filter on the records.",
        )
    for label, members in classes.items():
        if len(members) < size:
            raise CepstraError(
                f"Class {label!r} has {len(members):,} series, too few to draw {size:,}.",
                "Draw fewer, or leave the class out.",
            )
    random = generator(seed)
    return [
        random.permutation(np.hstack([random.choice(m, size, False) for m in classes.values()]))
        for _ in range(draws)
    ]


def score_draws(
    series: SeriesSet,
    names: Iterable[str],
    orders: Iterable[int | str] = (5,),
    smooth: int = 0,
    *,
    size: int = 104,
    draws: int = 20,
    linkage: str = "diana",
    seed: Seed = None,
    **options: Any,
) -> list[DrawScores]:
    """Cluster each draw into as many clusters as classes, for each distance and order.

    The draws depend on the labels and the seed alone, so encodings are compared on the same ones.
    `options` are those of `cepstra.distances`.
    """
    names, orders = list(dict.fromkeys(names)), list(dict.fromkeys(orders))
    random = generator(seed)
    scores = defaultdict(list)
    for positions in balanced_draws(series, size, draws, random):
        drawn = series.select(positions)
        matrices = sweep(drawn, names, orders, smooth, **options)
        for entry, found in zip(entries(names, orders), matrices, strict=True):
            clusters = build_tree(found, linkage).cut(len(positions) // size)
            scored = agreement(drawn.labels or (), clusters, random, SHUFFLES_A_DRAW)
            observed, baselines = scored.observed, (scored.shuffled, scored.trivial)
            scores[entry].append(
                [observed.similarity, observed.adjusted_rand, *(b.similarity for b in baselines)]
            )
    rows = []
    for (name, order), table in scores.items():
        similarity, rand, shuffled, trivial = np.mean(table, axis=0).tolist()
        spread = np.std(table, axis=0, ddof=min(draws - 1, 1)).tolist()
        rows.append(
            DrawScores(
                name, order, similarity, spread[0], rand, spread[1], shuffled, trivial, draws
            )
        )
    return rows
