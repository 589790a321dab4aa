"""Data sets for which the null hypothesis is true, made by shuffling whitened values."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cepstra.comparison.ratio.design import RatioDesign
from cepstra.comparison.ratio.grid import FrequencyGrid
from cepstra.comparison.ratio.hypotheses import Hypothesis
from cepstra.core.arrays import Floats, Integers
from cepstra.core.autoregression.whitening import series_means

VALUES_AT_ONCE = 100_000
# The null law stops depending on the length of G series beyond about this length times √G.
ENOUGH_LENGTH = 150
ENOUGH_WHEN_CLUSTERED = 2400
LARGEST_LENGTH_RATIO = 32


@dataclass(frozen=True, eq=False)
class Shuffler:
    """Deals the values of `pool`, which is laid out as `source`, to series laid out as `grid`.

    Values are permuted, or else drawn with replacement. With `within`, a value stays in its
    series. A `block` above 1 keeps stretches of that length together and gives each value a
    random sign, which preserves bursts of volatility.
    """

    pool: Floats
    source: FrequencyGrid
    grid: FrequencyGrid
    permute: bool
    within: bool = False
    block: int = 1

    @classmethod
    def of(cls, design: RatioDesign, hypothesis: Hypothesis, robust: bool) -> "Shuffler":
        source, within = design.grid, hypothesis.free > 0
        if within or (hypothesis.name == "equal" and source.one_step):
            pool = design.whitened.residuals
        else:
            pool = design.diagnosis.standard_innovations
        count = len(design.data)
        grid = shortened(design, (ENOUGH_WHEN_CLUSTERED if robust else ENOUGH_LENGTH) * count**0.5)
        block = _block(int(grid.lengths.min()), count) if robust else 1
        return cls(pool, source, grid, grid is source, within, block)

    def draw(self, count: int, rng: np.random.Generator) -> Iterator[Floats]:
        """`count` data sets, a few at a time, each as a row of all its values end to end."""
        most = max(1, VALUES_AT_ONCE // int(self.grid.offsets[-1]))
        for first in range(0, count, most):
            sets = min(most, count - first)
            values = self._permute(sets, rng) if self.permute else self._pick(sets, rng)
            if self.block > 1:
                values *= 2.0 * rng.integers(2, size=values.shape, dtype=bool) - 1
            if not self.grid.one_step:
                values /= np.repeat(np.sqrt(self.grid.steps), self.grid.lengths)
            yield values

    def _permute(self, sets: int, rng: np.random.Generator) -> Floats:
        values = np.tile(self.pool, (sets, 1))
        if self.block > 1:
            if not self.within:
                blocks = len(self.pool) // self.block
                order = rng.permuted(np.tile(np.arange(blocks), (sets, 1)), axis=1)
                whole = self.pool[: blocks * self.block].reshape(blocks, -1)
                values[:, : whole.size] = whole[order].reshape(sets, -1)
        elif self.within:
            for batch in self.grid.batches:
                places = self.grid.offsets[batch.members, None] + np.arange(batch.length)
                values[:, places] = rng.permuted(self.grid.rows(values, batch), axis=-1)
        else:
            rng.permuted(values, axis=1, out=values)
        return values

    def _pick(self, sets: int, rng: np.random.Generator) -> Floats:
        """Fill the series with blocks drawn with replacement."""
        values = np.empty((sets, self.grid.offsets[-1]))
        for batch in self.grid.batches:
            first, room = np.zeros(1, np.int64), np.array([len(self.pool)])
            if self.within:
                first, room = self.source.offsets[batch.members], self.source.lengths[batch.members]
            uniform = rng.random((sets, len(batch.members), -(-batch.length // self.block)))
            starts = first[:, None] + (uniform * (room[:, None] - self.block + 1)).astype(np.int64)
            picks = (starts[..., None] + np.arange(self.block)).reshape(*starts.shape[:2], -1)
            places = self.grid.offsets[batch.members, None] + np.arange(batch.length)
            values[:, places] = self.pool[picks[..., : batch.length]]
        return values


def uncentred(pool: Floats, offsets: Integers, rng: np.random.Generator) -> Floats:
    """Give back to the pool the tails that it lost when each series' mean was removed.

    Short skewed series lose a few per cent of their kurtosis, and thousands of them show it. One
    shuffle measures how far centring moves each quantile, and the pool is moved back as far.
    """
    again = rng.permutation(pool)
    again -= np.repeat(series_means(again, offsets), np.diff(offsets))
    order, restored = np.argsort(pool), np.empty_like(pool)
    restored[order] = 2 * pool[order] - np.sort(again)
    return restored


def shortened(design: RatioDesign, enough: float) -> FrequencyGrid:
    """The design's grid, or one of shorter series that has the same null law."""
    grid = design.grid
    bins = max(enough / 2, 4 * max(design.smooth, 3) * (design.orders[-1] + 1))
    durations = grid.lengths * grid.steps
    kept = np.minimum(durations, LARGEST_LENGTH_RATIO * durations.min())
    factor = min(1.0, bins / len(grid.angles))
    lengths = np.minimum(np.ceil(kept * factor / grid.steps), grid.lengths).astype(np.int64)
    return (
        grid if 4 * lengths.sum() > 3 * grid.offsets[-1] else FrequencyGrid.of(lengths, grid.steps)
    )


def _block(length: int, series: int) -> int:
    """More series need longer blocks, as they show a small bias more clearly."""
    pieces = max(2, round(np.sqrt(length / series)))
    return max(2, length // pieces)
