"""How many groups there are, how firm they are, and how they match the labels."""

from typing import Any

from cepstra.report.blocks import Data, Part, Results
from cepstra.report.figures import clusters as figures
from cepstra.report.figures.tree import dendrogram
from cepstra.report.parts.groups import add_groups
from cepstra.report.parts.proteins import add_proteins
from cepstra.report.words import counted, joined, p_value

Row = dict[str, Any]

# Hennig's (2007) guide to the mean Jaccard index.
_FIRM, _DISSOLVING = 0.75, 0.6
_MOST_COMPARED = 3


def part_of(cluster: Results, data: Data) -> Part:
    part = Part("Which belong together?")
    part.comes_first = data.inventory.kind == "sequences"
    part.add_notes(cluster.summary["notes"])
    if "groups" in cluster.summary:
        add_proteins(part, cluster)
    else:
        (add_groups if cluster.summary["method"] == "groups" else _add_cut)(part, cluster, data)
    if "similarity" in cluster.summary:
        score = cluster.summary["adjusted_rand"]
        part.findings.append(f"They match the labels to an adjusted Rand index of {score:z.2f}.")
        part.notes += _agreement(cluster.summary)
        part.methods.append(
            "Clusters were compared with the labels, which played no part in forming them, by the "
            "similarity index (Liao 2005) and the adjusted Rand index."
        )
    return part


def _add_cut(part: Part, cluster: Results, data: Data) -> None:
    summary, view, tables = cluster.summary, cluster.view, cluster.tables
    part.findings.append(_groups(summary))
    part.notes += _firmness(summary)
    part.evidence.append(dendrogram(view["tree"]))
    part.add_table(
        "The clusters. A medoid is its cluster's most central series.", tables["cluster_summary"]
    )
    part.add_table("Known labels against clusters.", tables.get("confusion"))
    part.add_table(
        "Every clustering of the sweep. The first is the one drawn.", tables["clusterings"]
    )
    if summary["k"] > 1 and data.count > 2:
        part.evidence.append(figures.heat_map(view["heat"], data.count))
        part.evidence.append(figures.map_figure(view["map"], data.count))
        part.evidence.append(figures.silhouettes(view["silhouettes"], view["curve"], summary["k"]))
    if "means" in view:
        scale = data.inventory.variants[0] if data.inventory.kind == "sequences" else None
        part.lead.append(figures.means(view["means"], summary["k"], data.time_scale, scale))
    part.add_table("Each series' cluster.", tables["silhouettes"])
    part.methods += _methods(summary)


def _distance(row: Row) -> str:
    return f"the {row['distance'].replace('_', ' ')} distance"


def _groups(summary: Row) -> str:
    if summary["sizes"] == [1, 1]:
        return "Two series are too few to show groups; distances.tsv has their distance."
    sizes = joined([f"{size:,}" for size in summary["sizes"]], 10)
    split = f"{counted(summary['k'], 'cluster')} of {sizes} series"
    if summary["structure"] and not summary["structure"]["found"] and summary["automatic"]:
        return (
            f"There is no clear cluster structure by {_distance(summary)}. The best cut has "
            f"{split}."
        )
    how = "the number with the best silhouette" if summary["automatic"] else "the number asked for"
    return f"By {_distance(summary)} there are {split} ({how})."


def _firmness(summary: Row) -> list[str]:
    if not summary["stability"]:
        return []
    # A cluster of one is an outlier, and resampling says little about it.
    own = [s for s, size in zip(summary["stability"], summary["sizes"], strict=True) if size > 1]
    word = (
        "stable"
        if min(own) >= _FIRM
        else "fairly stable"
        if min(own) >= _DISSOLVING
        else "not all stable"
    )
    span = " to ".join(dict.fromkeys(f"{value:.2f}" for value in (min(own), max(own))))
    text = f"The clusters are {word} under resampling ({span} on a scale of 0 to 1)"
    if (structure := summary["structure"]) and structure["found"]:
        text += (
            ", and the data splits more cleanly than one cloud would "
            f"({p_value(structure['pvalue'])})"
        )
    elif structure and min(own) >= _DISSOLVING:
        text += ", as slices of one cloud can also be"
    return [f"{text}. The mean silhouette is {summary['silhouette']:.2f}."]


def _agreement(summary: Row) -> list[str]:
    sentences = [
        f"Against the labels, the similarity index is {summary['similarity']:.2f} and the "
        "adjusted Rand "
        f"index {summary['adjusted_rand']:.2f}. Shuffled labels score "
        f"{summary['shuffled_similarity']:.2f} "
        f"and {summary['shuffled_adjusted_rand']:z.2f}, and a trivial split "
        f"{summary['trivial_similarity']:.2f} and {summary['trivial_adjusted_rand']:z.2f}."
    ]
    others = {
        row["distance"]: row for row in reversed(summary["clusterings"]) if "similarity" in row
    }
    del others[summary["distance"]]
    return sentences + [
        f"With {_distance(row)} the scores are {row['similarity']:.2f} and "
        f"{row['adjusted_rand']:z.2f}."
        for row in list(reversed(others.values()))[:_MOST_COMPARED]
    ]


def _methods(summary: Row) -> list[str]:
    distance = "the given distances"
    if summary["description"]:
        order = "" if summary["order"] is None else f" of order {summary['order']}"
        source = "; Savvides 2008" if summary["distance"].startswith("cepstral") else ""
        distance = f"{_distance(summary)}{order} ({summary['description']}{source})"
    tree = f"{summary['linkage']} linkage"
    if summary["linkage"] == "diana":
        tree = "divisive analysis (DIANA; Macnaughton-Smith et al. 1964)"
    chosen = ", the number with the highest mean silhouette" if summary["automatic"] else ""
    sentences = [
        f"The series were clustered by {tree} on {distance}, and the tree was cut into "
        f"{counted(summary['k'], 'cluster')}{chosen}."
    ]
    if summary["stability"]:
        sentences.append(
            "Stability is a cluster's mean Jaccard index with its best match in subsamples."
        )
    return sentences
