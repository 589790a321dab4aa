"""Cheap checks of what the ratio model assumes. Each warning names a remedy."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cepstra.comparison.ratio.covariance import inflation
from cepstra.comparison.ratio.dependence import dependence_note, evenly_sampled
from cepstra.comparison.ratio.hypotheses import score_statistic
from cepstra.comparison.ratio.model import RatioFit
from cepstra.comparison.ratio.solver import evaluate
from cepstra.errors import listed
from cepstra.results import Note
from cepstra.series import Floats, SeriesSet, as_series_set
from cepstra.spectra.autoregression.whitening import whiten
from cepstra.spectra.autoregression.yule_walker import autocorrelations
from cepstra.spectra.orders import SHORTEST
from cepstra.spectra.periodograms import centred, ordinates, require_variation

Flags = NDArray[np.bool_]

MOST_SERIES = 1000
FALSE_ALARM = 0.005  # For each check, over all series.
NEGLIGIBLE_SHARE = 0.004  # Of the series.
# 19 in 20 random walks have N(1 - ρ) below the first figure, and half below the second.
RANDOM_WALK, TYPICAL_WALK = 14.1, 4.4
PERSISTENT, WANDERING_SHARE = 0.8, 0.1
TREND_SHARE = 0.1  # Of the variance.
NEIGHBOURS, FEWEST_CYCLES, PEAK_SHARE = 20, 3, 0.01
COARSE = 0.5  # A grain of half the innovations' deviation makes 2% of their variance.
VOLATILITY_WEIGHTS = np.array([4, 2, 1]) / 7  # Of lags 1 to 3.
VOLATILITY_CORRELATION = 0.03
SUSPICION = 0.15  # A false alarm that only changes how values are shuffled costs little.
SHORTEST_FOR_BLOCKS = 40
EXTRA_ORDERS, MISFIT_PER_PARAMETER = 2, 1.5


def check_assumptions(series: Any, fit: RatioFit | None = None) -> tuple[Note, ...]:
    """Warnings about the series, a finding on their dependence, and with `fit`, its adequacy.

    Of more than 1,000 series, an even sample of 1,000 is checked.
    """
    everything = as_series_set(series)
    data = evenly_sampled(everything, MOST_SERIES)
    require_variation(data, SHORTEST)
    level = FALSE_ALARM / len(data)
    innovations = whiten(data.values, data.offsets).residuals
    trending = np.zeros(len(data), bool)
    reversion, periods, grains = np.zeros((3, len(data)))
    for members, rows in data.by_length():
        white = innovations[data.offsets[members, None] + np.arange(rows.shape[1])]
        trending[members], reversion[members] = _trends(rows, level), _reversion(rows)
        periods[members] = _cycle_periods(rows, level) * data.steps[members]
        grains[members] = _coarse_grains(rows, white)
    # A few of many short stationary series wander by chance, but seldom as far as a typical walk.
    common = (reversion < RANDOM_WALK).mean() > WANDERING_SHARE
    found = [
        (
            "non_stationary",
            trending | (reversion < (RANDOM_WALK if common else TYPICAL_WALK)),
            _DRIFT,
        ),
        ("seasonal", periods > 0, _CYCLE.format(_typical(periods), data.unit)),
        # A scale has twenty values by design, so more digits would not help.
        ("quantised", (grains > 0) & (data.unit != "residue"), _GRAIN.format(_typical(grains))),
        ("heteroscedastic", _clustered(data, innovations, FALSE_ALARM), _VOLATILITY),
    ]
    notes = [
        Note(code, f"{_who(data, flags, len(everything))} {text}", warning=True)
        for code, flags, text in found
        if flags.mean() > NEGLIGIBLE_SHARE
    ]
    if len(data) > 1:
        notes.append(dependence_note(data))
    return (*notes, *(lack_of_fit(fit) if fit else ()))


_DRIFT = (
    "a trend, or wandering that cannot be told from a random walk's. A spectrum describes "
    "stationary series only: detrend or difference them first."
)
_CYCLE = (
    "a seasonal or other regular cycle (period about {:.3g}, in {} units). A sharp peak is no "
    "smooth spectrum and can decide the result alone: remove the cycle, unless it is the point."
)
_GRAIN = (
    "coarsely quantised values (steps of about {:.3g}). Rounding adds its own white noise, which "
    "hides differences where the true power is low. Export more digits, or average readings."
)
_VOLATILITY = (
    "bursts of volatility (conditional heteroscedasticity) or a changing variance. Standard "
    "errors, bands, pairwise and chi-square p-values are then too small. Rely on the calibrated "
    "p-value with robust=True, which is then the default, and for dozens of series test the "
    "hypothesis 'proportional', as their levels scatter more than any shuffle shows."
)


def volatility_suspected(series: SeriesSet) -> bool:
    """A milder form of the check for bursts of volatility, in series long enough for blocks."""
    if series.lengths.min() < SHORTEST_FOR_BLOCKS:
        return False
    data = evenly_sampled(series, MOST_SERIES)
    flags = _clustered(data, whiten(data.values, data.offsets).residuals, SUSPICION)
    return bool(flags.mean() > NEGLIGIBLE_SHARE)


def lack_of_fit(fit: RatioFit) -> tuple[Note, ...]:
    """A score screen for two more coefficients a series; `goodness_of_fit` is the full test."""
    from scipy.special import chdtrc

    design, larger = fit.design, fit.order + EXTRA_ORDERS
    if larger > len(design.grid.angles) - 2:
        return ()
    fitted = evaluate(design.binned, design.matrix(fit.order), fit.theta[None])[1]
    score = score_statistic(design.binned, design.matrix(larger), fitted)
    value = float((score * inflation(design.binned, design.smooth))[0])
    df = EXTRA_ORDERS * (len(fit.names) - 1)
    if chdtrc(df, value) > FALSE_ALARM or value < MISFIT_PER_PARAMETER * df:
        return ()
    text = (
        f"Order {fit.order} does not describe how the spectra differ (score {value:.1f} on {df} "
        "degrees of freedom for two more terms). Estimates and bands miss detail: raise the order."
    )
    return (Note("lack_of_fit", text, warning=True),)


def _reversion(rows: Floats) -> Floats:
    """N(1 - ρ), the statistic of Dickey and Fuller, for persistent rows; else infinity."""
    gap = (np.diff(rows) ** 2).mean(axis=1) / (2 * rows.var(axis=1))
    return np.where(1 - gap > PERSISTENT, rows.shape[1] * gap, np.inf)


def _trends(rows: Floats, level: float) -> Flags:
    """Whether a line explains much of a row, and more than its autocorrelation would."""
    from scipy.special import stdtrit

    length, residuals = rows.shape[1], centred(rows, detrend=True)
    share = 1 - residuals.var(axis=1) / rows.var(axis=1)
    rest = np.clip(autocorrelations(residuals, 1)[:, 0], 0, 1)
    independent = np.maximum((length - 2) * (1 - rest) / (1 + rest), 2)
    critical = stdtrit(independent, level / 8)
    return (share > TREND_SHARE) & (share * independent > critical**2 * (1 - share))


def _cycle_periods(rows: Floats, level: float) -> Floats:
    """The period, in steps, of a peak far above the median of its neighbours; else 0."""
    lag_one = autocorrelations(rows, 1)
    power = ordinates(rows[:, 1:] - lag_one * rows[:, :-1], nyquist=True)
    count = min(NEIGHBOURS, power.shape[1] - 1)
    peak = power[:, FEWEST_CYCLES - 1 :].argmax(axis=1)[:, None] + FEWEST_CYCLES - 1
    around = np.clip(peak - count // 2, 0, power.shape[1] - count - 1) + np.arange(count + 1)
    height = np.take_along_axis(power, peak, axis=1)
    median = np.sort(np.take_along_axis(power, around, axis=1))[:, count // 2, None]
    # The chance that an exponential exceeds this multiple of an order statistic of `count` others.
    remaining = (count - np.arange(count // 2 + 1)) * np.maximum(median, np.finfo(float).tiny)
    chance = (remaining / (remaining + height)).prod(axis=1) * power.shape[1]
    sharp = (chance < level) & (height[:, 0] > PEAK_SHARE * power.sum(axis=1))
    return sharp * (rows.shape[1] - 1) / (peak[:, 0] + 1)


def _coarse_grains(rows: Floats, innovations: Floats) -> Floats:
    """The usual gap between a row's distinct values, where most values tie and it is coarse."""
    gaps = np.sort(np.diff(np.sort(rows)))
    distinct = (gaps > 1e-9 * gaps[:, -1:]).sum(axis=1)
    grain = gaps[np.arange(len(rows)), gaps.shape[1] - 1 - distinct // 2]
    return grain * ((2 * distinct < rows.shape[1]) & (grain > COARSE * innovations.std(axis=1)))


def _clustered(data: SeriesSet, innovations: Floats, false_alarm: float) -> Flags:
    """Series whose innovations' sizes are autocorrelated, judged alone or all together."""
    from scipy.special import ndtri

    correlations = np.empty(len(data))
    for members, rows in data.by_length():
        white = innovations[data.offsets[members, None] + np.arange(rows.shape[1])]
        sizes = autocorrelations(np.abs(centred(white)), len(VOLATILITY_WEIGHTS))
        correlations[members] = sizes @ VOLATILITY_WEIGHTS
    z = (correlations + 1 / data.lengths) * np.sqrt(data.lengths / (VOLATILITY_WEIGHTS**2).sum())
    sizeable = correlations > VOLATILITY_CORRELATION
    # Half a deviation more allows for the skew of z in short series.
    alone = sizeable & (z > 0.5 - ndtri(false_alarm / len(z)))
    together = z.sum() / np.sqrt(len(z)) > 0.5 - ndtri(false_alarm)
    return sizeable if together and correlations.mean() > VOLATILITY_CORRELATION else alone


def _typical(values: Floats) -> float:
    found = np.sort(values[values > 0])
    return float(found[len(found) // 2]) if len(found) else 0.0


def _who(data: SeriesSet, flags: Flags, total: int) -> str:
    names = listed((data.names[i] for i in np.flatnonzero(flags)), 3)
    pool = f"{len(data):,}" if len(data) == total else f"a sample of {len(data):,}"
    return f"{flags.sum():,} of {pool} series ({names}) {'has' if flags.sum() == 1 else 'have'}"
