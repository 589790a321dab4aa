"""What the series have that a shuffle of their values would destroy."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cepstra.comparison.ratio.dependence import Dependence, find_dependence
from cepstra.core.arrays import Floats, spread_evenly
from cepstra.core.autoregression.whitening import series_means, standardised, whiten
from cepstra.core.autoregression.yule_walker import autocorrelations
from cepstra.core.regressors import centred
from cepstra.core.series import SeriesSet

Flags = NDArray[np.bool_]

MOST_SERIES = 1000
NEGLIGIBLE_SHARE = 0.004  # Of the series.
VOLATILITY_WEIGHTS = np.array([4, 2, 1]) / 7  # Of lags 1 to 3.
VOLATILITY_CORRELATION = 0.03
LASTING_LAGS = slice(3, 20)  # Lags 4 to 20.
SUSPICION = 0.15  # A false alarm that only changes how a p-value is calibrated costs little.
CONVICTION = 0.02  # One that changes the estimates should be rare.
SHORTEST_FOR_BURSTS = 40
# Innovations below this share of the variance are the rounding of an exactly predictable series.
NOISELESS = 1e-9
# A series is a pure tone if this little of its power lies outside one Hann window's main lobe.
OUTSIDE_TONE, LOBE = 1e-3, 3


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """Each finding is made on first use. None depends on the scale of any series."""

    data: SeriesSet

    @cached_property
    def innovations(self) -> Floats:
        """Each series whitened by its own filter, in its own units."""
        return whiten(self.data.values, self.data.offsets).residuals

    @cached_property
    def standard_innovations(self) -> Floats:
        return standardised(self.innovations, self.data.offsets)

    @cached_property
    def dependence(self) -> Dependence:
        return find_dependence(self.data, self.standard_innovations)

    @cached_property
    def noiseless(self) -> bool:
        """Whether every series is a pure tone, or else exactly predictable."""
        data = self.data
        first = data[0] - data[0].mean()
        if self.innovations[: len(first)].var() > 10 * OUTSIDE_TONE * first.var():
            return False
        variances = np.empty(len(data))
        tones = np.empty(len(data), bool)
        for members, rows in data.by_length():
            variances[members] = rows.var(axis=1)
            power = _tapered_power(rows)
            peaks = power.argmax(axis=1)
            outside = np.abs(np.arange(power.shape[1]) - peaks[:, None]) > LOBE
            lone = (power * outside).sum(axis=1) < OUTSIDE_TONE * power.sum(axis=1)
            tones[members] = lone & (peaks >= LOBE)
        exact = series_means(self.innovations**2, data.offsets) < NOISELESS * variances
        return bool((tones | exact).all())

    @cached_property
    def one_tone(self) -> bool:
        """Whether the series are noiseless, with their highest peak at one frequency."""
        if not self.noiseless:
            return False
        peaks = [
            _tapered_power(rows).argmax(axis=1) / rows.shape[1] for _, rows in self.data.by_length()
        ]
        return bool(np.ptp(np.concatenate(peaks)) * self.data.lengths.min() <= 1 + 1e-9)

    def has_bursts(self, false_alarm: float) -> bool:
        if self.data.lengths.min() < SHORTEST_FOR_BURSTS:
            return False
        sample = spread_evenly(len(self.data), MOST_SERIES)
        return bool(self.bursting(false_alarm, sample).mean() > NEGLIGIBLE_SHARE)

    @cached_property
    def bursts_last(self) -> bool:
        """Whether the sizes of innovations stay correlated well beyond the first few lags."""
        data, total, lags = self.data, 0.0, LASTING_LAGS.stop - LASTING_LAGS.start
        if data.lengths.min() < 4 * LASTING_LAGS.stop:
            return False
        for members, rows in data.by_length():
            white = self.innovations[data.offsets[members, None] + np.arange(rows.shape[1])]
            sizes = autocorrelations(np.abs(white), LASTING_LAGS.stop)
            total += rows.shape[1] * sizes[:, LASTING_LAGS].mean(axis=1).sum()
        # The series may burst together, so their number is no further evidence.
        mean, error = total / data.lengths.sum(), (lags * data.lengths.mean()) ** -0.5
        return bool(mean > max(VOLATILITY_CORRELATION, 2 * error))

    def bursting(self, false_alarm: float, sample: np.ndarray | slice = slice(None)) -> Flags:
        """Series whose innovations' sizes are autocorrelated, judged alone or all together."""
        from scipy.special import ndtri

        correlations, lengths = self._size_correlations[sample], self.data.lengths[sample]
        z = (correlations + 1 / lengths) * np.sqrt(lengths / (VOLATILITY_WEIGHTS**2).sum())
        sizeable = correlations > VOLATILITY_CORRELATION
        # Half a deviation more allows for the skew of z in short series.
        alone = sizeable & (z > 0.5 - ndtri(false_alarm / len(z)))
        together = z.sum() / np.sqrt(len(z)) > 0.5 - ndtri(false_alarm)
        return sizeable if together and correlations.mean() > VOLATILITY_CORRELATION else alone

    @cached_property
    def _size_correlations(self) -> Floats:
        correlations = np.empty(len(self.data))
        for members, rows in self.data.by_length():
            white = self.innovations[self.data.offsets[members, None] + np.arange(rows.shape[1])]
            sizes = autocorrelations(np.abs(centred(white)), len(VOLATILITY_WEIGHTS))
            correlations[members] = sizes @ VOLATILITY_WEIGHTS
        return correlations


def _tapered_power(rows: Floats) -> Floats:
    return np.abs(np.fft.rfft(centred(rows) * np.hanning(rows.shape[1]))) ** 2
