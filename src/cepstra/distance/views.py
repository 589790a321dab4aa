"""Feature maps (views) that give each series coordinates, fitted to a sample of the set.

Two views are what a fixed bank of random filters sees in a series, wherever in it that happens.
Counting how often a filter exceeds a threshold is the idea of MiniRocket (Dempster, Schmidt and
Webb 2021), and counting how often it beats its rivals that of Hydra (the same, 2023).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numba import njit

from cepstra.core.arrays import Floats, Integers, Singles, spread_evenly
from cepstra.distance.features import band_edges, log_spectra, octave_weights
from cepstra.distance.shapes import FLAT, SHAPE_POINTS, downsampled, standardised

SAMPLE = 600  # Series from which the views are learnt; its square bounds time and memory.
COMPONENTS = 20  # Later ones hold mostly noise.
_NOISE_WEIGHT = 0.1  # What a component that is only noise keeps of its size.
_FEWEST_FOR_NOISE = 9  # With fewer series, the middle component may be signal.
_POWER_FLOOR = 1e-6  # A constant series is given this share of the usual power.

TAPS = 9  # As in MiniRocket and Hydra.
SCALES = 8  # Spacings of the taps, from one step to an eighth of the series.
FILTERS = 48  # At each scale.
RIVALS = 8  # As in Hydra.
MOST_PLACES = 1024  # A longer series is probed at so many places, which bounds the cost.
_PROBES = 256  # Responses from which each threshold is picked.
_EXTREME = 0.05  # A threshold further into either tail would rarely be crossed.
_BANK_SEED = 0  # The bank is part of the method, and so the same in every run.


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
class FilterBank:
    """`taps` is (scale, filter, tap). Each filter has a threshold `relative` to a series' own
    spread, and an `absolute` one in the series' unit.
    """

    taps: Singles
    spacings: Integers
    places: Integers
    relative: Floats
    absolute: Floats

    @classmethod
    def suited_to(cls, rows: Floats) -> "FilterBank":
        random, length = np.random.default_rng(_BANK_SEED), rows.shape[1]
        taps = standardised(random.normal(size=(SCALES * FILTERS, TAPS)))
        taps = taps.reshape(SCALES, FILTERS, TAPS)
        widest = max((length - 1) / (TAPS - 1), 1)
        spacings = np.geomspace(1, widest, SCALES).round().astype(np.int64)
        probed = random.integers(len(rows), size=_PROBES)
        reach = spacings[:, None, None] * (np.arange(TAPS) - TAPS // 2)[:, None]
        reach = reach + random.integers(length, size=_PROBES)
        inside = (reach >= 0) & (reach < length)
        responses = taps @ (standardised(rows)[probed, reach.clip(0, length - 1)] * inside)
        ranks = (_PROBES * random.uniform(_EXTREME, 1 - _EXTREME, (2, SCALES, FILTERS, 1))).astype(
            np.int64
        )
        relative, absolute = (
            np.take_along_axis(np.sort(values), rank, axis=2)[..., 0]
            for values, rank in zip(
                (responses, responses * rows.std(axis=1)[probed]), ranks, strict=True
            )
        )
        places = spread_evenly(length, MOST_PLACES)
        return cls(taps.astype(np.float32), spacings, places, relative, absolute)

    def shares(self, rows: Floats) -> tuple[Floats, Floats]:
        """For each row, the shares of time that each filter is over its two thresholds, and the
        shares that it is the highest and the lowest of its rivals.
        """
        spreads = np.maximum(rows.std(axis=1), np.finfo(float).tiny)
        scaled = standardised(rows).astype(np.float32)
        counts = _count(
            scaled, spreads, self.taps, self.spacings, self.places, self.relative, self.absolute
        )
        shares = counts.astype(float) / len(self.places)
        return shares[:, :2].reshape(len(rows), -1), shares[:, 2:].reshape(len(rows), -1)


@njit(cache=True, nogil=True, fastmath={"nnan", "nsz", "contract"}, error_model="numpy")
def _count(
    rows: Singles,
    spreads: Floats,
    taps: Singles,
    spacings: Integers,
    places: Integers,
    relative: Floats,
    absolute: Floats,
) -> Singles:
    length, size = rows.shape[1], len(places)
    counts = np.empty((len(rows), 4, SCALES, FILTERS), np.float32)
    margin = spacings[-1] * (TAPS // 2)
    padded = np.zeros(length + 2 * margin, np.float32)
    lagged, responses = np.empty((TAPS, size), np.float32), np.empty((RIVALS, size), np.float32)
    highest, lowest = np.empty(size, np.float32), np.empty(size, np.float32)
    for row in range(len(rows)):
        padded[margin : margin + length] = rows[row]
        for scale in range(SCALES):
            for tap in range(TAPS):
                start = margin + (tap - TAPS // 2) * spacings[scale]
                for t in range(size):
                    lagged[tap, t] = padded[np.uint64(start + places[t])]
            for first in range(0, FILTERS, RIVALS):
                np.dot(taps[scale, first : first + RIVALS], lagged, responses)
                for t in range(size):
                    high = low = responses[0, t]
                    for rival in range(1, RIVALS):
                        high, low = max(high, responses[rival, t]), min(low, responses[rival, t])
                    highest[t], lowest[t] = high, low
                for rival in range(RIVALS):
                    own = first + rival
                    near = np.float32(relative[scale, own])
                    far = np.float32(absolute[scale, own] / spreads[row])
                    over = beyond = wins = losses = np.int32(0)
                    for t in range(size):
                        response = responses[rival, t]
                        over = np.int32(over + (response > near))
                        beyond = np.int32(beyond + (response > far))
                        wins = np.int32(wins + (response == highest[t]))
                        losses = np.int32(losses + (response == lowest[t]))
                    counts[row, 0, scale, own], counts[row, 1, scale, own] = over, beyond
                    counts[row, 2, scale, own], counts[row, 3, scale, own] = wins, losses
    return counts


@dataclass(frozen=True, eq=False)
class Views:
    """Each method takes rows as long as those of the `sample`."""

    sample: Floats

    def denoised(self, rows: Floats) -> Floats:
        """The values themselves, with the components that are only noise turned down."""
        return self._value_axes(downsampled(rows, SHAPE_POINTS))

    def multitaper(self, rows: Floats) -> Floats:
        edges = band_edges(rows.shape[1])
        return log_spectra(rows, edges, self.floor) * octave_weights(edges)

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
    def _value_axes(self) -> Components:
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
