"""`Tree`, a hierarchy of series, and how one is built: by DIANA (thesis 4.3.3) or by SciPy."""

import re
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from cepstra.core.arrays import Floats, Integers
from cepstra.distance.matrix import Distances, as_distances, require_matrices
from cepstra.errors import CepstraError, listed, require_choice

# For a tree that only stands beside groups: its time grows as n², and theirs as n.
MOST_IN_A_TREE = 20_000

if TYPE_CHECKING:
    import pandas as pd

DistancesLike: TypeAlias = "Distances | pd.DataFrame | ArrayLike"

LINKAGES = ("diana", "average", "complete", "ward")


def require_cluster_count(k: object, count: int) -> None:
    if isinstance(k, bool) or not isinstance(k, Integral) or k < 1:
        raise CepstraError(f"k = {k!r} is not a number of clusters.", "Use a whole number from 1.")
    if int(k) > count:
        raise CepstraError(
            f"k = {k} asks for more clusters than the {count:,} series.",
            f"Use a k of {count:,} or less.",
        )


def split_order(heights: Floats) -> Integers:
    """The gaps of a banner from the highest down; among equals from the left, as R cuts them."""
    return np.argsort(-heights, axis=-1, kind="stable")


def cut_banner(leaves: Integers, gaps: Integers) -> Integers:
    """Each series' cluster, counted from 0 and from the left, for one banner or a batch."""
    opens = np.zeros_like(leaves)
    np.put_along_axis(opens, gaps + 1, 1, axis=-1)
    clusters = np.empty_like(leaves)
    np.put_along_axis(clusters, leaves, opens.cumsum(axis=-1), axis=-1)
    return clusters


@dataclass(frozen=True, eq=False, repr=False)
class Tree:
    """A hierarchy of series, as its splits from the root down.

    Attributes
    ----------
    ids : tuple of str
        The series' names.
    leaves : ndarray of int
        Their positions, as the tree lists them from the left.
    gaps, heights : ndarray
        Split i parts the leaves after position `gaps[i]`, at `heights[i]`. A tree that was stopped
        at k clusters has k - 1 splits.
    linkage : ndarray
        SciPy's linkage matrix.
    divisive_coefficient : float
        From 0 to 1, higher if series are left alone only far below the root.

    References
    ----------
    Macnaughton-Smith, P., Williams, W. T., Dale, M. B. and Mockett, L. G. (1964). Dissimilarity
    analysis: a new technique of hierarchical sub-division. Nature 202, 1034-1035.

    Examples
    --------
    Made-up distances, of four points on a line at 0, 1, 10 and 12:

    >>> import cepstra
    >>> square = [[0, 1, 10, 12], [1, 0, 9, 11], [10, 9, 0, 2], [12, 11, 2, 0]]
    >>> round(cepstra.diana(square).divisive_coefficient, 3)
    0.875
    """

    ids: tuple[str, ...]
    leaves: Integers
    gaps: Integers
    heights: Floats

    @classmethod
    def from_linkage(cls, ids: tuple[str, ...], linkage: Floats) -> "Tree":
        count = len(ids)
        sizes = np.concatenate([np.ones(count), linkage[:, 3]]).astype(np.int64)
        children = linkage[:, :2].astype(np.int64)
        starts = np.zeros(2 * count - 1, dtype=np.int64)
        for merge in range(count - 2, -1, -1):
            left, right = children[merge]
            starts[left] = starts[count + merge]
            starts[right] = starts[left] + sizes[left]
        gaps = starts[children[::-1, 1]] - 1
        return cls(ids, np.argsort(starts[:count]), gaps, linkage[::-1, 2].copy())

    def __repr__(self) -> str:
        return f"Tree({len(self.ids):,} series: {listed(self.ids)})"

    def _require_splits(self, k: int, purpose: str) -> None:
        require_cluster_count(k, len(self.ids))
        if k - 1 > len(self.gaps):
            raise CepstraError(
                f"The tree was stopped at {len(self.gaps) + 1} clusters, too early for {purpose}.",
                "Build it again with a larger k, or with none.",
            )

    def cut(self, k: int) -> Integers:
        """Cut the tree into clusters.

        Parameters
        ----------
        k : int
            The number of clusters.

        Returns
        -------
        ndarray of int
            Each series' cluster, 1 to k, numbered by first appearance as in R's `cutree`.

        Examples
        --------
        Made-up distances, of four points on a line at 0, 1, 10 and 12:

        >>> import cepstra
        >>> square = [[0, 1, 10, 12], [1, 0, 9, 11], [10, 9, 0, 2], [12, 11, 2, 0]]
        >>> cepstra.diana(square).cut(3).tolist()
        [1, 1, 2, 3]
        """
        self._require_splits(k, f"a cut into {k}")
        clusters = cut_banner(self.leaves, self.gaps[: k - 1])
        _, firsts = np.unique(clusters, return_index=True)
        return firsts.argsort().argsort()[clusters] + 1

    def top(self, k: int) -> tuple["Tree", Integers]:
        """The complete tree whose leaves are the clusters of `cut(k)`, and their sizes."""
        clusters, gaps = self.cut(k), self.gaps[: k - 1]
        from_left = clusters[self.leaves[np.append(np.sort(gaps), -1)]] - 1
        sizes = np.bincount(clusters)[1:]
        ids = tuple(f"group {i + 1} ({size} series)" for i, size in enumerate(sizes))
        return Tree(ids, from_left, gaps.argsort().argsort(), self.heights[: k - 1]), sizes

    @cached_property
    def linkage(self) -> Floats:
        """SciPy's linkage matrix. Its dendrogram shows the series as in `leaves`."""
        count = len(self.ids)
        self._require_splits(count, "a linkage matrix")
        # Each run of joined leaves is known at both its ends: its node, and its other end.
        nodes, other_end = self.leaves.tolist(), list(range(count))
        rows = []
        for node, gap in enumerate(self.gaps[::-1].tolist(), start=count):
            first, last = other_end[gap], other_end[gap + 1]
            rows.append((nodes[gap], nodes[gap + 1], 0.0, last - first + 1))
            nodes[first] = nodes[last] = node
            other_end[first], other_end[last] = last, first
        linkage = np.array(rows).reshape(-1, 4)
        linkage[:, 2] = self.heights[::-1]
        return linkage

    @property
    def divisive_coefficient(self) -> float:
        """The mean of 1 - d(i), where d(i) is the height at which series i is left alone over
        the root's (Kaufman and Rousseeuw 1990). It is 0 if all distances are 0.
        """
        self._require_splits(len(self.ids), "the divisive coefficient")
        if not self.heights.any():
            return 0.0
        beside = np.full(len(self.ids) + 1, np.inf)
        beside[self.gaps + 1] = self.heights
        return float(np.mean(1 - np.minimum(beside[:-1], beside[1:]) / self.heights[0]))

    def newick(self) -> str:
        """The tree as Newick text.

        Returns
        -------
        str
            Branch lengths are differences of heights, so each leaf is the root's height deep.

        Examples
        --------
        Made-up distances, of four points on a line at 0, 1, 10 and 12:

        >>> import cepstra
        >>> square = [[0, 1, 10, 12], [1, 0, 9, 11], [10, 9, 0, 2], [12, 11, 2, 0]]
        >>> cepstra.diana(square).newick()
        '((series_1:1,series_2:1):11,(series_3:2,series_4:2):10);'
        """
        count = len(self.ids)
        children = self.linkage[:, :2].astype(np.int64).tolist()
        heights = [0.0] * count + self.linkage[:, 2].tolist()
        parts: list[str] = []
        stack: list[int | str] = [";", 2 * count - 2]
        while stack:
            item = stack.pop()
            if isinstance(item, str):
                parts.append(item)
            elif item < count:
                parts.append(_quoted(self.ids[item]))
            else:
                left, right = children[item - count]
                first, second = (f":{heights[item] - heights[i]:.10g}" for i in (left, right))
                stack += [second + ")", right, first + ",", left, "("]
        return "".join(parts)


def _quoted(name: str) -> str:
    """Only where Newick needs it, since ape and ete3 keep the quotes as part of the name.

    Those two and Biopython leave a bare underscore as it is. No line break is allowed at all.
    """
    if re.fullmatch(r"[^\s()\[\]':;,]+", name):
        return name
    return "'" + re.sub(r"[\r\n]", " ", name).replace("'", "''") + "'"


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
    from cepstra.cluster.divisive import banner, streamed_banner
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
