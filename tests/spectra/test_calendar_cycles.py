"""The year and the day are tested at their own periods."""

import numpy as np
import pandas as pd
import pytest

import cepstra
from cepstra import simulate
from cepstra.spectra.periods import calendar


@pytest.mark.parametrize(("step", "count", "days"), [("D", 550, 365.2425), ("10min", 230, 1)])
def test_a_cycle_and_a_half_is_found_in_dated_values(step, count, days):
    dates = pd.date_range("2020-03-01", periods=count, freq=step)
    angles = 2 * np.pi * (dates - dates[0]).total_seconds().to_numpy() / 86400 / days
    values = 8 * np.cos(angles + 1) + simulate.arma([0.7], length=count, seed=1)[0]
    main = cepstra.find_periods(pd.Series(values, dates)).iloc[0]
    assert (main["period"] * 365.2425, main["amplitude"]) == pytest.approx((days, 8), rel=0.08)


@pytest.mark.parametrize(
    ("phi", "per_year", "count"), [(0.9, 12, 20), (0.5, 12, 120), (0.9, 365, 600)]
)
def test_red_noise_seldom_passes_for_seasons(phi, per_year, count):
    rows = simulate.arma([phi], length=count, count=300, seed=1)
    pvalues = np.array([calendar._test(np.arange(count) / per_year, row)[0] for row in rows])
    assert (pvalues <= 0.05 * calendar.LEVEL_SHARE).mean() <= 0.025


@pytest.mark.parametrize("times", [np.arange(50.0), np.arange(14) / 12], ids=["yearly", "brief"])
def test_times_that_cannot_show_seasons_are_not_tested(times):
    assert calendar._test(times, np.cos(2 * np.pi * times) + np.sin(np.arange(len(times)))) is None
