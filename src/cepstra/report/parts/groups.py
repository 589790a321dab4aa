"""The groups that `find_groups` found in numeric series: how many, why, and what each is."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from cepstra.cluster.groups import Description, Groups
from cepstra.cluster.sweep import ClusterSweep, DistanceUsed, FoundGroups, SweepEntry
from cepstra.report.blocks import Data, Part, Results
from cepstra.report.figures import groups as figures
from cepstra.report.figures.clusters import dendrogram_of_groups, map_figure
from cepstra.report.figures.groups import ProfilePlot
from cepstra.report.figures.places import by_place
from cepstra.report.words import counted, joined, quoted
from cepstra.storage.tables import Preview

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


def add_groups(
    part: Part,
    headline: FoundGroups,
    description: Description,
    results: Results[ClusterSweep],
    data: Data,
) -> None:
    found, tables, count = headline.groups, results.tables, len(headline.groups.names)
    # Two series cannot show groups, so that question is not theirs to answer.
    answered = count >= _FEWEST_FOR_A_MAP or not found.automatic
    sentences = [_groups(found, description), *_trait(headline, description), *_outliers(found)]
    (part.findings if answered else part.notes).append(" ".join(sentences))
    part.notes += [*_details(found, description), *_tree_beside(results.result.entries)]
    first, *others = _plots(headline, description, data)
    if answered:
        part.lead.append(first.overlaid())
    if found.k > 1:
        what = "Each series' cluster"
        part.evidence += by_place(
            "cluster_places", data, found.names, headline.clusters, "Cluster", what
        )
    if found.k > figures.MOST_BANDS:
        part.add_figure(first.side_by_side)
    for plot in others:
        part.add_figure(plot.overlaid)
    if answered and any(note.code == "common_axis" for note in found.notes):
        part.done.append(
            _MATCHED.get(description.matching, "grouped curves over their common times")
        )
    summary = tables["cluster_summary"]  # Its medoid is the first of the typical members.
    part.add_table(
        "The clusters, their most typical members, and what sets each apart.",
        only_columns(summary, (name for name in summary.columns if name != "medoid")),
    )
    part.add_table("Known labels against clusters.", tables.get("confusion"))
    if count >= _FEWEST_FOR_A_MAP:
        part.add_figure(figures.evidence, found.evidence, found.k)
        part.add_figure(map_figure, headline.map, found.names, headline.clusters, count)
        part.add_figure(dendrogram_of_groups, headline)
    part.add_table("Each series' cluster. An outlier is given its nearest one.", tables["clusters"])
    part.add_table(
        "Every clustering that was made. The first is the one drawn.", tables["clusterings"]
    )
    part.methods += _methods(found, description)


def only_columns(preview: Preview, names: Iterable[str]) -> Preview:
    columns = preview.columns
    return replace(preview, columns={name: columns[name] for name in names if name in columns})


def distance_name(used: DistanceUsed) -> str:
    return f"the {used.name.replace('_', ' ')} distance"


def first_of_each_distance(entries: Sequence[SweepEntry]) -> list[tuple[str, SweepEntry]]:
    """Each distance in words, with its first clustering, in the order of their last ones."""
    first = {distance_name(one.distance): one for one in reversed(entries) if one.distance}
    return list(reversed(first.items()))


def other_counts(found: Groups) -> str:
    """The numbers of groups that are supported too, or nothing."""
    supported = (found.evidence.best, *found.evidence.alternatives)
    return joined([str(k) for k in supported if k not in (1, found.k)])


def _plots(headline: FoundGroups, description: Description, data: Data) -> list[ProfilePlot]:
    """That of the deciding view comes first, or for one group its curve. Noise has none."""
    plots = []
    if description.spectra and description.view in _SPECTRAL_VIEWS:
        plots.append(
            ProfilePlot.of_spectra(headline, description.spectra, description.matching, data)
        )
    if description.view != "cepstral" or description.has_common_curve:
        plots.append(ProfilePlot.of_curves(headline, description, data))
    return plots if headline.groups.k > 1 else plots[::-1]


def _groups(found: Groups, description: Description) -> str:
    k, sizes = found.k, found.sizes.tolist()
    if k > 1:
        each = joined([f"{size:,}" for size in sizes])
        span = " to ".join(dict.fromkeys(f"{size:,}" for size in (min(sizes), max(sizes))))
        split = f"{k:,} clusters of {each if k <= _MOST_NAMED else span} series"
        if not found.structured:
            return f"The best split into {split} shows no real groups."
        return f"There are {split}, whose members {found.basis}."
    if found.structured:
        best = found.evidence.best
        return f"The series were kept in one cluster, though they show {best} groups."
    if description.view == "cepstral" or sizes[0] < _FEWEST_TO_JUDGE:
        return "The series form one group."
    return "The curves form one group, differing only by degrees."


def _trait(headline: FoundGroups, description: Description) -> list[str]:
    found, group = headline.groups, description.plainest
    if not found.structured or found.k == 1:
        return []
    if group is None:
        typical = joined([quoted(found.names[own[0]]) for own in found.typical])
        return [f"Typical of them are {typical}."] if found.k <= _MOST_NAMED else []
    trait = found.traits[group]
    return [f"Cluster {headline.offset + group + 1} {trait[0].lower()}{trait[1:]}"]


def _outliers(found: Groups) -> list[str]:
    positions = np.flatnonzero(found.outliers)
    count = len(positions)
    if count > _MOST_NAMED:
        return [f"{count:,} series are outliers."]
    names = joined([quoted(found.names[i]) for i in positions])
    return [f"{names} {'is an outlier' if count == 1 else 'are outliers'}."] if count else []


def _details(found: Groups, description: Description) -> list[str]:
    notes = []
    views = {_VIEWS[view]: share for view, share in description.views.items() if view in _VIEWS}
    if views:
        shares = joined([f"{share:.2f} by {name}" for name, share in views.items()])
        notes.append(
            f"The clusters were decided by {next(iter(views))}. From 0 for chance to 1, "
            f"nearest neighbours agree with the clusters to {shares}."
        )
    if others := other_counts(found):
        notes.append(f"The data also supports k = {others}.")
    if found.k == 1 and description.view != "cepstral" and found.automatic:
        few = "So few curves could hide groups. " if len(found.names) < _FEWEST_TO_JUDGE else ""
        notes.append(f"{few}To slice the curves into clusters all the same, give a k.")
    return notes


def _tree_beside(entries: Sequence[SweepEntry]) -> list[str]:
    beside = next((entry for entry in entries if entry.method == "tree"), None)
    if beside is None or beside.distance is None:
        return []
    tree = "DIANA" if beside.linkage == "diana" else f"{beside.linkage} linkage"
    return [
        f"Beside these, {tree} on {distance_name(beside.distance)} was cut into "
        f"{counted(beside.k, 'cluster')}; all_clusters.tsv has both."
    ]


def _methods(found: Groups, description: Description) -> list[str]:
    if description.view == "cepstral":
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
    count = f"The number of clusters was chosen {chosen}." if found.automatic else ""
    tree = "The tree is by divisive analysis (DIANA; Macnaughton-Smith et al. 1964)."
    return [sentence for sentence in (how, count, tree) if sentence]
