import json
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from cepstra import CepstraError, diana
from cepstra.cluster.divisive import MATRIX_SIZE
from tests.cluster import naive

CASES = json.loads(Path(__file__).with_name("diana_reference.json").read_text())

POINTS = {
    "normal": lambda random, n: random.normal(size=(n, 5)),
    "heavy tails": lambda random, n: random.standard_cauchy((n, 3)) ** 3,
    "30 powers of ten": lambda random, n: 10 ** random.uniform(-15, 15, (n, 1)),
    "duplicates": lambda random, n: random.normal(size=(9, 4))[random.integers(9, size=n)],
    "lattice": lambda random, n: random.integers(5, size=(n, 3)) / 10,
    "tied": lambda random, n: np.eye(6)[random.choice(6, n, p=[0.5] + [0.1] * 5)],
}


def banner_heights(tree):
    return tree.heights[tree.gaps.argsort()]


@pytest.mark.parametrize("case", CASES, ids=range(len(CASES)))
def test_equals_r(case):
    if "points" in case:
        inputs = [pdist(case["points"]), naive.cloud(case["points"])]
    else:
        inputs = [np.array(case["pairs"]) / case["divisor"]]
    for tree in map(diana, inputs):
        assert (tree.leaves + 1).tolist() == case["order"]
        assert banner_heights(tree) == pytest.approx(case["heights"], rel=1e-13)
        assert tree.divisive_coefficient == pytest.approx(case["coefficient"] or 0, abs=1e-12)
        for k, clusters in case["cuts"].items():
            assert tree.cut(int(k)).tolist() == clusters


@pytest.mark.parametrize("kind", ["normal", "heavy tails", "duplicates"])
def test_equals_the_definition(kind):
    square = squareform(pdist(POINTS[kind](np.random.default_rng(1), 260)))
    order, heights = naive.diana(square)
    tree = diana(square)
    assert banner_heights(tree).tolist() == heights
    assert not square[tree.leaves, order].any()


def test_sums_survive_the_loss_of_huge_outliers():
    points = np.random.default_rng(2).normal(size=(300, 2))
    outliers = 1e30 ** np.arange(1, 5)[:, None] * np.ones(2)
    tree, alone = diana(pdist(np.vstack([points, outliers]))), diana(pdist(points))
    assert np.array_equal(tree.heights[4:], alone.heights)
    assert np.array_equal(tree.cut(14)[:300], alone.cut(10))


@pytest.mark.parametrize(
    ("kind", "metric"),
    [
        *((kind, "euclidean") for kind in POINTS),
        ("lattice", "absolute"),
        ("normal", "root_absolute"),
        ("heavy tails", "divergence"),
    ],
)
def test_features_give_the_tree_of_the_matrix(kind, metric):
    points = POINTS[kind](np.random.default_rng(3), MATRIX_SIZE * 2 + 300)
    given = naive.cloud(np.abs(points) + 0.1 if metric == "divergence" else points, metric)
    streamed, stopped = diana(given, threads=3), {k: diana(given, k) for k in (2, 5)}
    assert "condensed" not in vars(given)
    whole = diana(given.condensed)
    assert np.array_equal(streamed.linkage, whole.linkage)
    for k, tree in stopped.items():
        assert np.array_equal(tree.cut(k), whole.cut(k))
        assert np.array_equal(tree.heights, whole.heights[: k - 1])


def test_a_tree_as_deep_as_it_is_wide():
    tree = diana(np.maximum(*np.triu_indices(2500, 1)))
    assert tree.linkage[:, 3].tolist() == list(range(2, 2501))
    assert tree.newick().startswith("(" * 2499)


def test_leaves_its_input_alone():
    pairs = pdist(np.random.default_rng(4).normal(size=(30, 2)))
    frozen = pairs.copy()
    frozen.flags.writeable = False
    assert np.array_equal(diana(frozen).linkage, diana(pairs).linkage)
    assert np.array_equal(pairs, frozen)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 4}, "more clusters than the 3 series"),
        ({"k": 0}, "not a number of clusters"),
        ({"k": 2.5}, "not a number of clusters"),
        ({"threads": 0}, "threads"),
    ],
)
def test_refuses_bad_arguments(options, message):
    with pytest.raises(CepstraError, match=message):
        diana([1, 2, 3], **options)
