"""Tests and intervals for trends, averaged over the noise models and the shapes of a trend.

A mean of likelihood ratios has nearly the same upper tail whatever their number and however they
depend on each other. So one law serves for any mix of shapes, and for any set of pairs. A slope's
error is a mixture of the t distributions that the models give it.
"""

from dataclasses import dataclass

import numpy as np

from cepstra.core.arrays import Flags, Floats
from cepstra.trends.fits import Fits
from cepstra.trends.layout import DEGREES
from cepstra.trends.noise import noise_models

# Most differences between trends are differences of slope.
_SLOPE_SHARE = 2 / 3
# A slope that grows is the next most common, and costs this much log likelihood.
_PARABOLA_COST = 3.5
# The fullest polynomial catches what is no line, bump or step. At this cost in log likelihood,
# doubled at so many degrees of freedom, it adds next to nothing to the size.
_ANY_CURVE_COST, _COST_DOUBLES_AT = 13.0, 32
# A mean of ratios exceeds 1 by more than a single ratio does, and shapes alone more than a mix with
# the line. Set by simulation.
_DIFFERENCE_EXCESS, _BEND_EXCESS = 1.5, 2.25
# Related records have noise models within about this distance of a common one, with this chance.
_COMMON_MODEL_SPREAD, _COMMON_MODEL_CHANCE = 0.25, 0.4
# How far a record's trend is credited while it tells others of their noise.
_POOLING_TREND_ODDS = 1 / 3
# The bank is too coarse to be told more than this many records tell.
_MOST_POOLED = 9

# What a curve of each of the `DEGREES` must gain in log likelihood to count as much as a line.
# With less, red noise passes for a curve and intervals are too short; with more, the reverse.
_CURVE_COSTS = np.array([0.0, 0.0, 8.0, 16.0])
_FIRST_FLEXIBLE = DEGREES.index(4)
_MOST_STEPS, _LONGEST_STEP, _TOLERANCE = 40, 2.0, 1e-3
_NEGLIGIBLE_LOG = -600


def log_sum(logs: Floats, axis: int = -1) -> Floats:
    top = logs.max(axis=axis, keepdims=True)
    return np.log(np.exp(logs - top).sum(axis=axis)) + top.squeeze(axis)


def ratio_pvalues(log_ratios: Floats) -> Floats:
    """The upper tail of chi-square on one degree of freedom, at twice the log ratio."""
    from scipy.special import erfc

    return erfc(np.sqrt(np.maximum(log_ratios, 0)))


def _bartlett(freedom: Floats) -> Floats:
    """The factor that makes the log ratio of a t test follow its large-sample law."""
    return 1 - 1.5 / freedom


def bend_pvalues(fits: Fits) -> Floats:
    """For fits whose null is a line: the test of that line. NaN where a record is too short."""
    logs = _log_ratios(fits, fits.prior, _with_any_curve(fits, fits.shape_gain))
    pvalues = ratio_pvalues(_deflated(np.where(fits.exact, 0, logs), _BEND_EXCESS))
    return np.where(np.isfinite(fits.gains[:, 1, 0]), pvalues, np.nan)


def difference_log_ratios(fits: Fits, priors: Floats) -> Floats:
    """For fits whose null is a level: the evidence of a trend of any shape, for `ratio_pvalues`."""
    logs = _deflated(_log_ratios(fits, priors, _trend_gain(fits)), _DIFFERENCE_EXCESS)
    return np.where(fits.exact, np.where(fits.slope == 0, 0, np.inf), logs)


def pooled_priors(fits: Fits, independent: float) -> Floats:
    """Each record's prior over the models, given what the others say of their noise.

    The records are worth so many `independent` ones. Their models either scatter about a common
    one or have nothing in common, and the data weigh the two. So records with like noise borrow
    strength from each other, and unlike ones do not.
    """
    models, priors = noise_models(), fits.prior.copy()
    # A model is in steps of one bin, so only records with bins of about one width can share it.
    widths = np.round(2 * np.log2(fits.width / fits.width.max()))
    logs = fits.null + np.logaddexp(0, _trend_gain(fits) + np.log(_POOLING_TREND_ODDS))
    likelihoods = np.exp(logs - logs.max(axis=1, keepdims=True))
    for width in np.unique(widths):
        alike = np.flatnonzero((widths == width) & ~fits.exact)
        effective = min(independent * len(alike) / len(widths), _MOST_POOLED)
        if effective <= 1:
            continue
        prior = priors[alike].mean(axis=0)
        near = np.exp(-0.5 * (models.distances / _COMMON_MODEL_SPREAD) ** 2) * prior
        near = np.vstack([near / near.sum(axis=1, keepdims=True), prior])
        own = np.log(likelihoods[alike] @ near.T + np.finfo(float).tiny)
        chances = np.append(_COMMON_MODEL_CHANCE * prior, 1 - _COMMON_MODEL_CHANCE)
        others = np.log(chances) + effective * own.mean(axis=0) - own
        priors[alike] = np.exp(others - log_sum(others)[:, None]) @ near
    return np.maximum(priors, np.finfo(float).tiny)


def _trend_gain(fits: Fits) -> Floats:
    line, shape = fits.gains[:, 0] + np.log(_SLOPE_SHARE), fits.shape_gain + np.log1p(-_SLOPE_SHARE)
    curved = fits.gains[:, 1] - _PARABOLA_COST
    return _with_any_curve(fits, np.logaddexp(np.logaddexp(line, shape), curved))


def _with_any_curve(fits: Fits, gain: Floats) -> Floats:
    cost = _ANY_CURVE_COST * (1 + _COST_DOUBLES_AT / fits.null_freedom[:, None])
    return np.logaddexp(gain, fits.gains[:, -1] - cost)


def _log_ratios(fits: Fits, priors: Floats, gain: Floats) -> Floats:
    null = fits.null + np.log(priors)
    return (log_sum(null + gain) - log_sum(null)) * _bartlett(fits.null_freedom)


def _deflated(logs: Floats, excess: float) -> Floats:
    """log(1 + (ratio - 1) / excess)."""
    return np.logaddexp(logs, np.log(excess - 1)) - np.log(excess)


@dataclass(frozen=True, eq=False)
class SlopeErrors:
    """A row a slope, and a column for each t distribution in the mixture of its error.

    A value is tested by how much less likely than the estimate the mixture makes it. With one
    column, that is the t test. `exact` slopes have no error.
    """

    estimate: Floats
    exact: Flags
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
        return _bartlett(self.freedom.max(axis=1) + 1)


def slope_errors(fits: Fits, priors: Floats) -> SlopeErrors:
    """The errors of the least-squares slopes, as those of the true trends', straight or not."""
    logs = _log_weights(fits, priors).reshape(len(priors), -1)
    return SlopeErrors(
        fits.slope,
        fits.exact,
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
