import numpy as np
import pytest
from scipy.linalg import null_space
from scipy.signal import detrend
from scipy.stats import chi2

from cepstra import CepstraError, compare, fit_ratio_model
from cepstra.comparison.ratio.inference import goodness_of_fit
from cepstra.simulate import arma, exp_process
from tests.comparison.ratio import naive

SERIES = arma([[0.5], [0.2], [0.0]], length=101, count=3, seed=1, sd=[1, 1.3, 1])
SHAPES = np.eye(6)[[1, 2, 4, 5]]
CONTRAST = np.array([[1, 0, 0, -1, 0, 0], [0, 1, 2, 0, 0, 0]])


def published_statistics(values, matrix):
    """(3.21), (3.18) and (3.19) at order 2, with dense matrices."""
    angles, power = naive.periodograms(values)
    basis = naive.cosines(angles, 2)
    theta, best = naive.fit(power, basis)
    null = naive.fit(power, basis, null_space(matrix))[0] if len(matrix) < 6 else np.zeros(6)
    loss, score = naive.loss(null.ravel(), naive.log_ratios(power), basis)
    covariance = np.linalg.inv(naive.published_information(3, basis))
    contrast = matrix @ theta.ravel()
    wald = contrast @ np.linalg.solve(matrix @ covariance @ matrix.T, contrast)
    return {"lr": 2 * (best + loss), "wald": wald, "score": score @ covariance @ score}


@pytest.mark.parametrize(("statistic", "factor"), [("lr", 1), ("wald", 3 / 4), ("score", 4 / 3)])
@pytest.mark.parametrize(
    ("hypothesis", "matrix"),
    [("equal", np.eye(6)), ("proportional", SHAPES), (np.eye(6), np.eye(6)), (CONTRAST, CONTRAST)],
)
def test_statistics_equal_their_formulas(hypothesis, matrix, statistic, factor):
    options = {"hypothesis": hypothesis, "order": 2, "statistic": statistic}
    found = compare(SERIES, replications=19, **options)
    assert found.chi_square_statistic == pytest.approx(
        factor * published_statistics(SERIES, matrix)[statistic]
    )
    assert found.chi_square_pvalue == pytest.approx(
        chi2.sf(found.chi_square_statistic, len(matrix))
    )
    published = compare(SERIES, published=True, **options)
    assert published.statistic == pytest.approx(
        published_statistics(detrend(SERIES), matrix)[statistic]
    )
    assert published.pvalue == published.chi_square_pvalue


@pytest.mark.parametrize("statistic", ["lr", "wald", "score"])
def test_named_hypotheses_equal_their_matrices_for_unequal_lengths(statistic):
    series = [SERIES[0], SERIES[1, :40], SERIES[2, :77]]
    named, matrix = (
        compare(series, hypothesis=h, order=2, statistic=statistic)
        for h in ("proportional", SHAPES)
    )
    assert named.chi_square_statistic == pytest.approx(matrix.chi_square_statistic, rel=1e-6)


def test_scale_matters_to_equality_alone():
    values = arma(0.5, length=200, count=3, seed=2)
    scaled = values * [[1], [5], [1]]
    before, after = (compare(x, hypothesis="proportional") for x in (values, scaled))
    assert after.pvalue == pytest.approx(before.pvalue)
    assert compare(scaled).pvalue == 1e-5 < 0.01 < compare(values).pvalue


def test_a_seed_fixes_the_result_whatever_ran_before():
    first = compare(SERIES, seed=5, replications=199)
    other = compare(SERIES, seed=6, replications=199)
    assert first == compare(SERIES, seed=5, replications=199)
    assert (other.statistic, other.replications) == (first.statistic, 199)
    assert other.pvalue != first.pvalue


def test_copies_of_one_series_are_equal_and_dependent():
    found = compare([SERIES[0], SERIES[0]])
    assert (found.statistic, found.pvalue) == (pytest.approx(0, abs=1e-9), 1)
    assert [note.code for note in found.notes] == ["dependence"]
    assert any("dependent" in text for text in compare([SERIES[0]] * 2, published=True).warnings)


def test_goodness_of_fit():
    values = exp_process([[1, 0.4, 0, 0.4], [0] * 4], length=600, count=2, seed=1)
    fits = {order: fit_ratio_model(values, order) for order in (1, 3)}
    found = goodness_of_fit(fits[1])
    gain = fits[3].log_likelihood - fits[1].log_likelihood
    assert found.chi_square_statistic == pytest.approx(2 * gain)
    assert found.df == 2
    assert found.pvalue < 1e-3 < 0.01 < goodness_of_fit(fits[3]).pvalue


def test_two_sample_methods_say_which_settings_they_ignore():
    found = compare(SERIES[:2], "pooled", order=2)
    assert found.pvalue == compare(SERIES[:2], "pooled").pvalue
    assert found.notes[-1].text == "Method 'pooled' does not use 'order'."


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "ration"}, "Did you mean 'ratio'"),
        ({"hypothesis": "same"}, "not a known hypothesis"),
        ({"statistic": "t"}, "not a known statistic"),
        ({"statistics": "lr"}, "Did you mean 'statistic'"),
        ({"hypothesis": "proportional", "order": 0}, "order of 1 or more"),
        ({"hypothesis": SHAPES}, "needs a fixed order"),
        ({"hypothesis": SHAPES, "order": 1}, "4 columns"),
        ({"hypothesis": SHAPES[[0, 0]], "order": 2}, "dependent"),
        ({"hypothesis": SHAPES, "method": "arma"}, "no matrix"),
        ({"replications": 5}, "from 19"),
        ({"calibration": "shuffled"}, "Did you mean 'shuffle'"),
        ({"prepare": "yes"}, "True or False"),
        ({"seed": -1}, "seed=-1"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(CepstraError, match=message):
        compare(SERIES, **options)
