"""The series are simulated, except statsmodels' and those of `shared_data`."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import cepstra
from cepstra import CepstraError, find_periods
from cepstra.simulate import arma
from cepstra.spectra.periods.background import Window
from cepstra.spectra.periods.search import search_series
from cepstra.spectra.uneven import Sampling

TIME = np.arange(400.0)
NOISE = arma(0.5, length=400, seed=1)[0]


def wave(period, times=TIME):
    return np.sin(2 * np.pi * times / period + 1)


def test_a_line_has_its_period_amplitude_and_harmonic():
    found = find_periods(3 * wave(23.3) + wave(23.3 / 2) + NOISE + TIME / 50, alpha=0.001)
    assert found["kind"].tolist() == ["cycle", "harmonic"]
    assert_allclose(found["amplitude"], [3, 1], atol=0.3)
    assert 23.1 < found["low"][0] < 23.3 < found["high"][0] < 23.5
    assert found["of"][1] == found["period"][0]


def test_two_close_tones_without_noise_are_two_and_no_more():
    found = find_periods(wave(30) + 0.8 * wave(26))
    assert_allclose(found["period"], [30, 26], rtol=1e-4)


def test_a_resonance_is_one_broad_peak():
    found = find_periods(arma([1.6, -0.9], length=2000, seed=1)[0])
    assert found["broad"].tolist() == [True]
    assert found["low"][0] < 2 * np.pi / np.arccos(1.6 * 1.9 / 3.6) < found["high"][0]


def test_nightly_times_give_the_period_and_name_its_alias():
    rng = np.random.default_rng(1)
    times = np.sort(rng.choice(600, 150, replace=False) + rng.normal(0, 0.07, 150))
    found = find_periods(pd.Series(wave(0.6, times) + 0.3 * rng.normal(size=150), times))
    assert found["kind"].tolist() == ["cycle", "alias"]
    assert_allclose(found["period"], [0.6, 1.5], rtol=1e-3)


def test_stated_errors_bring_out_a_cycle():
    errors = np.where(np.random.default_rng(1).random(400) < 0.3, 12.0, 1.0)
    values = 1.2 * wave(17) + errors * arma(length=400, seed=2)[0]
    assert find_periods(values).empty
    assert find_periods(values, errors=errors)["period"][0] == pytest.approx(17, rel=0.01)


def test_dated_series_have_periods_in_years_across_gaps():
    days = pd.date_range("2001-01-01", periods=1273)
    values = 20 * wave(365.25, np.arange(1273)) + arma(0.7, length=1273, seed=1)[0]
    notes = cepstra.compare([values, arma(length=1273, seed=2)[0]], published=True).notes
    assert "about 36" in next(note.text for note in notes if note.code == "seasonal")
    values[400:500] = np.nan
    found = find_periods(pd.Series(values, days))
    assert (found["period"][0], found["unit"][0]) == (pytest.approx(1, rel=0.03), "year")


@pytest.mark.parametrize("width", [3, 10, 30, 60])
def test_a_rise_or_a_pulse_is_no_cycle(width):
    curves = [1 / (1 + np.exp((150 - TIME) / width)), np.exp(-(((TIME - 150) / width) ** 2))]
    assert find_periods([curve + 1e-3 * NOISE for curve in curves] + curves).empty


@pytest.mark.parametrize("uneven", [False, True])
def test_red_noise_seldom_has_a_peak(uneven):
    times = np.sort(np.random.default_rng(1).choice(300, 100, False)) if uneven else np.arange(100)
    window = Window(Sampling.of(times * 1.0, np.full(100, 0.01)))
    rows = arma(0.9, length=300, count=100, seed=1)[:, times]
    assert sum(bool(search_series(times, row, window).peaks) for row in rows) <= 8


def test_a_background_shape_is_the_expected_periodogram():
    times = np.sort(np.random.default_rng(1).choice(120, 40, replace=False)) * 1.0
    window = Window(Sampling.of(times, np.full(40, 1 / 40)))
    lags, bins = times[:, None] - times, np.arange(window.sampling.bins + 1)
    covariances = np.exp(-np.abs(lags) / (9 / (4 * window.sampling.highest)))
    waves = np.cos(2 * np.pi * window.sampling.spacing * bins[:, None, None] * lags)
    expected = (covariances * waves).sum(axis=(1, 2))
    assert_allclose(window.shapes[3], expected / expected.max(), atol=1e-8)


def test_units_and_origins_do_not_matter():
    values = wave(23.3) + NOISE
    plain, moved = find_periods(values), find_periods(pd.Series(1e-9 * values + 1, 1e6 + TIME / 4))
    assert_allclose(moved[["period", "pvalue"]], plain[["period", "pvalue"]] * [0.25, 1], rtol=1e-3)


def test_the_second_argument_is_the_level_or_else_a_seed():
    values = 0.5 * wave(23.3) + arma(length=400, seed=1)[0] * 1.2
    usual = find_periods(values)
    strict = float(usual["pvalue"].min()) / 2
    assert find_periods(values, strict).empty
    assert find_periods(values, 0.01).equals(find_periods(values, alpha=0.01))
    for seed in (1, None, np.random.default_rng(1)):
        assert find_periods(values, seed).equals(usual)
    with pytest.raises(CepstraError, match="not a level"):
        find_periods(values, 0.95)


def test_series_that_cannot_be_searched_are_named():
    found = find_periods(
        {"flat": 0 * TIME, "short": NOISE[:5], "line": TIME, "noise": NOISE}, alpha=0.001
    )
    assert found.empty
    assert found.attrs["unsearched"] == ["flat", "short"]
    with pytest.raises(CepstraError, match="12 times"):
        find_periods(NOISE[:5])


def test_sunspots_and_carbon_dioxide():
    from statsmodels.datasets import co2, sunspots

    spots = find_periods(sunspots.load_pandas().data.set_index("YEAR"))
    assert (spots["period"][0], spots["broad"][0]) == (pytest.approx(11, rel=0.01), True)
    assert find_periods(co2.load_pandas().data)["period"][0] == pytest.approx(1, rel=0.005)


@pytest.mark.parametrize(
    ("file", "period"),
    [
        ("field/LR04.csv", 41),
        ("field/aavso_s_ori.tsv", 413),
        ("field/bom_sydney_tmax.csv", 1),
        ("field/N_seaice_extent_daily_v3.0.csv.xz", 1),
        ("photometry/eros_cepheid_lm0010n22323.time", 4.19),
        ("cases/two_pure_tones.csv", 0.137),
        ("field/growth_profiler.csv", None),
        ("cases/three_noises.csv", None),
    ],
)
def test_real_records(shared_data, file, period):
    series = cepstra.read(shared_data / file)
    found = find_periods(series)
    near = (
        found.groupby("series").head(3).query("abs(period / @period - 1) < 0.03")
        if period
        else found
    )
    assert set(near["series"]) == (set(series.names) if period else set())
    if "cepheid" in file:
        assert_allclose(found.query("kind == 'alias'")["period"], 1.31, rtol=0.005)
