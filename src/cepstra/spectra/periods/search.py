"""Find the peaks of one series, one at a time, taking each out before looking for the next."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from cepstra.core.arrays import Floats
from cepstra.spectra.periods.background import FIRST_BIN, Background, Window, fit_background
from cepstra.spectra.periods.chance import FEWEST_CYCLES, PROMINENCE, Band, Judge
from cepstra.spectra.periods.peaks import Peak, alias_spacing, band_peak, labelled, line_peak
from cepstra.spectra.periods.sinusoids import CLOSEST, TREND_DEGREE, fit_sinusoids, repeats
from cepstra.spectra.sampling import Sampling
from cepstra.spectra.uneven import OVERSAMPLING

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

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Search:
    """The significant peaks of a series, and the background at each bin of its `window`."""

    peaks: tuple[Peak, ...]
    window: Window
    detrended: Floats
    background: Floats


@dataclass(frozen=True, eq=False)
class _Line:
    """A tested sinusoid, and the periodogram and background of what it leaves."""

    at: float
    power: float
    pvalue: float
    residuals: Floats
    fine: Floats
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
    search = _Searcher(window, (values - values.mean()) / scale, level)
    peaks = []
    if np.ptp(search.detrended) > ROUNDING and len(np.unique(times)) >= FEWEST_TIMES:
        search.find_lines(min(most, len(values) // VALUES_PER_LINE))
        peaks = search.line_peaks()
        peaks += search.band_peaks(most - len(peaks))
    peaks = [replace(peak, amplitude=peak.amplitude * scale) for peak in peaks]
    background = search.background.power * scale**2
    return Search(labelled(peaks, window), window, search.detrended * scale, background)


class _Searcher:
    """`free` marks the bins that no peak has claimed. Only they inform the background."""

    def __init__(self, window: Window, values: Floats, level: float) -> None:
        self.window, self.sampling, self.level = window, window.sampling, level
        self.fit = fit_sinusoids(self.sampling, values, np.empty(0))
        self.detrended = self.fit.residuals
        self.free = window.searchable
        self.fine = window.periodogram(self.detrended)
        self.background = fit_background(window, self.fine[::OVERSAMPLING], self.free)
        self.judge = Judge(window, self.detrended, TREND_DEGREE + 1)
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
        peaks, fit, ordinates = [], self.fit, self.fine[::OVERSAMPLING]
        for index, (pvalue, band) in enumerate(self.found):
            at, wave = float(fit.bins[index]), fit.waves[index]
            power = float(self.sampling.weights @ wave**2)
            if pvalue > self.level or len(self.found) > 1:
                again = self.judge.line(power, at, self.background)
                pvalue = again if pvalue > self.level else min(pvalue, again)
            if pvalue > self.level or not repeats(self.sampling, fit.residuals + wave, at):
                continue
            height = power / float(self.background.at(at))
            if band:
                skirt = (ordinates - self.background.power)[band.bins].sum()
                if skirt / self.judge.redundancy(band.width) > (1 / SHARP - 1) * power:
                    fine = self.window.periodogram(fit.residuals + wave)
                    peaks.append(band_peak(self.window, fine, self.background, band, pvalue, at))
                    continue
                height = power / max(float(ordinates[band.bins].mean()), power / height)
            peaks.append(line_peak(self.sampling, at, fit.amplitudes[index], height, pvalue))
        return peaks

    def band_peaks(self, most: int) -> list[Peak]:
        peaks: list[Peak] = []
        ordinates = self.fine[::OVERSAMPLING]
        faintest = (FAINTEST * self.fit.amplitudes.max(initial=ROUNDING)) ** 2
        while len(peaks) < most:
            band = self.judge.best_band(ordinates / self.background.power, self.free)
            if not band or ordinates[band.bins].sum() < faintest:
                break
            free = self._without(band)
            if not (background := self._fitted(ordinates, free)):
                break
            pvalue = self.judge.band(ordinates, band, background)
            if pvalue > self.level or not _stands_out(ordinates, band):
                break
            peak = band_peak(self.window, self.fine, background, band, pvalue)
            if not repeats(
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
        bins = np.arange(len(self.fine)) / OVERSAMPLING
        inner = self.fine[1:-1]
        tops = 1 + np.flatnonzero((inner >= self.fine[:-2]) & (inner > self.fine[2:]))
        tops = np.append(tops, len(bins) - 1)
        tops = tops[(np.abs(bins[tops, None] - self.fit.bins) > CLOSEST + 0.5).all(axis=1)]
        tops = tops[(bins[tops] >= FEWEST_CYCLES) & self.free[np.round(bins[tops]).astype(int)]]
        faintest = (FAINTEST * self.fit.amplitudes.max(initial=ROUNDING)) ** 2 / 2
        if not len(tops := tops[self.fine[tops] > faintest]):
            return None
        ratios = self.fine[tops] / self.background.at(bins[tops])
        # A slower line needs less height, as its false alarms are spread over fewer frequencies.
        heights = ratios - np.log(tops) / 2, self.fine[tops]
        chosen = {self._unaliased(int(tops[height.argmax()]), tops) for height in heights}
        lines = [line for top in sorted(chosen) if (line := self._tested(bins[top]))]
        return min(lines, key=lambda line: (line.pvalue, -line.power), default=None)

    def _unaliased(self, top: int, tops: NDArray[np.int64]) -> int:
        """Of a peak and its aliases, the one that fits best; in a near tie, the slowest."""
        if not (spacing := alias_spacing(self.window)):
            return top
        images = np.abs(top + np.arange(-6, 7) * spacing * OVERSAMPLING)
        rivals = tops[np.abs(tops[:, None] - images).min(axis=1) <= OVERSAMPLING]
        heights = self.fine[rivals] / self.background.at(top / OVERSAMPLING)
        return int(rivals[(heights - np.log(rivals)).argmax()])

    def _tested(self, at: float) -> _Line | None:
        fit = fit_sinusoids(self.sampling, self.fit.residuals, np.array([at]))
        at, fine = float(fit.bins[0]), self.window.periodogram(fit.residuals)
        background = self._fitted(fine[::OVERSAMPLING], self._without(_around(at)))
        if not background:
            return None
        power = float(self.sampling.weights @ (self.fit.residuals**2 - fit.residuals**2))
        pvalue = self.judge.line(max(power, 0), at, background)
        return _Line(at, power, pvalue, fit.residuals, fine, background)

    def _take(self, line: _Line) -> None:
        bins = np.append(self.fit.bins, line.at)
        self.judge = Judge(self.window, line.residuals, TREND_DEGREE + 1 + 3 * len(bins))
        band = self._skirt(line) if line.pvalue <= self.level else None
        self.found = [*self.found, (line.pvalue, band)]
        self.free = self._without(band or _around(line.at))
        self.fit = fit_sinusoids(self.sampling, self.detrended, bins)
        self.fine = self.window.periodogram(self.fit.residuals)
        self.background = self._fitted(self.fine[::OVERSAMPLING], self.free) or line.background

    def _skirt(self, line: _Line) -> Band | None:
        """The band of raised power around a line. One more line nearby does not make a band."""
        bins = np.arange(len(line.fine)) / OVERSAMPLING
        near = (np.abs(bins - line.at) < NEIGHBOURHOOD * line.at) & (np.abs(bins - line.at) > 1)
        if not near.any():
            return None
        both = np.array([line.at, bins[near][line.fine[near].argmax()]])
        rest = fit_sinusoids(self.sampling, self.fit.residuals, both).residuals
        ordinates = self.window.periodogram(rest)[::OVERSAMPLING]
        wide = Band(int(bins[near][0]), int(bins[near][-1]))
        if not (background := self._fitted(ordinates, self._without(wide, margin=0))):
            return None
        centre = round(line.at)
        if not (band := self.judge.best_band(ordinates / background.power, self.free, centre)):
            return None
        ratio, chance = self.judge.excess(ordinates, band, background)
        second = line.fine[near].max()
        if ratio < PROMINENCE or chance > SKIRT or ordinates[band.bins].sum() < LONE * second:
            return None
        return self.judge.best_band(line.fine[::OVERSAMPLING] / background.power, self.free, centre)

    def _without(self, band: Band, margin: float = 0.25) -> Mask:
        free, extra = self.free.copy(), int(margin * band.width)
        free[max(band.low - extra, 0) : band.high + extra + 1] = False
        return free

    def _fitted(self, ordinates: Floats, free: Mask) -> Background | None:
        if free[FIRST_BIN:-1].sum() < FEWEST_FREE:
            return None
        return fit_background(self.window, ordinates, free)


def _around(at: float) -> Band:
    """The bins that taking out a line empties."""
    return Band(int(np.ceil(at - 0.75)), int(at + 0.75))


def _stands_out(ordinates: Floats, band: Band) -> bool:
    below = ordinates[max(band.low - band.width, FIRST_BIN) : band.low]
    above = ordinates[band.high + 1 : band.high + 1 + band.width]
    return bool(ordinates[band.bins].mean() > FLANK * max(below.mean(), above.mean()))
