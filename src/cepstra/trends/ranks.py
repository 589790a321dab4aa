"""Sen's slope, and the plain and seasonal Mann-Kendall tests, corrected for autocorrelation."""

from typing import NamedTuple

import numpy as np

from cepstra.core.arrays import Floats, bin_means
from cepstra.core.autoregression import autocorrelations
from cepstra.core.time import ROUNDED, usual_step
from cepstra.trends.layout import Layout

# Hamed and Rao keep the rank autocorrelations that are significant at 5%.
_SIGNIFICANT_Z = 1.959963984540054
# Finer steps than this many a cycle, such as days, are averaged into twelfths.
_MOST_SEASONS, _MONTHS = 24, 12
_FEWEST_CYCLES = 3
# The seasonal test lists all pairs of cycles.
_MOST_CYCLES = 1000
# A stamp this far before a season's start, in steps, was rounded down to there.
_EARLY = 0.1

# Up to this many pairs, listing them all takes less time than loading the compiled search.
_MOST_LISTED_PAIRS = 12_000_000
_MOST_PAIRS_A_ROW = 5_000_000


class RankTrends(NamedTuple):
    """`corrected` is NaN where the correction leaves no positive variance."""

    sen: Floats
    tau: Floats
    pvalue: Floats
    corrected: Floats
    seasonal: bool


def rank_trends(layout: Layout, rows: Floats, workload: float = 0) -> RankTrends:
    times = layout.times
    if not layout.periods:
        return kendall(times, rows, workload)
    period = max(layout.periods)
    if _FEWEST_CYCLES <= (times[-1] - times[0]) / period + 0.5 <= _MOST_CYCLES:
        return seasonal_kendall(times, rows, period)
    return kendall(times, layout.without_seasons(rows), workload)


def kendall(times: Floats, rows: Floats, workload: float = 0) -> RankTrends:
    """The correction is that of Hamed and Rao (1998), with the values taken as consecutive."""
    n = len(times)
    sen, score = sen_and_score(times, rows, workload)
    (a, b, c), (d, e, f) = _tie_sums(np.sort(rows, axis=1)), _tie_sums(times[None])
    variance = (n * (n - 1) * (2 * n + 5) - a - d) / 18
    variance += b * e / (9 * n * (n - 1) * (n - 2)) + c * f / (2 * n * (n - 1))
    elapsed = times - times[0] + usual_step(times, within=ROUNDED)
    correlations = autocorrelations(_midranks(rows - sen[:, None] * elapsed), n - 1)
    correlations *= np.abs(correlations) > _SIGNIFICANT_Z / np.sqrt(n)
    left = n - np.arange(1.0, n)
    inflation = 1 + 2 * correlations @ (left * (left - 1) * (left - 2)) / (n * (n - 1) * (n - 2))
    excess = np.maximum(np.abs(score) - 1, 0)
    pvalues = _pvalues(excess, variance), _pvalues(excess, variance * inflation)
    return RankTrends(sen, 2 * score / (n * (n - 1) - f), *pvalues, seasonal=False)


def seasonal_kendall(times: Floats, rows: Floats, period: float) -> RankTrends:
    """Each season is compared with itself. The correction is that of Hirsch and Slack (1984)."""
    tables = _season_means(times, rows, period)
    cycles, seen = tables.shape[1], ~np.isnan(tables[0])
    early, late = np.triu_indices(cycles, 1)
    both = seen[early] & seen[late]
    if not both.any():
        return kendall(times, rows)
    sen, score, covariances = np.empty((3, len(rows)))
    elapsed = np.broadcast_to(period * (late - early)[:, None], both.shape)[both]
    middle = [(len(elapsed) - 1) // 2, len(elapsed) // 2]
    for i, table in enumerate(tables):
        rises = table[late] - table[early]
        slopes = np.partition(rises[both] / elapsed, middle[1])
        sen[i] = (slopes[: middle[0] + 1].max() + slopes[middle[1]]) / 2
        signs = ((rises > 0).astype(float) - (rises < 0)).sum(axis=1)
        ranks = np.bincount(late, signs, cycles) - np.bincount(early, signs, cycles)
        score[i], covariances[i] = signs.sum(), (signs @ signs + ranks @ ranks) / 3
    n = seen.sum(axis=0)
    ties = _tie_sums(np.sort(tables.mT, axis=2).reshape(-1, cycles))[0].reshape(len(rows), -1)
    variance = (n * (n - 1) * (2 * n + 5) - ties).sum(axis=1) / 18
    pvalues = _pvalues(np.maximum(np.abs(score) - 1, 0), variance), _pvalues(score, covariances)
    return RankTrends(sen, score / both.sum(), *pvalues, seasonal=True)


def _season_means(times: Floats, rows: Floats, period: float) -> Floats:
    """For each row, a table of cycles by seasons, with NaN where there is no value."""
    step = usual_step(times, within=ROUNDED)
    seasons = round(period / step)
    seasons = seasons if seasons <= _MOST_SEASONS else _MONTHS
    slots = np.floor((times + _EARLY * step) / period * seasons)
    slots = (slots - slots[0]).astype(np.int64)
    starts = np.flatnonzero(np.diff(slots, prepend=-1))
    tables = np.full((len(rows), (slots[-1] // seasons + 1) * seasons), np.nan)
    # Means of departures from a slot's first value keep equal values exactly equal.
    counts, firsts = np.diff(starts, append=len(times)), rows[:, starts]
    departures = rows - np.repeat(firsts, counts, axis=1)
    tables[:, slots[starts]] = firsts + bin_means(departures, starts)
    return tables.reshape(len(rows), -1, seasons)


def _earlier_equals(ordered: Floats) -> Floats:
    """For each of a row's sorted values, how many before it are the same."""
    places = np.arange(ordered.shape[1], dtype=float)
    repeats = np.zeros(ordered.shape, bool)
    repeats[:, 1:] = ordered[:, 1:] == ordered[:, :-1]
    run_starts: Floats = np.maximum.accumulate(np.where(repeats, 0.0, places), axis=1)
    return places - run_starts


def _tie_sums(ordered: Floats) -> tuple[Floats, Floats, Floats]:
    """Σ t(t-1)(2t+5), Σ t(t-1)(t-2) and Σ t(t-1), over the runs of t equal values in each row."""
    k = _earlier_equals(ordered)
    first, second = k.sum(axis=1), np.vecdot(k, k)
    return 6 * second + 12 * first, 3 * (second - first), 2 * first


def _midranks(rows: Floats) -> Floats:
    order = np.argsort(rows, axis=1)
    ordered = np.take_along_axis(rows, order, axis=1)
    # The two values that give Sen's slope tie once it is removed, so most rows hold a tie.
    after = _earlier_equals(ordered[:, ::-1])[:, ::-1]
    ranks = np.empty(rows.shape)
    middle = np.arange(1, rows.shape[1] + 1) + (after - _earlier_equals(ordered)) / 2
    np.put_along_axis(ranks, order, middle, axis=1)
    return ranks


def _pvalues(score: Floats, variance: Floats) -> Floats:
    from scipy.special import erfc

    spread = np.sqrt(2 * np.where(variance > 0, variance, np.nan))
    return np.where(score == 0, 1.0, erfc(np.abs(score) / spread))


def sen_and_score(times: Floats, rows: Floats, workload: float = 0) -> tuple[Floats, Floats]:
    """For each row: Sen's slope, and the rising less the falling pairs. Replicates form no pair.

    `workload` counts the pairs of the whole job. It chooses between two routes to the same result.
    """
    pairs = len(times) * (len(times) - 1) // 2
    if pairs > _MOST_PAIRS_A_ROW or max(workload, pairs * len(rows)) > _MOST_LISTED_PAIRS:
        from cepstra.trends.slope_selection import select_slopes

        return select_slopes(times, rows)
    early, late = np.nonzero(times[:, None] < times)
    elapsed = times[late] - times[early]
    found = np.empty((2, len(rows)))
    for i, row in enumerate(rows):
        rises = row[late] - row[early]
        found[:, i] = np.median(rises / elapsed), np.sign(rises).sum()
    return found[0], found[1]
