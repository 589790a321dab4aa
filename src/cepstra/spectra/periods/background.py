"""The periodogram that noise without a cycle would have at a series' own times.

The noise is a mixture of white noise and of red noises of every time scale, none of which has a
peak. Each is seen through the window of the times, so that its aliases are background too.
"""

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
