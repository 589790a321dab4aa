"""A peak: its frequency with an interval, its amplitude, and what it stems from."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.spectra.periods.background import Background, Band, Window
from cepstra.spectra.uneven import OVERSAMPLING, Sampling

DEVIATIONS = 2.1  # For 95%, with a little for the error in the background.
BAND_SHARE = 0.8  # Of a broad peak's power lies within its interval.
HIGHEST_HARMONIC = 12
HIGHEST_STRONGER = 3  # Only so low a harmonic may be stronger than its fundamental, as in eclipses.
SLACK = 0.1  # Bins by which a harmonic may be off, beyond both intervals.
PHASE_DRIFT = 0.02  # Bins more for each multiple, as a real cycle is never quite regular.
STRONG_ALIAS = 0.3  # The share of a peak's power that an alias must get, to be listed.
MAIN_LOBE = 3  # Bins.
SIDEBAND = 0.25  # Of the amplitude.
# Shares of a broad peak's frequency: within the first all is its own, and within the second
# whatever is weak and either broad or doubtful, as the background cannot follow its flanks.
BROAD_REACH, FLANK_REACH, DOUBTFUL = 0.15, 0.5, 1e-4
# N random times put this much of a wave, over N, at no frequency by chance.
CHANCE_RESPONSE = 12
# A cycle that is strong in one part of the record has aliases this many times the usual power.
LOCAL_ALIAS = 20


@dataclass(frozen=True)
class Peak:
    """Frequencies are in cycles per time unit, and `amplitude` is half the swing.

    From `lowest` to `highest` is a 95% interval, or for a `broad` peak most of its power.
    `kind` is "cycle", or else "harmonic" or "alias" of the cycle whose period is `of`.
    """

    frequency: float
    lowest: float
    highest: float
    amplitude: float
    pvalue: float
    broad: bool = False
    kind: str = "cycle"
    of: float = np.nan

    @property
    def period(self) -> float:
        return 1 / self.frequency

    @property
    def period_bounds(self) -> tuple[float, float]:
        return 1 / self.highest, 1 / self.lowest


def line_peak(sampling: Sampling, at: float, amplitude: float, height: float, p: float) -> Peak:
    """A sinusoid at `height` times the noise has an angular variance of 1 / (2 height var(t))."""
    frequency, spread = at * sampling.spacing, sampling.time_variance
    half = min(float(DEVIATIONS / np.sqrt(2 * height * spread) / (2 * np.pi)), frequency / 2)
    return Peak(frequency, frequency - half, frequency + half, float(amplitude), p)


def band_peak(
    window: Window,
    oversampled: Floats,
    background: Background,
    band: Band,
    pvalue: float,
    at: float | None = None,
) -> Peak:
    """The period is that of the band's highest ordinate, and the amplitude has all its power."""
    points = np.arange(
        band.low * OVERSAMPLING - 2, min(band.high * OVERSAMPLING + 3, len(oversampled))
    )
    bins, spacing = points / OVERSAMPLING, window.sampling.spacing
    excess = oversampled[points] - background.at(bins)
    at = float(bins[excess.argmax()]) if at is None else at
    shares = np.cumsum(np.maximum(excess, 0))
    low, high = np.interp(shares[-1] * (1 + np.array([-1, 1]) * BAND_SHARE) / 2, shares, bins)
    blur = 2 * window.response[: len(points) // 2 + 1].sum() - 1
    amplitude = float(np.sqrt(2 * max(excess.sum(), excess.max()) / blur))
    ends = min(low, at - 0.5) * spacing, max(high, at + 0.5) * spacing
    return Peak(at * spacing, *ends, amplitude, pvalue, broad=True)


@lru_cache(maxsize=2)
def alias_spacing(window: Window) -> float:
    """The distance in bins to a peak's strongest alias, such as a cycle a day; 0 if it is weak."""
    sampling = window.sampling
    response = window.response[: OVERSAMPLING * sampling.bins + 1]
    dips = np.flatnonzero(response < STRONG_ALIAS / 2)
    first = max(int(dips[0]), MAIN_LOBE * OVERSAMPLING) if len(dips) else len(response)
    if first >= len(response) or response[first:].max() < STRONG_ALIAS:
        return 0.0
    return float(first + response[first:].argmax()) / OVERSAMPLING


def labelled(peaks: list[Peak], window: Window) -> tuple[Peak, ...]:
    """Strongest first, with harmonics marked. Aliases, the main one among them, come last."""
    peaks = sorted(peaks, key=lambda peak: -peak.amplitude)
    peaks = [p for i, p in enumerate(peaks) if not any(_is_part(p, q, window) for q in peaks[:i])]
    marked: dict[Peak, Peak] = {}
    for peak in sorted(peaks, key=lambda peak: peak.frequency):
        parents = [
            p for p in marked.values() if p.kind == "cycle" and _is_harmonic(peak, p, window)
        ]
        parent = max(parents, key=lambda p: p.amplitude, default=None)
        marked[peak] = replace(peak, kind="harmonic", of=parent.period) if parent else peak
    found: list[Peak] = []
    for peak in map(marked.__getitem__, peaks):
        parent = next((p for p in found if p.kind != "alias" and _is_alias(peak, p, window)), None)
        if parent and peak.kind == "cycle":
            found.append(replace(peak, kind="alias", of=parent.period))
        else:
            found.append(peak)
    if found and (spacing := alias_spacing(window)) and all(p.kind != "alias" for p in found):
        top, shift = found[0], spacing * window.sampling.spacing
        if abs(shift - top.frequency) < MAIN_LOBE * window.sampling.spacing:
            shift = -shift
        images = sorted(abs(shift - f) for f in (top.lowest, top.frequency, top.highest))
        amplitude = top.amplitude * float(window.response[round(spacing * OVERSAMPLING)]) ** 0.5
        alias = Peak(images[1], images[0], images[2], amplitude, top.pvalue, top.broad)
        found.append(replace(alias, kind="alias", of=top.period))
    return tuple(sorted(found, key=lambda peak: peak.kind == "alias"))


def _meets(peak: Peak, low: float, high: float, sampling: Sampling) -> bool:
    low, high = sorted((abs(low), abs(high)))
    # Intervals miss one time in twenty, so each is taken half as wide again.
    own = 0.0 if peak.broad else 0.75 * (peak.highest - peak.lowest)
    slack = SLACK * sampling.spacing + own + (high - low) / 4
    return low - slack <= peak.frequency <= high + slack


def _is_part(peak: Peak, stronger: Peak, window: Window) -> bool:
    """A cycle whose size or length varies has weaker peaks close beside it."""
    distance = abs(peak.frequency - stronger.frequency)
    weak = peak.amplitude < SIDEBAND * stronger.amplitude
    if stronger.broad:
        reach = FLANK_REACH if weak and (peak.broad or peak.pvalue > DOUBTFUL) else BROAD_REACH
        return distance < max(stronger.highest - stronger.lowest, reach * stronger.frequency)
    return weak and distance < MAIN_LOBE * window.sampling.spacing


def _is_harmonic(peak: Peak, parent: Peak, window: Window) -> bool:
    multiple = round(peak.frequency / parent.frequency)
    weak = parent.broad or parent.amplitude < peak.amplitude
    drift = PHASE_DRIFT * window.sampling.spacing
    ends = multiple * (parent.lowest - drift), multiple * (parent.highest + drift)
    highest = HIGHEST_STRONGER if weak else HIGHEST_HARMONIC
    return 2 <= multiple <= highest and _meets(peak, *ends, window.sampling)


def _is_alias(peak: Peak, parent: Peak, window: Window) -> bool:
    """An image of the parent in the window, or of one of its harmonics beyond half the rate."""
    sampling, ends = window.sampling, np.array([parent.lowest, parent.highest])
    for image in (peak.frequency + ends, np.abs(peak.frequency - ends)):
        first, last = np.round((np.sort(image) / sampling.spacing + [-1, 1]) * OVERSAMPLING)
        if first > MAIN_LOBE * OVERSAMPLING:
            response = window.response[int(first) : int(last) + 1].max(initial=0)
            enough = LOCAL_ALIAS * response * parent.amplitude**2 > peak.amplitude**2
            if enough and response * window.effective_length > CHANCE_RESPONSE:
                return True
    images = []
    if sampling.lattice and parent.kind == "cycle" and not parent.broad:
        rate = 2 * sampling.highest
        multiples = [m * ends for m in range(2, HIGHEST_HARMONIC // 2) if m * ends[0] > rate / 2]
        images = [multiple - rate * round(multiple[0] / rate) for multiple in multiples]
    return any(_meets(peak, low, high, sampling) for low, high in images)
