import numpy as np
import pytest
from numpy.testing import assert_allclose

from cepstra import SeriesSet, compare
from cepstra.simulate import arma
from cepstra.spectra.preparation import prepared

TIME = np.arange(240)
NOISE = arma(0.4, length=240, count=3, seed=1)
SEASON = 3 * np.cos(2 * np.pi * TIME / 12) + np.sin(4 * np.pi * TIME / 12)
MONTHS = {"step": 1 / 12, "unit": "year", "calendar": True}
FIRST = np.array([[1], [0], [0]])


@pytest.mark.parametrize(
    ("values", "axis", "removed"),
    [
        (NOISE, MONTHS, ""),
        (NOISE + FIRST * TIME / 40, {}, "a linear trend"),
        (NOISE + (TIME / 60) ** 2, {}, "a curved trend"),
        (NOISE + FIRST * SEASON, MONTHS, "the annual cycle"),
        (NOISE + SEASON + TIME / 40, MONTHS, "a linear trend and the annual cycle"),
        (NOISE + SEASON, {}, "a cycle of 12 steps"),
        (NOISE + FIRST * SEASON, {}, ""),  # Undated and in one series, it may be the difference.
        (NOISE + SEASON, {"unit": "s"}, ""),
        (NOISE + TIME / 40, {"unit": "residue"}, ""),
        (arma(1.0, length=240, count=3, seed=1), {}, "a drift"),
    ],
)
def test_what_is_there_is_removed(values, axis, removed):
    assert prepared(SeriesSet.from_arrays(values, **axis))[1].removed == removed


def test_every_series_loses_the_same_regression():
    values = NOISE + FIRST * (SEASON + TIME / 40)
    left, found = prepared(SeriesSet.from_arrays(values, **MONTHS))
    assert (found.degree, found.cycles[0].harmonics) == (1, 2)
    waves = [f(2 * np.pi * k * TIME / 12) for k in (1, 2) for f in (np.cos, np.sin)]
    design = np.column_stack([TIME**0, TIME, *waves])
    assert_allclose(list(left), values - (design @ np.linalg.lstsq(design, values.T)[0]).T, 0, 1e-9)


@pytest.mark.parametrize("ar", [0, 0.5, 0.8])
def test_stationary_series_are_seldom_touched(ar):
    sets = arma(ar, length=100, count=300, seed=1).reshape(100, 3, -1)
    assert sum(bool(prepared(SeriesSet.from_arrays(x))[1]) for x in sets) <= 6


def test_a_series_that_is_the_curve_itself_is_kept():
    values = [NOISE[0] + TIME / 20, TIME * 2.0]
    assert not prepared(SeriesSet.from_arrays(values))[1]


def test_unlike_trends_are_no_difference_unless_preparation_is_off():
    values = NOISE + FIRST * TIME / 10
    found = compare(values)
    assert found.pvalue > 0.05 > compare(values, prepare=False).pvalue
    assert found.notes[0].text == "Every series had a linear trend removed."
    assert not found.warnings
