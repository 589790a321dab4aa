"""Sums over all paths through left-to-right hidden Markov models (forward and backward).

At each residue a path stays in its state or enters the next. State s
emits letter a with the odds `odds[a, s]` against a sequence's expected composition, rescaled so
that its probabilities add to 1. Odds of at most 100 residues fit a double, so nothing is scaled.
The first axis of a model's arrays is the fold.
"""

import numpy as np
from numba import njit

from cepstra.cluster.proteins.frame import LETTERS
from cepstra.core.arrays import Floats, Integers
from cepstra.distance.alignment import UNKNOWN, Codes

Model = tuple[Floats, Floats, Floats, Floats, Floats]
"""The odds, and by state the chances to start, stay and enter, and the weight of ending there."""

compiled = njit(cache=True, nogil=True, fastmath={"contract"}, error_model="numpy")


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
    row: Codes, odds: Floats, start: Floats, stay: Floats, enter: Floats, ahead: Floats
) -> None:
    """`ahead[t, s + 1]` sums the paths that are in state s at residue t."""
    for s in range(len(stay)):
        ahead[0, s + 1] = start[s] * odds[row[0], s]
    for t in range(1, len(row)):
        letter = row[t]
        for s in range(len(stay)):
            arriving = ahead[t - 1, s + 1] * stay[s] + ahead[t - 1, s] * enter[s]
            ahead[t, s + 1] = arriving * odds[letter, s]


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
    own, ahead = np.ones((UNKNOWN + 2, states)), np.zeros((codes.shape[1], states + 1))
    for i in range(len(codes)):
        fold = folds[i]
        _rescale(odds[fold], expected[i], own)
        _forward(codes[i, : lengths[i]], own, start[fold], stay[fold], enter[fold], ahead)
        for s in range(states):
            ends[i, s] = ahead[lengths[i] - 1, s + 1] * end[fold, s]
    return ends


@compiled
def final_chances(model: Model, longest: int) -> Floats:
    """By fold, length and state, what `final_odds` gives where no letter is preferred."""
    _, start, stay, enter, end = model
    row, even = np.zeros(longest, np.uint8), np.ones((1, stay.shape[1]))
    ahead = np.zeros((len(stay), longest + 1, stay.shape[1] + 1))
    for fold in range(len(stay)):
        _forward(row, even, start[fold], stay[fold], enter[fold], ahead[fold, 1:])
        for t in range(longest + 1):
            for s in range(stay.shape[1]):
                ahead[fold, t, s + 1] *= end[fold, s]
    return ahead[:, :, 1:]


@compiled
def expected_counts(
    codes: Codes,
    lengths: Integers,
    folds: Integers,
    expected: Floats,
    model: Model,
    weights: Floats,
    visits: Floats,
) -> tuple[Floats, Floats, Floats]:
    """For each fold and state: the letters seen, those due at odds of 1, and the starts, stays
    and entries. If `visits` has rows, it gets each state's share of each residue.
    """
    odds, start, stay, enter, end = model
    states = stay.shape[1]
    seen, due = np.zeros((len(odds), UNKNOWN + 1, states)), np.zeros(odds.shape)
    moves = np.zeros((len(odds), 3, states))
    own, ahead = np.ones((UNKNOWN + 2, states)), np.zeros((codes.shape[1], states + 1))
    behind, here, occupied = np.zeros((codes.shape[1], states)), np.zeros(states), np.zeros(states)
    emitted = np.zeros(states + 1)
    for i in np.flatnonzero(weights):
        fold, last = folds[i], lengths[i] - 1
        stays, enters = stay[fold], enter[fold]
        onward = enters[1:]
        _rescale(odds[fold], expected[i], own)
        _forward(codes[i, : last + 1], own, start[fold], stays, enters, ahead)
        behind[last] = end[fold] * (weights[i] / (ahead[last, 1:] * end[fold]).sum())
        occupied[:] = 0
        for t in range(last, -1, -1):
            letter = codes[i, t]
            known = 1.0 if letter < UNKNOWN else 0.0
            for s in range(states):
                here[s] = ahead[t, s + 1] * behind[t, s]
                emitted[s] = behind[t, s] * own[letter, s]
            for s in range(states):
                seen[fold, letter, s] += here[s]
                occupied[s] += known * here[s]
            if len(visits):
                for s in range(states):
                    visits[i, t, s] = here[s]
            if t:
                for s in range(states):
                    behind[t - 1, s] = stays[s] * emitted[s]
                    moves[fold, 1, s] += ahead[t - 1, s + 1] * stays[s] * emitted[s]
                for s in range(states - 1):
                    behind[t - 1, s] += onward[s] * emitted[s + 1]
        for s in range(states):
            moves[fold, 0, s] += here[s]
        for letter in range(LETTERS):
            for s in range(states):
                due[fold, letter, s] += occupied[s] * own[-1, s] * expected[i, letter]
    for fold in range(len(odds)):
        for s in range(states):  # A state is reached by a start, a stay or an entry.
            moves[fold, 2, s] = seen[fold, :, s].sum() - moves[fold, 0, s] - moves[fold, 1, s]
    return seen[:, :LETTERS], due, moves
