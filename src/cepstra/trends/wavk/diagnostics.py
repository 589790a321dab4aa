"""Checks of what the trend tests assume: noisy, independent series without a seasonal cycle."""

import math

import numpy as np
from scipy.special import stdtr

from cepstra.core.arrays import Flags, Floats
from cepstra.core.autoregression import apply_filters, burg, step_up
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError, listed
from cepstra.trends.wavk.design import TrendForm

# Beyond these sizes a fourth power would leave the range of floating point.
SMALLEST, LARGEST = 1e-60, 1e60
DEPENDENCE_LEVEL = 0.01
NOTABLE_CORRELATION = 0.2
# A seasonal cycle holds this share of the variance, and stands this far above its neighbours.
SEASONAL_SHARE = 0.05
SEASONAL_PEAK = 20


def check_series(data: SeriesSet, design: TrendForm) -> tuple[Note, ...]:
    """Refuse series without noise, and warn of what would mislead."""
    flat = np.ptp(data.rows, axis=1) == 0
    if flat.any():
        raise CepstraError(
            f"{_named(data, flat)} is constant over the common span, so it has no trend to test.",
            "Leave it out.",
        )
    sizes = np.abs(data.rows).max(axis=1)
    extreme = (sizes < SMALLEST) | (sizes > LARGEST)
    if extreme.any():
        raise CepstraError(
            f"{_named(data, extreme)} is too large or too small to compute with.",
            "Change its unit.",
        )
    residuals = design.residuals(data.rows)
    exact = np.abs(residuals).max(axis=1) <= 1e-13 * sizes
    if exact.any():
        raise CepstraError(
            f"{_named(data, exact)} is an exact {design.phrase}, so its noise variance is zero.",
            "Leave it out. If it holds the times, make it the index.",
        )
    return (*_seasonal_notes(data, residuals), *_dependence_notes(data, residuals))


def _named(data: SeriesSet, chosen: Flags) -> str:
    names = [data.names[i] for i in np.flatnonzero(chosen)]
    return f"{'Series' if len(names) == 1 else 'Each of'} {listed(names)}"


def _seasonal_notes(data: SeriesSet, residuals: Floats) -> list[Note]:
    if not data.calendar:
        return []
    length, period = residuals.shape[1], data.scale.year / data.steps[0]
    years = int(length / period + 1e-6)
    if period < 2 or length < period / 4:
        return []
    if years < 2:
        text = (
            "The series span less than two years, so a seasonal cycle cannot be told from a trend. "
            "Use a longer span, or anomalies from a longer record."
        )
        return [Note("seasonal_cycle", text, True)]
    power = np.abs(np.fft.rfft(residuals[:, : round(years * period)])) ** 2
    seasonal = np.zeros(len(power), dtype=bool)
    for peak in range(years, min(2 * years + 1, power.shape[1]), years):
        nearby = np.median(power[:, max(1, peak - 8) : peak + 9], axis=1)
        seasonal |= power[:, peak] > np.maximum(
            SEASONAL_PEAK * nearby, SEASONAL_SHARE * power.sum(axis=1)
        )
    text = (
        f"{_named(data, seasonal)} has a seasonal cycle, which the trend tests take for noise, so "
        "their p-values may mislead. Take annual means or remove the seasonal cycle first."
    )
    return [Note("seasonal_cycle", text, True)] if seasonal.any() else []


def _correlations(rows: Floats) -> tuple[Floats, Floats]:
    """Of each pair of rows whose expectation is zero, with their p-values."""
    unit = rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-300)
    correlations = (unit @ unit.T)[np.triu_indices(len(rows), 1)]
    sizes, freedom = np.minimum(np.abs(correlations), 1 - 1e-12), rows.shape[1] - 2
    return correlations, 2 * stdtr(freedom, -math.sqrt(freedom) * sizes / np.sqrt(1 - sizes**2))


def _dependence_notes(data: SeriesSet, residuals: Floats) -> list[Note]:
    """Correlate the innovations, and their block sums, which show a coupling that lags."""
    count, length = residuals.shape
    if count < 2:
        return []
    span = round(length ** (1 / 3))
    innovations = apply_filters(residuals, step_up(burg(residuals, span)))
    sums = np.add.reduceat(innovations, np.arange(0, length - span, span), axis=1)
    both, pvalues = np.stack([_correlations(innovations), _correlations(sums)], axis=1)
    notable = (pvalues * pvalues.size < DEPENDENCE_LEVEL) & (np.abs(both) > NOTABLE_CORRELATION)
    dependent = notable.any(axis=0).sum()
    if not dependent:
        return []
    scale, worst = np.unravel_index(np.argmax(np.abs(both) * notable), both.shape)
    first, second = np.triu_indices(count, 1)
    others = f", as is that of {dependent - 1:,} more of the pairs" if dependent > 1 else ""
    text = (
        f"The noise of {data.names[first[worst]]!r} and {data.names[second[worst]]!r} is "
        f"correlated (r = {both[scale, worst]:.2f}){others}. The tests assume independent series: "
        "shared noise hides a difference between trends, and can pass for a trend of the wrong "
        "form. To compare two such series, test their difference for no trend (degree 0)."
    )
    return [Note("dependent_series", text, True)]
