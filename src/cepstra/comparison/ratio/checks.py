"""Cheap checks of what the ratio model assumes. Each warning names a remedy."""

from dataclasses import replace

import numpy as np

from cepstra.comparison.ratio.covariance import inflation
from cepstra.comparison.ratio.design import SHORTEST_STUDENTISED
from cepstra.comparison.ratio.diagnostics import (
    BURST_LEVEL_FOR_FITS,
    MOST_SERIES,
    NEGLIGIBLE_SHARE,
    Diagnostics,
)
from cepstra.comparison.ratio.hypotheses import score_statistic
from cepstra.comparison.ratio.model import RatioFit
from cepstra.comparison.ratio.solver import evaluate
from cepstra.core.arrays import Flags, Floats, spread_evenly
from cepstra.core.autoregression import autocorrelations
from cepstra.core.intake import SeriesLike, as_even_series
from cepstra.core.regressors import detrended
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.errors import listed
from cepstra.spectra.expansion import SHORTEST
from cepstra.spectra.periodograms import ordinates, require_variation
from cepstra.spectra.preparation import RANDOM_WALK, correlation_gap

FALSE_ALARM = 0.005  # For each check, over all series.
TYPICAL_WALK = 4.4  # Half of all random walks have N(1 - ρ) below this.
PERSISTENT, RANDOM_WALK_SHARE = 0.8, 0.1
TREND_SHARE = 0.1  # Of the variance.
NEIGHBOURS, FEWEST_CYCLES, PEAK_SHARE = 20, 3, 0.01
MOST_CONFIRMED = 2
# Resolutions of these many deviations of the innovations make 2% and a third of their variance.
COARSE, DECISIVE = 0.5, 2.0
EXTRA_ORDERS, MISFIT_PER_PARAMETER = 2, 1.5


def diagnostic_notes(fit: RatioFit, *, studentised: bool) -> tuple[Note, ...]:
    """What a studentised analysis allowed for, or what any other has to warn of."""
    design = fit.design
    if not studentised:
        notes = _assumption_notes(design.diagnostics) + lack_of_fit(fit)
        if design.calibration == "shuffle" or not design.can_studentise:
            return notes
        # Shuffles were chosen because nothing needed a remedy, and they allow for persistence.
        return tuple(replace(n, warning=False) if n.code in _ALLOWED_FOR else n for n in notes)
    found = design.diagnostics
    notes = (dependence_note(found, allowed=True),)
    if found.has_bursts(BURST_LEVEL_FOR_FITS):
        notes += (Note("heteroscedastic", "The results allow for bursts of volatility."),)
    return notes + rounding_notes(design.measured)


def check_assumptions(series: SeriesLike) -> tuple[Note, ...]:
    """For tests that assume independent stationary series: warnings, and a finding on dependence.

    Of more than 1,000 series, an even sample of 1,000 is checked.
    """
    data = as_even_series(series, in_steps=True)
    require_variation(data, SHORTEST)
    return _assumption_notes(Diagnostics(data))


def rounding_notes(everything: SeriesSet) -> tuple[Note, ...]:
    """A note on coarse values, which is a warning where rounding makes much of the noise."""
    return _rounding_notes(_sampled(Diagnostics(everything)), len(everything))


def dependence_note(found: Diagnostics, *, allowed: bool = False) -> Note:
    """`allowed` says whether the analysis allowed for dependence."""
    dependence, names = found.dependence, found.data.names
    if dependence.pair is None:
        text = "No two series share a clock and a period, so their dependence was not checked."
        return Note("dependence_unchecked", text)
    if not dependence:
        return Note("no_dependence", "No dependence between the series was found.")
    first, second = (names[i] for i in dependence.pair)
    steps = "step" if dependence.lag == 1 else "steps"
    lag = f" at a lag of {dependence.lag} {steps}" if dependence.lag else ""
    size = f"correlation {dependence.correlation:.2f}{lag} between {first!r} and {second!r}"
    if allowed:
        return Note("dependence", f"The results allow for shared noise ({size}).")
    text = (
        f"The series are dependent ({size}), and this test assumes that they are not. Shared "
        "noise mostly hides differences. The default ratio test allows for it in series of one "
        f"step and {SHORTEST_STUDENTISED} values or more."
    )
    return Note("dependence", text, warning=True)


def _sampled(found: Diagnostics) -> Diagnostics:
    if len(found.data) <= MOST_SERIES:
        return found
    return Diagnostics(found.data.select(spread_evenly(len(found.data), MOST_SERIES)))


def _assumption_notes(everything: Diagnostics) -> tuple[Note, ...]:
    found, total = _sampled(everything), len(everything.data)
    data, level = found.data, FALSE_ALARM / len(found.data)
    trending, peaked = np.zeros((2, len(data)), bool)
    unit_root = np.zeros(len(data))
    for members, rows in data.by_length():
        trending[members], unit_root[members] = _trends(rows, level), _unit_root_statistics(rows)
        peaked[members] = _peaked(rows, level)
    # A few of many short stationary series wander by chance, but seldom as far as a typical walk.
    common = (unit_root < RANDOM_WALK).mean() > RANDOM_WALK_SHARE
    drifting = trending | (unit_root < (RANDOM_WALK if common else TYPICAL_WALK))
    period = _period(data, peaked)
    faults = [
        ("non_stationary", drifting, _DRIFT),
        ("seasonal", peaked & bool(period), _CYCLE.format(period, data.unit)),
        ("heteroscedastic", found.bursting(FALSE_ALARM), _VOLATILITY),
    ]
    notes = [
        Note(code, f"{_subject(data, flags, total)} {text}", warning=True)
        for code, flags, text in faults
        if flags.mean() > NEGLIGIBLE_SHARE
    ]
    notes += _rounding_notes(found, total)
    if total > 1:
        notes.append(dependence_note(everything))
    return tuple(notes)


def _rounding_notes(found: Diagnostics, total: int) -> tuple[Note, ...]:
    data = found.data
    if data.unit == "residue":
        return ()  # A scale has twenty values by design, so more digits would not help.
    resolutions, deviations = np.zeros((2, len(data)))
    for members, rows in data.by_length():
        resolutions[members] = _resolutions(rows)
    for members, white in found.innovations_by_length():
        deviations[members] = white.std(axis=1)
    coarse = resolutions > COARSE * deviations
    if coarse.mean() <= NEGLIGIBLE_SHARE:
        return ()
    resolution = np.sort(resolutions[coarse])[coarse.sum() // 2]
    text = f"{_subject(data, coarse, total)} {_ROUNDED.format(resolution)}"
    return (
        Note("quantised", text, warning=bool(np.median(resolutions - DECISIVE * deviations) > 0)),
    )


_ALLOWED_FOR = ("non_stationary", "seasonal", "heteroscedastic")
_DRIFT = (
    "a trend, or wandering that cannot be told from a random walk's. A spectrum describes "
    "stationary series only: detrend or difference them first."
)
_CYCLE = (
    "a seasonal or other regular cycle (period about {:.3g}, in {} units). A sharp peak is no "
    "smooth spectrum and can decide the result alone: remove the cycle, unless it is the point."
)
_ROUNDED = (
    "values rounded to steps of about {:.3g}, which adds noise of its own and can hide "
    "differences. Export more digits if you can."
)
_VOLATILITY = (
    "bursts of volatility or a changing variance, so standard errors, bands and pairwise "
    "p-values are too small. The default calibration allows for that in series of one step."
)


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


def _unit_root_statistics(rows: Floats) -> Floats:
    """N(1 - ρ), the statistic of Dickey and Fuller, for persistent rows; else infinity."""
    gap = correlation_gap(rows)
    return np.where(1 - gap > PERSISTENT, rows.shape[1] * gap, np.inf)


def _trends(rows: Floats, level: float) -> Flags:
    """Whether a line explains much of a row, and more than its autocorrelation would."""
    from scipy.special import stdtrit

    length, residuals = rows.shape[1], detrended(rows)
    share = 1 - residuals.var(axis=1) / rows.var(axis=1)
    rest = np.clip(autocorrelations(residuals, 1)[:, 0], 0, 1)
    independent = np.maximum((length - 2) * (1 - rest) / (1 + rest), 2)
    critical = stdtrit(independent, level / 8)
    return (share > TREND_SHARE) & (share * independent > critical**2 * (1 - share))


def _peaked(rows: Floats, level: float) -> Flags:
    """A quick screen: whether an ordinate stands far above the median of its neighbours."""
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
    return (chance < level) & (height[:, 0] > PEAK_SHARE * power.sum(axis=1))


def _period(data: SeriesSet, peaked: Flags) -> float:
    """The strongest period that a full search confirms in a few of the peaked series; else 0."""
    from cepstra.spectra.periods.search import search_series

    for index in np.flatnonzero(peaked)[:MOST_CONFIRMED]:
        if peaks := search_series(data.times(index), data[index], most=1).peaks:
            return peaks[0].period
    return 0.0


def _resolutions(rows: Floats) -> Floats:
    """The usual gap between a row's distinct values, where most values tie; else 0."""
    gaps = np.sort(np.diff(np.sort(rows)))
    distinct = (gaps > 1e-9 * gaps[:, -1:]).sum(axis=1)
    resolution = gaps[np.arange(len(rows)), gaps.shape[1] - 1 - distinct // 2]
    return np.where(2 * distinct < rows.shape[1], resolution, 0)


def _subject(data: SeriesSet, flags: Flags, total: int) -> str:
    names = listed((data.names[i] for i in np.flatnonzero(flags)), 3)
    pool = f"{len(data):,}" if len(data) == total else f"a sample of {len(data):,}"
    return f"{flags.sum():,} of {pool} series ({names}) {'has' if flags.sum() == 1 else 'have'}"
