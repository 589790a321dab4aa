import numpy as np
import pytest

from cepstra import CepstraError, SeriesSet
from cepstra.cluster.draws import balanced_draws, score_draws
from cepstra.simulate import arma

LABELS = ("slow",) * 30 + ("fast",) * 12 + ("",) * 3
PHI = np.where(np.array(LABELS) == "slow", 0.6, -0.6)[:, None]
SERIES = SeriesSet.from_arrays(arma(PHI, length=100, count=45, seed=1), labels=LABELS)


def test_draws_are_balanced_distinct_and_seeded():
    draws = balanced_draws(SERIES, 10, 5, seed=1)
    assert np.array_equal(draws, balanced_draws(SERIES, 10, 5, seed=1))
    assert len({frozenset(draw) for draw in draws}) == 5
    for draw in draws:
        assert sorted(LABELS[i] for i in set(draw)) == ["fast"] * 10 + ["slow"] * 10


def test_a_row_for_each_distance_and_order():
    rows = score_draws(SERIES, ["cepstral", "profile"], [1, 2], size=10, draws=4, seed=1)
    assert [(r.distance, r.order) for r in rows] == [
        ("cepstral", 1),
        ("cepstral", 2),
        ("profile", None),
    ]
    assert (rows[0].similarity, rows[0].adjusted_rand, rows[0].similarity_sd) == (1, 1, 0)
    assert rows[0].trivial_similarity == pytest.approx(19 / 29)
    assert rows[2].adjusted_rand < 0.5 and rows[2].similarity_sd > 0


def test_too_few_series_or_classes():
    with pytest.raises(CepstraError, match="'fast' has 12 series, too few to draw 104"):
        score_draws(SERIES, ["cepstral"])
    with pytest.raises(CepstraError, match="two classes or more"):
        score_draws(SERIES.select(range(30)), ["cepstral"], size=5)
