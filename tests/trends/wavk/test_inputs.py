import numpy as np
import pandas as pd
import pytest

from cepstra import CepstraError, SeriesSet, sync_test, wavk_test
from tests.trends.wavk.naive import time, trending

pytestmark = pytest.mark.filterwarnings("error")
A, B = trending([4, 4], 80)
METHODS = ["calibrated", "published"]


def quick(series, **options):
    return sync_test(series, **{"seed": 1, "replications": 39, **options})


def codes(result):
    return [note.code for note in result.notes]


def stamped(index_a, index_b):
    return {"a": pd.Series(A, index_a), "b": pd.Series(B, index_b)}


def dates(start, frequency):
    return pd.date_range(start, periods=80, freq=frequency)


@pytest.mark.parametrize(
    ("series", "first", "unit"),
    [
        (SeriesSet.from_arrays([A, B], start=[1900, 1910], unit="year"), 1910, "year"),
        (stamped(range(1900, 1980), range(1910, 1990)), 1910, "time unit"),
        (pd.DataFrame(stamped(range(80), range(10, 90))).iloc[::-1], 10, "time unit"),
        (stamped(list(map(str, range(80))), list(map(str, range(10, 90)))), 10, "time unit"),
        (stamped(dates("1900", "YS"), dates("1910", "YE")), 1910, "year"),
        (stamped(dates("2000-03", "ME"), dates("2001-01", "MS").to_period()), 2001, "year"),
        (list(stamped(dates("1970-01-01", "D"), dates("1970-01-11", "D")).values()), 10, "day"),
        (stamped(dates("1970-01-01 14:00", "h"), dates("1970-01-02", "h")), 1, "day"),
    ],
)
def test_series_are_aligned_on_their_stamps(series, first, unit):
    result = quick(series)
    np.testing.assert_array_equal(result.values, [A[10:], B[:70]])
    assert (result.times[0], result.unit) == (pytest.approx(first), unit)
    assert "common_span" in codes(result)


@pytest.mark.parametrize(
    ("index", "remedy", "value"),
    [
        ([*range(40), *range(41, 81)], "1 missing value was filled", (B[39] + B[40]) / 2),
        ([*range(41), *range(40, 79)], "values at one time were averaged", (B[40] + B[41]) / 2),
    ],
)
def test_a_gap_or_a_repeated_time_is_remedied_and_said(index, remedy, value):
    with pytest.warns(UserWarning, match=remedy):
        result = quick(stamped(range(80), index))
    assert result.values[1, 40] == pytest.approx(value)
    assert "made_even" in codes(result)


def test_the_slope_is_per_unit_of_time():
    monthly = quick(stamped(dates("2000", "MS"), dates("2000", "MS")))
    assert monthly.slope == pytest.approx(12 * quick([A, B]).slope)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("series", "options", "message"),
    [
        ([A], {}, "at least two"),
        ([], {}, "no series"),
        ([A, B[:60]], {}, "no time stamps"),
        ([A[:12], B[:12]], {}, "too short for any window"),
        ({"a": A, "flat": np.full(80, 0.1)}, {}, "'flat' is constant"),
        ({"a": A, "year": np.arange(1900, 1980)}, {}, "'year' is an exact linear trend"),
        (stamped(range(80), range(100, 180)), {}, "do not overlap: 'a' ends at 79"),
        (stamped(range(80), range(0, 160, 2)), {}, "times do not match"),
        (stamped(range(80), np.arange(80) + 0.5), {}, "fall between"),
        (stamped(range(80), dates("2000", "D")), {}, "same kind of index"),
        (stamped(range(80), [f"row {i}" for i in range(80)]), {}, "does not give a time"),
        ({"a": pd.Series(A), "b": B}, {}, "time index, or none"),
        ([A, np.where(np.arange(80) == 5, np.nan, B)], {}, "missing"),
        ([A, 1e200 * B], {}, "Change its unit"),
        ([A, B], {"seed": -1}, "seed=-1 is not valid"),
        ([A, B], {"degree": -1}, "degree is -1"),
        ([A, B], {"degree": 1.5}, "whole number"),
        ([A, B], {"degree": 40}, "allow 20"),
        ([A, B], {"window": 70}, "allow 40"),
        ([A, B], {"ar_order": 70}, "allow 20"),
        ([A, B], {"hypothesis": "eqal"}, "Did you mean 'equal'"),
        ([A, B], {"regressors": np.ones(80)}, "'x1' is constant"),
        ([A, B], {"regressors": {"up": time(80), "down": -time(80)}}, "'down' is constant, or"),
        ([A, B], {"regressors": time(70)}, "each of the 80"),
    ],
)
def test_mistakes_are_explained(series, options, message, method):
    with pytest.raises(CepstraError, match=message):
        quick(series, method=method, **options)


def test_wavk_test_takes_exactly_one_series_in_any_shape():
    shapes = [A, list(A), [A], pd.Series(A), pd.DataFrame({"a": A}), {"a": A}]
    assert len({wavk_test(x, seed=1, replications=39).statistic for x in shapes}) == 1
    with pytest.raises(CepstraError, match="use sync_test"):
        wavk_test([A, B])


@pytest.mark.parametrize("method", METHODS)
def test_regressors_stand_in_for_the_polynomial(method):
    series = stamped(range(1900, 1980), range(1900, 1980))
    years = np.arange(1850.0, 2000)
    expected = quick(series, degree=2, method=method)
    for regressors in (
        np.column_stack([time(80), time(80) ** 2]),
        pd.DataFrame({"t": time(80), "t2": time(80) ** 2}),
        lambda times: {"t": times, "t2": times**2},
        pd.DataFrame({"t": years, "t2": years**2}, years),
    ):
        result = quick(series, regressors=regressors, method=method)
        assert result.statistic == pytest.approx(expected.statistic, abs=1e-8)
        estimates = result.coefficient_table.estimate
    assert result.trend == pytest.approx(np.polyval(estimates[::-1], result.times), abs=1e-6)


def test_an_xarray_regressor_is_aligned_by_its_times_as_a_pandas_one_is():
    xr = pytest.importorskip("xarray")
    series = stamped(dates("1900", "YS"), dates("1900", "YS"))
    years = pd.date_range("1850", periods=150, freq="YS", name="time")
    forcing = pd.Series(np.sin(np.arange(150) / 20), years, name="forcing")
    expected = quick(series, regressors=forcing["1900":"1979"].to_numpy()).statistic
    array = xr.DataArray(forcing)
    untimed = xr.DataArray(array.values[50:130], dims="time")
    for regressors in (forcing, array, array[::-1], array.to_dataset(), untimed):
        assert quick(series, regressors=regressors).statistic == pytest.approx(expected)
    with pytest.raises(CepstraError, match="each of the 80"):
        quick(series, regressors=array[:80])


def test_the_indexed_regressors_of_a_mapping_are_aligned_as_a_frame_is():
    series = stamped(dates("1900", "YS"), dates("1900", "YS"))
    years = pd.date_range("1850", periods=150, freq="YS")
    forcing = pd.Series(np.sin(np.arange(150) / 20), years)
    within = forcing["1900":"1979"]
    frame = pd.DataFrame({"x": within, "t": time(80)})
    expected = quick(series, regressors=frame).statistic
    for x in (forcing, within, within[::-1], within.to_numpy(), within.reset_index(drop=True)):
        found = quick(series, regressors={"x": x, "t": time(80)})
        assert found.statistic == pytest.approx(expected)
        assert list(found.coefficient_table.index) == ["intercept", "x", "t"]
    assert quick([A, B], regressors={"x": within, "t": time(80)}).statistic == pytest.approx(
        expected
    )
    with pytest.raises(CepstraError, match="each of the 80"):
        quick(series, regressors={"x": forcing[:80]})


@pytest.mark.parametrize("method", METHODS)
def test_short_series_fall_back_to_the_smallest_window(method):
    result = quick([A[:15], B[:15]], method=method)
    assert result.windows == (3, 3) and "short_series" in codes(result)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("degree", [0, 1])
@pytest.mark.parametrize(
    "odd",
    [A, -A, time(80) ** 2, np.arange(80) % 2, np.arange(80) > 40, np.arange(80) == 7, A.cumsum()],
)
def test_degenerate_series_give_a_number_or_a_message(odd, degree, method):
    try:
        result = quick([A, odd], degree=degree, method=method)
    except CepstraError as error:
        assert "variance" in error.cause
    else:
        assert 0 < result.pvalue <= 1 and np.isfinite([result.statistic, result.slope_error]).all()


def test_a_seasonal_cycle_and_shared_noise_are_warned_of():
    noise = trending([1, 1, 1], 240)

    def monthly(rows):
        return quick(SeriesSet.from_arrays(rows, step=1 / 12, unit="year", calendar=True))

    assert codes(monthly(noise)) == []
    cycle = 2 * np.sin(np.arange(240) * np.pi / 6)
    assert codes(monthly([noise[0] + cycle, noise[1]])) == ["seasonal_cycle"]
    assert codes(monthly(noise[:2] + noise[2])) == ["dependent_series"]
    assert codes(monthly([noise[0, 1:], noise[0, :-1]])) == ["dependent_series"]
    assert "seasonal_cycle" in codes(monthly(noise[:, :20]))
