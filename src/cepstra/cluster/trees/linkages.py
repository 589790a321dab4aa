"""Build a tree by DIANA (thesis section 4.3.3), or by one of SciPy's agglomerative methods."""

from numbers import Integral
from typing import TYPE_CHECKING, TypeAlias

from numpy.typing import ArrayLike

from cepstra.cluster.trees.tree import Tree, require_cluster_count, split_order
from cepstra.distance.matrix import Distances, as_distances
from cepstra.distance.memory import require_matrices
from cepstra.errors import CepstraError, require_choice

if TYPE_CHECKING:
    import pandas as pd

DistancesLike: TypeAlias = "Distances | pd.DataFrame | ArrayLike"

LINKAGES = ("diana", "average", "complete", "ward")


def diana(distances: DistancesLike, k: int | None = None, *, threads: int = 1) -> Tree:
    """Split the widest cluster again and again, as R's `cluster::diana` does.

    The member farthest from the others on average leaves first. Others follow, the keenest first,
    while they are on average nearer to those that left than to those that stay. The height of a
    split is the diameter of the cluster.

    Parameters
    ----------
    distances : Distances, DataFrame or array
        The result of `cepstra.distances`, or a square or condensed matrix.
    k : int, optional
        Stop at this many clusters. By default the tree goes on until every series is alone.
    threads : int
        Cores for distances between feature vectors, which need no matrix. The tree is the same.

    Returns
    -------
    Tree

    References
    ----------
    Macnaughton-Smith, P., Williams, W. T., Dale, M. B. and Mockett, L. G. (1964). Dissimilarity
    analysis: a new technique of hierarchical sub-division. Nature 202, 1034-1035.

    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus, section 4.3.3, after Kaufman and Rousseeuw (1990).

    Examples
    --------
    Made-up distances, of four points on a line at 0, 1, 10 and 12:

    >>> import cepstra
    >>> square = [[0, 1, 10, 12], [1, 0, 9, 11], [10, 9, 0, 2], [12, 11, 2, 0]]
    >>> cepstra.diana(square).heights.tolist()
    [12.0, 2.0, 1.0]
    """
    from cepstra.cluster.trees.splitting import banner
    from cepstra.cluster.trees.streaming import streamed_banner
    from cepstra.distance.metrics import CODES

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


def require_room(count: int, linkage: str) -> None:
    """Refuse a linkage whose matrix, and SciPy's working copy of it, cannot fit."""
    require_choice("linkage", linkage, LINKAGES)
    if linkage != "diana":
        fix = "Use DIANA, which needs no matrix for most distances, or fewer series."
        require_matrices(count, 2, f"The {linkage} linkage", fix)


def build_tree(distances: Distances, linkage: str = "diana", threads: int = 1) -> Tree:
    require_room(len(distances), linkage)
    if linkage == "diana":
        return diana(distances, threads=threads)
    from scipy.cluster import hierarchy

    return Tree.from_linkage(distances.ids, hierarchy.linkage(distances.condensed, linkage))
