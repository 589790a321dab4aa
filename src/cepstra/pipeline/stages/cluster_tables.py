"""The tables that every kind of clustering writes, and those of any model of `find_groups`."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from cepstra.cluster.analysis import Map, map_of
from cepstra.cluster.assessment.scores import Agreement, agreement
from cepstra.cluster.assessment.silhouettes import silhouettes
from cepstra.cluster.groups.result import Groups
from cepstra.cluster.trees.linkages import build_tree
from cepstra.cluster.trees.tree import MOST_IN_A_TREE
from cepstra.core.arrays import Floats, Integers, spread_evenly
from cepstra.core.results import Note
from cepstra.core.seeds import generator
from cepstra.pipeline.job.task import Task
from cepstra.pipeline.stages.cluster_views import map_view, tree_view
from cepstra.pipeline.stages.common import notes_as_json
from cepstra.storage.tables import from_rows

Row = dict[str, Any]
Labels = Sequence[str] | None

_MOST_CONFUSED_CLUSTERS = 200
_MOST_NAMED_OUTLIERS = 20


@dataclass(frozen=True, eq=False)
class Result:
    """One clustering: its `row` of clusterings.tsv, and each series' cluster as it is written.

    The headline also has `verdicts` for the summary, and a `view` for the figures.
    """

    row: Row
    names: tuple[str, ...]
    clusters: Integers
    verdicts: Row = field(default_factory=dict)
    view: Row = field(default_factory=dict)


def add_sweep(task: Task, results: list[Result]) -> list[Row]:
    """Write the scores and the members of all clusterings, and return the former."""
    rows = [{"clustering": number} | result.row for number, result in enumerate(results, 1)]
    task.add_table("clusterings", from_rows(rows))
    if len(results) > 1:
        names = list(dict.fromkeys(name for result in results for name in result.names))
        table: Row = {"series": names}
        for number, result in enumerate(results, 1):
            assigned = dict(zip(result.names, result.clusters.tolist(), strict=True))
            table[f"clustering_{number}"] = list(map(assigned.get, names))
        task.add_table("all_clusters", table)
    return rows


def agreement_scores(scored: Agreement | None) -> Row:
    if scored is None:
        return {}
    row = asdict(scored.observed)
    for name in ("shuffled", "trivial"):
        row |= {f"{name}_{key}": value for key, value in asdict(getattr(scored, name)).items()}
    return row


def add_assessment(
    task: Task,
    names: tuple[str, ...],
    clusters: Integers,
    widths: Floats,
    labels: Labels,
    layout: Map | None,
    scored: Agreement | None,
) -> None:
    """`clusters` are numbered as they are written; those of `scored` count from 1."""
    series = np.array(names, dtype=object)
    known = {"label": labels} if labels else {}
    task.add_table(
        "silhouettes", {"series": series, "cluster": clusters, "silhouette": widths} | known
    )
    if layout:
        chosen, (x, y) = layout.positions, layout.coordinates.T
        task.add_table(
            "map", {"series": series[chosen], "cluster": clusters[chosen], "x": x, "y": y}
        )
    if scored and np.ptp(clusters) < _MOST_CONFUSED_CLUSTERS:
        add_confusion(task, scored, offset=int(clusters.min()) - 1)


def add_confusion(task: Task, scored: Agreement, offset: int = 0) -> None:
    counts = zip(scored.clusters, scored.confusion.T, strict=True)
    columns = {f"cluster_{cluster + offset}": column for cluster, column in counts}
    task.add_table("confusion", {"label": scored.classes} | columns)


def result_of_groups(task: Task, found: Groups, labels: Labels, number: int = 1) -> Result:
    """The sweep's clustering of this `number`. For the first, every table and the tree is added."""
    for_widths, for_scores, for_map = generator(task.settings["seed"]).spawn(3)
    widths = silhouettes(found.distances.sums, found.clusters, for_widths).widths
    scored = agreement(labels, found.clusters, for_scores) if labels and any(labels) else None
    clusters = found.clusters + task.numbers_before(f"clustering {number}", found.k)
    row = {
        "method": "groups",
        "distance": found.distances.name,
        "order": None,
        "smooth": None,
        "linkage": None,
        "k": found.k,
        "largest": int(found.sizes.max()),
        "silhouette": float(widths.mean()),
        "divisive_coefficient": None,
    } | agreement_scores(scored)
    if number > 1:
        return Result(row, found.names, clusters)
    layout = map_of(found.distances, found.clusters, for_map)
    add_assessment(task, found.names, clusters, widths, labels, layout, scored)
    _add_groups(task, found, clusters, widths)
    leaves, notes = spread_evenly(len(clusters), MOST_IN_A_TREE), list(found.notes)
    tree = build_tree(found.distances.select(leaves), threads=task.threads)
    task.add_text("tree.nwk", tree.newick() + "\n")
    if len(leaves) < len(clusters):
        notes.append(Note("sampled_tree", f"The trees have {len(leaves):,} of the series."))
    evidence = found.evidence
    view = {
        "tree": tree_view(tree, clusters[leaves], labels and [labels[i] for i in leaves]),
        "map": map_view(layout, found.names, clusters),
        "evidence": {
            key: getattr(evidence, key) for key in ("measure", "candidates", "scores", "sound")
        },
    }
    verdicts = _verdicts(found, int(clusters.min())) | {"notes": notes_as_json(notes)}
    row["divisive_coefficient"] = tree.divisive_coefficient
    return Result(row, found.names, clusters, verdicts, view)


def _verdicts(found: Groups, first: int) -> Row:
    outliers = np.flatnonzero(found.outliers)
    return {
        "automatic": found.automatic,
        "first_cluster": first,
        "sizes": found.sizes,
        "stability": None,
        "structure": {"found": found.structured}
        | dict.fromkeys(("separation", "reference", "pvalue")),
        "best_k": found.evidence.best,
        "other_k": found.evidence.alternatives,
        "basis": found.basis,
        "traits": found.traits,
        "medoids": [found.names[own[0]] for own in found.typical],
        "outliers": len(outliers),
        "first_outliers": [found.names[i] for i in outliers[:_MOST_NAMED_OUTLIERS]],
        "description": None,
    }


def _add_groups(task: Task, found: Groups, clusters: Integers, widths: Floats) -> None:
    names, evidence = np.array(found.names, dtype=object), found.evidence

    def totals(values: Any) -> np.ndarray:
        return np.bincount(found.clusters, values)[1:]

    sureness = {"confidence": found.confidence, "outlier": found.outliers}
    task.add_table("clusters", {"series": names, "cluster": clusters} | sureness)
    summary = {
        "cluster": np.unique(clusters),
        "size": found.sizes,
        "medoid": [names[own[0]] for own in found.typical],
        "silhouette": totals(widths) / found.sizes,
        "stability": [None] * found.k,
        "confidence": totals(found.confidence) / found.sizes,
        "outliers": totals(found.outliers).astype(np.int64),
        "typical": ["; ".join(names[own]) for own in found.typical],
        "trait": found.traits,
    }
    task.add_table("cluster_summary", summary)
    unknown = [None] * len(evidence.candidates)
    selection = {
        "k": evidence.candidates,
        "silhouette": evidence.scores if "silhouette" in evidence.measure else unknown,
        "score": evidence.scores,
        "sound": unknown if evidence.sound is None else evidence.sound,
    }
    task.add_table("k_selection", selection)
