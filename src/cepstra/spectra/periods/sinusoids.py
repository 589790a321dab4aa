"""Weighted least squares for a trend and some sinusoids of free frequency."""

from dataclasses import dataclass

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.spectra.sampling import Sampling

TREND_DEGREE = 2  # A higher one would take in the longest periods that are searched.
MOST_STEPS, LONGEST_STEP, SETTLED = 8, 0.25, 1e-3  # The last two in bins.
CLOSEST = 0.75  # Bins between two waves.
# A record holds a cycle if the wave shows in at least about this many of its periods.
FEWEST_REPEATS = 2.5


@dataclass(frozen=True, eq=False)
class Sinusoids:
    """`bins` are the frequencies in bins, and `waves` has the fitted values of each as a row."""

    bins: Floats
    amplitudes: Floats
    waves: Floats
    residuals: Floats


def fit_sinusoids(sampling: Sampling, values: Floats, bins: Floats) -> Sinusoids:
    """Refine all the frequencies together, from `bins`, by Gauss and Newton's steps."""
    angles, count = 2 * np.pi * sampling.spacing * sampling.times, len(bins)
    trend = np.polynomial.legendre.legvander(sampling.times / sampling.times[-1], TREND_DEGREE).T
    # Two waves that met would cancel each other at any amplitude.
    apart = np.abs(bins[:, None] - bins) + np.diag(np.full(count, np.inf))
    room = np.clip((apart.min(axis=1, initial=np.inf) - CLOSEST) / 2, 0, 0.5)
    lowest, highest, moved = bins - room, np.minimum(bins + room, sampling.bins), np.inf
    for taken in range(MOST_STEPS + 1):
        phases = np.outer(bins, angles)
        cosines, sines = np.cos(phases), np.sin(phases)
        columns = np.vstack([cosines, sines, trend])
        sizes = _solve(columns, values, sampling.weights)
        residuals = values - sizes @ columns
        a, b = sizes[:count, None], sizes[count : 2 * count, None]
        if not count or taken == MOST_STEPS or moved < SETTLED:
            break
        slopes = (b * cosines - a * sines) * angles
        step = _solve(np.vstack([slopes, columns]), residuals, sampling.weights)[:count]
        stepped = np.clip(bins + np.clip(step, -LONGEST_STEP, LONGEST_STEP), lowest, highest)
        bins, moved = stepped, np.abs(stepped - bins).max()
    waves = a * cosines + b * sines
    # At times that meet a wave in nearly one phase, its fitted amplitude has no bound.
    amplitudes = np.minimum(np.hypot(a, b)[:, 0], 2 * np.sqrt(waves**2 @ sampling.weights))
    return Sinusoids(bins, amplitudes, waves, residuals)


def repeats(sampling: Sampling, values: Floats, at: float) -> bool:
    """Whether a wave of `at` bins shows in several periods, and not in one rise or pulse alone."""
    turns = at * sampling.spacing * (sampling.times - sampling.times[0])
    # Differences weaken slower swings, which would otherwise leak into every period.
    terms = np.diff(values, prepend=values[0]) if sampling.lattice else values
    terms = terms * np.exp(2j * np.pi * turns)
    periods = turns.astype(np.int64)
    counts = np.maximum(np.bincount(periods), 1)
    squares = (np.bincount(periods, terms.real) ** 2 + np.bincount(periods, terms.imag) ** 2) / (
        counts**2
    )
    return bool(squares.sum() ** 2 >= FEWEST_REPEATS * (squares**2).sum())


def _solve(columns: Floats, values: Floats, weights: Floats) -> Floats:
    weighted = columns * weights
    products = weighted @ columns.T
    ridge = 1e-12 * np.maximum(np.diag(products), 1e-6)
    return np.linalg.solve(products + np.diag(ridge), weighted @ values).astype(float)
