import numpy as np
import pytest

from cepstra import sync_test, wavk_test
from cepstra.report.disagreement import explain_disagreement
from cepstra.simulate import arma
from tests.trends.wavk.naive import time, trending


def test_the_level_holds_where_the_published_test_fails():
    noise = arma([0.8], length=66, count=450, seed=1).reshape(150, 3, 66) * [[1], [2], [4]]
    rates = {
        method: np.mean(
            [
                sync_test(rows + 8 * time(66), 1, method, 3, seed, replications=39).pvalue <= 0.05
                for seed, rows in enumerate(noise)
            ]
        )
        for method in ("calibrated", "published")
    }
    assert rates["calibrated"] < 0.1 < 0.2 < rates["published"]


def test_unequal_slopes_differ_in_units_but_not_in_shape():
    series = trending([10, 20, 40])
    equal, shape = (sync_test(series, seed=1, hypothesis=h) for h in ("equal", "proportional"))
    assert equal.pvalue < 0.01 and equal.deciding_part == "difference"
    assert shape.pvalue > 0.05
    assert "data's units" in equal.hypothesis and "shape" in shape.hypothesis


def test_a_rise_and_a_fall_are_not_one_shape():
    assert sync_test(trending([10, -10]), seed=1, hypothesis="proportional").pvalue < 0.01


def test_a_common_curve_fails_the_form_part_only():
    series = trending([0, 0, 0], 120) + 40 * (time(120) - 0.5) ** 2
    result = sync_test(series, seed=1)
    assert result.pvalue < 0.01 and result.deciding_part == "form"
    assert "trend_form" in [note.code for note in result.notes]
    assert sync_test(series, seed=1, check_form=False).pvalue > 0.05
    assert sync_test(series, 2, seed=1).parts[1].statistic < result.statistic / 10


def test_a_single_trend_is_not_absorbed_by_the_filter():
    (line,) = trending([10], 100)
    assert wavk_test(line, 0, seed=1).pvalue < 0.01
    assert wavk_test(line, 1, seed=1).pvalue > 0.05


def test_the_result_does_not_depend_on_offsets_or_the_unit():
    series = trending([4, 5, 6])
    plain, moved = (sync_test(s, seed=1) for s in (series, 50 * series + [[1e8], [0], [-273]]))
    assert moved.pvalue == plain.pvalue
    assert moved.contributions == pytest.approx(plain.contributions, abs=1e-6)
    assert moved.slope == pytest.approx(50 * plain.slope)


def test_the_slope_error_allows_for_autocorrelation():
    result = sync_test(trending([5, 5, 5, 5], 1000, phi=0.7), seed=1, replications=299)
    assert result.slope_error == pytest.approx(np.sqrt(12 / 1000**3 / 4) / 0.3, rel=0.2)
    assert abs(result.slope - 5 / 1000) < 3 * result.slope_error


@pytest.mark.parametrize("method", ["calibrated", "published"])
def test_the_parts_of_a_result_agree(method):
    series = trending([3, 4, 5]) + np.array([[10], [20], [60]])
    result = sync_test(series, method=method, seed=1, replications=10_500)
    intercept, slope = result.coefficient_table.estimate
    assert result.trend == pytest.approx(intercept + slope * time(66))
    assert result.slope == pytest.approx(slope / 66)
    assert result.fitted.mean(axis=1) == pytest.approx(series.mean(axis=1))
    assert result.own_slopes == pytest.approx(np.polyfit(result.times, series.T, 1)[0])
    assert result.series_table.contribution.sum() == pytest.approx(result.statistic)
    assert len(result.bootstrap) == 10_000


def test_a_disagreement_names_its_cause():
    series = trending([10, 20, 40], phi=0)
    calibrated, published = (sync_test(series, 1, m, seed=1) for m in ("calibrated", "published"))
    assert "hides a difference" in explain_disagreement(calibrated, published)
    assert explain_disagreement(calibrated, calibrated) is None
