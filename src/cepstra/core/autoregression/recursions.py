"""The Levinson-Durbin recursion, up and down, and the filters that it gives."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cepstra.core.arrays import Floats, Integers

# Keeps the recursions finite for a series that is perfectly predictable.
LARGEST_PARTIAL = 1 - 1e-12
# An innovation variance below this share of the series' is rounding error.
_SINGULAR = 1e-13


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
