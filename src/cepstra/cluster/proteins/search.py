"""The best mixture for each number of groups, and the number that the sequences support."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from cepstra.cluster.proteins.hmm import Hmm, log_odds, state_posteriors, trained
from cepstra.cluster.proteins.mixture import Mixture, fitted, reassigned, size_entropy
from cepstra.cluster.proteins.sample import LETTERS, Sample, letter_counts
from cepstra.core.arrays import Floats, Integers
from cepstra.distance.alignment import PADDING, UNKNOWN

MOST_GROUPS = 16
FEWEST_MEMBERS = 6  # Unrelated ones. Fewer cannot train an HMM and test it too.
PATIENCE = 2  # The search ends after this many more groups have brought no more support.
# A group must gain this many nats for each nat of entropy that it adds to the groups' sizes,
DISTINCT, DISTINCT_PEPTIDES = 0.25, 0.05
GROUP_COST = 10.0  # and this many more, since the best of many splits gains a little by chance.
FINALISTS = 2
SAME_GROUP = 0.85  # A group that keeps this share of its members keeps its best split, too.
TRAINING_STEPS, TRIAL_STEPS, TRIAL_STEPS_PEPTIDES, POLISH_STEPS = 5, 5, 15, 10  # Steps of EM.

Start = tuple[Floats, Hmm]
"""Each sequence's share in the new group, and an HMM to train for it."""

AXES = 3
FRINGE = 0.15  # A small group shows as the long tail of an axis.
RANDOM_STARTS = 4
ANCHORS, ANCHORS_PEPTIDES = 2, 4
WORD_SPAN = 6  # A word is three letters within this many residues, such as "RR.F".
WORDS = 2
# Of the 80,000 words, chance alone gives none a log likelihood ratio above this.
SURPRISING = 11.0
FLANK = 3
SEED_STAY = 0.05


@dataclass(frozen=True, eq=False)
class _Split:
    """The `shares` of a group's `members` that leave it for a new one."""

    members: Integers
    shares: Floats
    hmms: tuple[Hmm, ...]
    gain: float


def support(sample: Sample, mixture: Mixture) -> float:
    """What the HMMs explain, less the cost of the groups.

    The Gaussians have no say: two of them fit any skewed sample better than one, shuffled or not.
    """
    distinct = DISTINCT_PEPTIDES if sample.ends else DISTINCT
    return mixture.explained - distinct * size_entropy(mixture.sizes) - GROUP_COST * mixture.k


def is_sound(sample: Sample, mixture: Mixture) -> bool:
    """No group is tiny, and at most one, the background, lacks a signal of its own."""
    sizes = np.bincount(mixture.labels, sample.weights, mixture.k)
    return mixture.k == 1 or bool(sizes.min() >= FEWEST_MEMBERS and mixture.no_signal.sum() <= 1)


def best_supported(sample: Sample, mixtures: dict[int, Mixture]) -> int:
    sound = (k for k, mixture in mixtures.items() if is_sound(sample, mixture))
    return max(sound, key=lambda k: support(sample, mixtures[k]))


def search(sample: Sample, wanted: int, random: np.random.Generator) -> dict[int, Mixture]:
    """Split a group at a time, to beyond `wanted` if that can be done. Then drop one at a time,
    which undoes early splits that a later one made needless.
    """
    everyone = np.ones((len(sample), 1))
    first = trained(Hmm.untrained(sample), sample, everyone[:, 0], POLISH_STEPS)
    found = {1: _polished(sample, reassigned(sample, [first], everyone))}
    splits: list[_Split] = []
    while len(found) < max(min(best_supported(sample, found) + PATIENCE, MOST_GROUPS), wanted + 1):
        last = found[len(found)]
        splits = _splits(sample, last, splits, random)
        ranked = sorted(range(last.k), key=lambda group: -splits[group].gain)[:FINALISTS]
        tried = {_divided(sample, last, g, splits[g]): g for g in ranked if splits[g].hmms}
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
    return TRIAL_STEPS_PEPTIDES if sample.ends else TRIAL_STEPS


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
        or _split(sample, members, hmm, random)
        for members, hmm in zip(_members(mixture), mixture.hmms, strict=True)
    ]


def _split(sample: Sample, members: Integers, hmm: Hmm, random: np.random.Generator) -> _Split:
    own, tried = sample.select(members), []
    if own.size < 2 * FEWEST_MEMBERS:
        return _Split(members, np.empty(0), (), -np.inf)
    whole = reassigned(own, [hmm], np.ones((len(own), 1)))
    kept = Hmm.untrained(own) if whole.no_signal[0] else hmm
    for shares, new in starts_within(own, hmm, random):
        hmms = [kept, trained(new, own, shares, TRAINING_STEPS)]
        tried.append(fitted(own, hmms, np.column_stack([1 - shares, shares]), _trial(own)))
    if not tried:
        return _Split(members, np.empty(0), (), -np.inf)
    best = _best(own, tried)
    return _Split(members, best.shares[:, 1], best.hmms, best.fit - whole.fit)


def _divided(sample: Sample, mixture: Mixture, group: int, split: _Split) -> Mixture:
    shares = np.pad(mixture.shares, ((0, 0), (0, 1)))
    shares[split.members, -1] = shares[split.members, group] * split.shares
    shares[:, group] -= shares[:, -1]
    hmms = [*mixture.hmms, split.hmms[1]]
    hmms[group] = split.hmms[0]
    return fitted(sample, hmms, shares, _trial(sample))


def _without_one(sample: Sample, mixture: Mixture) -> Mixture:
    """The members of the group that is missed least go to their second choices."""
    reduced = []
    for group in range(mixture.k):
        shares = np.delete(mixture.shares, group, axis=1) + 1e-300
        hmms = mixture.hmms[:group] + mixture.hmms[group + 1 :]
        reduced.append(fitted(sample, hmms, shares / shares.sum(axis=1, keepdims=True), 1))
    reduced.sort(key=lambda one: -one.fit)
    return _best(
        sample, [fitted(sample, r.hmms, r.shares, TRIAL_STEPS) for r in reduced[:FINALISTS]]
    )


def _polished(sample: Sample, mixture: Mixture) -> Mixture:
    """An HMM keeps the layout that it began with, so each is also tried afresh."""
    hmms = list(mixture.hmms)
    for group, members in enumerate([] if sample.ends else _members(mixture)):
        if (own := sample.select(members)).size >= FEWEST_MEMBERS:
            fresh = [Hmm.untrained(own), *(hmm for _, hmm in word_starts(own, 1))]
            rivals = [
                trained(c, own, np.ones(len(own)), POLISH_STEPS) for c in (hmms[group], *fresh)
            ]
            hmms[group] = rivals[int((own.weights @ log_odds(rivals, own)).argmax())]
    return fitted(sample, hmms, mixture.shares, 2 * _trial(sample))


def starts_within(sample: Sample, hmm: Hmm, random: np.random.Generator) -> Iterator[Start]:
    """Guesses at a group inside this one, for EM to try. `hmm` is that of the whole."""
    untrained = Hmm.untrained(sample)
    if sample.ends:
        yield from ((shares, untrained) for shares in _by_anchors(sample, hmm, ANCHORS_PEPTIDES))
        yield from ((random.random(len(sample)), untrained) for _ in range(RANDOM_STARTS))
    else:
        yield from ((shares, hmm) for shares in _by_anchors(sample, hmm, ANCHORS))
        yield from ((shares, untrained) for shares in _along_axes(sample))
        yield from word_starts(sample, WORDS)


def _along_axes(sample: Sample) -> Iterator[Floats]:
    if not sample.has_coordinates:
        return
    weights = sample.weights / sample.size
    centred = sample.coordinates - weights @ sample.coordinates
    axes = np.linalg.eigh((centred.T * weights) @ centred)[1][:, ::-1][:, :AXES]
    for number, along in enumerate((centred @ axes).T):
        along = along * (1 if weights @ along**3 > 0 else -1)
        if number < 2:
            yield (along > 0).astype(float)
        yield (along > np.quantile(along, 1 - FRINGE)).astype(float)


def _by_anchors(sample: Sample, hmm: Hmm, most: int) -> Iterator[Floats]:
    """The sequences with one letter in one state, for those that best foretell the other states."""
    letters = (sample.codes[:, :, None] == np.arange(LETTERS)).astype(float)
    by_state = state_posteriors(hmm, sample).swapaxes(1, 2) @ letters
    by_state /= np.maximum(by_state.sum(axis=2, keepdims=True), 1)
    marks = by_state.reshape(len(sample), -1)
    centred = marks - sample.weights @ marks / sample.size
    together = (centred.T * sample.weights) @ centred
    by_chance = np.outer(together.diagonal(), together.diagonal()) / sample.size
    state = np.arange(len(together)) // LETTERS
    excess = (together**2 - by_chance) / (by_chance + 1) * (state != state[:, None])
    for mark in np.argsort(-excess.sum(axis=1), kind="stable")[:most]:
        yield (marks[:, mark] > marks[:, mark].max() / 2).astype(float)


def word_starts(sample: Sample, most: int) -> Iterator[Start]:
    """The holders of the most surprising words, wherever in the sequence those stand."""
    codes = np.pad(sample.codes, ((0, 0), (0, WORD_SPAN)), constant_values=PADDING)
    codes, width = np.minimum(codes, UNKNOWN).astype(np.int64), sample.codes.shape[1]
    spacings, size = list(combinations(range(1, WORD_SPAN), 2)), UNKNOWN + 1

    def words(second: int, third: int) -> Integers:
        a, b, c = (codes[:, offset : offset + width] for offset in (0, second, third))
        return np.asarray((a * size + b) * size + c, dtype=np.int64)

    free = np.ones(len(sample), dtype=bool)
    for _ in range(most):
        weights = sample.weights * free
        due = _due(sample, weights).ravel() + 0.1
        surprises = np.array([_surprise(words(*one), weights, due) for one in spacings])
        spacing, word = np.unravel_index(surprises.argmax(), surprises.shape)
        if surprises[spacing, word] < SURPRISING:
            return
        found = words(*spacings[spacing]) == word
        holders = found.any(axis=1) & free
        rows = np.flatnonzero(holders)
        yield holders.astype(float), _hmm_around(sample.select(rows), found[rows].argmax(axis=1))
        free &= ~holders


def _due(sample: Sample, weights: Floats) -> Floats:
    """How many sequences would hold each three letters, were each shuffled."""
    shares = np.pad(letter_counts(sample.codes), ((0, 0), (0, 1))) / sample.lengths[:, None]
    pairs = (shares[:, :, None] * shares[:, None]).reshape(len(sample), -1)
    due = ((pairs.T * weights * sample.lengths) @ shares).reshape((UNKNOWN + 1,) * 3)
    due[UNKNOWN], due[:, UNKNOWN], due[:, :, UNKNOWN] = np.inf, np.inf, np.inf
    return due


def _surprise(words: Integers, weights: Floats, due: Floats) -> Floats:
    words = np.sort(words, axis=1)
    first = np.diff(words, axis=1, prepend=-1) > 0  # A repeat in one sequence counts once.
    seen = np.bincount(words.ravel(), (first * weights[:, None]).ravel(), len(due))
    surprise, more = np.zeros(len(due)), seen > due
    surprise[more] = seen[more] * np.log(seen[more] / due[more]) - seen[more] + due[more]
    return surprise


def _hmm_around(holders: Sample, positions: Integers) -> Hmm:
    """A stretch of any length, and then the residues about the word."""
    hmm = Hmm.untrained(holders)
    lead = max(float(np.average(positions, weights=holders.weights)) - FLANK, 1)
    columns = min(WORD_SPAN + 2 * FLANK, hmm.stay.shape[1] - 2)
    codes = np.pad(holders.codes, ((0, 0), (FLANK, columns)), constant_values=PADDING)
    for column in range(columns):
        letters = codes[np.arange(len(codes)), positions + column]
        seen = np.bincount(letters, holders.weights, PADDING + 1)[:LETTERS]
        hmm.odds[:, :, column + 1] = (seen / holders.background + LETTERS) / (seen.sum() + LETTERS)
    hmm.stay[:, 0], hmm.stay[:, 1 : columns + 1] = lead / (lead + 1), SEED_STAY
    hmm.start[:, 1 : FLANK + 2] = 1 / (lead + FLANK)
    hmm.start[:] /= hmm.start[0].sum()
    return hmm
