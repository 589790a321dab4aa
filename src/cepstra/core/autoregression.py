"""Autoregressions X_t = Σ φ_k X_{t-k} + e_t, for a batch of series at once.

A model has three forms, with one sign convention throughout:

- `coefficients` are φ₁, …, φₚ.
- `taps` are the whitening filter 1, -φ₁, …, -φₚ.
- `partials` are the partial autocorrelations. The first m give the model of order m.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cepstra.core.arrays import Floats, Integers, bin_means
from cepstra.core.regressors import centred
from cepstra.errors import require_choice

# Keeps the recursions finite for a series that is perfectly predictable.
LARGEST_PARTIAL = 1 - 1e-12
# An innovation variance below this share of the series' is rounding error.
_SINGULAR = 1e-13

# Up to this lag direct sums are quicker than two FFTs.
DIRECT_LAGS = 24

# Rounding can leave no error at all to predict in a noiseless series.
_LEAST_ERROR = 1e-14

LARGEST_ORDER = 13  # A year of months, and one more.
VALUES_PER_LAG = 5


def levinson(
    covariances: Floats, orders: Integers | None = None, *, limit: float = LARGEST_PARTIAL
) -> tuple[Floats, Floats, Floats]:
    """Solve the Yule-Walker equations for autocovariances at lags 0..p.

    Returns the coefficients (..., p), the partials (..., p), kept within ±`limit`, and the
    innovation variance at each order (..., p + 1). With `orders`, each series stops at its own
    order. Where the equations turn singular, that order and the higher ones add nothing.
    """
    coefficients = np.zeros_like(covariances[..., 1:])
    partials, variances = np.zeros_like(coefficients), covariances.copy()
    floor = _SINGULAR * np.abs(covariances[..., 0])
    for k in range(coefficients.shape[-1]):
        known, variance = coefficients[..., :k], variances[..., k]
        unexplained = covariances[..., k + 1] - np.vecdot(known, covariances[..., k:0:-1])
        partial = unexplained / np.where(np.abs(variance) > floor, variance, np.inf)
        partial = np.clip(partial, -limit, limit)
        if orders is not None:
            partial = partial * (k < orders)
        known -= partial[..., None] * known[..., ::-1]
        coefficients[..., k] = partials[..., k] = partial
        variances[..., k + 1] = variance * (1 - partial**2)
    return coefficients, partials, variances


def step_up(partials: Floats) -> Floats:
    """The taps of the models whose partials lie along the last axis."""
    order = partials.shape[-1]
    taps = np.zeros((*partials.shape[:-1], order + 1))
    taps[..., 0] = 1
    for m in range(1, order + 1):
        taps[..., : m + 1] -= partials[..., m - 1, None] * taps[..., m::-1]
    return taps


def step_down(coefficients: Sequence[float], limit: float = LARGEST_PARTIAL) -> list[float]:
    """The partials of one model, clipped at ±`limit`. One that is not stationary reaches it."""
    partials: list[float] = []
    while coefficients:
        *rest, k = coefficients
        k = max(-limit, min(limit, k))
        partials.insert(0, k)
        pairs = zip(rest, reversed(rest), strict=True)
        coefficients = [(a + k * b) / (1 - k * k) for a, b in pairs]
    return partials


def apply_filters(rows: Floats, taps: Floats) -> Floats:
    """Filter each row by its own taps, which drops its first p values."""
    lagged = sliding_window_view(rows, rows.shape[1] - taps.shape[1] + 1, axis=1)
    return np.einsum("rjt,rj->rt", lagged, np.ascontiguousarray(taps[:, ::-1]))


def filtered_variances(rows: Floats, partials: Floats) -> Floats:
    """The sample variance of each row after the filter of each order, from order 0."""
    forward = backward = rows
    variances = [rows.var(axis=1, ddof=1)]
    for k in partials.T[:, :, None]:
        forward, backward = forward[:, 1:], backward[:, :-1]
        forward, backward = forward - k * backward, backward - k * forward
        variances.append(forward.var(axis=1, ddof=1))
    return np.stack(variances, axis=1)


@dataclass(frozen=True, eq=False)
class Autoregressions:
    """X_t = Σ φ_k X_{t-k} + e_t for each series. Entries beyond a series' order are zero.

    `criterion` is indexed by order from 0, and `residual_autocorrelations` by lag from 1.
    """

    orders: Integers
    coefficients: Floats
    standard_errors: Floats
    variances: Floats
    criterion: Floats
    residual_autocorrelations: Floats


def lag_products(values: Floats, max_lag: int) -> Floats:
    """Σ x[t] x[t + h] for h = 0..max_lag."""
    length = values.shape[-1]
    lags = [np.vecdot(values[..., h:], values[..., : length - h]) for h in range(max_lag + 1)]
    return np.stack(lags, axis=-1)


def autocovariances(values: Floats, max_lag: int) -> Floats:
    """Σ (x_t - mean)(x_{t+h} - mean) / N for h = 0..max_lag; zero from lag N on."""
    length, residuals = values.shape[-1], centred(values)
    if max_lag > DIRECT_LAGS or max_lag >= length:
        size = 1 << (length + max_lag).bit_length()
        transform = np.fft.rfft(residuals, size)
        products = np.fft.irfft(transform.real**2 + transform.imag**2, size)
        return products[..., : max_lag + 1] / length
    return lag_products(residuals, max_lag) / length


def autocorrelations(values: Floats, max_lag: int) -> Floats:
    """Sample autocorrelations at lags 1..max_lag; zero for a constant series."""
    covariances = autocovariances(values, max_lag)
    variances = covariances[..., :1]
    return covariances[..., 1:] / np.where(variances > 0, variances, np.inf)


def partial_autocorrelations(values: Floats, max_lag: int) -> Floats:
    """Sample partial autocorrelations at lags 1..max_lag."""
    return levinson(autocovariances(values, max_lag))[1]


def hall_van_keilegom(rows: Floats, most: int) -> Floats:
    """Yule-Walker on γ(h) = γ(0) - v(h), where v(h) is half the mean squared lag-h difference.

    γ(0) is the mean of v(h) over h = round(T^0.1)..round(T^0.5). These autocovariances need not
    be positive definite, in which case a partial lies outside (-1, 1).
    """
    n = rows.shape[1]
    first, last = round(n**0.1), round(n**0.5)
    variogram = np.zeros((len(rows), max(most, last) + 1))
    for h in range(1, variogram.shape[1]):
        differences = rows[:, h:] - rows[:, :-h]
        variogram[:, h] = np.vecdot(differences, differences) / (2 * (n - h))
    variance = variogram[:, first : last + 1].mean(axis=1, keepdims=True)
    return levinson(variance - variogram[:, : most + 1], limit=np.inf)[1]


def default_max_order(length: int) -> int:
    """10 log10 N, as in R's `ar`, but at most a quarter of the series."""
    return min(int(10 * np.log10(length)), length // 4)


def fit_autoregressions(
    values: Floats, max_order: int | None = None, criterion: str = "aic", lags: int = 30
) -> Autoregressions:
    """Fit the order that minimises N log σ²_p + penalty · p, with large-sample standard errors."""
    require_choice("criterion", criterion, ("aic", "bic"))
    length = values.shape[-1]
    largest = default_max_order(length) if max_order is None else min(max_order, length - 2)
    covariances = autocovariances(values, largest)
    penalty = 2.0 if criterion == "aic" else np.log(length)
    by_order = np.maximum(levinson(covariances)[2], np.finfo(float).tiny)
    scores = length * np.log(by_order) + penalty * np.arange(by_order.shape[-1])
    orders = scores.argmin(axis=-1)
    coefficients, _, variances = levinson(covariances, orders)
    inflation = length / (length - orders - 1)
    errors = np.sqrt(_coefficient_variances(coefficients, orders) * inflation[..., None] / length)
    return Autoregressions(
        orders,
        coefficients,
        errors,
        variances[..., -1] * inflation,
        scores,
        _residual_autocorrelations(centred(values), coefficients, orders, min(lags, length - 1)),
    )


def _coefficient_variances(coefficients: Floats, orders: Integers) -> Floats:
    """The diagonal of σ²Γ⁻¹, by the Gohberg-Semencul formula."""
    lag = np.arange(coefficients.shape[-1])
    squares = np.concatenate([np.ones((*orders.shape, 1)), coefficients**2], axis=-1)
    mirrored = np.take_along_axis(squares, np.maximum(orders[..., None] - lag, 0), axis=-1)
    diagonal = np.cumsum(squares[..., :-1] - mirrored, axis=-1)
    return np.where(lag < orders[..., None], np.maximum(diagonal, 0), 0.0)


def _residual_autocorrelations(
    values: Floats, coefficients: Floats, orders: Integers, lags: int
) -> Floats:
    correlations = np.empty((*orders.shape, lags))
    for order in np.unique(orders):
        members = orders == order
        taps = np.insert(-coefficients[members][:, :order], 0, 1, axis=1)
        residuals = apply_filters(values[members], taps)
        correlations[members] = autocorrelations(residuals, lags)
    return correlations


def burg(rows: Floats, most: int) -> Floats:
    """Burg's partials of each centred row, up to order `most`."""
    head, tail = rows[:, : most + 1].T.copy(), rows[:, : -most - 2 : -1].T.copy()
    return _burg_recursion(lag_products(rows, most + 1).T, head, tail, None)


def pooled_burg(values: Floats, offsets: Integers, groups: Integers, most: int) -> Floats:
    """One row of partials for each of the `groups` (0, 1, …) of series laid end to end."""
    lags = np.arange(most + 1)[:, None]
    # With zeros between the series, no product reaches from one into the next.
    spaced = np.insert(values, np.repeat(offsets[1:], most + 1), 0.0)
    starts = offsets[:-1] + (most + 1) * np.arange(len(groups))
    products = [
        np.add.reduceat(spaced[h:] * spaced[: len(spaced) - h], starts) for h in range(most + 2)
    ]
    head, tail = values[offsets[:-1] + lags], values[offsets[1:] - 1 - lags]
    return _burg_recursion(np.array(products), head, tail, groups)


def _burg_recursion(
    products: Floats, head: Floats, tail: Floats, groups: Integers | None
) -> Floats:
    """Burg's fit, from the lag products and the ends of centred series.

    With R the matrix of forward plus backward lagged products, a step minimises a' R a. Only R a
    and R's last row are kept, so that a step costs O(order) and no pass over the data. The arrays
    have a row a lag and a column a series. `tail` runs back from the end.
    """

    def pooled(terms: Floats) -> Floats:
        if groups is None:
            return terms
        return np.array([np.bincount(groups, row) for row in terms])

    most, products = len(head) - 1, 2 * pooled(products)
    taps, gradient = np.zeros((2, most + 2, products.shape[1]))
    taps[0] = 1
    gradient[0], gradient[1] = products[0] - pooled(head[:1] ** 2 + tail[:1] ** 2)[0], products[1]
    floor = np.where(products[0] > 0, _LEAST_ERROR * products[0], 1)
    edge = products[1:2]
    partials = np.empty((most, products.shape[1]))
    for m in range(1, most + 1):
        a, g = taps[: m + 1], gradient[: m + 1]
        k = _dot(a, g[::-1]) / np.maximum(_dot(a, g), floor)
        k = partials[m - 1] = np.clip(k, -LARGEST_PARTIAL, LARGEST_PARTIAL)
        a -= k * a[::-1]
        first, last, own = head[m::-1], tail[m::-1], a if groups is None else a[:, groups]
        g -= k * g[::-1] + pooled(first * _dot(first, own) + last * _dot(last, own))
        edge = np.vstack([products[m + 1], edge - pooled(head[:m] * head[m] + tail[:m] * tail[m])])
        gradient[m + 1] = _dot(edge, a)
    return partials.T


def _dot(left: Floats, right: Floats) -> Floats:
    return np.einsum("jr,jr->r", left, right)


@dataclass(frozen=True, eq=False)
class Whitened:
    """One residual for every value, and each series' filter as partials."""

    residuals: Floats
    partials: Floats


def whiten(values: Floats, offsets: Integers, groups: Integers | None = None) -> Whitened:
    """Filter the series `values[offsets[i]:offsets[i + 1]]` by Burg's fit, of an order by BIC.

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
        residuals, constant = _lattice_filter(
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


def _lattice_filter(values: Floats, offsets: Integers, partials: Floats) -> Floats:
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
