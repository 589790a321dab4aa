"""Why the calibrated and the published test reach different verdicts on the same series.

The analysis puts this into its summary too, so it is kept apart from the imports of the figures.
"""

import numpy as np

from cepstra.trends.wavk.results import TrendTestResult, WavkSweep

# Standard deviations that differ by this factor change the standardised trends visibly.
UNEQUAL_SPREAD = 1.15


def disagreements(sweep: WavkSweep) -> list[str | None]:
    """An explanation or None for each setting at which both methods ran."""
    by_method = ({test.method: test for test in tests} for tests in sweep.by_setting)
    return [
        explain_disagreement(tests["calibrated"], tests["published"], sweep.alpha)
        for tests in by_method
        if len(tests) == 2
    ]


def explain_disagreement(
    calibrated: TrendTestResult, published: TrendTestResult, alpha: float = 0.05
) -> str | None:
    """The likely cause in plain words, or None if both tests agree at level `alpha`."""
    if (calibrated.pvalue <= alpha) == (published.pvalue <= alpha):
        return None
    rejecting, passing = sorted([calibrated, published], key=lambda result: result.pvalue)
    spreads = calibrated.values.std(axis=1)
    ratio = spreads.max() / spreads.min()
    rescaled = (
        "divides each series by its standard deviation, and these differ by a factor of "
        f"{ratio:.2g}"
    )
    causes = []
    if rejecting is published:
        if published.statistic < np.median(published.bootstrap):
            causes.append("rejects when its statistic is unusually small, as it is here")
        if any(published.ar_orders):
            causes.append(
                "compares with white noise although the noise here is autocorrelated, so it takes "
                "slow swings of the noise for a departure from the trend"
            )
        if ratio > UNEQUAL_SPREAD:
            causes.append(f"{rescaled}, which makes equal trends unequal")
    elif calibrated.deciding_part == "form":
        causes.append("lets its AR filter absorb part of a trend of the wrong form")
    elif ratio > UNEQUAL_SPREAD:
        causes.append(f"{rescaled}, which hides a difference in the size of the trends")
    reason = (
        f"The likely cause is that the published test {'; it also '.join(causes)}."
        if causes
        else "No single cause stands out: they weigh and filter the series differently."
    )
    return (
        f"The {rejecting.method} test rejects (p = {rejecting.pvalue:.2g}) and the "
        f"{passing.method} test does not (p = {passing.pvalue:.2g}). {reason} "
        "Rely on the calibrated result."
    )
