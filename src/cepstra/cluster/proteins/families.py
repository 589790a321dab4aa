"""Find homologues, so that a family counts once and is never evidence for itself."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from cepstra.cluster.proteins.sample import LETTERS, lengths_of, letter_counts
from cepstra.core.arrays import Floats, Integers
from cepstra.distance.alignment import Codes

# Relatives are identical in this share of the residues that chance would leave different,
IDENTITY = 0.3
# and in more residues than a motif has: 13, or most of a short peptide.
LONGEST_MOTIF, SHORT_IDENTITY = 13, 0.65
LARGEST_SHIFT = 25  # Half the default window: beyond it, too little overlaps to tell.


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


def relatives_among(codes: Codes) -> NDArray[np.bool_]:
    """A square matrix that marks the pairs of homologues, and each sequence with itself."""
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


def families_of(related: NDArray[np.bool_]) -> tuple[Integers, Floats]:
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
