"""A mixture of groups, each a chain times a cloud, fitted by cross-validated EM.

A sequence is always scored by models that were fitted without its fold, and a family lies in one
fold. So every likelihood here is held out, and a group cannot live on its own members' quirks.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cepstra.cluster.groups.result import Flags
from cepstra.cluster.proteins.chains import Chain, improved, log_odds
from cepstra.cluster.proteins.clouds import fit_clouds, log_densities
from cepstra.cluster.proteins.sample import Sample
from cepstra.core.arrays import Floats, Integers

CHAIN_WEIGHT = 0.6  # The chain and the cloud see the same residues.
SOLE_WEIGHT = 1.25  # For a chain without a cloud, since its pseudocounts make it timid.
# In comparing fits, each nat of the entropy of the groups' sizes costs this much. Cutting a
# continuum in half gains a little on many sequences, and a true group much on each of its members.
DIVISION_COST = 0.5
CHAINS_AGAIN = 0.5  # Clouds gain from any cut, so the chains' own verdict is added at this weight.
# Below this many nats a member, a group has no signal: it is a background. Backgrounds of real
# proteins reach about 0.7, and the groups of signal peptides 4 or more.
FAINTEST, FAINTEST_PEPTIDES = 1.5, 0.7
SETTLED = 2e-3  # EM stops when a step moves a smaller share of the sequences.


@dataclass(frozen=True, eq=False)
class Mixture:
    """`shares` has a row a sequence and a column a group.

    `sizes` are in unrelated sequences, and `signals` are the mean log odds of a group's members.
    `explained` is the log odds of the whole sample by the chains that are not `silent`. `fit`
    compares mixtures of as many groups.
    """

    chains: tuple[Chain, ...]
    shares: Floats
    sizes: Floats
    signals: Floats
    silent: Flags
    explained: float
    fit: float

    @property
    def k(self) -> int:
        return len(self.chains)

    @property
    def labels(self) -> Integers:
        return self.shares.argmax(axis=1)


def joint_scores(odds: Floats, densities: Floats, sizes: Floats, placed: bool) -> Floats:
    return (CHAIN_WEIGHT if placed else SOLE_WEIGHT) * odds + densities + log_priors(sizes)


def log_priors(sizes: Floats) -> Floats:
    return np.log((sizes + 0.5) / (sizes + 0.5).sum())


def division(sizes: Floats) -> float:
    """The entropy of the groups' sizes, times the number of sequences."""
    return float(-sizes @ log_priors(sizes))


def normalised(scores: Floats) -> tuple[Floats, Floats]:
    """From log scores, each row's shares and the log of its total."""
    highest = scores.max(axis=1, keepdims=True)
    shares = np.exp(scores - highest)
    totals = shares.sum(axis=1, keepdims=True)
    return shares / totals, (highest + np.log(totals))[:, 0]


def reassigned(sample: Sample, chains: Sequence[Chain], shares: Floats) -> Mixture:
    """Fit the clouds to these shares, and share the sequences out again."""
    odds = log_odds(chains, sample)
    densities = log_densities(fit_clouds(sample, shares), sample)
    shares, totals = normalised(
        joint_scores(odds, densities, sample.weights @ shares, sample.placed)
    )
    sizes = sample.weights @ shares
    signals = sample.weights @ (shares * odds) / np.maximum(sizes, 1)
    faintest = FAINTEST_PEPTIDES if sample.ends else FAINTEST
    silent = signals < faintest
    # A background gets no credit for a faint copy of a motif that a few of its members hold. A
    # group pays for being none, or any slice of a background that is just loud enough would gain.
    credit = (odds - faintest / 2) * ~silent
    explained = float(sample.weights @ normalised(credit + log_priors(sizes))[1])
    fit = sample.weights @ totals + CHAINS_AGAIN * explained - DIVISION_COST * division(sizes)
    return Mixture(tuple(chains), shares, sizes, signals, silent, explained, float(fit))


def fitted(sample: Sample, chains: Sequence[Chain], shares: Floats, steps: int) -> Mixture:
    for _ in range(steps):
        chains = [improved(one, sample, own) for one, own in zip(chains, shares.T, strict=True)]
        mixture = reassigned(sample, chains, shares)
        moved = sample.weights @ np.abs(mixture.shares - shares) / (mixture.sizes + 1)
        shares = mixture.shares
        if moved.max() < SETTLED:
            break
    return mixture
