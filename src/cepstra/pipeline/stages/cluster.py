"""The headline clustering, and the cut of a tree for every distance of the sweep."""

from dataclasses import replace

from cepstra.cluster.analysis import Clustering, cluster_series, heat_map, map_of
from cepstra.cluster.find import find_groups
from cepstra.cluster.groups import Groups
from cepstra.cluster.scores import agreement, silhouettes
from cepstra.cluster.sweep import (
    ClusterSweep,
    DistanceSweep,
    DistanceUsed,
    FoundGroups,
    Headline,
    Labels,
    SweepEntry,
    TreeCut,
)
from cepstra.cluster.trees import MOST_IN_A_TREE, build_tree, require_room
from cepstra.core.arrays import Integers, spread_evenly
from cepstra.core.results import Note
from cepstra.core.seeds import generator
from cepstra.errors import CepstraError
from cepstra.io.options import as_list
from cepstra.pipeline.job.task import NotSuited, Outcome, Skipped, Task
from cepstra.pipeline.stages import cluster_tables as tables
from cepstra.pipeline.stages.common import headline_series
from cepstra.pipeline.stages.protein_records import ProteinSequences
from cepstra.settings.schema import sweep

COLUMNS = {
    "clusters": ("series", "cluster", "confidence"),
    "cluster_summary": ("cluster", "size", "medoid", "silhouette", "stability"),
    "cluster_profiles": ("cluster", "kind", "x", "low", "median", "high"),
    "silhouettes": ("series", "cluster", "silhouette"),
    "k_selection": ("k", "silhouette"),
    "confusion": ("label",),
    "map": ("series", "cluster", "x", "y"),
    "clusterings": ("clustering", "distance", "linkage", "k"),
    "all_clusters": ("series",),
}
_FOR_PROTEIN_GROUPS = {"inside", "groups_from"}


def find_clusters(task: Task) -> Outcome:
    made = _Clusterings(task)
    if made.of_proteins and "groups_from" in task.settings:
        made.assign()
    else:
        made.cluster(task.load("distances"))
    result = ClusterSweep(made.headline, tuple(made.entries), tuple(dict.fromkeys(made.notes)))
    rows = tables.add_sweep(task, result.entries, made.members)
    return Outcome(result, rows[0] | tables.summary_of(result) | {"clusterings": rows})


class _Clusterings:
    """Makes the clusterings in turn. The first is the headline, and gets all the tables."""

    headline: Headline

    def __init__(self, task: Task) -> None:
        self.task, self.of_proteins = task, task.inventory.kind == "sequences"
        self.entries: list[SweepEntry] = []
        self.members: list[tuple[tuple[str, ...], Integers]] = []
        self.notes: list[Note] = []

    def assign(self) -> None:
        from cepstra.pipeline.stages.proteins import assign_to_earlier_groups

        self.headline, scored = assign_to_earlier_groups(self.task)
        self.entries.append(SweepEntry("assigned", len(self.headline.clusters), scored))

    def cluster(self, measured: DistanceSweep | Skipped) -> None:
        if isinstance(measured, Skipped):
            raise (CepstraError if measured.suited else NotSuited)(measured.reason)
        settings = self.task.settings
        other_linkage = as_list(settings["linkage"]) != ["diana"] and bool(measured.entries)
        by_tree = measured.method == "tree" or (measured.method == "auto" and other_linkage)
        if (by_tree or not self.of_proteins) and (keys := _FOR_PROTEIN_GROUPS & settings.keys()):
            fix = "Set cluster.method: groups." if self.of_proteins else "Remove it."
            raise CepstraError(f"cluster.{min(keys)} is for the groups of proteins.", fix)
        if not by_tree:
            self._find_groups(measured)
        try:
            self._cut_trees(measured)
        except CepstraError as error:
            if by_tree or measured.named or not self.of_proteins:
                raise
            text = f"The cepstral tree was left out. {error.cause}"
            self.notes.append(Note("no_cepstral_tree", text))

    def _find_groups(self, measured: DistanceSweep) -> None:
        task, series = self.task, headline_series(self.task)
        for number, k in enumerate(dict.fromkeys(as_list(task.settings["k"])), 1):
            found = find_groups(series, k, task.settings["seed"])
            offset = task.numbers_before(f"clustering {number}", found.k)
            self.entries.append(self._assess(found, offset, series.labels, measured))
            self.members.append((found.names, found.clusters + offset))

    def _assess(
        self, found: Groups, offset: int, labels: Labels, measured: DistanceSweep
    ) -> SweepEntry:
        task = self.task
        for_widths, for_scores, for_map = generator(task.settings["seed"]).spawn(3)
        widths = silhouettes(found.distances.sums, found.clusters, for_widths).widths
        scored = agreement(labels, found.clusters, for_scores) if labels and any(labels) else None
        entry = SweepEntry(
            "groups",
            found.k,
            scored,
            DistanceUsed(found.distances.name),
            largest=int(found.sizes.max()),
            silhouette=float(widths.mean()),
        )
        if self.entries:
            return entry
        layout = map_of(found.distances, found.clusters, for_map)
        leaves = spread_evenly(len(found.names), MOST_IN_A_TREE)
        tree = build_tree(found.distances.select(leaves), threads=task.threads)
        self.headline = FoundGroups(found, offset, labels, layout, tree, leaves)
        tables.add_groups(task, self.headline, widths, scored)
        self.notes += found.notes
        if len(leaves) < len(found.names):
            text = f"The trees have {len(leaves):,} of the series."
            self.notes.append(Note("sampled_tree", text))
        self.notes += measured.notes
        if self.of_proteins:
            from cepstra.pipeline.stages.proteins import with_signals

            self.headline, notes = with_signals(task, self.headline)
            self.notes += notes
        return replace(entry, divisive_coefficient=tree.divisive_coefficient)

    def _cut_trees(self, measured: DistanceSweep) -> None:
        task = self.task
        for number, used in enumerate(measured.entries):
            distances, labels = task.load("distances", str(number))
            for linkage in as_list(task.settings["linkage"]):
                require_room(len(distances), linkage)
            for choice in sweep(task.settings, "linkage", "k"):
                leads = not self.entries
                how = {"seed": task.settings["seed"], "threads": task.threads, "thorough": leads}
                found = cluster_series(distances, labels=labels, **choice, **how)
                offset = task.numbers_before(f"tree {number} {choice}", found.k)
                if leads:
                    heat = heat_map(distances, found.tree)
                    self.headline = TreeCut(found, offset, labels, heat, used, measured.description)
                    self.notes += (*found.notes, *measured.notes)
                    tables.add_cut(task, self.headline)
                    if self.of_proteins:
                        ProteinSequences.stored(task, distances.ids).add_to_clusters(task)
                elif self.entries[-1].method != "tree":
                    tables.add_tree(task, "distance_tree.nwk", found.tree)
                self.entries.append(_entry_of_cut(found, used))
                self.members.append((distances.ids, found.clusters + offset))


def _entry_of_cut(found: Clustering, used: DistanceUsed) -> SweepEntry:
    return SweepEntry(
        "tree",
        found.k,
        found.agreement,
        used,
        found.linkage,
        int(found.sizes.max()),
        float(found.silhouettes.mean()),
        found.tree.divisive_coefficient if found.linkage == "diana" else None,
    )
