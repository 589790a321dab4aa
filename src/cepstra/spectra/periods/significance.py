"""How often noise gives so high a line or band, anywhere among the frequencies searched."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cepstra.core.arrays import Flags, Floats
from cepstra.spectra.periods.background import Background, Window

FEWEST_CYCLES = 2.5
LINE_SHARE = 0.75  # Of the false alarms; bands get the rest.
# This share of the lines' false alarms is spread over octaves, and the rest over frequencies.
# Otherwise the few long periods would pay for the many short ones.
OCTAVE_SHARE = 0.4
NARROWEST_BAND, BAND_GROWTH = 3, 1.5
CYCLES_PER_WIDTH = 2  # A band that is wider than half its frequency has no period to speak of.
# A background is never exact, so in a long record a band must also stand this high above it.
PROMINENCE = 2.5
_SMALLEST = 1e-300


@dataclass(frozen=True)
class Band:
    """The bins from `low` to `high`."""

    low: int
    high: int

    @property
    def bins(self) -> slice:
        return slice(self.low, self.high + 1)

    @property
    def width(self) -> int:
        return self.high - self.low + 1


class PeakTests:
    """Holds what the tests of one set of residuals share."""

    def __init__(self, window: Window, residuals: Floats, parameters: int) -> None:
        sampling = window.sampling
        self.window, self.sampling = window, sampling
        self.freedom = max(window.effective_length - parameters, 1.0)
        # Neighbouring bins are alike where times clump, or where the noise is large in one part.
        sizes = sampling.weights * np.diff(residuals, prepend=residuals[0]) ** 2
        self.widest = int(min(sampling.bins, len(residuals) / 2))
        envelope = np.abs(sampling.sums(sizes, sampling.spacing, max(self.widest, 2))) ** 2
        # One outlier spreads evenly over all frequencies, and says nothing of neighbours.
        flat = (sampling.weights * sizes) @ (sampling.weights * sizes)
        self._correlations = (envelope[1:] - flat) / max(envelope[0], _SMALLEST)

    def redundancy(self, width: float) -> float:
        """How many neighbouring bins it takes to be worth one independent one."""
        apart = np.arange(1, min(int(width), len(self._correlations) + 1))
        return max(1.0, float(1 + 2 * (1 - apart / width) @ self._correlations[: len(apart)]))

    def line(self, power: float, at: float, background: Background) -> float:
        """The p-value of the highest ordinate, by Rice's formula as Baluev (2008) applies it."""
        nearest = round(at)
        uncertainty = self._uncertainty(background, Band(nearest, nearest))
        z = np.log1p(power / background.at(at) * uncertainty) / uncertainty
        times, weights = self.sampling.times, self.sampling.weights
        spread = weights @ (times - weights @ times) ** 2
        searched = self.sampling.highest - FEWEST_CYCLES * self.sampling.spacing
        crossings = (1 + searched * np.sqrt(4 * np.pi * spread * z)) * np.exp(-z)
        bins = max(self.sampling.bins, 2 * FEWEST_CYCLES)
        by_octave = (bins - FEWEST_CYCLES) / (at * np.log(bins / FEWEST_CYCLES))
        crossings /= 1 + OCTAVE_SHARE * (by_octave - 1)
        return float(np.clip(-np.expm1(-crossings) / LINE_SHARE, _SMALLEST, 1))

    def excess(self, ordinates: Floats, band: Band, background: Background) -> tuple[float, float]:
        """How many times the background a band holds, and the chance of that in a given band."""
        from scipy.special import fdtrc

        ratio = float((ordinates[band.bins] / background.power[band.bins]).mean())
        own, rest = (
            band.width / self.redundancy(band.width),
            1 / self._uncertainty(background, band),
        )
        return ratio, max(float(fdtrc(2 * own, 2 * rest, ratio)), _SMALLEST)

    def band(self, ordinates: Floats, band: Band, background: Background) -> float:
        """The p-value of the best band. Each width gets an equal share of the false alarms."""
        ratio, chance = self.excess(ordinates, band, background)
        places = self.widest / band.width * min(band.width, max(1, -np.log(chance)))
        pvalue = chance * places * len(list(self._widths())) / (1 - LINE_SHARE)
        return min(pvalue, 1.0) if ratio >= PROMINENCE else 1.0

    def best_band(self, ratios: Floats, free: Flags, around: int | None = None) -> Band | None:
        """The band of `free` bins that the likelihood most wants raised; one `around` a bin."""
        sums, taken = np.append(0, np.cumsum(ratios)), np.append(0, np.cumsum(~free))
        best, found = 0.0, None
        for width in self._widths():
            lows = np.arange(int((CYCLES_PER_WIDTH - 0.5) * width), self.widest - width)
            if around is not None:
                lows = lows[(lows <= around - width // 4) & (lows + width > around + width // 4)]
            lows = lows[taken[lows + width] == taken[lows]]
            if len(lows):
                means = (sums[lows + width] - sums[lows]) / width
                ratio, low = max(float(means.max()), 1), int(lows[means.argmax()])
                gain = width / self.redundancy(width) * (ratio - 1 - np.log(ratio))
                if gain > best:
                    best, found = gain, Band(low, low + width - 1)
        return found

    def _widths(self) -> Iterator[int]:
        width = float(NARROWEST_BAND)
        while (CYCLES_PER_WIDTH + 0.5) * width < self.widest:
            yield int(width)
            width *= BAND_GROWTH

    def _uncertainty(self, background: Background, band: Band) -> float:
        """The variance of the log background, which rests on about `band.high` bins nearby."""
        local = background.uncertainty(band.low, band.high) * self.redundancy(band.high)
        return max(local, 2 / self.freedom) + 1 / self.freedom
