import numpy as np
import pytest
from numpy.testing import assert_allclose

from cepstra import CepstraError, SeriesSet, fit_ratio_model
from cepstra.comparison.ratio.bands import FrequencyRange, LogRatios, half_widths
from cepstra.simulate import arma
from tests.comparison.ratio import naive


@pytest.fixture(scope="module")
def fit():
    rows = arma([[0.5], [-0.5]], length=600, count=2, seed=1)
    return fit_ratio_model(SeriesSet.from_arrays(rows, ["red", "blue"], step=0.1, unit="s"), 2)


def test_ranges_are_in_physical_units(fit):
    slow, fast = fit.log_ratios().ranges
    assert (slow.series, slow.more_power, fast.more_power) == ("red", True, False)
    assert 2 < slow.high < 2.5 < fast.low < 3  # The true spectra cross at 2.5 Hz.
    assert slow.periods[1] == pytest.approx(60)


def test_two_series_lie_halfway_from_their_average(fit):
    against, average = fit.log_ratios(), fit.log_ratios("average")
    assert_allclose(average.estimate, [against.estimate[0] / 2, -against.estimate[0] / 2])
    assert_allclose(average.upper[0], against.upper[0] / 2)


def test_bands_cover_normal_coefficients():
    basis, root = naive.cosines(np.linspace(0, np.pi, 200), 3), np.diag([2, 1, 1, 0.5])
    curves = np.abs(np.random.default_rng(1).normal(size=(20_000, 4)) @ root @ basis.T)
    pointwise, simultaneous = (half_widths(basis, root[None] ** 2, 0.95, s) for s in (False, True))
    assert (curves < pointwise).mean() == pytest.approx(0.95, abs=0.005)
    assert (curves < simultaneous).all(axis=1).mean() == pytest.approx(0.953, abs=0.006)


def test_runs_end_at_sign_changes_and_at_the_edges():
    centre = np.array([[2, -2, 0, 2], [2, 2, 0, 0]])
    bands = LogRatios(
        ("a", "b"), "c", np.arange(1.0, 5), "s", centre, centre - 1, centre + 1, 0.95, True
    )
    runs = [("a", 1, 1, True), ("a", 2, 2, False), ("a", 4, 4, True), ("b", 1, 2, True)]
    assert bands.ranges == tuple(FrequencyRange(*run) for run in runs)


@pytest.mark.parametrize("options", [{"level": 95}, {"names": ["blue"]}, {"against": "mean"}])
def test_refusals(fit, options):
    with pytest.raises(CepstraError):
        fit.log_ratios(**options)
