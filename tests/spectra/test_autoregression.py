import numpy as np
import pytest
from numpy.testing import assert_allclose

from cepstra.core.autoregression import (
    autocovariances,
    fit_autoregressions,
    partial_autocorrelations,
)
from cepstra.simulate import arma


def test_equals_r(r_case):
    values, order = np.array(r_case["x"]), len(r_case["ar"])
    fit = fit_autoregressions(values, 10, lags=8)
    assert fit.orders == order
    assert_allclose(fit.coefficients, np.pad(r_case["ar"], (0, 10 - order)))
    assert_allclose(fit.standard_errors[:order], r_case["ar_errors"])
    assert_allclose(fit.variances, r_case["variance"])
    assert_allclose(fit.criterion - fit.criterion.min(), r_case["aic"], atol=1e-8)
    assert_allclose(fit.residual_autocorrelations, r_case["residual_acf"])
    assert_allclose(partial_autocorrelations(values, 10), r_case["pacf"])


@pytest.mark.parametrize("max_lag", [3, 30, 45])
def test_autocovariances_equal_direct_sums(max_lag):
    values = np.random.default_rng(1).normal(size=40)
    direct = np.correlate(values - values.mean(), values - values.mean(), "full")[39:] / 40
    assert_allclose(
        autocovariances(values, max_lag), np.pad(direct, (0, 9))[: max_lag + 1], atol=1e-14
    )


def test_a_batch_of_mixed_orders_equals_single_fits():
    values = arma([[0, 0], [0.8, 0], [0.5, -0.6]], length=400, count=3, seed=1)
    together = fit_autoregressions(values, criterion="bic")
    assert together.orders.tolist() == [0, 1, 2]
    for index, row in enumerate(values):
        for name, alone in vars(fit_autoregressions(row, criterion="bic")).items():
            assert_allclose(getattr(together, name)[index], alone)
