"""`find_groups` for proteins: train on a sample, assign every sequence, and describe the groups."""

from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

from cepstra.cluster.groups import Evidence, Groups, most_typical, numbered_by_size, requested_count
from cepstra.cluster.proteins.classifier import Assignment, Classifier, tempered
from cepstra.cluster.proteins.description import portrait_of
from cepstra.cluster.proteins.hmm import Hmm, trained
from cepstra.cluster.proteins.mixture import Mixture, reassigned
from cepstra.cluster.proteins.portraits import Portrait
from cepstra.cluster.proteins.sample import (
    FOLDS,
    Sample,
    Window,
    checksums,
    families_of,
    letter_counts,
    relatives_among,
)
from cepstra.cluster.proteins.search import (
    TRAINING_STEPS,
    best_supported,
    is_sound,
    search,
    support,
)
from cepstra.cluster.trees import build_tree
from cepstra.core.arrays import Floats, Integers, spread_evenly
from cepstra.core.results import Note
from cepstra.core.seeds import Seed, generator
from cepstra.core.series import SeriesSet
from cepstra.distance.alignment import LANDMARKS, WINDOW, Codes, Landmarks, Settings, coded
from cepstra.distance.matrix import Distances
from cepstra.errors import CepstraError

MOST_ASKED = 100  # Each group costs a model, and a pass over every sequence.
MOST_SEARCHED = 24  # The search's time grows with the square of this.
FEWEST_ASKED = 3  # Unrelated members. A smaller group is an accident of EM, even if k was given.
# With fewer unrelated sequences a group, the tree of their alignments sorts real signal peptides
# better than the mixture does. For a k that the HMMs do not support, it takes twice as many.
FEWEST_A_GAUSSIAN = 20
APART = 4.0  # In the tree, groups stand this many standard deviations of their members apart.
TYPICAL_QUANTILE = 0.75  # A typical member shows the signal clearly, but is no extreme.

MOST_TRAINED_ON = 5000  # A whole bacterial proteome. A group of 1% still has 50 members.
# Placing a sequence costs an alignment with each landmark, which is most of a large run's time.
LANDMARKS_OF_LARGE_SETS = 384
COORDINATES = 16  # A rare group shows on a later axis than the distance's 12.
FREE_POSITION_SD = 8.0  # Residues. Signal peptides' motifs keep within about 5 of their place.


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ProteinGroups(Groups):
    """`Groups` of proteins, with a portrait of each and the model that assigns new sequences.

    Attributes
    ----------
    portraits : tuple of Portrait
        Each group's `logo` with its `consensus`, its hydropathy `profile`, its `trait`, and
        whether it is the `background`.
    series : SeriesSet
        The proteins that were grouped.
    classifier : Classifier
        The fitted mixture.

    References
    ----------
    docs/methods/proteins.md explains the model.

    Examples
    --------
    Simulated ligands, of two kinds that differ in their second and last residues:

    >>> import cepstra, pathlib, random, tempfile
    >>> letters = random.Random(1)
    >>> def ligand(second, last):
    ...     own = letters.choices("ACDEFGHIKLMNPQRSTVWY", k=7)
    ...     return own[0] + second + "".join(own[1:]) + last
    >>> ligands = [ligand(*anchors) for anchors in ["LV"] * 60 + ["PY"] * 40]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "simulated.fasta")
    ...     _ = path.write_text("".join(f">p{i}\\n{own}\\n" for i, own in enumerate(ligands)))
    ...     proteins = cepstra.read(path)
    >>> [portrait.logo.consensus for portrait in cepstra.find_groups(proteins).portraits]
    ['xLxxxxxxV', 'xPxxxxxxY']
    """

    series: SeriesSet
    classifier: Classifier
    portraits: tuple[Portrait, ...]

    def assign(self, series: SeriesSet) -> Assignment:
        """Assign other sequences to these groups.

        Parameters
        ----------
        series : SeriesSet
            Proteins from `cepstra.read`.

        Returns
        -------
        Assignment
            Its `.clusters`, `.confidence` and `.outliers` have an entry a sequence.

        Examples
        --------
        Simulated ligands, of two kinds that differ in their second and last residues:

        >>> import cepstra, pathlib, random, tempfile
        >>> letters = random.Random(1)
        >>> def ligand(second, last):
        ...     own = letters.choices("ACDEFGHIKLMNPQRSTVWY", k=7)
        ...     return own[0] + second + "".join(own[1:]) + last
        >>> ligands = [ligand(*anchors) for anchors in ["LV"] * 60 + ["PY"] * 40]
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "simulated.fasta")
        ...     _ = path.write_text("".join(f">p{i}\\n{own}\\n" for i, own in enumerate(ligands)))
        ...     proteins = cepstra.read(path)
        >>> groups = cepstra.find_groups(proteins.select(range(1, 99)))
        >>> groups.assign(proteins.select([0, 99])).clusters.tolist()
        [1, 2]
        """
        return self.classifier.assign(codes_of(series))

    def inside(self, cluster: int, k: int | str = "auto", seed: Seed = 1) -> "ProteinGroups":
        """Find the groups among the members of one cluster.

        Parameters
        ----------
        cluster : int
            Its number, from 1.
        k : int or "auto"
            The number of groups, or as many as the members show.
        seed : int or numpy.random.Generator
            It matters only for short peptides.

        Returns
        -------
        ProteinGroups

        Examples
        --------
        Simulated ligands, of two kinds that differ in their second and last residues:

        >>> import cepstra, pathlib, random, tempfile
        >>> letters = random.Random(1)
        >>> def ligand(second, last):
        ...     own = letters.choices("ACDEFGHIKLMNPQRSTVWY", k=7)
        ...     return own[0] + second + "".join(own[1:]) + last
        >>> ligands = [ligand(*anchors) for anchors in ["LV"] * 60 + ["PY"] * 40]
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "simulated.fasta")
        ...     _ = path.write_text("".join(f">p{i}\\n{own}\\n" for i, own in enumerate(ligands)))
        ...     proteins = cepstra.read(path)
        >>> cepstra.find_groups(proteins, k=1).inside(1).sizes.tolist()
        [60, 40]
        """
        if cluster not in range(1, self.k + 1):
            raise CepstraError(f"There is no cluster {cluster!r}.", f"Choose from 1 to {self.k}.")
        members = self.series.select(np.flatnonzero(self.clusters == cluster))
        random, wanted = generator(seed), requested_count(k, len(members))
        with threadpool_limits(1):
            return group_proteins(members, wanted, random)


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
    training = _train(codes, k if k and k <= MOST_SEARCHED else 1, random)
    notes = _notes(series, training)
    count = k or training.best
    few = _too_few(training, count)
    modelled = None if few else _modelled(training, codes, count)
    classifier, assignment = modelled or _cut_into(training, codes, count)
    if not modelled:
        cause = "are too few, or too closely related, to learn" if few else "do not hold"
        text = f"The sequences {cause} {count} kinds of signal, so they were split by likeness."
        if unsupported := count != training.best:
            text += " A family may be a cluster."
        notes.append(Note("forced_groups", text, warning=unsupported))
    clusters = numbered_by_size(assignment.clusters)
    firsts = np.unique(clusters, return_index=True)[1]
    classifier = classifier.arranged(assignment.clusters[firsts] - 1)
    portraits = _portraits(training, classifier, codes, clusters, weighted=bool(modelled))
    features = _features(assignment)
    return ProteinGroups(
        names=series.names,
        clusters=clusters,
        confidence=assignment.confidence,
        outliers=assignment.outliers,
        automatic=k is None,
        evidence=training.evidence,
        typical=most_typical(clusters, _atypicality(assignment, clusters)),
        traits=tuple(portrait.trait for portrait in portraits),
        basis="share a kind of signal",
        distances=Distances(series.names, "signal", features),
        notes=tuple(notes),
        series=series,
        classifier=classifier,
        portraits=portraits,
    )


@dataclass(frozen=True, eq=False)
class Training:
    """The distinct sequences at `positions`, as a sample, and the mixtures found in them."""

    positions: Integers
    window: Window
    landmarks: Landmarks | None
    sample: Sample
    mixtures: dict[int, Mixture]

    @property
    def best(self) -> int:
        return best_supported(self.sample, self.mixtures)

    @property
    def has_free_motifs(self) -> bool:
        """Whether every signal that was found, if any, may stand anywhere in the sequence."""
        mixture = self.mixtures[self.best]
        pairs = zip(mixture.hmms, mixture.no_signal, strict=True)
        return all(no_signal or hmm.position_sd > FREE_POSITION_SD for hmm, no_signal in pairs)

    @property
    def evidence(self) -> Evidence:
        sample, mixtures = self.sample, list(self.mixtures.values())
        scores = np.array([support(sample, mixture) for mixture in mixtures])
        sound = np.array([is_sound(sample, mixture) for mixture in mixtures])
        best, candidates = self.best, np.array(list(self.mixtures))
        ranked = [i for i in np.argsort(-scores, kind="stable") if sound[i]]
        others = tuple(int(candidates[i]) for i in ranked[1:3] if scores[i] > scores[0])
        gains = (scores - scores[0]) / sample.size
        return Evidence("held-out gain a sequence (nats)", candidates, gains, best, others, sound)


def _train(codes: Codes, wanted: int, random: np.random.Generator) -> Training:
    """The order of the sequences has no effect, since they are taken by checksum."""
    positions = np.unique(checksums(codes), return_index=True)[1][:MOST_TRAINED_ON]
    window, chosen = Window.of(codes), codes[positions]
    rows, (families, weights) = window.read(chosen), families_of(relatives_among(chosen))
    counts = weights @ letter_counts(rows) + 1
    landmarks, coordinates = None, np.empty((len(rows), 0))
    if not window.ends:
        most = LANDMARKS if len(positions) < MOST_TRAINED_ON else LANDMARKS_OF_LARGE_SETS
        landmarks, own = Landmarks.among(rows[:most], Settings(components=COORDINATES))
        landmarks = replace(landmarks, axes=landmarks.axes / (own.std() or 1))
        coordinates = landmarks.place(rows)
    sample = Sample.of(rows, window.ends, counts / counts.sum(), coordinates)
    sample = replace(sample, weights=weights, folds=families % FOLDS)
    training = Training(positions, window, landmarks, sample, search(sample, wanted, random))
    if window.ends or not training.has_free_motifs:
        return training
    # The Gaussians look mostly at the N-terminus, and so would cut through such groups.
    alone = replace(sample, coordinates=coordinates[:, :0])
    second = Training(positions, window, None, alone, search(alone, wanted, random))
    better = second.has_free_motifs and second.best > 1 and len(second.mixtures) > wanted
    return second if better else training


def _too_few(training: Training, k: int) -> bool:
    least = FEWEST_A_GAUSSIAN if k == training.best else 2 * FEWEST_A_GAUSSIAN
    return k > 1 and training.sample.has_coordinates and training.sample.size < least * k


def _modelled(training: Training, codes: Codes, k: int) -> tuple[Classifier, Assignment] | None:
    mixture = training.mixtures.get(k)
    if mixture is None or (k > 1 and mixture.sizes.min() < FEWEST_ASKED):
        return None
    classifier = Classifier.of(training.window, training.landmarks, training.sample, mixture)
    assignment = classifier.assign(codes)
    return (classifier, assignment) if len(np.unique(assignment.clusters)) == k else None


def _portraits(
    training: Training, classifier: Classifier, codes: Codes, clusters: Integers, weighted: bool
) -> tuple[Portrait, ...]:
    portraits = []
    for group in range(len(classifier.hmms)):
        own = clusters[training.positions] == group + 1
        if weighted and own.any():
            members, weights = training.positions[own], training.sample.weights[own]
        else:
            members = np.flatnonzero(clusters == group + 1)[:MOST_TRAINED_ON]
            weights = np.ones(len(members))
        portraits.append(portrait_of(classifier, group, codes[members], weights))
    return tuple(portraits)


def _features(assignment: Assignment) -> Floats:
    """What the model saw, and the groups' probabilities, so that the tree follows the groups."""
    seen = assignment.coordinates if assignment.coordinates.shape[1] else assignment.odds
    spread = np.sqrt(seen.var(axis=0).sum()) or 1
    return np.hstack([seen / spread, APART / np.sqrt(2) * assignment.probabilities])


def _atypicality(assignment: Assignment, clusters: Integers) -> Floats:
    odds = assignment.own(assignment.odds)
    usual = [np.quantile(odds[clusters == c], TYPICAL_QUANTILE) for c in np.unique(clusters)]
    return np.abs(odds - np.array(usual)[clusters - 1]) - np.log(assignment.confidence + 1e-9)


def _notes(series: SeriesSet, training: Training) -> list[Note]:
    texts, used = {}, len(training.positions)
    if used == MOST_TRAINED_ON < len(series):
        texts["sampled_groups"] = (
            f"The groups were learnt from a random {used:,} sequences, and all {len(series):,} "
            "were then assigned. To find a rarer group, look inside the cluster that holds it."
        )
    if round(training.sample.size) < used:
        texts["homologues"] = (
            f"Homologues were weighted down, so that {used:,} distinct sequences count as "
            f"{training.sample.size:,.0f}."
        )
    if training.window.ends:
        texts["peptide_ends"] = "Short peptides are compared by their first 4 and last 5 residues."
    elif series.lengths.max() > WINDOW:
        texts["group_window"] = f"The groups rest on the first {WINDOW} residues."
    return [Note(code, text) for code, text in texts.items()]


def _cut_into(training: Training, codes: Codes, k: int) -> tuple[Classifier, Assignment]:
    """Cut the tree of the alignment distance, and fit a model to each part, homologues and all.

    This serves where the sequences are too few for k models, or all of one family.
    """
    chosen = np.argsort(checksums(codes), kind="stable")[spread_evenly(len(codes), MOST_TRAINED_ON)]
    rows, names = training.window.read(codes[chosen]), tuple(map(str, chosen))
    likeness = Landmarks.among(codes[chosen[spread_evenly(len(chosen), LANDMARKS)]])[0]
    cut = build_tree(Distances(names, features=likeness.place(codes[chosen]))).cut(k)
    points = training.landmarks.place(rows) if training.landmarks else np.empty((len(rows), 0))
    sample = Sample.of(rows, training.window.ends, training.sample.background, points)
    sample, shares = replace(sample, folds=np.arange(len(rows)) % FOLDS), np.eye(k)[cut - 1]
    hmms = [trained(Hmm.untrained(sample), sample, own, TRAINING_STEPS) for own in shares.T]
    held_out = reassigned(sample, hmms, shares)
    mixture = replace(held_out, shares=shares, sizes=shares.sum(axis=0))
    classifier = Classifier.of(training.window, training.landmarks, sample, mixture)
    assignment = classifier.assign(codes)
    assignment.clusters[chosen] = cut
    # A model of a few members would be sure of each of them.
    assignment.probabilities[chosen] = tempered(np.log(held_out.shares + 1e-300), sample)
    return classifier, assignment
