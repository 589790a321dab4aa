"""Against funtimes 10.0 on simulated series, and the figures that Lyubchich and Gel print."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from cepstra import sync_test, wavk_test
from cepstra.core.autoregression import hall_van_keilegom, step_up
from tests.trends.wavk import naive

CASES = json.loads(Path(__file__).with_name("trend_cases.json").read_text())
PRINTED = {
    1: {
        "estimates": [-1.57, 3.10],
        "errors": [0.0962, 0.1647],
        "orders": (1, 1),
        "statistics": [0.04058423, 0.03734998, 0.04128953],
        "bootstrap": [0.039, 0.045, 0.024],
        "asymptotic": [0.02457358, 0.03855649, 0.02218947],
        "contributions": [0.0143, 0.0263],
    },
    2: {
        "estimates": [0, 7.27, 2.28],
        "errors": [0.0324, 0.2632, 0.2632],
        "orders": (2, 0),
        "statistics": [0.05183139, 0.03498415, 0.02218401],
        "bootstrap": [0.003, 0.022, 0.080],
        "asymptotic": [0.00028156, 0.01423591, 0.12009381],
        "contributions": [-0.000673, 0.052504],
    },
}


@pytest.mark.parametrize("case", CASES)
def test_funtimes_cases(case):
    settings = (case["degree"], "published", case["window"], 1)
    result = sync_test(case["series"], *settings)
    assert result.ar_orders == tuple(case["ar_orders"])
    assert result.statistic == pytest.approx(case["statistic"], abs=1e-10)
    assert result.asymptotic_pvalue == pytest.approx(case["asymptotic_pvalue"], abs=1e-10)
    assert result.contributions == pytest.approx(case["contributions"], abs=1e-10)
    first, expected = np.array(case["series"][0]), case["first_series"]
    taps = step_up(hall_van_keilegom(first[None], 2))[0]
    assert -taps[1:] == pytest.approx(expected["hvk_ar2"], abs=1e-10)
    single = wavk_test(first, *settings)
    assert single.statistic == pytest.approx(expected["wavk_statistic"], abs=1e-10)
    assert single.asymptotic_pvalue == pytest.approx(expected["wavk_asymptotic_pvalue"], abs=1e-10)


@pytest.mark.parametrize("degree", PRINTED)
def test_cmip5_against_observations(shared_data, degree):
    frame = pd.read_csv(shared_data / "climate" / "CMIP5.csv", index_col="Year").loc[1948:2013]
    result, printed = (
        sync_test(frame, degree, "published", seed=1, replications=50_000),
        PRINTED[degree],
    )
    terms, windows = result.coefficient_table, result.window_table
    assert list(terms.estimate) == pytest.approx(printed["estimates"], abs=0.005)
    assert list(terms.standard_error) == pytest.approx(printed["errors"], abs=5e-5)
    assert (result.ar_orders, result.windows) == (printed["orders"], (3, 3))
    assert list(windows.statistic) == pytest.approx(printed["statistics"], abs=5e-9)
    assert list(windows.asymptotic_pvalue) == pytest.approx(printed["asymptotic"], abs=5e-9)
    assert list(windows.pvalue) == pytest.approx(printed["bootstrap"], abs=0.005)
    assert result.contributions == pytest.approx(printed["contributions"], abs=5e-5)


def test_the_pvalue_is_twice_the_smaller_tail_of_the_kept_draws():
    result = sync_test(naive.trending([3, 3, 3], 200), method="published", seed=1)
    above = np.sum(result.bootstrap >= result.statistic)
    assert result.pvalue == 2 * (1 + min(above, 1000 - above)) / 1001


@pytest.mark.parametrize("ar_method", ["hvk", "yule_walker", "burg"])
def test_each_ar_method_finds_the_noise(ar_method):
    series = naive.trending([3, 3], 3000, phi=0.6)
    result = sync_test(series, method="published", ar_method=ar_method, ar_order=1, replications=19)
    assert np.concatenate(result.ar_coefficients) == pytest.approx([0.6, 0.6], abs=0.05)


def test_a_non_positive_variance_estimate_is_stated():
    cycle = np.sin(np.arange(60) * 0.9) + 0.01 * naive.trending([0], 60)[0]
    result = wavk_test(cycle, method="published", ar_order=6, seed=1)
    assert "non_positive_variance" in [note.code for note in result.notes]
    assert np.isfinite(result.statistic)
