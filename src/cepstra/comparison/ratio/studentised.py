"""The studentised test: the spread of the estimates between series over that of their replicas.

Each coefficient gives an F ratio. Series that depend on one another unevenly leave it fewer
degrees of freedom, which are estimated as Box (1954) and Satterthwaite (1946) do, and coefficients
may be correlated too. The sum over coefficients is brought to the scale of a chi-square.
"""

from collections.abc import Callable
from dataclasses import astuple, dataclass
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from cepstra.comparison.ratio.estimates import Estimates
from cepstra.comparison.ratio.hypotheses import Hypothesis
from cepstra.core.arrays import Floats, Integers, batches

# Estimates that agree to this many digits are equal, however little their replicas vary.
ROUNDING = 1e-9
REPLICAS_AT_ONCE = 1_000_000
# Beyond this many degrees of freedom an order, a criterion never takes a higher one by chance.
CHANCE_FREEDOM = 60
TAIL_POINTS = 1000
# Correlations are bounded, so their squares can vary a little less than a chi-square. The estimate
# is let to say so where there are series enough to trust it.
LIGHTEST_TAILS = 0.6


@dataclass(frozen=True, eq=False)
class StudentisedTests:
    """For each comparison: the statistic at every order, the chosen order, and its test.

    `penalised` is the statistic at that order less the criterion's charge for orders above the
    lowest, and the p-value falls as it rises.
    """

    by_order: Floats
    orders: Integers
    penalised: Floats
    pvalues: Floats


class _Contrasts(NamedTuple):
    """The arrays of `Estimates` for differences between series, with a comparison on axis 0."""

    values: Floats
    replicas: Floats
    segments: Floats
    levels: Floats | None

    @classmethod
    def of(
        cls, found: Estimates, differ: Callable[[Floats], Floats], free: int, order: int
    ) -> "_Contrasts":
        """`differ` acts on the series, and the coefficients from `free` to `order` are kept."""
        arrays = found.values, found.replicas, found.segments
        values, replicas, segments = (differ(array[:, free : order + 1]) for array in arrays)
        return cls(values, replicas, segments, None if free else differ(found.level_replicas))


def overall(
    found: Estimates, weights: Integers, hypothesis: Hypothesis, orders: range, penalty: float
) -> StudentisedTests:
    """Test all series at once. `weights` are their lengths."""
    share = found.shares.min(keepdims=True)
    if (rows := hypothesis.constraints) is not None:
        slowest = found.replicas[:, :, : found.level_replicas.shape[1]].copy()
        slowest[:, 0] = found.level_replicas
        arrays = found.values, slowest, found.segments
        values, replicas, segments = (np.tensordot(rows, a, 2)[None, :, None] for a in arrays)
        sums = _cumulative_statistics(
            _Contrasts(values, replicas, segments, None), share, len(rows)
        )
        return _select_order(sums, orders, len(rows), 0, penalty)

    def from_mean(array: Floats) -> Floats:
        return ((array.T - array.T @ weights[:, None] / weights.sum()) * np.sqrt(weights)).T[None]

    contrasts = _Contrasts.of(found, from_mean, hypothesis.free, orders[-1])
    return _tested(contrasts, share, len(weights) - 1, hypothesis.free, orders, penalty)


def pairwise(
    found: Estimates, pairs: Integers, hypothesis: Hypothesis, orders: range, penalty: float
) -> StudentisedTests:
    """Test each pair, with an order of its own."""
    size, tests = REPLICAS_AT_ONCE // found.replicas[0].size, []
    for part in batches(pairs, size):
        contrasts = _Contrasts.of(found, partial(_differences, part), hypothesis.free, orders[-1])
        shares = found.shares[part].min(axis=1)
        tests.append(astuple(_tested(contrasts, shares, 1, hypothesis.free, orders, penalty)))
    return StudentisedTests(*map(np.concatenate, zip(*tests, strict=True)))


def _differences(pairs: Integers, array: Floats) -> Floats:
    return array[pairs[:, :1]] - array[pairs[:, 1:]]


def _tested(
    contrasts: _Contrasts, shares: Floats, freedom: int, free: int, orders: range, penalty: float
) -> StudentisedTests:
    sums = _cumulative_statistics(contrasts, shares, freedom)[:, orders[0] - free :]
    return _select_order(sums, orders, freedom * (orders[0] + 1 - free), freedom, penalty)


def _cumulative_statistics(contrasts: _Contrasts, shares: Floats, freedom: int) -> Floats:
    """For the first 1, 2, … coefficients, a chi-square on `freedom` degrees for each."""
    from scipy.special import digamma

    values, replicas, segments, levels = contrasts
    size = values.shape[2]
    within, counts = (replicas**2).sum(axis=1).mean(axis=2), np.full(size, replicas.shape[3])
    if levels is not None:
        within[:, 0], counts[0] = (levels**2).sum(axis=1).mean(axis=1), levels.shape[2]
    ratios = (values**2).sum(axis=1) / (within + ROUNDING**2)
    overlaps = _overlaps(segments) if freedom > 1 else _squared_correlations(replicas[:, 0])
    least = (1 if freedom < CHANCE_FREEDOM else LIGHTEST_TAILS) / freedom
    own = 1 / np.clip(np.diagonal(overlaps, 0, 1, 2), least, 1)
    replicated = np.maximum(shares[:, None] * counts, 1)
    # Wilks' logarithm, over its mean, turns an F ratio into a chi-square even for few replicas.
    expected = digamma(own * (replicated + 1) / 2) - digamma(own * replicated / 2)
    sums = (own * np.log1p(ratios / replicated) / expected).cumsum(axis=1)
    means = own.cumsum(axis=1)
    shared = (np.tril(overlaps, -1) * own[:, :, None] * own[:, None]).sum(axis=2).cumsum(axis=1)
    effective = means**2 / np.clip(means + 2 * shared, means, means**2)
    nominal = freedom * np.arange(1, size + 1)
    # Cube roots of chi-squares are nearly normal (Wilson and Hilferty).
    z = (np.cbrt(sums / means) - 1 + 2 / (9 * effective)) * np.sqrt(effective)
    return nominal * np.maximum(1 - 2 / (9 * nominal) + z / np.sqrt(nominal), 0) ** 3


def _overlaps(segments: Floats) -> Floats:
    """tr(S_km S_mk) / (tr S_kk tr S_mm) for the covariances S between series, (…, k, k).

    Only products of different segments enter, so a variance that changes over time does not.
    """
    each, count = segments.transpose(0, 2, 1, 3), segments.shape[3]
    apart, grams = 1 - np.eye(count), each.mT @ each
    scale = _off_diagonal_products(np.diagonal(grams, 0, 2, 3)) * count / (count - 1) ** 3
    # The U-centring of Székely and Rizzo undoes the removal of the mean over time.
    sums = (grams * apart).sum(axis=3, keepdims=True) / (count - 2)
    grams = (grams - sums - sums.mT + sums.sum(axis=2, keepdims=True) / (count - 1)) * apart
    grams = grams.reshape(*grams.shape[:2], -1)
    return grams @ grams.mT / (count * (count - 3)) / scale


def _squared_correlations(replicas: Floats) -> Floats:
    """The overlaps of a single difference, less what chance alone would give."""
    squares = replicas**2
    overlaps = ((replicas @ replicas.mT) ** 2 - squares @ squares.mT) / _off_diagonal_products(
        squares
    )
    return np.where(np.eye(replicas.shape[1]), 1, overlaps)


def _off_diagonal_products(squares: Floats) -> Floats:
    """Σ squares[k, a] squares[m, b] over a ≠ b."""
    totals = squares.sum(axis=2)
    return totals[:, :, None] * totals[:, None] - squares @ squares.mT + ROUNDING**6


def _select_order(
    sums: Floats, orders: range, lowest: int, each: int, penalty: float
) -> StudentisedTests:
    """The lowest order has `lowest` degrees of freedom, and every further one `each` more."""
    from scipy.special import chdtrc

    charged = sums - penalty * each * np.arange(len(orders))
    penalised = charged.max(axis=1)
    if len(orders) == 1 or each > CHANCE_FREEDOM:
        pvalues = chdtrc(lowest, penalised)
    else:
        pvalues = np.exp(
            np.interp(penalised, *_selected_order_tail(lowest, each, len(orders), penalty))
        )
    return StudentisedTests(sums, orders[0] + charged.argmax(axis=1), penalised, pvalues)


@lru_cache(maxsize=64)
def _selected_order_tail(
    lowest: int, each: int, orders: int, penalty: float
) -> tuple[Floats, Floats]:
    """Points, and the log tail there, of a chi-square plus the best gain from higher orders.

    That gain is the maximum of a random walk, whose law follows from Lindley's recursion.
    """
    from scipy.special import chdtrc

    charge = penalty * each
    reach = lowest + 10 * np.sqrt(2 * lowest) + 100  # The tail is below 1e-12 here.
    skipped = int(np.ceil(charge * TAIL_POINTS / reach))
    points = np.arange(TAIL_POINTS + skipped) * charge / skipped
    steps = -np.diff(chdtrc(each, np.append(0, points + points[1] / 2)))
    gain = np.ones(1)
    for _ in range(orders - 1):
        moved = np.convolve(gain, steps)
        gain = np.append(moved[: skipped + 1].sum(), moved[skipped + 1 : len(points)])
    beyond = np.append(gain[:0:-1].cumsum()[::-1], 0)
    tail = np.convolve(gain, chdtrc(lowest, points))[: len(gain)] + beyond
    return points[: len(gain)], np.log(np.clip(tail / tail[0], np.finfo(float).tiny, 1))
