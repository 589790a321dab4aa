from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

from cepstra.comparison.ratio.grid import FrequencyGrid
from cepstra.comparison.ratio.solver import solve
from cepstra.spectra.periodograms import ordinates
from tests.comparison.ratio import naive


@pytest.mark.parametrize("lengths", [(50, 100), (131, 200, 132), (2000, 21), (9, 10)])
def test_each_ordinate_goes_to_the_nearest_bin(lengths):
    rng, shortest = np.random.default_rng(1), min(lengths)
    series = [rng.normal(size=length) for length in lengths]
    sums, counts = np.zeros((2, len(series), (shortest - 1) // 2))
    for row, values in enumerate(series):
        for j, power in enumerate(ordinates(values), 1):
            nearest = int(Fraction(j * shortest, len(values)) + Fraction(1, 2))
            if 1 <= nearest <= sums.shape[1]:
                sums[row, nearest - 1] += power
                counts[row, nearest - 1] += 1
    grid = FrequencyGrid.of(np.array(lengths), np.ones(len(lengths)))
    binned = grid.bin(np.concatenate(series)[None], 0)
    assert_allclose(np.exp(binned.log_sums[0]), sums)
    assert_allclose(binned.counts[0], counts)

    basis = naive.cosines(grid.angles, 1)
    weights = sums * np.exp(-solve(binned, basis).coefficients[0] @ basis.T)
    assert_allclose((weights * counts.sum(0) / weights.sum(0) - counts) @ basis, 0, atol=1e-6)


def test_no_bin_is_empty():
    rng = np.random.default_rng(2)
    for _ in range(300):
        lengths, steps = rng.integers(20, 60, 3), rng.choice([1, 1, 0.5, 1 / 3, 0.9], 3)
        assert FrequencyGrid.of(lengths, steps).counts.min() >= 1


def test_rounding_does_not_make_steps_differ():
    assert FrequencyGrid.of(np.array([50, 50]), np.array([0.1, 0.3 - 0.2])).uniform
