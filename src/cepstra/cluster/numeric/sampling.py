"""The sample on which groups are fitted, its time axis, and what a model makes of it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace

import numpy as np

from cepstra.cluster.groups import Evidence
from cepstra.cluster.numeric.features import SHORTEST, OutlierScreen
from cepstra.core.alignment import LEAST_OVERLAP, CommonAxis, times_and_values
from cepstra.core.arrays import VALUES_A_BATCH, Flags, Floats, Integers, batches
from cepstra.core.series import SeriesSet
from cepstra.distance.shapes import SHAPE_POINTS, downsampled, standardised
from cepstra.distance.views import SAMPLE, Views, euclidean

SCREENED = 20_000  # Series in which rare kinds are sought: ten of a kind of one in 2,000.
MOST_ADDED = 100  # More would change what the sample stands for.
_RARE = 4  # A kind with fewer members in the sample needs more.
_MEMBERS_A_GROUP = 4  # In the sample, when very many groups are asked for.
_LIKE_SPANS = 1.05  # Spans within this ratio are not worth stretching.
_CHANCE = 2.0  # Over √n: the standard error of the difference of two pairs of correlations.
_WEIGHT_SEED = 0  # The order must depend on the values alone.


@dataclass(frozen=True, eq=False)
class Sample:
    """Groups are fitted on the series at `positions`. Rare kinds are sought in the `reserve`."""

    series: SeriesSet
    axis: CommonAxis
    positions: Integers
    reserve: Integers

    def rows(self, positions: Integers) -> Floats:
        return self.axis.rows(self.series, positions)

    def covering(self, positions: Integers) -> Flags:
        """Whether each series spans enough of the axis for its curve to be known."""
        if self.axis.matching in ("points", "stretch"):
            return np.ones(len(positions), dtype=bool)
        places = (self.axis.place(times_and_values(self.series, i)[0]) for i in positions)
        ends = np.clip([own[[0, -1]] for own in places], *self.axis.times[[0, -1]])
        return np.ptp(ends, axis=1) >= LEAST_OVERLAP * np.ptp(self.axis.times)

    def batches(self, positions: Integers) -> list[Integers]:
        return batches(positions, VALUES_A_BATCH // max(len(self.axis), len(self.positions)))

    def enriched(self, unlike_sample: Callable[[Integers], Flags]) -> "Sample":
        """With some of the reserve that nothing in the sample is like."""
        rare = [part[unlike_sample(part)] for part in self.batches(self.reserve)]
        positions = np.concatenate([self.positions, *rare])[: len(self.positions) + MOST_ADDED]
        reserve = self.reserve[~np.isin(self.reserve, positions)]
        return replace(self, positions=positions, reserve=reserve)


def draw_sample(series: SeriesSet, k: int | None, random: np.random.Generator) -> Sample:
    """A random sample, with the rare curves that it missed. The input's order plays no part."""
    shuffled = random.permutation(_in_own_order(series))
    size = max(SAMPLE, _MEMBERS_A_GROUP * (k or 0))
    chosen = shuffled[:size]
    sample = Sample(series, _choose_axis(series, chosen), chosen, shuffled[size:SCREENED])
    if not len(sample.reserve):
        return sample
    screen = OutlierScreen(Views(sample.rows(chosen)), _RARE)
    return sample.enriched(lambda part: screen.outliers_among(sample.rows(part)))


def _in_own_order(series: SeriesSet) -> Integers:
    weights = np.random.default_rng(_WEIGHT_SEED).random(series.observed.lengths.max())
    if np.ptp(series.observed.lengths):
        rows = np.split(series.observed.values, series.observed.offsets[1:-1])
        keys = np.array([(row * weights[: len(row)]).sum() for row in rows])
    else:
        keys = np.einsum("nt,t->n", series.observed.values.reshape(len(series), -1), weights)
    return np.argsort(keys, kind="stable")


def _choose_axis(series: SeriesSet, positions: Integers) -> CommonAxis:
    """A shorter series was either stopped early, or ran faster.

    Under the wrong reading series resemble those of their own length, which tells the two apart.
    """
    timed = CommonAxis.covered(series, positions)
    if timed.matching == "points" or series.calendar:
        return timed
    spans = np.array([np.ptp(times_and_values(series, i)[0]) for i in positions])
    stretched = CommonAxis.stretched(series)
    if spans.max() <= _LIKE_SPANS * spans.min() or min(len(timed), len(stretched)) < SHORTEST:
        return timed
    ranks = standardised(np.unique(spans, return_inverse=True)[1][None].astype(float))[0]

    def likeness(axis: CommonAxis) -> tuple[float, float]:
        rows = standardised(axis.rows(series, positions))
        total, fit = 0.0, 0.0
        for features in (Views(rows).multitaper(rows), downsampled(rows, SHAPE_POINTS)):
            square = euclidean(features, features) + np.diag(np.full(len(rows), np.inf))
            total += float(ranks @ ranks[square.argmin(axis=1)]) / len(rows)
            fit = float(np.median(square.min(axis=1))) / np.sqrt(features.shape[1])
        return total, fit

    (by_time, gap_in_time), (by_share, gap_stretched) = likeness(timed), likeness(stretched)
    # In a small set the correlations are noisy, and how closely neighbours match says more.
    closer = np.log((gap_in_time + np.finfo(float).eps) / (gap_stretched + np.finfo(float).eps))
    return stretched if by_time - by_share + closer > _CHANCE / np.sqrt(len(positions)) else timed


@dataclass(frozen=True, eq=False)
class Placement:
    """An entry a series. `labels` count from 0, and `distances` are from the group's centre."""

    labels: Integers
    confidence: Floats
    outliers: Flags
    distances: Floats
    coordinates: Floats

    @classmethod
    def joined(cls, parts: Iterable["Placement"], positions: Integers) -> "Placement":
        """In the order of the input, from parts that stand for these `positions` in turn."""
        parts, order = list(parts), positions.argsort()
        return cls(
            *(np.concatenate([getattr(p, f.name) for p in parts])[order] for f in fields(cls))
        )


@dataclass(frozen=True, eq=False)
class Grouping:
    """The groups of the series at these `positions`, and a way to `place` any others.

    `views` gives each view's agreement with the groups, from 0 to 1, the deciding view first.
    `common_curve` is the mean about which noises vary, unless that is flat.
    """

    positions: Integers
    placement: Placement
    place: Callable[[Integers], Placement]
    evidence: Evidence
    views: dict[str, float]
    common_curve: Floats | None = None
