import numpy as np
import pytest
from numpy.testing import assert_allclose

from cepstra import CepstraError, SeriesSet, fit_ratio_model
from cepstra.comparison.ratio import solver
from cepstra.comparison.ratio.solver import Binned, solve
from cepstra.simulate import arma, exp_process, sinusoid
from cepstra.spectra.periodograms import ordinates
from tests.comparison.ratio import naive


def mixed(count, length, seed=1):
    ar = np.linspace(-0.7, 0.8, count)[:, None]
    return arma(ar, length=length, count=count, seed=seed, sd=np.linspace(1, 3, count))


@pytest.mark.parametrize(
    ("values", "order", "smooth"),
    [
        (mixed(2, 51), 0, 0),
        (mixed(3, 100), 2, 5),
        (mixed(30, 50), 5, 0),
        (mixed(4, 30), 11, 0),
        (np.random.default_rng(1).integers(2, size=(9, 50)) * 1.0, 4, 0),
        (sinusoid([0.3, 1, 2], length=80, count=3, sd=0.01, seed=1), 6, 0),
    ],
)
def test_equals_a_general_optimiser_on_3_5(values, order, smooth):
    basis = naive.cosines(naive.periodograms(values)[0], order)
    theta, likelihood = naive.fit(ordinates(values, smooth), basis)
    fit = fit_ratio_model(values, order, smooth, prepare=False)
    assert fit.converged
    assert_allclose(fit.theta[:-1], theta, atol=1e-6, rtol=0)
    assert fit.log_likelihood == pytest.approx(likelihood, abs=1e-8)


def test_legendre_spans_the_polynomials():
    angles, power = naive.periodograms(values := mixed(3, 100))
    likelihood = naive.fit(power, np.vander(angles, 4))[1]
    fit = fit_ratio_model(values, 3, basis="legendre", prepare=False)
    assert fit.log_likelihood == pytest.approx(likelihood)


def test_a_batch_equals_its_members_and_slices_equal_the_whole(monkeypatch):
    angles, power = naive.periodograms(mixed(120, 50))
    sets, basis = power.reshape(4, 30, -1), naive.cosines(angles, 3)
    together = solve(Binned.of_ordinates(sets), basis)
    monkeypatch.setattr(solver, "SLICE", 200)
    for index, one in enumerate(sets):
        alone = solve(Binned.of_ordinates(one[None]), basis)
        assert_allclose(alone.coefficients[0], together.coefficients[index], atol=1e-9)


@pytest.mark.parametrize("lengths", [(80, 80, 80), (80, 131, 400)])
def test_contrasts_depend_on_neither_reference_nor_units(lengths):
    series = [row[:n] for row, n in zip(mixed(3, 400), lengths, strict=True)]
    base = fit_ratio_model(series, 3)
    scales = np.array([1e-100, 1, 1e100])
    other = fit_ratio_model(
        [(x + 7) * c for x, c in zip(series, scales, strict=True)], 3, reference=0
    )
    expected = base.theta - base.theta[0]
    expected[:, 0] += 2 * np.log(scales / scales[0])
    assert_allclose(other.theta, expected, atol=1e-7)
    assert_allclose(other.errors()[2], base.errors()[0], rtol=1e-6)


def test_tables_have_a_row_for_every_series():
    fit = fit_ratio_model(dict(zip("abc", mixed(3, 60), strict=True)), 2, reference="b")
    for table in (fit.coefficients, fit.standard_errors):
        assert (list(table.index), list(table.columns)) == (list("abc"), ["a0", "a1", "a2"])
        assert (table != 0).all(axis=1).tolist() == [True, False, True]


@pytest.mark.parametrize(("name", "penalty"), [("aic", 2), ("bic", np.log(499))])
def test_criteria_find_the_order(name, penalty):
    values = exp_process([[0, 0.3, 0, 0.4], [0] * 4, [1, 0, 0, 0]], length=1000, count=3, seed=1)
    fit = fit_ratio_model(values, name, max_order=4)
    expected = [
        penalty * 2 * (p + 1) - 2 * fit_ratio_model(values, p).log_likelihood for p in (1, 2, 3, 4)
    ]
    assert_allclose(list(fit.criterion.values()), expected, atol=1e-5, rtol=0)
    assert fit.order == 3
    assert [note.code for note in fit_ratio_model(values, name, max_order=3).notes] == [
        "order_at_limit"
    ]


def test_a_fit_that_did_not_converge_says_so(monkeypatch):
    monkeypatch.setattr(solver, "MOST_STEPS", 2)
    fit = fit_ratio_model(mixed(5, 50), 4)
    assert not fit.converged
    assert [(note.code, note.warning) for note in fit.notes] == [("not_converged", True)]


def test_unequal_lengths_recover_the_coefficients():
    theta = np.array([[1, 0.5, 0], [0, -0.3, 0.3], [0, 0.2, 0]])
    rows = exp_process(theta, length=9000, count=3, seed=1)
    fit = fit_ratio_model([rows[0], rows[1, :2001], rows[2, :3300]], 2)
    assert (np.abs(fit.theta - theta + theta[-1]) <= 3 * fit.errors()).all()
    assert [note.code for note in fit.notes] == ["unequal_lengths"]


def test_unequal_steps_are_compared_as_densities_at_equal_frequencies():
    # log f = 1.2 cos 2ω in both, for ω in radians per half second; the first is 4 times as strong.
    fine = exp_process([np.log(4 / 0.5), 0, 0.6], length=9000, seed=1)[0]
    coarse = exp_process([0, 0.6], length=4000, seed=2)[0]
    fit = fit_ratio_model(SeriesSet.from_arrays([fine, coarse], step=[0.5, 1], unit="s"), 3)
    assert (np.abs(fit.theta[0] - [np.log(4), 0, 0, 0]) < 3 * fit.errors()[0]).all()
    assert fit.log_ratios().frequencies[-1] == pytest.approx(0.5, rel=1e-3)
    assert [(note.code, note.warning) for note in fit.notes] == [("unequal_steps", True)]


@pytest.mark.parametrize(
    ("series", "options", "message"),
    [
        (mixed(2, 50)[:1], {}, "at least two series"),
        (mixed(2, 7), {}, "Fewer than 8"),
        (mixed(2, 50), {"order": 23}, "at most 22"),
        (mixed(2, 50), {"order": 1.5}, "whole number"),
        (mixed(2, 50), {"order": "AIC"}, "Did you mean 'aic'"),
        (mixed(2, 50), {"basis": "cos"}, "Did you mean 'cosine'"),
        (mixed(2, 50), {"reference": 2}, "not one of 2"),
        (mixed(2, 50), {"reference": "x"}, "No series is named"),
        (SeriesSet.from_arrays(mixed(2, 50), step=[1, 30]), {}, "almost no frequencies"),
        (SeriesSet.from_arrays(mixed(2, 50), step=[1, 0]), {}, "not a positive number"),
    ],
)
def test_refusals(series, options, message):
    with pytest.raises(CepstraError, match=message):
        fit_ratio_model(series, **options)
