"""Cepstral coefficients of noises, with a sampling error that is known and nearly normal."""

from dataclasses import dataclass

import numpy as np

from cepstra.core.alignment import CommonAxis, step_or_one, times_and_values
from cepstra.core.arrays import Floats, Integers
from cepstra.core.autoregression.burg import burg
from cepstra.core.autoregression.recursions import apply_filters, step_up
from cepstra.core.observations import EvenSteps
from cepstra.core.series import SeriesSet

SHORTEST = 8  # Three frequencies are left after whitening.
TERMS = 64  # Resolves peaks 1/128 of a cycle a step apart.
_ORDINATES_A_BAND = 4  # The log of their mean is near normal, and keeps 88% of the information.
_WHITENING_ORDER = 2  # Enough to stop a steep spectrum from leaking into every band.
_CLIP = 4.0  # Mean absolute innovations, or 3.2 standard deviations of normal ones.
_BLOCKS = 8  # Stretches whose variances tell how unsteady the level is.


@dataclass(frozen=True, eq=False)
class Cepstra:
    """`terms` has a row a series: cosine coefficients of its log spectrum, the level first.

    Each of the first `counts` terms of a row has the sampling variance `variances`, and the rest
    are NaN. Bursts or heavy tails make the level's larger by the factor `unsteadiness`.
    """

    terms: Floats
    variances: Floats
    unsteadiness: Floats


@dataclass(frozen=True, eq=False)
class CepstrumMaker:
    """Each series is taken at its own length, less the shared `course` if there is one.

    Gaps are closed up, since a line across them would add slow variation. The spectra reach up
    to half a cycle in `step`.
    """

    series: SeriesSet
    axis: CommonAxis
    course: Floats | None
    step: float
    floor: float

    def __call__(self, positions: Integers) -> Cepstra:
        terms = np.full((len(positions), TERMS), np.nan)
        variances, unsteadiness = np.full((2, len(positions)), np.inf)
        for members, rows, step in self._batches(positions):
            if rows.shape[1] * step / self.step >= SHORTEST - 0.5:
                own, variances[members], unsteadiness[members] = self._of_rows(rows, step)
                terms[members, : own.shape[1]] = own
        return Cepstra(terms, variances, unsteadiness)

    def _batches(self, positions: Integers) -> list[tuple[Integers, Floats, float]]:
        if self.axis.matching == "points":
            rows = self.axis.rows(self.series, positions)
            return [
                (
                    np.arange(len(rows)),
                    rows if self.course is None else rows - self.course,
                    self.step,
                )
            ]
        alike: dict[tuple[int, float], list[tuple[int, Floats]]] = {}
        for member, position in enumerate(positions):
            times, values = times_and_values(self.series, position)
            even = isinstance(self.series.observed, EvenSteps)
            step = times[1] - times[0] if even and len(times) > 1 else step_or_one(times)
            if self.course is not None:
                places = self.axis.place(times)
                inside = (places >= self.axis.times[0]) & (places <= self.axis.times[-1])
                values = (values - np.interp(places, self.axis.times, self.course))[inside]
            # Steps within a few per cent, such as months of unequal length, are one step.
            ratio = np.exp(np.round(np.log(step / self.step), 1))
            alike.setdefault((len(values), ratio * self.step), []).append((member, values))
        return [
            (np.array([member for member, _ in own]), np.array([row for _, row in own]), step)
            for (_, step), own in alike.items()
        ]

    def _of_rows(self, rows: Floats, step: float) -> tuple[Floats, float, Floats]:
        from scipy.fft import dct
        from scipy.special import digamma, polygamma

        rows = rows - rows.mean(axis=1, keepdims=True)
        taps = step_up(burg(rows, _WHITENING_ORDER if rows.shape[1] > 2 * SHORTEST else 1))
        shocks = apply_filters(rows, taps)
        shocks -= shocks.mean(axis=1, keepdims=True)
        limit = _CLIP * np.abs(shocks).mean(axis=1, keepdims=True)
        shocks, length = shocks.clip(-limit, limit), shocks.shape[1]
        ordinates = max(int((length - 1) / 2 * min(step / self.step, 1)), 1)
        count = int(np.clip(ordinates // _ORDINATES_A_BAND, min(ordinates, 2), TERMS))
        bounds = np.linspace(0, ordinates, count + 1).round().astype(np.int64)
        widths = np.diff(bounds)

        def banded(values: Floats) -> Floats:
            return np.add.reduceat(values[:, 1 : ordinates + 1], bounds[:-1], axis=1) / widths

        power = banded(np.abs(np.fft.rfft(shocks)) ** 2) / length
        gains = banded(np.log(np.abs(np.fft.rfft(taps, length)) ** 2 + np.finfo(float).eps))
        logs = (
            np.log(power + self.floor) - gains + np.log(widths * step / self.step) - digamma(widths)
        )
        terms = dct(logs, norm="ortho") / np.sqrt(count)
        blocks = np.array_split(shocks**2, min(_BLOCKS, length // 2), axis=1)
        levels = np.array([block.mean(axis=1) for block in blocks]) + self.floor
        unsteadiness = (levels / levels.mean(axis=0)).var(axis=0, ddof=1) * length / len(blocks) / 2
        return terms, float(polygamma(1, widths).mean() / count), unsteadiness
