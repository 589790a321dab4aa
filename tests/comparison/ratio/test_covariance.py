import numpy as np
import pytest
from numpy.testing import assert_allclose

from cepstra import CepstraError, fit_ratio_model
from cepstra.comparison.ratio.covariance import _sandwich_parts
from cepstra.simulate import arma, exp_process
from tests.comparison.ratio import naive


def test_published_errors_are_3_16_and_table_3_1():
    values = arma(0.5, length=500, count=3, seed=1)
    fit = fit_ratio_model(values, 2)
    information = naive.published_information(3, naive.cosines(naive.periodograms(values)[0], 2))
    assert_allclose(fit.errors("published")[:2].ravel() ** 2, np.diag(np.linalg.inv(information)))
    assert_allclose(fit.errors("published")[0], [0.089, 0.063, 0.063], atol=1e-3)
    assert_allclose(fit.errors()[0], [0.104, 0.073, 0.074], rtol=0.04)  # Its simulated errors.


@pytest.mark.parametrize(
    ("process", "lengths", "smooth"),
    [({"ar": 0.9}, (100, 100), 0), ({"df": 8}, (100, 100, 100), 5), ({"ar": 0.5}, (400, 100), 0)],
)
def test_intervals_and_bands_cover(process, lengths, smooth):
    rng = np.random.default_rng(1)
    sets = zip(*[arma(**process, length=n, count=400, seed=rng) for n in lengths], strict=True)
    fits = [fit_ratio_model(series, 2, smooth) for series in sets]
    covered = np.mean([np.abs(fit.theta[0]) < 1.96 * fit.errors()[0] for fit in fits], axis=0)
    assert_allclose(covered, 0.95, atol=0.03)
    banded = np.mean([not fit.log_ratios("average", names="series_1").ranges for fit in fits])
    assert banded == pytest.approx(0.95, abs=0.03)


def test_sandwich_parts_equal_their_kronecker_sums():
    rng = np.random.default_rng(1)
    shares, counts = rng.dirichlet(np.ones(3), 7).T, rng.integers(1, 4, (3, 7))
    basis, bread, meat = rng.normal(size=(7, 2)), 0, 0
    for share, count, row in zip(shares.T, counts.T, basis, strict=True):
        curvature = count.sum() * (np.diag(share) - np.outer(share, share))
        bread += np.kron(curvature, np.outer(row, row))
        meat += np.kron(curvature @ np.diag(1 / count) @ curvature, np.outer(row, row))
    assert_allclose(_sandwich_parts(shares, counts.sum(0), counts, basis), (bread, meat))


def test_sandwich_errors_follow_a_wrong_model():
    cepstra = np.tile([[0, 0, 0, 0.7]] + [[0] * 4] * 7, (150, 1))
    sets = exp_process(cepstra, length=1000, count=1200, seed=1).reshape(150, 8, -1)
    fits = [fit_ratio_model(series, 1, 9) for series in sets]
    actual = np.std([fit.theta[0, 1] for fit in fits])
    assert fits[0].errors("sandwich")[0, 1] == pytest.approx(actual, rel=0.15)
    assert fits[0].errors("sandwich")[0, 1] > 1.08 * fits[0].errors()[0, 1]


def test_sandwich_errors_have_a_size_limit():
    with pytest.raises(CepstraError, match="limited to 2,500"):
        fit_ratio_model(arma(length=20, count=1300, seed=1), 1).errors("sandwich")
