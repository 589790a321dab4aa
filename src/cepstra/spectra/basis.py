"""Bases in which a log spectrum, or a log ratio of spectra, is expanded."""

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.errors import require_choice

BASES = ("cosine", "legendre")


def basis_matrix(angles: Floats, order: int, basis: str = "cosine") -> Floats:
    """A row for each angle in [0, π]: (1, 2 cos ω, …, 2 cos pω), or P_0..P_p at 2ω/π - 1.

    The Legendre polynomials span the polynomials in ω of Coates and Diggle (1986).
    """
    require_choice("basis", basis, BASES)
    if basis == "legendre":
        return np.polynomial.legendre.legvander(2 * angles / np.pi - 1, order).astype(float)
    matrix = 2 * np.cos(np.outer(angles, np.arange(order + 1)))
    matrix[:, 0] = 1
    return matrix
