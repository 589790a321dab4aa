"""The headline clustering, and the cut of a tree for every distance of the sweep."""

from collections.abc import Iterator
from itertools import chain

from cepstra.errors import CepstraError
from cepstra.io.options import as_list
from cepstra.pipeline.job.task import NotSuited, Outcome, Task
from cepstra.pipeline.stages.cluster_tables import Result, add_sweep
from cepstra.pipeline.stages.cluster_trees import tree_results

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
    results = list(_results(task))
    headline, rows = results[0], add_sweep(task, results)
    return Outcome(None, rows[0] | headline.verdicts | {"clusterings": rows}, view=headline.view)


def _results(task: Task) -> Iterator[Result]:
    measured = task.summary_of("distances")
    proteins = task.inventory.kind == "sequences"
    if proteins and "groups_from" in task.settings:
        from cepstra.pipeline.stages.protein_assignment import assigned_result

        return iter([assigned_result(task)])
    if "skipped" in measured:
        raise (CepstraError if measured["suited"] else NotSuited)(measured["skipped"])
    other_linkage = as_list(task.settings["linkage"]) != ["diana"] and measured["entries"]
    by_tree = measured["method"] == "tree" or (measured["method"] == "auto" and other_linkage)
    if (by_tree or not proteins) and (keys := _FOR_PROTEIN_GROUPS & task.settings.keys()):
        fix = "Set cluster.method: groups." if proteins else "Remove it."
        raise CepstraError(f"cluster.{min(keys)} is for the groups of proteins.", fix)
    if by_tree:
        return tree_results(task, headline=True)
    if proteins:
        from cepstra.pipeline.stages.proteins import protein_results

        return protein_results(task)
    from cepstra.pipeline.stages.cluster_groups import group_results

    return chain(group_results(task), tree_results(task, headline=False))
