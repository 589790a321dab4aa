"""Feature maps (views) that give each series coordinates, fitted to a sample of the set."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.distance import multitaper
from cepstra.distance.filters import FilterBank
from cepstra.distance.shapes import FLAT, SHAPE_POINTS, downsampled

SAMPLE = 600  # Series from which the views are learnt; its square bounds time and memory.
COMPONENTS = 20  # Later ones hold mostly noise.
_NOISE_WEIGHT = 0.1  # What a component that is only noise keeps of its size.
_FEWEST_FOR_NOISE = 9  # With fewer series, the middle component may be signal.
_POWER_FLOOR = 1e-6  # A constant series is given this share of the usual power.


def euclidean(first: Floats, second: Floats) -> Floats:
    """The distances between rows, by one matrix product."""
    centre = np.median(second, axis=0)
    left, right = first - centre, second - centre
    sizes = np.add.outer(np.vecdot(left, left), np.vecdot(right, right))
    squares = sizes - 2 * left @ right.T
    return np.sqrt(np.where(squares > FLAT * sizes, squares, 0))


@dataclass(frozen=True, eq=False)
class Components:
    """Principal axes. `sizes` are the standard deviations along all of them, largest first."""

    centre: Floats
    axes: Floats
    sizes: Floats

    @classmethod
    def of(
        cls, features: Floats, most: int = COMPONENTS, standardise: bool = False
    ) -> "Components":
        centre = features.mean(axis=0, dtype=float)
        centred = features - centre
        spreads = centred.std(axis=0) if standardise else np.ones(len(centre))
        scales = 1 / np.where(spreads > FLAT, spreads, np.inf)
        centred *= scales
        wide = len(centre) > len(features)
        values, vectors = np.linalg.eigh(centred @ centred.T if wide else centred.T @ centred)
        values, vectors = np.maximum(values[::-1], 0), vectors[:, ::-1][:, :most]
        real = values[:most] > FLAT * values[0]
        if wide:
            vectors = centred.T @ vectors / np.sqrt(np.where(real, values[:most], 1))
        sizes = np.sqrt(values[: max(len(features) - 1, 1)] / len(features))
        return cls(centre, (scales[:, None] * vectors * real)[:, : len(sizes)], sizes)

    def weighted(self, weights: Floats) -> "Components":
        kept = min(len(weights), self.axes.shape[1])
        return Components(self.centre, self.axes[:, :kept] * weights[:kept], self.sizes)

    def __call__(self, features: Floats) -> Floats:
        return (features - self.centre) @ self.axes


@dataclass(frozen=True, eq=False)
class Views:
    """Each method takes rows as long as those of the `sample`."""

    sample: Floats

    def denoised(self, rows: Floats) -> Floats:
        """The values themselves, with the components that are only noise turned down."""
        return self._course_axes(downsampled(rows, SHAPE_POINTS))

    def multitaper(self, rows: Floats) -> Floats:
        edges = multitaper.band_edges(rows.shape[1])
        return multitaper.log_spectra(rows, edges, self.floor) * multitaper.octave_weights(edges)

    def filtered(self, rows: Floats) -> dict[str, Floats]:
        """The `texture` and `patterns` views, which share one pass of the filters."""
        crossings, wins = self._sample_shares if rows is self.sample else self._bank.shares(rows)
        texture, patterns = self._filter_axes
        return {"texture": texture(crossings), "patterns": patterns(np.sqrt(wins))}

    @cached_property
    def floor(self) -> float:
        varying = self.sample[np.ptp(self.sample, axis=1) > 0]
        return (
            _POWER_FLOOR * np.median(np.diff(varying).var(axis=1) + FLAT * varying.var(axis=1))
            if len(varying)
            else 1.0
        )

    @cached_property
    def _course_axes(self) -> Components:
        values = downsampled(self.sample, SHAPE_POINTS)
        found = Components.of(values)
        weights = np.ones(len(found.sizes))
        if len(found.sizes) >= _FEWEST_FOR_NOISE:
            # The top of the Marchenko-Pastur law, from its median, which is near 1 - ratio / 3.
            ratio = len(found.sizes) / max(len(values) - 1, values.shape[1])
            noise = np.median(found.sizes) ** 2 * (1 + np.sqrt(ratio)) ** 2 / (1 - ratio / 3)
            signal = 1 - noise / np.where(found.sizes > 0, found.sizes, np.inf) ** 2
            weights = np.sqrt(np.maximum(signal, _NOISE_WEIGHT**2))
        return found.weighted(weights / np.sqrt(values.shape[1]))

    @cached_property
    def _bank(self) -> FilterBank:
        return FilterBank.suited_to(self.sample)

    @cached_property
    def _sample_shares(self) -> tuple[Floats, Floats]:
        return self._bank.shares(self.sample)

    @cached_property
    def _filter_axes(self) -> tuple[Components, Components]:
        crossings, wins = self._sample_shares
        texture = Components.of(crossings, standardise=True)
        # Half whitened, so that one strong trait does not hide the rest. That lifts noise too,
        # so only the leading third of a small sample's components is kept.
        sizes = texture.sizes[: max(len(crossings) // 3, 2)]
        half_whitened = texture.weighted(1 / np.sqrt(np.where(sizes > 0, sizes, np.inf)))
        return half_whitened, Components.of(np.sqrt(wins), standardise=True)
