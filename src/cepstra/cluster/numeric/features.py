"""The features of curves in every view, their distances, and the outliers that those show."""

import numpy as np

from cepstra.core.arrays import Flags, Floats
from cepstra.distance.shapes import (
    FLAT,
    SHAPE_POINTS,
    downsampled,
    outlines,
    shifted_distances,
    warped_distances,
)
from cepstra.distance.views import Views, euclidean

# From the plainest view, which is named as the decider where several do equally well.
VIEWS = ("course", "cross_correlation", "dtw", "multitaper", "patterns", "texture")
SHAPE_VIEWS = VIEWS[:3]
ELASTIC = {"cross_correlation": shifted_distances, "dtw": warped_distances}
SHORTEST = 8  # Fewer values make a curve, but have no shape or spectrum to speak of.

USUAL = 0.75  # The quantile that stands for the usual distance to a neighbour.
# An outlier's neighbours are so many times further than usual: over both views, or in one alone.
REMOTE, VERY_REMOTE = 3.0, 5.0
# Neighbours this much nearer than the bulk make a loose group, however far away.
LOOSE_GROUP = 0.4

ViewFeatures = dict[str, np.ndarray]
"""For each view a row a series: its coordinates, or its outline for the elastic views."""


def features_of(views: Views, rows: Floats) -> ViewFeatures:
    features: ViewFeatures = {"course": views.denoised(rows)}
    if rows.shape[1] >= SHORTEST:
        features |= dict.fromkeys(ELASTIC, outlines(rows)) | views.filtered(rows)
        features["multitaper"] = views.multitaper(rows)
    return {name: features[name] for name in VIEWS if name in features}


def view_distances(view: str, first: np.ndarray, second: np.ndarray) -> Floats:
    """From each row of `first` to each of `second`, which are features of this view."""
    return ELASTIC.get(view, euclidean)(first, second)


class OutlierScreen:
    """Tells which series are far from a sample, in their values or in their spectra.

    It takes the values as they are, since an outlier lies off the sample's own components.
    """

    def __init__(self, views: Views, smallest: int) -> None:
        self._views, self._neighbours = views, smallest - 1
        self._known = self._features(views.sample)
        self._squares = [np.sort(euclidean(known, known), axis=1) for known in self._known]
        self._usual = np.array(
            [[np.quantile(s[:, self._neighbours], USUAL)] for s in self._squares]
        )

    def _features(self, rows: Floats) -> list[Floats]:
        spectra = [self._views.multitaper(rows)] if rows.shape[1] >= SHORTEST else []
        return [downsampled(rows, SHAPE_POINTS), *spectra]

    def sample_outliers(self) -> Flags:
        """Those of the sample with too few others near them to be part of a group."""
        return self._isolated([(s[:, self._neighbours], s[:, len(s) // 2]) for s in self._squares])

    def outliers_among(self, rows: Floats) -> Flags:
        """The same for further series."""
        spans = []
        for features, known in zip(self._features(rows), self._known, strict=True):
            distances = euclidean(features, known)
            nearest = max(self._neighbours - 1, 0)
            spans.append((np.partition(distances, nearest)[:, nearest], distances.mean(axis=1)))
        return self._isolated(spans)

    def _isolated(self, spans: list[tuple[Floats, Floats]]) -> Flags:
        """From each view's distances to the nearest few, and to the bulk."""
        reach, bulk = np.array(spans).transpose(1, 0, 2)
        ratios = reach / np.maximum(self._usual, FLAT * reach + np.finfo(float).tiny)
        far = (ratios.prod(axis=0) > REMOTE ** len(spans)) | (ratios.max(axis=0) > VERY_REMOTE)
        return far & ~((ratios > REMOTE) & (reach < LOOSE_GROUP * bulk)).any(axis=0)
