"""The Lomb-Scargle periodogram, for series at uneven times or with gaps."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cepstra.core.arrays import Floats
from cepstra.core.calendars import DAYS_PER_YEAR
from cepstra.core.intake import as_series_set
from cepstra.core.observations import Observations
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError
from cepstra.spectra.periodograms import Periodograms
from cepstra.spectra.sampling import Sampling, wave_sums

Complexes = NDArray[np.complex128]

FEWEST_TIMES = 4  # One more than the mean, the cosine and the sine.
OVERSAMPLING = 5  # Frequencies across the width of a peak.
_DEGENERATE = 1e-7  # A wave that varies less than this over the times is a constant.
_EVEN_GRID = 1e-8  # Cycles over the record by which frequencies may miss an even grid.
_TERMS_AT_ONCE = 1_000_000


def lomb_scargle(
    series: Any, frequencies: ArrayLike | None = None, *, errors: Any = None
) -> Periodograms:
    """The share of each series' variance that a sinusoid and a constant explain at each frequency.

    This is the generalised periodogram of Zechmeister and Kürster (2009), with weights 1/error².
    `errors` are laid out as the series are, and default to those that a file states. Frequencies
    are in cycles a year for dated series, and else in cycles per time unit. By default they are
    those that `find_periods` searches.
    """
    data = with_errors(as_series_set(series), errors).in_years()
    given = None if frequencies is None else _checked(frequencies)
    grids, powers = [], []
    for index, name in enumerate(data.names):
        times, values = data.observed[index]
        if len(np.unique(times)) < FEWEST_TIMES or np.ptp(values) == 0:
            raise CepstraError(
                f"Series {name!r} is constant, or has fewer than {FEWEST_TIMES} times.",
                "Leave it out.",
            )
        weights = weights_of(data, index)
        grid = given
        if grid is None:
            sampling = Sampling.of(times, weights, day_of(data))
            grid = np.arange(1, OVERSAMPLING * sampling.bins + 1) * sampling.spacing / OVERSAMPLING
        grids.append(grid)
        powers.append(explained(times, values, weights, grid))
    offsets = np.cumsum([0, *map(len, grids)], dtype=np.int64)
    columns = np.concatenate(grids), np.concatenate(powers)
    return Periodograms(data.names, *columns, offsets, data.unit, 0)


def explained(times: Floats, values: Floats, weights: Floats, frequencies: Floats) -> Floats:
    """The periodogram of one series. The weights sum to 1."""
    times, values = times - times[len(times) // 2], values - weights @ values
    signal, window = _sums(times, np.stack([weights * values, weights]), frequencies)
    doubled = _sums(times, weights[None], 2 * frequencies)[0]
    variance = fitted_variance(signal, 1 - np.abs(window) ** 2, doubled - window**2)
    return np.minimum(variance / (weights @ values**2), 1)


def fitted_variance(signal: Complexes, spread: Floats | float, squared: Complexes) -> Floats:
    """The variance of the least-squares sinusoid, from weighted means over the times.

    For the wave z = exp(2πift), `signal` is that of y z, `spread` of |z|² and `squared` of z².
    Turning z by half the angle of `squared` makes its cosine and sine orthogonal.
    """
    size, total = np.abs(squared), signal.real**2 + signal.imag**2
    along = (signal**2 * squared.conj()).real / np.maximum(size, np.finfo(float).tiny)
    cosine = (total + along) / np.where(spread + size > _DEGENERATE, spread + size, np.inf)
    sine = (total - along) / np.where(spread - size > _DEGENERATE, spread - size, np.inf)
    return np.maximum(cosine, 0) + np.maximum(sine, 0)


def with_errors(data: SeriesSet, errors: Any) -> SeriesSet:
    if errors is None:
        return data
    stated, own = as_series_set(errors).observed, data.observed
    if not np.array_equal(stated.offsets, own.offsets) or stated.values.min() <= 0:
        raise CepstraError(
            "The errors do not match the series.", "Give one positive error for each value."
        )
    return replace(data, observed=Observations(own.values, own.offsets, own.times, stated.values))


def weights_of(data: SeriesSet, index: int) -> Floats:
    """1/error², summing to 1. A value without a positive error gets the median of the others."""
    errors = np.ones(data.observed.lengths[index])
    if data.observed.errors is not None:
        stated = data.observed.errors[data.observed.stretch(index)]
        if (known := np.isfinite(stated) & (stated > 0)).any():
            errors = np.where(known, stated / np.median(stated[known]), 1)
    return errors**-2 / (errors**-2).sum()


def day_of(data: SeriesSet) -> float:
    """A day in the unit of the times. Astronomers' files often count days without saying so."""
    return {"year": 1 / DAYS_PER_YEAR, "hour": 24.0, "min": 1440.0, "s": 86400.0}.get(
        data.unit, 1.0
    )


def _sums(times: Floats, rows: Floats, frequencies: Floats) -> Complexes:
    count = len(frequencies)
    step = (frequencies[-1] - frequencies[0]) / max(count - 1, 1)
    drift = np.abs(frequencies - frequencies[0] - step * np.arange(count)).max() * np.ptp(times)
    if count > 1 and drift < _EVEN_GRID:
        return wave_sums(times, rows, frequencies[0], step, count)
    parts = np.array_split(frequencies, min(count, 1 + count * len(times) // _TERMS_AT_ONCE))
    return np.hstack([rows @ np.exp(2j * np.pi * np.outer(times, part)) for part in parts])


def _checked(frequencies: ArrayLike) -> Floats:
    try:
        grid = np.atleast_1d(np.asarray(frequencies, dtype=float))
    except (TypeError, ValueError):
        grid = np.empty(0)
    if grid.ndim != 1 or not len(grid) or not (np.isfinite(grid) & (grid > 0)).all():
        raise CepstraError("The frequencies are not valid.", "Give a list of positive numbers.")
    return grid
