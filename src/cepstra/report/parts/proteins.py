"""The kinds of signal among proteins: their motifs, stretches, typical members and words."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from cepstra.cluster.groups import Groups
from cepstra.cluster.sweep import (
    AssignedProteins,
    ClusterSweep,
    DescribedCluster,
    FoundGroups,
    ProteinCluster,
    Signals,
    SweepEntry,
)
from cepstra.report.blocks import Part, Results
from cepstra.report.figures import proteins as figures
from cepstra.report.figures.clusters import dendrogram_of_groups
from cepstra.report.figures.groups import evidence
from cepstra.report.parts.groups import first_of_each_distance, only_columns, other_counts
from cepstra.report.words import counted, joined, quoted
from cepstra.storage.tables import Preview

_MOST_LEADING = 4
_MOST_DRAWN = 18
_MOST_NAMED = 5
_MOST_WORDS = 2
_MOST_COMPARED = 2
_FEWEST_TO_JUDGE = 30  # Fewer sequences show only a motif that is nearly exact.
_SHOWN_RESIDUES = 60
_SHOWN = ("cluster", "size", "motif", "trait", "words", "confidence", "outliers")
_EACH = "Each sequence's cluster. An outlier lacks the signal of even its nearest cluster."


def add_proteins(
    part: Part, headline: FoundGroups, signals: Signals, results: Results[ClusterSweep]
) -> None:
    found, tables = headline.groups, results.tables
    inner = [cluster for clusters in signals.inside.values() for cluster in clusters]
    part.findings.append(_groups(found, signals.clusters))
    for number, clusters in signals.inside.items():
        holds = f"holds {_kinds(clusters)}" if len(clusters) > 1 else "is one group"
        part.findings.append(f"Cluster {number} {holds}.")
    _add_logos(part, signals.clusters, inner, signals.ends)
    _add_clusters(part, tables)
    drawn = [*signals.clusters, *inner][:_MOST_DRAWN]
    part.evidence.append(figures.hydropathy(drawn, signals.ends))
    _add_members(part, tables)
    if len(found.evidence.candidates) > 1:
        part.evidence.append(evidence(found.evidence, found.k))
    part.evidence.append(dendrogram_of_groups(headline))
    part.add_table("Every clustering that was made, the one above first.", tables["clusterings"])
    part.add_table(_EACH, tables["clusters"])
    part.notes += _details(found, results.result.entries)
    if any(note.code == "homologues" for note in results.result.notes):
        part.done.append("counted each family of homologues once")
    part.methods.append(_method(found, signals))


def add_assigned(part: Part, assigned: AssignedProteins, tables: Mapping[str, Preview]) -> None:
    text = f"Assigned to the earlier groups: {_sizes([c for c in assigned.clusters if c.size])}."
    if assigned.outliers:
        text += f" No group fits {assigned.outliers:,} of them."
    part.findings.append(text)
    _add_logos(part, assigned.clusters, [], assigned.ends)
    _add_clusters(part, tables)
    part.add_table(_EACH, tables["clusters"])
    part.methods.append("Sequences were assigned to the most probable group of an earlier mixture.")


def _add_logos(
    part: Part, clusters: Sequence[ProteinCluster], inner: Sequence[ProteinCluster], ends: bool
) -> None:
    """The largest groups with a motif lead."""
    ranked = sorted(clusters, key=lambda one: (not one.logo.consensus, -one.size))
    leading = sorted(ranked[:_MOST_LEADING], key=clusters.index)
    part.lead.append(figures.logos("logos", leading, ends))
    others = sorted(ranked[_MOST_LEADING:_MOST_DRAWN], key=clusters.index)
    for name, own in (("more_logos", others), ("logos_inside", inner)):
        if own:
            part.evidence.append(figures.logos(name, own[:_MOST_DRAWN], ends, columns=2))


def _add_clusters(part: Part, tables: Mapping[str, Preview]) -> None:
    part.add_table(
        "The clusters. In a motif, a capital is in half of the members or more, a small letter in "
        "a quarter, and x is any residue.",
        only_columns(tables["cluster_summary"], _SHOWN),
    )
    part.add_table("The groups inside the chosen clusters.", tables.get("subclusters"))
    part.add_table("Known labels against clusters.", tables.get("confusion"))


def _add_members(part: Part, tables: Mapping[str, Preview]) -> None:
    part.add_table(
        "Charged and hydrophobic stretches: the median start and length, and the lengths between "
        "which half of the members lie.",
        tables.get("stretches"),
    )
    members = tables["typical_members"]
    cut = [
        f"{text[:_SHOWN_RESIDUES]}…" if len(text) > _SHOWN_RESIDUES else text
        for text in members.columns["sequence"]
    ]
    members = replace(members, columns=members.columns | {"sequence": cut})
    shown = ("cluster", "identifier", "description", "sequence")
    part.add_table("Typical members.", only_columns(members, shown))
    part.add_table(
        "Words that are enriched in the descriptions, with the shares of records that use them. "
        "They played no part in forming the clusters.",
        tables.get("cluster_words"),
    )


def _sizes(clusters: Sequence[ProteinCluster]) -> str:
    """As "120 with the motif sRRxFLk (cluster 2: “tat”) and 900 with no shared signal (1)"."""
    ordered = sorted(clusters, key=lambda one: (one.background, not one.logo.consensus))
    texts = [_cluster(one, first=place == 0) for place, one in enumerate(ordered)]
    if len(texts) > _MOST_NAMED + 1:
        last = texts[-1:] if ordered[-1].background else []
        named = texts[: _MOST_NAMED - len(last)]
        texts = [*named, *last, f"{len(texts) - _MOST_NAMED} other groups"]
    return joined(texts, len(texts))


def _cluster(cluster: ProteinCluster, first: bool) -> str:
    motif = cluster.logo.consensus
    mark = motif or "no motif"
    place = f"cluster {cluster.name}" if first else str(cluster.name)
    if isinstance(cluster, DescribedCluster):
        mark = cluster.portrait.mark
        if motif and cluster.words:  # They tell a biologist what the motif is.
            place += f": {', '.join(map(quoted, cluster.words[:_MOST_WORDS]))}"
    if first and motif:
        mark = f"the motif {mark}"
    return f"{cluster.size:,} with {mark} ({place})"


def _kinds(clusters: Sequence[ProteinCluster]) -> str:
    return f"{len(clusters)} groups: {_sizes(clusters)}"


def _groups(found: Groups, clusters: Sequence[DescribedCluster]) -> str:
    count = len(found.names)
    if found.k > 1:
        verb = "form" if found.structured else "show no real groups, but were cut into"
        return f"The sequences {verb} {_kinds(clusters)}."
    if found.structured:
        return f"The sequences were kept as one group, though they show {found.evidence.best}."
    doubt = " So few could hide more." if count < _FEWEST_TO_JUDGE else ""
    return f"The {count:,} sequences form one group, with {clusters[0].portrait.mark}.{doubt}"


def _details(found: Groups, entries: Sequence[SweepEntry]) -> list[str]:
    notes = []
    if others := other_counts(found):
        notes.append(f"The sequences also support k = {others}.")
    trees = first_of_each_distance([entry for entry in entries if entry.method == "tree"])
    return notes + [
        f"Beside these, the tree of {distance} was cut into {counted(entry.k, 'cluster')} "
        "(all_clusters.tsv)."
        for distance, entry in trees[:_MOST_COMPARED]
    ]


def _method(found: Groups, signals: Signals) -> str:
    parts = "weight matrices on their first four and last five residues"
    if not signals.ends:
        parts = "left-to-right hidden Markov models"
        if signals.gaussians:
            parts += ", each joined with a normal density on the coordinates of an alignment kernel"
    chosen = " The number of groups was chosen by held-out likelihood." if found.automatic else ""
    return (
        f"The sequences were grouped by a mixture of {parts}, fitted by cross-validated EM with "
        f"homologues weighted down.{chosen}"
    )
