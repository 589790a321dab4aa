"""Gaps, sampling and the climate steps, against pandas, SciPy and worked examples."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal

from cepstra.errors import CepstraError
from cepstra.prepare.load import load_dataset, read
from tests.io.samples import said

NOISE = np.random.default_rng(5).normal(size=4000).round(4)


@pytest.fixture
def table(tmp_path):
    def write(times, heading="time_s", name="t.csv", **columns):
        frame = pd.DataFrame(columns or {"x": NOISE[: len(times)]}, index=times)
        frame.rename_axis(heading).to_csv(tmp_path / name)
        return tmp_path / name

    return write


def months(count, start="1950-01"):
    return pd.period_range(start, periods=count, freq="M")


def test_ends_are_trimmed_and_short_gaps_filled_and_counted(table):
    values = NOISE[:40].copy()
    values[[0, 1, 10, 39]] = np.nan
    present = np.delete(np.arange(40), [20, 21])
    path = table(present, x=values[present])
    dataset = load_dataset([path], read={}, prepare={}, encode={}, labels=None)
    values[[20, 21]] = np.nan
    np.testing.assert_allclose(dataset.for_trends[0], pd.Series(values[2:39]).interpolate())
    assert (dataset.for_trends.starts[0], dataset.for_trends.steps[0]) == (2, 1)
    [row] = dataset.contents.extents()
    assert (row.file, row.n_observed, dataset.filled[row.name]) == ("t.csv", 34, 3)


@pytest.mark.parametrize("count", [9, 12, 30, 300])
def test_any_one_absent_row_is_a_gap(count, table):
    for absent in {1, 2, count // 2, count - 2}:
        series = read(table(np.delete(np.arange(count), absent) / 2))
        assert (series.lengths[0], series.steps[0]) == (count, 0.5)


def test_long_gaps_follow_the_policy(table):
    path = table([*range(10), *range(20, 50)])
    longest = read(path, long_gaps="longest")
    assert (longest.starts[0], list(longest[0])) == (20, list(NOISE[10:40]))
    assert "only the longest usable stretch of 'x'" in said(longest)
    assert list(longest.observations().values) == list(NOISE[:40])
    assert read(path, long_gaps="fill").lengths[0] == read(path, max_gap=10).lengths[0] == 50
    for policy in ("error", "exclude"):
        with pytest.raises(CepstraError, match="lacks 10 values after 9"):
            read(path, long_gaps=policy)


@pytest.mark.parametrize(
    "times",
    [
        np.arange(200) + np.random.default_rng(1).uniform(-0.2, 0.2, 200),
        np.cumsum(np.random.default_rng(1).normal(1, 0.02, 200)),
        (np.arange(200) / 600).round(3) * 600,
    ],
    ids=["jitter", "adding up", "rounded"],
)
def test_jitter_is_even(times, table):
    series = read(table(times))
    assert list(series[0]) == list(NOISE[:200])
    assert series.steps[0] == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ([*range(100), *range(100, 140, 2)], "step changes"),
        ([*range(0, 200, 2), *range(200, 220)], "step changes|intervals run"),
        ([*range(100), *range(100, 400, 10)], "step changes"),
        ([*range(100), *(100 + 1.2 * np.arange(60))], "intervals run"),
        (np.cumsum(np.random.default_rng(1).exponential(size=200)), "intervals run"),
        (np.geomspace(1, 1000, 40), "intervals run|step changes"),
    ],
    ids=range(6),
)
def test_uneven_times_are_kept_and_resampled_or_refused_with_the_reason(times, message, table):
    series = read(table(times))
    np.testing.assert_allclose(series.observations()[0], [times, NOISE[: len(times)]])
    assert "resampled to a step" in said(series)
    assert not any(note.warning for note in series.notes)
    with pytest.raises(CepstraError, match=f"prepare.resample.*({message})"):
        read(table(times), uneven="exclude")


@pytest.mark.parametrize("step", [2, "auto"])
def test_resampling_keeps_a_line(step, table):
    times = np.array([*range(100), *range(100, 160, 2)])
    series = read(table(times, x=3.0 * times + 0.5), resample=step)
    assert series.steps[0] == 2
    np.testing.assert_allclose(series[0], 3 * series.times(0) + 0.5)


def test_working_days_are_daily_with_gaps(table):
    series = read(table(pd.bdate_range("2024-01-01", periods=50), "date"))
    assert (series.lengths[0], series.steps[0]) == (68, 1)
    assert "Over a quarter" in said(series)


def test_units_are_converted_or_refused(table):
    seconds, minutes = table(np.arange(20) * 30), table(np.arange(20) / 2, "Time (min)", "m.csv")
    series = read(seconds, minutes)
    assert (series.unit, list(series.steps)) == ("s", [30, 30])
    bare = table(np.arange(20) * 30, "time", "b.csv")
    assert list(read(seconds, bare, time_unit="s").steps) == [30, 30]
    for other in (bare, table(months(20), "date", "d.csv")):
        with pytest.raises(CepstraError, match=r"read\.time_unit"):
            read(seconds, other)
    assert "different steps" in said(read(seconds, table(range(20), name="f.csv")))


def test_months_line_up_however_they_are_stamped(table):
    series = read(
        table(months(36), "date", "a.csv"),
        table((1950 + (np.arange(36) + 0.5) / 12).round(3), "year", "b.csv"),
        table((1950 + np.arange(36) / 12).round(2), "time", "c.csv"),
        table(months(36).to_timestamp(how="end").date, "date", "d.csv"),
    )
    assert (set(series.starts), set(series.steps), series.calendar) == ({1950}, {1 / 12}, True)


@pytest.mark.parametrize(
    ("start", "end", "kept"),
    [(1951, 1952, (12, 36)), ("1951-03", "1952-02", (14, 26)), (1950.5, None, (6, 60))],
)
def test_window_on_months(start, end, kept, table):
    series = read(table(months(60), "date"), start=start, end=end)
    assert list(series[0]) == list(NOISE[slice(*kept)])


def test_window_on_days_years_and_seconds(table):
    days = table(pd.date_range("2019-12-01", periods=500), "date")
    assert read(days, start=2020, end=2020).lengths[0] == 366
    assert read(days, start="2020-02-01", end=pd.Timestamp("2020-02-29").date()).lengths[0] == 29
    assert read(table(range(1940, 2020), "year"), start=1948, end=2013).lengths[0] == 66
    assert read(table(range(3000)), start=1950, end=1960).lengths[0] == 11
    with pytest.raises(CepstraError, match=r"outside the window.*0 to 2999"):
        read(table(range(3000)), start=5000)


def test_annual_means_use_complete_years_of_observed_values(table):
    values = pd.Series(NOISE[:150], months(150, "1949-10"), copy=True)
    values["1955-06"] = np.nan
    path = table(values.index, "date", x=values)
    means = values.groupby(values.index.year).mean()
    strict = means.loc[1950:1961].mask(lambda s: s.index == 1955).interpolate()
    series = read(path, aggregate="annual")
    np.testing.assert_allclose(series[0], strict)
    assert (series.starts[0], series.steps[0]) == (1950, 1)
    np.testing.assert_allclose(read(path, aggregate="annual", min_coverage=0.2)[0], means)


def test_daily_and_monthly_files_meet_as_monthly_means(table):
    values = pd.Series(NOISE[:740], pd.date_range("1950-01-01", periods=740))
    series = read(
        table(values.index, "date", "a.csv"), table(months(24), "date"), aggregate="monthly"
    )
    np.testing.assert_allclose(series[0], values.resample("MS").mean()[:24])
    np.testing.assert_allclose(series[1], NOISE[:24])


def test_offsets_and_a_base_period_outside_the_window(table):
    path = table(range(1950, 2000), "year", model=NOISE[:50] + 288, obs=NOISE[50:100])
    series = read(path, offset={"mod*": -288}, factor={"obs": 2})
    np.testing.assert_allclose(series.values, [*NOISE[:50], *2 * NOISE[50:100]], atol=1e-12)
    series = read(path, base_period=[1951, 1960], start=1980)
    np.testing.assert_allclose(series[0], NOISE[30:50] - NOISE[1:11].mean(), atol=1e-12)


def test_the_seasonal_cycle_goes_and_the_trend_stays(table):
    t = np.arange(120)
    monthly = table(months(120), "date", x=np.tile(NOISE[:12], 10) + 0.1 * t)
    np.testing.assert_allclose(np.diff(read(monthly, deseasonalize=True)[0]), 0.1)
    based = read(monthly, deseasonalize=True, base_period=[1950, 1953])
    assert based[0][:48].mean() == pytest.approx(0, abs=1e-9)
    cycle = 10 * np.cos(2 * np.pi * np.arange(3000) / 365.2425 + 1)
    daily = table(pd.date_range("2000-01-01", periods=3000), "date", x=cycle + NOISE[:3000])
    assert np.abs(read(daily, deseasonalize=True)[0] - NOISE[:3000]).max() < 0.2


def test_log_difference_and_detrend_spare_the_trend_branch(table):
    x = np.exp(NOISE[:60] + np.arange(60) / 10)
    path = table(range(60), x=x, y=np.where(np.arange(60) < 40, x[::-1], np.nan))
    dataset = load_dataset(
        [path], read={}, prepare={"log": True, "difference": 1}, encode={}, labels=None
    )
    differenced = dataset.variants["series"]
    np.testing.assert_allclose(dataset.for_trends[0], np.log(x))
    np.testing.assert_allclose(differenced[1], np.diff(np.log(x[::-1][:40])))
    assert list(differenced.starts) == [1, 1]
    np.testing.assert_allclose(read(path, detrend=True)[1], signal.detrend(x[::-1][:40]), atol=1e-9)


def test_constant_and_short_series_are_listed(table):
    short = np.where(np.arange(30) < 5, NOISE[:30], np.nan)
    series = read(table(range(30), a=NOISE[:30], flat=np.full(30, 0.1), short=short))
    assert series.names == ("a",)
    assert {e.name: e.reason.split()[0] for e in series.excluded} == {
        "flat": "constant",
        "short": "shorter",
    }


def test_an_over_range_reading_is_a_warning(table):
    assert "x = 70" in said(read(table(range(99), x=np.where(np.arange(99) == 9, 70, NOISE[:99]))))
    assert "variance" not in said(read(table(range(99))))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"log": True}, "time 0: prepare.log needs positive values"),
        ({"aggregate": "annual"}, "needs dates"),
        ({"start": "1950-01"}, "not a time of series"),
        ({"start": 9, "end": 3}, "ends before it starts"),
        ({"offset": {"z": 1}}, "no series is named 'z'"),
        ({"base_period": [100, 200]}, "base period"),
        ({"factor": 1e300}, "too large"),
        ({"resample": 0}, "prepare.resample cannot be 0"),
        ({"scale": "octanol"}, "only be set for sequences"),
    ],
)
def test_refusals(options, message, table):
    with pytest.raises(CepstraError, match=message):
        read(table(range(30)), **options)
