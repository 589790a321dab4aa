import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from cepstra import CepstraError, lomb_scargle
from cepstra.spectra.uneven import Sampling

RNG = np.random.default_rng(1)
TIMES = 2_450_000 + np.sort(RNG.uniform(0, 90, 120))
ERRORS = RNG.uniform(0.2, 1, 120)
SERIES = pd.Series(5 + np.sin(2 * np.pi * TIMES / 7) + ERRORS * RNG.normal(size=120), TIMES)


@pytest.mark.parametrize("frequencies", [None, np.geomspace(0.01, 3, 50), [0.2]])
@pytest.mark.parametrize("errors", [None, ERRORS])
def test_it_equals_astropys(frequencies, errors):
    astropy = pytest.importorskip("astropy.timeseries")
    grid, power = lomb_scargle(SERIES, frequencies, errors=errors)[0]
    theirs = astropy.LombScargle(TIMES - TIMES[0], SERIES.to_numpy(), errors)
    assert_allclose(power, theirs.power(grid, method="slow"), atol=1e-8)


def test_it_is_the_share_that_least_squares_explains():
    values = SERIES.to_numpy().copy()
    values[::7] = np.nan
    grid, power = lomb_scargle(values)[0]
    assert grid[-1] == pytest.approx(0.5)
    times, seen = np.flatnonzero(~np.isnan(values)), values[~np.isnan(values)]
    for k in (0, 40, 211, -1):
        angles = 2 * np.pi * grid[k] * times
        design = np.column_stack([times**0, np.cos(angles), np.sin(angles)])
        left = seen - design @ np.linalg.lstsq(design, seen, rcond=1e-9)[0]
        assert power[k] == pytest.approx(1 - left.var() / seen.var(), abs=1e-8)


@pytest.mark.parametrize(
    ("times", "highest"),
    [
        (np.arange(100) / 8, 4),
        (np.round(np.arange(100) / 3, 2), 1.5),
        (np.cumsum(np.tile([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31.0], 9)), 6 / 365),
        (np.sort(RNG.choice(300, 100, replace=False)) * 2.0, 0.25),
        (3 * np.arange(100) + RNG.integers(3, size=100) + RNG.normal(0, 0.08, 100), 5),
    ],
)
def test_the_search_ends_where_the_times_stop_telling_waves_apart(times, highest):
    weights = np.full(len(times), 1 / len(times))
    assert Sampling.of(times, weights).highest == pytest.approx(highest, rel=0.002)


@pytest.mark.parametrize(
    "options", [{"frequencies": [0, 1]}, {"frequencies": "all"}, {"errors": ERRORS[1:]}]
)
def test_refusals(options):
    with pytest.raises(CepstraError):
        lomb_scargle(SERIES, **options)


def test_named_errors_go_to_the_series_of_their_names():
    values, errors = np.random.default_rng(1).uniform(1, 9, (2, 2, 30))
    named = {"b": errors[1], "a": errors[0]}
    found = lomb_scargle(dict(zip("ab", values, strict=True)), errors=named)
    assert (found.power == lomb_scargle(values, errors=errors).power).all()
