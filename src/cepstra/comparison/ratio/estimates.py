"""Each series' log spectrum as a few averages over time, and how those averages vary.

For whitened, standardised values e, the level is log mean(e²), and cosine coefficient k is the
mean of e[t] e[t - k]. The same terms, summed against slow cosines in time instead of a constant,
vary just as the averages do, but have mean zero whatever the spectra. These *replicas* of the
errors keep shared noise, heavy tails and bursts, and no series' scale enters them.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from cepstra.comparison.ratio.design import RatioDesign
from cepstra.comparison.ratio.grid import Batch
from cepstra.core.arrays import Floats, Integers
from cepstra.core.autoregression import LARGEST_ORDER, apply_filters, burg, lag_products, step_up
from cepstra.core.regressors import centred
from cepstra.spectra.expansion import autoregressive_cepstra, basis_matrix

FEWEST_REPLICAS, MOST_REPLICAS = 2, 192
BINS_PER_REPLICA = 4
JACKKNIFE_BINS_PER_REPLICA = 2  # Fewer, so that a burst is left out whole.

VALUES_PER_REPLICA, ENOUGH_REPLICAS = 3, 64
# Bursts correlate the squares over time, so only the slowest cosines vary as their mean does.
# Two series get this many times the root of the length. More series show a bias more clearly.
BURST_REPLICAS = 0.7
LASTING_BURSTS = 2.5  # Bursts that last for tens of values leave this many times fewer.
FEW_SERIES = 4  # Own filters serve pairs, bands and tests of a few series.
SHORTEST_SEGMENT, FEWEST_SEGMENTS, MOST_SEGMENTS = 5, 5, 32
SHORTEST_BLOCK, FEWEST_BLOCKS = 10, 4
VALUES_PER_LAG = 10  # Of a series' own filter.
ALWAYS_FILTERED = 100  # From this length a filter of order 1 gains more than it costs.
LAGS_PER_POLYNOMIAL = 3  # Cosines that stand in for each Legendre polynomial.
GAP_PARTS = 3  # One part of each block is left out, so that a burst seldom reaches the next.
VARIANCE_FLOOR = 1e-3  # Of the variance, so that a block of ties has a logarithm.
MOST_LEVERAGE = 0.5
# Curves are fitted before whitening and chosen from the data. In simulations that cost this many
# times the loss that theory gives for fixed curves in white noise.
CURVE_INFLATION = 1.5
LOSS_PER_LAG = 3  # Values that each lag of a series' own filter costs, likewise simulated.
INTERVAL = 0.975


@dataclass(frozen=True, eq=False)
class CosineProjector:
    """Sums terms against slow cosines in time, which gives replicas of the errors in their means.

    Series j has `lengths[j]` values from `ticks[j]`, and its cosines run over `spans[j]` steps.
    Series that share noise share their cosines. Others each have their own.
    """

    lengths: Integers
    ticks: Integers
    spans: Integers

    @classmethod
    def of(cls, lengths: Integers, ticks: Integers | None) -> "CosineProjector":
        if ticks is None:
            return cls(lengths, 0 * lengths, lengths)
        return cls(lengths, ticks, np.full_like(lengths, (ticks + lengths).max()))

    def in_blocks(self, size: int) -> "CosineProjector":
        """The same for the whole blocks that each series covers."""
        first = -(-self.ticks // size)
        return CosineProjector(
            (self.ticks + self.lengths) // size - first, first, self.spans // size
        )

    def replicas(self, wanted: float) -> int:
        """How many cosines give the shortest series the wanted number."""
        factor = (self.spans / self.lengths).max()
        return min(round(max(wanted, FEWEST_REPLICAS) * factor), MOST_REPLICAS)

    def project(
        self, terms: Floats, members: Integers, count: int, *, logged: bool = False
    ) -> Floats:
        """Replicas of the error in each row's mean. Rows are series of one length, less any lag.

        With `logged` they are those of the logarithm of a mean of 1, by the jackknife: one burst
        can move a logarithm much further than its derivative says.
        """
        length, ticks = terms.shape[1], self.ticks[members]
        span = int(self.spans[members[0]] - self.lengths[members[0]] + length)
        bins = min(span, (JACKKNIFE_BINS_PER_REPLICA if logged else BINS_PER_REPLICA) * (count + 1))
        found, distinct = np.empty((len(terms), count)), set(ticks.tolist())
        for tick in distinct:
            same = ticks == tick if len(distinct) > 1 else slice(None)
            starts, shares, waves = _cosines(tick, length, span, bins, count)
            sums = terms[same] if bins == span else np.add.reduceat(terms[same], starts, axis=1)
            sums = (sums - shares * sums.sum(axis=1, keepdims=True)) / length
            if logged and len(starts) > 1:
                rest = np.maximum(1 - sums / (1 - shares), np.finfo(float).eps)
                sums = -np.log(rest) * (1 - shares)
            found[same] = sums @ waves
        return found

    def segments(self, terms: Floats, members: Integers, count: int) -> Floats:
        """What each of `count` segments of time adds to the error in each row's mean."""
        length = terms.shape[1]
        spans = self.spans[members, None] - self.lengths[members, None] + length
        edges = np.clip(
            np.arange(count + 1) * spans // count - self.ticks[members, None], 0, length
        )
        sums = np.zeros((len(terms), length + 1))
        np.cumsum(terms - terms.mean(axis=1, keepdims=True), axis=1, out=sums[:, 1:])
        return np.diff(np.take_along_axis(sums, edges, axis=1)) / length


@lru_cache(maxsize=64)
def _cosines(
    tick: int, length: int, span: int, bins: int, count: int
) -> tuple[Integers, Floats, Floats]:
    """Where a series' bins start, their shares of it, and the cosines there.

    These have mean 0 over the series and a mean square of 1.
    """
    edges = np.clip(-(-np.arange(bins + 1) * span // bins) - tick, 0, length)
    used = np.flatnonzero(np.diff(edges))
    shares = np.diff(edges)[used] / length
    waves = np.cos(np.pi / bins * np.outer(used + 0.5, np.arange(1, count + 1)))
    waves -= shares @ waves
    size = max(float((shares @ waves**2).mean()), np.finfo(float).eps)
    return edges[used], shares, waves / np.sqrt(size)


@dataclass(frozen=True, eq=False)
class Estimates:
    """`values` is (G, k), and only differences between its rows have meaning.

    The mean square of `replicas` (G, k, ν) over its last axis estimates a variance, and that of
    the difference between two series the variance of their difference. For the level, the fewer
    `level_replicas` (G, ν₀) do. A series covers its `share` of the time axis, and so has that
    share of the degrees of freedom. `segments` (G, k, B) are the errors' parts in B segments of
    time, which show how the series depend on one another.
    """

    values: Floats
    replicas: Floats
    level_replicas: Floats
    segments: Floats
    shares: Floats

    def covariances(self, rows: Integers, baseline: Floats, order: int) -> Floats:
        """Of each of `rows` less the `baseline`-weighted mean of all series, (rows, k, k).

        They are widened so that normal 95% intervals equal Student's.
        """
        from scipy.special import ndtri, stdtrit

        replicas = self.replicas[:, : order + 1]
        errors = replicas[rows] - np.tensordot(baseline, replicas, 1)
        levels = self.level_replicas[rows] - baseline @ self.level_replicas
        covariances = errors @ errors.mT / errors.shape[2]
        counts = np.array([levels.shape[1], *[errors.shape[2]] * order])
        freedom = np.minimum(self.shares[rows], baseline @ self.shares)[:, None] * counts
        factors = stdtrit(np.maximum(freedom, 1), INTERVAL) / ndtri(INTERVAL)
        tiny = np.finfo(float).eps ** 1.5
        covariances += tiny * np.eye(order + 1)
        factors[:, 0] *= np.sqrt(((levels**2).mean(axis=1) + tiny) / covariances[:, 0, 0])
        return covariances * factors[:, :, None] * factors[:, None]


def estimate(design: RatioDesign, *, bursts: bool, own_filters: bool = True) -> Estimates:
    """Up to the design's highest order.

    Without `own_filters` the estimates mean something only while the spectra are nearly equal.
    That is all that a test needs, and their variances are then exact enough for many series.
    """
    data, diagnostics, top = design.data, design.diagnostics, design.orders[-1]
    shortest, lags = int(data.lengths.min()), top
    if design.basis != "cosine":
        lags = max(top, min(LAGS_PER_POLYNOMIAL * top, shortest // 4))
    batches, own = _filtered(design, bursts, own_filters)
    projector = CosineProjector.of(data.lengths - own, diagnostics.dependence.ticks)
    count = projector.replicas(min(ENOUGH_REPLICAS, projector.lengths.min() / VALUES_PER_REPLICA))
    at_once = min(len(data), FEW_SERIES) if own_filters else len(data)
    few = BURST_REPLICAS * np.sqrt(shortest) * (2 / at_once) ** 0.25
    few /= LASTING_BURSTS if bursts and diagnostics.bursts_last else 1
    level_count = min(count, projector.replicas(few)) if bursts else count
    values, widening = np.empty((2, len(data), lags + 1))
    replicas, levels = np.empty((*values.shape, count)), np.empty((len(data), level_count))
    pieces = np.clip(projector.spans.min() // SHORTEST_SEGMENT, FEWEST_SEGMENTS, MOST_SEGMENTS)
    segments = np.empty((*values.shape, pieces))
    for batch, rows in batches:
        members = batch.members
        values[members], rows = _averages(rows, own, lags)
        removed = design.preparation.basis(batch.length, float(data.steps[members[0]]))
        bias, widening[members] = _fitting_corrections(removed, own, lags)
        values[members] -= bias
        for k in range(lags + 1):
            terms = _terms(rows, k, own)
            replicas[members, k] = projector.project(terms, members, count)
            segments[members, k] = projector.segments(terms, members, pieces)
        levels[members] = projector.project(rows**2, members, level_count, logged=True)
    if not own_filters:
        values[:, 0], levels = _block_levels(batches, projector, level_count, bursts)
    replicas *= widening[..., None]
    levels *= widening[:, :1]
    if design.basis != "cosine":
        change = np.linalg.pinv(design.matrix(top)) @ basis_matrix(design.grid.angles, lags)
        values, replicas, segments = values @ change.T, change @ replicas, change @ segments
    return Estimates(values, replicas, levels, segments, projector.lengths / projector.spans)


def _filtered(
    design: RatioDesign, bursts: bool, own_filters: bool
) -> tuple[list[tuple[Batch, Floats]], int]:
    """The rows of each length, and the order of the filter that each row is then to get."""
    data, grid = design.data, design.grid

    def batches(values: Floats) -> list[tuple[Batch, Floats]]:
        return [(batch, centred(grid.rows(values, batch))) for batch in grid.batches]

    if design.diagnostics.noiseless:
        return batches(data.values), 0  # Whitening would leave rounding errors to be compared.
    white, shortest = batches(design.whitened.residuals), int(data.lengths.min())
    if not own_filters:
        return white, 0
    if not (needed := _own_order(white, len(data), shortest)):
        return white, int(shortest >= ALWAYS_FILTERED and not bursts)
    # The spectra are far apart, and a filter that suits none of them would only have to be undone.
    return batches(data.values), max(needed, design.whitened.partials.shape[1]) + 1


def _averages(rows: Floats, order: int, lags: int) -> tuple[Floats, Floats]:
    """The coefficients of an autoregression and its residuals, and the standardised residuals."""
    values = np.zeros((len(rows), lags + 1))
    if order:
        taps = step_up(burg(rows, order))
        rows, values = centred(apply_filters(rows, taps)), autoregressive_cepstra(taps, lags)
    products = lag_products(rows, lags)
    squares = np.maximum(products[:, :1], np.finfo(float).tiny)
    values[:, 1:] += products[:, 1:] / squares
    values[:, :1] = np.log(squares / rows.shape[1])
    return values, rows * np.sqrt(rows.shape[1] / squares)


def _terms(rows: Floats, lag: int, fitted: int) -> Floats:
    length = rows.shape[1]
    terms = rows[:, lag:] * rows[:, : length - lag] * (1 - lag / length)
    if 0 < lag <= fitted:
        # A fitted lag is drawn towards the large values before it, as in any regression.
        terms /= 1 - np.minimum(rows[:, :-lag] ** 2 / length, MOST_LEVERAGE)
    return terms


def _fitting_corrections(removed: Floats, fitted: int, lags: int) -> tuple[Floats, Floats]:
    """What taking out some orthonormal columns and a filter does to each coefficient of noise.

    These are its bias, which differs between lengths, and the factor that its replicas lack.
    """
    length = len(removed)
    lost = lag_products(removed.T, min(2 * lags, length - 1)).sum(axis=0) / length
    bias = -lost[: lags + 1] * (1 - lost[0])
    bias[0] = np.log1p(-lost[0] - (fitted + 1) / length)
    lacking = np.append(lost[0] - 1 / length, lost[0] + lost[2::2])
    lacking += (CURVE_INFLATION - 1) * lacking * (1 - 1 / removed.shape[1])
    lacking += LOSS_PER_LAG * fitted / length
    return bias, np.maximum(1 - lacking, MOST_LEVERAGE) ** -0.5


def _block_levels(
    batches: list[tuple[Batch, Floats]], projector: CosineProjector, most: int, bursts: bool
) -> tuple[Floats, Floats]:
    """The level as the mean log variance of blocks (Box 1953), and its replicas.

    That is a plain average, so the replicas have its variance exactly, whatever the tails.
    """
    shortest = int(projector.lengths.min())
    size = min(max(SHORTEST_BLOCK, int(np.sqrt(shortest))), shortest // FEWEST_BLOCKS)
    gap = size // GAP_PARTS if bursts else 0
    skipped = -projector.ticks % size
    blocks = projector.in_blocks(size)
    count = min(most, blocks.replicas(blocks.lengths.min() - 1))
    levels, replicas = np.empty(len(skipped)), np.empty((len(skipped), count))
    for batch, rows in batches:
        for skip in np.unique(skipped[batch.members]):
            same = skipped[batch.members] == skip
            members = batch.members[same]
            whole = rows[same, skip : skip + size * blocks.lengths[members[0]]]
            variances = whole.reshape(len(members), -1, size)[..., gap:].var(axis=2)
            logs = np.log(variances + VARIANCE_FLOOR * rows[same].var(axis=1, keepdims=True))
            levels[members] = logs.mean(axis=1)
            replicas[members] = blocks.project(logs, members, count)
    return levels, replicas


def _own_order(batches: list[tuple[Batch, Floats]], count: int, shortest: int) -> int:
    """The highest order that any series clearly needs beyond the common filter.

    All get the same, so that the errors of the fits cancel between series that share their noise.
    """
    most, orders = min(LARGEST_ORDER, max(1, shortest // VALUES_PER_LAG)), []
    for _, rows in batches:
        length = rows.shape[1]
        scores = length * np.log1p(-(burg(rows, most) ** 2)) + 2 * np.log(length * count)
        orders.append(np.pad(scores.cumsum(axis=1), ((0, 0), (1, 0))).argmin(axis=1).max())
    return int(max(orders))
