"""Group series that are only noise by their spectra, with a mixture of their cepstra."""

from dataclasses import dataclass

import numpy as np

from cepstra.cluster.groups.numeric.gaps import separations
from cepstra.cluster.groups.numeric.kmeans import kmeans, kmeans_from_afar
from cepstra.cluster.groups.numeric.mixture import Mixture, fit_mixture
from cepstra.cluster.groups.numeric.noise_cepstra import Cepstra, CepstrumMaker
from cepstra.cluster.groups.numeric.placement import Grouping, Placement, search, weigh_evidence
from cepstra.core.arrays import Floats, Integers
from cepstra.distance.views import Components, euclidean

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
        errors[0] *= np.sqrt(max(cepstra.unsteadiness[known].mean(), 1))
        return cls(centre[:kept], errors, float(np.median(variances)))

    def __call__(self, cepstra: Cepstra) -> tuple[Floats, Floats]:
        """The points and their precisions. A term that a short series lacks is the usual one."""
        points = np.nan_to_num((cepstra.terms[:, : len(self.centre)] - self.centre) / self.errors)
        return points, np.maximum(self.variance / cepstra.variances, np.finfo(float).eps)


def group_noises(
    measure: CepstrumMaker,
    sample: Integers,
    k: int | None,
    smallest: int,
    random: np.random.Generator,
) -> tuple[Grouping, Integers, int]:
    """The groups; the labels at the best k; and along how many axes the series of such a group
    differ by far more than chance.
    """
    cepstra = measure(sample)
    points, precisions = Scaling.of(cepstra)(cepstra)
    kept = _in_company(points, precisions, smallest) & np.isfinite(cepstra.variances)
    if kept.sum() < max(k or 2, 2):
        kept[:] = True
    cepstra = Cepstra(cepstra.terms[kept], cepstra.variances[kept], cepstra.unsteadiness[kept])
    scaling = Scaling.of(cepstra)
    full, precisions = scaling(cepstra)
    axes = Components.of(full * np.sqrt(precisions)[:, None], max(full.shape))
    chance = 1 + np.sqrt(full.shape[1] / len(full))  # The largest size that noise alone gives.
    rank = max(int(np.sum(axes.sizes > chance)), 1)
    points = axes(full)[:, :rank]

    fits, scores, sound = {1: _best_mixture(points, precisions, 1, random)}, {}, set()

    def score(size: int) -> float:
        fits[size] = _, memberships, likelihood = _best_mixture(points, precisions, size, random)
        # The integrated completed likelihood: BIC, less the doubt about who belongs where.
        doubt = -np.log(memberships.max(axis=1)).sum()
        cost = (size - 1) * (rank + 1) / 2 * np.log(len(points))
        scores[size] = likelihood - fits[1][2] - doubt - cost
        if scores[size] > STRONG and _apart(points, fits[size][0], memberships, smallest):
            sound.add(size)
        return scores[size]

    search(score, [2], max(len(points) // 2, min(len(points), 2)), _REACH)
    if k and k not in fits:
        score(k)
    evidence = weigh_evidence(MEASURE, scores, sound)
    mixture, memberships, _ = fits[k or evidence.best]

    def placed(full: Floats, precisions: Floats, memberships: Floats | None = None) -> Placement:
        turned = axes(full)
        known = memberships is not None
        if memberships is None:
            memberships = mixture.weigh(turned[:, :rank], precisions)[0]
        labels = memberships.argmax(axis=1)
        squares = mixture.squares(turned[:, :rank], precisions)[np.arange(len(full)), labels]
        across = np.vecdot(full - axes.centre, full - axes.centre) - (turned[:, :rank] ** 2).sum(
            axis=1
        )
        remoteness = np.sqrt(squares + np.maximum(across, 0) * precisions)
        unmeasured = precisions <= np.finfo(float).eps
        outliers = ((remoteness > np.sqrt(full.shape[1]) + FAR) & (not known)) | unmeasured
        confidence = mixture.confidence(turned[:, :rank], precisions, labels)
        return Placement(labels, confidence, outliers, remoteness, turned[:, :_DRAWN_AXES])

    placement = placed(full, precisions, memberships)
    natural = fits[evidence.best][1].argmax(axis=1)
    within = Components.of(points - fits[evidence.best][0].centres[natural], rank).sizes
    grouping = Grouping(
        sample[kept],
        placement,
        lambda positions: placed(*scaling(measure(positions))),
        evidence,
        {"cepstral": float(placement.confidence.mean())},
        measure.course,
    )
    return grouping, natural, int(np.sum(within > _FREE * chance))


def _in_company(points: Floats, precisions: Floats, smallest: int) -> np.ndarray:
    """Whether each series has enough others near it to be part of a group."""
    errors = np.sqrt(np.add.outer(1 / precisions, 1 / precisions) / 2)
    reach = np.partition(euclidean(points, points) / errors, smallest - 1)[:, smallest - 1]
    return reach <= max(np.sqrt(2 * points.shape[1]) + FAR, REMOTE * np.quantile(reach, 0.75))


def _best_mixture(
    points: Floats, precisions: Floats, k: int, random: np.random.Generator
) -> tuple[Mixture, Floats, float]:
    starts = [kmeans(points, k, random, _STARTS), kmeans_from_afar(points, k)]
    if points.shape[1] > 1:
        starts += [kmeans(axis[:, None], k, random, 1) for axis in points.T[:_LONE_AXES]]
    return max((fit_mixture(points, precisions, labels) for labels in starts), key=lambda f: f[2])


def _apart(points: Floats, mixture: Mixture, memberships: Floats, smallest: int) -> bool:
    labels, whitened = memberships.argmax(axis=1), points @ mixture.whitening
    apart = separations(euclidean(whitened, whitened), labels).min() > LEAST_SEPARATION
    return bool(apart and np.bincount(labels).min() >= smallest)
