"""The stored forms of a sweep of clusterings: its tables, its trees and its summary."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from cepstra.cluster.analysis import Map
from cepstra.cluster.groups import Description
from cepstra.cluster.scores import Agreement
from cepstra.cluster.sweep import (
    AssignedProteins,
    ClusterSweep,
    DescribedCluster,
    DistanceUsed,
    FoundGroups,
    Labels,
    ProteinCluster,
    SweepEntry,
    TreeCut,
)
from cepstra.cluster.trees import Tree
from cepstra.core.arrays import Flags, Floats, Integers
from cepstra.pipeline.job.task import Summary, Task
from cepstra.pipeline.stages.common import notes_as_json
from cepstra.storage.tables import from_rows

_MOST_CONFUSED_CLUSTERS = 200
_MOST_NAMED_OUTLIERS = 20


def add_sweep(
    task: Task, entries: Sequence[SweepEntry], members: Sequence[tuple[Sequence[str], Integers]]
) -> list[Summary]:
    """Write the scores and the members of all clusterings, and return the former."""
    rows = [{"clustering": number} | _row(task, one) for number, one in enumerate(entries, 1)]
    task.add_table("clusterings", from_rows(rows))
    if len(members) > 1:
        every = list(dict.fromkeys(name for names, _ in members for name in names))
        columns = {}
        for number, (names, clusters) in enumerate(members, 1):
            assigned = dict(zip(names, clusters.tolist(), strict=True))
            columns[f"clustering_{number}"] = list(map(assigned.get, every))
        task.add_table("all_clusters", {"series": every, **columns})
    return rows


def distance_columns(task: Task, used: DistanceUsed) -> Summary:
    """A user's own matrix has no column for smoothing, and a lone variant none for its name."""
    columns: Summary = {"distance": used.name, "order": used.order}
    if used.variant is not None:
        columns["variant"] = used.variant
    if task.inventory.kind != "matrix":
        columns["smooth"] = used.smooth
    return columns


def _row(task: Task, entry: SweepEntry) -> Summary:
    row: Summary = {"method": entry.method}
    if entry.distance is None:
        row |= {"distance": None, "linkage": None, "k": entry.k}
    else:
        row |= distance_columns(task, entry.distance) | {
            "linkage": entry.linkage,
            "k": entry.k,
            "largest": entry.largest,
            "silhouette": entry.silhouette,
            "divisive_coefficient": entry.divisive_coefficient,
        }
    if scored := entry.agreement:
        scores = {"": scored.observed, "shuffled_": scored.shuffled, "trivial_": scored.trivial}
        for prefix, score in scores.items():
            row |= {prefix + key: value for key, value in asdict(score).items()}
    return row


def add_tree(task: Task, name: str, tree: Tree) -> None:
    task.add_text(name, tree.newick() + "\n")


def add_cut(task: Task, cut: TreeCut) -> None:
    found, clusters = cut.clustering, cut.clusters
    names, widths = np.array(found.tree.ids, dtype=object), found.silhouettes
    confidence = np.maximum(widths, 0) if found.k > 1 else np.ones(len(names))
    add_tree(task, "tree.nwk", found.tree)
    task.add_table("clusters", {"series": names, "cluster": clusters, "confidence": confidence})
    _add_assessment(task, names, clusters, widths, cut.labels, found.map, found.agreement)
    table = {
        "cluster": np.unique(clusters),
        "size": found.sizes,
        "medoid": names[found.medoids],
        "silhouette": np.bincount(found.clusters, widths)[1:] / found.sizes,
        "stability": [None] * found.k if found.stability is None else found.stability,
    }
    task.add_table("cluster_summary", table)
    task.add_table("k_selection", {"k": found.candidates, "silhouette": found.curve})


def add_groups(task: Task, headline: FoundGroups, widths: Floats, scored: Agreement | None) -> None:
    found, clusters = headline.groups, headline.clusters
    names, evidence = np.array(found.names, dtype=object), found.evidence

    def totals(values: Floats | Flags) -> np.ndarray:
        return np.bincount(found.clusters, values)[1:]

    add_tree(task, "tree.nwk", headline.tree)
    _add_assessment(task, names, clusters, widths, headline.labels, headline.map, scored)
    certainty = {"confidence": found.confidence, "outlier": found.outliers}
    task.add_table("clusters", {"series": names, "cluster": clusters} | certainty)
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
        "sound": evidence.sound,
    }
    task.add_table("k_selection", selection)
    if found.description:
        _add_profiles(task, np.unique(clusters), found.description)


def _add_profiles(task: Task, numbers: Integers, description: Description) -> None:
    parts = [
        {
            "cluster": np.repeat(numbers, len(profiles.x)),
            "kind": np.full(profiles.median.size, kind, dtype=object),
            "x": np.tile(profiles.x, len(numbers)),
            "low": profiles.low.ravel(),
            "median": profiles.median.ravel(),
            "high": profiles.high.ravel(),
        }
        for kind, profiles in (("curve", description.curves), ("spectrum", description.spectra))
        if profiles
    ]
    table = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    task.add_table("cluster_profiles", table)


def _add_assessment(
    task: Task,
    names: np.ndarray,
    clusters: Integers,
    widths: Floats,
    labels: Labels,
    layout: Map | None,
    scored: Agreement | None,
) -> None:
    """`clusters` are numbered as they are written; those of `scored` count from 1."""
    known = {"label": labels} if labels else {}
    task.add_table(
        "silhouettes", {"series": names, "cluster": clusters, "silhouette": widths} | known
    )
    if layout:
        chosen, (x, y) = layout.positions, layout.coordinates.T
        task.add_table(
            "map", {"series": names[chosen], "cluster": clusters[chosen], "x": x, "y": y}
        )
    if scored and np.ptp(clusters) < _MOST_CONFUSED_CLUSTERS:
        add_confusion(task, scored, offset=int(clusters.min()) - 1)


def add_confusion(task: Task, scored: Agreement, offset: int = 0) -> None:
    counts = zip(scored.clusters, scored.confusion.T, strict=True)
    columns = {f"cluster_{cluster + offset}": column for cluster, column in counts}
    task.add_table("confusion", {"label": scored.classes} | columns)


def summary_of(result: ClusterSweep) -> Summary:
    """What summary.json has of the headline, beyond its row of clusterings.tsv."""
    headline, notes = result.headline, {"notes": notes_as_json(result.notes)}
    if isinstance(headline, FoundGroups):
        return _summary_of_groups(headline) | notes | _summary_of_model(headline)
    if isinstance(headline, AssignedProteins):
        return {
            "sizes": [cluster.size for cluster in headline.clusters],
            "outliers": headline.outliers,
            "groups": list(map(protein_row, headline.clusters)),
            "ends": headline.ends,
            **notes,
        }
    found = headline.clustering
    return {
        "automatic": found.automatic,
        "sizes": found.sizes,
        "stability": found.stability,
        "structure": found.structure and asdict(found.structure),
        **notes,
        "description": headline.description,
    }


def _summary_of_groups(headline: FoundGroups) -> Summary:
    found = headline.groups
    outliers = np.flatnonzero(found.outliers)
    return {
        "automatic": found.automatic,
        "first_cluster": headline.offset + 1,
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


def _summary_of_model(headline: FoundGroups) -> Summary:
    if signals := headline.signals:
        return {
            "ends": signals.ends,
            "clouds": signals.gaussians,
            "groups": list(map(protein_row, signals.clusters)),
            "inside": {
                str(number): list(map(protein_row, own)) for number, own in signals.inside.items()
            },
        }
    keys = ("view", "views", "plainest", "matching")
    return {key: getattr(headline.groups.description, key) for key in keys}


def protein_row(cluster: ProteinCluster) -> Summary:
    row: Summary = {"cluster": cluster.name, "size": cluster.size, "motif": cluster.logo.consensus}
    if not isinstance(cluster, DescribedCluster):
        return row | {"background": cluster.background}
    return row | {
        "mark": cluster.portrait.mark,
        "background": cluster.background,
        "trait": cluster.portrait.trait,
        "words": ", ".join(cluster.words),
    }
