"""All that is needed to assign any sequence to fitted groups, and its stored form."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from cepstra.cluster.groups import posteriors
from cepstra.cluster.proteins.hmm import Hmm, baum_welch_step, log_odds
from cepstra.cluster.proteins.mixture import Mixture, fit_gaussians, joint_scores, log_densities
from cepstra.cluster.proteins.portraits import Logo
from cepstra.cluster.proteins.sample import HEAD, LETTERS, TAIL, Sample, Window
from cepstra.core.arrays import Flags, Floats, Integers, batches
from cepstra.distance.alignment import CHUNK, PADDING, WINDOW, Codes, Landmarks
from cepstra.threads import usable_cores

# The model takes residues for independent, and so is too sure. At these powers of its odds, the
# mean confidence is near the share of real signal peptides, and of ligands, that are placed right.
TEMPERING, TEMPERING_SOLE = 0.3, 0.5
OUTLIER_LOG_ODDS = -3.0  # The prior log odds that a sequence belongs to no group: 1 to 20.

# The keys of protein_groups.npz are released, and some differ from the names in the code.
_STORED_AS = {
    "background": "background",
    "clouds": "gaussians",
    "sizes": "sizes",
    "silent": "no_signal",
}
_HMM = ("odds", "start", "stay")
_LOGO = ("shares", "members", "positions", "anchor", "consensus")
_LANDMARKS = ("codes", "odds", "cap", "centre", "axes")


@dataclass(frozen=True, eq=False)
class Assignment:
    """Each sequence's cluster, from 1.

    `probabilities` and the HMMs' log `odds` have a column a group. `no_signal` marks a background.
    """

    clusters: Integers
    probabilities: Floats
    odds: Floats
    coordinates: Floats
    no_signal: Flags

    def own(self, by_group: Floats) -> Floats:
        return by_group[np.arange(len(by_group)), self.clusters - 1]

    @property
    def confidence(self) -> Floats:
        """The chance of its own group, against the others and against belonging to none."""
        against = np.exp(np.minimum(OUTLIER_LOG_ODDS - self.own(self.odds), 50))
        return self.own(self.probabilities) / (1 + against * ~self.no_signal[self.clusters - 1])

    @property
    def outliers(self) -> Flags:
        """Those that lack the signal of even their nearest group."""
        return (self.own(self.odds) < OUTLIER_LOG_ODDS) & ~self.no_signal[self.clusters - 1]


@dataclass(frozen=True, eq=False)
class Classifier:
    """Peptides that are read by their ends have no `landmarks`."""

    window: Window
    background: Floats
    landmarks: Landmarks | None
    hmms: tuple[Hmm, ...]
    gaussians: Floats
    sizes: Floats
    no_signal: Flags

    @classmethod
    def of(
        cls, window: Window, landmarks: Landmarks | None, sample: Sample, mixture: Mixture
    ) -> "Classifier":
        """Fit once more, now from all folds together."""
        pairs = zip(mixture.hmms, mixture.shares.T, strict=True)
        hmms = tuple(baum_welch_step(hmm, sample, own, held_out=False) for hmm, own in pairs)
        gaussians = fit_gaussians(sample, mixture.shares, held_out=False)
        return cls(
            window, sample.background, landmarks, hmms, gaussians, mixture.sizes, mixture.no_signal
        )

    def arranged(self, groups: Integers) -> "Classifier":
        hmms, gaussians = tuple(self.hmms[group] for group in groups), self.gaussians[:, groups]
        sizes, no_signal = self.sizes[groups], self.no_signal[groups]
        return replace(self, hmms=hmms, gaussians=gaussians, sizes=sizes, no_signal=no_signal)

    def sample_of(self, codes: Codes, *, with_coordinates: bool = False) -> Sample:
        rows, landmarks = self.window.read(codes), self.landmarks if with_coordinates else None
        coordinates = landmarks.place(rows) if landmarks else np.empty((len(rows), 0))
        return Sample.of(rows, self.window.ends, self.background, coordinates)

    def assign(self, codes: Codes) -> Assignment:
        chunks = (codes[rows] for rows in batches(np.arange(len(codes)), CHUNK))
        with threadpool_limits(1), ThreadPoolExecutor(usable_cores()) as pool:
            parts = zip(*pool.map(self._assign, chunks), strict=True)
            probabilities, odds, coordinates = map(np.vstack, parts)
        return Assignment(
            probabilities.argmax(axis=1) + 1, probabilities, odds, coordinates, self.no_signal
        )

    def _assign(self, codes: Codes) -> tuple[Floats, Floats, Floats]:
        sample = self.sample_of(codes, with_coordinates=True)
        odds, densities = log_odds(self.hmms, sample), log_densities(self.gaussians, sample)
        scores = joint_scores(odds, densities, self.sizes, sample.has_coordinates)
        return tempered(scores, sample), odds, sample.coordinates


def tempered(scores: Floats, sample: Sample) -> Floats:
    return posteriors((TEMPERING if sample.has_coordinates else TEMPERING_SOLE) * scores)[0]


@dataclass(frozen=True, eq=False)
class StoredGroups:
    classifier: Classifier
    logos: Sequence[Logo]
    traits: Sequence[str]

    def arrays(self) -> dict[str, Any]:
        model = self.classifier
        arrays = {f"frame_{name}": value for name, value in asdict(model.window).items()}
        arrays |= {key: getattr(model, name) for key, name in _STORED_AS.items()}
        arrays |= {f"chain_{n}": [getattr(hmm, n) for hmm in model.hmms] for n in _HMM}
        if model.landmarks:
            arrays |= {f"landmark_{name}": getattr(model.landmarks, name) for name in _LANDMARKS}
        for number, logo in enumerate(self.logos, 1):
            arrays |= {f"logo_{number}_{name}": getattr(logo, name) for name in _LOGO}
        return arrays | {"traits": list(self.traits)}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> "StoredGroups":
        """Raises KeyError or ValueError if they are not such arrays."""
        _check(arrays)

        def parts(prefix: str, names: Sequence[str]) -> list[Any]:
            found = (arrays[f"{prefix}_{name}"] for name in names)
            return [one if one.ndim else one.item() for one in found]

        hmms = tuple(Hmm(*one) for one in zip(*parts("chain", _HMM), strict=True))
        landmarks = Landmarks(*parts("landmark", _LANDMARKS)) if "landmark_axes" in arrays else None
        window = Window(*parts("frame", ("ends", "width", "initiator")))
        others = {name: arrays[key] for key, name in _STORED_AS.items()}
        return cls(
            Classifier(window, landmarks=landmarks, hmms=hmms, **others),
            [Logo(*parts(f"logo_{number + 1}", _LOGO)) for number in range(len(hmms))],
            arrays["traits"].tolist(),
        )


def _check(arrays: Mapping[str, Any]) -> None:
    """The compiled loops trust every size."""
    k, _, states = arrays["chain_stay"].shape
    count, axes = arrays["landmark_axes"].shape if "landmark_axes" in arrays else (0, 0)
    width = int(arrays["frame_width"])
    shapes = {
        "background": (LETTERS,),
        "chain_odds": (k, 1, LETTERS, states),
        "chain_start": (k, 1, states),
        "chain_stay": (k, 1, states),
        "clouds": (1, k, (axes + 1) ** 2),
        "sizes": (k,),
        "silent": (k,),
    }
    if count:
        shapes |= {"landmark_codes": (count, width), "landmark_centre": (count,)}
        shapes["landmark_odds"] = (PADDING + 1, PADDING + 1)
    for name, shape in shapes.items():
        if arrays[name].shape != shape or not np.isfinite(arrays[name]).all():
            raise ValueError(f"{name} is damaged")
    fits = width == HEAD + TAIL if arrays["frame_ends"] else 0 < width <= WINDOW
    if not (fits and k and states and arrays["traits"].shape == (k,)):
        raise ValueError("its sizes do not agree")
    if count and arrays["landmark_codes"].max() > PADDING:
        raise ValueError("landmark_codes is damaged")
