"""Series recorded together. All are simulated, except where `shared_data` is used."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from scipy.stats import chi2, kurtosis

import cepstra
from cepstra import CepstraError, SeriesSet, compare, compare_pairs, fit_ratio_model
from cepstra.comparison.ratio.calibration import reportable_pvalues, restore_tails
from cepstra.comparison.ratio.diagnostics import Diagnostics
from cepstra.comparison.ratio.estimates import CosineProjector
from cepstra.comparison.ratio.studentised import _overlaps, _selected_order_tail
from cepstra.simulate import arma, garch
from cepstra.spectra.expansion import arma_cepstrum


def together(seed, ar=(0.5, 0.5), length=200, correlation=0.9, lag=0):
    rng = np.random.default_rng(seed)
    common = rng.normal(size=length + 50 + lag * len(ar))
    shocks = [
        np.sqrt(correlation) * common[lag * (len(ar) - j) :][: length + 50]
        + np.sqrt(1 - correlation) * rng.normal(size=length + 50)
        for j in range(len(ar))
    ]
    return np.array([lfilter([1], [1, -a], e)[50:] for a, e in zip(ar, shocks, strict=True)])


def test_replicas_are_cosine_sums_of_the_terms():
    terms = np.random.default_rng(1).normal(size=(2, 20))
    found = CosineProjector.of(np.array([20, 20]), None).project(terms, np.arange(2), 6)
    for m in range(1, 7):
        cosine = np.sqrt(2) * np.cos(np.pi * m * (np.arange(20) + 0.5) / 20)
        assert_allclose(found[:, m - 1], (terms * cosine).mean(axis=1))


def test_replicas_of_a_partial_series_vary_as_its_mean_does():
    axis = CosineProjector.of(np.array([60] * 4000 + [200]), np.array([90] * 4000 + [0]))
    terms = np.random.default_rng(1).normal(size=(4000, 60))
    assert (axis.project(terms, np.arange(4000), 20) ** 2).mean() == pytest.approx(1 / 60, rel=0.03)


def test_overlaps_count_the_independent_series():
    parts = np.random.default_rng(1).normal(size=(300, 4, 2, 30))
    parts = np.repeat(parts - parts.mean(axis=3, keepdims=True), 5, axis=1)
    assert_allclose(_overlaps(parts).mean(axis=0), np.eye(2) / 4, atol=0.01)


@pytest.mark.parametrize("each", [1, 4])
def test_the_law_of_a_chosen_order_equals_its_simulation(each):
    rng = np.random.default_rng(1)
    walks = (rng.chisquare(each, (200_000, 5)) - 2 * each).cumsum(axis=1)
    draws = rng.chisquare(2 * each, 200_000) + np.maximum(walks.max(axis=1), 0)
    tails = np.array([0.5, 0.05, 0.005])
    found = np.exp(
        np.interp(np.quantile(draws, 1 - tails), *_selected_order_tail(2 * each, each, 6, 2.0))
    )
    assert_allclose(found, tails, rtol=0.07)


def test_lags_are_found_and_undone():
    data = SeriesSet.from_arrays(together(1, [0.5] * 5, lag=3))
    assert (np.diff(Diagnostics(data).dependence.ticks) == -3).all()


@pytest.mark.parametrize("options", [{}, {"ar": [0.5] * 4, "lag": 3}])
def test_null_pvalues_are_uniform(options):
    sets = [together(seed, **options) for seed in range(120)]
    pvalues = np.array([compare(x, order=2, check=False).pvalue for x in sets])
    assert 0.04 <= (pvalues <= 0.1).mean() <= 0.17
    assert 0.38 <= (pvalues <= 0.5).mean() <= 0.62


def test_shared_noise_no_longer_hides_a_difference():
    sets = [together(seed) * [[1], [1.15]] for seed in range(25)]
    assert np.mean([compare(x).pvalue <= 0.05 for x in sets]) >= 0.8
    assert np.mean([compare_pairs(x).pvalues[0] <= 0.05 for x in sets]) >= 0.8
    old = [compare(x, calibration="shuffle", replications=19).pvalue <= 0.05 for x in sets]
    assert np.mean(old) <= 0.2


def test_estimates_and_their_errors_are_right_for_unlike_series():
    fits = [fit_ratio_model(together(seed, (0.8, -0.3)) * [[2], [1]], 2) for seed in range(100)]
    truth = arma_cepstrum([0.8], order=2, variance=4) - arma_cepstrum([-0.3], order=2)
    estimates = np.array([fit.theta[0] for fit in fits])
    assert_allclose(estimates.mean(axis=0), truth, atol=0.04)
    errors = np.mean([fit.errors()[0] for fit in fits], axis=0)
    assert_allclose(errors, estimates.std(axis=0), rtol=0.25)


@pytest.mark.parametrize("basis", ["cosine", "legendre"])
def test_a_band_gives_the_ratio_of_the_noise(basis):
    fit = fit_ratio_model(together(1) * [[3], [1]], 2, basis=basis)
    (whole,) = fit.log_ratios().ranges
    low, high = whole.noise_interval
    assert 2.4 < low < 3 < high < 3.7
    assert_allclose(fit.noise_ratios(1)[0], [whole.noise_ratio, 1], rtol=0.02)


def test_a_matrix_tests_what_it_names():
    values = together(2, [0.5] * 3) * [[2], [1], [1]]
    first, second = (compare(values, hypothesis=np.eye(4)[[k]], order=1) for k in (0, 2))
    assert (first.calibration, first.pvalue) == ("studentised", 1e-5)
    assert second.pvalue > 0.05


@pytest.mark.parametrize(
    "values",
    [
        together(1, (0.7, 0.5, 0.5)),
        arma(0.5, length=60, count=3, seed=1),
        arma(0.5, length=50, count=40, seed=1),
        garch(0.2, 0.5, length=100, count=4, seed=1),
        garch(0.2, 0.5, length=50, count=60, seed=1),
        arma(length=100, count=12, seed=1).cumsum(axis=1) ** 3,
    ],
)
def test_making_the_largest_series_larger_never_hides_a_difference(values):
    largest = np.arange(len(values)) == fit_ratio_model(values, 1).theta[:, 0].argmax()
    scaled = [values * np.where(largest, s, 1)[:, None] for s in (1, 1.5, 3, 10, 400, 1e6)]
    pvalues = [compare(x, check=False).pvalue for x in scaled]
    assert (np.diff(pvalues) <= 0).all()
    assert pvalues[-1] <= 0.001


@pytest.mark.parametrize("calibration", ["auto", "shuffle"])
@pytest.mark.parametrize(("period", "digits"), [(13.7, 6), (13.7, 3), (9.1, 15), (50, 6)])
def test_tones_differ_by_amplitude_or_period_but_not_by_phase(calibration, period, digits):
    def differ(amplitude=1, stretch=1):
        angles = 2 * np.pi * np.arange(500) / period
        tones = np.round([np.sin(angles), amplitude * np.sin(stretch * angles + 1)], digits)
        return compare(tones, calibration=calibration, check=False).pvalue <= 0.05

    assert (differ(), differ(amplitude=1.5), differ(stretch=2)) == (False, True, True)


@pytest.mark.parametrize("correlation", [0, 0.9])
def test_a_table_shows_the_statistic_that_was_tested(correlation):
    values = together(1, np.linspace(0.3, 0.9, 7), 80, correlation)
    table = compare_pairs(values).table.sort_values("statistic")
    assert (np.diff(table["pvalue"]) <= 0).all()
    found = compare(values)
    assert found.statistic == found.chi_square_statistic != found.calibrated_statistic
    assert f"statistic {found.calibrated_statistic:.4g}" in repr(found)


def test_pvalues_claim_no_more_than_was_earned():
    assert reportable_pvalues(np.array([8.7e-12]), 99) == 1e-5
    assert_allclose(reportable_pvalues(np.array([0.13, 0.00123, 1e-20]), 99), [0.13, 0.002, 1e-6])


def test_the_pool_gets_back_the_tails_that_centring_took():
    rng = np.random.default_rng(1)
    values = rng.exponential(size=(4000, 50))
    pool = (values - values.mean(axis=1, keepdims=True)).ravel()
    restored = restore_tails(pool, np.arange(4001) * 50, rng)
    assert kurtosis(pool) < 0.97 * kurtosis(values, None)
    assert kurtosis(restored) == pytest.approx(kurtosis(values, None), rel=0.015)


def test_a_fixed_order_is_referred_to_its_chi_square():
    found = compare(together(1), order=2)
    assert found.pvalue == pytest.approx(chi2.sf(found.calibrated_statistic, 3))


def test_unequal_steps_cannot_be_studentised():
    data = SeriesSet.from_arrays(together(1), step=[1, 2])
    assert compare(data).calibration == "shuffle"
    with pytest.raises(CepstraError, match="one sampling step"):
        compare(data, calibration="studentised")


@pytest.mark.parametrize("calibration", ["auto", "shuffle"])
def test_real_wells_differ_and_stored_tones_do_not(shared_data, calibration):
    wells = cepstra.read(shared_data / "field" / "growth_profiler.csv")
    tones = cepstra.read(shared_data / "cases" / "two_pure_tones.csv")
    assert compare(wells, calibration=calibration, check=False).pvalue < 1e-4
    assert compare(tones, calibration=calibration, check=False).pvalue > 0.05
