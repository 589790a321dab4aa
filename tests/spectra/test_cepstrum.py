import numpy as np
import pytest
from numpy.testing import assert_allclose

from cepstra.spectra.expansion import arma_cepstrum


@pytest.mark.parametrize(
    ("ar", "ma", "printed"),
    [
        ([-0.8], [], [-0.8, 0.32, -0.17, 0.102, -0.065, 0.043, -0.029]),
        ([0.3, 0.6], [], [0.3, 0.645, 0.189, 0.236, 0.124, 0.125, 0.085]),
        ([-0.8], [-0.3], [-1.1, 0.275, -0.179, 0.1, -0.066, 0.043, -0.029]),
    ],
)
def test_tables_2_1_to_2_3(ar, ma, printed):
    assert_allclose(arma_cepstrum(ar, ma, order=7), [0, *printed], atol=1e-3)


def test_equals_the_transform_of_the_log_spectrum():
    power = 2.5 * np.abs(np.fft.rfft([1, 0.4, 0.3], 512) / np.fft.rfft([1, -0.5, 0.6], 512)) ** 2
    found = arma_cepstrum([0.5, -0.6], [0.4, 0.3], order=9, variance=2.5)
    assert_allclose(found, np.fft.irfft(np.log(power))[:10], atol=1e-12)
