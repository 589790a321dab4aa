"""`Groups`, which every model of `find_groups` returns, and the steps that the models share."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from cepstra.cluster.scores import members_of
from cepstra.cluster.trees import Tree, build_tree, require_cluster_count
from cepstra.core.alignment import Matching
from cepstra.core.arrays import Flags, Floats, Integers
from cepstra.core.results import Note, Readable
from cepstra.distance.matrix import Distances, require_several

if TYPE_CHECKING:
    import pandas as pd

TYPICAL_MEMBERS = 3  # Few enough to name in a table's cell.
SHIFTED_VIEWS = ("cross_correlation", "dtw", "patterns")  # These forgive shifts in time.


@dataclass(frozen=True, eq=False)
class Evidence:
    """The support for each number of groups in `candidates`; higher `scores` are better.

    `measure` names the scores, as an axis label would. `best` is the number that "auto" takes,
    and `alternatives` are the other good ones, best first. `sound` marks the candidates that
    pass the model's check that the groups are real.
    """

    measure: str
    candidates: Integers
    scores: Floats
    best: int
    alternatives: tuple[int, ...]
    sound: Flags


@dataclass(frozen=True, eq=False)
class Profiles:
    """A row a group: at each `x` the median, and the range of the middle 80% of the members.

    For a few dozen series `members` has each group's rows, and otherwise it is empty.
    """

    x: Floats
    low: Floats
    median: Floats
    high: Floats
    members: list[Floats]


@dataclass(frozen=True, eq=False)
class Description:
    """`view` decided the groups, and `views` has each one's agreement with them, from 0 to 1.

    `curves` are over the times of the common axis, which matched the series by `matching`. Where
    the deciding view forgives shifts, members are first shifted onto their most typical one.
    `spectra` are over cycles per unit of that axis, and None for very short series.
    `plainest` counts from 0 to the group whose trait is the simplest to tell, if any is simple.
    With `has_common_curve` the series are noises about one curve, which the spectra leave out.
    """

    view: str
    views: dict[str, float]
    matching: Matching
    curves: Profiles
    spectra: Profiles | None
    plainest: int | None
    has_common_curve: bool


@dataclass(frozen=True, eq=False, repr=False)
class Groups(Readable):
    """The groups that `find_groups` found, and an account of each.

    Attributes
    ----------
    names : tuple of str
        The series, in the order of the input, which `clusters`, `confidence` and `outliers` share.
    clusters : ndarray of int
        Each series' group, from 1 to `k`. The largest group is the first.
    confidence : ndarray
        From 0 to 1, how surely a series belongs to its group and not to another.
    outliers : ndarray of bool
        The series that are like no others. Each has the number of its nearest group.
    k, sizes : int, ndarray of int
        The number of groups, and of the members of each.
    automatic, structured : bool
        Whether `k` was chosen from the data, and whether that shows more than one group.
    evidence : Evidence
        The `candidates` of k, their `scores`, the `best`, and good `alternatives`.
    typical : tuple of ndarray
        For each group the positions of up to three members, the most typical first.
    traits : tuple of str
        For each group a sentence on what sets it apart.
    basis : str
        What members share. It ends the sentence "Within a group the series ...".
    distances : Distances
        Those in the coordinates in which the groups were found.
    tree : Tree
        DIANA on `distances`.
    description : Description or None
        For numeric series, the deciding `view` and each group's `curves` and `spectra`.
    notes : tuple of Note
        What was done to the series, and any warnings.

    References
    ----------
    docs/methods/groups.md explains the models. The tree is that of
    Macnaughton-Smith, P., Williams, W. T., Dale, M. B. and Mockett, L. G. (1964). Dissimilarity
    analysis: a new technique of hierarchical sub-division. Nature 202, 1034-1035.

    Examples
    --------
    Simulated noises, of which seven change slowly and five quickly:

    >>> import cepstra
    >>> from cepstra.simulate import arma
    >>> simulated = arma([[0.7]] * 7 + [[-0.7]] * 5, length=200, count=12, seed=1)
    >>> groups = cepstra.find_groups(simulated)
    >>> groups.k, groups.sizes.tolist(), groups.basis
    (2, [7, 5], 'are closest in their spectra')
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
    description: Description | None = None
    notes: tuple[Note, ...] = ()

    def _sentences(self) -> list[str]:
        count = f"{len(self.names):,} series"
        said = f"{count} in {self.k:,} groups, whose members {self.basis}."
        outliers = [f"Outliers: {self.outliers.sum():,}."] if self.outliers.any() else []
        warned = (f"Warning: {note.text}" for note in self.notes if note.warning)
        return [said if self.k > 1 else f"{count} in one group.", *outliers, *warned]

    def _shown_table(self) -> "pd.DataFrame | None":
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


def requested_count(k: int | str, count: int) -> int | None:
    """The number of groups that is asked of `count` series, or None for "auto"."""
    require_several(count)
    if isinstance(k, str) and k == "auto":
        return None
    require_cluster_count(k, count)
    return int(k)


def posteriors(log_scores: Floats) -> tuple[Floats, Floats]:
    """Each row's scores as probabilities, and the log of their total."""
    highest = log_scores.max(axis=1, keepdims=True)
    scores = np.exp(log_scores - highest)
    totals = scores.sum(axis=1, keepdims=True)
    return scores / totals, (highest + np.log(totals))[:, 0]


def numbered_by_size(labels: Integers) -> Integers:
    """Renumber from 1, the largest group first; among equals, by first appearance."""
    _, firsts, codes, sizes = np.unique(
        labels, return_index=True, return_inverse=True, return_counts=True
    )
    return np.lexsort((firsts, -sizes)).argsort()[codes] + 1


def most_typical(clusters: Integers, atypicality: Floats) -> tuple[Integers, ...]:
    """For each group, the positions of the members with the least `atypicality`."""
    return tuple(
        members[np.argsort(atypicality[members], kind="stable")[:TYPICAL_MEMBERS]]
        for members in members_of(clusters)
    )
