"""Build a tree by DIANA or by one of SciPy's agglomerative methods."""

from cepstra.cluster.trees.tree import Tree
from cepstra.distance.matrix import Distances
from cepstra.distance.memory import require_matrices
from cepstra.errors import require_choice

LINKAGES = ("diana", "average", "complete", "ward")


def require_room(count: int, linkage: str) -> None:
    """Refuse a linkage whose matrix, and SciPy's working copy of it, cannot fit."""
    require_choice("linkage", linkage, LINKAGES)
    if linkage != "diana":
        fix = "Use DIANA, which needs no matrix for most distances, or fewer series."
        require_matrices(count, 2, f"The {linkage} linkage", fix)


def build_tree(distances: Distances, linkage: str = "diana", threads: int = 1) -> Tree:
    require_room(len(distances), linkage)
    if linkage == "diana":
        from cepstra.cluster.trees.divisive import diana

        return diana(distances, threads=threads)
    from scipy.cluster import hierarchy

    return Tree.from_linkage(distances.ids, hierarchy.linkage(distances.condensed, linkage))
