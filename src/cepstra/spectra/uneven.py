"""Series at uneven times or with gaps: the frequencies they resolve, and their periodogram."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cepstra.core.arrays import Floats, batches, offsets_of
from cepstra.core.calendars import SECONDS_PER_DAY
from cepstra.core.intake import SeriesLike, as_series_set
from cepstra.core.observations import Observations
from cepstra.core.series import SeriesSet
from cepstra.core.time import SECONDS_A_UNIT, usual_step
from cepstra.errors import CepstraError
from cepstra.spectra.periodograms import Periodograms

Complexes = NDArray[np.complex128]

FEWEST_TIMES = 4  # One more than the mean, the cosine and the sine.
OVERSAMPLING = 5  # Frequencies across the width of a peak.
_DEGENERATE = 1e-7  # A wave that varies less than this over the times is a constant.
_EVEN_GRID = 1e-8  # Cycles over the record by which frequencies may miss an even grid.
_TERMS_AT_ONCE = 1_000_000
# Waves a whole cycle a step apart cannot be told apart if they agree this well at the times.
ON_LATTICE = 0.98
# Uneven times reach beyond half their mean rate; this far, as is usual in astronomy.
BEYOND_NYQUIST = 5
# Stars watched once a night show periods of hours, and such times agree this well with a day.
NIGHTLY, CYCLES_A_NIGHT = 0.4, 5
MOST_BINS = 30_000  # Unless the number of values calls for more.
EXACT_BINS = 2000  # More are rounded up, by 2% at most, to a number that FFTs take quickly.
NUFFT_TOLERANCE = 1e-11
ROUNDING = 1e-15  # For each frequency. The library refuses a tolerance that rounding rules out.


@dataclass(frozen=True, eq=False)
class Sampling:
    """`times` are centred and `weights` sum to 1.

    Frequencies `spacing` apart are resolved, and `bins` of them can be searched. With `lattice`,
    the times are whole steps apart and the highest frequency is half a cycle a step.
    """

    times: Floats
    weights: Floats
    spacing: float
    bins: int
    lattice: bool

    @classmethod
    def of(cls, times: Floats, weights: Floats, day: float = 1.0) -> "Sampling":
        times = times - (times[0] + times[-1]) / 2
        gaps = np.diff(times)
        distinct = gaps > 1e-9 * gaps.sum()
        gaps = gaps[distinct]
        usual, duration = usual_step(times[np.append(True, distinct)]), gaps.sum() + gaps.mean()
        highest = max(BEYOND_NYQUIST / (2 * gaps.mean()), 1 / (2 * usual))
        if _coherence(times, weights, 1 / day) > NIGHTLY and duration > 10 * day:
            highest = max(highest, CYCLES_A_NIGHT / day)
        highest = min(highest, max(MOST_BINS, BEYOND_NYQUIST * len(times) / 2) / duration)
        lattice = False
        for guess in (usual, gaps.min(), usual / 2, gaps.min() / 2):
            step = gaps.sum() / np.round(gaps / guess).sum()
            if 2 * step * highest > 1 - 1e-6 and _coherence(times, weights, 1 / step) > ON_LATTICE:
                highest, duration, lattice = 1 / (2 * step), gaps.sum() + step, True
                break
        bins = max(1, round(highest * duration))
        if bins > EXACT_BINS:
            from scipy.fft import next_fast_len

            bins = next_fast_len(bins)
        return cls(times, weights, highest / bins, bins, lattice)

    @property
    def highest(self) -> float:
        return self.spacing * self.bins

    @property
    def time_variance(self) -> float:
        return float(self.weights @ (self.times - self.weights @ self.times) ** 2)

    def sums(self, values: Floats, step: float, count: int) -> Complexes:
        """Σ weight · value · exp(2πift) at f = 0, step, 2 step and so on."""
        return wave_sums(self.times, (self.weights * values)[None], 0, step, count)[0]


def lomb_scargle(
    series: SeriesLike, frequencies: ArrayLike | None = None, *, errors: "SeriesLike | None" = None
) -> Periodograms:
    """The share of each series' variance that a sinusoid and a constant explain at each frequency.

    This is the generalised periodogram of Zechmeister and Kürster (2009).

    Parameters
    ----------
    series : SeriesLike
        Times may be uneven, and NaN is a gap.
    frequencies : array, optional
        In cycles a year for dated series, and else in cycles per time unit. By default they are
        those that `find_periods` searches.
    errors : SeriesLike, optional
        A positive uncertainty for each value, laid out as the series are, for weights of 1/error².
        By default those that a file states.

    Returns
    -------
    Periodograms
        With `power` from 0 to 1.

    References
    ----------
    Scargle, J. D. (1982). Studies in astronomical time series analysis. II. Statistical aspects of
    spectral analysis of unevenly spaced data. Astrophysical Journal 263.

    Examples
    --------
    A simulated cycle of 8 steps in noise, with a gap:

    >>> import math
    >>> import cepstra
    >>> x = cepstra.simulate.sinusoid(2 * math.pi / 8, length=200, seed=1)[0]
    >>> x[50:90] = math.nan
    >>> frequencies, power = cepstra.lomb_scargle(x)[0]
    >>> print(f"{1 / frequencies[power.argmax()]:.1f}")
    8.0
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
            sampling = Sampling.of(times, weights, day_length(data))
            grid = np.arange(1, OVERSAMPLING * sampling.bins + 1) * sampling.spacing / OVERSAMPLING
        grids.append(grid)
        powers.append(explained_share(times, values, weights, grid))
    offsets = offsets_of([len(grid) for grid in grids])
    columns = np.concatenate(grids), np.concatenate(powers)
    return Periodograms(data.names, *columns, offsets, data.unit, 0)


def explained_share(times: Floats, values: Floats, weights: Floats, frequencies: Floats) -> Floats:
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


def with_errors(data: SeriesSet, errors: "SeriesLike | None") -> SeriesSet:
    if errors is None:
        return data
    given = as_series_set(errors)
    if set(given.names) == set(data.names):
        given = given.select(list(map(given.index, data.names)))
    stated, own = given.observed, data.observed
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


def day_length(data: SeriesSet) -> float:
    """A day in the unit of the times. Astronomers' files often count days without saying so."""
    if data.unit in ("year", "hour", "min", "s"):
        return SECONDS_PER_DAY / SECONDS_A_UNIT[data.unit]
    return 1.0


def wave_sums(times: Floats, rows: Floats, first: float, step: float, count: int) -> Complexes:
    """Σ row · exp(2πift) at f = first, first + step and so on, by a non-uniform FFT."""
    import finufft

    shifted = rows * np.exp(2j * np.pi * ((first + count // 2 * step) * times % 1))
    angles = 2 * np.pi * (step * times % 1)
    tolerance = max(NUFFT_TOLERANCE, ROUNDING * count)
    return finufft.nufft1d1(angles, shifted, count, eps=tolerance, isign=1, nthreads=1)


def _coherence(times: Floats, weights: Floats, frequency: float) -> float:
    """The amplitude of the spectral window: 1 if all times meet this wave in one phase."""
    return float(abs(weights @ np.exp(2j * np.pi * frequency * times)))


def _sums(times: Floats, rows: Floats, frequencies: Floats) -> Complexes:
    count = len(frequencies)
    step = (frequencies[-1] - frequencies[0]) / max(count - 1, 1)
    drift = np.abs(frequencies - frequencies[0] - step * np.arange(count)).max() * np.ptp(times)
    if count > 1 and drift < _EVEN_GRID:
        return wave_sums(times, rows, frequencies[0], step, count)
    parts = (frequencies[own] for own in batches(np.arange(count), _TERMS_AT_ONCE // len(times)))
    return np.hstack([rows @ np.exp(2j * np.pi * np.outer(times, part)) for part in parts])


def _checked(frequencies: ArrayLike) -> Floats:
    try:
        grid = np.atleast_1d(np.asarray(frequencies, dtype=float))
    except (TypeError, ValueError):
        grid = np.empty(0)
    if grid.ndim != 1 or not len(grid) or not (np.isfinite(grid) & (grid > 0)).all():
        raise CepstraError("The frequencies are not valid.", "Give a list of positive numbers.")
    return grid
