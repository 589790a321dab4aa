"""The cut of a tree, as `Groups`."""

import numpy as np

from cepstra.cluster.analysis import Clustering
from cepstra.cluster.groups.result import Evidence, Groups
from cepstra.distance.matrix import Distances


def groups_of_cut(cut: Clustering, distances: Distances) -> Groups:
    """The confidence is the silhouette, or 0 where that is negative."""
    split = cut.tree.heights[0] > 0 and (cut.structure is None or cut.structure.found)
    best = int(cut.candidates[cut.curve.argmax()]) if split else 1
    return Groups(
        names=distances.ids,
        clusters=cut.clusters,
        confidence=np.maximum(cut.silhouettes, 0) if cut.k > 1 else np.ones(len(distances)),
        outliers=np.zeros(len(distances), dtype=bool),
        automatic=cut.automatic,
        evidence=Evidence("mean silhouette", cut.candidates, cut.curve, best),
        typical=tuple(cut.medoids[:, None]),
        traits=("",) * cut.k,
        basis=f"are close by the {distances.name.replace('_', ' ')} distance",
        distances=distances,
        notes=cut.notes,
    )
