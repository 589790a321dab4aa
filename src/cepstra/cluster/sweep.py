"""The results of a sweep over distances, linkages and numbers of clusters.

The first clustering is the headline, and is kept whole. The report loads these types, so nothing
here imports compiled code.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from cepstra.cluster.analysis import Clustering, HeatMap, Map
from cepstra.cluster.groups import Groups
from cepstra.cluster.proteins.portraits import Logo, Portrait
from cepstra.cluster.scores import Agreement
from cepstra.cluster.trees import Tree
from cepstra.core.arrays import Integers
from cepstra.core.results import Note

Labels = Sequence[str] | None


@dataclass(frozen=True)
class DistanceUsed:
    """A setting is None where it makes no difference. `variant` names the series' encoding."""

    name: str
    order: int | None = None
    variant: str | None = None
    smooth: int | None = None


@dataclass(frozen=True)
class DistanceSweep:
    """The distances that were measured, of which the first has this `description`.

    `method` is the config's, or "tree" where the distances decide that. They are `named` if the
    config asked for them.
    """

    method: str
    named: bool
    entries: tuple[DistanceUsed, ...]
    description: str | None
    notes: tuple[Note, ...]


@dataclass(frozen=True, eq=False)
class SweepEntry:
    """One clustering, whose `method` is "groups", "tree" or "assigned".

    An assignment to earlier groups has no distance, and so none of the scores that need one.
    """

    method: str
    k: int
    agreement: Agreement | None
    distance: DistanceUsed | None = None
    linkage: str | None = None
    largest: int | None = None
    silhouette: float | None = None
    divisive_coefficient: float | None = None


@dataclass(frozen=True, eq=False)
class TreeCut:
    """The clusters of several quantities share a table, so `offset` is added to their numbers."""

    clustering: Clustering
    offset: int
    labels: Labels
    heat_map: HeatMap
    distance: DistanceUsed
    description: str | None

    @property
    def clusters(self) -> Integers:
        return self.clustering.clusters + self.offset


@dataclass(frozen=True, eq=False)
class ProteinCluster:
    """A subgroup has a `name` such as "2a", which unlike 2.1 no spreadsheet takes for a number."""

    name: int | str
    size: int
    logo: Logo
    background: bool


@dataclass(frozen=True, eq=False)
class DescribedCluster(ProteinCluster):
    """`words` are those that are enriched in the members' descriptions, the surest first."""

    portrait: Portrait
    words: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Signals:
    """The groups of proteins, and those `inside` the clusters of these numbers.

    Peptides may be read by their `ends`, and the model may be of HMMs alone or have `gaussians`.
    """

    clusters: tuple[DescribedCluster, ...]
    inside: dict[int, tuple[DescribedCluster, ...]]
    ends: bool
    gaussians: bool


@dataclass(frozen=True, eq=False)
class FoundGroups:
    """What `find_groups` gave, with `offset` as in `TreeCut`.

    The `tree` is of the series at `tree_positions`. Only proteins have `signals`.
    """

    groups: Groups
    offset: int
    labels: Labels
    map: Map
    tree: Tree
    tree_positions: Integers
    signals: Signals | None = None

    @property
    def clusters(self) -> Integers:
        return self.groups.clusters + self.offset


@dataclass(frozen=True, eq=False)
class AssignedProteins:
    """The groups of an earlier run, with the sizes that they have among new sequences."""

    clusters: tuple[ProteinCluster, ...]
    outliers: int
    ends: bool


Headline = TreeCut | FoundGroups | AssignedProteins


@dataclass(frozen=True, eq=False)
class ClusterSweep:
    """`entries` has the scores of every clustering, the headline's first."""

    headline: Headline
    entries: tuple[SweepEntry, ...]
    notes: tuple[Note, ...]
