from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from cepstra import CepstraError, cluster_similarity
from cepstra.cluster.scores import adjusted_rand, agreement


@pytest.mark.parametrize("seed", range(5))
def test_scores_equal_their_definitions(seed):
    truth, found = np.random.default_rng(seed).integers([3, 5], size=(40, 2)).T
    classes, clusters = ([set(np.flatnonzero(x == v)) for v in set(x)] for x in (truth, found))
    best = [max(2 * len(f & c) / (len(f) + len(c)) for c in clusters) for f in classes]
    assert cluster_similarity(truth, found) == pytest.approx(np.mean(best))
    a, b = (np.array([p == q for p, q in combinations(x, 2)]) for x in (truth, found))
    chance = a.mean() * b.mean() + (1 - a.mean()) * (1 - b.mean())
    assert adjusted_rand(truth, found) == pytest.approx(((a == b).mean() - chance) / (1 - chance))


@pytest.mark.parametrize("labels", ["aab", "abc", "aaa", "a"])
def test_a_perfect_match_scores_one(labels):
    numbers = [ord(label) for label in labels]
    assert cluster_similarity(list(labels), numbers) == adjusted_rand(list(labels), numbers) == 1


def test_named_labels_are_matched_by_name():
    truth, found = {"a": "x", "b": "x", "c": "y"}, {"c": 1, "a": 2, "b": 2}
    assert cluster_similarity(truth, found) == 1
    assert cluster_similarity(pd.Series(truth), pd.Series(found)) == 1


def test_baselines_and_unlabelled_series():
    scored = agreement(["Sec"] * 104 + ["Tat"] * 104 + [""], np.repeat([2, 1, 3], [104, 104, 1]), 1)
    assert (scored.classes, scored.clusters) == (("Sec", "Tat"), (1, 2))
    assert scored.confusion.tolist() == [[0, 104], [104, 0]]
    assert scored.observed.similarity == 1
    assert scored.trivial.similarity == pytest.approx(207 / 311)
    assert 0.5 < scored.shuffled.similarity < 0.55
    assert abs(scored.shuffled.adjusted_rand) < 0.005


@pytest.mark.parametrize(
    ("truth", "labels", "message"),
    [
        ([1, 2], [1], "2 true classes and 1 cluster labels"),
        ([], [], "0 true classes"),
        ([1, np.nan], [1, 2], "missing"),
        ([[1], [2]], [1, 2], "not single values"),
        ({"a": 1}, {"b": 1}, "only one of the labellings"),
        ({"a": 1}, [1], "Only one labelling has names"),
        ("labels.tsv", [1], "not a list"),
    ],
)
def test_bad_labels_are_refused(truth, labels, message):
    with pytest.raises(CepstraError, match=message):
        cluster_similarity(truth, labels)
