import numpy as np
from numpy.testing import assert_allclose
from statsmodels.tsa.arima_process import arma_acovf
from statsmodels.tsa.stattools import levinson_durbin_pacf, pacf_burg

from cepstra.core.autoregression import gain, whiten
from cepstra.core.series import SeriesSet
from cepstra.simulate import arma

AR = [0.6, -0.5]


def test_own_filters_are_burgs():
    data = SeriesSet.from_arrays([arma(AR, length=n, seed=n)[0] + n for n in (300, 170)])
    found = whiten(data.values, data.offsets).partials
    assert_allclose(found, [pacf_burg(values, 2)[0][1:] for values in data])


def test_residuals_are_the_exact_innovations_about_the_best_mean():
    values = arma(AR, length=100, seed=1)[0] + 3
    found = whiten(values, np.array([0, 100]))
    polynomial = np.append(1, -levinson_durbin_pacf(np.append(1, found.partials[0]))[0])
    lags = np.abs(np.subtract.outer(np.arange(100), np.arange(100)))
    root = np.linalg.cholesky(arma_acovf(polynomial, [1], 100)[lags])
    white, ones = np.linalg.solve(root, values), np.linalg.solve(root, np.ones(100))
    assert len(polynomial) > 2
    assert_allclose(found.residuals, white - ones * (white @ ones) / (ones @ ones), atol=1e-9)
    angles = 2 * np.pi * np.arange(9) / 16
    assert_allclose(gain(found.partials, angles)[0], np.abs(np.fft.rfft(polynomial, 16)) ** 2)


def test_a_pooled_filter_of_short_persistent_series_is_nearly_unbiased():
    data = SeriesSet.from_arrays(arma(0.9, length=50, count=500, seed=1))
    found = whiten(data.values, data.offsets, np.zeros(500, int)).partials
    assert_allclose(found, np.full((500, 1), 0.9), atol=0.025)
