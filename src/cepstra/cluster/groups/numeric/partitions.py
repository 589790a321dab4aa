"""Split the series into k groups by all views at once, and judge whether the groups are real."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cepstra.cluster.assessment.silhouettes import silhouettes, square_sums
from cepstra.cluster.groups.numeric.gaps import separations, wide_gap
from cepstra.cluster.groups.numeric.graphs import Graph, view_weights
from cepstra.cluster.groups.numeric.kmeans import kmeans, kmeans_from_afar
from cepstra.core.arrays import Floats, Integers
from cepstra.distance.views import euclidean

STARTS = 6  # Of k-means, for each k.
# Silhouettes favour splitting off a few series, so that split must win by this much.
LOPSIDED_MARGIN = 0.05
# The share of neighbours within a group, over all views. Slices of a family of curves reach 0.8.
COHESIVE = 0.8
# In a large set fewer series lie at a cut, so slices lose only about this times n^(-1/6).
_SLICE_LOSS = 0.44
# Series that vary in one way lie along a line, and any slices of a line are cohesive.
FEWEST_DIMENSIONS = 2.0
COHESIVE_ON_A_LINE = 0.95  # Where a few views see a line. If most do, only gaps count.
# The other views are bounded, and bend a line into a horseshoe whose ends look like two groups.
STRAIGHT_VIEWS = ("course", "multitaper")
BENT = 1.5  # Times a wide gap. Simulated horseshoes reached 1.3.
CHASM = 1.5  # In wide gaps.


@dataclass(frozen=True, eq=False)
class Partition:
    """`blocks` are the series' weighted coordinates in each of the `graphs`."""

    graphs: dict[str, Graph]
    weights: Floats
    blocks: list[Floats]
    labels: Integers
    silhouette: float

    @classmethod
    def of(
        cls, graphs: dict[str, Graph], courses: Floats, k: int, random: np.random.Generator
    ) -> "Partition":
        """The split by all views, unless it has no gaps and the course alone shows chasms.

        A rare kind that differs only in size is hidden from every view that scales the series.
        """
        weights = view_weights(list(graphs.values()), k)
        joint = cls._weighted(graphs, weights, k, random)
        if joint.has_gaps:
            return joint
        labels = kmeans_from_afar(courses, k)
        if np.bincount(labels).min() > 1 and (_gaps(graphs, "course", labels) > CHASM).all():
            return cls._weighted(
                graphs, np.array([view == "course" for view in graphs], float), k, random, labels
            )
        return joint

    @classmethod
    def _weighted(
        cls,
        graphs: dict[str, Graph],
        weights: Floats,
        k: int,
        random: np.random.Generator,
        labels: Integers | None = None,
    ) -> "Partition":
        blocks = [
            g.coordinates(k) * np.sqrt(w) for g, w in zip(graphs.values(), weights, strict=True)
        ]
        points = np.hstack(blocks)
        sums = square_sums(euclidean(points, points))

        def silhouette(split: Integers) -> float:
            return float(silhouettes(sums, split + 1, random).widths.mean())

        if labels is None:
            even, lopsided = kmeans(points, k, random, STARTS), kmeans_from_afar(points, k)
            labels = lopsided if silhouette(lopsided) > silhouette(even) + LOPSIDED_MARGIN else even
        return cls(graphs, weights, blocks, labels, silhouette(labels))

    @cached_property
    def cohesions(self) -> Floats:
        return np.array([graph.cohesion(self.labels) for graph in self.graphs.values()])

    @cached_property
    def has_gaps(self) -> bool:
        """Whether every two groups have a wide gap between them in some view."""
        gaps = [_gaps(self.graphs, view, self.labels) for view in self.graphs]
        return bool((np.max(gaps, axis=0) > 1).all())

    @property
    def is_cohesive(self) -> bool:
        """Whether the views agree on the groups, as they do for real classes that touch."""
        lines = [graph.dimension < FEWEST_DIMENSIONS for graph in self.graphs.values()]
        if len(lines) == 1 or 2 * sum(lines) >= len(lines):
            return False
        bar = COHESIVE_ON_A_LINE if any(lines) else COHESIVE
        slices = 1 - _SLICE_LOSS * len(self.labels) ** (-1 / 6)
        return bool(self.cohesions @ self.weights >= max(bar, slices))


def _gaps(graphs: dict[str, Graph], view: str, labels: Integers) -> Floats:
    """The separation of every two groups, as a multiple of a wide one."""
    straight = view in STRAIGHT_VIEWS
    wide = wide_gap(len(labels), labels.max() + 1) * (1 if straight else BENT)
    return separations(graphs[view].square, labels, all_round=straight) / wide
