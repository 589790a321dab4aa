import numpy as np
import pandas as pd
import pytest

from cepstra import SeriesSet, compare, fit_ratio_model
from cepstra.comparison.ratio.checks import check_assumptions, dependence_note, diagnostic_notes
from cepstra.comparison.ratio.diagnostics import Diagnostics
from cepstra.simulate import arma, exp_process, garch, sinusoid

SHAPE = {"length": 400, "seed": 9}
NOISE = arma(0.4, length=400, count=3, seed=1)


def warnings(series, fit=None):
    notes = diagnostic_notes(fit, studentised=False) if fit else check_assumptions(series)
    return {note.code: note.text for note in notes if note.warning}


@pytest.mark.parametrize(
    ("code", "odd", "detail"),
    [
        ("non_stationary", arma(1.0, **SHAPE), "difference"),
        ("non_stationary", arma(**SHAPE) + np.linspace(0, 3, 400), "detrend"),
        ("seasonal", sinusoid(2 * np.pi / 12, **SHAPE), "period about 12"),
        ("quantised", (arma(sd=0.1, **SHAPE) + 3).round(1), "steps of about 0.1"),
        ("heteroscedastic", garch(0.2, 0.6, **SHAPE), "default calibration"),
        ("dependence", arma(**SHAPE) - NOISE[1], "'series_2' and 'series_4'"),
    ],
)
def test_each_fault_gets_its_own_warning_and_no_other(code, odd, detail):
    notes = check_assumptions([*NOISE, odd[0]])
    found = {note.code: note.text for note in notes if note.code != "no_dependence"}
    assert list(found) == [code]
    assert detail in found[code]
    assert "'series_4'" in found[code]


@pytest.mark.parametrize(("count", "length"), [(3, 50), (3, 400), (208, 50)])
def test_sound_series_seldom_get_a_warning(count, length):
    sets = arma(0.4, df=8, length=length, count=30 * count, seed=1).reshape(30, count, -1)
    assert sum(bool(warnings(x, fit_ratio_model(x, 2))) for x in sets) <= 3


def test_rounding_is_a_warning_only_where_it_makes_much_of_the_noise():
    assert not warnings(NOISE.round())
    assert "quantised" in warnings((NOISE / 3).round())


def test_independence_is_a_finding_too():
    (note,) = check_assumptions(NOISE)
    assert (note.code, note.warning) == ("no_dependence", False)


def test_a_weak_common_factor_among_thousands():
    values = arma(length=100, count=3000, seed=1) + 0.25 * arma(length=100, seed=2)
    assert "dependence" in warnings(values)


def test_dependence_is_judged_at_equal_times():
    parts = [NOISE[0, :300], NOISE[0, 100:] + 0.5 * NOISE[1, 100:]]
    found = [
        dependence_note(Diagnostics(SeriesSet.from_arrays(parts, start=[0, s]))).code
        for s in (100, -100, 500)
    ]
    assert found == ["dependence", "no_dependence", "dependence_unchecked"]


def test_lack_of_fit():
    values = exp_process([[0, 0, 0, 0.5], [0] * 4], length=500, count=2, seed=1)
    assert list(warnings(values, fit_ratio_model(values, 1))) == ["lack_of_fit"]
    assert not warnings(values, fit_ratio_model(values, 3))


def test_the_diode_array_is_quantised_and_dependent(shared_data):
    frame = pd.read_csv(shared_data / "photometry" / "diode_array_blank.csv", index_col=0)
    assert {"quantised", "dependence"} <= {note.code for note in compare(frame).notes}
