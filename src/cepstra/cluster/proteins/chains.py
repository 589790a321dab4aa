"""`Chain`: a group's left-to-right hidden Markov model, and its estimate from weighted sequences.

A state that repeats is a stretch of variable length, and a run of states that do not is a motif.
So a motif may sit at a shifting position. The last state is the rest of the protein, and has no
preferences. For short peptides no state repeats, which makes the chain a weight matrix.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from cepstra.cluster.proteins.frame import LETTERS
from cepstra.cluster.proteins.paths import Model, expected_counts, final_chances, final_odds
from cepstra.cluster.proteins.sample import FOLDS, Sample, learnt_from
from cepstra.core.arrays import Floats
from cepstra.distance.alignment import blosum_odds

STATES = 28
FIRST_STAY = 0.25  # An untrained chain so covers about 36 residues, more than most signals.
# A path that ends before the most selective state counts this much. Otherwise one chain would
# serve for sequences with and without its motif.
ENDING_EARLY = 1e-3
MOST_REPEATED = 0.6  # Of the window, for all repeats together: the rest is the motif's.
FROM_SIMILAR = 0.75  # The share of the pseudocounts that goes to residues like those seen.
# A state is either part of a signal or noise, so each gets pseudocounts by how far it departs
# from the background: this many times the estimate by moments, within these bounds.
CAUTION, CAUTION_PEPTIDES = 0.6, 2.0
FEWEST_PSEUDOCOUNTS, MOST_PSEUDOCOUNTS = 2.0, 500.0
NEGLIGIBLE = 0.02  # A sequence with a smaller share in a group is skipped, for speed.
ENOUGH = 1000  # More members than this teach a chain little, and cost time.
_NO_VISITS = np.zeros((0, 0, 0))


@dataclass(frozen=True, eq=False)
class Chain:
    """`odds[fold, letter, state]`, and the chances to `start` and to `stay` by fold and state."""

    odds: Floats
    start: Floats
    stay: Floats

    @classmethod
    def untrained(cls, sample: Sample) -> "Chain":
        states = sample.codes.shape[1] if sample.ends else min(STATES, sample.codes.shape[1])
        start, stay = np.zeros((FOLDS, states)), np.zeros((FOLDS, states))
        start[:, 0] = 1
        stay[:, :-1], stay[:, -1] = 0 if sample.ends else FIRST_STAY, 1
        return cls(np.ones((FOLDS, LETTERS, states)), start, stay)

    @property
    def wandering(self) -> float:
        """The standard deviation of the position at which the most selective state is reached."""
        stay = self.stay[0, : self.odds[0].max(axis=0).argmax()]
        return float(np.sqrt((stay / (1 - stay) ** 2).sum()))

    @cached_property
    def arrays(self) -> Model:
        enter = np.zeros_like(self.stay)
        enter[:, 1:] = 1 - self.stay[:, :-1]
        early = np.arange(enter.shape[1]) < self.odds.max(axis=1).argmax(axis=1)[:, None]
        return self.odds, self.start, self.stay, enter, np.where(early, ENDING_EARLY, 1.0)


def log_odds(chains: Sequence[Chain], sample: Sample) -> Floats:
    """Each sequence under each chain, against its composition alone."""
    parts = zip(*(chain.arrays for chain in chains), strict=True)
    odds, start, stay, enter, end = (np.concatenate(part, axis=-1) for part in parts)
    model, longest = (odds, start, stay, enter, end), sample.codes.shape[1]
    ends = final_odds(sample.codes, sample.lengths, sample.folds, sample.expected, model)
    chances = final_chances(model, longest).reshape(len(odds), longest + 1, len(chains), -1)
    totals = ends.reshape(len(sample), len(chains), -1).sum(axis=2)
    return np.log(totals / chances.sum(axis=3)[sample.folds, sample.lengths])


def visits(chain: Chain, sample: Sample) -> Floats:
    """The chance that each sequence's each residue is in each state."""
    found = np.zeros((*sample.codes.shape, chain.stay.shape[1]))
    rows = (sample.codes, sample.lengths, sample.folds, sample.expected)
    expected_counts(*rows, chain.arrays, np.ones(len(sample)), found)
    return found


def improved(chain: Chain, sample: Sample, shares: Floats, held_out: bool = True) -> Chain:
    """One step of Baum and Welch's estimate, from the sequences' `shares` in the group."""
    weights = np.where(shares > NEGLIGIBLE, shares * sample.weights, 0)
    weights[weights.cumsum() > ENOUGH] = 0  # The rows stand in a random order.
    rows = (sample.codes, sample.lengths, sample.folds, sample.expected)
    counts = expected_counts(*rows, chain.arrays, weights, _NO_VISITS)
    seen, due, moves = (np.maximum(learnt_from(one, held_out), 0) for one in counts)
    odds = _odds(seen, due, sample)
    start, stays, leaves = moves[:, 0], moves[:, 1], np.roll(moves[:, 2], -1, axis=1)
    start[:, 0] += 1
    stay = np.zeros_like(stays)
    stay[:, -1] = 1
    if not sample.ends:
        odds[:, :, -1] = 1
        stay[:, :-1] = _stay(stays[:, :-1], leaves[:, :-1], MOST_REPEATED * sample.codes.shape[1])
    return Chain(odds, start / start.sum(axis=1, keepdims=True), stay)


def trained(chain: Chain, sample: Sample, shares: Floats, steps: int) -> Chain:
    for _ in range(1 if sample.ends else steps):  # A weight matrix has only one path.
        chain = improved(chain, sample, shares)
    return chain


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
    caution = CAUTION_PEPTIDES if sample.ends else CAUTION
    pseudocounts = np.clip(caution * by_moments, FEWEST_PSEUDOCOUNTS, MOST_PSEUDOCOUNTS)
    odds = (seen + pseudocounts * prior) / (due + pseudocounts * background)
    return odds / (sample.background @ odds)[:, None]


@cache
def _substitutions(background: bytes) -> Floats:
    """Column b has the chance of each letter in place of b, by BLOSUM62."""
    shares = np.frombuffer(background)
    chances = blosum_odds(shares) * shares[:, None]
    return chances / chances.sum(axis=0)
