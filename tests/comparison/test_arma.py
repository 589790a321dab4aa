from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from statsmodels.tsa.arima.model import ARIMA

from cepstra import compare
from cepstra.comparison import arma_kernels as kernels
from cepstra.comparison.arma import ArmaSearch, arma_test
from cepstra.simulate import arma

ORDERS = [(p, q) for p in range(4) for q in range(4)] + [(7, 0)]
NOISE = np.random.default_rng(0).standard_normal(300)


def series(ar=(), ma=(), length=600, seed=1):
    return 2 + 3 * arma(ar, ma, length=length, seed=seed)[0]


def model_at(angles, p):
    beta, jacobian = np.empty(len(angles)), np.empty((len(angles),) * 2)
    kernels.coefficients(angles, p, beta, jacobian)
    return beta, jacobian


def oracle(x, order):
    model = ARIMA(x, order=(order[0], 0, order[1]))
    model.ssm.tolerance = 0  # Otherwise its Kalman filter turns approximate near the steady state.
    return model


def log_likelihood(x, beta, p, variance, mean):
    work = np.empty((kernels.WORK_ROWS, len(x)))
    squares, log_determinant, _ = kernels.likelihood(x - mean, beta, p, False, work, beta.copy())
    return -(len(x) * np.log(2 * np.pi * variance) + log_determinant + squares / variance) / 2


def codes(result):
    return {note.code for note in result.notes}


@pytest.mark.parametrize("length", [17, 400])
@pytest.mark.parametrize(("p", "q"), ORDERS)
def test_the_likelihood_equals_statsmodels(p, q, length):
    x = series([0.5], [0.3], length)
    beta, _ = model_at(np.random.default_rng([p, q]).uniform(-1.1, 1.1, p + q), p)
    expected = oracle(x, (p, q)).loglike([1.5, *beta, 8])
    assert log_likelihood(x, beta, p, 8, 1.5) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(("p", "q"), ORDERS[1:])
def test_the_gradient_equals_differences(p, q):
    x, work = series([0.5], length=60), np.empty((kernels.WORK_ROWS, 60))

    def objective(angles):
        (beta, jacobian), gradient = model_at(angles, p), np.empty(p + q)
        squares, log_determinant, _ = kernels.likelihood(x, beta, p, True, work, gradient)
        return (60 * np.log(squares) + log_determinant) / 2, gradient @ jacobian

    at = np.random.default_rng([p, q]).uniform(-1.2, 1.2, p + q)
    slopes = [(objective(at + h)[0] - objective(at - h)[0]) / 2e-6 for h in 1e-6 * np.eye(p + q)]
    assert objective(at)[1] == pytest.approx(slopes, abs=1e-5)


@pytest.mark.parametrize(
    ("ar", "ma"), [([0.6], []), ([], [-0.6]), ([0.7], [0.5]), ([1, -0.6], [0.6]), ([], [0.3, 0.7])]
)
def test_the_search_finds_the_model_and_the_maximum_of_statsmodels(ar, ma):
    x = series(ar, ma)
    search = ArmaSearch(x)
    fit, model = search.fit(), oracle(x, search.order)
    assert fit.order == (len(ar), len(ma)) and fit.converged
    parameters = [fit.mean, *fit.coefficients, fit.variance]
    assert fit.log_likelihood >= model.fit().llf - 1e-6
    reference = model.smooth(parameters, cov_type="approx")
    assert [fit.log_likelihood, search.bic.min()] == pytest.approx([reference.llf, reference.bic])
    assert fit.standard_errors == pytest.approx(reference.bse[1:-1], rel=1e-3)


def test_a_fit_does_not_depend_on_what_was_fitted_before():
    x = series([0.5], length=80)
    fresh, used = ArmaSearch(x), ArmaSearch(x)
    for order in reversed(ORDERS):
        used.fit(order)
    assert fresh.fit((2, 2)).coefficients.tolist() == used.fit((2, 2)).coefficients.tolist()
    assert fresh.bic.tolist() == used.bic.tolist()


def wald(x, y, order):
    fits = [oracle(z, order).fit(cov_type="approx") for z in (x, y)]
    gap = (fits[0].params - fits[1].params)[1:-1]
    return gap @ np.linalg.inv(sum(fit.cov_params()[1:-1, 1:-1] for fit in fits)) @ gap


@pytest.mark.parametrize(
    ("rule", "models"), [("iii", [(0, 1), (1, 0)]), ("i", [(1, 1)]), ("ii", None)]
)
def test_each_rule_equals_its_formula(rule, models):
    x, y = series([0.6], length=501), series([], [0.6], 300, seed=2)
    result, swapped = (compare(both, "arma", rule=rule) for both in ([x, y], [y, x]))
    assert result.orders == ((1, 0), (0, 1))
    if rule == "ii":
        bics = [[oracle(z, (p, 0)).fit().bic for p in range(1, 6)] for z in (x, y)]
        models = [(1 + np.argmin(bics, axis=1).max(), 0)]
    assert [comparison.order for comparison in result.comparisons] == models
    statistics = [wald(x, y, model) for model in models]
    assert [c.statistic for c in result.comparisons] == pytest.approx(statistics, rel=2e-3)
    smallest = min(map(stats.chi2.sf, statistics, map(sum, models)))
    assert result.pvalue == pytest.approx(len(models) * smallest, rel=0.05)
    assert swapped.pvalue == pytest.approx(result.pvalue)


def test_one_shared_model_is_tested_once_whatever_the_variances():
    x, y = series([0.6]), series([0.6], seed=2)
    result = compare([x, 100 * y], "arma")
    assert result.statistic == pytest.approx(wald(x, y, (1, 0)), abs=2e-3)
    assert result.pvalue == pytest.approx(stats.chi2.sf(result.statistic, 1))


def test_white_noise_against_white_noise():
    result = compare([NOISE[:200], NOISE[200:]], "arma")
    assert (result.statistic, result.pvalue, result.df) == (0, 1, 0)
    assert "white_noise" in codes(result)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rule", ["i", "ii", "iii"])
@pytest.mark.parametrize(
    ("x", "code"),
    [
        (NOISE.cumsum(), "unit_root"),
        (NOISE.cumsum().cumsum(), "unit_root"),
        (np.arange(300.0), "not_converged"),
        (np.sin(np.arange(300)), "singular_covariance"),
        (series([0.7], length=40), "short_series"),
    ],
)
def test_hard_series_have_a_stated_outcome(x, code, rule):
    result = compare([x, series([0.3], seed=5)], "arma", rule=rule)
    assert 0 <= result.pvalue <= 1 and np.isfinite(result.statistic)
    assert code in codes(result)


def test_an_overfitted_model_and_needless_differencing_are_warned_of():
    assert "ma_boundary" in codes(compare([np.diff(NOISE), series([], [-0.5])], "arma"))
    assert "cancelling_roots" in codes(compare([series([0.7], [0.5]), NOISE], "arma"))


def test_a_direction_without_information_is_left_out():
    first, second = (ArmaSearch(series([0.7], [0.5], seed=seed)) for seed in (1, 2))
    blind = replace(first.fit(), information=np.diag([400.0, 0]))
    first.fit = lambda order: blind
    result, other = arma_test(first, second), second.fit()
    expected = (blind.ar[0] - other.ar[0]) ** 2 / (1 / 400 + other.standard_errors[0] ** 2)
    assert (result.df, result.statistic) == (1, pytest.approx(expected))
    assert "singular_covariance" in codes(result)
