from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from cepstra import CepstraError, compare_trends
from cepstra.core.attributes import Attributes, Quantity
from cepstra.core.intake import as_series_set
from cepstra.simulate import arma

T = np.arange(100) / 100
CURVE = 30 * np.maximum(T - 0.35, 0) ** 1.3


def noise(count, seed=1, length=100):
    return arma([0.4], length=length, count=count, seed=seed)


def test_what_series_share_cancels_whatever_its_shape():
    own = noise(3)
    shared = CURVE + 20 * noise(1, seed=2) + np.array([[0], [5], [-300]])
    assert compare_trends(own + shared).pvalue == pytest.approx(compare_trends(own).pvalue, 1e-4)


def test_the_test_holds_its_level_and_has_power():
    draws = arma([0.5], length=76, count=900, seed=3).reshape(-1, 3, 76)
    assert 0.015 < np.mean([compare_trends(rows).pvalue <= 0.05 for rows in draws]) < 0.085
    draws[:, 0] += np.linspace(0, 4.5, 76)
    assert np.mean([compare_trends(rows).pvalue <= 0.05 for rows in draws[:100]]) > 0.85


@pytest.mark.parametrize(
    "shape",
    [np.exp(-0.5 * ((T - 0.5) / 0.1) ** 2), np.abs(2 * T - 1), T > 0.6, np.cos(5 * np.pi * T)],
    ids=["bump", "vee", "step", "wave"],
)
def test_a_difference_of_any_shape_is_seen(shape):
    assert compare_trends(noise(2) + np.array([12 * shape, 0 * T]) + CURVE).pvalue < 0.01


def test_spans_say_when_and_by_how_much():
    later = 20 * np.maximum(T - 0.6, 0)
    [span] = compare_trends(noise(2) / 2 + [later, 0 * T]).spans.itertuples()
    assert (span.start, span.end) == pytest.approx((60, 99), abs=6)
    assert span.change == pytest.approx(8, abs=1.5)
    peak = 10 * np.maximum(1 - np.abs(T - 0.5) / 0.2, 0)
    spans = compare_trends(noise(2) / 2 + [0 * T, peak]).spans
    assert spans[["start", "end"]].to_numpy() == pytest.approx(
        np.array([[30, 50], [50, 70]]), abs=6
    )
    assert spans.change.tolist() == pytest.approx([-10, 10], abs=2)
    assert compare_trends(noise(2)).spans.empty


def test_pairs_and_groups_tell_which_differ():
    slopes = {"a": 0, "b": 0, "c": 12, "d": 12, "e": 30}
    result = compare_trends(
        dict(zip(slopes, noise(5) + np.outer([*slopes.values()], T), strict=True))
    )
    assert result.groups == [["e"], ["c", "d"], ["a", "b"]]
    for pair in result.pairs.itertuples():
        truth = (slopes[pair.first] - slopes[pair.second]) / 100
        assert pair.low < truth < pair.high
        assert (pair.adjusted <= 0.05) == (truth != 0)


@pytest.mark.parametrize("seed", range(3))
def test_no_two_members_of_a_group_differ(seed):
    result = compare_trends(noise(12, seed) + np.outer(np.arange(12), 1.5 * T))
    differing = result.pairs.query("adjusted <= 0.05")
    together = {pair for group in result.groups for pair in combinations(group, 2)}
    assert together and len(differing)
    assert not together & set(zip(differing["first"], differing["second"], strict=True))


def test_a_short_or_noisy_record_does_not_hide_a_difference_between_the_rest():
    rows = noise(5) * [[1], [1], [1], [1], [100]] + np.outer([8, 0, 0, 0, 0], T)
    rows[2, 15:], rows[3, :80] = np.nan, np.nan
    result = compare_trends(dict(zip("abcde", rows, strict=True)))
    pairs = result.pairs.set_index(["first", "second"])
    assert pairs["values"][[("a", "b"), ("a", "c"), ("a", "d")]].tolist() == [100, 15, 20]
    assert ("c", "d") not in pairs.index
    assert pairs.adjusted["a", "b"] < 0.01
    assert "1 shares too few" in result.notes[0].text


def test_staggered_stamps_and_unequal_steps_are_matched():
    def trace(times, seed):
        return pd.Series(np.tanh((times - 50) / 20) + noise(1, seed, len(times))[0] / 100, times)

    staggered = compare_trends([trace(np.arange(100.0), 1), trace(np.arange(100) + 0.4, 2)])
    assert staggered.pvalue > 0.05 and staggered.pairs["values"][0] == 99
    months = pd.date_range("1950", periods=600, freq="MS")
    monthly = pd.Series(noise(1, 3, 600)[0] + 9 * (months.month < 4), months, name="monthly")
    annual = monthly.resample("YS").mean().rename("annual") + np.arange(50) / 10
    [pair] = compare_trends([annual, monthly]).pairs.itertuples()
    assert (pair.difference, pair.low, pair.values) == pytest.approx((0.1, 0.1, 50))


def test_many_series_are_each_compared_with_the_others():
    rows = noise(150) + CURVE + np.arange(150)[:, None]
    rows[:60, :40] = np.nan
    assert compare_trends(rows).pvalue > 0.05
    rows[99] += 12 * T
    result = compare_trends(rows)
    assert result.pairs.query("adjusted <= 0.05")["first"].tolist() == ["series_100"]
    assert result.pairs.difference[99] == pytest.approx(0.12, abs=0.02)
    assert sum(map(len, result.groups)) == 150
    assert ["series_100"] in result.groups


def test_only_like_quantities_are_compared():
    heat, rain = Quantity("temperature"), Quantity("rain")
    observed = replace(as_series_set(noise(3)), known=Attributes(quantities=(heat, rain, heat)))
    assert compare_trends(observed).pairs[["first", "second"]].to_numpy().tolist() == [
        ["series_1", "series_3"]
    ]
    with pytest.raises(CepstraError, match="different quantities"):
        compare_trends(observed.select([0, 1]))


def test_copies_do_not_differ_and_exact_lines_do():
    [values] = noise(1)
    assert compare_trends([values, values + 1e3 / 3]).pvalue == 1
    assert compare_trends([values, values + T]).pvalue == 0


@pytest.mark.parametrize(
    ("series", "message"),
    [([T], "use trend_slopes"), ([pd.Series(T), pd.Series(T, range(97, 197))], "share 8 times")],
)
def test_nothing_to_compare_is_an_error(series, message):
    with pytest.raises(CepstraError, match=message):
        compare_trends(series)
