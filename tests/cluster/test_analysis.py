import numpy as np
import pytest
from scipy.spatial.distance import pdist

from cepstra import CepstraError, distances
from cepstra.cluster import scores, structure
from cepstra.cluster.analysis import cluster_series, heat_map
from cepstra.cluster.trees import LINKAGES
from tests.cluster import naive

TRUTH = np.arange(45) % 3
CORNERS = np.array([[0, 0], [12, 0], [0, 14]])
BLOBS = naive.cloud(np.random.default_rng(1).normal(size=(45, 2)) + CORNERS[TRUTH])
NOISE = naive.cloud(np.random.default_rng(1).normal(size=(80, 10)))


def codes(result):
    return {note.code for note in result.notes}


@pytest.mark.parametrize("linkage", LINKAGES)
def test_finds_three_clear_groups(linkage):
    result = cluster_series(BLOBS, linkage=linkage, labels=list(TRUTH), seed=1)
    assert np.array_equal(result.clusters, TRUTH + 1)
    assert result.k == result.candidates[result.curve.argmax()] == 3
    assert result.agreement.observed.adjusted_rand == 1
    assert result.structure.found and result.stability.min() > 0.95 and not result.notes


def test_silhouettes_medoids_map_and_heat_map_follow_their_definitions():
    result, square = cluster_series(BLOBS, 14, seed=1), BLOBS.square()
    assert 1 in result.sizes
    expected = [naive.silhouette(square, result.clusters, i) for i in range(45)]
    assert result.silhouettes == pytest.approx(expected)
    for number, medoid in enumerate(result.medoids, start=1):
        members = np.flatnonzero(result.clusters == number)
        assert medoid == members[square[np.ix_(members, members)].sum(axis=1).argmin()]
    assert pdist(result.map.coordinates) == pytest.approx(BLOBS.condensed)
    positions, block = heat_map(BLOBS, result.tree, 23)
    assert np.array_equal(positions, result.tree.leaves[::2])
    assert np.array_equal(block, square[np.ix_(positions, positions)])


def test_noise_is_called_structureless_and_unstable():
    assert codes(cluster_series(NOISE, 4, seed=1)) == {"no_structure", "unstable_clusters"}


@pytest.mark.parametrize(
    "make",
    [
        lambda random: naive.cloud(random.random((40, 2))),
        lambda random: naive.cloud(random.lognormal(size=(40, 3))),
        lambda random: distances(random.normal(size=(40, 60))),
        lambda random: distances(random.normal(size=(40, 60)), "j_divergence"),
        lambda random: distances(random.normal(size=(60, 60)), "autoregressive"),
        lambda random: distances(naive.proteins(random.integers(20, size=(40, 30))), "alignment"),
    ],
)
def test_structure_is_seldom_found_where_there_is_none(make, monkeypatch):
    monkeypatch.setattr(structure, "REFERENCES", 19)
    random = np.random.default_rng(1)
    assert sum(structure.check_structure(make(random), random).found for _ in range(25)) <= 4


def test_a_large_set_uses_stated_samples_and_no_matrix(monkeypatch):
    random = np.random.default_rng(1)
    given = naive.cloud(
        random.normal(size=(2600, 2)) + CORNERS[np.repeat([0, 1, 2], [1597, 1000, 3])] * [1, 9]
    )
    result, again = (cluster_series(given, 3, seed=1, threads=threads) for threads in (1, 2))
    assert "condensed" not in vars(given) and codes(result) == {"sampled_scores"}
    assert result.sizes.tolist() == [1597, 1000, 3]
    assert set(result.clusters[result.map.positions]) == {1, 2, 3}
    assert np.array_equal(result.silhouettes, again.silhouettes)
    assert np.array_equal(result.stability, again.stability)
    monkeypatch.setattr(scores, "SAMPLE", 2600)
    exact = scores.silhouettes(given.sums, result.clusters, random)
    assert result.silhouettes == pytest.approx(exact.widths, abs=0.01)


@pytest.mark.parametrize("count", [2, 3, 4, 7])
def test_few_series_at_every_k(count):
    for k in range(1, count + 1):
        result = cluster_series(NOISE.select(range(count)), k, labels={"s0": "a"}, seed=1)
        assert len(result.sizes) == len(result.medoids) == k
        assert np.isfinite(result.silhouettes).all() and np.isfinite(result.map.coordinates).all()
        assert ("structure_unchecked" in codes(result)) == (count < 6)


def test_degenerate_results_carry_warnings():
    identical = cluster_series(np.zeros(28), seed=1)
    assert identical.k == 1 and codes(identical) == {"identical_series", "structure_unchecked"}
    assert "tied_cut" in codes(cluster_series(np.ones(28), 2, thorough=False))
    assert "ward_not_euclidean" in codes(cluster_series(BLOBS.condensed, 3, "ward", thorough=False))
    outlier = cluster_series(naive.cloud([*NOISE.features, np.full(10, 99)]), seed=1)
    assert codes(outlier) >= {"lopsided_clusters", "no_structure"}


def test_the_quick_mode_gives_the_same_clusters_and_scores():
    quick, full = (
        cluster_series(NOISE, labels=list("ab" * 40), seed=1, thorough=t) for t in (False, True)
    )
    assert (quick.stability, quick.structure, quick.map) == (None, None, None)
    assert np.array_equal(quick.clusters, full.clusters)
    assert quick.agreement.shuffled == full.agreement.shuffled


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 46}, "more clusters than the 45 series"),
        ({"k": "three"}, "not a number of clusters"),
        ({"linkage": "wards"}, "Did you mean 'ward'"),
        ({"labels": {"other": "a"}}, "match none of the series"),
        ({"labels": ["a"]}, "1 labels for 45 series"),
    ],
)
def test_bad_requests_are_refused(options, message):
    with pytest.raises(CepstraError, match=message):
        cluster_series(BLOBS, **options)
