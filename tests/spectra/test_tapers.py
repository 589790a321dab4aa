import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

from cepstra import CepstraError, SeriesSet, multitaper
from cepstra.simulate import arma
from cepstra.spectra import tapers

VALUES = arma([1.2, -0.6], length=301, seed=1)[0]


@pytest.mark.parametrize(("length", "tolerance"), [(64, 1e-10), (25_000, 1e-3)])
def test_tapers_equal_scipys(length, tolerance):
    ours, shares = tapers.slepians(length, 4.0)
    theirs, ratios = signal.windows.dpss(length, 4, 7, return_ratios=True)
    assert_allclose(np.abs(ours), np.abs(theirs), atol=tolerance * theirs.max())
    assert_allclose(shares, ratios, rtol=1e-6)


def test_fixed_weights_give_the_mean_of_scipys_tapered_periodograms():
    windows, ratios = signal.windows.dpss(301, 3, 5, return_ratios=True)
    each = [signal.periodogram(VALUES, 10, window) for window in windows]
    found = multitaper(SeriesSet.from_arrays([VALUES], step=0.1), 3, adaptive=False)
    assert_allclose(found.frequencies, each[0][0][1:])
    one_sided = np.average([power for _, power in each], axis=0, weights=ratios)
    assert_allclose(found.power, one_sided[1:] / (4 * np.pi))


def test_adaptive_weights_agree_with_prietos_package():
    reference = pytest.importorskip("multitaper")
    theirs = reference.MTSpec(VALUES, nw=4, kspec=7, dt=1, nfft=301).spec[1:151, 0]
    ours = multitaper([VALUES]).power
    # That package rescales its estimate so that it sums to the sample variance.
    assert_allclose(ours / ours.sum(), theirs / theirs.sum(), rtol=0.01)
    assert 2 * np.pi * ours.sum() == pytest.approx(theirs.sum(), rel=0.05)


@pytest.mark.parametrize("ar", [0.0, 0.9])
def test_the_band_covers_the_spectrum(ar):
    found = multitaper(arma(ar, length=400, count=60, seed=1))
    truth = 1 / np.abs(1 - ar * np.exp(2j * np.pi * found.frequencies)) ** 2 / (2 * np.pi)
    assert ((found.lower < truth) & (truth < found.upper)).mean() == pytest.approx(0.95, abs=0.015)
    assert list(found.table) == ["series", "frequency", "power", "lower", "upper"]


@pytest.mark.parametrize("options", [{"bandwidth": 0.5}, {"bandwidth": 80}, {"level": 95}])
def test_refusals(options):
    with pytest.raises(CepstraError):
        multitaper([VALUES], **options)
