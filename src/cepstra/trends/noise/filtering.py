"""Whiten columns under every noise model at once, exactly, across gaps: a Kalman filter."""

from functools import lru_cache

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.trends.noise.models import noise_models


def whiten(columns: Floats, gaps: Integers, sparseness: Floats) -> tuple[Floats, Floats]:
    """L⁻¹ `columns` and log |L L'|, where L L' is a model's covariance of a record's bins.

    `columns` has the shape (records, bins, columns), and the first result (records, models, bins,
    columns). `gaps` counts the steps from each bin to the next. A bin's `sparseness` is the share
    by which its white variance exceeds a full bin's; it is infinite for padding at the end.
    """
    records, bins, width = columns.shape
    if records == 1:
        steps, log_determinant = _remembered_steps(gaps.tobytes(), sparseness.tobytes())
    else:
        steps, log_determinant = _steps(gaps, sparseness)
    models = noise_models()
    # A bin's rows are the two predicted states and its value, and then the next states and its
    # innovation, so that one product makes a step.
    now, after = np.zeros((2, records, len(models), 3, width))
    white = np.empty((records, len(models), bins, width))
    for t, step in enumerate(steps):
        now[:, :, 2] = columns[:, None, t]
        np.matmul(step, now, out=after)
        white[:, :, t] = after[:, :, 2]
        now, after = after, now
    return white, log_determinant


@lru_cache(maxsize=4)
def _remembered_steps(gaps: bytes, sparseness: bytes) -> tuple[Floats, Floats]:
    """Slopes, pairs and spans mostly pass over the same times."""
    return _steps(np.frombuffer(gaps, np.int64)[None], np.frombuffer(sparseness)[None])


def _steps(gaps: Integers, sparseness: Floats) -> tuple[Floats, Floats]:
    """The filter's matrix for each bin, record and model. It does not depend on the values."""
    models = noise_models()
    distinct, which = np.unique(gaps.T, return_inverse=True)
    table = np.moveaxis(models.transitions(distinct), (2, 3), (0, 1))
    (a, b), (c, d) = table[:, :, which.reshape(gaps.T.shape)]
    variances = 1 + sparseness.T[:, :, None] * models.white_share
    first_gain, second_gain = np.empty((2, *variances.shape))
    start, before = models.start.T
    # p, q and r make the covariance [[p, q], [q, r]] of the predicted state.
    p = q = r = np.zeros(variances.shape[1:])
    for t, variance in enumerate(variances):
        variance -= p
        u, v = start - p, before - q
        k, m = u / variance, v / variance
        first_gain[t], second_gain[t] = k, m
        p, q, r = p + k * u, q + k * v, r + m * v
        left, right = a[t] * p + b[t] * q, a[t] * q + b[t] * r
        r = c[t] * (c[t] * p + 2 * d[t] * q) + d[t] * d[t] * r
        p, q = left * a[t] + right * b[t], left * c[t] + right * d[t]
    k, m = a * first_gain + b * second_gain, c * first_gain + d * second_gain
    scale = variances**-0.5
    rows = np.stack([a - k, b, k, c - m, d, m, -scale, np.zeros_like(k), scale], axis=-1)
    log_determinant = np.log(variances, where=scale > 0, out=np.zeros_like(scale)).sum(axis=0)
    return rows.reshape(*k.shape, 3, 3), log_determinant
