"""Run blocks of a study's replications through its measures.

A measure takes a `Trial` and its options, calls the functions that analyse real data, and yields
`Draws`. Specs call it by its name.
"""

import inspect
import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from cepstra.comparison.ratio.solver import Binned, null_log_likelihood, solve
from cepstra.core.arrays import Floats
from cepstra.core.regressors import centred
from cepstra.core.results import TestResult
from cepstra.core.seeds import stream
from cepstra.errors import CepstraError
from cepstra.spectra.expansion import arma_cepstrum, basis_matrix, require_order
from cepstra.spectra.periodograms import fourier_frequencies, ordinates
from cepstra.studies.cells import Draws, joined
from cepstra.studies.processes import Trial
from cepstra.studies.spec import Share, analyses_in

# In a study's table, `replications` are the study's own.
_COLUMNS = {"replications": "resamples"}

# A peak within this share of the true period is taken to be that cycle.
_NEAR = 0.03

_THESIS_LEVELS = (0.01, 0.05, 0.1)

# Coverage agrees when it is this close to what the intervals claim.
_COVERAGE_SLACK = 0.03


def run_shares(shares: Iterable[Share], seed: int, file: str) -> list[Draws]:
    """`file` is the spec, for errors to name."""
    try:
        return joined(
            _run_block(scenario, seed, *block) for scenario, blocks in shares for block in blocks
        )
    except CepstraError as error:
        raise CepstraError(error.cause, error.fix, file=file) from None


def _run_block(scenario: dict[str, Any], seed: int, number: int, size: int) -> list[Draws]:
    # The key is what is simulated, so adding a scenario or an analysis leaves the others' draws.
    simulated = [scenario.get(k) for k in ("labels", "series", "length")]
    simulated += [scenario[k] for k in ("together", "times") if k in scenario]
    key = json.dumps(simulated, sort_keys=True)
    trial, found = Trial(scenario, size, stream(seed, key, number)), []
    for analysis in analyses_in(scenario, number):
        options = {
            name: value for name, value in analysis.items() if name not in ("measure", "at_most")
        }
        labels = scenario["labels"] | {
            _COLUMNS.get(name, name): str(value).lower() for name, value in options.items()
        }
        measure = MEASURES[analysis["measure"]]
        _require_options(measure, options)
        for draws in measure(trial, **options):
            target = draws.target or (scenario.get("target") if draws.judged else None)
            found.append(replace(draws, labels=labels | draws.labels, target=target))
    return found


def _each_result(
    trial: Trial, test: Callable[..., TestResult], options: dict[str, Any]
) -> list[TestResult]:
    _require_options(test, options)
    return [test(series, seed=seed, **options) for series, seed in trial.replications()]


def _pvalues_of(results: list[TestResult], name: str) -> Floats:
    return np.array([getattr(result, name) for result in results], dtype=float)


def _rejections(quantity: str, pvalues: Floats, level: float, *, judged: bool = True) -> Draws:
    rejected = np.where(np.isnan(pvalues), np.nan, pvalues <= level)
    return Draws({"level": str(level), "quantity": quantity}, rejected, "rate", judged=judged)


def _require_options(function: Callable[..., Any], options: dict[str, Any]) -> None:
    try:
        inspect.signature(function).bind(None, **options)
    except TypeError as error:
        raise CepstraError(
            f"An analysis {error}.", "See docs/studies.md for the options."
        ) from None


def compare(trial: Trial, level: float = 0.05, **options: Any) -> Iterator[Draws]:
    from cepstra.comparison import methods

    results = _each_result(trial, partial(methods.compare, check=False), options)
    yield _rejections("rejection_rate", _pvalues_of(results, "pvalue"), level)
    if any(hasattr(result, "chi_square_pvalue") for result in results):
        yield _rejections(
            "chi_square_rate", _pvalues_of(results, "chi_square_pvalue"), level, judged=False
        )


def compare_pairs(trial: Trial, level: float = 0.05, **options: Any) -> Iterator[Draws]:
    """How often the pair of the first and the last series is rejected, and any after adjustment."""
    from cepstra.comparison import methods

    found = [methods.compare_pairs(x, seed=seed, **options) for x, seed in trial.replications()]
    ends = np.array([one.pvalues[len(one.names) - 2] for one in found])
    yield _rejections("one_pair_rate", ends, level)
    yield _rejections("any_pair_rate", np.array([one.adjusted.min() for one in found]), level)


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


def find_periods(trial: Trial, level: float = 0.05, period: float | None = None) -> Iterator[Draws]:
    """Of the first series. With the true `period`: is it found, and does its interval hold it?"""
    from cepstra.spectra.periods.analysis import search_each

    found = [next(search_each(observed, level)) for observed in trial.sample.observations()]
    peaks = [search.peaks if search else () for search in found]
    if period is None:
        yield Draws({"quantity": "any_peak_rate"}, np.array([*map(bool, peaks)], float), "rate")
        return
    near = [next((p for p in own if abs(p.period / period - 1) < _NEAR), None) for own in peaks]
    yield Draws(
        {"quantity": "found_rate"}, np.array([*map(bool, near)], float), "rate", judged=False
    )
    held = [peak.lowest <= 1 / period <= peak.highest if peak else np.nan for peak in near]
    yield Draws({"quantity": "coverage"}, np.array(held, float), "rate")


def cepstrum(trial: Trial) -> Iterator[Draws]:
    process = trial.scenario["series"][0].get("process", {})
    exact = arma_cepstrum(
        process.get("ar", ()), process.get("ma", ()), order=7, variance=process.get("sd", 1) ** 2
    )
    for r in range(len(exact)):
        yield Draws({"quantity": f"theta_{r}"}, exact[r : r + 1], "exact")


def _thesis_design(trial: Trial, order: int, smooth: int) -> tuple[Binned, Floats]:
    values = trial.sample.stacked()
    angles = fourier_frequencies(values.shape[-1])
    basis = basis_matrix(angles, require_order("order", order, 0, len(angles)))
    return Binned.of_ordinates(ordinates(values, smooth, detrend=True)), basis


def estimates(trial: Trial, order: int = 2, smooth: int = 0) -> Iterator[Draws]:
    data, basis = _thesis_design(trial, order, smooth)
    fitted = solve(data, basis).coefficients
    theta = fitted[:, :-1] - fitted[:, -1:]
    # The thesis' standard error (3.16) sums over the Nyquist frequency too.
    whole = basis_matrix(fourier_frequencies(trial.sample.series[0].shape[1], nyquist=True), order)
    approximate = np.sqrt(2 * np.diag(np.linalg.inv(whole.T @ whole)))
    for j, r in np.ndindex(theta.shape[1:]):
        name = {"series": str(j + 1), "coefficient": f"a{r}"}
        yield Draws(name | {"quantity": "mean"}, theta[:, j, r], "mean", degrees=0)
        yield Draws(name | {"quantity": "sd"}, theta[:, j, r], "sd")
        yield Draws(name | {"quantity": "approximate_se"}, approximate[r : r + 1], "exact")


def likelihood_ratio(
    trial: Trial, order: int = 2, smooth: int = 0, degrees_for: int | None = None
) -> Iterator[Draws]:
    """`degrees_for` takes the degrees of freedom of that many series, to show a slip's effect."""
    from scipy.special import chdtrc

    data, basis = _thesis_design(trial, order, smooth)
    statistics = 2 * (solve(data, basis).log_likelihood - null_log_likelihood(data))
    degrees = ((degrees_for or len(trial.sample.series)) - 1) * (order + 1)
    yield Draws({"quantity": "mean_statistic"}, statistics, degrees=degrees)
    for level in _THESIS_LEVELS:
        yield _rejections("rejection_rate", chdtrc(degrees, statistics), level)


def similarity(trial: Trial, order: int = 2, smooth: int = 0) -> Iterator[Draws]:
    from cepstra.cluster.batch import thesis_similarities

    scores = thesis_similarities(trial.sample.stacked(), trial.sample.groups, [order], smooth)
    # The thesis' column is PVAL as its program computes it.
    renamed = {"PVAL": "PVAL_corrected", "PVAL_ROOT": "PVAL"}
    for (name, _), values in scores.items():
        yield Draws({"distance": renamed.get(name, name)}, values)


def compare_trends(trial: Trial, level: float = 0.05) -> Iterator[Draws]:
    from cepstra.trends import comparison

    pvalues, covered = [], []
    for row, observed in enumerate(trial.sample.observations()):
        result = comparison.compare_trends(observed, alpha=level)
        pairs, tested = result.pair_table, result.tested
        truths = [
            _true_slope(trial, row, *pair) for pair in zip(tested.first, tested.second, strict=True)
        ]
        pvalues.append(result.pvalue)
        covered.append(np.all((pairs.low <= truths) & (truths <= pairs.high)))
    yield _rejections("rejection_rate", np.array(pvalues), level)
    yield Draws(
        {"level": str(level), "quantity": "pairs_coverage"},
        np.array(covered, float),
        "rate",
        judged=False,
    )


def trend_slopes(trial: Trial, level: float = 0.05) -> Iterator[Draws]:
    from cepstra.trends.layout import trend_input
    from cepstra.trends.slopes import estimate_slopes

    covered, bends = [], []
    for row, observed in enumerate(trial.sample.observations()):
        found = estimate_slopes(trend_input(observed.select([0])), level)
        covered.append(found.low[0] <= _true_slope(trial, row, 0) <= found.high[0])
        bends.append(found.bend_pvalue[0])
    target = [round(1 - level + side * _COVERAGE_SLACK, 6) for side in (-1, 1)]
    labels = {"level": str(level), "quantity": "coverage"}
    yield Draws(labels, np.array(covered, float), "rate", target=target)
    yield _rejections("bend_rate", np.array(bends), level, judged=False)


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


def sync_test(trial: Trial, level: float = 0.05, **options: Any) -> Iterator[Draws]:
    from cepstra.trends.wavk import synchrony

    pvalues = _pvalues_of(_each_result(trial, synchrony.sync_test, options), "pvalue")
    yield _rejections("rejection_rate", pvalues, level, judged=options.get("method") != "published")


def wavk_test(trial: Trial, level: float = 0.05, **options: Any) -> Iterator[Draws]:
    from cepstra.trends.wavk import synchrony

    pvalues = _pvalues_of(_each_result(trial, synchrony.wavk_test, options), "pvalue")
    yield _rejections("rejection_rate", pvalues, level, judged=options.get("method") != "published")


MEASURES: dict[str, Callable[..., Iterator[Draws]]] = {
    function.__name__: function
    for function in (
        compare,
        compare_pairs,
        coverage,
        find_periods,
        cepstrum,
        estimates,
        likelihood_ratio,
        similarity,
        compare_trends,
        trend_slopes,
        sync_test,
        wavk_test,
    )
}
