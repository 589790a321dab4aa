"""A batch of series in every view, and the distances between two batches."""

from dataclasses import dataclass

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.distance.shapes import outlines, shifted_distances, warped_distances
from cepstra.distance.views import Views, euclidean

# From the plainest view, which is named as the decider where several do equally well.
VIEWS = ("course", "cross_correlation", "dtw", "multitaper", "patterns", "texture")
SHAPE_VIEWS = VIEWS[:3]
ELASTIC = {"cross_correlation": shifted_distances, "dtw": warped_distances}
SHORTEST = 8  # Fewer values have a course, but no shape or spectrum to speak of.


@dataclass(frozen=True, eq=False)
class Sight:
    """For each view a row a series: its coordinates, or its outline for the elastic views."""

    features: dict[str, np.ndarray]

    @classmethod
    def of(cls, views: Views, rows: Floats) -> "Sight":
        features: dict[str, np.ndarray] = {"course": views.course(rows)}
        if rows.shape[1] >= SHORTEST:
            features |= dict.fromkeys(ELASTIC, outlines(rows)) | views.filtered(rows)
            features["multitaper"] = views.multitaper(rows)
        return cls({name: features[name] for name in VIEWS if name in features})

    def between(self, view: str, other: "Sight", chosen: Integers | None = None) -> Floats:
        """From each of these series to each of the `other`, or of its `chosen` ones."""
        others = other.features[view] if chosen is None else other.features[view][chosen]
        return ELASTIC.get(view, euclidean)(self.features[view], others)

    def square(self, view: str) -> Floats:
        return self.between(view, self)
