import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from cepstra import CepstraError, fit_exp_model
from cepstra.simulate import arfima, exp_process, sinusoid
from tests.comparison.ratio import naive

THETA = [-0.5, -0.9, 0.4]


@pytest.mark.parametrize(
    "values", [exp_process(THETA, length=300, seed=1), sinusoid(1, length=120, sd=0.01, seed=1)]
)
def test_maximises_the_whittle_likelihood(values):
    angles, power = naive.periodograms(values)
    basis = naive.cosines(angles, 3)

    def loss(theta):
        ratios = 2 * np.pi * power[0] * np.exp(-basis @ theta)
        return (basis @ theta + ratios).sum(), (1 - ratios) @ basis

    fit = fit_exp_model(values, 3)
    assert fit.converged
    assert_allclose(fit.coefficients, naive.maximise(loss, 4), atol=1e-6)
    assert_allclose((fit.power / fit.fitted).mean(), 1, rtol=1e-6)


def test_finds_the_order_and_coefficients_in_any_unit():
    values = exp_process(THETA, length=4000, seed=2)[0]
    fit = fit_exp_model(pd.Series(values, name="trace"), "bic", max_order=5)
    assert (fit.name, fit.order) == ("trace", 2)
    assert (np.abs(fit.coefficients - THETA) < 3 * fit.standard_errors).all()
    tiny = fit_exp_model(list(values * 1e-20), 2)
    assert_allclose(tiny.coefficients - fit.coefficients, [np.log(1e-40), 0, 0], atol=1e-6)


def test_long_memory():
    fit = fit_exp_model(arfima(0.3, length=4000, seed=1), 0, long_memory=True)
    assert fit.memory_error == pytest.approx(np.sqrt(6 / 4000) / np.pi, rel=0.03)
    assert abs(fit.memory - 0.3) < 3 * fit.memory_error
    walk = fit_exp_model(arfima(0, length=500, seed=1).cumsum(), 0, long_memory=True)
    assert [note.code for note in walk.notes] == ["non_stationary"]


def test_refuses_several_series():
    with pytest.raises(CepstraError, match="one series, not 2"):
        fit_exp_model(arfima(0, length=50, count=2, seed=1))
