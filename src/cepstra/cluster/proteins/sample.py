"""The residues that the model reads, the sequences that it is trained on, and their families."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numba import njit

from cepstra.core.arrays import Flags, Floats, Integers
from cepstra.distance.alignment import AMINO_ACIDS, PADDING, UNKNOWN, WINDOW, Codes

LETTERS = len(AMINO_ACIDS)
SHORT = 12  # Up to this median length, peptides are held by both ends, as MHC class I holds them.
HEAD, TAIL = 4, 5  # Together the 9 residues of the commonest such peptide.

FOLDS = 5
# Residues are expected at this blend of a sequence's own composition and the set's. Otherwise an
# alanine-rich genome would look like a signal. A short peptide is all motif, and takes the set's.
OWN_COMPOSITION = 0.6

# Relatives are identical in this share of the residues that chance would leave different,
IDENTITY = 0.3
# and in more residues than a motif has: 13, or most of a short peptide.
LONGEST_MOTIF, SHORT_IDENTITY = 13, 0.65
LARGEST_SHIFT = 25  # Half the default window: beyond it, too little overlaps to tell.


def lengths_of(codes: Codes) -> Integers:
    return (codes != PADDING).sum(axis=1)


def letter_counts(codes: Codes) -> Floats:
    """How often each row holds each of the twenty amino acids."""
    cells = codes + (PADDING + 1) * np.arange(len(codes))[:, None]
    counts = np.bincount(cells.ravel(), minlength=len(codes) * (PADDING + 1))
    return counts.reshape(len(codes), -1)[:, :LETTERS].astype(float)


def checksums(codes: Codes) -> Integers:
    """A number for each row that sets it apart from the others, and arranges them as by chance."""
    sums = np.zeros(len(codes), dtype=np.uint64)
    for column in codes.T:
        mixed = (sums ^ (sums >> np.uint64(29)) ^ column) + np.uint64(1)
        sums = np.where(column == PADDING, sums, mixed * np.uint64(0x9E3779B97F4A7C15))
    return sums.view(np.int64)


@dataclass(frozen=True)
class Window:
    """Either the `ends` of each peptide, or its first `width` residues.

    With `initiator`, the first residue only marks the start of translation, and is not read.
    """

    ends: bool
    width: int
    initiator: bool

    @classmethod
    def of(cls, codes: Codes) -> "Window":
        ends = bool(np.median(lengths_of(codes)) <= SHORT)
        initiator = bool(np.mean(codes[:, 0] == AMINO_ACIDS.index("M")) > 0.5)
        return cls(ends, HEAD + TAIL if ends else codes.shape[1], initiator)

    @property
    def reach(self) -> int:
        """How many residues of a record matter."""
        return WINDOW if self.ends else self.width

    def read(self, codes: Codes) -> Codes:
        rows = _both_ends(codes) if self.ends else codes[:, : self.width].copy()
        if self.initiator:
            rows[:, 0] = UNKNOWN
        return rows


def _both_ends(codes: Codes) -> Codes:
    """A peptide that is too short for both leaves the middle columns unknown."""
    lengths, column = lengths_of(codes)[:, None], np.arange(HEAD + TAIL)
    heads = np.minimum(HEAD, (lengths + 1) // 2)
    source = np.where(column < HEAD, column, lengths - (HEAD + TAIL) + column)
    present = np.where(column < HEAD, source < heads, source >= heads)
    found = np.take_along_axis(codes, np.where(present, source, 0), axis=1)
    return np.where(present, found, np.uint8(UNKNOWN))


@dataclass(frozen=True, eq=False)
class Sample:
    """A row a sequence. Each is judged by what was fitted to the other `folds` only.

    `expected` is each sequence's composition in the absence of any signal, and `background` the
    set's. `coordinates` are those of the alignment distance; there are none where the HMMs
    stand alone, as for peptides that are read by their `ends`.
    """

    codes: Codes
    ends: bool
    background: Floats
    expected: Floats
    coordinates: Floats
    weights: Floats
    folds: Integers

    @classmethod
    def of(cls, codes: Codes, ends: bool, background: Floats, coordinates: Floats) -> "Sample":
        """With equal weights, and in one fold."""
        counts = letter_counts(codes) + background
        own = 0 if ends else OWN_COMPOSITION
        expected = own * counts / counts.sum(axis=1, keepdims=True) + (1 - own) * background
        weights, folds = np.ones(len(codes)), np.zeros(len(codes), dtype=np.int64)
        return cls(codes, ends, background, expected, coordinates, weights, folds)

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def has_coordinates(self) -> bool:
        return self.coordinates.shape[1] > 0

    @cached_property
    def lengths(self) -> Integers:
        return lengths_of(self.codes)

    @cached_property
    def size(self) -> float:
        """The number of unrelated sequences that this is worth."""
        return float(self.weights.sum())

    @cached_property
    def by_fold(self) -> list[tuple[Integers, Floats]]:
        """Each fold's rows, and the products of all pairs of their 1 and their coordinates."""
        terms = np.column_stack([np.ones(len(self)), self.coordinates])
        products = (terms[:, :, None] * terms[:, None]).reshape(len(self), -1)
        return [(rows := np.flatnonzero(self.folds == f), products[rows]) for f in range(FOLDS)]

    def select(self, rows: Integers) -> "Sample":
        by_row = ("codes", "expected", "coordinates", "weights", "folds")
        return replace(self, **{name: getattr(self, name)[rows] for name in by_row})


def training_sums(by_fold: Floats, held_out: bool) -> Floats:
    """From each fold's sums, those that its model is fitted to: the others', or one for all."""
    total = by_fold.sum(axis=0, keepdims=True)
    return total - by_fold if held_out else total


@njit(cache=True, nogil=True)
def _identities(row: Codes, columns: Codes, count: int) -> Codes:
    """The most identical residues at any one shift, between `row` and the first `count` columns."""
    width = len(row)
    best, same = np.zeros(count, np.uint8), np.zeros(count, np.uint8)
    for shift in range(-LARGEST_SHIFT, LARGEST_SHIFT + 1):
        same[:] = 0
        for position in range(max(0, -shift), min(width, width - shift)):
            letter, others = row[position], columns[position + shift]
            if letter < LETTERS:
                for other in range(count):
                    same[other] += np.uint8(others[other] == letter)
        for other in range(count):
            best[other] = max(best[other], same[other])
    return best


def relatives_among(codes: Codes) -> Flags:
    """A square matrix that marks the pairs of homologues, and each sequence with itself.

    A family must count once, and never be evidence for itself.
    """
    lengths, columns = lengths_of(codes), np.ascontiguousarray(codes.T)
    shares = letter_counts(codes) / lengths[:, None]
    related = np.eye(len(codes), dtype=bool)
    for row in range(1, len(codes)):
        shorter = np.minimum(lengths[row], lengths[:row])
        chance = shorter * (shares[:row] @ shares[row])
        beyond_a_motif = np.minimum(SHORT_IDENTITY * shorter, LONGEST_MOTIF)
        needed = chance + np.maximum(IDENTITY * (shorter - chance), beyond_a_motif)
        related[row, :row] = _identities(codes[row], columns, row) >= needed
    return related | related.T


def families_of(related: Flags) -> tuple[Integers, Floats]:
    """Each sequence's family, numbered from 0, and its weight: 1 over its number of relatives.

    A family is a well-connected sequence with its relatives and theirs. Longer chains are not
    followed, as they would in the end join unrelated proteins.
    """
    counts = related.sum(axis=1)
    founders = np.full(len(related), -1)
    for founder in np.argsort(-counts, kind="stable"):
        if founders[founder] < 0:
            founders[related[related[founder]].any(axis=0) & (founders < 0)] = founder
    return np.unique(founders, return_inverse=True)[1], 1 / counts
