import numpy as np
import pandas as pd
import pytest

from cepstra import CepstraError, compare_trends, trend_slopes
from cepstra.simulate import arma

NUMBERS = ["slope", "low", "high", "pvalue", "sen", "bend_pvalue"]


def test_the_slope_is_that_of_least_squares_beside_the_seasons():
    days = pd.date_range("1990", "2010", freq="D")
    years = np.arange(len(days)) / 365.2425
    values = 0.05 * years + 8 * np.sin(2 * np.pi * years) + arma([0.7], length=len(days), seed=1)[0]
    kept = (years < 5.3) | (years > 9)
    waves = [wave(2 * np.pi * k * years) for wave in (np.sin, np.cos) for k in range(1, 7)]
    design = np.column_stack([years, years**0, *waves])
    found = trend_slopes(pd.Series(np.where(kept, values, np.nan), days)).iloc[0]
    assert found.slope == pytest.approx(np.linalg.lstsq(design[kept], values[kept])[0][0])
    assert 0.02 < found.low < 0.05 < found.high < 0.08
    assert found.sen == pytest.approx(0.05, abs=0.015)


@pytest.mark.parametrize(("length", "ar"), [(12, 0.3), (40, 0.8), (80, 0.0), (600, 0.9)])
def test_intervals_hold_their_level(length, ar):
    found = trend_slopes(arma([ar], length=length, count=600, seed=5) + np.arange(length))
    assert 0.915 < np.mean((found.low <= 1) & (found.high >= 1)) < 0.985
    assert np.mean(found.bend_pvalue <= 0.05) < 0.08


@pytest.mark.parametrize(
    "analyse",
    [trend_slopes, lambda *given, **named: compare_trends(*given, **named).pairs],
    ids=["trend_slopes", "compare_trends"],
)
def test_the_second_argument_is_alpha_unless_it_is_a_seed(analyse):
    rows = arma([0.5], length=80, count=2, seed=1)
    usual, strict = analyse(rows), analyse(rows, alpha=0.01)
    assert (strict.low < usual.low).all() and (usual.high < strict.high).all()
    assert analyse(rows, 0.01).equals(strict)
    for seed in (1, None, np.random.default_rng(1)):
        assert analyse(rows, seed).equals(usual)
        assert analyse(rows, seed, alpha=0.01).equals(strict)


def test_a_level_in_second_place_gives_its_coverage():
    found = trend_slopes(arma([0.5], length=80, count=600, seed=5), 0.01)
    assert np.mean((found.low <= 0) & (found.high >= 0)) > 0.975


def test_the_table_says_its_unit_and_its_seasons():
    months = pd.Series(arma(length=60, seed=1)[0], pd.date_range("2000", periods=60, freq="MS"))
    assert trend_slopes(months).attrs == {"per": "year", "cycles": "the annual cycle", "notes": []}


def test_the_seasons_of_undated_series_take_a_period():
    values = 5 * np.cos(np.arange(60) * np.pi / 6 + 1) + 0.1 * arma(length=60, seed=1)[0]
    assert abs(trend_slopes(values).slope[0]) > 0.01
    assert abs(trend_slopes(values, period=12).slope[0]) < 0.002
    decimal_years = pd.Series(values, (1990 + np.arange(60) / 12).round(3))
    assert abs(trend_slopes(decimal_years).slope[0]) < 0.024


def test_false_discoveries_are_controlled_over_a_grid():
    rows = arma([0.4], length=60, count=1000, seed=2)
    rows[:200] += np.linspace(0, 8, 60)
    found = (trend_slopes(rows).adjusted <= 0.05).to_numpy()
    assert found[:200].mean() > 0.7
    assert found[200:].sum() / found.sum() < 0.07


def test_a_series_result_depends_on_neither_its_company_nor_its_units():
    rows = arma([0.5], length=90, count=5, seed=3)
    rows[np.random.default_rng(0).random(rows.shape) < 0.1] = np.nan
    together = trend_slopes(rows)[NUMBERS].to_numpy()
    assert trend_slopes(rows[3])[NUMBERS].to_numpy()[0] == pytest.approx(together[3], rel=1e-4)
    moved = pd.DataFrame(1e-9 * (rows.T + 1e5), 1e9 + 1e3 * np.arange(90))
    scales = np.array([1e12, 1e12, 1e12, 1, 1e12, 1])
    assert trend_slopes(moved)[NUMBERS].to_numpy() * scales == pytest.approx(together, rel=1e-4)


def test_a_bend_is_found_with_its_recent_rate():
    years = pd.Index(range(1880, 2021), name="year")
    noise = 0.1 * arma([0.3], length=141, count=2, seed=4)
    trends = [0.02 * np.maximum(years - 1970, 0), 0.01 * years]
    bent, straight = trend_slopes(pd.DataFrame((noise + trends).T, years)).itertuples()
    assert (bent.bends, straight.bends, bent.recent_start) == (True, False, 1991)
    assert bent.high < 0.01 < bent.recent_low < 0.02 < bent.recent_high
    assert np.isnan([straight.recent_slope, bent.steepest_rate]).all()


@pytest.mark.parametrize(("noise", "error"), [(0, 0.02), (0.003, 0.08), (0.02, 0.2)])
@pytest.mark.parametrize("length", [60, 1500])
def test_a_kinetic_curve_has_its_steepest_rate_and_time(length, noise, error):
    hours = np.linspace(0, 24, length)
    logistic = 1 / (1 + np.exp((9 - hours) / 1.25))
    bubble = logistic + 0.5 * (np.arange(length) == 3 * length // 4)
    rows = np.array([logistic, -logistic, bubble, 1 - np.exp(-hours / 5)])
    rows += noise * arma(length=length, count=4, seed=1)
    found = trend_slopes(pd.DataFrame(rows.T, hours))
    assert found.steepest_rate.to_numpy() == pytest.approx([0.2, -0.2, 0.2, 0.2], rel=error)
    assert found.steepest_time.to_numpy() == pytest.approx([9, 9, 9, 0], abs=0.3 + 5 * error)


def test_series_without_noise_or_length_get_plain_answers():
    steps = np.arange(30.0)
    found = trend_slopes(
        {"flat": 0.1 + 0 * steps, "zero": 0 * steps, "line": 0.3 * steps, "short": [1, 2]}
    )
    assert found.pvalue[:3].tolist() == [1, 1, 0]
    assert found.low[:3].tolist() == found.high[:3].tolist() == pytest.approx([0, 0, 0.3])
    assert not found.bends.any()
    assert np.isnan(found.slope[3])
    assert "'short'" in found.attrs["notes"][0]


def test_part_of_a_year_is_warned_of():
    summer = pd.Series(arma(length=200, seed=1)[0], pd.date_range("2020", periods=200))
    assert "a slope includes the season" in trend_slopes(summer).attrs["notes"][0]


@pytest.mark.parametrize(
    ("options", "message"),
    [({"alpha": 95}, "not a level"), ({"period": "year"}, "not a length"), ({}, "needs 8 values")],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(CepstraError, match=message):
        trend_slopes(np.arange(7.0), **options)


def awkward_series(rng):
    """Bursts, replicates, one season only, steps and spikes."""
    length = int(rng.choice([8, 9, 13, 30, 70, 250]))
    steps = np.arange(length)
    days = [
        steps * 30,
        steps // 2 * 40,
        steps + 5000 * (steps > length // 2),
        steps % 3 * 30 + steps // 3 * 365,
        np.cumsum(rng.exponential(size=length) ** 3) * 20,
        np.append(steps[1:], 20_000),
        steps / 24,
    ][rng.integers(7)]
    noise = rng.normal(size=(3, length))
    rows = [
        noise,
        noise.cumsum(1),
        noise > 1.5,
        np.exp(9 * noise),
        steps**2 + 0 * noise,
        (steps > 4) + noise / 1e9,
    ]
    frame = pd.DataFrame(
        1.0 * rows[rng.integers(6)].T, pd.Timestamp("1990") + pd.to_timedelta(days, "D")
    )
    return frame.mask(rng.random(frame.shape) < 0.1 * (length > 20))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(60))
def test_awkward_records_give_finite_and_coherent_tables(seed):
    result = compare_trends(awkward_series(np.random.default_rng(seed)))
    for table, middle in ((result.slopes, "slope"), (result.pairs, "difference")):
        assert (table.low <= table[middle]).all() and (table[middle] <= table.high).all()
        assert table.pvalue.between(0, 1).all()
    assert np.isfinite(result.spans.change).all()
    assert sorted(name for group in result.groups for name in group) == ["0", "1", "2"]
