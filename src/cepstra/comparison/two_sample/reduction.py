"""Bring a longer series' periodogram to the Fourier frequencies of a shorter one."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cepstra.comparison.two_sample.inputs import two_series
from cepstra.core.arrays import Floats
from cepstra.core.regressors import centred
from cepstra.spectra.periodograms import fourier_frequencies, lift_zeros

SHORTEST = 8


class NormalisedPeriodogram:
    """|Σ (x_t - x̄) exp(-iωt)|² / Σ (x_t - x̄)², the periodogram over the variance.

    Each method gives it at ω = 2πp / `length`, for p = 1..⌊length / 2⌋.
    """

    def __init__(self, x: Floats, name: str = "series") -> None:
        self.name, self.length = name, len(x)
        residuals = centred(np.asarray(x, dtype=float))
        self._unit = residuals / np.linalg.norm(residuals)
        self.own = _power(self._unit)

    def interpolated(self, length: int) -> Floats:
        """Linear between the two Fourier frequencies that bracket each target.

        The periodogram is symmetric about π, so it is flat beyond the last ordinate.
        """
        return np.interp(self.positions(length), np.arange(1, len(self.own) + 1), self.own)

    def reduced(self, length: int) -> Floats:
        """Exactly at the targets. Their waves repeat every `length` values, so the series folds."""
        if length == self.length:
            return self.own
        return _power(np.bincount(np.arange(self.length) % length, self._unit).astype(float))

    def positions(self, length: int) -> Floats:
        """The targets as multiples of this series' own fundamental frequency."""
        return np.arange(1, length // 2 + 1) * self.length / length


@dataclass(frozen=True, eq=False)
class Interpolation:
    """Normalised periodograms, not logged. Frequencies are in cycles per `unit`.

    `shorter_power`, `interpolated` and `reduced` lie at `shorter_frequencies`.
    """

    longer: str
    shorter: str
    unit: str
    longer_frequencies: Floats
    longer_power: Floats
    shorter_frequencies: Floats
    shorter_power: Floats
    interpolated: Floats
    reduced: Floats


def interpolation(series: Any) -> Interpolation:
    """The periodograms of two series, and the longer one's at the shorter one's frequencies."""
    data = two_series(series, SHORTEST)
    longer, shorter = longer_first(*map(NormalisedPeriodogram, data, data.names))
    cycle = 2 * np.pi * data.steps[0]
    return Interpolation(
        longer.name,
        shorter.name,
        data.unit,
        fourier_frequencies(longer.length, nyquist=True) / cycle,
        longer.own,
        fourier_frequencies(shorter.length, nyquist=True) / cycle,
        shorter.own,
        longer.interpolated(shorter.length),
        longer.reduced(shorter.length),
    )


def longer_first(
    first: NormalisedPeriodogram, second: NormalisedPeriodogram
) -> tuple[NormalisedPeriodogram, NormalisedPeriodogram]:
    return (first, second) if first.length >= second.length else (second, first)


def _power(values: Floats) -> Floats:
    # The floor is for a cycle that folds to nothing, so that every ordinate is zero.
    return np.maximum(lift_zeros(np.abs(np.fft.rfft(values)[1:]) ** 2), 1e-30)
