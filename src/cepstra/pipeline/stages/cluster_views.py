"""Reduce a clustering of any size to the few arrays that its figures need."""

from collections import Counter
from typing import Any

import numpy as np

from cepstra.cluster.analysis import Clustering, Map, heat_map
from cepstra.cluster.trees.tree import Tree
from cepstra.core.arrays import Floats, Integers, spread_evenly
from cepstra.core.series import SeriesSet
from cepstra.distance.matrix import Distances
from cepstra.pipeline.job.task import Task
from cepstra.pipeline.stages.common import headline_series
from cepstra.spectra.periodograms import SHORTEST, periodogram

_MOST_LEAVES = 100
_GROUPED_LEAVES = 40
_MOST_AVERAGED = 500
_MOST_CURVES = 8
_MOST_POINTS = 200
_POSITIONAL = ("alignment", "profile", "course", "cross_correlation", "dtw")


def cluster_view(
    task: Task, found: Clustering, clusters: Integers, distances: Distances, labels: Any
) -> dict[str, Any]:
    """`clusters` are those of `found`, numbered as they are written."""
    positions, square = heat_map(distances, found.tree)
    ranked = np.lexsort((-found.silhouettes, clusters))
    ranked = ranked[spread_evenly(len(ranked), 2 * _MOST_POINTS)]
    view = {
        "tree": tree_view(found.tree, clusters, labels),
        "heat": {
            "square": square,
            "names": [distances.ids[i] for i in positions],
            "clusters": clusters[positions],
        },
        "silhouettes": {"widths": found.silhouettes[ranked], "clusters": clusters[ranked]},
        "curve": {"k": found.candidates, "silhouette": found.curve},
    }
    if found.map:
        view["map"] = map_view(found.map, distances.ids, clusters)
    if task.inventory.kind != "matrix":
        view["means"] = _means(headline_series(task), clusters, distances.name in _POSITIONAL)
    return view


def map_view(layout: Map, names: tuple[str, ...], clusters: Integers) -> dict[str, Any]:
    return {
        "coordinates": layout.coordinates,
        "shares": layout.shares,
        "clusters": clusters[layout.positions],
        "names": [names[i] for i in layout.positions],
    }


def tree_view(tree: Tree, clusters: Integers, labels: Any) -> dict[str, Any]:
    """The whole tree, or its top with a leaf for each group of series."""
    names = [f"{n} [{k}]" if k else n for n, k in zip(tree.ids, labels or (), strict=False)]
    names = names or list(tree.ids)
    grouped = len(tree.ids) > _MOST_LEAVES
    if grouped:
        groups = tree.cut(_GROUPED_LEAVES)
        members = [np.flatnonzero(groups == group) for group in range(1, _GROUPED_LEAVES + 1)]
        names = [names[own[0]] if len(own) == 1 else _group_name(own, labels) for own in members]
        clusters = np.array([c[0] if np.ptp(c := clusters[own]) == 0 else 0 for own in members])
        tree = tree.top(_GROUPED_LEAVES)[0]
    leaves = {"names": names, "clusters": clusters, "grouped": grouped}
    return leaves | {"linkage": tree.linkage, "leaves": tree.leaves}


def _group_name(members: Any, labels: Any) -> str:
    known = Counter(labels[i] for i in members if labels[i]) if labels else None
    if not known:
        return f"{len(members):,} series"
    return f"{len(members):,} series [{', '.join(f'{n:,} {k}' for k, n in known.most_common(2))}]"


def _means(series: SeriesSet, clusters: Integers, positional: bool) -> dict[str, Any]:
    """The mean profile, or the geometric mean periodogram, of the largest clusters."""
    positional = positional or series.lengths.min() < SHORTEST
    numbers, sizes = np.unique(clusters, return_counts=True)
    largest = np.sort(numbers[np.argsort(-sizes, kind="stable")[:_MOST_CURVES]])
    curves = []
    for cluster in largest:
        members = np.flatnonzero(clusters == cluster)
        own = series.select(members[spread_evenly(len(members), _MOST_AVERAGED)])
        if positional:
            curves.append(_mean_line([(own.times(i), own[i]) for i in range(len(own))]))
        else:
            spectra = periodogram(own)
            x, y = _mean_line([(spectra[i][0], np.log(spectra[i][1])) for i in range(len(own))])
            curves.append((x, np.exp(y)))
    return {"positional": bool(positional), "clusters": largest, "curves": curves}


def _mean_line(lines: list[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
    """The mean of all points in each of some equal stretches of x."""
    x, y = (np.concatenate(axis) for axis in zip(*lines, strict=True))
    count = min(_MOST_POINTS // 2, max(len(line[0]) for line in lines))
    stretch = np.rint((x - x.min()) / (np.ptp(x) or 1) * (count - 1)).astype(np.int64)
    sizes = np.bincount(stretch)
    filled = sizes > 0
    mean_x, mean_y = (np.bincount(stretch, axis)[filled] / sizes[filled] for axis in (x, y))
    return mean_x, mean_y
