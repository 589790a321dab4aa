"""From distances to clusters, with everything that is needed to judge and draw them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from cepstra.cluster import structure
from cepstra.cluster.scores import (
    SAMPLE,
    Agreement,
    agreement,
    confusion,
    members_of,
    sample_clusters,
    silhouettes,
    square_sums,
)
from cepstra.cluster.trees import DistancesLike, Tree, build_tree, require_cluster_count
from cepstra.core.arrays import Floats, Integers, spread_evenly
from cepstra.core.results import Note, Readable
from cepstra.core.seeds import Seed, generator
from cepstra.distance.matrix import Distances, as_distances
from cepstra.errors import CepstraError, listed

LARGEST_AUTO_K = 10  # As released; find_groups has no cap.
RESAMPLES = 50  # Gives a mean Jaccard index to within a few hundredths.
RESAMPLED_SHARE = 2 / 3  # About what a bootstrap sample holds of the data.
RESAMPLED_SERIES = 1000  # Bounds the cost of each reclustering.
MOST_RESAMPLED_CLUSTERS = 200  # More would leave a handful of series in each.
UNSTABLE = 0.6  # Hennig (2007) calls a cluster dissolved at 0.5 and sound from 0.75.
LOPSIDED = 0.95  # One cluster with more than this share leaves only outliers to the rest.
MAP_SERIES = 1000  # More points would hide each other.

Labels = Sequence[str] | Mapping[str, str] | None


@dataclass(frozen=True, eq=False)
class Map:
    """Classical scaling of the series at `positions`; `shares` of the spread on the two axes."""

    positions: Integers
    coordinates: Floats
    shares: Floats


class HeatMap(NamedTuple):
    """The `square` of distances among the series at `positions`."""

    positions: Integers
    square: Floats


@dataclass(frozen=True, eq=False)
class Clustering(Readable):
    """A cut of a tree, and the measures by which to judge it.

    Attributes
    ----------
    tree, linkage : Tree, str
        The whole tree, and how it was built.
    k, automatic : int, bool
        The number of clusters, and whether the silhouettes chose it.
    clusters, silhouettes : ndarray
        Each series' cluster, from 1 to `k`, and its silhouette, from -1 to 1.
    sizes, medoids : ndarray of int
        Each cluster's size, and the position of its most central member.
    candidates, curve : ndarray
        The values of k that were tried, and the mean silhouette at each.
    agreement : Agreement or None
        With labels, the `observed` scores, and those of `shuffled` labels and a `trivial` split.
    stability : ndarray or None
        Each cluster's mean Jaccard index with its best match in subsamples.
    structure : Structure or None
        Whether a gap between clusters was `found`, with its `pvalue`.
    map : Map or None
        Classical scaling on two axes.
    notes : tuple of Note
        Warnings, and the samples that stood in for a large set.

    References
    ----------
    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus, chapter 4.

    The silhouettes are those of Rousseeuw (1987), and the stability that of Hennig (2007).

    Examples
    --------
    Made-up distances, of four points on a line at 0, 1, 10 and 12:

    >>> import cepstra
    >>> square = [[0, 1, 10, 12], [1, 0, 9, 11], [10, 9, 0, 2], [12, 11, 2, 0]]
    >>> found = cepstra.cluster_series(square, labels=["a", "a", "b", "b"], seed=1)
    >>> found.clusters.tolist(), found.agreement.observed.adjusted_rand
    ([1, 1, 2, 2], 1.0)
    """

    tree: Tree
    linkage: str
    k: int
    automatic: bool
    clusters: Integers
    sizes: Integers
    medoids: Integers
    silhouettes: Floats
    candidates: Integers
    curve: Floats
    agreement: Agreement | None
    stability: Floats | None
    structure: structure.Structure | None
    map: Map | None
    notes: tuple[Note, ...]

    def _sentences(self) -> list[str]:
        said = f"{len(self.clusters):,} series in {self.k:,} clusters by {self.linkage}"
        sizes = listed(self.sizes, 10).replace("'", "")
        return [f"{said}, of {sizes}. The mean silhouette is {self.silhouettes.mean():.2f}."]


def cluster_series(
    distances: DistancesLike,
    k: int | str = "auto",
    linkage: str = "diana",
    labels: Labels = None,
    seed: Seed = None,
    threads: int = 1,
    *,
    thorough: bool = True,
) -> Clustering:
    """Build a tree, cut it into clusters, and say how far to trust them.

    Parameters
    ----------
    distances : Distances, DataFrame or array
        The result of `cepstra.distances`, or a square or condensed matrix.
    k : int or "auto"
        The number of clusters. "auto" takes the highest mean silhouette, from 2 to 10.
    linkage : {"diana", "average", "complete", "ward"}
        How the tree is built. All but DIANA are SciPy's.
    labels : sequence or mapping, optional
        A known class for each series, "" for none, or classes by name. They only score the result.
    seed : int or numpy.random.Generator, optional
        For the subsamples and the baselines. The clusters of a given k do not depend on it.
    threads : int
        Cores for DIANA.
    thorough : bool
        Without it there is no stability, check for structure or map.

    Returns
    -------
    Clustering

    References
    ----------
    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus, chapter 4.

    The silhouettes are those of Rousseeuw (1987), and the stability that of Hennig (2007).

    Examples
    --------
    Simulated noises, of which seven change slowly and five quickly:

    >>> import cepstra
    >>> from cepstra.simulate import arma
    >>> simulated = arma([[0.7]] * 7 + [[-0.7]] * 5, length=200, count=12, seed=1)
    >>> found = cepstra.cluster_series(cepstra.distances(simulated), seed=1)
    >>> found.k, found.sizes.tolist()
    (2, [7, 5])
    """
    given = as_distances(distances)
    count, known = len(given), _aligned(labels, given.ids)
    if k != "auto":
        require_cluster_count(k, count)
    tree = build_tree(given, linkage, threads)
    for_widths, for_scores, *streams = generator(seed).spawn(5)
    sums = square_sums(given.square()) if count <= SAMPLE else given.sums
    candidates = list(range(2, max(min(LARGEST_AUTO_K, count - 1), 2) + 1))
    widths = {size: silhouettes(sums, tree.cut(size), for_widths) for size in candidates}
    curve = np.array([widths[size].widths.mean() for size in candidates])
    best = candidates[curve.argmax()] if tree.heights[0] > 0 else 1
    chosen = best if k == "auto" else int(k)
    clusters = tree.cut(chosen)
    own = widths.get(chosen) or silhouettes(sums, clusters, for_widths)
    stability = verdict = layout = None
    if thorough:
        with threadpool_limits(1):
            if 1 < chosen <= min(MOST_RESAMPLED_CLUSTERS, count - 2):
                stability = _stability(given, clusters, linkage, streams[0])
            verdict = structure.check_structure(given, streams[1])
            layout = map_of(given, clusters, streams[2])
    sizes = np.bincount(clusters)[1:]
    notes = [
        *given.notes,
        *_cautions(given, tree, linkage, sizes, stability),
        *(_structure_notes(verdict) if thorough else ()),
        *_sample_notes(count, thorough),
    ]
    return Clustering(
        tree,
        linkage,
        chosen,
        k == "auto",
        clusters,
        sizes,
        np.array([members[own.within[members].argmin()] for members in members_of(clusters)]),
        own.widths,
        np.array(candidates),
        curve,
        None if known is None else agreement(known, clusters, for_scores),
        stability,
        verdict,
        layout,
        tuple(notes),
    )


def heat_map(distances: Distances, tree: Tree, most: int = 200) -> HeatMap:
    """Up to `most` series, evenly spaced along the tree's leaves, and their square matrix."""
    positions = tree.leaves[spread_evenly(len(distances), most)]
    return HeatMap(positions, distances.select(positions).square())


def _aligned(labels: Labels, ids: tuple[str, ...]) -> list[str] | None:
    if labels is None:
        return None
    if isinstance(labels, Mapping):
        if not any(name in labels for name in ids):
            raise CepstraError(
                f"The labels name {listed(labels) or 'nothing'}, and match none of the series "
                f"({listed(ids)}).",
                "Give the labels the names of the series.",
            )
        labels = [labels.get(name, "") for name in ids]
    if len(labels) != len(ids):
        raise CepstraError(
            f"There are {len(labels):,} labels for {len(ids):,} series.",
            'Give one a series, and "" where the class is unknown.',
        )
    known = ["" if label is None or label != label else str(label) for label in labels]
    return known if any(known) else None


def _stability(
    distances: Distances, clusters: Integers, linkage: str, random: np.random.Generator
) -> Floats:
    """Each cluster's mean Jaccard index with its best match in subsamples (Hennig 2007)."""
    share = min(RESAMPLED_SHARE, RESAMPLED_SERIES / len(clusters))
    matches = []
    for _ in range(RESAMPLES):
        kept = np.sort(np.concatenate(sample_clusters(clusters, share, 1, random)))
        again = build_tree(distances.select(kept), linkage).cut(int(clusters.max()))
        shared = confusion(clusters[kept] - 1, again - 1)
        either = shared.sum(axis=1, keepdims=True) + shared.sum(axis=0) - shared
        matches.append((shared / either).max(axis=1))
    return np.mean(matches, axis=0)


def map_of(distances: Distances, clusters: Integers, random: np.random.Generator) -> Map:
    count = len(clusters)
    # A few clusters are each shown, however small; many would outgrow the sample.
    strata = clusters if clusters.max() <= MOST_RESAMPLED_CLUSTERS else np.ones_like(clusters)
    positions = np.sort(np.concatenate(sample_clusters(strata, MAP_SERIES / count, 1, random)))
    return Map(positions, *structure.principal_coordinates(distances.select(positions).square(), 2))


def _cautions(
    distances: Distances, tree: Tree, linkage: str, sizes: Integers, stability: Floats | None
) -> list[Note]:
    k, texts = len(sizes), {}
    if not tree.heights[0]:
        texts["identical_series"] = "All distances are 0, so nothing tells the series apart."
    elif 1 < k < len(distances) and tree.heights[k - 2] == tree.heights[k - 1]:
        texts["tied_cut"] = (
            f"The cut into {k} falls between splits of equal height, so the order of the series "
            "decides it. Try another k or distance."
        )
    if k > 1 and sizes.max() > LOPSIDED * sizes.sum():
        texts["lopsided_clusters"] = (
            f"One cluster holds {sizes.max():,} of the {sizes.sum():,} series: the cut only sets "
            "outliers apart. Look at those, and try a larger k."
        )
    if stability is not None and (shaky := np.flatnonzero(stability < UNSTABLE) + 1).size:
        texts["unstable_clusters"] = (
            f"Stability is below {UNSTABLE} for cluster {listed(shaky)}: such a cluster dissolves "
            "when some series are left out. Do not read it as a group, and try a smaller k."
        )
    if linkage == "ward" and (distances.features is None or distances.metric != "euclidean"):
        texts["ward_not_euclidean"] = (
            "Ward's method assumes Euclidean distances, which these may not be. DIANA and "
            "average linkage do not."
        )
    return [Note(code, text, warning=True) for code, text in texts.items()]


def _structure_notes(verdict: structure.Structure | None) -> list[Note]:
    if verdict is None:
        text = (
            f"Fewer than {structure.FEWEST_SERIES} distinct series cannot show if groups are real."
        )
        return [Note("structure_unchecked", text)]
    text = (
        "No cluster structure was found: one evenly filled cloud of series splits as cleanly "
        f"(p = {verdict.pvalue:.2f}). The clusters may be slices of a continuum, or groups that "
        "overlap or are too small to show. Do not take them as proof of groups."
    )
    return [] if verdict.found else [Note("no_structure", text, warning=True)]


def _sample_notes(count: int, thorough: bool) -> list[Note]:
    samples = [("silhouettes and medoids", SAMPLE, SAMPLE)]
    if thorough:
        samples += [
            ("stability", RESAMPLED_SERIES, int(RESAMPLED_SERIES / RESAMPLED_SHARE)),
            ("the map", MAP_SERIES, MAP_SERIES),
            ("the check for structure", structure.SAMPLE, structure.SAMPLE),
        ]
    used = [f"about {size:,} for {what}" for what, size, above in samples if count > above]
    text = f"All {count:,} series are clustered. Random samples stand in for them: "
    return [Note("sampled_scores", text + "; ".join(used) + ".")] if used else []
