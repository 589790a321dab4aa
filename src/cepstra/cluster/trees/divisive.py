"""DIANA, the divisive analysis of Kaufman and Rousseeuw (1990); thesis section 4.3.3."""

from numbers import Integral
from typing import Any

from cepstra.cluster.trees.splitting import banner
from cepstra.cluster.trees.streaming import streamed_banner
from cepstra.cluster.trees.tree import Tree, require_cluster_count, split_order
from cepstra.distance.matrix import as_distances
from cepstra.distance.metrics import CODES
from cepstra.errors import CepstraError


def diana(distances: Any, k: int | None = None, *, threads: int = 1) -> Tree:
    """Split the widest cluster again and again, as R's `cluster::diana` does.

    The member farthest from the others on average leaves first. Others follow, the keenest first,
    while they are on average nearer to those that left than to those that stay. The height of a
    split is the diameter of the cluster.

    `distances` is the result of `cepstra.distances`, or a square or condensed matrix. With `k`
    the tree stops at that many clusters. Distances between feature vectors need no matrix and
    use `threads` cores; the tree is the same either way.
    """
    given = as_distances(distances)
    clusters = len(given) if k is None else k
    require_cluster_count(clusters, len(given))
    if not isinstance(threads, Integral) or threads < 1:
        raise CepstraError(f"threads = {threads!r} is not a number of cores.", "Use 1 or more.")
    if given.features is None:
        order, heights = banner(given.condensed, len(given))
    else:
        order, heights = streamed_banner(given.columns, CODES[given.metric], clusters, threads)
    gaps = split_order(heights)[: clusters - 1]
    return Tree(given.ids, order, gaps, heights[gaps])
