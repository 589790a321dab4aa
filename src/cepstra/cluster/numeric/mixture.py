"""A normal mixture with one covariance, for points whose sampling error has a known size."""

from dataclasses import dataclass

import numpy as np

from cepstra.cluster.groups import posteriors
from cepstra.core.arrays import Floats, Integers

_PRIOR_POINTS = 4.0  # The sampling error, and equal shares, count as much as so many points.
_FREEDOM = 10.0  # Tails a little heavier than normal, as those of estimated cepstra are.
_MOST_ROUNDS = 60  # Only groups that overlap too much to count take longer.
_SETTLED = 0.01  # A gain in log-likelihood that is too small to change a choice.


@dataclass(frozen=True, eq=False)
class Mixture:
    """A point of `precision` 1 has the covariance that `whitening` turns into the identity."""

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
