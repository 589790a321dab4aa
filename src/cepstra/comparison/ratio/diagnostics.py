"""What a shuffle of the values would destroy: shared noise, bursts of volatility, pure tones."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cepstra.comparison.results import pair_positions
from cepstra.core import alignment
from cepstra.core.arrays import Flags, Floats, Integers, spread_evenly
from cepstra.core.autoregression import autocorrelations, series_means, standardised, whiten
from cepstra.core.observations import Ragged
from cepstra.core.regressors import centred
from cepstra.core.series import SeriesSet

MOST_SERIES = 1000
NEGLIGIBLE_SHARE = 0.004  # Of the series.
VOLATILITY_WEIGHTS = np.array([4, 2, 1]) / 7  # Of lags 1 to 3.
VOLATILITY_CORRELATION = 0.03
LASTING_LAGS = slice(3, 20)  # Lags 4 to 20.
# A false alarm that only changes how a p-value is calibrated costs little. One that changes the
# estimates should be rare.
BURST_LEVEL_FOR_TESTS = 0.15
BURST_LEVEL_FOR_FITS = 0.02
SHORTEST_FOR_BURSTS = 40
# Innovations below this share of the variance are the rounding of an exactly predictable series.
NOISELESS = 1e-9
# A series is a pure tone if this little of its power lies outside one Hann window's main lobe.
OUTSIDE_TONE, LOBE = 1e-3, 3

# For each of three signs of dependence: a strong pair, a common factor, a lagged pair.
FALSE_ALARM = 0.003
NEGLIGIBLE_PAIR, NEGLIGIBLE_MEAN = 0.1, 0.02  # Variances change by the square of a correlation.
MOST_PAIRED = 300  # Series whose pairs are all looked at, at equal times.
MOST_PAIRED_AT_LAGS = 12  # Of more, each is set against the one before it and the first.
FEWEST_SHARED = 8
LONGEST_SPAN = 4096
LONGEST_LAG, VALUES_PER_LAG = 100, 4
CLIPPED = 2.5  # Standard deviations, so that two outliers that coincide prove nothing.


@dataclass(frozen=True, eq=False)
class Diagnostics:
    """Each finding is made on first use. None depends on the scale of any series."""

    data: SeriesSet

    @cached_property
    def innovations(self) -> Floats:
        """Each series whitened by its own filter, in its own units."""
        return whiten(self.data.values, self.data.offsets).residuals

    @cached_property
    def standard_innovations(self) -> Floats:
        return standardised(self.innovations, self.data.offsets)

    def innovations_by_length(self) -> Iterator[tuple[Integers, Floats]]:
        return Ragged(self.innovations, self.data.offsets).by_length()

    @cached_property
    def dependence(self) -> "Dependence":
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
        for _, white in self.innovations_by_length():
            sizes = autocorrelations(np.abs(white), LASTING_LAGS.stop)
            total += white.shape[1] * sizes[:, LASTING_LAGS].mean(axis=1).sum()
        # The series may burst together, so their number is no further evidence.
        mean, error = total / data.lengths.sum(), (lags * data.lengths.mean()) ** -0.5
        return bool(mean > max(VOLATILITY_CORRELATION, 2 * error))

    def bursting(self, false_alarm: float, sample: Integers | slice = slice(None)) -> Flags:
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
        for members, white in self.innovations_by_length():
            sizes = autocorrelations(np.abs(centred(white)), len(VOLATILITY_WEIGHTS))
            correlations[members] = sizes @ VOLATILITY_WEIGHTS
        return correlations


def _tapered_power(rows: Floats) -> Floats:
    return np.abs(np.fft.rfft(centred(rows) * np.hanning(rows.shape[1]))) ** 2


@dataclass(frozen=True, eq=False)
class Dependence:
    """`correlation` is that of the innovations of the strongest `pair`, at `lag` steps.

    `ticks` is where each series begins on a common axis on which shared noise lines up. It is
    None for independent series. `pair` is None if no two series share a clock and a period.
    """

    pair: tuple[int, int] | None = None
    correlation: float = 0.0
    lag: int = 0
    ticks: Integers | None = None

    def __bool__(self) -> bool:
        return self.ticks is not None


def find_dependence(data: SeriesSet, innovations: Floats) -> Dependence:
    """Judge by standardised innovations, among the series that have the commonest step."""
    from scipy.special import ndtri

    steps, counts = np.unique(data.steps, return_counts=True)
    step = steps[counts.argmax()]
    ticks = alignment.ticks(data.starts, data.starts.min(), step)
    clocked = np.flatnonzero(np.isclose(data.steps, step, rtol=1e-4, atol=0))
    scores, spans = _aligned_scores(data, innovations, clocked, ticks[clocked])
    sample = spread_evenly(len(clocked), MOST_PAIRED)
    left, right = np.triu_indices(len(sample), 1)
    shared = _overlap(spans[sample[left]], spans[sample[right]], np.zeros(1, np.int64))[:, 0]
    if not (enough := shared >= FEWEST_SHARED).any():
        return Dependence()
    left, right, shared = left[enough], right[enough], shared[enough]
    correlations = (scores[sample] @ scores[sample].T)[left, right] / shared
    z = correlations * np.sqrt(shared)
    top = int(np.abs(z).argmax())
    pair, correlation, lag = (sample[left[top]], sample[right[top]]), correlations[top], 0
    found = _significant(correlation, shared[top], FALSE_ALARM / len(z))
    found |= abs(correlations.mean()) > NEGLIGIBLE_MEAN and (
        # The sum over pairs is skewed as a chi-square on as many degrees as there are times.
        abs(z.sum()) / np.sqrt(len(z)) > -ndtri(FALSE_ALARM / 2) * (1 + shared.mean() ** -0.5)
    )
    links, lags, strengths = _links(scores, spans)
    if lags.any():
        ticks[clocked] += _shifts(len(clocked), links, lags)
        first = int(np.flatnonzero(lags)[0])
        if not found or abs(strengths[first]) > abs(correlation):
            pair, correlation, lag = links[first], strengths[first], abs(int(lags[first]))
    return Dependence(
        (int(clocked[pair[0]]), int(clocked[pair[1]])),
        float(np.clip(correlation, -1, 1)),
        lag,
        ticks - ticks.min() if found or lags.any() else None,
    )


def _significant(correlations: Floats, shared: Floats, chance: float) -> Flags:
    from scipy.special import ndtri

    sizes = np.abs(correlations)
    # Halfway to Fisher's z: the plain one never passes for short series, and his does too often.
    z = (sizes + np.arctanh(np.minimum(sizes, 0.999))) / 2 * np.sqrt(shared)
    return (sizes > NEGLIGIBLE_PAIR) & (z > -ndtri(chance / 2))


def _aligned_scores(
    data: SeriesSet, innovations: Floats, chosen: Integers, begins: Integers
) -> tuple[Floats, Integers]:
    """Clipped innovations over the stretch that most series cover, and each one's span in it."""
    ends = begins + data.lengths[chosen]
    ordered = np.sort(begins)
    cover = np.arange(len(ends)) - np.searchsorted(np.sort(ends), ordered, side="right")
    width = int(min(ends.max() - ordered[0], LONGEST_SPAN))
    origin = min(ordered[cover.argmax()], ends.max() - width)
    spans = np.clip(np.column_stack([begins, ends]) - origin, 0, width)
    places, present = alignment.window(data.offsets[chosen], begins - origin, ends - begins, width)
    scores = np.clip(innovations[places], -CLIPPED, CLIPPED) * present
    counts = np.maximum(np.diff(spans), 1)
    scores -= present * (scores.sum(axis=1, keepdims=True) / counts)
    squares = np.maximum(np.vecdot(scores, scores)[:, None], np.finfo(float).eps)
    return scores * np.sqrt(counts / squares), spans


def _overlap(first: Integers, second: Integers, lags: Integers) -> Floats:
    """How many times two spans share once the second is delayed by each lag."""
    ends = np.minimum(first[:, 1:], second[:, 1:] + lags)
    return np.maximum(ends - np.maximum(first[:, :1], second[:, :1] + lags), 0).astype(float)


def _links(scores: Floats, spans: Integers) -> tuple[Integers, Integers, Floats]:
    """The pairs that are correlated at some lag, strongest first: positions, lags, correlations."""
    count, width = scores.shape
    reach = min(LONGEST_LAG, width // VALUES_PER_LAG)
    lags, size = np.arange(-reach, reach + 1), 1 << (width + reach - 1).bit_length()

    def correlated(pairs: Integers) -> tuple[Integers, Integers, Floats]:
        first, second = pairs.T
        spectra = np.fft.rfft(scores[: pairs.max() + 1], size)
        products = np.fft.irfft(spectra[first] * spectra[second].conj(), size)[:, lags]
        shared = np.maximum(_overlap(spans[first], spans[second], lags), FEWEST_SHARED)
        z = np.abs(products) / np.sqrt(shared)
        best = np.arange(len(pairs)), z.argmax(axis=1)
        correlations = products[best] / shared[best]
        real = np.flatnonzero(_significant(correlations, shared[best], FALSE_ALARM / z.size))
        real = real[np.argsort(-z[best][real], kind="stable")]
        return pairs[real], lags[best[1][real]], correlations[real]

    def neighbours(series: int) -> Integers:
        later = np.arange(1, series)
        return np.column_stack([np.append(later - 1, 0 * later[1:]), np.append(later, later[1:])])

    if count <= MOST_PAIRED_AT_LAGS:
        return correlated(pair_positions(count))
    found = correlated(neighbours(min(count, MOST_PAIRED)))
    return correlated(neighbours(count)) if found[1].any() and count > MOST_PAIRED else found


def _shifts(count: int, links: Integers, lags: Integers) -> Integers:
    """Delays that honour the strongest links which form no loop (Kruskal's forest)."""
    shifts, trees = np.zeros(count, np.int64), np.arange(count)
    for (first, second), lag in zip(links, lags, strict=True):
        if trees[first] != trees[second]:
            moved = trees == trees[second]
            shifts[moved] += shifts[first] + lag - shifts[second]
            trees[moved] = trees[first]
    for tree in np.unique(trees[shifts != 0]):
        # Each tree's commonest delay becomes none, in line with the series that have no link.
        delays, counts = np.unique(shifts[trees == tree], return_counts=True)
        shifts[trees == tree] -= delays[counts.argmax()]
    return shifts
