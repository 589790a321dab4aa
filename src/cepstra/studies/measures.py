"""What a study can measure. Each calls the functions that analyse real data."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from cepstra.comparison.ratio.solver import Binned, null_log_likelihood, solve
from cepstra.errors import CepstraError
from cepstra.results import TestResult
from cepstra.series import Floats
from cepstra.spectra.basis import basis_matrix
from cepstra.spectra.cepstrum import arma_cepstrum
from cepstra.spectra.orders import require_order
from cepstra.spectra.periodograms import fourier_frequencies, ordinates
from cepstra.studies.cells import Draws
from cepstra.studies.processes import Sample, draw

_THESIS_LEVELS = (0.01, 0.05, 0.1)


@dataclass(frozen=True)
class Trial:
    """One block of a scenario. All its analyses see the same series."""

    scenario: dict[str, Any]
    size: int
    rng: np.random.Generator

    @cached_property
    def _drawn(self) -> tuple[Sample, list[int]]:
        return draw(self.scenario, self.size, self.rng), self.rng.integers(
            2**63, size=self.size
        ).tolist()

    @property
    def sample(self) -> Sample:
        return self._drawn[0]

    def replications(self) -> Iterator[tuple[list[Floats], int]]:
        """Each replication's series, and a seed for its resampling."""
        return zip(self.sample.replications(), self._drawn[1], strict=True)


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
    from cepstra.cluster.assessment.batch import thesis_similarities

    scores = thesis_similarities(trial.sample.stacked(), trial.sample.groups, [order], smooth)
    # The thesis' column is PVAL as its program computes it.
    renamed = {"PVAL": "PVAL_corrected", "PVAL_ROOT": "PVAL"}
    for (name, _), values in scores.items():
        yield Draws({"distance": renamed.get(name, name)}, values)


def compare(trial: Trial, level: float = 0.05, **options: Any) -> Iterator[Draws]:
    from cepstra.comparison import methods

    results = _each(trial, partial(methods.compare, check=False), options)
    yield _rejections("rejection_rate", _pvalues(results, "pvalue"), level)
    if any(hasattr(result, "chi_square_pvalue") for result in results):
        yield _rejections(
            "chi_square_rate", _pvalues(results, "chi_square_pvalue"), level, judged=False
        )


def sync_test(trial: Trial, level: float = 0.05, **options: Any) -> Iterator[Draws]:
    from cepstra.trends.wavk import synchrony

    pvalues = _pvalues(_each(trial, synchrony.sync_test, options), "pvalue")
    yield _rejections("rejection_rate", pvalues, level, judged=options.get("method") != "published")


def wavk_test(trial: Trial, level: float = 0.05, **options: Any) -> Iterator[Draws]:
    from cepstra.trends.wavk import single

    pvalues = _pvalues(_each(trial, single.wavk_test, options), "pvalue")
    yield _rejections("rejection_rate", pvalues, level, judged=options.get("method") != "published")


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


def _each(
    trial: Trial, test: Callable[..., TestResult], options: dict[str, Any]
) -> list[TestResult]:
    require_options(test, options)
    return [test(series, seed=seed, **options) for series, seed in trial.replications()]


def _pvalues(results: list[TestResult], name: str) -> Floats:
    return np.array([getattr(result, name) for result in results], dtype=float)


def _rejections(quantity: str, pvalues: Floats, level: float, *, judged: bool = True) -> Draws:
    rejected = np.where(np.isnan(pvalues), np.nan, pvalues <= level)
    return Draws({"level": str(level), "quantity": quantity}, rejected, "rate", judged=judged)


def require_options(function: Callable[..., Any], options: dict[str, Any]) -> None:
    try:
        inspect.signature(function).bind(None, **options)
    except TypeError as error:
        raise CepstraError(
            f"An analysis {error}.", "See docs/studies.md for the options."
        ) from None


MEASURES: dict[str, Callable[..., Iterator[Draws]]] = {
    function.__name__: function
    for function in (
        cepstrum,
        estimates,
        likelihood_ratio,
        similarity,
        compare,
        coverage,
        sync_test,
        wavk_test,
    )
}
