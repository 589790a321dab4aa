"""A log spectrum as a series in a basis: the bases, the orders to try, and exact coefficients."""

import numpy as np
from numpy.typing import ArrayLike

from cepstra.core.arrays import Floats
from cepstra.errors import CepstraError, require_choice

BASES = ("cosine", "legendre")

SHORTEST = 8  # Three frequencies: enough for order 1.
LARGEST_CHOSEN_ORDER = 10
FREQUENCIES_PER_ORDER = 4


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


def candidate_orders(
    order: int | str, max_order: int | None, frequencies: int, least: int
) -> range:
    """The given order alone, or for "aic" and "bic" all from `least` to `max_order`."""
    if not isinstance(order, str):
        given = require_order("order", order, 0, frequencies)
        return range(given, given + 1)
    require_choice("order criterion", order, ("aic", "bic"))
    if max_order is None:
        max_order = max(least, min(LARGEST_CHOSEN_ORDER, frequencies // FREQUENCIES_PER_ORDER))
    return range(least, require_order("max_order", max_order, least, frequencies) + 1)


def parameter_penalty(order: int | str, frequencies: int) -> float:
    """2 for AIC; for BIC the log of the number of frequencies."""
    return float(np.log(frequencies)) if order == "bic" else 2.0


def require_order(name: str, order: object, least: int, frequencies: int) -> int:
    """Refuse an order that is not a whole number which the frequencies can support."""
    if isinstance(order, bool) or not isinstance(order, int | np.integer) or order < least:
        raise CepstraError(f"{name}={order!r} is not valid.", f"Use a whole number from {least}.")
    if order > frequencies - 2:
        raise CepstraError(
            f"{name}={order} is too high for the {frequencies} frequencies available.",
            f"Use at most {frequencies - 2}, or longer series.",
        )
    return int(order)


def arma_cepstrum(
    ar: ArrayLike = (), ma: ArrayLike = (), *, order: int, variance: float = 1.0
) -> Floats:
    """θ_0..θ_order in log 2πf(ω) = θ_0 + 2 Σ θ_r cos rω (Savvides 2008, Lemma 2.5.1).

    θ_0 = log variance and θ_r = (Σ b^r - Σ c^r) / r, over the reciprocal roots b of the AR and c
    of the MA polynomial. The moving average carries a plus sign, so the thesis' ψ is `-ma`.
    The sums are a cepstrum only where all those roots lie inside the unit circle; elsewhere
    they are returned as the formula gives them, as in one row of the thesis' Table 2.2.
    """
    if order < 0 or not variance > 0:
        raise CepstraError("A cepstrum needs an order of 0 or more and a positive variance.")
    lags = np.arange(1, order + 1)
    poles = np.roots(np.append(1.0, -np.asarray(ar, dtype=float)))
    zeros = np.roots(np.append(1.0, np.asarray(ma, dtype=float)))
    sums = (poles[:, None] ** lags).sum(axis=0) - (zeros[:, None] ** lags).sum(axis=0)
    return np.append(np.log(variance), sums.real / lags)


def autoregressive_cepstra(taps: Floats, order: int) -> Floats:
    """θ_0..θ_order of the autoregressions with these rows of taps and unit innovations."""
    padded = np.pad(taps, ((0, 0), (0, max(0, order + 1 - taps.shape[1]))))
    cepstra = np.zeros((len(taps), order + 1))
    for k in range(1, order + 1):
        earlier = np.vecdot(cepstra[:, 1:k] * np.arange(1, k), padded[:, k - 1 : 0 : -1])
        cepstra[:, k] = -padded[:, k] - earlier / k
    return cepstra
