import numpy as np
import pytest
from numpy.testing import assert_allclose

from cepstra import CepstraError, compare
from cepstra.comparison.ratio.pairs import pairwise_tests
from cepstra.simulate import arma


@pytest.mark.parametrize(("hypothesis", "order"), [("equal", "aic"), ("proportional", 2)])
def test_each_pair_has_its_own_two_series_statistic(hypothesis, order):
    series = dict(
        zip("abcd", arma([[0], [0.6], [0], [0.2]], length=60, count=4, seed=1), strict=True)
    )
    table = pairwise_tests(series, hypothesis, order, robust=False).table
    assert (table["first"] + table["second"]).tolist() == ["ab", "ac", "ad", "bc", "bd", "cd"]
    for row in table.itertuples():
        alone = compare(
            [series[row.first], series[row.second]], "ratio", hypothesis, order, robust=False
        )
        assert (row.order, row.df) == (alone.order, alone.df)
        assert_allclose(
            [row.chi_square_statistic, row.chi_square_pvalue],
            [alone.chi_square_statistic, alone.chi_square_pvalue],
            1e-6,
        )


def test_differences_survive_adjustment_for_thousands_of_pairs():
    values = arma(0.3, length=120, count=80, seed=1, df=8)
    values[0] *= 4
    found = pairwise_tests(values, order=2, adjustment="bonferroni")
    assert (found.adjusted[:79] < 0.05).all()
    assert (found.adjusted[79:] > 0.05).all()


@pytest.mark.parametrize("lengths", [[50] * 60, range(60, 300, 4)])
def test_null_pvalues_hold_with_heavy_tails(lengths):
    rng = np.random.default_rng(1)
    sets = [[arma(0.5, length=n, seed=rng, df=8)[0] for n in lengths] for _ in range(4)]
    pvalues = np.array([pairwise_tests(series, order=2, seed=rng).pvalues for series in sets])
    assert 0.025 < (pvalues < 0.05).mean() < 0.075


def test_size_limit():
    with pytest.raises(CepstraError, match="limited to 300 series"):
        pairwise_tests(arma(length=20, count=301, seed=1))
