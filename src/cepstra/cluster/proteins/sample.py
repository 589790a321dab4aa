"""`Sample`: the sequences that the mixture learns from, in the forms that its parts need."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cepstra.cluster.proteins.frame import lengths_of, letter_counts
from cepstra.core.arrays import Floats, Integers
from cepstra.distance.alignment import Codes

FOLDS = 5
# Residues are expected at this blend of a sequence's own composition and the set's. Otherwise an
# alanine-rich genome would look like a signal. A short peptide is all motif, and takes the set's.
OWN_COMPOSITION = 0.6


@dataclass(frozen=True, eq=False)
class Sample:
    """A row a sequence. Each is judged by what was learnt from the other `folds` only.

    `expected` is each sequence's composition in the absence of any signal, and `background` the
    set's. `coordinates` are those of the alignment distance; there are none where the chains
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
    def placed(self) -> bool:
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


def learnt_from(by_fold: Floats, held_out: bool) -> Floats:
    """From each fold's sums, those that its model learns from: the others', or one for all."""
    total = by_fold.sum(axis=0, keepdims=True)
    return total - by_fold if held_out else total
