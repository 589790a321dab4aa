"""The times of one series: which frequencies they can tell apart, and sums of waves over them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cepstra.core.arrays import Floats

# Waves a whole cycle a step apart cannot be told apart if they agree this well at the times.
ON_LATTICE = 0.98
# Uneven times reach beyond half their mean rate; this far, as is usual in astronomy.
BEYOND_NYQUIST = 5
# Stars watched once a night show periods of hours, and such times agree this well with a day.
NIGHTLY, CYCLES_A_NIGHT = 0.4, 5
MOST_BINS = 30_000  # Unless the number of values calls for more.
EXACT_BINS = 2000  # More are rounded up, by 2% at most, to a number that FFTs take quickly.
TOLERANCE = 1e-11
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
        gaps = gaps[gaps > 1e-9 * gaps.sum()]
        usual, duration = float(np.median(gaps)), gaps.sum() + gaps.mean()
        highest = max(BEYOND_NYQUIST / (2 * gaps.mean()), 1 / (2 * usual))
        if _agreement(times, weights, 1 / day) > NIGHTLY and duration > 10 * day:
            highest = max(highest, CYCLES_A_NIGHT / day)
        highest = min(highest, max(MOST_BINS, BEYOND_NYQUIST * len(times) / 2) / duration)
        lattice = False
        for guess in (usual, gaps.min(), usual / 2, gaps.min() / 2):
            step = gaps.sum() / np.round(gaps / guess).sum()
            if 2 * step * highest > 1 - 1e-6 and _agreement(times, weights, 1 / step) > ON_LATTICE:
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

    def sums(self, values: Floats, step: float, count: int) -> NDArray[np.complex128]:
        """Σ weight · value · exp(2πift) at f = 0, step, 2 step and so on."""
        return wave_sums(self.times, (self.weights * values)[None], 0, step, count)[0]


def wave_sums(
    times: Floats, rows: Floats, first: float, step: float, count: int
) -> NDArray[np.complex128]:
    """Σ row · exp(2πift) at f = first, first + step and so on, by a non-uniform FFT."""
    import finufft

    turned = rows * np.exp(2j * np.pi * ((first + count // 2 * step) * times % 1))
    angles = 2 * np.pi * (step * times % 1)
    tolerance = max(TOLERANCE, ROUNDING * count)
    return finufft.nufft1d1(angles, turned, count, eps=tolerance, isign=1, nthreads=1)


def _agreement(times: Floats, weights: Floats, frequency: float) -> float:
    return float(abs(weights @ np.exp(2j * np.pi * frequency * times)))
