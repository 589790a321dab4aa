"""Raw and Daniell-smoothed periodograms."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.core.intake import as_even_series, conversion_notes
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
    """Series `i` has `power[offsets[i]:offsets[i + 1]]` at those `frequencies`.

    Frequencies are in cycles per `unit`. Power is step · |Σ x_t exp(-iωt)|² / (2πN), which is
    R's `spec.pgram(taper=0, fast=FALSE)` divided by 2π.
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
    series: Any, smooth: int = 0, *, detrend: bool = False, nyquist: bool = False
) -> Periodograms:
    """The periodogram of each series at its Fourier frequencies j/N, j = 1..⌊(N-1)/2⌋.

    `smooth` is the odd width of a modified Daniell window, or 0. `detrend` removes a straight
    line, as R does. `nyquist` adds j = N/2 for even N.
    """
    data = as_even_series(series, in_steps=True)
    require_variation(data, SHORTEST, detrend=detrend)
    counts = (data.lengths - (not nyquist)) // 2
    offsets = np.concatenate([[0], np.cumsum(counts)])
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
    kept = daniell(power, smooth, length)[..., : (length - (not nyquist)) // 2]
    return lift_zeros(kept)


def fourier_frequencies(length: int, *, nyquist: bool = False) -> Floats:
    """The frequencies of `ordinates`, in radians a step."""
    return 2 * np.pi * np.arange(1, (length - (not nyquist)) // 2 + 1) / length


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


def _refuse(data: SeriesSet, faulty: np.ndarray, cause: str, fix: str) -> None:
    if faulty.any():
        names = listed(data.names[index] for index in np.flatnonzero(faulty))
        raise CepstraError(f"{cause}: series {names}.", fix)
