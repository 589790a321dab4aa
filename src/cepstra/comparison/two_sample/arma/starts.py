"""Where the search for an ARMA maximum starts, as the angles of `kernels.coefficients`."""

import math

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.autoregression.recursions import levinson, step_down
from cepstra.core.autoregression.yule_walker import autocovariances

# A partial autocorrelation of ±1 is a stationary point in the angles, so starts keep clear of it.
LARGEST_MA_START = 0.98
LARGEST_AR_START = 0.9999


class Starts:
    """Hannan and Rissanen's estimates: regress on the past and on a long AR fit's residuals."""

    def __init__(self, x: Floats, most: int, most_ar: int) -> None:
        n, self._most = len(x), most
        long_order = min(most_ar + 2, n // 3)
        covariances = autocovariances(x, max(most_ar, long_order))
        orders = np.array([long_order, most_ar])
        coefficients, partials, _ = levinson(np.stack([covariances] * 2), orders)
        self._partials = partials[1]
        shocks = np.convolve(x, np.concatenate([[1], -coefficients[0]]))[:n]
        lagged = np.array([z[most - j : n - j] for z in (x, shocks) for j in range(1, most + 1)])
        self._gram = lagged @ lagged.T + 1e-8 * n * np.eye(2 * most)
        self._target = lagged @ x[most:]

    def regression(self, p: int, q: int) -> Floats:
        if not q or p > self._most:
            return np.concatenate([np.arcsin(self._partials[:p]), np.zeros(q)])
        used = [*range(p), *range(self._most, self._most + q)]
        beta = np.linalg.solve(self._gram[used][:, used], self._target[used])
        ar = step_down(beta[:p].tolist(), LARGEST_AR_START)
        ma = step_down((-beta[p:]).tolist(), LARGEST_MA_START)  # θ(B) has the other sign.
        return np.arcsin(ar + [-partial for partial in ma])

    @staticmethod
    def extended(angles: Floats, position: int, p: int) -> Floats:
        """A nested fit with a zero in the place of the new coefficient."""
        partials = [math.sin(angle) for angle in angles.tolist()]
        partials.insert(position, 0.0)
        partials[p:] = [max(-LARGEST_MA_START, min(LARGEST_MA_START, k)) for k in partials[p:]]
        return np.arcsin(partials)

    @staticmethod
    def spread(p: int, q: int) -> list[Floats]:
        """White noise, and for a mixed model a root shared near 1 or -1, where other maxima lie."""
        starts = np.zeros((3 if p else 1, p + q))
        if p:
            starts[1:, 0], starts[1:, p] = (1.0, -1.0), (-1.0, 1.0)
        return list(starts)
