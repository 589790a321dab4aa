import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform

from cepstra import CepstraError, diana
from cepstra.cluster.analysis import cluster_series
from cepstra.distance import matrix
from cepstra.distance.matrix import Distances, as_distances
from tests.cluster.naive import cloud

POINTS = np.random.default_rng(1).random((12, 7)) + 0.1
SQUARE = squareform(pdist(POINTS[:4]))


@pytest.mark.parametrize(
    ("metric", "formula"),
    [
        ("euclidean", "euclidean"),
        ("absolute", "cityblock"),
        ("root_absolute", lambda x, y: np.abs(x - y).sum() ** 0.5),
        ("divergence", lambda x, y: (x / y + y / x - 2).sum() / 14),
        ("odd_divergence", lambda x, y: (x / y + y / x - 2).sum() / 15),
    ],
)
def test_features_and_matrix_agree_with_scipy(metric, formula):
    expected, chosen = squareform(pdist(POINTS, formula)), np.array([7, 0, 11, 3])
    features = cloud(POINTS, metric)
    for given in (features, Distances.from_square(features.ids, expected)):
        assert given.square() == pytest.approx(expected)
        assert given.select(chosen).square() == pytest.approx(expected[np.ix_(chosen, chosen)])
        assert given.sums(chosen) == pytest.approx(expected[chosen].sum(axis=0))


@pytest.mark.parametrize(
    ("cell", "value", "message"),
    [
        ((1, 3), 9, "not symmetric: 'b' to 'd' is 9"),
        ((2, 3), np.nan, "between 'c' and 'd' is missing"),
        ((3, 0), np.nan, "between 'a' and 'd' is missing"),
        ((1, 2), -1, "between 'b' and 'c' is negative"),
        ((0, 1), np.inf, "between 'a' and 'b' is too large"),
        ((2, 2), 1, "from 'c' to itself is 1"),
        ((2, 2), np.nan, "from 'c' to itself is nan"),
    ],
)
def test_a_bad_cell_is_named(cell, value, message):
    square = SQUARE.copy()
    square[cell] = value
    with pytest.raises(CepstraError, match=message):
        Distances.from_square("abcd", square)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (np.ones(4), "not the pairs of any number"),
        (np.ones((3, 2)), r"shape \(3, 2\)"),
        ([], "two series or more"),
        ([[0]], "two series or more"),
        ("matrix.tsv", "not an array of numbers"),
        (pd.DataFrame(SQUARE, list("abca"), list("abca")), "'a' repeat"),
        (pd.DataFrame(SQUARE, list("abdc"), list("abcd")), "not named as the columns"),
    ],
)
def test_a_bad_matrix_is_refused(given, message):
    with pytest.raises(CepstraError, match=message):
        diana(given)


def test_a_frame_keeps_its_names_and_rounding_is_forgiven():
    frame = pd.DataFrame(SQUARE + 1e-15 * np.tri(4), list("abcd"), list("abcd"))
    assert as_distances(frame).ids == tuple("abcd")


def test_what_cannot_fit_is_refused_with_its_size(monkeypatch):
    monkeypatch.setattr(matrix, "available_memory", lambda: 2e9)
    large = cloud(np.zeros((100_000, 1)))
    with pytest.raises(CepstraError, match=r"needs 40\.0 GB of memory, and 2\.0 GB"):
        large.condensed  # noqa: B018
    with pytest.raises(CepstraError, match=r"ward linkage of 100,000 series needs 80\.0 GB"):
        cluster_series(large, linkage="ward")


@pytest.mark.parametrize(
    ("entry", "file"),
    [("0::/job/step", "job/memory.max"), ("4:memory:/", "memory/memory.limit_in_bytes")],
)
def test_a_job_limit_counts(entry, file, tmp_path, monkeypatch):
    (tmp_path / file).parent.mkdir()
    (tmp_path / file).write_text("1000\n")
    (tmp_path / "memory.max").write_text("max\n")
    (tmp_path / "own").write_text(entry)
    assert matrix.available_memory() > 0
    monkeypatch.setattr(matrix, "CGROUPS", tmp_path)
    monkeypatch.setattr(matrix, "OWN_CGROUP", tmp_path / "own")
    assert matrix.available_memory() == 0
