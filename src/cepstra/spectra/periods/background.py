"""The periodogram that noise would have at a series' own times, and tests of peaks against it.

The noise is a mixture of white noise and of red noises of every time scale, none of which has a
peak. Each is seen through the window of the times, so that its aliases are background too.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cepstra.core.arrays import Flags, Floats, Integers
from cepstra.spectra.uneven import OVERSAMPLING, Complexes, Sampling, fitted_variance

FIRST_BIN = 2  # Removing the trend takes most of the power below.
# Time scales lie these factors apart, for spectra that fall as 1/f² and as 1/f⁶.
GENTLE_RATIO, STEEP_RATIO = 3.0, 2.5
NEGATIVE_CORRELATIONS = (0.5, 0.85)  # Of the blue noises that even steps allow.
GROUP_GROWTH, FEWEST_GROUPS = 1.12, 80  # Bins are averaged in groups for the fit.
BLIND_RESPONSE = 0.7
SIDEREAL = 0.004  # Of the frequency; a star's day is this much shorter than the sun's, or less.
MOST_ITERATIONS, CONVERGED = 25, 0.02
# At k cycles in the record the background is known no better than from this many times k values.
VALUES_PER_CYCLE = 1.0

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


@dataclass(frozen=True, eq=False)
class Window:
    """The spectral window, and all else that depends on the times alone.

    Arrays over bins start at frequency 0.
    """

    sampling: Sampling

    def periodogram(self, values: Floats) -> Floats:
        """Of centred values, at `OVERSAMPLING` points a bin. A sinusoid gives its variance."""
        step, count = self.sampling.spacing / OVERSAMPLING, len(self._doubled)
        return fitted_variance(self.sampling.sums(values, step, count), 1.0, self._doubled)

    @cached_property
    def response(self) -> Floats:
        """How much of a wave's power shows at each distance from it, as finely."""
        sampling = self.sampling
        count = 2 * OVERSAMPLING * sampling.bins + OVERSAMPLING
        return np.abs(sampling.sums(np.ones(1), sampling.spacing / OVERSAMPLING, count)) ** 2

    @cached_property
    def searchable(self) -> Flags:
        """False at bins where a wave is nearly constant over the times, as at a cycle a night."""
        bins = self.sampling.bins
        response = self.response[: OVERSAMPLING * bins + 1]
        open_bins = np.ones(bins + 1, bool)
        for at in np.flatnonzero(response > BLIND_RESPONSE) / OVERSAMPLING:
            if at > FIRST_BIN:
                reach = max(FIRST_BIN + 1, SIDEREAL * at)
                open_bins[max(int(at - reach), 0) : int(at + reach) + 1] = False
        return open_bins

    @cached_property
    def effective_length(self) -> float:
        weights = self.sampling.weights
        return float(1 / (weights @ weights))

    @cached_property
    def shapes(self) -> Floats:
        """The expected periodogram of each noise, (noises, bins + 1)."""
        sampling, bins = self.sampling, self.sampling.bins
        power = np.abs(sampling.sums(np.ones(1), sampling.spacing / 2, 4 * bins + 1)) ** 2
        pairs = np.fft.irfft(power)[: 4 * bins + 1]  # The weight of the pairs of times at each lag.
        lags = np.arange(len(pairs), dtype=float)  # In quarters of the shortest period.
        shapes = [np.ones(bins + 1)]
        for ratio in (GENTLE_RATIO, STEEP_RATIO):
            for scale in ratio ** np.arange(np.log(2 * bins) / np.log(ratio) + 0.5):
                x = np.minimum(lags / scale, 200)
                # The covariances of Ornstein and Uhlenbeck's process, and of Matérn's of order 5/2.
                covariances = np.exp(-x) * (1 if ratio == GENTLE_RATIO else 1 + x + x**2 / 3)
                shape = np.fft.hfft(pairs * covariances)[: 2 * bins + 1 : 2]
                shapes.append(np.maximum(shape / shape.max(), 1e-14))
        if sampling.lattice:
            cosines = np.cos(np.pi * np.arange(bins + 1) / bins)
            shapes += [1 / (1 + r**2 + 2 * r * cosines) for r in NEGATIVE_CORRELATIONS]
            shapes.append(1 - cosines + 1e-14)
        return np.array(shapes)

    @cached_property
    def groups(self) -> Integers:
        """The first bin of each group."""
        starts, widest = [FIRST_BIN], max(1, self.sampling.bins // FEWEST_GROUPS)
        while (
            start := starts[-1] + min(widest, max(1, int(starts[-1] * (GROUP_GROWTH - 1))))
        ) < self.sampling.bins:
            starts.append(start)
        return np.array(starts)

    @cached_property
    def _doubled(self) -> Complexes:
        sampling = self.sampling
        count = OVERSAMPLING * sampling.bins + 1
        return sampling.sums(np.ones(1), 2 * sampling.spacing / OVERSAMPLING, count)


@dataclass(frozen=True, eq=False)
class Background:
    """`power` at each bin is the sum of the `parts`, whose log sizes have this `covariance`."""

    parts: Floats
    covariance: Floats

    @cached_property
    def power(self) -> Floats:
        return self.parts.sum(axis=0)

    def at(self, bins: Floats | float) -> Floats:
        return np.exp(np.interp(bins, np.arange(len(self.power)), np.log(self.power)))

    def uncertainty(self, low: int, high: int) -> float:
        """The variance of the mean log power from bin `low` to `high`, were bins independent."""
        shares = (self.parts[:, low : high + 1] / self.power[low : high + 1]).mean(axis=1)
        return max(float(shares @ self.covariance @ shares), 2 / (VALUES_PER_CYCLE * (low + high)))


def fit_background(window: Window, ordinates: Floats, used: Flags) -> Background:
    """Maximise Whittle's likelihood over the `used` bins, with no noise of negative variance."""
    from scipy.optimize import nnls

    used = used.copy()
    used[-1] = False  # It has one degree of freedom at most.
    counts = np.add.reduceat(used.astype(float), window.groups)
    kept = counts > 0

    def means(values: Floats) -> Floats:
        return np.add.reduceat(values * used, window.groups, axis=-1)[..., kept] / counts[kept]

    shapes, roots = means(window.shapes).T, np.sqrt(counts[kept])
    seen = means(ordinates)
    seen = np.maximum(seen, 1e-30 * seen.max() + np.finfo(float).tiny ** 0.5)
    fitted = np.convolve(np.pad(seen, 3, mode="edge"), np.full(7, 1 / 7), "valid")
    sizes, cost = None, np.inf
    for _ in range(MOST_ITERATIONS):
        design = shapes * (roots / fitted)[:, None]
        norms = np.linalg.norm(design, axis=0)
        trial = nnls(design / norms, seen * roots / fitted, maxiter=50 * len(norms))[0] / norms
        for _ in range(10):  # Fisher's scoring can overshoot.
            fitted = shapes @ trial
            now = float(roots**2 @ (seen / fitted + np.log(fitted)))
            if sizes is None or now <= cost:
                break
            trial = (trial + sizes) / 2
        sizes, gain, cost = trial, cost - now, now
        if gain < CONVERGED:
            break
    assert sizes is not None
    active = sizes > 0
    shares = shapes[:, active] * sizes[active] * (roots / fitted)[:, None]
    covariance = np.linalg.pinv(shares.T @ shares, hermitian=True)
    return Background(window.shapes[active] * sizes[active, None], covariance)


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
    """How often noise like these residuals gives so high a line or band, anywhere in the search."""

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
        spread = self.sampling.time_variance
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
