"""Guesses at a group that hides inside another, for EM to try."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from cepstra.cluster.proteins.chains import Chain, visits
from cepstra.cluster.proteins.frame import LETTERS, letter_counts
from cepstra.cluster.proteins.sample import Sample
from cepstra.core.arrays import Floats, Integers
from cepstra.distance.alignment import PADDING, UNKNOWN

Start = tuple[Floats, Chain]
"""Each sequence's share in the new group, and a chain to train for it."""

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


def starts_within(sample: Sample, chain: Chain, random: np.random.Generator) -> Iterator[Start]:
    """`chain` is that of the whole group."""
    untrained = Chain.untrained(sample)
    if sample.ends:
        yield from ((shares, untrained) for shares in _by_anchors(sample, chain, ANCHORS_PEPTIDES))
        yield from ((random.random(len(sample)), untrained) for _ in range(RANDOM_STARTS))
    else:
        yield from ((shares, chain) for shares in _by_anchors(sample, chain, ANCHORS))
        yield from ((shares, untrained) for shares in _along_axes(sample))
        yield from word_starts(sample, WORDS)


def _along_axes(sample: Sample) -> Iterator[Floats]:
    if not sample.placed:
        return
    weights = sample.weights / sample.size
    centred = sample.coordinates - weights @ sample.coordinates
    axes = np.linalg.eigh((centred.T * weights) @ centred)[1][:, ::-1][:, :AXES]
    for number, along in enumerate((centred @ axes).T):
        along = along * (1 if weights @ along**3 > 0 else -1)
        if number < 2:
            yield (along > 0).astype(float)
        yield (along > np.quantile(along, 1 - FRINGE)).astype(float)


def _by_anchors(sample: Sample, chain: Chain, most: int) -> Iterator[Floats]:
    """The sequences with one letter in one state, for those that best foretell the other states."""
    letters = (sample.codes[:, :, None] == np.arange(LETTERS)).astype(float)
    by_state = visits(chain, sample).swapaxes(1, 2) @ letters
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
        yield holders.astype(float), _chain_around(sample.select(rows), found[rows].argmax(axis=1))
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


def _chain_around(holders: Sample, positions: Integers) -> Chain:
    """A stretch of any length, and then the residues about the word."""
    chain = Chain.untrained(holders)
    lead = max(float(np.average(positions, weights=holders.weights)) - FLANK, 1)
    columns = min(WORD_SPAN + 2 * FLANK, chain.stay.shape[1] - 2)
    codes = np.pad(holders.codes, ((0, 0), (FLANK, columns)), constant_values=PADDING)
    for column in range(columns):
        letters = codes[np.arange(len(codes)), positions + column]
        seen = np.bincount(letters, holders.weights, PADDING + 1)[:LETTERS]
        chain.odds[:, :, column + 1] = (seen / holders.background + LETTERS) / (
            seen.sum() + LETTERS
        )
    chain.stay[:, 0], chain.stay[:, 1 : columns + 1] = lead / (lead + 1), SEED_STAY
    chain.start[:, 1 : FLANK + 2] = 1 / (lead + FLANK)
    chain.start[:] /= chain.start[0].sum()
    return chain
