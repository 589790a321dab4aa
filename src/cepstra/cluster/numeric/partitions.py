"""Spectral clustering on the nearest-neighbour graphs of all views at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cepstra.cluster.numeric.kmeans import kmeans, kmeans_farthest_first
from cepstra.cluster.numeric.selection import separations, wide_gap
from cepstra.cluster.scores import silhouettes, square_sums
from cepstra.core.arrays import Floats, Integers
from cepstra.distance.views import euclidean

NEIGHBOURS = 0.7  # Times the root of the number of series.
FEWEST_NEIGHBOURS = 3  # With fewer, any graph falls to pieces.
# What a link keeps if it is not returned. A rare class has some neighbours in others.
ONE_SIDED = 0.1
BACKGROUND = 0.01  # Faint links between all series keep a stray pair from becoming an axis.
TIGHT = 0.05  # Graphs that lose less than this share of their links in a cut count alike.
# In a larger set near neighbours differ only by noise, which has many dimensions.
_THINNED_TO = 120
_FADING = 1.5  # How sharply the eigenvectors beyond the k-th fade.
_NEGLIGIBLE = 0.03  # An eigenvector of less weight adds a thousandth to a squared distance.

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
LINEAR_VIEWS = ("course", "multitaper")
BENT = 1.5  # Times a wide gap. Simulated horseshoes reached 1.3.
VERY_WIDE_GAP = 1.5  # In wide gaps.


def neighbour_count(count: int) -> int:
    return max(min(max(round(NEIGHBOURS * np.sqrt(count)), FEWEST_NEIGHBOURS), count - 2), 1)


def nearness(distances: Floats, neighbours: int) -> Floats:
    """Along each row, 1 for the nearest, falling with the squared distance to 0 for the first
    that is no neighbour. So series beyond a gap get next to nothing.
    """
    squares = distances**2
    nearest = squares.min(axis=1, keepdims=True)
    last = min(neighbours, squares.shape[1] - 1)
    room = np.partition(squares, last)[:, last, None] - nearest
    room = np.where(np.isfinite(room), room, 0)
    weights = 1 - (squares - nearest) / np.where(room > 0, room, 1)
    return np.where(room > 0, np.maximum(weights, 0), squares == nearest)


@dataclass(frozen=True, eq=False)
class Graph:
    """The graph of one view, from its `square` of distances."""

    square: Floats
    neighbours: int

    @cached_property
    def links(self) -> Floats:
        near = nearness(self.square + np.diag(np.full(len(self.square), np.inf)), self.neighbours)
        return (1 - ONE_SIDED) * np.sqrt(near * near.T) + ONE_SIDED * (near + near.T) / 2

    @cached_property
    def eigenpairs(self) -> tuple[Floats, Floats]:
        """The eigenvalues and eigenvectors of the normalised Laplacian, smallest first.

        An eigenvalue is about the share of links that a cut along its eigenvector breaks.
        """
        links = self.links + BACKGROUND * self.links.mean()
        scales = links.sum(axis=1) ** -0.5
        values, vectors = np.linalg.eigh(links * np.outer(scales, scales))
        return np.maximum(1 - values[::-1], 0), vectors[:, ::-1]

    @cached_property
    def dimension(self) -> float:
        """In how many ways neighbours differ, from how fast their number grows with distance."""
        stride = max(len(self.square) // _THINNED_TO, 1)
        near = np.sort(self.square, axis=1)[:, stride::stride][:, : self.neighbours + 1]
        near = near[near[:, 0] > 0]
        growth = np.log(near[:, -1:] / near[:, :-1]).mean() if len(near) else 0.0
        return 1 / growth if growth > 0 else np.inf

    def coordinates(self, k: int) -> Floats:
        """Rows of length 1. Eigenvectors fade out around the k-th, since near ties are common."""
        eigenvalues, vectors = self.eigenpairs
        middle = np.exp(np.log(eigenvalues[k - 1 : k + 1] + np.finfo(float).eps).mean())
        weights = 0.5 ** ((eigenvalues / middle) ** _FADING)
        kept = (vectors * weights)[:, weights > _NEGLIGIBLE]
        return kept / np.linalg.norm(kept, axis=1, keepdims=True)

    def cohesion(self, labels: Integers) -> float:
        """The share of links that stay within a group, from 0 for chance to 1 for all."""
        members = np.eye(labels.max() + 1)[labels]
        between = members.T @ self.links @ members / self.links.sum()
        chance = np.sum(between.sum(axis=1) ** 2)
        return float((np.trace(between) - chance) / (1 - chance))


def view_weights(graphs: list[Graph], k: int) -> Floats:
    """A view counts as far as its graph falls into k parts."""
    weights = 1 / np.array([graph.eigenpairs[0][1:k].mean() + TIGHT for graph in graphs])
    return weights / weights.sum()


def likely_counts(graphs: list[Graph], most: int, count: int) -> list[int]:
    """The numbers of groups after which the eigenvalues rise most steeply."""
    rises = sum(np.diff(np.log(graph.eigenpairs[0][1 : most + 1] + TIGHT)) for graph in graphs)
    return (np.argsort(-np.asarray(rises), kind="stable")[:count] + 2).tolist()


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
        cls, graphs: dict[str, Graph], values: Floats, k: int, random: np.random.Generator
    ) -> "Partition":
        """The split by all views, unless it has no gaps and the values alone show very wide ones.

        A rare kind that differs only in size is hidden from every view that scales the series.
        """
        weights = view_weights(list(graphs.values()), k)
        joint = cls._weighted(graphs, weights, k, random)
        if joint.has_gaps:
            return joint
        labels = kmeans_farthest_first(values, k)
        if (
            np.bincount(labels).min() > 1
            and (_gaps(graphs, "course", labels) > VERY_WIDE_GAP).all()
        ):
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
            even, lopsided = kmeans(points, k, random, STARTS), kmeans_farthest_first(points, k)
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
    linear = view in LINEAR_VIEWS
    wide = wide_gap(len(labels), labels.max() + 1) * (1 if linear else BENT)
    return separations(graphs[view].square, labels, all_round=linear) / wide
