"""A mixture of groups, each an HMM times a Gaussian, fitted by cross-validated EM.

An HMM treats residues as independent, and so mistakes any trait that runs through a sequence for
much evidence. The Gaussian, in the coordinates of the alignment distance, knows how members vary
together, and corrects that.

A sequence is always scored by models that were fitted without its fold, and a family lies in one
fold. So every likelihood here is held out, and a group cannot live on its own members' quirks.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isqrt

import numpy as np

from cepstra.cluster.groups import posteriors
from cepstra.cluster.proteins.hmm import Hmm, baum_welch_step, log_odds
from cepstra.cluster.proteins.sample import Sample, training_sums
from cepstra.core.arrays import Flags, Floats, Integers

HMM_WEIGHT = 0.6  # The HMM and the Gaussian see the same residues.
SOLE_WEIGHT = 1.25  # For an HMM without a Gaussian, since its pseudocounts make it timid.
# In comparing fits, each nat of the entropy of the groups' sizes costs this much. Cutting a
# continuum in half gains a little on many sequences, and a true group much on each of its members.
ENTROPY_COST = 0.5
HMMS_AGAIN = 0.5  # Gaussians gain from any cut, so the HMMs' own verdict is added at this weight.
# Below this many nats a member, a group has no signal: it is a background. Backgrounds of real
# proteins reach about 0.7, and the groups of signal peptides 4 or more.
WEAKEST, WEAKEST_PEPTIDES = 1.5, 0.7
SETTLED = 2e-3  # EM stops when a step moves a smaller share of the sequences.

POOLED = 0.4  # Of a group's covariance, this share is that of all groups,
POOLED_MEMBERS = 100  # and the rest is shrunk to it as by this many members.
RIDGE = 0.05  # Of the mean variance: the last axes are small, and mostly noise.


@dataclass(frozen=True, eq=False)
class Mixture:
    """`shares` has a row a sequence and a column a group.

    `sizes` are in unrelated sequences, and `signals` are the mean log odds of a group's members.
    `explained` is the log odds of the whole sample by the HMMs that have a signal. `fit`
    compares mixtures of as many groups.
    """

    hmms: tuple[Hmm, ...]
    shares: Floats
    sizes: Floats
    signals: Floats
    no_signal: Flags
    explained: float
    fit: float

    @property
    def k(self) -> int:
        return len(self.hmms)

    @property
    def labels(self) -> Integers:
        return self.shares.argmax(axis=1)


def joint_scores(odds: Floats, densities: Floats, sizes: Floats, has_coordinates: bool) -> Floats:
    return (HMM_WEIGHT if has_coordinates else SOLE_WEIGHT) * odds + densities + log_priors(sizes)


def log_priors(sizes: Floats) -> Floats:
    return np.log((sizes + 0.5) / (sizes + 0.5).sum())


def size_entropy(sizes: Floats) -> float:
    """The entropy of the groups' sizes, times the number of sequences."""
    return float(-sizes @ log_priors(sizes))


def reassigned(sample: Sample, hmms: Sequence[Hmm], shares: Floats) -> Mixture:
    """Fit the Gaussians to these shares, and share the sequences out again."""
    odds = log_odds(hmms, sample)
    densities = log_densities(fit_gaussians(sample, shares), sample)
    shares, totals = posteriors(
        joint_scores(odds, densities, sample.weights @ shares, sample.has_coordinates)
    )
    sizes = sample.weights @ shares
    signals = sample.weights @ (shares * odds) / np.maximum(sizes, 1)
    weakest = WEAKEST_PEPTIDES if sample.ends else WEAKEST
    no_signal = signals < weakest
    # A background gets no credit for a faint copy of a motif that a few of its members hold. A
    # group pays for being none, or any slice of a background that is just strong enough would gain.
    credit = (odds - weakest / 2) * ~no_signal
    explained = float(sample.weights @ posteriors(credit + log_priors(sizes))[1])
    fit = sample.weights @ totals + HMMS_AGAIN * explained - ENTROPY_COST * size_entropy(sizes)
    return Mixture(tuple(hmms), shares, sizes, signals, no_signal, explained, float(fit))


def fitted(sample: Sample, hmms: Sequence[Hmm], shares: Floats, steps: int) -> Mixture:
    for _ in range(steps):
        hmms = [baum_welch_step(one, sample, own) for one, own in zip(hmms, shares.T, strict=True)]
        mixture = reassigned(sample, hmms, shares)
        moved = sample.weights @ np.abs(mixture.shares - shares) / (mixture.sizes + 1)
        shares = mixture.shares
        if moved.max() < SETTLED:
            break
    return mixture


def fit_gaussians(sample: Sample, shares: Floats, held_out: bool = True) -> Floats:
    """By fold and group, the log density's coefficients for the products in `sample.by_fold`."""
    weighted = shares * sample.weights[:, None]
    sums = np.array([weighted[rows].T @ products for rows, products in sample.by_fold])
    sums, size = training_sums(sums, held_out), isqrt(sums.shape[-1])
    if size == 1:
        return np.zeros_like(sums)
    moments, identity = sums.reshape(*sums.shape[:2], size, size), np.eye(size - 1)
    members = np.maximum(moments[..., :1, :1], 0) + 1e-3
    means = moments[..., 1:, :1] / members
    scatter = moments[..., 1:, 1:] - members * means * means.swapaxes(2, 3)
    pooled = scatter.sum(axis=1, keepdims=True) / members.sum(axis=1, keepdims=True)
    own = (scatter + POOLED_MEMBERS * pooled) / (members + POOLED_MEMBERS)
    variance = np.trace(pooled, axis1=2, axis2=3)[..., None, None] / (size - 1)
    covariances = POOLED * pooled + (1 - POOLED) * own + (RIDGE * variance + 1e-6) * identity
    centring = np.concatenate([-means, np.broadcast_to(identity, covariances.shape)], axis=3)
    forms = centring.swapaxes(2, 3) @ np.linalg.solve(covariances, centring)
    forms[..., 0, 0] += np.linalg.slogdet(covariances)[1]
    return -0.5 * forms.reshape(sums.shape)


def log_densities(gaussians: Floats, sample: Sample) -> Floats:
    densities = np.empty((len(sample), gaussians.shape[1]))
    for own, (rows, products) in zip(gaussians, sample.by_fold, strict=False):
        densities[rows] = products @ own.T
    return densities
