"""Whiten series of any lengths by Burg's lattice filter, each alone or in groups."""

from dataclasses import dataclass

import numpy as np

from cepstra.series import Floats, Integers

LARGEST_ORDER = 13  # A year of months, and one more.
VALUES_PER_LAG = 5
LARGEST_REFLECTION = 1 - 1e-10


@dataclass(frozen=True, eq=False)
class Whitened:
    """One residual for every value, and each series' filter as reflection coefficients."""

    residuals: Floats
    reflections: Floats


def whiten(values: Floats, offsets: Integers, groups: Integers | None = None) -> Whitened:
    """Filter the series `values[offsets[i]:offsets[i + 1]]`, with an AR order chosen by BIC.

    Series with the same number in `groups` (0, 1, …) share a filter, which leaves the ratios of
    their spectra unchanged. Without `groups` each has its own. No value is lost: the first few
    are predicted from the shorter past that they have, and rescaled to the common variance.
    """
    lengths = np.diff(offsets)
    groups = np.arange(len(lengths)) if groups is None else groups
    residuals = values - np.repeat(series_means(values, offsets), lengths)
    reflections = _burg(standardised(residuals, offsets), offsets, groups)[groups]
    if reflections.size:
        # The mean of a persistent series is far off: estimate it again, after filtering.
        residuals, constant = _filter(
            np.stack([residuals, np.ones_like(values)]), offsets, reflections
        )
        products, squares = series_means(np.stack([residuals, constant]) * constant, offsets)
        residuals = residuals - np.repeat(products / squares, lengths) * constant
    return Whitened(residuals, reflections)


def gain(reflections: Floats, angles: Floats) -> Floats:
    """|1 - Σ φ_k exp(-ikω)|² for each row of reflection coefficients."""
    delay = np.exp(-1j * angles)
    forward = backward = np.ones((len(reflections), len(angles)), dtype=complex)
    for reflection in reflections.T[:, :, None]:
        backward = backward * delay
        forward, backward = forward - reflection * backward, backward - reflection * forward
    return forward.real**2 + forward.imag**2


def series_means(values: Floats, offsets: Integers) -> Floats:
    """The mean of each series, along the last axis."""
    return np.add.reduceat(values, offsets[:-1], axis=-1) / np.diff(offsets)


def standardised(values: Floats, offsets: Integers) -> Floats:
    """Each series with mean 0 and variance 1; a constant one becomes zeros."""
    lengths = np.diff(offsets)
    residuals = values - np.repeat(series_means(values, offsets), lengths, axis=-1)
    scale = np.sqrt(series_means(residuals**2, offsets))
    return residuals / np.repeat(np.where(scale > 0, scale, 1), lengths, axis=-1)


def excess_kurtosis(values: Floats, offsets: Integers) -> Floats:
    """Each series' sample kurtosis, less its mean 3(N-1)/(N+1) for normal values."""
    lengths, squares = np.diff(offsets), standardised(values, offsets) ** 2
    return series_means(squares**2, offsets) - 3 * (lengths - 1) / (lengths + 1)


def _burg(values: Floats, offsets: Integers, groups: Integers) -> Floats:
    """Each group's reflection coefficients, zero beyond its order."""
    starts, lengths = offsets[:-1], np.diff(offsets)
    largest = min(LARGEST_ORDER, int(lengths.min()) // VALUES_PER_LAG)
    sizes = np.bincount(groups, lengths)
    reflections = np.zeros((len(sizes), largest))

    def total(products: Floats) -> Floats:
        if len(sizes) == 1:
            return products.sum(keepdims=True)
        return np.bincount(groups, np.add.reduceat(products, starts)).astype(float)

    forward, backward = values.copy(), values
    for lag in range(largest):
        backward = np.roll(backward, 1)
        forward[starts + lag] = backward[starts] = 0
        energy = total(forward**2 + backward**2)
        reflection = 2 * total(forward * backward) / np.where(energy > 0, energy, 1)
        reflections[:, lag] = np.clip(reflection, -LARGEST_REFLECTION, LARGEST_REFLECTION)
        each = _spread(reflections[groups, lag], lengths)
        forward, backward = forward - each * backward, backward - each * forward
    # Removing means alone gives reflections near -1/N, which many series would make significant.
    length = sizes / np.bincount(groups)
    penalty = np.log(sizes) + sizes * (2 / length) ** 2
    scores = np.cumsum(sizes[:, None] * np.log1p(-(reflections**2)) + penalty[:, None], axis=1)
    orders = np.pad(scores, ((0, 0), (1, 0))).argmin(axis=1)
    # The bias -(1 + 3φ)/N of an AR(1) estimate does not average out over many series.
    first = reflections[:, 0]
    unbiased = np.clip(
        first + (1 + 3 * first) / length, np.minimum(first, -0.99), np.maximum(first, 0.99)
    )
    reflections[:, 0] = np.where(orders == 1, unbiased, first)
    return (reflections * (np.arange(largest) < orders[:, None]))[:, : orders.max()]


def _filter(values: Floats, offsets: Integers, reflections: Floats) -> Floats:
    starts, lengths = offsets[:-1], np.diff(offsets)
    forward = backward = values
    for lag, reflection in enumerate(reflections.T):
        early = starts[:, None] + np.arange(lag + 1)
        rescaled = forward[:, early] * np.sqrt(1 - reflection**2)[:, None]
        backward, each = np.roll(backward, 1, axis=1), _spread(reflection, lengths)
        forward, backward = forward - each * backward, backward - each * forward
        forward[:, early] = rescaled
    return forward


def _spread(numbers: Floats, lengths: Integers) -> Floats:
    """A series' number beside each of its values; a single number where all agree."""
    return numbers[:1] if (numbers == numbers[0]).all() else np.repeat(numbers, lengths)
