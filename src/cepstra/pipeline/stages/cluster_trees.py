"""A tree, its cut and its scores for every distance, linkage and k of the sweep."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from cepstra.cluster.analysis import Clustering, cluster_series
from cepstra.cluster.trees.linkages import require_room
from cepstra.core.arrays import Integers
from cepstra.io.options import as_list
from cepstra.pipeline.job.task import Task
from cepstra.pipeline.stages.cluster_tables import (
    Labels,
    Result,
    Row,
    add_assessment,
    agreement_scores,
)
from cepstra.pipeline.stages.cluster_views import cluster_view
from cepstra.pipeline.stages.common import notes_as_json
from cepstra.pipeline.stages.protein_records import Records
from cepstra.settings.schema import sweep


def tree_results(task: Task, *, headline: bool) -> Iterator[Result]:
    """If the first is not the `headline`, it stands beside that of `find_groups`."""
    measured, read = (task.summary_of(job) for job in ("distances", "read"))
    first = True
    for number, entry in enumerate(measured["entries"]):
        distances, labels = task.load("distances", str(number))
        for linkage in as_list(task.settings["linkage"]):
            require_room(len(distances), linkage)
        for choice in sweep(task.settings, "linkage", "k"):
            leading = first and headline
            how = {"seed": task.settings["seed"], "threads": task.threads, "thorough": leading}
            found = cluster_series(distances, labels=labels, **choice, **how)
            clusters = found.clusters + task.numbers_before(f"tree {number} {choice}", found.k)
            result = Result({"method": "tree"} | entry | _scores(found), distances.ids, clusters)
            if first:
                task.add_text(
                    "tree.nwk" if leading else "distance_tree.nwk", found.tree.newick() + "\n"
                )
            if leading:
                _add_tables(task, found, clusters, labels)
                result.view.update(cluster_view(task, found, clusters, distances, labels))
                result.verdicts.update(_verdicts(found), description=measured["description"])
                result.verdicts["notes"] += measured["notes"]
                if read["kind"] == "sequences":
                    Records.stored(task, distances.ids).add_to_clusters(task)
            first = False
            yield result


def _scores(found: Clustering) -> Row:
    divisive = found.linkage == "diana"
    return {
        "linkage": found.linkage,
        "k": found.k,
        "largest": int(found.sizes.max()),
        "silhouette": float(found.silhouettes.mean()),
        "divisive_coefficient": found.tree.divisive_coefficient if divisive else None,
    } | agreement_scores(found.agreement)


def _verdicts(found: Clustering) -> Row:
    return {
        "automatic": found.automatic,
        "sizes": found.sizes,
        "stability": found.stability,
        "structure": found.structure and asdict(found.structure),
        "notes": notes_as_json(found.notes),
    }


def _add_tables(task: Task, found: Clustering, clusters: Integers, labels: Labels) -> None:
    ids, widths = found.tree.ids, found.silhouettes
    names = np.array(ids, dtype=object)
    confidence = np.maximum(widths, 0) if found.k > 1 else np.ones(len(ids))
    task.add_table("clusters", {"series": names, "cluster": clusters, "confidence": confidence})
    add_assessment(task, ids, clusters, widths, labels, found.map, found.agreement)
    table = {
        "cluster": np.unique(clusters),
        "size": found.sizes,
        "medoid": names[found.medoids],
        "silhouette": np.bincount(found.clusters, widths)[1:] / found.sizes,
        "stability": [None] * found.k if found.stability is None else found.stability,
    }
    task.add_table("cluster_summary", table)
    task.add_table("k_selection", {"k": found.candidates, "silhouette": found.curve})
