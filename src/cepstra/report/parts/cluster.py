"""How many groups there are, how firm they are, and how they match the labels."""

from collections.abc import Mapping, Sequence

from cepstra.cluster.analysis import UNSTABLE, Clustering
from cepstra.cluster.scores import Agreement
from cepstra.cluster.sweep import AssignedProteins, ClusterSweep, SweepEntry, TreeCut
from cepstra.report.blocks import Data, Part, Results
from cepstra.report.figures import clusters as figures
from cepstra.report.parts.groups import add_groups, distance_name, first_of_each_distance
from cepstra.report.parts.proteins import add_assigned, add_proteins
from cepstra.report.words import counted, joined, p_value
from cepstra.storage.tables import Preview

_FIRM = 0.75  # Hennig's (2007) guide to the mean Jaccard index.
_MOST_COMPARED = 3


def part_of(results: Results[ClusterSweep], data: Data) -> Part:
    part, headline = Part("Which belong together?"), results.result.headline
    part.comes_first = data.inventory.kind == "sequences"
    part.add_notes(results.result.notes)
    if isinstance(headline, TreeCut):
        _add_cut(part, headline, results.tables, data)
    elif isinstance(headline, AssignedProteins):
        add_assigned(part, headline, results.tables)
    elif headline.signals:
        add_proteins(part, headline, headline.signals, results)
    elif headline.groups.description:
        add_groups(part, headline, headline.groups.description, results, data)
    entries = results.result.entries
    if scored := entries[0].agreement:
        score = scored.observed.adjusted_rand
        part.findings.append(f"They match the labels to an adjusted Rand index of {score:z.2f}.")
        part.notes += [_agreement(scored), *_other_agreements(entries)]
        part.methods.append(
            "Clusters were compared with the labels, which played no part in forming them, by the "
            "similarity index (Liao 2005) and the adjusted Rand index."
        )
    return part


def _add_cut(part: Part, cut: TreeCut, tables: Mapping[str, Preview], data: Data) -> None:
    found = cut.clustering
    part.findings.append(_clusters(found, distance_name(cut.distance)))
    part.notes += _firmness(found)
    part.evidence.append(figures.dendrogram(found.tree, cut.clusters, cut.labels))
    part.add_table(
        "The clusters. A medoid is its cluster's most central series.", tables["cluster_summary"]
    )
    part.add_table("Known labels against clusters.", tables.get("confusion"))
    part.add_table(
        "Every clustering of the sweep. The first is the one drawn.", tables["clusterings"]
    )
    if found.k > 1 and data.count > 2 and found.map:
        part.evidence.append(figures.heat_map(cut, data.count))
        part.evidence.append(
            figures.map_figure(found.map, found.tree.ids, cut.clusters, data.count)
        )
        part.evidence.append(figures.silhouettes(cut))
    if data.series is not None:
        scale = data.inventory.variants[0] if data.inventory.kind == "sequences" else None
        part.lead.append(figures.means(cut, data.series, scale))
    part.add_table("Each series' cluster.", tables["silhouettes"])
    part.methods += _methods(cut)


def _clusters(found: Clustering, distance: str) -> str:
    if found.sizes.tolist() == [1, 1]:
        return "Two series are too few to show groups; distances.tsv has their distance."
    sizes = joined([f"{size:,}" for size in found.sizes], 10)
    split = f"{counted(found.k, 'cluster')} of {sizes} series"
    if found.structure and not found.structure.found and found.automatic:
        return f"There is no clear cluster structure by {distance}. The best cut has {split}."
    how = "the number with the best silhouette" if found.automatic else "the number asked for"
    return f"By {distance} there are {split} ({how})."


def _firmness(found: Clustering) -> list[str]:
    if found.stability is None:
        return []
    # A cluster of one is an outlier, and resampling says little about it.
    own = found.stability[found.sizes > 1]
    if own.min() >= _FIRM:
        word = "stable"
    else:
        word = "fairly stable" if own.min() >= UNSTABLE else "not all stable"
    span = " to ".join(dict.fromkeys(f"{value:.2f}" for value in (own.min(), own.max())))
    text = f"The clusters are {word} under resampling ({span} on a scale of 0 to 1)"
    if (structure := found.structure) and structure.found:
        text += (
            f", and the data splits more cleanly than one cloud would ({p_value(structure.pvalue)})"
        )
    elif structure and own.min() >= UNSTABLE:
        text += ", as slices of one cloud can also be"
    return [f"{text}. The mean silhouette is {found.silhouettes.mean():.2f}."]


def _agreement(scored: Agreement) -> str:
    observed, shuffled, trivial = scored.observed, scored.shuffled, scored.trivial
    return (
        f"Against the labels, the similarity index is {observed.similarity:.2f} and the adjusted "
        f"Rand index {observed.adjusted_rand:.2f}. Shuffled labels score "
        f"{shuffled.similarity:.2f} and {shuffled.adjusted_rand:z.2f}, and a trivial split "
        f"{trivial.similarity:.2f} and {trivial.adjusted_rand:z.2f}."
    )


def _other_agreements(entries: Sequence[SweepEntry]) -> list[str]:
    scored = first_of_each_distance([entry for entry in entries if entry.agreement])
    return [
        f"With {distance} the scores are {entry.agreement.observed.similarity:.2f} and "
        f"{entry.agreement.observed.adjusted_rand:z.2f}."
        for distance, entry in scored
        if entry.agreement and entry is not entries[0]
    ][:_MOST_COMPARED]


def _methods(cut: TreeCut) -> list[str]:
    found, used, distance = cut.clustering, cut.distance, "the given distances"
    if cut.description:
        order = "" if used.order is None else f" of order {used.order}"
        source = "; Savvides 2008" if used.name.startswith("cepstral") else ""
        distance = f"{distance_name(used)}{order} ({cut.description}{source})"
    tree = f"{found.linkage} linkage"
    if found.linkage == "diana":
        tree = "divisive analysis (DIANA; Macnaughton-Smith et al. 1964)"
    chosen = ", the number with the highest mean silhouette" if found.automatic else ""
    sentences = [
        f"The series were clustered by {tree} on {distance}, and the tree was cut into "
        f"{counted(found.k, 'cluster')}{chosen}."
    ]
    if found.stability is not None:
        sentences.append(
            "Stability is a cluster's mean Jaccard index with its best match in subsamples."
        )
    return sentences
