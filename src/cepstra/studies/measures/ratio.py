"""Size, power and coverage of the comparison of spectra."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from cepstra.studies.cells import Draws
from cepstra.studies.trial import Trial, each_result, pvalues_of, rejections


def compare(trial: Trial, level: float = 0.05, **options: Any) -> Iterator[Draws]:
    from cepstra.comparison import methods

    results = each_result(trial, partial(methods.compare, check=False), options)
    yield rejections("rejection_rate", pvalues_of(results, "pvalue"), level)
    if any(hasattr(result, "chi_square_pvalue") for result in results):
        yield rejections(
            "chi_square_rate", pvalues_of(results, "chi_square_pvalue"), level, judged=False
        )


def compare_pairs(trial: Trial, level: float = 0.05, **options: Any) -> Iterator[Draws]:
    """How often the pair of the first and the last series is rejected, and any after adjustment."""
    from cepstra.comparison import methods

    found = [methods.compare_pairs(x, seed=seed, **options) for x, seed in trial.replications()]
    ends = np.array([one.pvalues[len(one.names) - 2] for one in found])
    yield rejections("one_pair_rate", ends, level)
    yield rejections("any_pair_rate", np.array([one.adjusted.min() for one in found]), level)


def coverage(trial: Trial, order: int = 2, smooth: int = 0) -> Iterator[Draws]:
    """How often 95% intervals and bands hold zero, the truth for series of one process."""
    from cepstra.comparison.ratio.model import fit_ratio_model

    covered = []
    for series, _ in trial.replications():
        fit = fit_ratio_model(series, order, smooth)
        inside = np.abs(fit.theta[0]) <= 1.959964 * fit.errors()[0]
        covered.append([*inside, not fit.log_ratios(names=fit.names[:1]).ranges])
    names = [*(f"coverage_a{r}" for r in range(order + 1)), "coverage_band"]
    for name, values in zip(names, np.array(covered, dtype=float).T, strict=True):
        yield Draws({"quantity": name}, values, "rate")
