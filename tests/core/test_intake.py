import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import cepstra
from cepstra import CepstraError, simulate
from cepstra.core.intake import as_even_series, as_series_set
from cepstra.core.series import SeriesSet

GAPPY = [1.0, np.nan, 3.0]


@pytest.mark.parametrize(
    "series",
    [
        GAPPY,
        np.array(GAPPY),
        np.array([GAPPY]),
        np.ma.masked_equal([1, -9, 3], -9),
        {"a": GAPPY},
        (row for row in [GAPPY]),
        pd.Series(GAPPY),
        pd.Series([1, None, 3], dtype="Int64"),
        pd.DataFrame({"a": GAPPY}),
        xr.DataArray(GAPPY),
        xr.Dataset({"a": ("x", GAPPY)}),
    ],
)
def test_nan_is_a_gap_in_every_kind_of_series(series):
    observed = as_series_set(series).observations()
    assert (len(observed), observed.unit) == (1, "sample")
    assert np.array(observed[0]).tolist() == [[0, 2], [1, 3]]


def test_an_index_gives_times_that_may_be_unsorted_uneven_and_repeated():
    frame = pd.DataFrame({"a": [1, 2, 3, 4], "b": [5, None, 7, 8]}, index=[9.5, 1, 2, 2])
    observed = as_series_set(frame).observed
    assert np.array(observed[0]).tolist() == [[1, 2, 2, 9.5], [2, 3, 4, 1]]
    assert np.array(observed[1]).tolist() == [[2, 2, 9.5], [7, 8, 5]]


@pytest.mark.parametrize(
    ("dates", "years"),
    [
        (["2000-01-31", "2000-02-29", "2000-04-30"], [0, 1 / 12, 3 / 12]),
        (["2000-12-31", "2001-12-31", "2003-12-31"], [0, 1, 3]),
        (["2000-01-02", "2000-02-20", "2000-04-09"], np.array([1, 50, 99]) / 365.2425),
    ],
)
def test_only_dates_that_stand_for_their_month_or_year_are_rounded_to_it(dates, years):
    observed = as_series_set(pd.Series([1, 2, 3], pd.to_datetime(dates))).in_years().observations()
    assert (observed.unit, observed.calendar) == ("year", True)
    assert observed.times - 2000 == pytest.approx(years, abs=1e-3)


def test_a_series_set_keeps_its_own_times():
    series = SeriesSet.from_arrays([[1, 2]], start=10, step=5, unit="s")
    assert as_series_set(series).in_years().observed.times.tolist() == [10, 15]


@pytest.mark.parametrize(
    ("series", "message"),
    [
        ("file.csv", "cepstra.read"),
        ([], "no series"),
        ({"a": [1, np.inf]}, "'a' has an infinite value at position 2"),
        ({"a": [np.nan]}, "'a' has no values"),
        (pd.DataFrame({"a": ["x"]}), "'a' holds something other than numbers"),
        (pd.DataFrame({"a": pd.to_datetime(["2000"])}), "Make it the index"),
        (pd.DataFrame([[1, 2]], columns=["a", "a"]), "repeat"),
        (pd.Series([1, 2], ["x", "y"]), "does not give a time"),
        ([pd.Series([1, 2]), [1, 2]], "not a pandas Series"),
        (pd.Series([1, 2], [0, np.inf]), "does not give a time"),
        (pd.Series([1, 2]).groupby([0, 1]), "other than numbers"),
        (xr.DataArray(np.ones((0, 3))), "holds no series"),
        (xr.DataArray(1), "holds no series"),
    ],
)
def test_bad_input_is_named(series, message):
    with pytest.raises(CepstraError, match=message):
        as_series_set(series)


NOISE = simulate.arma([0.5], length=240, count=3, seed=1) + np.arange(240) / 100
DAILY = pd.DataFrame(NOISE.T, pd.date_range("2001", periods=240), list("abc")).rename_axis("time")
KEPT = np.sort(np.random.default_rng(1).choice(240, 200, replace=False))
HOURS = np.random.default_rng(2).exponential(24, 240).cumsum().round()
UNEVEN = {
    "gaps": DAILY.iloc[KEPT],
    "nan": DAILY.iloc[KEPT].asfreq("D"),
    "scattered": DAILY.set_axis(pd.Timestamp("2001") + pd.to_timedelta(HOURS, "h")),
}
QUICK = {"replications": 49, "seed": 1}
# Numbers that do not depend on the unit of time.
ON_EVEN_STEPS = {
    "compare": lambda x: cepstra.compare(x, order=2, published=True).statistic,
    "compare_pairs": lambda x: cepstra.compare_pairs(x, "pooled").pvalues,
    "distances": lambda x: cepstra.distances(x, order=2).condensed,
    "fit_ratio_model": lambda x: cepstra.fit_ratio_model(x, 2, prepare=False).theta,
    "multitaper": lambda x: np.diff(np.log(cepstra.multitaper(x).power)),
    "periodogram": lambda x: np.diff(np.log(cepstra.periodogram(x).power)),
    "sync_test": lambda x: cepstra.sync_test(x, **QUICK).statistic,
    "trend_clusters": lambda x: cepstra.trend_clusters(x, **QUICK).overall.statistic,
}
AT_OWN_TIMES = {
    "compare_trends": lambda x: cepstra.compare_trends(x).statistic,
    "find_groups": lambda x: cepstra.find_groups(x, 2).confidence,
    "lomb_scargle": lambda x: cepstra.lomb_scargle(x).power,
    "trend_slopes": lambda x: cepstra.trend_slopes(x)["slope"].to_numpy(),
}


@pytest.mark.parametrize("kind", UNEVEN)
@pytest.mark.parametrize("function", [*ON_EVEN_STEPS, *AT_OWN_TIMES])
def test_an_unevenly_dated_frame_gives_what_its_file_gives(function, kind, tmp_path):
    frame, call = UNEVEN[kind], (ON_EVEN_STEPS | AT_OWN_TIMES)[function]
    frame.to_csv(tmp_path / "a.csv", index_label="time")
    expected = call(cepstra.read(tmp_path / "a.csv"))
    told = pytest.warns(UserWarning, match="needs even steps")
    with told if function in ON_EVEN_STEPS else warnings.catch_warnings(action="error"):
        assert call(frame) == pytest.approx(expected, rel=1e-6)
    assert call(cepstra.read(frame)) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    "call",
    [
        cepstra.periodogram,
        cepstra.multitaper,
        cepstra.distances,
        cepstra.fit_ratio_model,
        cepstra.compare,
        cepstra.compare_pairs,
        lambda x: cepstra.compare(x[["a", "b"]], "pooled"),
        lambda x: cepstra.compare_pairs(x, "log_periodogram"),
        lambda x: cepstra.fit_exp_model(x["a"]),
        lambda x: cepstra.sync_test(x, **QUICK),
        lambda x: cepstra.wavk_test(x["a"], **QUICK),
        lambda x: cepstra.trend_clusters(x, **QUICK),
    ],
)
def test_a_result_says_once_that_even_steps_were_made(call):
    with pytest.warns(UserWarning, match="filled by interpolation") as caught:
        result = call(UNEVEN["gaps"])
    assert [warning.filename for warning in caught] == [__file__]
    assert [note.warning for note in result.notes if note.code == "made_even"] == [True]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("function", [*ON_EVEN_STEPS, *AT_OWN_TIMES])
def test_every_form_of_one_table_gives_the_same(function):
    call = (ON_EVEN_STEPS | AT_OWN_TIMES)[function]
    array = xr.DataArray(DAILY, dims=("time", "station"))
    forms = [array, array.T, DAILY.to_xarray(), dict(DAILY.items()), DAILY.iloc[::-1]]
    expected = call(DAILY)
    for form in forms:
        assert call(form) == pytest.approx(expected)


def test_spectra_count_steps_whatever_the_index():
    assert cepstra.periodogram(DAILY).frequencies[0] == 1 / 240
    mixed = cepstra.periodogram({"fine": DAILY["a"], "coarse": DAILY["b"][::2]})
    assert mixed["fine"][0][0] == mixed["coarse"][0][0] == 1 / 240
    with pytest.warns(UserWarning, match="rows were taken as equal steps"):
        named = cepstra.periodogram(DAILY.rename(index="row {}".format))
    assert named.power == pytest.approx(cepstra.periodogram(NOISE).power)


def test_one_sample_a_month_is_even_on_whichever_day_it_was_taken():
    days = pd.to_timedelta(np.random.default_rng(1).integers(28, size=40), "D")
    series = pd.Series(NOISE[0, :40], pd.date_range("2001", periods=40, freq="MS") + days)
    even = as_even_series(series)
    assert (even.unit, even.steps[0], even.notes) == ("year", 1 / 12, ())
    assert as_series_set(series).unit == "day"


def test_xarray_coordinates_become_attributes():
    array = xr.DataArray(DAILY, dims=("time", "station"), attrs={"units": "K"}).assign_coords(
        lat=("station", np.float32([0.1, 2, 3])), opened=("station", DAILY.index[:3]), run="x"
    )
    series = cepstra.read(array)
    assert (series.names, series.unit, series.calendar) == (("a", "b", "c"), "day", True)
    row = series.attributes.loc["a"]
    assert row[["station", "lat", "latitude", "run", "unit"]].tolist() == ["a", 0.1, 0.1, "x", "K"]
    assert SeriesSet.from_arrays(array)["b"].tolist() == NOISE[1].tolist()


def test_a_grid_gives_a_series_a_cell_and_names_the_empty_ones():
    values = np.arange(2 * 12 * 2.0).reshape(2, 12, 2)
    values[1, :, 0] = np.nan
    months = xr.date_range("2000", periods=12, freq="MS", calendar="360_day", use_cftime=True)
    grid = xr.Dataset(
        {"tas": (("lat", "T", "lon"), values), "height": (("lon", "lat"), [[1, 2], [3, 4]])},
        {"lat": [10, 20], "lon": [5, 6], "T": months},
    )
    with pytest.warns(UserWarning, match="having no values: 'lat 20 lon 5'"):
        series = as_series_set(grid)
    assert series.names == ("lat 10 lon 5", "lat 10 lon 6", "lat 20 lon 6")
    assert series.attributes["height"].tolist() == [1, 3, 4]
    assert series.coordinates["longitude"].tolist() == [5, 6, 6]
    times, own = series.observed[1]
    assert (own == values[0, :, 1]).all() and times == pytest.approx(2000 + np.arange(12) / 12)


def test_an_unclear_time_dimension_is_never_guessed_in_silence():
    with pytest.warns(UserWarning, match="'dim_1' was taken"):
        assert len(as_series_set(xr.DataArray(NOISE))) == 3
    wells = xr.DataArray(NOISE.T, {"well": list("abc")}, ("cycle", "well"))
    assert as_series_set(wells).names == ("a", "b", "c")
    with pytest.warns(UserWarning, match="'year', 'month', 'month' was taken"):
        as_series_set(xr.DataArray(NOISE, dims=("year", "month")))
    trials = xr.DataArray(NOISE, {"recorded": ("trial", DAILY.index[:3])}, ("trial", "sample"))
    with pytest.warns(UserWarning, match="'sample' was taken"):
        assert len(as_series_set(trials)) == 3


@pytest.mark.parametrize(
    ("dim", "coords", "step"),
    [
        ("time", {"month": np.arange(240) % 12}, 1),
        ("time", {"time": np.arange(240) * 2, "lead": pd.to_timedelta(range(240), "h")}, 2),
        ("index", {"index": np.arange(240), "time": np.arange(240) / 2}, 0.5),
        ("row", {"year": 1500 + 2 * np.arange(240)}, 2),
    ],
)
def test_the_time_is_told_from_the_other_coordinates_along_it(dim, coords, step):
    array = xr.DataArray(NOISE[0], {name: (dim, own) for name, own in coords.items()}, [dim])
    assert set(np.diff(as_series_set(array).observed[0][0])) == {step}


def test_no_variable_of_a_dataset_is_dropped_in_silence():
    axes = {"time": DAILY.index, "later": DAILY.index[:100].rename("later")}
    two = xr.Dataset({"a": ("time", NOISE[0]), "b": ("later", NOISE[1, :100])}, axes)
    assert as_series_set(two).observed.lengths.tolist() == [240, 100]
    with pytest.warns(UserWarning, match="the variables 'b'"):
        assert len(as_series_set(two.assign(c=(("site", "time"), NOISE)))) == 4


def test_dates_of_a_models_calendar_keep_it():
    days = xr.date_range("2001", periods=240, calendar="360_day", use_cftime=True)
    series = cepstra.read(xr.DataArray(NOISE[0], {"time": days}), start="2001-02")
    assert series[0][0] == NOISE[0, 30]


MONTHS = pd.date_range("2001", periods=240, freq="MS")
LONG = pd.DataFrame({"site": np.repeat(list("abc"), 240), "value": NOISE.ravel()})


@pytest.mark.parametrize(
    ("series", "said"),
    [
        (DAILY.set_axis(pd.date_range("2001", periods=240, freq="1500ns")), None),
        (DAILY.set_axis(pd.Index([1, None, 3], "Int64", name="site"), axis=1), None),
        (LONG.groupby("site")["value"].apply(np.array), None),
        ({site: rows["value"] for site, rows in LONG.groupby("site")}, None),
        ([pd.Series(row, np.arange(240) * (i + 1)) for i, row in enumerate(NOISE)], "unnamed"),
        (DAILY.set_axis(MONTHS.strftime("%Y%m").astype(int)), "would keep 5%"),
        (DAILY.set_axis([7] * 240), "too few distinct times"),
    ],
)
def test_spectra_take_rows_as_steps_where_the_index_has_no_more_to_say(series, said):
    with pytest.warns(UserWarning, match=said) if said else warnings.catch_warnings(action="error"):
        found = as_even_series(series, in_steps=True)
    assert (found.rows == NOISE).all() and not found.starts.any() and (found.steps == 1).all()


def test_sorting_rows_and_cutting_values_are_said():
    with pytest.warns(UserWarning, match="put in the order of their index"):
        assert (
            as_even_series(DAILY.sample(frac=1, random_state=1), in_steps=True).rows == NOISE
        ).all()
    with pytest.warns(UserWarning, match="keeps 75% of the values"):
        as_even_series(DAILY.drop(DAILY.index[90:210]))
