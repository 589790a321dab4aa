"""Whiten series of any lengths by Burg's lattice filter, each alone or in groups."""

from dataclasses import dataclass

import numpy as np

from cepstra.core.arrays import Floats, Integers, bin_means
from cepstra.core.autoregression.burg import pooled_burg

LARGEST_ORDER = 13  # A year of months, and one more.
VALUES_PER_LAG = 5


@dataclass(frozen=True, eq=False)
class Whitened:
    """One residual for every value, and each series' filter as partials."""

    residuals: Floats
    partials: Floats


def whiten(values: Floats, offsets: Integers, groups: Integers | None = None) -> Whitened:
    """Filter the series `values[offsets[i]:offsets[i + 1]]`, with an AR order chosen by BIC.

    Series with the same number in `groups` (0, 1, …) share a filter, which leaves the ratios of
    their spectra unchanged. Without `groups` each has its own. No value is lost: the first few
    are predicted from the shorter past that they have, and rescaled to the common variance.
    """
    lengths = np.diff(offsets)
    groups = np.arange(len(lengths)) if groups is None else groups
    residuals = values - np.repeat(series_means(values, offsets), lengths)
    partials = _chosen_partials(standardised(residuals, offsets), offsets, groups)[groups]
    if partials.size:
        # The mean of a persistent series is far off: estimate it again, after filtering.
        residuals, constant = _filter(
            np.stack([residuals, np.ones_like(values)]), offsets, partials
        )
        products, squares = series_means(np.stack([residuals, constant]) * constant, offsets)
        residuals = residuals - np.repeat(products / squares, lengths) * constant
    return Whitened(residuals, partials)


def gain(partials: Floats, angles: Floats) -> Floats:
    """|1 - Σ φ_k exp(-ikω)|² for each row of partials."""
    delay = np.exp(-1j * angles)
    forward = backward = np.ones((len(partials), len(angles)), dtype=complex)
    for partial in partials.T[:, :, None]:
        backward = backward * delay
        forward, backward = forward - partial * backward, backward - partial * forward
    return forward.real**2 + forward.imag**2


def series_means(values: Floats, offsets: Integers) -> Floats:
    """The mean of each series, along the last axis."""
    return bin_means(values, offsets[:-1])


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


def _chosen_partials(values: Floats, offsets: Integers, groups: Integers) -> Floats:
    """Each group's partials, zero beyond its order."""
    lengths = np.diff(offsets)
    largest = min(LARGEST_ORDER, int(lengths.min()) // VALUES_PER_LAG)
    sizes = np.bincount(groups, lengths)
    partials = pooled_burg(values, offsets, groups, largest)
    # Removing means alone gives partials near -1/N, which many series would make significant.
    length = sizes / np.bincount(groups)
    penalty = np.log(sizes) + sizes * (2 / length) ** 2
    scores = np.cumsum(sizes[:, None] * np.log1p(-(partials**2)) + penalty[:, None], axis=1)
    orders = np.pad(scores, ((0, 0), (1, 0))).argmin(axis=1)
    # The bias -(1 + 3φ)/N of an AR(1) estimate does not average out over many series.
    first = partials[:, 0]
    unbiased = np.clip(
        first + (1 + 3 * first) / length, np.minimum(first, -0.99), np.maximum(first, 0.99)
    )
    partials[:, 0] = np.where(orders == 1, unbiased, first)
    return (partials * (np.arange(largest) < orders[:, None]))[:, : orders.max()]


def _filter(values: Floats, offsets: Integers, partials: Floats) -> Floats:
    starts, lengths = offsets[:-1], np.diff(offsets)
    forward = backward = values
    for lag, partial in enumerate(partials.T):
        early = starts[:, None] + np.arange(lag + 1)
        rescaled = forward[:, early] * np.sqrt(1 - partial**2)[:, None]
        backward, each = np.roll(backward, 1, axis=1), _spread(partial, lengths)
        forward, backward = forward - each * backward, backward - each * forward
        forward[:, early] = rescaled
    return forward


def _spread(numbers: Floats, lengths: Integers) -> Floats:
    """A series' number beside each of its values; a single number where all agree."""
    return numbers[:1] if (numbers == numbers[0]).all() else np.repeat(numbers, lengths)
