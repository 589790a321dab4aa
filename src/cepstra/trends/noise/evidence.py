"""Likelihood ratios averaged over the noise models and the shapes of a trend, and their p-values.

A mean of likelihood ratios has nearly the same upper tail whatever their number and however they
depend on each other. So one law serves for any mix of shapes, and for any set of pairs.
"""

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.trends.noise.fits import Fits
from cepstra.trends.noise.models import noise_models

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
_KINSHIP_SPREAD, _KINSHIP_CHANCE = 0.25, 0.4
# How far a record's trend is credited while it tells others of their noise.
_LENDER_TREND_ODDS = 1 / 3
# The bank is too coarse to be told more than this many records tell.
_MOST_LENDERS = 9


def log_sum(logs: Floats, axis: int = -1) -> Floats:
    top = logs.max(axis=axis, keepdims=True)
    return np.log(np.exp(logs - top).sum(axis=axis)) + top.squeeze(axis)


def ratio_pvalues(log_ratios: Floats) -> Floats:
    """The upper tail of chi-square on one degree of freedom, at twice the log ratio."""
    from scipy.special import erfc

    return erfc(np.sqrt(np.maximum(log_ratios, 0)))


def bartlett(freedom: Floats) -> Floats:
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


def borrowed_priors(fits: Fits, independent: float) -> Floats:
    """Each record's prior over the models, given what the others say of their noise.

    The records are worth so many `independent` ones. Their models either scatter about a common
    one or have nothing in common, and the data weigh the two. So records with like noise lend each
    other precision, and unlike ones do not.
    """
    models, priors = noise_models(), fits.prior.copy()
    # A model is in steps of one bin, so only records with bins of about one width can share it.
    widths = np.round(2 * np.log2(fits.width / fits.width.max()))
    logs = fits.null + np.logaddexp(0, _trend_gain(fits) + np.log(_LENDER_TREND_ODDS))
    likelihoods = np.exp(logs - logs.max(axis=1, keepdims=True))
    for width in np.unique(widths):
        alike = np.flatnonzero((widths == width) & ~fits.exact)
        worth = min(independent * len(alike) / len(widths), _MOST_LENDERS)
        if worth <= 1:
            continue
        prior = priors[alike].mean(axis=0)
        near = np.exp(-0.5 * (models.distances / _KINSHIP_SPREAD) ** 2) * prior
        near = np.vstack([near / near.sum(axis=1, keepdims=True), prior])
        own = np.log(likelihoods[alike] @ near.T + np.finfo(float).tiny)
        chances = np.append(_KINSHIP_CHANCE * prior, 1 - _KINSHIP_CHANCE)
        others = np.log(chances) + worth * own.mean(axis=0) - own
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
    return (log_sum(null + gain) - log_sum(null)) * bartlett(fits.null_freedom)


def _deflated(logs: Floats, excess: float) -> Floats:
    """log(1 + (ratio - 1) / excess)."""
    return np.logaddexp(logs, np.log(excess - 1)) - np.log(excess)
