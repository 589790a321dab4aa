"""Find the curves that are like no others."""

import numpy as np

from cepstra.cluster.groups.numeric.sights import SHORTEST
from cepstra.cluster.groups.result import Flags
from cepstra.core.arrays import Floats
from cepstra.distance.shapes import FLAT, SHAPE_POINTS, shortened
from cepstra.distance.views import Views, euclidean

USUAL = 0.75  # The quantile that stands for the usual distance to a neighbour.
# An outlier's neighbours are so many times further than usual: over both views, or in one alone.
REMOTE, VERY_REMOTE = 3.0, 5.0
# Neighbours this much nearer than the bulk are company: a loose group, however far away.
COMPANY = 0.4


class Screen:
    """Tells which series are far from a sample, in their values or in their spectra.

    It takes the values as they are, since a stranger lies off the sample's own components.
    """

    def __init__(self, views: Views, smallest: int) -> None:
        self._views, self._company = views, smallest - 1
        self._known = self._features(views.sample)
        self._squares = [np.sort(euclidean(known, known), axis=1) for known in self._known]
        self._usual = np.array([[np.quantile(s[:, self._company], USUAL)] for s in self._squares])

    def _features(self, rows: Floats) -> list[Floats]:
        spectra = [self._views.multitaper(rows)] if rows.shape[1] >= SHORTEST else []
        return [shortened(rows, SHAPE_POINTS), *spectra]

    def lone_members(self) -> Flags:
        """Those of the sample with too few others near them to be part of a group."""
        return self._lone([(s[:, self._company], s[:, len(s) // 2]) for s in self._squares])

    def strangers(self, rows: Floats) -> Flags:
        """The same for further series."""
        spans = []
        for features, known in zip(self._features(rows), self._known, strict=True):
            distances = euclidean(features, known)
            nearest = max(self._company - 1, 0)
            spans.append((np.partition(distances, nearest)[:, nearest], distances.mean(axis=1)))
        return self._lone(spans)

    def _lone(self, spans: list[tuple[Floats, Floats]]) -> Flags:
        """From each view's distances to the nearest few, and to the bulk."""
        reach, bulk = np.array(spans).transpose(1, 0, 2)
        ratios = reach / np.maximum(self._usual, FLAT * reach + np.finfo(float).tiny)
        far = (ratios.prod(axis=0) > REMOTE ** len(spans)) | (ratios.max(axis=0) > VERY_REMOTE)
        return far & ~((ratios > REMOTE) & (reach < COMPANY * bulk)).any(axis=0)
