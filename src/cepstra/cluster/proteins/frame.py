"""Which residues of each sequence the model reads, as rows of small numbers."""

from dataclasses import dataclass

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.distance.alignment import AMINO_ACIDS, PADDING, UNKNOWN, WINDOW, Codes

LETTERS = len(AMINO_ACIDS)
SHORT = 12  # Up to this median length, peptides are held by both ends, as MHC class I holds them.
HEAD, TAIL = 4, 5  # Together the 9 residues of the commonest such peptide.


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
class Frame:
    """Either the `ends` of each peptide, or its first `width` residues.

    With `initiator`, the first residue only marks the start of translation, and is not read.
    """

    ends: bool
    width: int
    initiator: bool

    @classmethod
    def of(cls, codes: Codes) -> "Frame":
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
