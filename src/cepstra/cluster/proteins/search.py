"""The best mixture for each number of groups, and the number that the sequences support."""

from dataclasses import dataclass

import numpy as np

from cepstra.cluster.proteins.chains import Chain, log_odds, trained
from cepstra.cluster.proteins.mixture import (
    Mixture,
    division,
    fitted,
    reassigned,
)
from cepstra.cluster.proteins.sample import Sample
from cepstra.cluster.proteins.starts import starts_within, word_starts
from cepstra.core.arrays import Floats, Integers

MOST_GROUPS = 16
FEWEST_MEMBERS = 6  # Unrelated ones. Fewer cannot teach a chain and test it too.
PATIENCE = 2  # The search ends after this many more groups have brought no more support.
# A group must gain this many nats for each nat of entropy that it adds to the groups' sizes,
DISTINCT, DISTINCT_PEPTIDES = 0.25, 0.05
GROUP_COST = 10.0  # and this many more, since the best of many splits gains a little by chance.
FINALISTS = 2
SAME_GROUP = 0.85  # A group that keeps this share of its members keeps its best split, too.
TRAINING, TRIAL, TRIAL_PEPTIDES, POLISH = 5, 5, 15, 10  # Steps of EM.


@dataclass(frozen=True, eq=False)
class _Split:
    """The `shares` of a group's `members` that leave it for a new one."""

    members: Integers
    shares: Floats
    chains: tuple[Chain, ...]
    gain: float


def support(sample: Sample, mixture: Mixture) -> float:
    """What the chains explain, less the cost of the groups.

    The clouds have no say: two of them fit any skewed cloud better than one, shuffled or not.
    """
    distinct = DISTINCT_PEPTIDES if sample.ends else DISTINCT
    return mixture.explained - distinct * division(mixture.sizes) - GROUP_COST * mixture.k


def is_sound(sample: Sample, mixture: Mixture) -> bool:
    """No group is tiny, and at most one, the background, lacks a signal of its own."""
    sizes = np.bincount(mixture.labels, sample.weights, mixture.k)
    return mixture.k == 1 or bool(sizes.min() >= FEWEST_MEMBERS and mixture.silent.sum() <= 1)


def best_supported(sample: Sample, mixtures: dict[int, Mixture]) -> int:
    sound = (k for k, mixture in mixtures.items() if is_sound(sample, mixture))
    return max(sound, key=lambda k: support(sample, mixtures[k]))


def search(sample: Sample, wanted: int, random: np.random.Generator) -> dict[int, Mixture]:
    """Split a group at a time, to beyond `wanted` if that can be done. Then drop one at a time,
    which undoes early splits that a later one made needless.
    """
    everyone = np.ones((len(sample), 1))
    first = trained(Chain.untrained(sample), sample, everyone[:, 0], POLISH)
    found = {1: _polished(sample, reassigned(sample, [first], everyone))}
    splits: list[_Split] = []
    while len(found) < max(min(best_supported(sample, found) + PATIENCE, MOST_GROUPS), wanted + 1):
        last = found[len(found)]
        splits = _splits(sample, last, splits, random)
        ranked = sorted(range(last.k), key=lambda group: -splits[group].gain)[:FINALISTS]
        tried = {_divided(sample, last, g, splits[g]): g for g in ranked if splits[g].chains}
        if not tried:
            break
        best = _best(sample, list(tried))
        found[last.k + 1] = _polished(sample, best)
        del splits[tried[best]]  # What is left of that group may look the same, and hide another.
    for k in range(len(found) - 1, 1, -1):
        fewer = _without_one(sample, found[k + 1])
        if not _alike(fewer, found[k]):
            found[k] = _best(sample, [found[k], _polished(sample, fewer)])
    return found


def _best(sample: Sample, mixtures: list[Mixture]) -> Mixture:
    return max(mixtures, key=lambda mixture: (is_sound(sample, mixture), mixture.fit))


def _trial(sample: Sample) -> int:
    return TRIAL_PEPTIDES if sample.ends else TRIAL


def _overlap(first: Integers, second: Integers) -> float:
    shared = len(np.intersect1d(first, second, assume_unique=True))
    return shared / max(len(first), len(second), 1)


def _members(mixture: Mixture) -> list[Integers]:
    return [np.flatnonzero(mixture.labels == group) for group in range(mixture.k)]


def _alike(first: Mixture, second: Mixture) -> bool:
    others = _members(second)
    return all(max(_overlap(own, o) for o in others) > SAME_GROUP for own in _members(first))


def _splits(
    sample: Sample, mixture: Mixture, earlier: list[_Split], random: np.random.Generator
) -> list[_Split]:
    return [
        next((split for split in earlier if _overlap(split.members, members) > SAME_GROUP), None)
        or _split(sample, members, chain, random)
        for members, chain in zip(_members(mixture), mixture.chains, strict=True)
    ]


def _split(sample: Sample, members: Integers, chain: Chain, random: np.random.Generator) -> _Split:
    own, tried = sample.select(members), []
    if own.size < 2 * FEWEST_MEMBERS:
        return _Split(members, np.empty(0), (), -np.inf)
    whole = reassigned(own, [chain], np.ones((len(own), 1)))
    kept = Chain.untrained(own) if whole.silent[0] else chain
    for shares, new in starts_within(own, chain, random):
        chains = [kept, trained(new, own, shares, TRAINING)]
        tried.append(fitted(own, chains, np.column_stack([1 - shares, shares]), _trial(own)))
    if not tried:
        return _Split(members, np.empty(0), (), -np.inf)
    best = _best(own, tried)
    return _Split(members, best.shares[:, 1], best.chains, best.fit - whole.fit)


def _divided(sample: Sample, mixture: Mixture, group: int, split: _Split) -> Mixture:
    shares = np.pad(mixture.shares, ((0, 0), (0, 1)))
    shares[split.members, -1] = shares[split.members, group] * split.shares
    shares[:, group] -= shares[:, -1]
    chains = [*mixture.chains, split.chains[1]]
    chains[group] = split.chains[0]
    return fitted(sample, chains, shares, _trial(sample))


def _without_one(sample: Sample, mixture: Mixture) -> Mixture:
    """The members of the group that is missed least go to their second choices."""
    rests = []
    for group in range(mixture.k):
        shares = np.delete(mixture.shares, group, axis=1) + 1e-300
        chains = mixture.chains[:group] + mixture.chains[group + 1 :]
        rests.append(fitted(sample, chains, shares / shares.sum(axis=1, keepdims=True), 1))
    rests.sort(key=lambda rest: -rest.fit)
    return _best(sample, [fitted(sample, r.chains, r.shares, TRIAL) for r in rests[:FINALISTS]])


def _polished(sample: Sample, mixture: Mixture) -> Mixture:
    """A chain keeps the layout that it began with, so each is also tried afresh."""
    chains = list(mixture.chains)
    for group, members in enumerate([] if sample.ends else _members(mixture)):
        if (own := sample.select(members)).size >= FEWEST_MEMBERS:
            fresh = [Chain.untrained(own), *(chain for _, chain in word_starts(own, 1))]
            rivals = [trained(c, own, np.ones(len(own)), POLISH) for c in (chains[group], *fresh)]
            chains[group] = rivals[int((own.weights @ log_odds(rivals, own)).argmax())]
    return fitted(sample, chains, mixture.shares, 2 * _trial(sample))
