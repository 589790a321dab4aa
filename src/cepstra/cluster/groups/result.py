"""`Groups`: what every model of `find_groups` returns."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cepstra.cluster.assessment.silhouettes import members_of
from cepstra.cluster.trees.linkages import build_tree
from cepstra.cluster.trees.tree import Tree
from cepstra.core.arrays import Floats, Integers
from cepstra.core.results import Note, Readable
from cepstra.distance.matrix import Distances

Flags = NDArray[np.bool_]

TYPICAL_MEMBERS = 3  # Few enough to name in a table's cell.


@dataclass(frozen=True, eq=False)
class Evidence:
    """The support for each number of groups in `candidates`; higher `scores` are better.

    `measure` names the scores, as an axis label would. `best` is the number that "auto" takes,
    and `alternatives` are the other good ones, best first. Where a model also checks that the
    groups are real, `sound` marks the candidates that pass.
    """

    measure: str
    candidates: Integers
    scores: Floats
    best: int
    alternatives: tuple[int, ...] = ()
    sound: Flags | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Groups(Readable):
    """`clusters` (1 to k), `confidence` (0 to 1) and `outliers` have an entry a series, in the
    order of the input. An outlier has the number of its nearest group, but did not help form it.

    `typical` (positions, the most typical first) and `traits` (a sentence on what sets the group
    apart) have an entry a group. `basis` ends the sentence "Within a group the series ...".
    `distances` are those that the model saw. `description` is the model's own account of the
    groups, such as their typical curves.
    """

    names: tuple[str, ...]
    clusters: Integers
    confidence: Floats
    outliers: Flags
    automatic: bool
    evidence: Evidence
    typical: tuple[Integers, ...]
    traits: tuple[str, ...]
    basis: str
    distances: Distances
    description: object = None
    notes: tuple[Note, ...] = ()

    def _sentences(self) -> list[str]:
        count = f"{len(self.names):,} series"
        said = f"{count} in {self.k:,} groups, whose members {self.basis}."
        outliers = [f"Outliers: {self.outliers.sum():,}."] * bool(self.outliers.any())
        warned = (f"Warning: {note.text}" for note in self.notes if note.warning)
        return [said if self.k > 1 else f"{count} in one group.", *outliers, *warned]

    def _shown_table(self) -> Any:
        import pandas as pd

        typical = [self.names[own[0]] for own in self.typical]
        columns = {"size": self.sizes, "typical": typical, "trait": self.traits}
        return pd.DataFrame({"cluster": range(1, self.k + 1)} | columns) if self.k > 1 else None

    @property
    def k(self) -> int:
        return len(self.typical)

    @property
    def structured(self) -> bool:
        """Whether the data shows more than one group, whichever k was asked for."""
        return self.evidence.best > 1

    @cached_property
    def sizes(self) -> Integers:
        return np.bincount(self.clusters, minlength=self.k + 1)[1:]

    @cached_property
    def tree(self) -> Tree:
        """DIANA on `distances`. It is built on first use, in a time that grows as n²."""
        return build_tree(self.distances)


def numbered_by_size(labels: Integers) -> Integers:
    """Renumber from 1, the largest group first; among equals, by first appearance."""
    _, firsts, codes, sizes = np.unique(
        labels, return_index=True, return_inverse=True, return_counts=True
    )
    return np.lexsort((firsts, -sizes)).argsort()[codes] + 1


def most_typical(clusters: Integers, remoteness: Floats) -> tuple[Integers, ...]:
    """For each group, the positions of the members with the least `remoteness`."""
    return tuple(
        members[np.argsort(remoteness[members], kind="stable")[:TYPICAL_MEMBERS]]
        for members in members_of(clusters)
    )
