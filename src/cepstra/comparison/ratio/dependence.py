"""Do the series share their noise, at equal times or at a lag?"""

from dataclasses import dataclass

import numpy as np

from cepstra.core import alignment
from cepstra.core.arrays import Floats, Integers, spread_evenly
from cepstra.core.series import SeriesSet

FALSE_ALARM = 0.003  # For each of three signs: a strong pair, a common factor, a lagged pair.
NEGLIGIBLE_PAIR, NEGLIGIBLE_MEAN = 0.1, 0.02  # Variances change by the square of a correlation.
MOST_PAIRED = 300  # Series whose pairs are all looked at, at equal times.
MOST_PAIRED_AT_LAGS = 12  # Of more, each is set against the one before it and the first.
FEWEST_SHARED = 8
LONGEST_SPAN = 4096
LONGEST_LAG, VALUES_PER_LAG = 100, 4
CLIPPED = 2.5  # Standard deviations, so that two outliers that coincide prove nothing.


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
    scores, spans = _on_one_axis(data, innovations, clocked, ticks[clocked])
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


def _significant(correlations: Floats, shared: Floats, chance: float) -> np.ndarray:
    from scipy.special import ndtri

    sizes = np.abs(correlations)
    # Halfway to Fisher's z: the plain one never passes for short series, and his does too often.
    z = (sizes + np.arctanh(np.minimum(sizes, 0.999))) / 2 * np.sqrt(shared)
    return (sizes > NEGLIGIBLE_PAIR) & (z > -ndtri(chance / 2))


def _on_one_axis(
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
        return correlated(np.column_stack(np.triu_indices(count, 1)))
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
