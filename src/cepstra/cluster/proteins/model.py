"""`find_groups` for proteins."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from cepstra.cluster.groups.front import find_groups
from cepstra.cluster.groups.result import Groups, most_typical, numbered_by_size
from cepstra.cluster.proteins.classifier import Assignment, Classifier
from cepstra.cluster.proteins.forced import cut_into
from cepstra.cluster.proteins.learning import MOST_LEARNT, Lesson, learn
from cepstra.cluster.proteins.portraits import Portrait, portrait_of
from cepstra.core.arrays import Floats, Integers
from cepstra.core.results import Note
from cepstra.core.seeds import Seed
from cepstra.core.series import SeriesSet
from cepstra.distance.alignment import WINDOW, Codes, coded
from cepstra.distance.matrix import Distances
from cepstra.errors import CepstraError

MOST_ASKED = 100  # Each group costs a model, and a pass over every sequence.
MOST_SEARCHED = 24  # The search's time grows with the square of this.
FEWEST_ASKED = 3  # Unrelated members. A smaller group is an accident of EM, even if k was given.
# With fewer unrelated sequences a group, the tree of their alignments sorts real signal peptides
# better than the mixture does. For a k that the chains do not support, it takes twice as many.
FEWEST_A_CLOUD = 20
APART = 4.0  # In the tree, groups stand this many standard deviations of their members apart.
TYPICAL_QUANTILE = 0.75  # A typical member shows the signal clearly, but is no extreme.


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ProteinGroups(Groups):
    """`Groups` with a portrait of each, and the classifier that places new sequences."""

    series: SeriesSet
    classifier: Classifier
    portraits: tuple[Portrait, ...]

    def assign(self, series: SeriesSet) -> Assignment:
        """The `.clusters`, `.confidence` and `.outliers` of other sequences among these groups."""
        return self.classifier.assign(codes_of(series))

    def inside(self, cluster: int, k: int | str = "auto", seed: Seed = 1) -> "ProteinGroups":
        """The groups among the members of one cluster."""
        if cluster not in range(1, self.k + 1):
            raise CepstraError(f"There is no cluster {cluster!r}.", f"Choose from 1 to {self.k}.")
        members = self.series.select(np.flatnonzero(self.clusters == cluster))
        return cast(ProteinGroups, find_groups(members, k, seed))


def codes_of(series: SeriesSet) -> Codes:
    if not isinstance(series, SeriesSet) or series.residues is None:
        raise CepstraError("These are not protein sequences.", "Read a FASTA with cepstra.read.")
    return coded(series.residues, series.offsets)


def group_proteins(series: SeriesSet, k: int | None, random: np.random.Generator) -> ProteinGroups:
    if k and k > MOST_ASKED:
        raise CepstraError(
            f"k = {k} is more kinds of signal than the {MOST_ASKED} that can be modelled.",
            "For more clusters, cut a tree: cluster.method: tree, or cepstra.diana.",
        )
    codes = codes_of(series)
    lesson = learn(codes, k if k and k <= MOST_SEARCHED else 1, random)
    notes = _notes(series, lesson)
    count = k or lesson.best
    few = _too_few(lesson, count)
    modelled = None if few else _modelled(lesson, codes, count)
    classifier, placed = modelled or cut_into(lesson, codes, count)
    if not modelled:
        cause = "are too few, or too closely related, to learn" if few else "do not hold"
        text = f"The sequences {cause} {count} kinds of signal, so they were split by likeness."
        doubt = count != lesson.best
        notes.append(Note("forced_groups", text + " A family may be a cluster." * doubt, doubt))
    clusters = numbered_by_size(placed.clusters)
    firsts = np.unique(clusters, return_index=True)[1]
    classifier = classifier.arranged(placed.clusters[firsts] - 1)
    portraits = _portraits(lesson, classifier, codes, clusters, weighted=bool(modelled))
    features = _features(placed)
    return ProteinGroups(
        names=series.names,
        clusters=clusters,
        confidence=placed.confidence,
        outliers=placed.outliers,
        automatic=k is None,
        evidence=lesson.evidence,
        typical=most_typical(clusters, _remoteness(placed, clusters)),
        traits=tuple(portrait.trait for portrait in portraits),
        basis="share a kind of signal",
        distances=Distances(series.names, "signal", features),
        notes=tuple(notes),
        series=series,
        classifier=classifier,
        portraits=portraits,
    )


def _too_few(lesson: Lesson, k: int) -> bool:
    least = FEWEST_A_CLOUD if k == lesson.best else 2 * FEWEST_A_CLOUD
    return k > 1 and lesson.sample.placed and lesson.sample.size < least * k


def _modelled(lesson: Lesson, codes: Codes, k: int) -> tuple[Classifier, Assignment] | None:
    mixture = lesson.mixtures.get(k)
    if mixture is None or (k > 1 and mixture.sizes.min() < FEWEST_ASKED):
        return None
    classifier = lesson.classifier(mixture)
    placed = classifier.assign(codes)
    return (classifier, placed) if len(np.unique(placed.clusters)) == k else None


def _portraits(
    lesson: Lesson, classifier: Classifier, codes: Codes, clusters: Integers, weighted: bool
) -> tuple[Portrait, ...]:
    portraits = []
    for group in range(len(classifier.chains)):
        learnt = clusters[lesson.positions] == group + 1
        if weighted and learnt.any():
            members, weights = lesson.positions[learnt], lesson.sample.weights[learnt]
        else:
            members = np.flatnonzero(clusters == group + 1)[:MOST_LEARNT]
            weights = np.ones(len(members))
        portraits.append(portrait_of(classifier, group, codes[members], weights))
    return tuple(portraits)


def _features(placed: Assignment) -> Floats:
    """What the model saw of each sequence, and its chances, so that the tree follows the groups."""
    seen = placed.coordinates if placed.coordinates.shape[1] else placed.odds
    spread = np.sqrt(seen.var(axis=0).sum()) or 1
    return np.hstack([seen / spread, APART / np.sqrt(2) * placed.chances])


def _remoteness(placed: Assignment, clusters: Integers) -> Floats:
    odds = placed.own(placed.odds)
    usual = [np.quantile(odds[clusters == c], TYPICAL_QUANTILE) for c in np.unique(clusters)]
    return np.abs(odds - np.array(usual)[clusters - 1]) - np.log(placed.confidence + 1e-9)


def _notes(series: SeriesSet, lesson: Lesson) -> list[Note]:
    texts, learnt = {}, len(lesson.positions)
    if learnt == MOST_LEARNT < len(series):
        texts["sampled_groups"] = (
            f"The groups were learnt from a random {learnt:,} sequences, and all {len(series):,} "
            "were then assigned. To find a rarer group, look inside the cluster that holds it."
        )
    if round(lesson.sample.size) < learnt:
        texts["homologues"] = (
            f"Homologues were weighted down, so that {learnt:,} distinct sequences count as "
            f"{lesson.sample.size:,.0f}."
        )
    if lesson.frame.ends:
        texts["peptide_ends"] = "Short peptides are compared by their first 4 and last 5 residues."
    elif series.lengths.max() > WINDOW:
        texts["group_window"] = f"The groups rest on the first {WINDOW} residues."
    return [Note(code, text) for code, text in texts.items()]
