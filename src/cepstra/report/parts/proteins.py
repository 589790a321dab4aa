"""The kinds of signal among proteins: their motifs, stretches, typical members and words."""

from dataclasses import replace
from typing import Any

from cepstra.report.blocks import Part, Results
from cepstra.report.figures import proteins as figures
from cepstra.report.figures.groups import evidence
from cepstra.report.figures.tree import dendrogram
from cepstra.report.parts.groups import other_counts
from cepstra.report.words import counted, joined, quoted
from cepstra.storage.tables import Preview

Row = dict[str, Any]

_MOST_LEADING = 4
_MOST_DRAWN = 18
_MOST_NAMED = 5
_MOST_WORDS = 2
_MOST_COMPARED = 2
_FEWEST_TO_JUDGE = 30  # Fewer sequences show only a motif that is nearly exact.
_SHOWN_RESIDUES = 60
_SHOWN = ("cluster", "size", "motif", "trait", "words", "confidence", "outliers")


def add_proteins(part: Part, cluster: Results) -> None:
    summary, view, tables = cluster.summary, cluster.view, cluster.tables
    assigned = summary["method"] == "assigned"
    part.findings.append(_assigned(summary) if assigned else _groups(summary))
    for number, groups in summary.get("inside", {}).items():
        found = _kinds(groups) if len(groups) > 1 else "is one group"
        part.findings.append(f"Cluster {number} {'holds ' * (len(groups) > 1)}{found}.")
    _add_logos(part, view, summary["ends"])
    part.add_table(
        "The clusters. In a motif, a capital is in half of the members or more, a small letter in "
        "a quarter, and x is any residue.",
        _only(tables["cluster_summary"], _SHOWN),
    )
    part.add_table("The groups inside the chosen clusters.", tables.get("subclusters"))
    part.add_table("Known labels against clusters.", tables.get("confusion"))
    if not assigned:
        _add_account(part, cluster)
    part.add_table(
        "Each sequence's cluster. An outlier lacks the signal of even its nearest cluster.",
        tables["clusters"],
    )
    part.methods += _methods(summary)


def _add_logos(part: Part, view: Row, ends: bool) -> None:
    """The largest groups with a motif lead."""
    groups = view["portraits"]
    ranked = sorted(groups, key=lambda one: (not one["motif"], -one["size"]))
    leading = sorted(ranked[:_MOST_LEADING], key=lambda one: one["cluster"])
    part.lead.append(figures.logos("logos", leading, ends))
    others = sorted(ranked[_MOST_LEADING:_MOST_DRAWN], key=lambda one: one["cluster"])
    for name, own in (("more_logos", others), ("logos_inside", view.get("inside"))):
        if own:
            part.evidence.append(figures.logos(name, own[:_MOST_DRAWN], ends, columns=2))


def _add_account(part: Part, cluster: Results) -> None:
    summary, view, tables = cluster.summary, cluster.view, cluster.tables
    drawn = [*view["portraits"], *view.get("inside", ())][:_MOST_DRAWN]
    part.evidence.append(figures.hydropathy(drawn, summary["ends"]))
    part.add_table(
        "Charged and hydrophobic stretches: the median start and length, and the lengths between "
        "which half of the members lie.",
        tables.get("stretches"),
    )
    members = tables["typical_members"]
    cut = [
        text[:_SHOWN_RESIDUES] + "…" * (len(text) > _SHOWN_RESIDUES)
        for text in members.columns["sequence"]
    ]
    members = replace(members, columns=members.columns | {"sequence": cut})
    shown = ("cluster", "identifier", "description", "sequence")
    part.add_table("Typical members.", _only(members, shown))
    part.add_table(
        "Words that are enriched in the descriptions, with the shares of records that use them. "
        "They played no part in forming the clusters.",
        tables.get("cluster_words"),
    )
    if len(view["evidence"]["candidates"]) > 1:
        part.evidence.append(evidence(view["evidence"], summary["k"]))
    part.evidence.append(dendrogram(view["tree"]))
    part.add_table("Every clustering that was made, the one above first.", tables["clusterings"])
    part.notes += _details(summary)
    if any(note["code"] == "homologues" for note in summary["notes"]):
        part.done.append("counted each family of homologues once")


def _only(preview: Preview, names: tuple[str, ...]) -> Preview:
    columns = preview.columns
    return replace(preview, columns={name: columns[name] for name in names if name in columns})


def _sizes(groups: list[Row]) -> str:
    """As "120 with the motif sRRxFLk (cluster 2: “tat”) and 900 with no shared signal (1)"."""
    ordered = sorted(groups, key=lambda one: (one["background"], not one["motif"]))
    texts = [_group(one, first=place == 0) for place, one in enumerate(ordered)]
    if len(texts) > _MOST_NAMED + 1:
        last = texts[-1:] if ordered[-1]["background"] else []
        named = texts[: _MOST_NAMED - len(last)]
        texts = [*named, *last, f"{len(texts) - _MOST_NAMED} other groups"]
    return joined(texts, len(texts))


def _group(group: Row, first: bool) -> str:
    mark = group.get("mark") or group["motif"] or "no motif"
    # The words of the descriptions tell a biologist what a motif is.
    words = group.get("words", "").split(", ")[:_MOST_WORDS] if group["motif"] else []
    known = ", ".join(quoted(word) for word in words if word)
    place = f"{'cluster ' * first}{group['cluster']}{': ' * bool(known)}{known}"
    return (
        f"{group['size']:,} with {'the motif ' * (first and bool(group['motif']))}{mark} ({place})"
    )


def _kinds(groups: list[Row]) -> str:
    return f"{len(groups)} groups: {_sizes(groups)}"


def _groups(summary: Row) -> str:
    groups, count = summary["groups"], sum(summary["sizes"])
    if len(groups) > 1:
        verb = "form" if summary["structure"]["found"] else "show no real groups, but were cut into"
        return f"The sequences {verb} {_kinds(groups)}."
    if summary["structure"]["found"]:
        return f"The sequences were kept as one group, though they show {summary['best_k']}."
    doubt = " So few could hide more." if count < _FEWEST_TO_JUDGE else ""
    return f"The {count:,} sequences form one group, with {groups[0]['mark']}.{doubt}"


def _assigned(summary: Row) -> str:
    text = f"Assigned to the earlier groups: {_sizes([g for g in summary['groups'] if g['size']])}."
    if summary["outliers"]:
        text += f" No group fits {summary['outliers']:,} of them."
    return text


def _details(summary: Row) -> list[str]:
    notes = []
    if others := other_counts(summary):
        notes.append(f"The sequences also support k = {others}.")
    trees = {
        row["distance"]: row for row in summary["clusterings"][::-1] if row["method"] == "tree"
    }
    for beside in list(trees.values())[::-1][:_MOST_COMPARED]:
        notes.append(
            f"Beside these, the tree of the {beside['distance'].replace('_', ' ')} distance was "
            f"cut into {counted(beside['k'], 'cluster')} (all_clusters.tsv)."
        )
    return notes


def _methods(summary: Row) -> list[str]:
    if summary["method"] == "assigned":
        return ["Sequences were assigned to the most probable group of an earlier mixture."]
    parts = "weight matrices on their first four and last five residues"
    if not summary["ends"]:
        parts = "left-to-right hidden Markov models"
        if summary["clouds"]:
            parts += ", each joined with a normal density on the coordinates of an alignment kernel"
    chosen = " The number of groups was chosen by held-out likelihood." * summary["automatic"]
    return [
        f"The sequences were grouped by a mixture of {parts}, fitted by cross-validated EM with "
        f"homologues weighted down.{chosen}"
    ]
