"""Trends and seasons as regressors, and their removal by least squares."""

import numpy as np
from numpy.polynomial.legendre import legvander
from numpy.typing import ArrayLike

from cepstra.core.arrays import Floats


def polynomials(times: Floats | int, degree: int) -> Floats:
    """Legendre polynomials over the span of sorted times, or of so many even steps.

    There is a column for each degree from 0.
    """
    if isinstance(times, np.ndarray):
        return np.asarray(legvander(2 * (times - times[0]) / (times[-1] - times[0]) - 1, degree))
    return np.asarray(legvander(np.linspace(-1, 1, times), degree))


def harmonics(times: Floats, periods: ArrayLike) -> Floats:
    """A cosine and then a sine for each period, as columns.

    The first `count` harmonics of a season have the periods `season / np.arange(1, count + 1)`.
    """
    angles = 2 * np.pi * times[:, None] / np.asarray(periods, dtype=float)
    columns = np.empty((len(times), 2 * angles.shape[1]))
    np.cos(angles, out=columns[:, 0::2])
    np.sin(angles, out=columns[:, 1::2])
    return columns


def orthonormal(columns: Floats) -> Floats:
    """Gram and Schmidt's basis of independent columns: the first k span the first k given."""
    basis, triangle = np.linalg.qr(columns)
    return basis * np.where(np.diag(triangle) < 0, -1, 1)


def spanning_basis(columns: Floats, negligible: float) -> Floats:
    """An orthonormal basis of columns that may repeat each other.

    Directions whose root mean square is `negligible` are left out.
    """
    basis, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    return basis[:, sizes > negligible * np.sqrt(len(columns))]


def centred(rows: Floats) -> Floats:
    return rows - rows.mean(axis=-1, keepdims=True)


def residuals(rows: Floats, basis: Floats) -> Floats:
    """Each row less its mean and its fit in an orthonormal basis.

    The mean goes first, since a large level would cost the fit its digits.
    """
    left = centred(rows)
    left -= left @ basis @ basis.T
    return left


def detrended(rows: Floats, degree: int = 1, times: Floats | None = None) -> Floats:
    """Each row less its least-squares polynomial, at even steps unless `times` are given."""
    length = rows.shape[-1]
    if degree > 1 or (degree and times is not None):
        columns = polynomials(length if times is None else times, degree)
        return residuals(rows, spanning_basis(columns, 1e-12))
    left = centred(rows)
    if degree:  # Simulations do this millions of times, and a line needs no factorisation.
        line = np.arange(length) - (length - 1) / 2
        left -= (left @ line)[..., None] * (line / (line @ line))
    return left
