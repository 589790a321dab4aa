"""Each view's graph of nearest neighbours, and the coordinates that the graphs give together."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cepstra.core.arrays import Floats, Integers

NEIGHBOURS = 0.7  # Times the root of the number of series.
FEWEST_NEIGHBOURS = 3  # With fewer, any graph falls to pieces.
# What a link keeps if it is not returned. A rare class must look to strangers for neighbours.
ONE_SIDED = 0.1
BACKGROUND = 0.01  # Faint links between all series keep a stray pair from becoming an axis.
TIGHT = 0.05  # Graphs that lose less than this share of their links in a cut count alike.
# In a larger set near neighbours differ only by noise, which has many dimensions.
_THINNED_TO = 120
_FADING = 1.5  # How sharply the eigenvectors beyond the k-th fade.
_NEGLIGIBLE = 0.03  # An eigenvector of less weight adds a thousandth to a squared distance.


def neighbour_count(count: int) -> int:
    return max(min(max(round(NEIGHBOURS * np.sqrt(count)), FEWEST_NEIGHBOURS), count - 2), 1)


def nearness(distances: Floats, neighbours: int) -> Floats:
    """Along each row, 1 for the nearest, falling with the squared distance to 0 for the first
    that is no neighbour. So strangers beyond a gap get next to nothing.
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
    def modes(self) -> tuple[Floats, Floats]:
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
        leaks, vectors = self.modes
        middle = np.exp(np.log(leaks[k - 1 : k + 1] + np.finfo(float).eps).mean())
        weights = 0.5 ** ((leaks / middle) ** _FADING)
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
    weights = 1 / np.array([graph.modes[0][1:k].mean() + TIGHT for graph in graphs])
    return weights / weights.sum()


def likely_counts(graphs: list[Graph], most: int, count: int) -> list[int]:
    """The numbers of groups after which the eigenvalues rise most steeply."""
    rises = sum(np.diff(np.log(graph.modes[0][1 : most + 1] + TIGHT)) for graph in graphs)
    return (np.argsort(-np.asarray(rises), kind="stable")[:count] + 2).tolist()
