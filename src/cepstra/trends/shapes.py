"""The bumps and steps that a trend is searched for, as sums of Legendre polynomials."""

from functools import cache

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from cepstra.core.arrays import Floats

# Standard deviations, as shares of the record. A bump at an end is a bend there.
_BUMP_WIDTHS = (0.07, 0.125, 0.25)
_STEP_WIDTH = 0.03
_STEP_PLACES = np.linspace(0.2, 0.8, 7)
_QUADRATURE_POINTS = 64
# A shape is never taken to explain more than rounding allows, nor to count less than this log.
_LEAST_LEFT, _NEGLIGIBLE_LOG = 1e-13, -50


@cache
def shapes(degree: int) -> Floats:
    """A column a shape, with its coefficients of degree 1 to `degree`."""
    nodes, weights = leggauss(_QUADRATURE_POINTS)
    t = (nodes[:, None] + 1) / 2
    bumps = [
        np.exp(-0.5 * ((t - np.linspace(0, 1, round(1 / width) + 1)) / width) ** 2)
        for width in _BUMP_WIDTHS
    ]
    curves = np.hstack([*bumps, np.tanh((t - _STEP_PLACES) / (2 * _STEP_WIDTH))])
    projection = legvander(nodes, degree).T * weights * (np.arange(degree + 1)[:, None] + 0.5)
    return (projection @ curves)[1:]


def shape_gain(basis: Floats, scores: Floats, freedom: Floats) -> Floats:
    """The log of the mean, over the shapes, of the likelihood ratio of adding that one shape.

    `basis` has the whitened polynomials as columns, and `scores` the whitened records, scaled to
    a sum of squares of 1. Both are in the same orthonormal coordinates, apart from the null's.
    """
    directions = basis @ shapes(basis.shape[-1])
    lengths = np.sqrt(np.einsum("...ks,...ks->...s", directions, directions))[..., None, :]
    left = (directions / np.maximum(lengths, np.finfo(float).tiny)).mT @ scores
    left *= left
    np.subtract(1, left, out=left)
    least = np.maximum(left.min(axis=-2, keepdims=True), _LEAST_LEFT)
    # Single precision is ample for ratios to the best shape's, and several times as fast.
    ratios = np.divide(left, least, out=np.empty(left.shape, np.float32), casting="same_kind")
    np.log(np.maximum(ratios, 1, out=ratios), out=ratios)
    ratios *= (-freedom / 2).astype(np.float32)
    np.exp(np.maximum(ratios, _NEGLIGIBLE_LOG, out=ratios), out=ratios)
    return np.log(ratios.mean(axis=-2, keepdims=True)) - freedom / 2 * np.log(least)
