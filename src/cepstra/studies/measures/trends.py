"""Size and power of the comparison of trends, and coverage of the slopes."""

from collections.abc import Iterator

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.regressors import centred
from cepstra.studies.cells import Draws
from cepstra.studies.trial import Trial, rejections

# Coverage agrees when it is this close to what the intervals claim.
_COVERAGE_SLACK = 0.03


def compare_trends(trial: Trial, level: float = 0.05) -> Iterator[Draws]:
    from cepstra.trends import comparison

    pvalues, covered = [], []
    for row, (observed, _) in enumerate(trial.observations()):
        result = comparison.compare_trends(observed, alpha=level)
        pairs, tested = result.pair_table, result.tested
        truths = [
            _true_slope(trial, row, *pair) for pair in zip(tested.first, tested.second, strict=True)
        ]
        pvalues.append(result.pvalue)
        covered.append(np.all((pairs.low <= truths) & (truths <= pairs.high)))
    yield rejections("rejection_rate", np.array(pvalues), level)
    yield Draws(
        {"level": str(level), "quantity": "pairs_coverage"},
        np.array(covered, float),
        "rate",
        judged=False,
    )


def trend_slopes(trial: Trial, level: float = 0.05) -> Iterator[Draws]:
    from cepstra.trends.inputs import trend_input
    from cepstra.trends.slopes import estimate_slopes

    covered, bends = [], []
    for row, (observed, _) in enumerate(trial.observations()):
        found = estimate_slopes(trend_input(observed.select([0])), level)
        covered.append(found.low[0] <= _true_slope(trial, row, 0) <= found.high[0])
        bends.append(found.bend_pvalue[0])
    target = [round(1 - level + side * _COVERAGE_SLACK, 6) for side in (-1, 1)]
    labels = {"level": str(level), "quantity": "coverage"}
    yield Draws(labels, np.array(covered, float), "rate", target=target)
    yield rejections("bend_rate", np.array(bends), level, judged=False)


def _true_slope(trial: Trial, row: int, first: int, second: int = -1) -> float:
    """The least-squares slope of a series' trend, less another's, at the times that they have.

    A negative `second` stands for no series.
    """
    sample = trial.sample
    own = [first] if second < 0 else [first, second]
    length = min(sample.series[j].shape[1] for j in own)
    seen = ~np.isnan(sum(sample.series[j][row, :length] for j in own))
    signal: Floats = sample.signals[first][row, :length]
    if second >= 0:
        signal = signal - sample.signals[second][row, :length]
    times = centred(sample.steps[row, :length][seen] / (sample.per_year or 1))
    return float(times @ signal[seen] / (times @ times))
