"""From coded sequences to a classifier, and to the evidence for each number of groups."""

from dataclasses import dataclass, replace

import numpy as np

from cepstra.cluster.groups.result import Evidence
from cepstra.cluster.proteins.classifier import Classifier
from cepstra.cluster.proteins.families import families_of, relatives_among
from cepstra.cluster.proteins.frame import Frame, checksums, letter_counts
from cepstra.cluster.proteins.mixture import Mixture
from cepstra.cluster.proteins.sample import FOLDS, Sample
from cepstra.cluster.proteins.search import best_supported, is_sound, search, support
from cepstra.core.arrays import Integers
from cepstra.distance.alignment import LANDMARKS, Codes, Landmarks, Settings

MOST_LEARNT = 5000  # A whole bacterial proteome. A group of 1% still has 50 members.
# Placing a sequence costs an alignment with each landmark, which is most of a large run's time.
LANDMARKS_OF_LARGE_SETS = 384
COORDINATES = 16  # A rare group shows on a later axis than the distance's 12.
WANDERING = 8.0  # Residues. The motifs of signal peptides keep within about 5 of their place.


@dataclass(frozen=True, eq=False)
class Lesson:
    """The distinct sequences at `positions`, as a sample, and the mixtures found in them."""

    positions: Integers
    frame: Frame
    landmarks: Landmarks | None
    sample: Sample
    mixtures: dict[int, Mixture]

    def classifier(self, mixture: Mixture) -> Classifier:
        return Classifier.of(self.frame, self.landmarks, self.sample, mixture)

    @property
    def best(self) -> int:
        return best_supported(self.sample, self.mixtures)

    @property
    def wanders(self) -> bool:
        """Whether every signal that was found, if any, may stand anywhere in the sequence."""
        mixture = self.mixtures[self.best]
        pairs = zip(mixture.chains, mixture.silent, strict=True)
        return all(silent or chain.wandering > WANDERING for chain, silent in pairs)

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


def learn(codes: Codes, wanted: int, random: np.random.Generator) -> Lesson:
    """The order of the sequences has no effect, since they are taken by checksum."""
    positions = np.unique(checksums(codes), return_index=True)[1][:MOST_LEARNT]
    frame, chosen = Frame.of(codes), codes[positions]
    rows, (families, weights) = frame.read(chosen), families_of(relatives_among(chosen))
    counts = weights @ letter_counts(rows) + 1
    landmarks, coordinates = None, np.empty((len(rows), 0))
    if not frame.ends:
        most = LANDMARKS if len(positions) < MOST_LEARNT else LANDMARKS_OF_LARGE_SETS
        landmarks, own = Landmarks.among(rows[:most], Settings(components=COORDINATES))
        landmarks = replace(landmarks, axes=landmarks.axes / (own.std() or 1))
        coordinates = landmarks.place(rows)
    sample = Sample.of(rows, frame.ends, counts / counts.sum(), coordinates)
    sample = replace(sample, weights=weights, folds=families % FOLDS)
    lesson = Lesson(positions, frame, landmarks, sample, search(sample, wanted, random))
    if frame.ends or not lesson.wanders:
        return lesson
    # The clouds look mostly at the N-terminus, and so would cut through such groups.
    alone = replace(sample, coordinates=coordinates[:, :0])
    second = Lesson(positions, frame, None, alone, search(alone, wanted, random))
    better = second.wanders and second.best > 1 and len(second.mixtures) > wanted
    return second if better else lesson
