"""The cycles that a record's times let a trend fit allow for, as regressors."""

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.calendars import DAYS_PER_YEAR
from cepstra.core.series import SeriesSet
from cepstra.core.time import ROUNDED, usual_step

YEAR, DAY = 1.0, 1 / DAYS_PER_YEAR
# A cycle is told from a trend only once it starts to repeat.
FEWEST_CYCLES = 1.25
# Three harmonics draw most seasons, and six give each month a level of its own.
_FEWEST_HARMONICS, _MOST_HARMONICS = 3, 6
_VALUES_A_HARMONIC = 20
_FEWEST_VALUES_A_HARMONIC = 6
# Over fewer days than this, harmonics of the day would take up part of a kinetic curve.
_FEWEST_DAYS = 7
# Bare numbers in this range, a month or a quarter apart, are taken for decimal years.
_LIKELY_YEARS, _LIKELY_STEPS = (1600, 2300), (1 / 12, 1 / 4)
# Stamps printed to a few decimals miss their grid by up to this share of a step.
STEP_SLACK = 0.02


def likely_periods(series: SeriesSet) -> tuple[float, ...]:
    """The year and the day for dated series, which must be in years."""
    first, last = series.observed.span
    if series.calendar:
        return (YEAR, DAY) if last - first >= _FEWEST_DAYS * DAY else ()
    longest = series.observed[int(np.argmax(series.observed.lengths))][0]
    if series.unit != "time unit" or longest[0] == longest[-1]:
        return ()
    monthly = np.isclose(usual_step(longest, within=ROUNDED), _LIKELY_STEPS, rtol=STEP_SLACK).any()
    return (YEAR,) if monthly and _LIKELY_YEARS[0] <= first and last <= _LIKELY_YEARS[1] else ()


def resolved(periods: tuple[float, ...], span: float, step: float) -> tuple[float, ...]:
    """The periods that a record both samples and repeats."""
    return tuple(
        period
        for period in periods
        if 2 * step <= period * (1 + STEP_SLACK) and span >= FEWEST_CYCLES * period
    )


def harmonics(
    times: Floats, periods: tuple[float, ...], step: float, distinct: int
) -> tuple[Floats, Floats]:
    """A column for each sine and cosine, and each column's period."""
    most = min(
        max(_FEWEST_HARMONICS, distinct // _VALUES_A_HARMONIC),
        distinct // (_FEWEST_VALUES_A_HARMONIC * max(len(periods), 1)),
        _MOST_HARMONICS,
    )
    waves = np.array([period / k for period in periods for k in range(1, most + 1)])
    waves = waves[2 * step <= waves * (1 + STEP_SLACK)]
    angles = 2 * np.pi * (times - times[0])[:, None] / waves
    return np.hstack([np.cos(angles), np.sin(angles)]), np.tile(waves, 2)
