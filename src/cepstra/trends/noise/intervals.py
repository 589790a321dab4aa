"""The error of a slope, when each noise model gives it a different t distribution."""

from dataclasses import dataclass

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.trends.layout import DEGREES
from cepstra.trends.noise.evidence import bartlett, log_sum, ratio_pvalues
from cepstra.trends.noise.fits import Fits

# What a curve of each of the `DEGREES` must gain in log likelihood to count as much as a line.
# With less, red noise passes for a curve and intervals are too short; with more, the reverse.
_CURVE_COSTS = np.array([0.0, 0.0, 8.0, 16.0])
_FIRST_FLEXIBLE = DEGREES.index(4)
_MOST_STEPS, _LONGEST_STEP, _TOLERANCE = 40, 2.0, 1e-3
_NEGLIGIBLE_LOG = -600


@dataclass(frozen=True, eq=False)
class SlopeErrors:
    """A row a slope, and a column for each t distribution in the mixture of its error.

    A value is tested by how much less likely than the estimate the mixture makes it. With one
    column, that is the t test. `exact` slopes have no error.
    """

    estimate: Floats
    exact: Floats
    log_weights: Floats
    variance: Floats
    freedom: Floats

    def pvalues(self) -> Floats:
        """For the hypothesis of no slope."""
        falls = (self.freedom + 1) / 2 * np.log1p(self._scaled(self.estimate**2))
        pvalues = ratio_pvalues(-log_sum(self.log_weights - falls) * self._factor)
        return np.where(self.exact, self.estimate == 0, pvalues)

    def interval(self, alpha: float) -> tuple[Floats, Floats]:
        """The values that the test at level `alpha` accepts."""
        from scipy.special import erfcinv

        target, power = erfcinv(alpha) ** 2 / self._factor, (self.freedom + 1) / 2
        typical = np.vecdot(np.exp(self.log_weights), np.log(self.variance))
        square = 2 * target * np.exp(typical)
        # Newton's method, in the logs of the squared half-width and of the fall: nearly a line.
        for _ in range(_MOST_STEPS):
            scaled = self._scaled(square)
            terms = np.exp(np.maximum(self.log_weights - power * np.log1p(scaled), _NEGLIGIBLE_LOG))
            total = terms.sum(axis=1)
            fall, rate = -np.log(total), np.vecdot(terms, power * scaled / (1 + scaled)) / total
            step = np.clip(np.log(target / fall) * fall / rate, -_LONGEST_STEP, _LONGEST_STEP)
            square *= np.exp(step)
            if np.abs(step).max() < _TOLERANCE:
                break
        half = np.where(self.exact, 0, np.sqrt(square))
        return self.estimate - half, self.estimate + half

    def _scaled(self, square: Floats) -> Floats:
        return square[:, None] / (self.freedom * self.variance)

    @property
    def _factor(self) -> Floats:
        return bartlett(self.freedom.max(axis=1) + 1)


def slope_errors(fits: Fits, priors: Floats) -> SlopeErrors:
    """The errors of the least-squares slopes, as those of the true trends', straight or not."""
    logs = _log_weights(fits, priors).reshape(len(priors), -1)
    return SlopeErrors(
        fits.slope,
        fits.exact.astype(float),
        np.maximum(logs - log_sum(logs)[:, None], _NEGLIGIBLE_LOG),
        fits.variance.reshape(logs.shape),
        np.repeat(fits.freedom, fits.null.shape[1], axis=1),
    )


def noise_about_curves(fits: Fits) -> Floats:
    """The models' probabilities for trends known to bend, where a parabola may not be enough."""
    logs = _log_weights(fits, fits.prior)
    flexible = np.isfinite(logs[:, _FIRST_FLEXIBLE, 0])
    logs[flexible, :_FIRST_FLEXIBLE] = -np.inf
    logs = log_sum(logs, axis=1)
    return np.exp(logs - log_sum(logs)[:, None])


def _log_weights(fits: Fits, priors: Floats) -> Floats:
    """For each record, degree and model."""
    # The gains count the null's degrees of freedom; a curve's are measured from the line's.
    share = (fits.freedom[:, :1] / fits.null_freedom[:, None])[..., None]
    curves = share * (fits.gains - fits.gains[:, :1]) - _CURVE_COSTS[:, None]
    return (fits.line + np.log(priors))[:, None] + curves
