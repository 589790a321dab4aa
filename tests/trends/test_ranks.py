import numpy as np
import pandas as pd
import pytest
from scipy import stats

from cepstra import trend_slopes
from cepstra.simulate import arma
from cepstra.trends.ranks import sen_and_score
from cepstra.trends.slope_selection import select_slopes


@pytest.fixture
def peer():
    return pytest.importorskip("pymannkendall")


def simulated(length, decimals):
    return (arma([0.6], length=length, count=4, seed=length) + np.linspace(0, 1, length)).round(
        decimals
    )


@pytest.mark.parametrize("decimals", [0, 1, 12])
@pytest.mark.parametrize("length", [9, 60, 151])
def test_sen_and_mann_kendall_equal_scipy_and_pymannkendall(peer, length, decimals):
    rows = simulated(length, decimals)
    for values, found in zip(rows, trend_slopes(rows).itertuples(), strict=True):
        plain = peer.original_test(values)
        with np.errstate(invalid="ignore"):
            corrected = peer.hamed_rao_modification_test(values).p
        assert found.sen == pytest.approx(stats.theilslopes(values).slope, abs=1e-14)
        assert (found.sen, found.tau) == pytest.approx((plain.slope, plain.Tau), abs=1e-14)
        assert found.mk_pvalue == pytest.approx(plain.p, abs=1e-12)
        assert found.mk_corrected_pvalue == pytest.approx(corrected, abs=1e-12, nan_ok=True)


@pytest.mark.parametrize("decimals", [0, 12])
def test_the_seasonal_tests_equal_pymannkendalls(peer, decimals):
    months = pd.date_range("1990", periods=120, freq="MS")
    values = simulated(120, decimals)[0] + np.tile(np.arange(12), 10)
    found = trend_slopes(pd.Series(values, months)).iloc[0]
    assert found.mk_seasonal
    assert found.mk_corrected_pvalue == pytest.approx(peer.correlated_seasonal_test(values).p)
    values[[5, 6, 40, 77, 119]] = np.nan
    found, theirs = trend_slopes(pd.Series(values, months)).iloc[0], peer.seasonal_test(values)
    assert (found.sen, found.tau, found.mk_pvalue) == pytest.approx(
        (theirs.slope, theirs.Tau, theirs.p)
    )


def test_uneven_times_and_replicates_agree_with_scipy():
    rng = np.random.default_rng(1)
    times, values = np.sort(rng.integers(0, 40, 60)), rng.normal(size=60).round(1)
    found = trend_slopes(pd.Series(values, times)).iloc[0]
    assert found.sen == pytest.approx(stats.theilslopes(values, times).slope)
    # SciPy has the same variance, and no continuity correction.
    score = abs(sen_and_score(times, values[None])[1][0])
    theirs = stats.norm.isf(stats.kendalltau(times, values).pvalue / 2)
    assert stats.norm.isf(found.mk_pvalue / 2) == pytest.approx(theirs * (score - 1) / score)


@pytest.mark.parametrize("length", [4, 9, 50, 201])
def test_the_search_finds_the_median_of_all_pairs(length):
    rng = np.random.default_rng(length)
    steps = np.arange(length, dtype=float)
    for times in (steps, steps // 2, 1950 + steps / 12, np.sort(rng.exponential(size=length))):
        noise = rng.normal(size=(6, length))
        rows = np.vstack(
            [
                *(noise, noise.round(), (noise + steps).round(), noise > 1, 1e6 + noise / 1e3),
                rng.standard_cauchy((6, length)),
                [3 * times, np.exp(5 * steps / length), 0 * steps],
            ]
        )
        (slopes, scores), (listed, counted) = select_slopes(times, rows), sen_and_score(times, rows)
        assert slopes == pytest.approx(listed, rel=1e-9, abs=1e-12)
        assert scores.tolist() == counted.tolist()
