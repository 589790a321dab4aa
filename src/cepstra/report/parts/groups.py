"""The groups that `find_groups` found in numeric series: how many, why, and what each is."""

from dataclasses import replace
from typing import Any

from cepstra.report.blocks import Data, Part, Results
from cepstra.report.figures import groups as figures
from cepstra.report.figures.clusters import map_figure
from cepstra.report.figures.groups import Portrait
from cepstra.report.figures.places import by_place
from cepstra.report.figures.tree import dendrogram
from cepstra.report.words import counted, joined, quoted
from cepstra.storage.tables import Preview

Row = dict[str, Any]

_VIEWS = {
    "course": "their course",
    "cross_correlation": "their shape at the best shift",
    "dtw": "their shape after warping",
    "multitaper": "their spectrum",
    "patterns": "their short patterns",
    "texture": "their texture",
}
_MATCHED = {
    "stretch": "stretched curves to one length to group them",
    "start": "aligned curves at their starts to group them",
}
_SPECTRAL_VIEWS = ("cepstral", "multitaper", "texture")
_MOST_NAMED = 3
_FEWEST_FOR_A_MAP = 3
_FEWEST_TO_JUDGE = 6  # With fewer curves, only a very wide gap can show.


def add_groups(part: Part, cluster: Results, data: Data) -> None:
    summary, view, tables = cluster.summary, cluster.view, cluster.tables
    count = sum(summary["sizes"])
    # Two series cannot show groups, so that question is not theirs to answer.
    told = part.findings if count >= _FEWEST_FOR_A_MAP or not summary["automatic"] else part.notes
    told.append(" ".join([_groups(summary), *_trait(summary), *_outliers(summary)]))
    part.notes += _details(summary)
    first, *others = _portraits(view["portraits"], summary, data)
    if told is part.findings:
        part.lead.append(first.overlaid())
    if summary["k"] > 1:
        names, clusters = view["members"]
        what = "Each series' cluster"
        part.evidence += by_place("cluster_places", data, names, clusters, "Cluster", what)
    if summary["k"] > figures.MOST_BANDS:
        part.add_figure(first.side_by_side)
    for portrait in others:
        part.add_figure(portrait.overlaid)
    if told is part.findings and any(note["code"] == "common_axis" for note in summary["notes"]):
        part.done.append(
            _MATCHED.get(summary["matching"], "grouped curves over their common times")
        )
    part.add_table(
        "The clusters, their most typical members, and what sets each apart.",
        _brief(tables["cluster_summary"]),
    )
    part.add_table("Known labels against clusters.", tables.get("confusion"))
    if count >= _FEWEST_FOR_A_MAP:
        part.add_figure(figures.evidence, view["evidence"], summary["k"])
        part.add_figure(map_figure, view["map"], count)
        part.add_figure(dendrogram, view["tree"])
    part.add_table("Each series' cluster. An outlier is given its nearest one.", tables["clusters"])
    part.add_table(
        "Every clustering that was made. The first is the one drawn.", tables["clusterings"]
    )
    part.methods += _methods(summary)


def _brief(preview: Preview) -> Preview:
    """The medoid is the first of the typical members."""
    kept = {name: cells for name, cells in preview.columns.items() if name != "medoid"}
    return replace(preview, columns=kept)


def _portraits(portraits: Row, summary: Row, data: Data) -> list[Portrait]:
    """That of the deciding view comes first, or for one group its curve. Noise has none."""
    time_scale, found = data.time_scale, []
    if portraits["spectra"] and summary["view"] in _SPECTRAL_VIEWS:
        found.append(Portrait.of_spectra(portraits, summary, time_scale))
    if summary["view"] != "cepstral" or portraits["shared_course"]:
        found.append(Portrait.of_curves(portraits, summary, data))
    return found if summary["k"] > 1 else found[::-1]


def _groups(summary: Row) -> str:
    k, sizes = summary["k"], summary["sizes"]
    if k > 1:
        each = joined([f"{size:,}" for size in sizes])
        span = " to ".join(dict.fromkeys(f"{size:,}" for size in (min(sizes), max(sizes))))
        split = f"{k:,} clusters of {each if k <= _MOST_NAMED else span} series"
        if not summary["structure"]["found"]:
            return f"The best split into {split} shows no real groups."
        return f"There are {split}, whose members {summary['basis']}."
    if summary["structure"]["found"]:
        return f"The series were kept in one cluster, though they show {summary['best_k']} groups."
    if summary["view"] == "cepstral" or sizes[0] < _FEWEST_TO_JUDGE:
        return "The series form one group."
    return "The curves form one group, differing only by degrees."


def _trait(summary: Row) -> list[str]:
    group = summary["plainest"]
    if not summary["structure"]["found"] or summary["k"] == 1:
        return []
    if group is None:
        typical = joined([quoted(name) for name in summary["medoids"]])
        return [f"Typical of them are {typical}."] * (summary["k"] <= _MOST_NAMED)
    trait = summary["traits"][group]
    return [f"Cluster {summary['first_cluster'] + group} {trait[0].lower()}{trait[1:]}"]


def _outliers(summary: Row) -> list[str]:
    count = summary["outliers"]
    if count > _MOST_NAMED:
        return [f"{count:,} series are outliers."]
    names = joined([quoted(name) for name in summary["first_outliers"]])
    return [f"{names} {'is an outlier' if count == 1 else 'are outliers'}."] if count else []


def other_counts(summary: Row) -> str:
    """The numbers of groups that are supported too, or nothing."""
    supported = (summary["best_k"], *summary["other_k"])
    return joined([str(k) for k in supported if k not in (1, summary["k"])])


def _details(summary: Row) -> list[str]:
    notes = []
    views = {_VIEWS[view]: share for view, share in summary["views"].items() if view in _VIEWS}
    if views:
        shares = joined([f"{share:.2f} by {name}" for name, share in views.items()])
        notes.append(
            f"The clusters were decided by {next(iter(views))}. From 0 for chance to 1, "
            f"nearest neighbours agree with the clusters to {shares}."
        )
    if others := other_counts(summary):
        notes.append(f"The data also supports k = {others}.")
    if summary["k"] == 1 and summary["view"] != "cepstral" and summary["automatic"]:
        few = "So few curves could hide groups. " if summary["sizes"][0] < _FEWEST_TO_JUDGE else ""
        notes.append(f"{few}To slice the curves into clusters all the same, give a k.")
    beside = next((row for row in summary["clusterings"] if row["method"] == "tree"), None)
    if beside:
        tree = "DIANA" if beside["linkage"] == "diana" else f"{beside['linkage']} linkage"
        notes.append(
            f"Beside these, {tree} on the {beside['distance'].replace('_', ' ')} distance was cut "
            f"into {counted(beside['k'], 'cluster')}; all_clusters.tsv has both."
        )
    return notes


def _methods(summary: Row) -> list[str]:
    if summary["view"] == "cepstral":
        how = (
            "The series shared no waveform beyond any common course, and were clustered by a "
            "normal mixture of their cepstral coefficients."
        )
        chosen = "by the integrated completed likelihood"
    else:
        how = (
            "The series were clustered by k-means on the joined spectral embeddings of their "
            "nearest-neighbour graphs in six views: values, cross-correlation, dynamic time "
            "warping, multitaper spectrum, and two summaries of random filters."
        )
        chosen = (
            "by the mean silhouette, among the splits that showed gaps or agreement of the views"
        )
    count = f"The number of clusters was chosen {chosen}." if summary["automatic"] else ""
    tree = "The tree is by divisive analysis (DIANA; Macnaughton-Smith et al. 1964)."
    return [sentence for sentence in (how, count, tree) if sentence]
