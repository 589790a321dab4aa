"""The fits under every noise model, against dense generalised least squares."""

import numpy as np
import pytest
from scipy import stats
from statsmodels.tsa.arima_process import arma_acf

from cepstra.core.significance import tukey_level
from cepstra.simulate import arma
from cepstra.trends.fits import Block, fit_blocks, shapes
from cepstra.trends.inference import SlopeErrors
from cepstra.trends.layout import DEGREES, lay_out
from cepstra.trends.noise import noise_models


def gappy_block(place, length, kept):
    times = np.sort(np.random.default_rng(place).choice(length, kept, replace=False)) / 12
    values = arma([0.5], length=kept, seed=place) + times + np.cos(2 * np.pi * times)
    return Block(np.array([place]), lay_out(times, (1.0,)), values, np.ones(1))


def dense_fit(covariance, design, values):
    precision = np.linalg.inv(covariance)
    information = design.T @ precision @ design
    estimate = np.linalg.solve(information, design.T @ precision @ values)
    left = values - design @ estimate
    return estimate, information, left @ precision @ left


@pytest.mark.parametrize("null_degree", [0, 1])
def test_the_filter_gives_what_dense_least_squares_gives(null_degree):
    blocks = [gappy_block(0, 70, 55), gappy_block(1, 60, 50), gappy_block(2, 600, 480)]
    fits, models = fit_blocks(blocks, null_degree), noise_models()
    for i, block in enumerate(blocks):
        layout, likelihoods = block.layout, []
        [slope], residuals = layout.fit_line(block.rows)
        line = layout.design[:, layout.fixed] / layout.slopes[0]
        values, held = layout.binned(residuals)[0] + slope * line, layout.fixed + null_degree
        lags, freedom = np.abs(layout.positions[:, None] - layout.positions), len(values) - held
        for g in range(0, len(models), 9):
            correlations = arma_acf([1, *-models.ar[g]], [1, models.ma[g]], lags.max() + 1)
            covariance = correlations[lags] + np.diag(layout.sparseness * models.white_share[g])
            null = layout.design[:, :held]
            _, information, null_squares = dense_fit(covariance, null, values)
            volume = np.linalg.slogdet(covariance)[1] + np.linalg.slogdet(information)[1]
            likelihoods.append(-0.5 * (volume + freedom * np.log(null_squares)) - fits.null[i, g])
            for k, degree in enumerate(DEGREES):
                design = layout.design[:, : layout.fixed + degree]
                estimate, information, squares = dense_fit(covariance, design, values)
                own = np.append(np.zeros(layout.fixed), layout.slopes[:degree])
                variance = own @ np.linalg.solve(information, own) * squares / fits.freedom[i, k]
                variance += (own @ estimate - slope) ** 2
                assert fits.variance[i, k, g] == pytest.approx(variance, rel=1e-6)
                gain = freedom / 2 * np.log(null_squares / squares)
                assert fits.gains[i, k, g] == pytest.approx(gain, abs=1e-6)
            curves = (layout.design[:, layout.fixed :] @ shapes(layout.degree)).T
            left = [dense_fit(covariance, np.c_[null, curve], values)[2] for curve in curves]
            gain = np.log(np.mean((null_squares / np.array(left)) ** (freedom / 2)))
            assert fits.shape_gain[i, g] == pytest.approx(gain, abs=1e-3)
        assert np.ptp(likelihoods) < 1e-6


@pytest.mark.parametrize("freedom", [6, 40])
def test_one_noise_model_gives_the_t_test(freedom):
    one = np.ones((1, 1))
    errors = SlopeErrors(np.array([5.0]), np.zeros(1), 0 * one, 4 * one, freedom * one)
    assert errors.pvalues()[0] == pytest.approx(2 * stats.t.sf(2.5, freedom), rel=0.03)
    assert errors.interval(0.05)[1][0] - 5 == pytest.approx(2 * stats.t.isf(0.025, freedom), 0.01)


def test_an_interval_ends_where_the_test_starts_to_reject():
    rng = np.random.default_rng(0)
    mixture = np.log(rng.dirichlet(np.full(30, 0.3), 50)), np.exp(rng.normal(0, 4, (50, 30)))
    rest = np.zeros(50), *mixture, np.full((50, 30), 20)
    for alpha in (0.3, 0.05, 1e-5):
        _, high = SlopeErrors(np.zeros(50), *rest).interval(alpha)
        assert SlopeErrors(high, *rest).pvalues() == pytest.approx(alpha, rel=1e-3)


@pytest.mark.parametrize("count", [3, 10, 100])
def test_the_level_for_pairs_is_tukeys(count):
    range_ = stats.norm.isf(tukey_level(0.05, count) / 2) * np.sqrt(2)
    assert stats.studentized_range.sf(range_, count, np.inf) == pytest.approx(0.05, rel=1e-4)
