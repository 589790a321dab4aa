"""Exact cepstral coefficients of an ARMA process."""

import numpy as np
from numpy.typing import ArrayLike

from cepstra.core.arrays import Floats
from cepstra.errors import CepstraError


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
