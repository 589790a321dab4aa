import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import chi2

from cepstra import compare
from cepstra.comparison.ratio.calibration import Shuffler, moment_pvalues, rank_pvalues
from cepstra.comparison.ratio.design import RatioDesign
from cepstra.comparison.ratio.hypotheses import Hypothesis
from cepstra.simulate import arma, garch


@pytest.mark.parametrize(
    ("place", "df", "draws"),
    [(rank_pvalues, 2, 299), (rank_pvalues, 6, 999), (moment_pvalues, 90, 19)],
)
def test_pvalues_are_right_on_average_far_into_the_tail(place, df, draws):
    rng = np.random.default_rng(1)
    tails = np.geomspace(1e-7, 1, 400)
    pvalues = np.array([place(chi2.isf(tails, df), rng.chisquare(df, draws)) for _ in range(1000)])
    for level in (0.2, 0.05, 0.01, 0.002):
        size = np.where(pvalues <= level, tails, 0).max(axis=1).mean()
        assert size == pytest.approx(level, rel=0.15)
    assert (np.diff(pvalues) >= 0).all()
    assert pvalues.min() > 0


def test_tied_draws_count_as_hits():
    assert_allclose(rank_pvalues(np.array([1.0, 2.0]), np.ones(99)), [1, 0.01])


@pytest.mark.parametrize("free", [0, 1])
def test_a_shuffle_keeps_the_values(free):
    design = RatioDesign.of([arma(length=n, seed=n)[0] for n in (30, 50, 30)], 1, 0, "cosine")
    shuffler = Shuffler.of(design, Hypothesis("equal", free), robust=False)
    (drawn,) = shuffler.draw(2, np.random.default_rng(1))
    assert_array_equal(np.sort(drawn[1]), np.sort(shuffler.pool))
    assert np.isin(drawn[1, :30], shuffler.pool[:30]).all() == bool(free)
    assert (drawn[1] != shuffler.pool).mean() > 0.8


@pytest.mark.parametrize(
    ("process", "lengths", "options", "chi_square_fails"),
    [
        ({"ar": 0.9}, [50] * 3, {"order": "aic", "max_order": 3}, True),
        ({"df": 8, "ar": 0.5}, [50] * 40, {"order": 2}, True),
        ({"ar": 0.9}, [100, 50], {"order": 2, "smooth": 5, "statistic": "wald"}, False),
        ({"df": 5}, [900, 600], {"order": 1, "statistic": "score"}, True),
        ({"ar": 0.5}, [60] * 3, {"order": 2, "hypothesis": "proportional"}, False),
    ],
)
def test_null_pvalues_are_uniform(process, lengths, options, chi_square_fails):
    rng = np.random.default_rng(1)
    sets = zip(*[arma(**process, length=n, count=250, seed=rng) for n in lengths], strict=True)
    results = [compare(x, seed=rng, replications=19, check=False, **options) for x in sets]
    pvalues = np.array([result.pvalue for result in results])
    assert 0.05 <= (pvalues <= 0.1).mean() <= 0.15
    assert 0.41 <= (pvalues <= 0.5).mean() <= 0.59
    if chi_square_fails:
        assert np.mean([result.chi_square_pvalue <= 0.1 for result in results]) > 0.2


def test_blocks_mend_the_size_of_shuffles_under_arch():
    sets = garch(0.2, 0.5, length=300, count=450, seed=1).reshape(150, 3, -1)
    options = {"order": 1, "replications": 19, "check": False, "calibration": "shuffle"}
    default = [compare(x, seed=i, **options) for i, x in enumerate(sets)]
    plain = [compare(x, seed=i, robust=False, **options) for i, x in enumerate(sets)]
    assert np.mean([result.robust for result in default]) > 0.95
    assert np.mean([result.pvalue <= 0.05 for result in default]) < 0.11
    assert np.mean([result.pvalue <= 0.05 for result in plain]) > 0.3


def test_power_against_opposite_autoregressions():
    pairs = zip(
        arma(0.5, length=100, count=100, seed=1),
        arma(-0.5, length=50, count=100, seed=2),
        strict=True,
    )
    assert np.mean([compare(x, order=2, check=False).pvalue <= 0.05 for x in pairs]) >= 0.93


def test_one_odd_series_among_many_is_found():
    values = arma(0.3, length=200, count=60, seed=1)
    values[7] *= 3
    assert compare(values).pvalue < 1e-4


def test_white_series_are_calibrated_on_their_own_statistic_less_the_charge_for_order():
    values = arma([[0, 0.3], [0, -0.3]], length=400, count=2, seed=1)  # White when pooled.
    found = compare(values)
    assert found.order > 1
    charged = found.chi_square_statistic - 2 * (found.order - 1)
    assert found.calibrated_statistic == pytest.approx(charged, abs=0.01)
