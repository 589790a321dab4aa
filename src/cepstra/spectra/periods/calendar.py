"""The year and the day, which need no search: each is tested at its own period.

A search needs several cycles, and pays for trying every frequency. Without this test, it would
pass over the seasons of a two-year record.
"""

from dataclasses import replace

import numpy as np

from cepstra.core.arrays import Floats, Integers, bin_means
from cepstra.core.calendars import DAYS_PER_YEAR
from cepstra.core.regressors import centred, harmonics, polynomials
from cepstra.core.time import usual_step
from cepstra.spectra.periods.peaks import Peak, labelled, line_peak
from cepstra.spectra.periods.search import Search

PERIODS = (1.0, 1 / DAYS_PER_YEAR)  # In years.
# Each test spends this share of the level, which the search leaves unused.
LEVEL_SHARE = 0.1
FEWEST_CYCLES = 1.25  # Less cannot be told from a trend.
# Means over so many parts of a cycle keep it, and leave noise that an AR(1) describes.
PARTS, FEWEST_PARTS, FEWEST_MEANS = 12, 4, 12
_CORRELATIONS = np.tanh(np.linspace(-0.6, 3, 25))
_ROUNDING = 1e-20  # Of the sum of squares.


def with_calendar_cycles(search: Search, times: Floats, values: Floats, level: float) -> Search:
    """`times` are decimal years."""
    sampling = search.window.sampling
    for period in PERIODS:
        if any(abs(peak.frequency - 1 / period) < sampling.spacing for peak in search.peaks):
            continue
        if (tested := _test(times / period, values)) and tested[0] <= LEVEL_SHARE * level:
            design = _design(times / period)
            terms = np.linalg.lstsq(design, values)[0]
            at, amplitude = 1 / period / sampling.spacing, float(np.hypot(*terms[2:]))
            peak = line_peak(sampling, at, amplitude, tested[1], tested[0] / LEVEL_SHARE)
            # The search's curved trend takes much of a cycle that comes only once or twice.
            detrended = values - design[:, :2] @ terms[:2]
            peaks = labelled([peak, *_unlabelled(search.peaks)], search.window)
            search = replace(search, peaks=peaks, detrended=detrended)
    return search


def _unlabelled(peaks: tuple[Peak, ...]) -> list[Peak]:
    return [replace(peak, kind="cycle", of=np.nan) for peak in peaks if peak.kind != "alias"]


def _design(cycles: Floats) -> Floats:
    """A constant, a line, a cosine and a sine, at times that count cycles."""
    return np.hstack([polynomials(cycles, 1), harmonics(cycles, [1.0])])


def _test(cycles: Floats, values: Floats) -> tuple[float, float] | None:
    """The p-value of a wave beside a line in AR(1) noise, and its F ratio, if one can show."""
    from scipy.special import fdtrc

    # The half keeps stamps at the start of a part from falling on either side of it.
    steps = np.floor((cycles - cycles[0]) * PARTS + 0.5).astype(np.int64)
    parts, firsts = np.unique(steps, return_index=True)
    dense = len(parts) >= FEWEST_MEANS and usual_step(parts.astype(float)) <= PARTS / FEWEST_PARTS
    if not dense or np.ptp(cycles) < FEWEST_CYCLES or len(np.unique(parts % PARTS)) < FEWEST_PARTS:
        return None
    columns = np.column_stack([_design(cycles), centred(values)])
    means = bin_means(columns, firsts, axis=0)
    squares = np.array([_squares(means, np.diff(parts), phi) for phi in _CORRELATIONS])
    # The correlation is fitted without the wave, which would take the slow noise for itself.
    without, with_wave = squares[squares[:, 0].argmin()] + _ROUNDING * (means[:, -1] ** 2).sum()
    freedom = len(parts) - columns.shape[1]  # One is for the correlation.
    ratio = max(without / with_wave - 1, 0) * freedom / 2 if with_wave else 0
    return float(fdtrc(2, freedom, ratio)), float(ratio)


def _squares(means: Floats, gaps: Integers, phi: float) -> Floats:
    """What a line leaves, and a line with the wave, scaled so as to rank the likelihoods."""
    carried = np.append(0, phi**gaps)
    scale = np.sqrt(1 - carried**2)
    white = (means - carried[:, None] * np.roll(means, 1, axis=0)) / scale[:, None]
    last = np.asarray(np.linalg.qr(white, mode="r"))[:, -1] ** 2
    return np.array([last[2:].sum(), last[4]]) * np.exp(2 * np.log(scale).mean())
