"""Group series that are only noise by their spectra, with a mixture of their cepstra.

The cepstral coefficients are estimated so that their sampling error is known and nearly normal.
"""

from dataclasses import dataclass

import numpy as np

from cepstra.cluster.groups import posteriors
from cepstra.cluster.numeric.kmeans import kmeans, kmeans_farthest_first
from cepstra.cluster.numeric.sampling import Grouping, Placement
from cepstra.cluster.numeric.selection import search, separations, weigh_evidence
from cepstra.cluster.numeric.waveforms import less_common_curve
from cepstra.core.alignment import CommonAxis, step_or_one, times_and_values
from cepstra.core.arrays import Flags, Floats, Integers, bin_means
from cepstra.core.autoregression import apply_filters, burg, step_up
from cepstra.core.observations import EvenSteps
from cepstra.core.regressors import centred
from cepstra.core.series import SeriesSet
from cepstra.distance.views import Components, euclidean

SHORTEST = 8  # Three frequencies are left after whitening.
TERMS = 64  # Resolves peaks 1/128 of a cycle a step apart.
_ORDINATES_A_BAND = 4  # The log of their mean is near normal, and keeps 88% of the information.
_WHITENING_ORDER = 2  # Enough to stop a steep spectrum from leaking into every band.
_CLIP = 4.0  # Mean absolute innovations, or 3.2 standard deviations of normal ones.
_BLOCKS = 8  # Stretches whose variances tell how unsteady the level is.

MEASURE = "log evidence against one group"
STRONG = 2.0  # Log evidence. Less comes by chance too often, among the many splits that are tried.
LEAST_SEPARATION = 3.0  # Below this a group is the tail or the shoulder of another.
FAR = 4.0  # Sampling errors beyond the usual distance between two series of one process.
REMOTE = 2.0  # Times the distance at which most series have neighbours.
_FEWEST_TERMS = 3  # The level, the tilt and the bend of a spectrum.
_TERM_COST = 1.5  # Log-likelihood that a further cepstral term must earn.
_FREE = 3.0  # Times the sampling error. Groups too close to be told apart vary less than this.
_STARTS = 4  # Few, since EM refines them.
_REACH = 3  # The search ends when so many on either side of the best are worse.
_LONE_AXES = 3  # A split may lie along one axis, while the series vary freely along the others.
_DRAWN_AXES = 6  # Kept for the tree and the map.

_PRIOR_POINTS = 4.0  # The sampling error, and equal shares, count as much as so many points.
_FREEDOM = 10.0  # Tails a little heavier than normal, as those of estimated cepstra are.
_MOST_ROUNDS = 60  # Only groups that overlap too much to count take longer.
_SETTLED = 0.01  # A gain in log-likelihood that is too small to change a choice.


@dataclass(frozen=True, eq=False)
class Cepstra:
    """`terms` has a row a series: cosine coefficients of its log spectrum, the level first.

    A row's terms have the sampling variance `variances`, and are NaN beyond those that its
    length gives. Bursts or heavy tails make the level's larger by the factor `overdispersion`.
    """

    terms: Floats
    variances: Floats
    overdispersion: Floats


@dataclass(frozen=True, eq=False)
class CepstrumEstimator:
    """Each series is taken at its own length, less the `common_curve` if there is one.

    Gaps are closed up, since a line across them would add slow variation. The spectra reach up
    to half a cycle in `step`.
    """

    series: SeriesSet
    axis: CommonAxis
    common_curve: Floats | None
    step: float
    floor: float

    def __call__(self, positions: Integers) -> Cepstra:
        terms = np.full((len(positions), TERMS), np.nan)
        variances, overdispersion = np.full((2, len(positions)), np.inf)
        for members, rows, step in self._batches(positions):
            if rows.shape[1] * step / self.step >= SHORTEST - 0.5:
                own, variances[members], overdispersion[members] = self._of_rows(rows, step)
                terms[members, : own.shape[1]] = own
        return Cepstra(terms, variances, overdispersion)

    def _batches(self, positions: Integers) -> list[tuple[Integers, Floats, float]]:
        if self.axis.matching == "points":
            rows = self.axis.rows(self.series, positions)
            return [(np.arange(len(rows)), less_common_curve(rows, self.common_curve), self.step)]
        alike: dict[tuple[int, float], list[tuple[int, Floats]]] = {}
        for member, position in enumerate(positions):
            times, values = times_and_values(self.series, position)
            even = isinstance(self.series.observed, EvenSteps)
            step = times[1] - times[0] if even and len(times) > 1 else step_or_one(times)
            if self.common_curve is not None:
                places = self.axis.place(times)
                inside = (places >= self.axis.times[0]) & (places <= self.axis.times[-1])
                values = (values - np.interp(places, self.axis.times, self.common_curve))[inside]
            # Steps within a few per cent, such as months of unequal length, are one step.
            ratio = np.exp(np.round(np.log(step / self.step), 1))
            alike.setdefault((len(values), ratio * self.step), []).append((member, values))
        return [
            (np.array([member for member, _ in own]), np.array([row for _, row in own]), step)
            for (_, step), own in alike.items()
        ]

    def _of_rows(self, rows: Floats, step: float) -> tuple[Floats, float, Floats]:
        from scipy.fft import dct
        from scipy.special import digamma, polygamma

        rows = centred(rows)
        taps = step_up(burg(rows, _WHITENING_ORDER if rows.shape[1] > 2 * SHORTEST else 1))
        innovations = centred(apply_filters(rows, taps))
        limit = _CLIP * np.abs(innovations).mean(axis=1, keepdims=True)
        innovations, length = innovations.clip(-limit, limit), innovations.shape[1]
        ordinates = max(int((length - 1) / 2 * min(step / self.step, 1)), 1)
        count = int(np.clip(ordinates // _ORDINATES_A_BAND, min(ordinates, 2), TERMS))
        bounds = np.linspace(0, ordinates, count + 1).round().astype(np.int64)
        widths = np.diff(bounds)

        def banded(values: Floats) -> Floats:
            return bin_means(values[:, 1 : ordinates + 1], bounds[:-1])

        power = banded(np.abs(np.fft.rfft(innovations)) ** 2) / length
        gains = banded(np.log(np.abs(np.fft.rfft(taps, length)) ** 2 + np.finfo(float).eps))
        logs = (
            np.log(power + self.floor) - gains + np.log(widths * step / self.step) - digamma(widths)
        )
        terms = dct(logs, norm="ortho") / np.sqrt(count)
        blocks = np.array_split(innovations**2, min(_BLOCKS, length // 2), axis=1)
        levels = np.array([block.mean(axis=1) for block in blocks]) + self.floor
        overdispersion = (
            (levels / levels.mean(axis=0)).var(axis=0, ddof=1) * length / len(blocks) / 2
        )
        return terms, float(polygamma(1, widths).mean() / count), overdispersion


@dataclass(frozen=True, eq=False)
class Scaling:
    """Turns cepstra into points with a sampling error of 1, for a series of the usual length."""

    centre: Floats
    errors: Floats
    variance: float

    @classmethod
    def of(cls, cepstra: Cepstra) -> "Scaling":
        """Keep terms as far as they vary between series by more than their sampling error."""
        known = np.isfinite(cepstra.variances)
        terms, variances = cepstra.terms[known], cepstra.variances[known]
        terms = terms[:, 2 * np.isfinite(terms).sum(axis=0) >= len(terms)]
        centre = np.nanmedian(terms, axis=0)
        ratios = np.nanvar((terms - centre) / np.sqrt(variances)[:, None], axis=0)
        ratios = np.maximum(ratios * len(terms) / max(len(terms) - 1, 1), 1)
        gains = (len(terms) - 1) / 2 * (ratios - 1 - np.log(ratios)) - _TERM_COST
        kept = max(int(gains.cumsum().argmax()) + 1, min(_FEWEST_TERMS, len(centre)))
        errors = np.full(kept, np.sqrt(np.median(variances)))
        errors[0] *= np.sqrt(max(cepstra.overdispersion[known].mean(), 1))
        return cls(centre[:kept], errors, float(np.median(variances)))

    def __call__(self, cepstra: Cepstra) -> tuple[Floats, Floats]:
        """The points and their precisions. A term that a short series lacks is the usual one."""
        points = np.nan_to_num((cepstra.terms[:, : len(self.centre)] - self.centre) / self.errors)
        return points, np.maximum(self.variance / cepstra.variances, np.finfo(float).eps)


@dataclass(frozen=True, eq=False)
class Mixture:
    """A normal mixture with one covariance, for points whose sampling error has a known size.

    A point of `precision` 1 has the covariance that `whitening` turns into the identity.
    """

    centres: Floats
    whitening: Floats
    log_shares: Floats

    @classmethod
    def of(cls, points: Floats, precisions: Floats, memberships: Floats) -> "Mixture":
        """No group is taken to be tighter than the sampling error, which is 1."""
        (count, k), weighted = memberships.shape, memberships * precisions[:, None]
        masses = weighted.sum(axis=0) + np.finfo(float).eps
        centres = weighted.T @ points / masses[:, None]
        scatter = (points.T * precisions) @ points - (centres.T * masses) @ centres
        values, vectors = np.linalg.eigh(scatter)
        variances = (values + _PRIOR_POINTS) / (count - k + _PRIOR_POINTS)
        shares = (memberships.sum(axis=0) + _PRIOR_POINTS) / (count + k * _PRIOR_POINTS)
        return cls(centres, vectors / np.sqrt(np.maximum(variances, 1)), np.log(shares))

    def squares(self, points: Floats, precisions: Floats) -> Floats:
        """The squared distance of each point from each centre, in its standard deviations."""
        points, centres = points @ self.whitening, self.centres @ self.whitening
        sizes = np.add.outer(np.vecdot(points, points), np.vecdot(centres, centres))
        return np.maximum(sizes - 2 * points @ centres.T, 0) * precisions[:, None]

    def confidence(self, points: Floats, precisions: Floats, labels: Integers) -> Floats:
        """The probability of each point's label, under Student's law in place of the normal.

        A normal law would be sure of a point that is far from every centre.
        """
        power = (_FREEDOM + points.shape[1]) / 2
        logs = self.log_shares - power * np.log1p(self.squares(points, precisions) / _FREEDOM)
        return posteriors(logs)[0][np.arange(len(points)), labels]

    def weigh(self, points: Floats, precisions: Floats) -> tuple[Floats, float]:
        """Each point's probability of each group, and the log-likelihood but for a constant."""
        memberships, totals = posteriors(self.log_shares - self.squares(points, precisions) / 2)
        volume = len(points) * np.log(np.linalg.norm(self.whitening, axis=0)).sum()
        return memberships, float(totals.sum() + volume)


def fit_mixture(
    points: Floats, precisions: Floats, labels: Integers
) -> tuple[Mixture, Floats, float]:
    """EM from these labels: the mixture, the memberships and the log-likelihood.

    It stops before a step that would leave a group without a member.
    """
    k = labels.max() + 1
    memberships, likelihood = np.eye(k)[labels], -np.inf
    for _ in range(_MOST_ROUNDS):
        mixture = Mixture.of(points, precisions, memberships)
        before, (proposed, likelihood) = likelihood, mixture.weigh(points, precisions)
        if not np.bincount(proposed.argmax(axis=1), minlength=k).all():
            # Halfway to the labels, each point keeps its group, and the doubt still shows.
            memberships = (proposed + 1.001 * np.eye(k)[memberships.argmax(axis=1)]) / 2.001
            break
        memberships = proposed
        if likelihood - before < _SETTLED:
            break
    return mixture, memberships, likelihood


def group_noises(
    estimator: CepstrumEstimator,
    positions: Integers,
    k: int | None,
    smallest: int,
    random: np.random.Generator,
) -> tuple[Grouping, Integers, int]:
    """The groups; the labels at the best k; and along how many axes the series of such a group
    differ by far more than chance.
    """
    cepstra = estimator(positions)
    points, precisions = Scaling.of(cepstra)(cepstra)
    kept = _has_neighbours(points, precisions, smallest) & np.isfinite(cepstra.variances)
    if kept.sum() < max(k or 2, 2):
        kept[:] = True
    cepstra = Cepstra(cepstra.terms[kept], cepstra.variances[kept], cepstra.overdispersion[kept])
    scaling = Scaling.of(cepstra)
    full, precisions = scaling(cepstra)
    axes = Components.of(full * np.sqrt(precisions)[:, None], max(full.shape))
    chance = 1 + np.sqrt(full.shape[1] / len(full))  # The largest size that noise alone gives.
    rank = max(int(np.sum(axes.sizes > chance)), 1)
    points = axes(full)[:, :rank]

    fits, scores, sound = {1: _best_mixture(points, precisions, 1, random)}, {}, set()

    def score(size: int) -> float:
        fits[size] = _, memberships, likelihood = _best_mixture(points, precisions, size, random)
        # The integrated completed likelihood: BIC, less the entropy of the memberships.
        entropy = -np.log(memberships.max(axis=1)).sum()
        cost = (size - 1) * (rank + 1) / 2 * np.log(len(points))
        scores[size] = likelihood - fits[1][2] - entropy - cost
        if scores[size] > STRONG and _apart(points, fits[size][0], memberships, smallest):
            sound.add(size)
        return scores[size]

    search(score, [2], max(len(points) // 2, min(len(points), 2)), _REACH)
    if k and k not in fits:
        score(k)
    evidence = weigh_evidence(MEASURE, scores, sound)
    mixture, memberships, _ = fits[k or evidence.best]

    def placed(full: Floats, precisions: Floats, memberships: Floats | None = None) -> Placement:
        rotated = axes(full)
        known = memberships is not None
        if memberships is None:
            memberships = mixture.weigh(rotated[:, :rank], precisions)[0]
        labels = memberships.argmax(axis=1)
        squares = mixture.squares(rotated[:, :rank], precisions)[np.arange(len(full)), labels]
        offsets = full - axes.centre
        across = np.vecdot(offsets, offsets) - (rotated[:, :rank] ** 2).sum(axis=1)
        distances = np.sqrt(squares + np.maximum(across, 0) * precisions)
        unmeasured = precisions <= np.finfo(float).eps
        outliers = ((distances > np.sqrt(full.shape[1]) + FAR) & (not known)) | unmeasured
        confidence = mixture.confidence(rotated[:, :rank], precisions, labels)
        return Placement(labels, confidence, outliers, distances, rotated[:, :_DRAWN_AXES])

    placement = placed(full, precisions, memberships)
    natural = fits[evidence.best][1].argmax(axis=1)
    within = Components.of(points - fits[evidence.best][0].centres[natural], rank).sizes
    grouping = Grouping(
        positions[kept],
        placement,
        lambda others: placed(*scaling(estimator(others))),
        evidence,
        {"cepstral": float(placement.confidence.mean())},
        estimator.common_curve,
    )
    return grouping, natural, int(np.sum(within > _FREE * chance))


def _has_neighbours(points: Floats, precisions: Floats, smallest: int) -> Flags:
    """Whether each series has enough others near it to be part of a group."""
    errors = np.sqrt(np.add.outer(1 / precisions, 1 / precisions) / 2)
    reach = np.partition(euclidean(points, points) / errors, smallest - 1)[:, smallest - 1]
    return reach <= max(np.sqrt(2 * points.shape[1]) + FAR, REMOTE * np.quantile(reach, 0.75))


def _best_mixture(
    points: Floats, precisions: Floats, k: int, random: np.random.Generator
) -> tuple[Mixture, Floats, float]:
    starts = [kmeans(points, k, random, _STARTS), kmeans_farthest_first(points, k)]
    if points.shape[1] > 1:
        starts += [kmeans(axis[:, None], k, random, 1) for axis in points.T[:_LONE_AXES]]
    return max((fit_mixture(points, precisions, labels) for labels in starts), key=lambda f: f[2])


def _apart(points: Floats, mixture: Mixture, memberships: Floats, smallest: int) -> bool:
    labels, whitened = memberships.argmax(axis=1), points @ mixture.whitening
    apart = separations(euclidean(whitened, whitened), labels).min() > LEAST_SEPARATION
    return bool(apart and np.bincount(labels).min() >= smallest)
