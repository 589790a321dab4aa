"""Autoregressive fits to many series at once, a row a series.

A fit is held as reflection coefficients, so that one array gives every order. A filter is
(1, -φ₁, ..., -φₚ), and its last entry is the reflection coefficient of order p.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cepstra.series import Floats


def lag_products(rows: Floats, most: int) -> Floats:
    """Σ x[t] x[t + h] for h = 0..most."""
    n = rows.shape[1]
    return np.stack([np.vecdot(rows[:, h:], rows[:, : n - h]) for h in range(most + 1)], axis=1)


def hall_van_keilegom(rows: Floats, most: int) -> Floats:
    """Yule-Walker on γ(h) = γ(0) - v(h), where v(h) is half the mean squared lag-h difference.

    γ(0) is the mean of v(h) over h = round(T^0.1)..round(T^0.5). These autocovariances need not
    be positive definite, in which case a reflection coefficient lies outside (-1, 1).
    """
    n = rows.shape[1]
    first, last = round(n**0.1), round(n**0.5)
    variogram = np.zeros((len(rows), max(most, last) + 1))
    for h in range(1, variogram.shape[1]):
        differences = rows[:, h:] - rows[:, :-h]
        variogram[:, h] = np.vecdot(differences, differences) / (2 * (n - h))
    variance = variogram[:, first : last + 1].mean(axis=1, keepdims=True)
    return _levinson(variance - variogram[:, : most + 1])


def yule_walker(rows: Floats, most: int) -> Floats:
    """The fit to the sample autocovariances of centred rows."""
    return _levinson(lag_products(rows, most))


def burg(rows: Floats, most: int) -> Floats:
    """Burg's fit to centred rows, from their lag products and their ends.

    With R the matrix of forward plus backward lagged products, a step minimises a' R a. Only
    R a and R's last row are kept, so that a step costs O(order) and no pass over the data.
    """
    products = 2 * lag_products(rows, most + 1).T
    head, tail = rows[:, : most + 1].T.copy(), rows[:, : -most - 2 : -1].T.copy()
    taps, gradient = np.zeros((2, most + 2, len(rows)))
    taps[0] = 1
    gradient[0], gradient[1] = products[0] - head[0] ** 2 - tail[0] ** 2, products[1]
    edge = products[1:2]
    reflections = np.empty((most, len(rows)))
    for m in range(1, most + 1):
        a, g = taps[: m + 1], gradient[: m + 1]
        # Rounding can leave no error at all to predict in a noiseless series.
        error = np.maximum(_dot(a, g), 1e-14 * products[0])
        k = reflections[m - 1] = np.clip(-_dot(a, g[::-1]) / error, -1 + 1e-12, 1 - 1e-12)
        a += k * a[::-1]
        first, last = head[m::-1], tail[m::-1]
        g += k * g[::-1] - first * _dot(first, a) - last * _dot(last, a)
        edge = np.vstack([products[m + 1], edge - head[:m] * head[m] - tail[:m] * tail[m]])
        gradient[m + 1] = _dot(edge, a)
    return reflections.T


def filters_of(reflections: Floats) -> Floats:
    """The filters whose reflection coefficients lie along the last axis."""
    order = reflections.shape[-1]
    taps = np.zeros((*reflections.shape[:-1], order + 1))
    taps[..., 0] = 1
    for m in range(1, order + 1):
        taps[..., : m + 1] += reflections[..., m - 1, None] * taps[..., m::-1]
    return taps


def reflections_of(taps: Floats) -> Floats | None:
    """The reflection coefficients of one filter, or None if it is not stationary."""
    reflections = np.empty(len(taps) - 1)
    for m in range(len(taps) - 1, 0, -1):
        k = reflections[m - 1] = taps[m]
        if abs(k) >= 1:
            return None
        taps = (taps[:m] - k * taps[m:0:-1]) / (1 - k * k)
    return reflections


def apply_filters(rows: Floats, taps: Floats) -> Floats:
    """Filter each row by its own taps, which drops its first p values."""
    lagged = sliding_window_view(rows, rows.shape[1] - taps.shape[1] + 1, axis=1)
    return np.einsum("rjt,rj->rt", lagged, np.ascontiguousarray(taps[:, ::-1]))


def filtered_variances(rows: Floats, reflections: Floats) -> Floats:
    """The sample variance of each row after the filter of each order, from order 0."""
    forward = backward = rows
    variances = [rows.var(axis=1, ddof=1)]
    for k in reflections.T[:, :, None]:
        forward, backward = forward[:, 1:], backward[:, :-1]
        forward, backward = forward + k * backward, backward + k * forward
        variances.append(forward.var(axis=1, ddof=1))
    return np.stack(variances, axis=1)


def _levinson(autocovariances: Floats) -> Floats:
    """Where the equations turn singular, that order and the higher ones add nothing."""
    taps = np.zeros_like(autocovariances)
    taps[:, 0] = 1
    variance = autocovariances[:, 0].copy()
    reflections = np.zeros((len(taps), taps.shape[1] - 1))
    for m in range(1, taps.shape[1]):
        k = reflections[:, m - 1]
        solvable = np.abs(variance) > 1e-13 * np.abs(autocovariances[:, 0])
        np.divide(-np.vecdot(taps[:, :m], autocovariances[:, m:0:-1]), variance, k, where=solvable)
        taps[:, : m + 1] += k[:, None] * taps[:, m::-1]
        variance *= 1 - k * k
    return reflections


def _dot(left: Floats, right: Floats) -> Floats:
    return np.einsum("jr,jr->r", left, right)
