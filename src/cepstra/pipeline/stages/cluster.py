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


def find_clusters(task: Task) -> Outcome:
    measured = task.summary_of("distances")
    if "skipped" in measured:
        raise (CepstraError if measured["suited"] else NotSuited)(measured["skipped"])
    results = list(_results(task))
    headline, rows = results[0], add_sweep(task, results)
    return Outcome(rows[0] | headline.verdicts | {"clusterings": rows}, headline.view)


def _results(task: Task) -> Iterator[Result]:
    measured = task.summary_of("distances")
    other_linkage = as_list(task.settings["linkage"]) != ["diana"] and measured["entries"]
    by_tree = measured["method"] == "tree" or (measured["method"] == "auto" and other_linkage)
    if by_tree or task.summary_of("read")["kind"] == "sequences":
        return tree_results(task, headline=True)
    from cepstra.pipeline.stages.cluster_groups import group_results

    return chain(group_results(task), tree_results(task, headline=False))
