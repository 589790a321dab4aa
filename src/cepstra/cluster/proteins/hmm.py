"""A group's left-to-right hidden Markov model, and its estimate from weighted sequences.

A state that repeats is a stretch of variable length, and a run of states that do not is a motif.
So a motif may sit at a shifting position. The last state is the rest of the protein, and has no
preferences. For short peptides no state repeats, which makes the HMM a weight matrix.

The compiled loops are the forward and backward sums. At each residue a path stays in its state or
enters the next. State s emits letter a with the odds `odds[a, s]` against a sequence's expected
composition, rescaled so that its probabilities add to 1. Odds of at most 100 residues fit a double,
so nothing is scaled. The first axis of a model's arrays is the fold.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numba import njit

from cepstra.cluster.proteins.sample import FOLDS, LETTERS, Sample, training_sums
from cepstra.core.arrays import Floats, Integers
from cepstra.distance.alignment import UNKNOWN, Codes, blosum_odds

STATES = 28
FIRST_STAY = 0.25  # An untrained HMM so covers about 36 residues, more than most signals.
# A path that ends before the most selective state counts this much. Otherwise one HMM would
# serve for sequences with and without its motif.
ENDING_EARLY = 1e-3
MOST_REPEATED = 0.6  # Of the window, for all repeats together: the rest is the motif's.
FROM_SIMILAR = 0.75  # The share of the pseudocounts that goes to residues like those seen.
# A state is either part of a signal or noise, so each gets pseudocounts by how far it departs
# from the background: this many times the estimate by moments, within these bounds.
SHRINKAGE, SHRINKAGE_PEPTIDES = 0.6, 2.0
FEWEST_PSEUDOCOUNTS, MOST_PSEUDOCOUNTS = 2.0, 500.0
NEGLIGIBLE = 0.02  # A sequence with a smaller share in a group is skipped, for speed.
ENOUGH = 1000  # More members than this add little to an HMM, and cost time.
_NO_POSTERIORS = np.zeros((0, 0, 0))

Model = tuple[Floats, Floats, Floats, Floats, Floats]
"""The odds, and by state the chances to start, stay and enter, and the weight of ending there."""

compiled = njit(cache=True, nogil=True, fastmath={"contract"}, error_model="numpy")


@dataclass(frozen=True, eq=False)
class Hmm:
    """`odds[fold, letter, state]`, and the chances to `start` and to `stay` by fold and state."""

    odds: Floats
    start: Floats
    stay: Floats

    @classmethod
    def untrained(cls, sample: Sample) -> "Hmm":
        states = sample.codes.shape[1] if sample.ends else min(STATES, sample.codes.shape[1])
        start, stay = np.zeros((FOLDS, states)), np.zeros((FOLDS, states))
        start[:, 0] = 1
        stay[:, :-1], stay[:, -1] = 0 if sample.ends else FIRST_STAY, 1
        return cls(np.ones((FOLDS, LETTERS, states)), start, stay)

    @property
    def position_sd(self) -> float:
        """The standard deviation of the position at which the most selective state is reached."""
        stay = self.stay[0, : self.odds[0].max(axis=0).argmax()]
        return float(np.sqrt((stay / (1 - stay) ** 2).sum()))

    @cached_property
    def arrays(self) -> Model:
        enter = np.zeros_like(self.stay)
        enter[:, 1:] = 1 - self.stay[:, :-1]
        early = np.arange(enter.shape[1]) < self.odds.max(axis=1).argmax(axis=1)[:, None]
        return self.odds, self.start, self.stay, enter, np.where(early, ENDING_EARLY, 1.0)


def log_odds(hmms: Sequence[Hmm], sample: Sample) -> Floats:
    """Each sequence under each HMM, against its composition alone."""
    parts = zip(*(hmm.arrays for hmm in hmms), strict=True)
    odds, start, stay, enter, end = (np.concatenate(part, axis=-1) for part in parts)
    model, longest = (odds, start, stay, enter, end), sample.codes.shape[1]
    ends = final_odds(sample.codes, sample.lengths, sample.folds, sample.expected, model)
    probabilities = final_probabilities(model, longest).reshape(
        len(odds), longest + 1, len(hmms), -1
    )
    totals = ends.reshape(len(sample), len(hmms), -1).sum(axis=2)
    return np.log(totals / probabilities.sum(axis=3)[sample.folds, sample.lengths])


def state_posteriors(hmm: Hmm, sample: Sample) -> Floats:
    """The chance that each sequence's each residue is in each state."""
    found = np.zeros((*sample.codes.shape, hmm.stay.shape[1]))
    rows = (sample.codes, sample.lengths, sample.folds, sample.expected)
    expected_counts(*rows, hmm.arrays, np.ones(len(sample)), found)
    return found


def baum_welch_step(hmm: Hmm, sample: Sample, shares: Floats, held_out: bool = True) -> Hmm:
    """One step of Baum and Welch's estimate, from the sequences' `shares` in the group."""
    weights = np.where(shares > NEGLIGIBLE, shares * sample.weights, 0)
    weights[weights.cumsum() > ENOUGH] = 0  # The rows stand in a random order.
    rows = (sample.codes, sample.lengths, sample.folds, sample.expected)
    counts = expected_counts(*rows, hmm.arrays, weights, _NO_POSTERIORS)
    seen, due, moves = (np.maximum(training_sums(one, held_out), 0) for one in counts)
    odds = _odds(seen, due, sample)
    start, stays, leaves = moves[:, 0], moves[:, 1], np.roll(moves[:, 2], -1, axis=1)
    start[:, 0] += 1
    stay = np.zeros_like(stays)
    stay[:, -1] = 1
    if not sample.ends:
        odds[:, :, -1] = 1
        stay[:, :-1] = _stay(stays[:, :-1], leaves[:, :-1], MOST_REPEATED * sample.codes.shape[1])
    return Hmm(odds, start / start.sum(axis=1, keepdims=True), stay)


def trained(hmm: Hmm, sample: Sample, shares: Floats, steps: int) -> Hmm:
    for _ in range(1 if sample.ends else steps):  # A weight matrix has only one path.
        hmm = baum_welch_step(hmm, sample, shares)
    return hmm


def _stay(stays: Floats, leaves: Floats, most: float) -> Floats:
    repeats = (stays + FIRST_STAY) / (leaves + 1 - FIRST_STAY)
    repeats *= np.minimum(most / repeats.sum(axis=1, keepdims=True), 1)
    return repeats / (1 + repeats)


def _odds(seen: Floats, due: Floats, sample: Sample) -> Floats:
    background, total = sample.background[:, None], seen.sum(axis=1, keepdims=True)
    frequencies = (seen + background) / (total + 1)
    similar = _substitutions(sample.background.tobytes()) @ frequencies
    prior = FROM_SIMILAR * similar + (1 - FROM_SIMILAR) * background
    spread = ((seen - due) ** 2 / (due + 0.5)).sum(axis=1, keepdims=True) / (LETTERS - 1)
    by_moments = (total + 1) / np.maximum(spread - 1, 1e-3)
    shrinkage = SHRINKAGE_PEPTIDES if sample.ends else SHRINKAGE
    pseudocounts = np.clip(shrinkage * by_moments, FEWEST_PSEUDOCOUNTS, MOST_PSEUDOCOUNTS)
    odds = (seen + pseudocounts * prior) / (due + pseudocounts * background)
    return odds / (sample.background @ odds)[:, None]


@cache
def _substitutions(background: bytes) -> Floats:
    """Column b has the chance of each letter in place of b, by BLOSUM62."""
    shares = np.frombuffer(background)
    probabilities = blosum_odds(shares) * shares[:, None]
    return probabilities / probabilities.sum(axis=0)


@compiled
def _rescale(odds: Floats, expected: Floats, out: Floats) -> None:
    """Leave each state's factor in the last row of `out`, and its rescaled odds in the others."""
    factor = out[-1]
    factor[:] = 0
    for letter in range(LETTERS):
        for s in range(len(factor)):
            factor[s] += expected[letter] * odds[letter, s]
    for s in range(len(factor)):
        factor[s] = 1 / factor[s]
    for letter in range(LETTERS):
        for s in range(len(factor)):
            out[letter, s] = odds[letter, s] * factor[s]


@compiled
def _forward(
    row: Codes, odds: Floats, start: Floats, stay: Floats, enter: Floats, forward: Floats
) -> None:
    """`forward[t, s + 1]` sums the paths that are in state s at residue t."""
    for s in range(len(stay)):
        forward[0, s + 1] = start[s] * odds[row[0], s]
    for t in range(1, len(row)):
        letter = row[t]
        for s in range(len(stay)):
            arriving = forward[t - 1, s + 1] * stay[s] + forward[t - 1, s] * enter[s]
            forward[t, s + 1] = arriving * odds[letter, s]


@compiled
def final_odds(
    codes: Codes,
    lengths: Integers,
    folds: Integers,
    expected: Floats,
    model: Model,
) -> Floats:
    """The summed odds of the paths that end in each state. Models may stand side by side."""
    odds, start, stay, enter, end = model
    states = stay.shape[1]
    ends = np.empty((len(codes), states))
    own, forward = np.ones((UNKNOWN + 2, states)), np.zeros((codes.shape[1], states + 1))
    for i in range(len(codes)):
        fold = folds[i]
        _rescale(odds[fold], expected[i], own)
        _forward(codes[i, : lengths[i]], own, start[fold], stay[fold], enter[fold], forward)
        for s in range(states):
            ends[i, s] = forward[lengths[i] - 1, s + 1] * end[fold, s]
    return ends


@compiled
def final_probabilities(model: Model, longest: int) -> Floats:
    """By fold, length and state, what `final_odds` gives where no letter is preferred."""
    _, start, stay, enter, end = model
    row, even = np.zeros(longest, np.uint8), np.ones((1, stay.shape[1]))
    forward = np.zeros((len(stay), longest + 1, stay.shape[1] + 1))
    for fold in range(len(stay)):
        _forward(row, even, start[fold], stay[fold], enter[fold], forward[fold, 1:])
        for t in range(longest + 1):
            for s in range(stay.shape[1]):
                forward[fold, t, s + 1] *= end[fold, s]
    return forward[:, :, 1:]


@compiled
def expected_counts(
    codes: Codes,
    lengths: Integers,
    folds: Integers,
    expected: Floats,
    model: Model,
    weights: Floats,
    posteriors: Floats,
) -> tuple[Floats, Floats, Floats]:
    """For each fold and state: the letters seen, those due at odds of 1, and the starts, stays
    and entries. If `posteriors` has rows, it gets each state's share of each residue.
    """
    odds, start, stay, enter, end = model
    states = stay.shape[1]
    seen, due = np.zeros((len(odds), UNKNOWN + 1, states)), np.zeros(odds.shape)
    moves = np.zeros((len(odds), 3, states))
    own, forward = np.ones((UNKNOWN + 2, states)), np.zeros((codes.shape[1], states + 1))
    backward, here, occupied = (
        np.zeros((codes.shape[1], states)),
        np.zeros(states),
        np.zeros(states),
    )
    emitted = np.zeros(states + 1)
    for i in np.flatnonzero(weights):
        fold, last = folds[i], lengths[i] - 1
        stays, enters = stay[fold], enter[fold]
        onward = enters[1:]
        _rescale(odds[fold], expected[i], own)
        _forward(codes[i, : last + 1], own, start[fold], stays, enters, forward)
        backward[last] = end[fold] * (weights[i] / (forward[last, 1:] * end[fold]).sum())
        occupied[:] = 0
        for t in range(last, -1, -1):
            letter = codes[i, t]
            known = 1.0 if letter < UNKNOWN else 0.0
            for s in range(states):
                here[s] = forward[t, s + 1] * backward[t, s]
                emitted[s] = backward[t, s] * own[letter, s]
            for s in range(states):
                seen[fold, letter, s] += here[s]
                occupied[s] += known * here[s]
            if len(posteriors):
                for s in range(states):
                    posteriors[i, t, s] = here[s]
            if t:
                for s in range(states):
                    backward[t - 1, s] = stays[s] * emitted[s]
                    moves[fold, 1, s] += forward[t - 1, s + 1] * stays[s] * emitted[s]
                for s in range(states - 1):
                    backward[t - 1, s] += onward[s] * emitted[s + 1]
        for s in range(states):
            moves[fold, 0, s] += here[s]
        for letter in range(LETTERS):
            for s in range(states):
                due[fold, letter, s] += occupied[s] * own[-1, s] * expected[i, letter]
    for fold in range(len(odds)):
        for s in range(states):  # A state is reached by a start, a stay or an entry.
            moves[fold, 2, s] = seen[fold, :, s].sum() - moves[fold, 0, s] - moves[fold, 1, s]
    return seen[:, :LETTERS], due, moves
