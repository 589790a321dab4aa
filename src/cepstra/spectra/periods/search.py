"""Find the peaks of one series, one at a time, taking each out before looking for the next."""

from dataclasses import dataclass, replace

import numpy as np

from cepstra.core.arrays import Flags, Floats, Integers
from cepstra.core.regressors import centred, harmonics, polynomials
from cepstra.spectra.periods.background import (
    FEWEST_CYCLES,
    FIRST_BIN,
    PROMINENCE,
    Background,
    Band,
    PeakTests,
    Window,
    fit_background,
)
from cepstra.spectra.periods.peaks import Peak, alias_spacing, band_peak, labelled, line_peak
from cepstra.spectra.uneven import OVERSAMPLING, Sampling

FEWEST_TIMES = 12
MOST_PEAKS = 8
VALUES_PER_LINE = 8
FEWEST_FREE = 3  # Bins that a background needs.
FAINTEST = 1e-3  # Of the strongest amplitude. Below it, rounding makes lines of its own.
ROUNDING = 1e-10  # Of the values' range.
SKIRT = 0.01  # The level at which a line is found to stand in a band.
SHARP = 0.7  # A line with this share of its band's power is a line still.
LONE = 0.1  # A second line that leaves less than this share of its power around it is a line too.
NEIGHBOURHOOD = 0.25  # Of a line's frequency.
# Two lines can each hide the other in the background, so a near miss is taken out on trial.
NEAR_MISS, CONFIRMING = 0.6, 0.005
FLANK = 1.5  # A band stands this far above the power on either side, or it is a shoulder.
TREND_DEGREE = 2  # A higher one would take in the longest periods that are searched.
MOST_STEPS, LONGEST_STEP, CONVERGED = 8, 0.25, 1e-3  # The last two in bins.
CLOSEST = 0.75  # Bins between two waves.
# A record holds a cycle if the wave shows in at least about this many of its periods.
FEWEST_REPEATS = 2.5


@dataclass(frozen=True, eq=False)
class Search:
    """The significant peaks of a series, and the background at each bin of its `window`."""

    peaks: tuple[Peak, ...]
    window: Window
    detrended: Floats
    background: Floats


@dataclass(frozen=True, eq=False)
class _Sinusoids:
    """`bins` are the frequencies in bins, and `waves` has the fitted values of each as a row."""

    bins: Floats
    amplitudes: Floats
    waves: Floats
    residuals: Floats


@dataclass(frozen=True, eq=False)
class _Line:
    """A tested sinusoid, and the periodogram and background of what it leaves."""

    at: float
    power: float
    pvalue: float
    residuals: Floats
    oversampled: Floats
    background: Background


def search_series(
    times: Floats,
    values: Floats,
    window: Window | None = None,
    level: float = 0.05,
    most: int = MOST_PEAKS,
) -> Search:
    """`window` carries the weights. Series at the same times can share one."""
    window = window or Window(Sampling.of(times, np.full(len(times), 1 / len(times))))
    scale = float(np.ptp(values)) or 1.0
    search = _Prewhitening(window, centred(values) / scale, level)
    peaks = []
    if np.ptp(search.detrended) > ROUNDING and len(np.unique(times)) >= FEWEST_TIMES:
        search.find_lines(min(most, len(values) // VALUES_PER_LINE))
        peaks = search.line_peaks()
        peaks += search.band_peaks(most - len(peaks))
    peaks = [replace(peak, amplitude=peak.amplitude * scale) for peak in peaks]
    background = search.background.power * scale**2
    return Search(labelled(peaks, window), window, search.detrended * scale, background)


class _Prewhitening:
    """The state of a search, in which each line that is found is subtracted.

    `free` marks the bins that no peak has claimed. Only they inform the background.
    """

    def __init__(self, window: Window, values: Floats, level: float) -> None:
        self.window, self.sampling, self.level = window, window.sampling, level
        self.fit = _fit_sinusoids(self.sampling, values, np.empty(0))
        self.detrended = self.fit.residuals
        self.free = window.searchable
        self.oversampled = window.periodogram(self.detrended)
        self.background = fit_background(window, self.oversampled[::OVERSAMPLING], self.free)
        self.tests = PeakTests(window, self.detrended, TREND_DEGREE + 1)
        # For each line: its p-value when found, and the band that it stands in, if any.
        self.found: list[tuple[float, Band | None]] = []

    def find_lines(self, most: int) -> None:
        before_trial = None
        while len(self.found) < most and (line := self._best_line()):
            if before_trial and line.pvalue > CONFIRMING:
                break
            if line.pvalue > (self.level if self.found else max(self.level, NEAR_MISS)):
                break
            before_trial = dict(vars(self)) if line.pvalue > self.level else None
            self._take(line)
        if before_trial:
            vars(self).update(before_trial)

    def line_peaks(self) -> list[Peak]:
        """Each line is tested again, now that the others no longer raise its background."""
        peaks, fit, ordinates = [], self.fit, self.oversampled[::OVERSAMPLING]
        for index, (pvalue, band) in enumerate(self.found):
            at, wave = float(fit.bins[index]), fit.waves[index]
            power = float(self.sampling.weights @ wave**2)
            if pvalue > self.level or len(self.found) > 1:
                again = self.tests.line(power, at, self.background)
                pvalue = again if pvalue > self.level else min(pvalue, again)
            if pvalue > self.level or not _repeats(self.sampling, fit.residuals + wave, at):
                continue
            height = power / float(self.background.at(at))
            if band:
                skirt = (ordinates - self.background.power)[band.bins].sum()
                if skirt / self.tests.redundancy(band.width) > (1 / SHARP - 1) * power:
                    oversampled = self.window.periodogram(fit.residuals + wave)
                    peaks.append(
                        band_peak(self.window, oversampled, self.background, band, pvalue, at)
                    )
                    continue
                height = power / max(float(ordinates[band.bins].mean()), power / height)
            peaks.append(line_peak(self.sampling, at, fit.amplitudes[index], height, pvalue))
        return peaks

    def band_peaks(self, most: int) -> list[Peak]:
        peaks: list[Peak] = []
        ordinates = self.oversampled[::OVERSAMPLING]
        faintest = (FAINTEST * self.fit.amplitudes.max(initial=ROUNDING)) ** 2
        while len(peaks) < most:
            band = self.tests.best_band(ordinates / self.background.power, self.free)
            if not band or ordinates[band.bins].sum() < faintest:
                break
            free = self._without(band)
            if not (background := self._fitted(ordinates, free)):
                break
            pvalue = self.tests.band(ordinates, band, background)
            if pvalue > self.level or not _stands_out(ordinates, band):
                break
            peak = band_peak(self.window, self.oversampled, background, band, pvalue)
            if not _repeats(
                self.sampling, self.fit.residuals, peak.frequency / self.sampling.spacing
            ):
                break
            peaks.append(peak)
            self.free, self.background = free, background
        return peaks

    def _best_line(self) -> _Line | None:
        """Test the highest ordinate against the background, and the highest outright.

        A strong line at a low frequency lifts the background so far that the first can miss it.
        """
        bins = np.arange(len(self.oversampled)) / OVERSAMPLING
        inner = self.oversampled[1:-1]
        tops = 1 + np.flatnonzero((inner >= self.oversampled[:-2]) & (inner > self.oversampled[2:]))
        tops = np.append(tops, len(bins) - 1)
        tops = tops[(np.abs(bins[tops, None] - self.fit.bins) > CLOSEST + 0.5).all(axis=1)]
        tops = tops[(bins[tops] >= FEWEST_CYCLES) & self.free[np.round(bins[tops]).astype(int)]]
        faintest = (FAINTEST * self.fit.amplitudes.max(initial=ROUNDING)) ** 2 / 2
        if not len(tops := tops[self.oversampled[tops] > faintest]):
            return None
        ratios = self.oversampled[tops] / self.background.at(bins[tops])
        # A slower line needs less height, as its false alarms are spread over fewer frequencies.
        heights = ratios - np.log(tops) / 2, self.oversampled[tops]
        chosen = {self._unaliased(int(tops[height.argmax()]), tops) for height in heights}
        lines = [line for top in sorted(chosen) if (line := self._tested(bins[top]))]
        return min(lines, key=lambda line: (line.pvalue, -line.power), default=None)

    def _unaliased(self, top: int, tops: Integers) -> int:
        """Of a peak and its aliases, the one that fits best; in a near tie, the slowest."""
        if not (spacing := alias_spacing(self.window)):
            return top
        images = np.abs(top + np.arange(-6, 7) * spacing * OVERSAMPLING)
        rivals = tops[np.abs(tops[:, None] - images).min(axis=1) <= OVERSAMPLING]
        heights = self.oversampled[rivals] / self.background.at(top / OVERSAMPLING)
        return int(rivals[(heights - np.log(rivals)).argmax()])

    def _tested(self, at: float) -> _Line | None:
        fit = _fit_sinusoids(self.sampling, self.fit.residuals, np.array([at]))
        at, oversampled = float(fit.bins[0]), self.window.periodogram(fit.residuals)
        background = self._fitted(oversampled[::OVERSAMPLING], self._without(_around(at)))
        if not background:
            return None
        power = float(self.sampling.weights @ (self.fit.residuals**2 - fit.residuals**2))
        pvalue = self.tests.line(max(power, 0), at, background)
        return _Line(at, power, pvalue, fit.residuals, oversampled, background)

    def _take(self, line: _Line) -> None:
        bins = np.append(self.fit.bins, line.at)
        self.tests = PeakTests(self.window, line.residuals, TREND_DEGREE + 1 + 3 * len(bins))
        band = self._skirt(line) if line.pvalue <= self.level else None
        self.found = [*self.found, (line.pvalue, band)]
        self.free = self._without(band or _around(line.at))
        self.fit = _fit_sinusoids(self.sampling, self.detrended, bins)
        self.oversampled = self.window.periodogram(self.fit.residuals)
        self.background = (
            self._fitted(self.oversampled[::OVERSAMPLING], self.free) or line.background
        )

    def _skirt(self, line: _Line) -> Band | None:
        """The band of raised power around a line. One more line nearby does not make a band."""
        bins = np.arange(len(line.oversampled)) / OVERSAMPLING
        near = (np.abs(bins - line.at) < NEIGHBOURHOOD * line.at) & (np.abs(bins - line.at) > 1)
        if not near.any():
            return None
        both = np.array([line.at, bins[near][line.oversampled[near].argmax()]])
        rest = _fit_sinusoids(self.sampling, self.fit.residuals, both).residuals
        ordinates = self.window.periodogram(rest)[::OVERSAMPLING]
        wide = Band(int(bins[near][0]), int(bins[near][-1]))
        if not (background := self._fitted(ordinates, self._without(wide, margin=0))):
            return None
        centre = round(line.at)
        if not (band := self.tests.best_band(ordinates / background.power, self.free, centre)):
            return None
        ratio, chance = self.tests.excess(ordinates, band, background)
        second = line.oversampled[near].max()
        if ratio < PROMINENCE or chance > SKIRT or ordinates[band.bins].sum() < LONE * second:
            return None
        return self.tests.best_band(
            line.oversampled[::OVERSAMPLING] / background.power, self.free, centre
        )

    def _without(self, band: Band, margin: float = 0.25) -> Flags:
        free, extra = self.free.copy(), int(margin * band.width)
        free[max(band.low - extra, 0) : band.high + extra + 1] = False
        return free

    def _fitted(self, ordinates: Floats, free: Flags) -> Background | None:
        if free[FIRST_BIN:-1].sum() < FEWEST_FREE:
            return None
        return fit_background(self.window, ordinates, free)


def _fit_sinusoids(sampling: Sampling, values: Floats, bins: Floats) -> _Sinusoids:
    """Refine all the frequencies together, from `bins`, by Gauss and Newton's steps."""
    angles, count = 2 * np.pi * sampling.spacing * sampling.times, len(bins)
    trend = polynomials(sampling.times, TREND_DEGREE).T
    # Two waves that met would cancel each other at any amplitude.
    apart = np.abs(bins[:, None] - bins) + np.diag(np.full(count, np.inf))
    room = np.clip((apart.min(axis=1, initial=np.inf) - CLOSEST) / 2, 0, 0.5)
    lowest, highest, moved = bins - room, np.minimum(bins + room, sampling.bins), np.inf
    for taken in range(MOST_STEPS + 1):
        pairs = np.ascontiguousarray(harmonics(sampling.times, 1 / (bins * sampling.spacing)).T)
        cosines, sines = pairs[0::2], pairs[1::2]
        columns = np.vstack([cosines, sines, trend])
        sizes = _solve(columns, values, sampling.weights)
        residuals = values - sizes @ columns
        a, b = sizes[:count, None], sizes[count : 2 * count, None]
        if not count or taken == MOST_STEPS or moved < CONVERGED:
            break
        slopes = (b * cosines - a * sines) * angles
        step = _solve(np.vstack([slopes, columns]), residuals, sampling.weights)[:count]
        stepped = np.clip(bins + np.clip(step, -LONGEST_STEP, LONGEST_STEP), lowest, highest)
        bins, moved = stepped, np.abs(stepped - bins).max()
    waves = a * cosines + b * sines
    # At times that meet a wave in nearly one phase, its fitted amplitude has no bound.
    amplitudes = np.minimum(np.hypot(a, b)[:, 0], 2 * np.sqrt(waves**2 @ sampling.weights))
    return _Sinusoids(bins, amplitudes, waves, residuals)


def _repeats(sampling: Sampling, values: Floats, at: float) -> bool:
    """Whether a wave of `at` bins shows in several periods, and not in one rise or pulse alone."""
    turns = at * sampling.spacing * (sampling.times - sampling.times[0])
    # Differences weaken slower swings, which would otherwise leak into every period.
    terms = np.diff(values, prepend=values[0]) if sampling.lattice else values
    terms = terms * np.exp(2j * np.pi * turns)
    periods = turns.astype(np.int64)
    counts = np.maximum(np.bincount(periods), 1)
    squares = (np.bincount(periods, terms.real) ** 2 + np.bincount(periods, terms.imag) ** 2) / (
        counts**2
    )
    return bool(squares.sum() ** 2 >= FEWEST_REPEATS * (squares**2).sum())


def _solve(columns: Floats, values: Floats, weights: Floats) -> Floats:
    weighted = columns * weights
    products = weighted @ columns.T
    ridge = 1e-12 * np.maximum(np.diag(products), 1e-6)
    return np.linalg.solve(products + np.diag(ridge), weighted @ values).astype(float)


def _around(at: float) -> Band:
    """The bins that taking out a line empties."""
    return Band(int(np.ceil(at - 0.75)), int(at + 0.75))


def _stands_out(ordinates: Floats, band: Band) -> bool:
    below = ordinates[max(band.low - band.width, FIRST_BIN) : band.low]
    above = ordinates[band.high + 1 : band.high + 1 + band.width]
    return bool(ordinates[band.bins].mean() > FLANK * max(below.mean(), above.mean()))
