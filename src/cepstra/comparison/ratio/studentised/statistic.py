"""Set the spread of the estimates between series against that of their replicas.

Each coefficient gives an F ratio. Series that depend on one another unevenly leave it fewer
degrees of freedom, which are estimated as Box (1954) and Satterthwaite (1946) do, and coefficients
may be correlated too. The sum over coefficients is brought to the scale of a chi-square.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from cepstra.comparison.ratio.hypotheses import Hypothesis
from cepstra.comparison.ratio.studentised.estimates import Estimates
from cepstra.series import Floats, Integers

# Estimates that agree to this many digits are equal, however little their replicas vary.
ROUNDING = 1e-9
REPLICAS_AT_ONCE = 1_000_000
# Beyond this many degrees of freedom an order, a criterion never takes a higher one by chance.
CHANCE_FREEDOM = 60
LAW_POINTS = 1000
# Correlations are bounded, so their squares can vary a little less than a chi-square. The estimate
# is let to say so where there are series enough to trust it.
LIGHTEST_TAILS = 0.8
ENOUGH_FOR_OVERLAP = 8
FEWEST_FOR_OVERLAP = 3  # With fewer replicas the worst is assumed.


@dataclass(frozen=True, eq=False)
class Verdicts:
    """For each comparison: the statistic at every order, the chosen order, and its test.

    `penalised` is the statistic at that order less the criterion's charge for orders above the
    lowest, and the p-value falls as it rises.
    """

    by_order: Floats
    orders: Integers
    penalised: Floats
    pvalues: Floats


def overall(
    found: Estimates, weights: Floats, hypothesis: Hypothesis, orders: range, penalty: float
) -> Verdicts:
    """Test all series at once. `weights` are their lengths."""
    size, share = orders[-1] + 1, found.shares.min(keepdims=True)
    values, replicas, levels = found.values[:, :size], found.replicas[:, :size], found.level_replicas
    if hypothesis.constraints is not None:
        slowest = replicas[:, :, : levels.shape[1]].copy()
        slowest[:, 0] = levels
        values = np.tensordot(hypothesis.constraints, values, 2)[None, :, None]
        replicas = np.tensordot(hypothesis.constraints, slowest, 2)[None, :, None]
        sums = _cumulated(values, replicas, None, share, values.shape[1])
        return _verdicts(sums, orders, values.shape[1], 0, penalty)

    def spread(array: Floats) -> Floats:
        return ((array.T - array.T @ weights[:, None] / weights.sum()) * np.sqrt(weights)).T[None]

    parts = spread(values), spread(replicas), spread(levels)
    return _tested(*parts, share, len(values) - 1, hypothesis.free, orders, penalty)


def pairwise(
    found: Estimates, pairs: Integers, hypothesis: Hypothesis, orders: range, penalty: float
) -> Verdicts:
    """Test each pair, with an order of its own."""
    size, verdicts = max(1, REPLICAS_AT_ONCE // found.replicas[0].size), []
    for start in range(0, len(pairs), size):
        first, second = pairs[start : start + size].T
        arrays = found.values, found.replicas, found.level_replicas
        values, replicas, levels = ((array[first] - array[second])[:, None] for array in arrays)
        shares = np.minimum(found.shares[first], found.shares[second])
        part = _tested(values, replicas, levels, shares, 1, hypothesis.free, orders, penalty)
        verdicts.append(vars(part).values())
    return Verdicts(*map(np.concatenate, zip(*verdicts, strict=True)))


def _tested(
    values: Floats,
    replicas: Floats,
    levels: Floats,
    shares: Floats,
    freedom: int,
    free: int,
    orders: range,
    penalty: float,
) -> Verdicts:
    """The arrays have a comparison, a series, a coefficient and a replica on successive axes."""
    tested = values[:, :, free:], replicas[:, :, free:], None if free else levels
    sums = _cumulated(*tested, shares, freedom)[:, orders[0] - free :]
    return _verdicts(sums, orders, freedom * (orders[0] + 1 - free), freedom, penalty)


def _cumulated(
    values: Floats, replicas: Floats, levels: Floats | None, shares: Floats, freedom: int
) -> Floats:
    """For the first 1, 2, … coefficients, a chi-square on `freedom` degrees for each."""
    from scipy.special import digamma

    count, size = replicas.shape[3], values.shape[2]
    within, counts = (replicas**2).sum(axis=1).mean(axis=2), np.full(size, count)
    if levels is not None:
        within[:, 0], counts[0] = (levels**2).sum(axis=1).mean(axis=1), levels.shape[2]
    ratios = (values**2).sum(axis=1) / (within + ROUNDING**2)
    overlaps = _overlaps(replicas)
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


def _overlaps(replicas: Floats) -> Floats:
    """tr(S_km S_mk) / (tr S_kk tr S_mm) for the covariances S between series, (…, k, k).

    Products of a replica with itself are left out, as they would bias it upwards.
    """
    _, series, size, count = replicas.shape
    if series > 1 and count >= 2 * ENOUGH_FOR_OVERLAP:
        count //= 2  # Stretches twice as long share less with their neighbours.
        replicas = replicas[..., :count]
    squares = (replicas**2).sum(axis=1)
    same, totals = squares @ squares.mT, squares.sum(axis=2)
    scale = totals[:, :, None] * totals[:, None] - same + ROUNDING**6
    if series == 1:
        return ((replicas[:, 0] @ replicas[:, 0].mT) ** 2 - same) / scale
    if count < FEWEST_FOR_OVERLAP:
        return np.ones((len(replicas), size, size))
    # A variance that changes in step in all series correlates the replicas, but does the F ratio
    # no harm. It leaves stretches of time uncorrelated, so the replicas are turned back into those.
    times = count + 1
    back = np.cos(np.pi / times * np.outer(np.arange(1, times), np.arange(times) + 0.5))
    stretches = replicas.transpose(0, 2, 1, 3) @ (back * np.sqrt(2 / times))
    apart = 1 - np.eye(times)
    grams = stretches.mT @ stretches * apart
    # The U-centring of Székely and Rizzo undoes the removal of the mean over time.
    sums = grams.sum(axis=3, keepdims=True) / (times - 2)
    grams = (grams - sums - sums.mT + sums.sum(axis=2, keepdims=True) / count) * apart
    grams = grams.reshape(len(replicas), size, -1)
    return grams @ grams.mT / (times * (times - 3)) * count * (count - 1) / scale


def _verdicts(sums: Floats, orders: range, lowest: int, each: int, penalty: float) -> Verdicts:
    """The lowest order has `lowest` degrees of freedom, and every further one `each` more."""
    from scipy.special import chdtrc

    charged = sums - penalty * each * np.arange(len(orders))
    penalised = charged.max(axis=1)
    if len(orders) == 1 or each > CHANCE_FREEDOM:
        pvalues = chdtrc(lowest, penalised)
    else:
        pvalues = np.exp(np.interp(penalised, *_chosen_law(lowest, each, len(orders), penalty)))
    return Verdicts(sums, orders[0] + charged.argmax(axis=1), penalised, pvalues)


@lru_cache(maxsize=64)
def _chosen_law(lowest: int, each: int, orders: int, penalty: float) -> tuple[Floats, Floats]:
    """Points, and the log tail there, of a chi-square plus the best gain from higher orders.

    That gain is the maximum of a random walk, whose law follows from Lindley's recursion.
    """
    from scipy.special import chdtrc

    charge = penalty * each
    reach = lowest + 10 * np.sqrt(2 * lowest) + 100  # The tail is below 1e-12 here.
    skipped = int(np.ceil(charge * LAW_POINTS / reach))
    points = np.arange(LAW_POINTS + skipped) * charge / skipped
    steps = -np.diff(chdtrc(each, np.append(0, points + points[1] / 2)))
    gain = np.ones(1)
    for _ in range(orders - 1):
        moved = np.convolve(gain, steps)
        gain = np.append(moved[: skipped + 1].sum(), moved[skipped + 1 : len(points)])
    beyond = np.append(gain[:0:-1].cumsum()[::-1], 0)
    tail = np.convolve(gain, chdtrc(lowest, points))[: len(gain)] + beyond
    return points[: len(gain)], np.log(np.clip(tail / tail[0], np.finfo(float).tiny, 1))
