"""Group series that have shapes, by the neighbours that they have in six views."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cepstra.cluster.groups import Evidence, posteriors
from cepstra.cluster.numeric.features import (
    ELASTIC,
    OutlierScreen,
    ViewFeatures,
    features_of,
    view_distances,
)
from cepstra.cluster.numeric.partitions import (
    Graph,
    Partition,
    likely_counts,
    nearness,
    neighbour_count,
)
from cepstra.cluster.numeric.sampling import Grouping, Placement, Sample
from cepstra.cluster.numeric.selection import search, weigh_evidence
from cepstra.cluster.scores import members_of, silhouettes, square_sums
from cepstra.core.arrays import Flags, Floats, Integers, spread_evenly
from cepstra.distance.views import Components, Views, euclidean

MEASURE = "mean silhouette in the joined views"
ALWAYS_TRIED = 8  # The score can dip between two good small values of k.
LANDMARKS = 64  # For the elastic views, where each further one costs as much as a whole view.
SHARPNESS = 5.0  # On labelled sets, confidence is then on average near the share placed right.
EQUALLY_COHESIVE, EQUALLY_COMPACT = 0.03, 0.25  # The latter in mean silhouette.
FINER = 0.8  # The share of the best score at which a finer split with gaps is preferred.
_HINTS = 3  # Larger values of k that the eigenvalues suggest.
_REACH = 3  # The search ends when so many on either side of the best are worse.
_LANDMARKS_A_GROUP = 3  # At least, so that a rare group can win a vote.
_VOTERS = 5  # Few, so that a rare group is not outvoted.
_FEWEST_AXES, _MOST_AXES = 4, 16  # Kept for the tree; the most bounds the memory.
_DETAIL_AXES = 3  # Enough to order the leaves within a group.
_DETAIL = 0.15  # Small beside the distance between groups, which is about 1.4.
_RIDGE = 0.01  # At 0.1 the regression undid real groups.
_BALANCING = 0.3  # The regression favours large groups; this power of their shares undoes that.
_REFINING_ROUNDS = 8  # Bounds the moves, which can cycle.
_FEWEST_TO_REFINE = 12  # A smaller group changes too much when a member is left out.


def group_curves(
    sample: Sample, k: int | None, smallest: int, random: np.random.Generator
) -> Grouping:
    rows = sample.rows(sample.positions)
    outliers = OutlierScreen(Views(rows), smallest).sample_outliers()
    kept = ~outliers & sample.covering(sample.positions)
    if kept.sum() < max(k or 2, 2):
        kept[:] = True
    views = Views(rows[kept])
    features, count = features_of(views, views.sample), int(kept.sum())
    graphs = {
        view: Graph(view_distances(view, own, own), neighbour_count(count))
        for view, own in features.items()
    }
    partitions: dict[int, Partition] = {}

    def score(size: int) -> float:
        partitions[size] = Partition.of(graphs, features["course"], size, random)
        return partitions[size].silhouette

    most = max(count // 2, min(count - 1, 2))
    hints = likely_counts(list(graphs.values()), most, _HINTS)
    search(score, [*range(2, ALWAYS_TRIED + 1), *hints], most, _REACH)
    evidence = _evidence(partitions, smallest)
    chosen = k or evidence.best
    if chosen > 1 and chosen not in partitions:
        score(chosen)
    partition = partitions[chosen] if chosen > 1 else None
    labels = _refined(graphs, partition.labels) if partition else np.zeros(count, np.int64)
    blocks = partition.blocks if partition else [np.ones((count, 1))]
    embedding = Embedding(views, features, blocks, labels, smallest)
    return Grouping(
        sample.positions[kept],
        embedding.placed(
            np.hstack(blocks), features["course"], np.zeros(count, dtype=bool), labels
        ),
        lambda positions: embedding.place(sample.rows(positions), ~sample.covering(positions)),
        evidence,
        _ranked_views(graphs, labels, random) if partition else {},
    )


def _evidence(partitions: dict[int, Partition], smallest: int) -> Evidence:
    """Once the views agree on some split, the data has groups, and every k is in the running."""
    sizeable = {
        k: p for k, p in partitions.items() if np.bincount(p.labels).min() >= min(smallest, 2)
    }
    cohesive = any(partition.is_cohesive for partition in sizeable.values())
    sound = {k for k, partition in sizeable.items() if cohesive or partition.has_gaps}
    scores = {k: partition.silhouette for k, partition in partitions.items()}
    # Two near groups with a gap between them are still two, though joining them may score higher.
    near_best = FINER * max((scores[k] for k in sound), default=0)
    finer = [k for k in sound if scores[k] >= near_best and partitions[k].has_gaps]
    return weigh_evidence(MEASURE, scores, sound, max(finer, default=1))


def _refined(graphs: dict[str, Graph], labels: Integers) -> Integers:
    """Move each series to the group that a ridge regression on all the others predicts for it.

    Neighbours follow whatever varies most; the regression learns what tells these groups apart.
    """
    count, k = len(labels), labels.max() + 1
    if np.sum(np.bincount(labels) >= _FEWEST_TO_REFINE) < 2:
        return labels
    squares = [graph.square**2 for graph in graphs.values()]
    products = -sum(square / (square.mean() or 1) for square in squares) / len(squares)
    products = products - np.mean(products, axis=0)
    values, vectors = np.linalg.eigh(products - products.mean(axis=1, keepdims=True))
    values = np.maximum(values, 0)
    hat = (vectors * (values / (values + _RIDGE * count))) @ vectors.T + 1 / count
    own = hat.diagonal()[:, None]
    for _ in range(_REFINING_ROUNDS):
        members = np.eye(k)[labels]
        large = members.sum(axis=0) >= _FEWEST_TO_REFINE
        left_out = hat @ members - own * members
        predicted = (left_out / members.mean(axis=0) ** _BALANCING).argmax(axis=1)
        moved = np.where(large[labels] & large[predicted], predicted, labels)
        if np.array_equal(moved, labels) or not np.bincount(moved, minlength=k).all():
            break
        labels = moved
    return labels


def _ranked_views(
    graphs: dict[str, Graph], labels: Integers, random: np.random.Generator
) -> dict[str, float]:
    """By cohesion, but led by the plainest view that is about as cohesive and compact as any."""
    found = {view: float(np.clip(graph.cohesion(labels), 0, 1)) for view, graph in graphs.items()}
    widths = {
        view: silhouettes(square_sums(graph.square), labels + 1, random).widths.mean()
        for view, graph in graphs.items()
        if found[view] >= max(found.values()) - EQUALLY_COHESIVE
    }
    decider = next(
        view for view in widths if widths[view] >= max(widths.values()) - EQUALLY_COMPACT
    )
    return {view: found[view] for view in [decider, *sorted(found, key=lambda v: -found[v])]}


@dataclass(frozen=True, eq=False)
class Embedding:
    """The fitted series in the joined views. A further series lies where its neighbours do."""

    views: Views
    features: ViewFeatures
    blocks: list[Floats]
    labels: Integers
    smallest: int

    def place(self, rows: Floats, too_short: Flags) -> Placement:
        outliers = self._screen.outliers_among(rows) | too_short
        if not self.labels.any():
            return self.placed(np.ones((len(rows), 1)), self.views.denoised(rows), outliers)
        features, parts = features_of(self.views, rows), []
        for view, block in zip(features, self.blocks, strict=True):
            chosen = self._landmarks if view in ELASTIC else np.arange(len(block))
            voters = _LANDMARKS_A_GROUP if view in ELASTIC else _VOTERS
            distances = view_distances(view, features[view], self.features[view][chosen])
            near = nearness(distances, voters)
            parts.append(near @ block[chosen] / near.sum(axis=1, keepdims=True))
        return self.placed(np.hstack(parts), features["course"], outliers)

    def placed(
        self, points: Floats, values: Floats, outliers: Flags, labels: Integers | None = None
    ) -> Placement:
        squares = euclidean(points, self._centres) ** 2
        labels = squares.argmin(axis=1) if labels is None else labels
        own = np.arange(len(points)), labels
        # Within a clean group the graphs put all series on one spot, so their values add detail.
        centres, spread = self._value_centres
        detail = np.arcsinh(values[:, :_DETAIL_AXES] / spread)
        deviation = np.linalg.norm(values - centres[labels], axis=1) / spread
        return Placement(
            labels,
            posteriors(-SHARPNESS * squares)[0][own],
            outliers,
            np.hypot(np.sqrt(squares[own]), _DETAIL * deviation),
            np.hstack([self._axes(points), _DETAIL * detail]),
        )

    @cached_property
    def _members(self) -> list[Integers]:
        return members_of(self.labels + 1)

    @cached_property
    def _centres(self) -> Floats:
        points = np.hstack(self.blocks)
        return np.array([points[members].mean(axis=0) for members in self._members])

    @cached_property
    def _value_centres(self) -> tuple[Floats, float]:
        values = self.features["course"]
        centres = np.array([np.median(values[members], axis=0) for members in self._members])
        return centres, float(np.sqrt(values.var(axis=0).sum())) or 1.0

    @cached_property
    def _axes(self) -> Components:
        most = int(np.clip(len(self._members) + 1, _FEWEST_AXES, _MOST_AXES))
        return Components.of(np.hstack(self.blocks), most)

    @cached_property
    def _landmarks(self) -> Integers:
        each = max(LANDMARKS // len(self._members), _LANDMARKS_A_GROUP)
        return np.concatenate([own[spread_evenly(len(own), each)] for own in self._members])

    @cached_property
    def _screen(self) -> OutlierScreen:
        return OutlierScreen(self.views, self.smallest)
