import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import quad
from statsmodels.tsa.arima_process import arma2ma, arma_acovf

from cepstra import CepstraError
from cepstra.simulate import arfima, arma, exp_process, garch, moving_average_weights, sinusoid
from cepstra.spectra.expansion import arma_cepstrum

MANY = {"length": 6, "count": 40_000, "seed": 1}


def assert_stationary_with(values, covariances):
    """Every pair of times has the right covariance, from the first value on."""
    lags = np.abs(np.subtract.outer(*[np.arange(values.shape[1])] * 2))
    expected = np.asarray(covariances)[lags]
    assert_allclose(values.T @ values / len(values), expected, atol=0.035 * covariances[0])


def spectrum_covariances(spectrum):
    return [quad(lambda w, h=h: spectrum(w) * np.cos(h * w), 0, np.pi)[0] / np.pi for h in range(6)]


@pytest.mark.parametrize("df", [None, 8])
def test_arma(df):
    values = arma([0.5, 0.3], [0.4], sd=2, df=df, **MANY)
    assert_stationary_with(values, arma_acovf([1, -0.5, -0.3], [1, 0.4], 6, sigma2=4))


def test_t_innovations_have_their_kurtosis():
    assert (arma(df=12, **MANY) ** 4).mean() == pytest.approx(3.75, abs=0.15)


def test_parameters_may_differ_by_row_and_a_unit_root_starts_from_zero():
    values = arma(np.tile([[1.0], [0.6]], (20_000, 1)), sd=np.tile([1, 0.8], 20_000), **MANY)
    assert_allclose(values[::2].var(axis=0), np.arange(1, 7), rtol=0.04)
    assert_allclose(values[1::2].var(axis=0), 1, rtol=0.04)


def test_exp_process():
    expected = spectrum_covariances(lambda w: np.exp(-0.5 - 1.8 * np.cos(w) + 0.8 * np.cos(2 * w)))
    assert_stationary_with(exp_process([-0.5, -0.9, 0.4], **MANY), expected)


def test_pourahmadis_recursion_recovers_arma_weights():
    weights = moving_average_weights(arma_cepstrum([0.5], [0.3], order=60)[None])[0]
    assert_allclose(weights[:20], arma2ma([1, -0.5], [1, 0.3], 20))


@pytest.mark.parametrize(("d", "ar"), [(0.4, 0.0), (-0.3, 0.0), (0.2, 0.5)])
def test_arfima(d, ar):
    def spectrum(w):
        return (2 * np.sin(w / 2)) ** (-2 * d) / (1 - 2 * ar * np.cos(w) + ar**2)

    assert_stationary_with(arfima(d, ar, **MANY), spectrum_covariances(spectrum))


def test_garch_is_white_with_correlated_squares():
    values = garch(0.3, 0.2, 0.5, **MANY)
    assert_stationary_with(values, [1, 0, 0, 0, 0, 0])
    lag_one = 0.2 * (1 - 0.2 * 0.5 - 0.5**2) / (1 - 2 * 0.2 * 0.5 - 0.5**2)
    found = np.corrcoef(values[:, 1:].ravel() ** 2, values[:, :-1].ravel() ** 2)[0, 1]
    assert found == pytest.approx(lag_one, abs=0.03)


def test_sinusoid():
    values = sinusoid(0.7, sd=0.5, **MANY)
    angles = 0.7 * np.arange(1, 7)
    assert_allclose(values.mean(axis=0), np.cos(angles) + np.sin(angles), atol=0.01)
    assert_allclose(values.std(axis=0), 0.5, rtol=0.02)


def test_a_seed_repeats():
    assert_array_equal(arma(0.5, length=9, seed=3), arma(0.5, length=9, seed=3))


@pytest.mark.parametrize(
    ("process", "arguments", "message"),
    [
        (arma, (1.01,), "explosive"),
        (arma, (np.zeros((3, 1)),), "does not fit 2 series"),
        (garch, (1, 0.6, 0.4), "no finite"),
        (arfima, (0.5,), "not stationary"),
        (exp_process, ([],), "empty"),
    ],
)
def test_refusals(process, arguments, message):
    with pytest.raises(CepstraError, match=message):
        process(*arguments, length=10, count=2)
