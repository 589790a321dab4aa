"""The calibrated tests' noise model: bias-corrected Burg fits, and series simulated from them."""

from functools import lru_cache

import numpy as np
from scipy.linalg.lapack import dtbtrs

from cepstra.core.arrays import Floats, Integers
from cepstra.core.autoregression import LARGEST_PARTIAL, default_max_order, step_down, step_up

# In standard errors.
PERSISTENCE_BOUND = 2.5


def order_range(length: int) -> tuple[int, int]:
    """The lowest and highest order to consider.

    BIC alone too often misses the slow decay of AR(2) and ARMA noise, which makes trends seem
    more certain than they are. So the order is at least T^¼.
    """
    least = round(length**0.25)
    return least, max(least, min(default_max_order(length), length // 8))


def select_orders(partials: Floats, length: int, least: int) -> Integers:
    """The order from `least` up that minimises BIC, T ln(innovation variance) + p ln T."""
    scores = np.cumsum(length * np.log1p(-(partials**2)) + np.log(length), axis=1)
    scores = np.hstack([np.zeros((len(scores), 1)), scores])
    return least + np.argmin(scores[:, least:], axis=1)


def smooth_terms(basis: Floats) -> float:
    """How many orthonormal regressors are smooth, each counted by its lag-one autocorrelation."""
    return float(np.maximum(1 - np.sum(np.diff(basis, axis=0) ** 2, axis=0) / 2, 0).sum())


def unbias(taps: Floats, length: int, trend_terms: float) -> Floats:
    """Remove the O(1/T) bias of filters fitted after `trend_terms` smooth regressors."""
    return taps @ _unbiasing_matrix(taps.shape[-1] - 1, length, trend_terms).T


@lru_cache(maxsize=256)
def _unbiasing_matrix(p: int, length: int, trend_terms: float) -> Floats:
    """The bias is linear in the filter a: E[â] = (I + M / T) a (Shaman and Stine).

    Each smooth regressor, the constant included, adds Σ_{r<j} (a_r - a_{p-r}) to T × bias(a_j).
    """
    unit = np.vstack([np.eye(p + 1), np.zeros(p + 1)])  # Row -1 stands for a_{-1} = 0.
    bias = -np.diag(np.arange(p + 1.0))
    odd = p % 2
    for k in range((p + 1) // 2):
        bias[k + 2 - odd : p - k + 1 : 2] += unit[k - odd] - unit[p - k]
    bias[1:] += trend_terms * np.cumsum(unit[:p] - unit[p:0:-1], axis=0)
    return np.linalg.inv(np.eye(p + 1) + bias / length).astype(float)


def fit_noise(
    partials: Floats, length: int, terms: float, flexible: Floats | None = None
) -> "NoiseModel":
    """Remove as much of the fit's bias as leaves it stationary.

    A trend of the wrong form makes the residuals look like a random walk, under which anything is
    plausible. `flexible` is the filter fitted after a more flexible trend, and its confidence
    bound limits the persistence Σφ.
    """
    fitted = step_up(partials)
    target = unbias(fitted, length, terms)
    if flexible is not None:
        # Var(Σφ) = 1' σ² Γ⁻¹ 1 / T, by the Gohberg-Semencul formula.
        spread = np.sum(np.cumsum(flexible[:-1]) ** 2 - np.cumsum(flexible[:0:-1]) ** 2)
        allowed = PERSISTENCE_BOUND * np.sqrt(max(spread, 0) / length)
        excess = flexible.sum() - target.sum()
        if excess > allowed > 0:
            target = flexible + (target - flexible) * allowed / excess
    for share in np.linspace(1, 0.02, 50):
        corrected = np.array(step_down((-fitted - share * (target - fitted))[1:].tolist()))
        if (np.abs(corrected) < LARGEST_PARTIAL).all():
            return NoiseModel(corrected, length)
    return NoiseModel(partials, length)


class NoiseModel:
    """A stationary Gaussian autoregression."""

    def __init__(self, partials: Floats, length: int) -> None:
        self.taps = step_up(partials)
        order = len(partials)
        # The first p values follow the filters of lower order, which makes the start stationary.
        self._band = np.asfortranarray(np.tile(self.taps[:, None], length))
        for t in range(order):
            self._band[np.arange(t + 1), np.arange(t, -1, -1)] = step_up(partials[:t])
        self._start_scales = np.cumprod(1 - partials[::-1] ** 2)[::-1] ** -0.5

    def simulate(self, count: int, rng: np.random.Generator) -> Floats:
        """`count` rows with unit innovation variance."""
        shocks = rng.standard_normal((count, self._band.shape[1]))
        shocks[:, : len(self._start_scales)] *= self._start_scales
        solved, _ = dtbtrs(self._band, shocks.T, uplo="L", diag="U", overwrite_b=True)
        return solved.T
