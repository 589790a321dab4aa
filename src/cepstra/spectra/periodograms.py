"""Raw and Daniell-smoothed periodograms."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from cepstra.core.arrays import Flags, Floats, Integers, offsets_of
from cepstra.core.intake import SeriesLike, as_even_series, conversion_notes
from cepstra.core.regressors import detrended
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError, listed, suggestion

if TYPE_CHECKING:
    import pandas as pd

SHORTEST = 3
# The FFT returns an exact zero as about 1e-32 of the mean ordinate.
ZERO_ORDINATE = 1e-24
# Variation below this share of a series' size is rounding error.
FLAT = 1e-14
# Beyond these sizes a square would leave the range of floating point.
SMALLEST, LARGEST = 1e-120, 1e120


@dataclass(frozen=True, eq=False, repr=False)
class Periodograms:
    """The spectra of several series, end to end. `[name]` gives one's frequencies and power.

    Attributes
    ----------
    names : tuple of str
        The series.
    frequencies : ndarray
        In cycles per `unit`.
    power : ndarray
        From `periodogram`, step · |Σ x_t exp(-iωt)|² / (2πN), which is R's
        `spec.pgram(taper=0, fast=FALSE)` divided by 2π. From `lomb_scargle`, a share of variance.
    offsets : ndarray
        Series `i` has the entries `offsets[i]:offsets[i + 1]`.
    unit : str
        The unit of time.
    smooth : int
        The width of the Daniell window, or 0.
    notes : tuple of Note
        What was assumed or done in taking the input.
    table : DataFrame
        A row an ordinate: series, frequency, power.

    References
    ----------
    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus.

    Examples
    --------
    >>> import cepstra
    >>> simulated = cepstra.simulate.arma([0.6], length=101, count=2, seed=1)
    >>> spectra = cepstra.periodogram(simulated)
    >>> frequencies, power = spectra["series_2"]
    >>> len(power), list(spectra.table)
    (50, ['series', 'frequency', 'power'])
    """

    names: tuple[str, ...]
    frequencies: Floats
    power: Floats
    offsets: Integers
    unit: str
    smooth: int
    notes: tuple[Note, ...] = ()

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, key: int | str) -> tuple[Floats, Floats]:
        """The frequencies and power of one series, by position or by name."""
        if isinstance(key, str) and key not in self.names:
            raise CepstraError(f"No series is named {key!r}.", suggestion(key, self.names))
        index = self.names.index(key) if isinstance(key, str) else range(len(self))[key]
        part = slice(self.offsets[index], self.offsets[index + 1])
        return self.frequencies[part], self.power[part]

    def __repr__(self) -> str:
        return f"Periodograms({len(self):,} series, smooth={self.smooth})"

    @cached_property
    def table(self) -> "pd.DataFrame":
        """One row an ordinate: series, frequency, power."""
        import pandas as pd

        names = np.repeat(np.array(self.names, dtype=object), np.diff(self.offsets))
        return pd.DataFrame({"series": names, "frequency": self.frequencies, "power": self.power})


def periodogram(
    series: SeriesLike, smooth: int = 0, *, detrend: bool = False, nyquist: bool = False
) -> Periodograms:
    """The periodogram of each series at its Fourier frequencies j/N, j = 1..⌊(N-1)/2⌋.

    Parameters
    ----------
    series : SeriesLike
        Series on even steps. Frequencies are in cycles per time unit for a `SeriesSet`, and in
        cycles a step for anything else.
    smooth : int
        The odd width of a modified Daniell window, or 0 for none.
    detrend : bool
        Whether to remove a straight line, as R does, and not only the mean.
    nyquist : bool
        Whether to add j = N/2 for even N.

    Returns
    -------
    Periodograms

    References
    ----------
    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus.

    Examples
    --------
    A simulated cycle of 8 steps in noise:

    >>> import math
    >>> import cepstra
    >>> x = cepstra.simulate.sinusoid(2 * math.pi / 8, length=200, seed=1)
    >>> frequencies, power = cepstra.periodogram(x)[0]
    >>> print(f"{1 / frequencies[power.argmax()]:.1f}")
    8.0
    """
    data = as_even_series(series, in_steps=True)
    require_variation(data, SHORTEST, detrend=detrend)
    offsets = offsets_of(data.lengths // 2 if nyquist else (data.lengths - 1) // 2)
    frequencies, power = np.empty((2, offsets[-1]))
    for members, rows in data.by_length():
        values = ordinates(rows, smooth, detrend=detrend, nyquist=nyquist)
        index = np.arange(values.shape[1])
        steps, places = data.steps[members, None], offsets[members, None] + index
        power[places] = values * steps
        frequencies[places] = (index + 1) / (rows.shape[1] * steps)
    return Periodograms(
        data.names, frequencies, power, offsets, data.unit, smooth, conversion_notes(data)
    )


def ordinates(
    values: Floats, smooth: int = 0, *, detrend: bool = False, nyquist: bool = False
) -> Floats:
    """|Σ x_t exp(-iωt)|² / (2πN) along the last axis, with zeros lifted by `lift_zeros`."""
    length = values.shape[-1]
    require_window(smooth, length)
    transform = np.fft.rfft(detrended(values, int(detrend)))[..., 1:]
    power = (transform.real**2 + transform.imag**2) / (2 * np.pi * length)
    kept = daniell(power, smooth, length)[..., : _frequency_count(length, nyquist)]
    return lift_zeros(kept)


def fourier_frequencies(length: int, *, nyquist: bool = False) -> Floats:
    """The frequencies of `ordinates`, in radians a step."""
    return 2 * np.pi * np.arange(1, _frequency_count(length, nyquist) + 1) / length


def _frequency_count(length: int, nyquist: bool) -> int:
    return length // 2 if nyquist else (length - 1) // 2


def daniell_weights(smooth: int) -> Floats:
    """The modified Daniell window: flat, with half weight at both ends."""
    weights = np.ones(max(smooth, 1))
    weights[[0, -1]] = 0.5
    return weights / weights.sum()


def daniell_sources(smooth: int, length: int) -> Integers:
    """The positions of the ordinates that the window passes over, with both ends folded back."""
    circle = np.arange(1 - smooth // 2, length // 2 + smooth // 2 + 1) % length
    return np.maximum(np.minimum(circle, length - circle), 1) - 1


def daniell(power: Floats, smooth: int, length: int) -> Floats:
    """Smooth the ordinates j = 1..⌊N/2⌋ round the circle, with j = 0 set to its neighbours."""
    if smooth <= 1:
        return power
    count, padded = power.shape[-1], power[..., daniell_sources(smooth, length)]
    smoothed = np.zeros_like(power)
    for shift, weight in enumerate(daniell_weights(smooth)):
        smoothed += weight * padded[..., shift : shift + count]
    return smoothed


def lift_zeros(power: Floats) -> Floats:
    """Replace a zero ordinate by the series' smallest positive one (Savvides 2008, appendix)."""
    zero = power <= ZERO_ORDINATE * power.mean(axis=-1, keepdims=True)
    if not zero.any():
        return power
    smallest = np.where(zero, np.inf, power).min(axis=-1, keepdims=True)
    return np.where(zero & np.isfinite(smallest), smallest, power)


def require_window(smooth: int, length: int) -> None:
    """Refuse a window that is not 0 or an odd width that the series can hold."""
    whole = isinstance(smooth, int | np.integer) and not isinstance(smooth, bool)
    if not whole or smooth < 0 or (smooth and smooth % 2 == 0):
        raise CepstraError(
            f"smooth={smooth!r} is not a window width.", "Use 0 for none, or 3, 5, 7 and so on."
        )
    if smooth > max(length // 2, 1):
        raise CepstraError(
            f"smooth={smooth} is wider than the {length // 2} ordinates of {length} values.",
            "Use a narrower window, or 0.",
        )


def require_variation(data: SeriesSet, shortest: int, *, detrend: bool = False) -> None:
    """Refuse series that are too short, or that have no power at the Fourier frequencies."""
    if not len(data):
        raise CepstraError("There are no series.", "Pass at least one.")
    _refuse(data, data.lengths < shortest, f"Fewer than {shortest} values", "Use longer series.")
    timed = np.isfinite(data.steps) & (data.steps > 0)
    _refuse(data, ~timed, "The sampling step is not a positive number", "Correct the step.")
    size, spread, inner = np.empty((3, len(data)))
    for members, rows in data.by_length():
        size[members] = np.abs(rows).max(axis=1)
        scale = np.where(size[members] > 0, size[members], 1)[:, None]
        residuals = detrended(rows / scale, int(detrend))
        spread[members] = np.abs(residuals).max(axis=1)
        inner[members] = np.abs(residuals[:, 1:] + residuals[:, :-1]).max(axis=1)
    flat = "A straight line" if detrend else "A constant"
    _refuse(data, spread <= FLAT, f"{flat} has no spectrum", "Leave such series out.")
    alternating = "Two alternating values have no power below the Nyquist frequency"
    _refuse(data, inner <= FLAT, alternating, "Leave such series out.")
    extreme = (size < SMALLEST) | (size > LARGEST)
    _refuse(data, extreme, "Values too large or too small to square", "Change their unit.")


def _refuse(data: SeriesSet, faulty: Flags, cause: str, fix: str) -> None:
    if faulty.any():
        names = listed(data.names[index] for index in np.flatnonzero(faulty))
        raise CepstraError(f"{cause}: series {names}.", fix)
