import numpy as np
import pytest
from numpy.testing import assert_allclose

from cepstra import CepstraError, SeriesSet, periodogram
from cepstra.spectra.periodograms import ordinates
from tests.comparison.ratio import naive


def test_equals_r_over_two_pi(r_case):
    data = SeriesSet.from_arrays([r_case["x"]], step=r_case["step"])
    for made in r_case["spectra"]:
        found = periodogram(data, made["smooth"], detrend=made["detrend"], nyquist=True)
        assert_allclose(found[0][0], r_case["freq"], rtol=1e-10)
        assert_allclose(found[0][1] * 2 * np.pi, made["spec"], rtol=1e-9)


@pytest.mark.parametrize("length", [9, 50])
def test_batch_equals_the_definition(length):
    values = np.random.default_rng(1).normal(5, size=(2, 3, length))
    assert_allclose(ordinates(values)[1], naive.periodograms(values[1])[1])


def test_unequal_lengths_keep_their_order_and_names():
    rng = np.random.default_rng(2)
    series = {"long": rng.normal(size=21), "short": rng.normal(size=10), "z": rng.normal(size=21)}
    found = periodogram(series, 3)
    for name, values in series.items():
        assert_allclose(found[name][1], ordinates(values, 3))
    assert found.table["series"].tolist() == ["long"] * 10 + ["short"] * 4 + ["z"] * 10
    with pytest.raises(CepstraError, match="Did you mean 'short'"):
        found["shrt"]


def test_zero_ordinates_become_the_smallest_positive_one():
    values = np.tile([1.0, 1, 0, 0, 0], 6)
    exact, lifted = naive.periodograms(values[None])[1][0], ordinates(values)
    positive = exact > 1e-10
    assert positive.sum() == 2
    assert_allclose(lifted, np.where(positive, exact, exact[positive].min()))


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([0.1] * 20, {}, "constant has no spectrum: series 'x'"),
        (np.arange(20) / 7, {"detrend": True}, "straight line"),
        ([0, 1] * 10, {}, "alternating"),
        ([1, 2], {}, "Fewer than 3"),
        (np.arange(20) * 1e200, {}, "Change their unit"),
        (range(20), {"smooth": 4}, "not a window width"),
        (range(20), {"smooth": 2.5}, "not a window width"),
        (range(20), {"smooth": 11}, "wider than the 10 ordinates"),
    ],
)
def test_refusals(values, options, message):
    with pytest.raises(CepstraError, match=message):
        periodogram({"x": values}, **options)
