"""Autocovariances and Yule-Walker autoregressions, along the last axis of a batch."""

from dataclasses import dataclass

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.core.autoregression.recursions import apply_filters, levinson
from cepstra.core.regressors import centred
from cepstra.errors import require_choice

# Up to this lag direct sums are quicker than two FFTs.
DIRECT_LAGS = 24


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
