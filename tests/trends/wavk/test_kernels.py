import numpy as np
import pytest
from statsmodels.regression import linear_model
from statsmodels.tsa.arima_process import arma_acovf

from cepstra.core.autoregression import (
    apply_filters,
    filtered_variances,
    hall_van_keilegom,
    partial_autocorrelations,
    step_up,
)
from cepstra.core.autoregression import burg as fit_burg
from cepstra.simulate import arma
from cepstra.trends.wavk.calibrated import Summariser, difference_contributions, proportional_trends
from cepstra.trends.wavk.design import polynomial_design
from cepstra.trends.wavk.noise import NoiseModel, smooth_terms, unbias
from cepstra.trends.wavk.statistic import candidate_windows, stablest_window, wavk, wavk_form
from tests.trends.wavk import naive


@pytest.mark.parametrize(("n", "k"), [(10, 2), (31, 3), (66, 6), (40, 20), (40, 33), (12, 12)])
def test_wavk_equals_its_definition(n, k):
    rows = np.random.default_rng(n).standard_normal((3, n)).cumsum(axis=1)
    expected = [naive.wavk(row, k) for row in rows]
    np.testing.assert_allclose(wavk(rows, [k])[:, 0], expected, rtol=1e-11)
    np.testing.assert_allclose(np.vecdot(rows, wavk_form(rows, k)), expected, rtol=1e-10)


def test_wavk_is_accurate_far_from_zero():
    high = 1e8 + np.random.default_rng(0).standard_normal(5000)
    assert wavk(high, [50])[0] == pytest.approx(naive.wavk(high - 1e8, 50), abs=1e-11)


@pytest.mark.parametrize(
    ("length", "windows"), [(29, []), (30, [3]), (66, [3, 4, 6]), (200, [8, 11, 15, 20])]
)
def test_candidate_windows(length, windows):
    assert candidate_windows(length) == windows


def test_the_smaller_of_the_closest_pair_of_windows_is_chosen():
    draws = np.random.default_rng(0).standard_normal((500, 4)) * [1, 2, 4, 4.1]
    assert stablest_window(draws) == 2
    assert stablest_window(draws[:, 1:3]) == 0


@pytest.mark.parametrize("order", [1, 2, 7])
def test_burg_and_yule_walker_equal_statsmodels(order):
    rows = arma([0.7, -0.2], [0.5], length=80, count=3, seed=1)
    rows -= rows.mean(axis=1, keepdims=True)
    burg = [linear_model.burg(row, order)[0] for row in rows]
    np.testing.assert_allclose(-step_up(fit_burg(rows, order))[:, 1:], burg, atol=1e-10)
    for row, taps in zip(rows, step_up(partial_autocorrelations(rows, order)), strict=True):
        products = np.correlate(row, row, "full")[len(row) - 1 :]
        matrix = products[np.abs(np.subtract.outer(range(order), range(order)))]
        np.testing.assert_allclose(-taps[1:], np.linalg.solve(matrix, products[1 : order + 1]))


def test_the_lattice_gives_the_variance_after_each_filter():
    rows = naive.trending([0, 3])
    partials = hall_van_keilegom(rows, 5)
    for order, variances in enumerate(filtered_variances(rows, partials).T):
        filtered = apply_filters(rows, step_up(partials[:, :order]))
        np.testing.assert_allclose(variances, filtered.var(axis=1, ddof=1))


@pytest.mark.parametrize("phi", [[0.7], [0.5, 0.2], [0.6, -0.3, 0.2], [0.3, 0.2, 0, 0.2]])
def test_the_bias_correction_removes_most_of_the_bias(phi):
    design = polynomial_design(100, 1)
    residuals = design.residuals(arma(phi, length=100, count=8000, seed=2))
    raw = step_up(fit_burg(residuals, len(phi))).mean(axis=0)
    corrected = unbias(raw, 100, smooth_terms(design.basis))
    assert np.abs(corrected[1:] + phi).max() < 0.25 * np.abs(raw[1:] + phi).max()


def test_simulated_noise_is_stationary_from_its_first_value():
    model = NoiseModel(np.array([-0.8, 0.3, -0.2]), 40)
    rows = model.simulate(40_000, np.random.default_rng(0))
    exact = arma_acovf(model.taps, [1], 6)
    expected = exact[np.abs(np.subtract.outer(range(6), range(6)))]
    np.testing.assert_allclose(np.cov(rows[:, :6].T), expected, atol=0.03 * exact[0])


def test_a_summary_gives_the_wavk_of_the_filtered_departure_from_any_trend():
    design, windows = polynomial_design(70, 2), [3, 7]
    rows = naive.trending([1, 5, -2], 70)
    common = np.array([1.5, -0.7])
    records = Summariser(design, windows, 2).summarise(rows, 2, with_form=False)
    found = difference_contributions(records, records["coefficients"][:, 1:] - common)
    for row, contributions in zip(rows, found, strict=True):
        residuals = design.residuals(row)
        partials = fit_burg(residuals[None], 2)[0]
        taps = unbias(step_up(partials), 70, smooth_terms(design.basis))
        filtered = np.convolve(row - design.basis[:, 1:] @ common, taps, "valid")
        variance = residuals.var() * np.prod(1 - partials**2)
        expected = [naive.wavk(filtered, k) / variance / np.sqrt(k) for k in windows]
        np.testing.assert_allclose(contributions, expected, rtol=1e-9)


def test_proportional_trends_fit_as_well_as_a_search_over_all_shapes():
    rng = np.random.default_rng(3)
    own, weights = rng.standard_normal((50, 4, 2)) + 2, rng.uniform(0.5, 2, (50, 4))
    angles = np.linspace(0, 2 * np.pi, 4000)
    scales = np.maximum(own @ np.array([np.cos(angles), np.sin(angles)]), 0)
    best = np.einsum("rs,rsa->ra", weights, scales**2).max(axis=1)
    found = np.einsum("rs,rsd->r", weights, proportional_trends(own, weights) ** 2)
    np.testing.assert_allclose(found, best, rtol=1e-4)
