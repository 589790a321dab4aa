import numpy as np
import pandas as pd
import pytest

from cepstra import CepstraError
from cepstra.intake import as_observations, in_years
from cepstra.series import SeriesSet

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
    ],
)
def test_nan_is_a_gap_in_every_kind_of_series(series):
    observed = as_observations(series)
    assert (len(observed), observed.unit) == (1, "sample")
    assert np.array(observed[0]).tolist() == [[0, 2], [1, 3]]


def test_an_index_gives_times_that_may_be_unsorted_uneven_and_repeated():
    frame = pd.DataFrame({"a": [1, 2, 3, 4], "b": [5, None, 7, 8]}, index=[9.5, 1, 2, 2])
    observed = as_observations(frame)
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
    observed = in_years(as_observations(pd.Series([1, 2, 3], pd.to_datetime(dates))))
    assert (observed.unit, observed.calendar) == ("year", True)
    assert observed.times - 2000 == pytest.approx(years, abs=1e-3)


def test_a_series_set_keeps_its_own_times():
    series = SeriesSet.from_arrays([[1, 2]], start=10, step=5, unit="s")
    assert in_years(as_observations(series)).times.tolist() == [10, 15]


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
    ],
)
def test_bad_input_is_named(series, message):
    with pytest.raises(CepstraError, match=message):
        as_observations(series)
