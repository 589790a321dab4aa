"""`Classifier`: all that is needed to assign any sequence to the groups of a fitted mixture."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

from cepstra.cluster.groups.result import Flags
from cepstra.cluster.proteins.chains import Chain, improved, log_odds
from cepstra.cluster.proteins.clouds import fit_clouds, log_densities
from cepstra.cluster.proteins.frame import Frame
from cepstra.cluster.proteins.mixture import Mixture, joint_scores, normalised
from cepstra.cluster.proteins.sample import Sample
from cepstra.core.arrays import Floats, Integers
from cepstra.distance.alignment import CHUNK, Codes, Landmarks
from cepstra.threads import usable_cores

# The model takes residues for independent, and so is too sure. At these powers of its odds, the
# mean confidence is near the share of real signal peptides, and of ligands, that are placed right.
TEMPERING, TEMPERING_SOLE = 0.3, 0.5
STRANGER = -3.0  # The log odds, before it is read, that a sequence belongs to no group: 1 to 20.


@dataclass(frozen=True, eq=False)
class Assignment:
    """Each sequence's cluster, from 1, and for each group its `chances` and its chain's log `odds`.

    `silent` marks the groups that have no signal.
    """

    clusters: Integers
    chances: Floats
    odds: Floats
    coordinates: Floats
    silent: Flags

    def own(self, by_group: Floats) -> Floats:
        return by_group[np.arange(len(by_group)), self.clusters - 1]

    @property
    def confidence(self) -> Floats:
        """The chance of its own group, against the others and against belonging to none."""
        against = np.exp(np.minimum(STRANGER - self.own(self.odds), 50))
        return self.own(self.chances) / (1 + against * ~self.silent[self.clusters - 1])

    @property
    def outliers(self) -> Flags:
        """Those that lack the signal of even their nearest group."""
        return (self.own(self.odds) < STRANGER) & ~self.silent[self.clusters - 1]


@dataclass(frozen=True, eq=False)
class Classifier:
    """Peptides that are read by their ends have no `landmarks`."""

    frame: Frame
    background: Floats
    landmarks: Landmarks | None
    chains: tuple[Chain, ...]
    clouds: Floats
    sizes: Floats
    silent: Flags

    @classmethod
    def of(
        cls, frame: Frame, landmarks: Landmarks | None, sample: Sample, mixture: Mixture
    ) -> "Classifier":
        """Learn once more, now from all folds together."""
        pairs = zip(mixture.chains, mixture.shares.T, strict=True)
        chains = tuple(improved(chain, sample, own, held_out=False) for chain, own in pairs)
        clouds = fit_clouds(sample, mixture.shares, held_out=False)
        return cls(
            frame, sample.background, landmarks, chains, clouds, mixture.sizes, mixture.silent
        )

    def arranged(self, groups: Integers) -> "Classifier":
        chains, clouds = tuple(self.chains[group] for group in groups), self.clouds[:, groups]
        sizes, silent = self.sizes[groups], self.silent[groups]
        return replace(self, chains=chains, clouds=clouds, sizes=sizes, silent=silent)

    def sample_of(self, codes: Codes, *, placed: bool = False) -> Sample:
        rows, landmarks = self.frame.read(codes), self.landmarks if placed else None
        coordinates = landmarks.place(rows) if landmarks else np.empty((len(rows), 0))
        return Sample.of(rows, self.frame.ends, self.background, coordinates)

    def assign(self, codes: Codes) -> Assignment:
        chunks = (codes[start : start + CHUNK] for start in range(0, len(codes), CHUNK))
        with threadpool_limits(1), ThreadPoolExecutor(usable_cores()) as pool:
            parts = zip(*pool.map(self._assign, chunks), strict=True)
            chances, odds, coordinates = map(np.vstack, parts)
        return Assignment(chances.argmax(axis=1) + 1, chances, odds, coordinates, self.silent)

    def _assign(self, codes: Codes) -> tuple[Floats, Floats, Floats]:
        sample = self.sample_of(codes, placed=True)
        odds, densities = log_odds(self.chains, sample), log_densities(self.clouds, sample)
        scores = joint_scores(odds, densities, self.sizes, sample.placed)
        return tempered(scores, sample), odds, sample.coordinates


def tempered(scores: Floats, sample: Sample) -> Floats:
    return normalised((TEMPERING if sample.placed else TEMPERING_SOLE) * scores)[0]
