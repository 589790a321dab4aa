"""The figures that Savvides (2008) tabulates."""

from collections.abc import Iterator

import numpy as np

from cepstra.comparison.ratio.solver import Binned, null_log_likelihood, solve
from cepstra.core.arrays import Floats
from cepstra.spectra.basis import basis_matrix
from cepstra.spectra.cepstrum import arma_cepstrum
from cepstra.spectra.orders import require_order
from cepstra.spectra.periodograms import fourier_frequencies, ordinates
from cepstra.studies.cells import Draws
from cepstra.studies.trial import Trial, rejections

_THESIS_LEVELS = (0.01, 0.05, 0.1)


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
        yield rejections("rejection_rate", chdtrc(degrees, statistics), level)


def similarity(trial: Trial, order: int = 2, smooth: int = 0) -> Iterator[Draws]:
    from cepstra.cluster.assessment.batch import thesis_similarities

    scores = thesis_similarities(trial.sample.stacked(), trial.sample.groups, [order], smooth)
    # The thesis' column is PVAL as its program computes it.
    renamed = {"PVAL": "PVAL_corrected", "PVAL_ROOT": "PVAL"}
    for (name, _), values in scores.items():
        yield Draws({"distance": renamed.get(name, name)}, values)
