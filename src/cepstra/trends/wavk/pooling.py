"""The trends that fit best under each hypothesis.

`own` holds each series' trend coefficients in an orthonormal basis, as (draw, series, term), and
`weights` their precisions, as (draw, series).
"""

import numpy as np

from cepstra.core.arrays import Floats

SHAPE_STEPS = 12


def equal_trends(own: Floats, weights: Floats) -> Floats:
    """The precision-weighted mean, so that a noisy series does not tilt the others' trend."""
    mean = np.einsum("rs,rsd->rd", weights, own) / weights.sum(axis=1, keepdims=True)
    return np.broadcast_to(mean[:, None], own.shape)


def proportional_trends(own: Floats, weights: Floats) -> Floats:
    """λᵢ β with every λᵢ ≥ 0: a rise and a fall are not the same shape.

    Alternating least squares, from both signs of the best shape without that constraint.
    """
    leading = np.linalg.eigh(np.einsum("rs,rsd,rse->rde", weights, own, own))[1][..., -1]
    shapes = np.stack([leading, -leading], axis=-1)
    for _ in range(SHAPE_STEPS if own.shape[2] > 1 else 0):
        update = own.mT @ (weights[..., None] * np.maximum(own @ shapes, 0))
        size = np.linalg.norm(update, axis=1, keepdims=True)
        np.divide(update, size, out=shapes, where=size > 0)
    scales = np.maximum(own @ shapes, 0)
    best = np.argmax(np.einsum("rs,rsk->rk", weights, scales**2), axis=1)
    draws = np.arange(len(own))
    return scales[draws, :, best][:, :, None] * shapes[draws, :, best][:, None, :]
