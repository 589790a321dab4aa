"""Calibrated p-values: the rank of a statistic among those of shuffled data sets.

Shuffling whitened values makes data sets for which the null hypothesis is true.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from cepstra.comparison.ratio.design import RatioDesign
from cepstra.comparison.ratio.grid import FrequencyGrid
from cepstra.comparison.ratio.hypotheses import Hypothesis, Procedure
from cepstra.comparison.ratio.solver import ROUGH
from cepstra.core.arrays import Floats, Integers
from cepstra.core.autoregression import series_means

VALUES_AT_ONCE = 100_000
# The null law stops depending on the length of G series beyond about this length times √G.
ENOUGH_LENGTH = 150
ENOUGH_WHEN_CLUSTERED = 2400
LARGEST_LENGTH_RATIO = 32

# From this many series a statistic is a sum of so many terms that two moments describe it.
MANY_SERIES = 30
VALUES_IN_ALL = 2_000_000
MOST_DRAWS = 999
TAIL_SHARE = 0.04
FEWEST_IN_TAIL = 10
# A criterion almost never prefers this many more parameters by chance.
CHANCE_PARAMETERS = 30
# Drawing stops at a p-value that more draws would not bring near any customary level.
STOP_ABOVE, ENOUGH_HITS, STOP_BELOW = 0.25, 25, 1e-9
# No approximation is trusted further. Adjusted p-values of pairs reach the same bound.
SMALLEST_PVALUE = 1e-5


@dataclass(frozen=True, eq=False)
class Shuffler:
    """Resamples the values of `pool`, laid out as `source`, into series laid out as `grid`.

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
            pool = design.diagnostics.standard_innovations
        count = len(design.data)
        grid = shortened_grid(
            design, (ENOUGH_WHEN_CLUSTERED if robust else ENOUGH_LENGTH) * count**0.5
        )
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


def restore_tails(pool: Floats, offsets: Integers, rng: np.random.Generator) -> Floats:
    """Give back to the pool the tails that it lost when each series' mean was removed.

    Short skewed series lose a few per cent of their kurtosis, and thousands of them show it. One
    shuffle measures how far centring moves each quantile, and the pool is moved back as far.
    """
    again = rng.permutation(pool)
    again -= np.repeat(series_means(again, offsets), np.diff(offsets))
    order, restored = np.argsort(pool), np.empty_like(pool)
    restored[order] = 2 * pool[order] - np.sort(again)
    return restored


def shortened_grid(design: RatioDesign, enough: float) -> FrequencyGrid:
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


@dataclass(frozen=True)
class Calibration:
    """The penalised statistic of the whitened series, its p-value, and the draws behind that."""

    statistic: float
    pvalue: float
    replications: int
    converged: bool


def calibrate(
    design: RatioDesign,
    procedure: Procedure,
    rng: np.random.Generator,
    *,
    robust: bool = False,
    replications: int | None = None,
) -> Calibration:
    """Run the procedure on the whitened series and on shuffles of them.

    Unless `replications` is given, drawing stops early once the verdict is beyond doubt.
    """
    series, top = len(design.data), design.orders[-1]
    observed = procedure.run(design.binned_whitened, design.matrix(top), ROUGH)
    shuffler = Shuffler.of(design, procedure.hypothesis, robust)
    if design.calibration != "shuffle" and series >= MANY_SERIES and not shuffler.within:
        shuffler = replace(shuffler, pool=restore_tails(shuffler.pool, design.grid.offsets, rng))
    grid, basis = shuffler.grid, design.matrix(top, shuffler.grid.angles)
    null = replace(procedure, orders=procedure.orders[: 1 + CHANCE_PARAMETERS // (series - 1)])
    freedom = procedure.hypothesis.degrees_of_freedom(series, design.orders[0])
    many = min(series, freedom + 1) >= MANY_SERIES
    pvalues_of: Callable[[Floats, Floats], Floats] = moment_pvalues if many else rank_pvalues
    draws = np.empty(0)
    for total in [replications] if replications else _checkpoints(many, int(grid.offsets[-1])):
        batches = (grid.bin(v, design.smooth) for v in shuffler.draw(total - len(draws), rng))
        draws = np.concatenate([draws, *(null.run(b, basis, ROUGH).penalised for b in batches)])
        pvalue = float(pvalues_of(observed.penalised, draws)[0])
        if pvalue > (STOP_ABOVE if many else ENOUGH_HITS / total) or pvalue < STOP_BELOW:
            break
    return Calibration(float(observed.penalised[0]), pvalue, total, bool(observed.converged[0]))


def rank_pvalues(observed: Floats, draws: Floats) -> Floats:
    """(1 + hits) / (1 + B), continued through the top draws by an exponential tail.

    Beyond the (k + 1)-th largest draw u, p = (k + 1)/(B + 1) · (1 + (T - u)/Σ excesses)^-k,
    which allows for the error in the tail's estimated scale.
    """
    rising, count = np.sort(draws), len(draws)
    hits = count - np.searchsorted(rising, observed * (1 - 1e-9))
    top = max(FEWEST_IN_TAIL, int(TAIL_SHARE * count))
    threshold = rising[-top - 1]
    excess = (rising[-top:] - threshold).sum()
    if excess == 0:
        return (1 + hits) / (1 + count)
    beyond = (1 + np.maximum(observed - threshold, 0) / excess) ** -top * (top + 1)
    return np.where(hits > top, 1 + hits, beyond) / (1 + count)


def moment_pvalues(observed: Floats, draws: Floats) -> Floats:
    """Student's prediction tail for cube roots, which are near normal (Wilson and Hilferty)."""
    from scipy.special import stdtr

    roots, count = np.cbrt(draws), len(draws)
    spread = max(roots.std(ddof=1) * np.sqrt(1 + 1 / count), np.finfo(float).eps)
    return stdtr(count - 1, (roots.mean() - np.cbrt(observed)) / spread)


def reportable_pvalues(pvalues: Floats, replications: int = 0) -> Floats:
    """P-values with a lower bound, and rounded up to one digit beyond what shuffles could count.

    The bound is divided among as many tests as there are.
    """
    pvalues = np.maximum(pvalues, 10.0 ** -np.ceil(np.log10(len(pvalues) / SMALLEST_PVALUE) - 1e-9))
    scale = 10 ** -np.floor(np.log10(pvalues) + 1e-9)
    extrapolated = (pvalues * (replications + 1) < 1) & (replications > 0)
    return np.where(extrapolated, np.ceil(pvalues * scale - 1e-6) / scale, pvalues)


def _checkpoints(many: bool, values: int) -> list[int]:
    """The numbers of draws after which to look, as far as the budget of values allows."""
    affordable = VALUES_IN_ALL // values
    if many:
        first = 19 if affordable > 1 else 9
        return sorted({first, min(max(affordable, first), 199)})
    most = min(max(affordable, 299), MOST_DRAWS)
    return sorted({99, 299, most})
