import numpy as np
import pytest

from cepstra import cluster_similarity, diana, distances
from cepstra.cluster.batch import thesis_distances, thesis_similarities
from cepstra.simulate import arma

TRUTH = np.repeat([0, 1, 2], [4, 4, 5])


def example_4_4_1(sets, length):
    random = np.random.default_rng(1)
    groups = [([-0.6], [], 1, 4), ([-0.6, 0.3], [], 2, 4), ([-0.5], [0.17], 0.5, 5)]
    return np.hstack(
        [
            arma(ar, ma, length=length, count=sets * n, seed=random, sd=sd).reshape(sets, n, length)
            for ar, ma, sd, n in groups
        ]
    )


# The thesis' names, in the order of the columns of its Tables 4.1 to 4.8.
THESIS_DISTANCES = {
    "J": "j_divergence",
    "NP": "periodogram",
    "LNP": "log_periodogram",
    "EUCLCEP": "cepstral",
    "ABSNP": "periodogram_absolute",
    "ABSLNP": "log_periodogram_absolute",
    "ABSCEP": "cepstral_absolute",
    "PVAL": "cepstral_pvalue",
}


@pytest.mark.parametrize(("length", "smooth"), [(50, 0), (51, 5)])
def test_a_batch_equals_its_data_sets_one_by_one(length, smooth):
    values = example_4_4_1(3, length)
    scores = thesis_similarities(values, TRUTH, [2, 4], smooth)
    for (name, order), matrices in thesis_distances(values, [2, 4], smooth).items():
        for rows, pairs, score in zip(values, matrices, scores[name, order], strict=True):
            assert score == pytest.approx(cluster_similarity(TRUTH[:-1], diana(pairs).cut(3)))
            if not name.startswith("PVAL"):
                single = distances(rows, THESIS_DISTANCES[name], order, smooth, detrend=True)
                assert pairs == pytest.approx(single.select(range(12)).condensed, rel=1e-6)


def test_meets_the_first_row_of_table_4_1():
    printed = {"J": 0.616, "NP": 0.620, "LNP": 0.642, "ABSNP": 0.645, "ABSLNP": 0.664}
    printed |= {"EUCLCEP": 0.976, "ABSCEP": 0.981, "PVAL_ROOT": 0.994}
    scores = thesis_similarities(example_4_4_1(1000, 50), TRUTH, [2])
    means = {name: values.mean() for (name, _), values in scores.items() if name in printed}
    assert means == pytest.approx(printed, abs=0.015)
