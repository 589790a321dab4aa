"""Some of the series and of their differences, without seasons and short enough to store."""

from collections import Counter

import numpy as np

from cepstra.core.arrays import Floats, bin_means, spread_evenly
from cepstra.trends.comparison import TrendComparison
from cepstra.trends.fits import blocks_of
from cepstra.trends.inputs import TrendInput
from cepstra.trends.layout import Layout
from cepstra.trends.results import OTHERS_NAME, Deseasonalised, FittedTrend, PairDifference, Slopes
from cepstra.trends.slopes import smooth_curves

# A plate's wells are all kept.
_MOST_SERIES = 96
# One outlying series would otherwise be in every difference.
_MOST_DIFFERENCES, _MOST_APPEARANCES = 3, 2
# Longer records are kept as means of neighbouring values, in which a trend shows.
_MOST_POINTS = 300


def fitted_trends(data: TrendInput, slopes: Slopes) -> list[FittedTrend]:
    """Series spread evenly from the fastest to the slowest."""
    rates = np.where(np.isnan(slopes.steepest_rate), slopes.slope, slopes.steepest_rate)
    order = data.usable[np.argsort(-rates[data.usable], kind="stable")]
    kept = order[spread_evenly(len(order), _MOST_SERIES)]
    found: dict[int, FittedTrend] = {}
    for block in blocks_of([data.series.observed[i] for i in kept], data.periods):
        own, layout = kept[block.indices], block.layout
        curves = smooth_curves(block, data.series.calendar) if slopes.bends[own].any() else None
        for k, i in enumerate(own.tolist()):
            if curves is not None and slopes.bends[i]:
                times, trend = curves.times, curves.values[k]
            else:
                times = layout.times[[0, -1]]
                trend = block.rows[k].mean() + slopes.slope[i] * (times - layout.times.mean())
            observed = _deseasonalised(layout, block.rows[k])
            found[i] = FittedTrend(
                slopes.series[i], observed, times, trend, slopes.steepest_time[i]
            )
    return [found[i] for i in kept]


def widest_differences(comparison: TrendComparison) -> list[PairDifference]:
    """A few of the pairs that diverge the farthest."""
    pairs, appearances = comparison.pair_table, Counter[str]()
    found: list[PairDifference] = []
    for row in pairs.differing.tolist():
        first, second = pairs.first[row], pairs.second[row]
        names = {first, second} - {OTHERS_NAME}
        if all(appearances[name] < _MOST_APPEARANCES for name in names):
            appearances.update(names)
            observed = _deseasonalised(*comparison.difference_of(row))
            found.append(PairDifference(first, second, observed, comparison.spans_of(row)))
        if len(found) == _MOST_DIFFERENCES:
            break
    return found


def _deseasonalised(layout: Layout, values: Floats) -> Deseasonalised:
    size = -(-len(values) // _MOST_POINTS)
    starts, adjusted = np.arange(0, len(values), size), layout.without_seasons(values[None])[0]
    return Deseasonalised(
        bin_means(layout.times, starts), bin_means(adjusted, starts), size, bool(layout.periods)
    )
