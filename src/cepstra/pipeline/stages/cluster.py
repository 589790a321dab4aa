"""Trees, clusters and scores for every distance of the sweep. The first is the headline."""

from dataclasses import asdict
from typing import Any

import numpy as np

from cepstra.cluster.analysis import Clustering, cluster_series
from cepstra.cluster.trees.linkages import require_room
from cepstra.errors import CepstraError
from cepstra.io.options import as_list
from cepstra.pipeline.job.task import NotSuited, Outcome, Task
from cepstra.pipeline.stages.cluster_views import cluster_view
from cepstra.pipeline.stages.common import notes_as_json
from cepstra.settings.schema import sweep
from cepstra.storage.tables import from_rows

COLUMNS = {
    "clusters": ("series", "cluster"),
    "cluster_summary": ("cluster", "size", "medoid", "silhouette", "stability"),
    "silhouettes": ("series", "cluster", "silhouette"),
    "k_selection": ("k", "silhouette"),
    "confusion": ("label",),
    "map": ("series", "cluster", "x", "y"),
    "clusterings": ("clustering", "distance", "linkage", "k"),
    "all_clusters": ("series",),
}
_MOST_FASTA_FILES = 1000
_MOST_CONFUSED_CLUSTERS = 200
_FASTA_WIDTH = 60


def find_clusters(task: Task) -> Outcome:
    measured, read = (task.summary_of(job) for job in ("distances", "read"))
    if "skipped" in measured:
        raise (CepstraError if measured["suited"] else NotSuited)(measured["skipped"])
    for linkage in as_list(task.settings["linkage"]):
        require_room(read["series"], linkage)
    rows: list[dict[str, Any]] = []
    assignments = []
    for number, entry in enumerate(measured["entries"]):
        distances, labels = task.load("distances", str(number))[str(number)]
        for choice in sweep(task.settings, "linkage", "k"):
            how = {"seed": task.settings["seed"], "threads": task.threads, "thorough": not rows}
            found = cluster_series(distances, labels=labels, **choice, **how)
            if not rows:
                headline, view = found, cluster_view(task, found, distances, labels)
                _add_tables(task, found, labels)
            rows.append({"clustering": len(rows) + 1} | entry | _scores(found))
            assignments.append(dict(zip(distances.ids, found.clusters.tolist(), strict=True)))
    task.add_table("clusterings", from_rows(rows))
    if len(rows) > 1:
        names = list(dict.fromkeys(name for one in assignments for name in one))
        columns = {f"clustering_{i}": list(map(a.get, names)) for i, a in enumerate(assignments, 1)}
        task.add_table("all_clusters", {"series": names} | columns)
    if read["kind"] == "sequences" and headline.k <= _MOST_FASTA_FILES:
        _add_fasta(task, headline)
    summary = rows[0] | _verdicts(headline) | {"description": measured["description"]}
    return Outcome(summary | {"clusterings": rows}, view)


def _scores(found: Clustering) -> dict[str, Any]:
    row = {
        "linkage": found.linkage,
        "k": found.k,
        "largest": int(found.sizes.max()),
        "silhouette": float(found.silhouettes.mean()),
        "divisive_coefficient": found.tree.divisive_coefficient
        if found.linkage == "diana"
        else None,
    }
    if scored := found.agreement:
        row |= asdict(scored.observed)
        for name in ("shuffled", "trivial"):
            row |= {f"{name}_{key}": v for key, v in asdict(getattr(scored, name)).items()}
    return row


def _verdicts(found: Clustering) -> dict[str, Any]:
    return {
        "automatic": found.automatic,
        "sizes": found.sizes,
        "stability": found.stability,
        "structure": found.structure and asdict(found.structure),
        "notes": notes_as_json(found.notes),
    }


def _add_tables(task: Task, found: Clustering, labels: Any) -> None:
    names = np.array(found.tree.ids, dtype=object)
    members = {"series": names, "cluster": found.clusters}
    task.add_table("clusters", members)
    known = {"label": labels} if labels else {}
    task.add_table("silhouettes", members | {"silhouette": found.silhouettes} | known)
    table = {
        "cluster": np.arange(1, found.k + 1),
        "size": found.sizes,
        "medoid": names[found.medoids],
        "silhouette": np.bincount(found.clusters, found.silhouettes)[1:] / found.sizes,
        "stability": [None] * found.k if found.stability is None else found.stability,
    }
    task.add_table("cluster_summary", table)
    task.add_table("k_selection", {"k": found.candidates, "silhouette": found.curve})
    if found.map:
        chosen, (x, y) = found.map.positions, found.map.coordinates.T
        table = {"series": names[chosen], "cluster": found.clusters[chosen], "x": x, "y": y}
        task.add_table("map", table)
    if (scored := found.agreement) and found.k <= _MOST_CONFUSED_CLUSTERS:
        counts = zip(scored.clusters, scored.confusion.T, strict=True)
        columns = {f"cluster_{cluster}": column for cluster, column in counts}
        task.add_table("confusion", {"label": scored.classes} | columns)
    task.add_text("tree.nwk", found.tree.newick() + "\n")


def _add_fasta(task: Task, found: Clustering) -> None:
    fasta = task.load("read", "fasta")["fasta"]
    position = {name: i for i, name in enumerate(fasta["names"])}
    lines: list[list[str]] = [[] for _ in range(found.k)]
    for name, cluster in zip(found.tree.ids, found.clusters.tolist(), strict=True):
        header, residues = (fasta[key][position[name]] for key in ("headers", "residues"))
        lines[cluster - 1].append(">" + " ".join(header.splitlines()))
        starts = range(0, len(residues), _FASTA_WIDTH)
        lines[cluster - 1] += (residues[start : start + _FASTA_WIDTH] for start in starts)
    for cluster, own in enumerate(lines, 1):
        task.add_text(f"fasta/cluster_{cluster}.fasta", "\n".join(own) + "\n")
