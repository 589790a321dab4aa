import re

import numpy as np
import pandas as pd
import pytest
from sklearn.cluster import KMeans
from sklearn.mixture import GaussianMixture

from benchmarks.simulated_groups import ONE_PROCESS, autoregressions, growth_curves
from cepstra import CepstraError, SeriesSet, find_groups, read
from cepstra.cluster.numeric.kmeans import kmeans, kmeans_farthest_first
from cepstra.cluster.numeric.noises import CepstrumEstimator, fit_mixture
from cepstra.cluster.numeric.selection import separations
from cepstra.cluster.scores import adjusted_rand
from cepstra.core.alignment import CommonAxis
from cepstra.simulate import arma
from cepstra.spectra.expansion import arma_cepstrum


@pytest.fixture
def random():
    return np.random.default_rng(1)


def plate(random, sizes, kinds=((0.3, 1), (0.6, 1), (0.45, 0.5))):
    """Growth curves of some (middle, top), and their kinds."""
    truth = np.repeat(np.arange(len(sizes)), sizes)
    middle, top = np.array(kinds)[truth].T[:, :, None]
    return growth_curves(random, len(truth), 100, middle, top, jitter=0.04), truth


def assert_found(series, truth, k="auto"):
    found = find_groups(series, k)
    assert (found.k, adjusted_rand(truth, found.clusters[: len(truth)])) == (max(truth) + 1, 1)
    return found


def test_growth_curves_are_grouped_by_their_values_and_described(random):
    curves, truth = plate(random, [20, 15, 10])
    found = assert_found(SeriesSet.from_arrays(curves, step=0.25, unit="hour"), truth)
    assert (found.description.view, found.basis[:10]) == ("course", "look alike")
    assert re.match(r"Is halfway through its change at 7\.\d+ hours \(others: 11", found.traits[0])
    assert found.traits[found.description.plainest].startswith("Changes by 0.")
    typical = found.description.curves
    assert typical.x[-1] == 99 * 0.25
    assert typical.median[1] == pytest.approx(np.median(curves[truth == 1], axis=0))
    assert ((typical.low < typical.median) & (typical.median < typical.high)).all()
    assert found.evidence.candidates[0] == 1
    assert adjusted_rand(truth, found.tree.cut(3)) == 1


@pytest.mark.parametrize("sizes", [[10, 10], [90, 10], [2, 1]])
def test_noises_are_grouped_by_their_spectra_whatever_their_baselines(random, sizes):
    noises, truth = autoregressions([0.7, -0.2], sizes)(random)
    found = assert_found(noises + random.normal(0, 10, (len(truth), 1)), truth)
    assert found.basis.endswith(("texture", "spectra"))
    slowest, fastest = found.description.spectra.median[:, [1, -1]].T
    assert slowest[0] > slowest[1] and fastest[0] < fastest[1]


def test_noises_about_a_shared_season_are_told_apart_by_what_is_left(random):
    noises, truth = autoregressions([0.7, 0.0], [12, 10])(random)
    found = assert_found(noises + 5 * np.sin(np.arange(200) / 2), truth)
    assert found.basis.endswith("about a shared course")
    assert found.traits[0].startswith(("Has a correlation of 0.6", "Has a correlation of 0.7"))


@pytest.mark.parametrize("process", ONE_PROCESS)
def test_one_process_is_one_group(random, process):
    counts = [find_groups(ONE_PROCESS[process](random, size)).k for size in (3, 4, 6, 10, 20, 60)]
    assert counts == [1] * 6


def test_a_k_that_the_data_does_not_show_is_given_with_a_warning(random):
    found = find_groups(random.normal(size=(30, 100)), 3)
    assert (found.k, found.structured, found.evidence.best) == (3, False, 1)
    assert [note.code for note in found.notes if note.warning] == ["no_structure"]
    assert found.confidence.mean() < 0.9


def test_k_has_no_cap(random):
    shapes = np.cos(np.outer(np.arange(1, 15), np.linspace(0, np.pi, 80)))
    truth = np.repeat(np.arange(14), 5)
    assert_found(shapes[truth] + random.normal(0, 0.1, (70, 80)), truth)


def test_shifted_bumps_look_alike_and_their_typical_curve_stays_sharp(random):
    time = np.linspace(0, 1, 120) - random.uniform(0.25, 0.75, (60, 1))
    truth = np.arange(60) % 2
    bumps = np.exp(-((time / 0.04) ** 2)) * np.where(truth, 1, -1)[:, None]
    found = assert_found(bumps + random.normal(0, 0.05, bumps.shape), truth, 2)
    assert found.basis.startswith("look alike")
    assert (np.abs(found.description.curves.median).max(axis=1) > 0.9).all()


@pytest.mark.parametrize("k", ["auto", 2])
@pytest.mark.parametrize("kind", ["curves", "noises"])
def test_outliers_are_marked_and_use_up_no_group(random, kind, k):
    noises = autoregressions([0.7, -0.2], [20, 20], 100)
    rows, truth = plate(random, [20, 20]) if kind == "curves" else noises(random)
    strays = [30 * rows[0], random.normal(0, 9, 100).cumsum()]
    found = assert_found(np.vstack([rows, strays]), truth, k)
    assert np.flatnonzero(found.outliers).tolist() == [40, 41]
    assert found.confidence[40:].max() < found.confidence[:40].min()
    assert not set(np.concatenate(found.typical)) & {40, 41}


def test_a_lone_series_gets_the_group_that_nothing_else_needs(random):
    assert_found(*autoregressions([0.7, -0.7], [7, 1])(random), 2)


def test_a_series_between_two_groups_has_the_least_confidence(random):
    curves, _ = plate(random, [20, 20])
    noises, _ = autoregressions([0.5, -0.5], [20, 20], 200)(random)
    between_noises = np.fft.irfft(np.exp(2j * np.pi * random.random(101))) * np.sqrt(200)
    for rows, between in ((curves, growth_curves(random, 1, 100, 0.45)), (noises, between_noises)):
        assert find_groups(np.vstack([rows, between]), 2).confidence.argmin() == 40


def test_rare_kinds_are_found_even_if_only_their_size_differs(random):
    assert_found(*plate(random, [150, 5, 5], [(0.3, 1), (0.6, 1), (0.3, 0.4)]), 3)


@pytest.mark.parametrize("kind", ["curves", "noises"])
def test_a_large_set_is_fitted_on_a_sample_that_takes_in_rare_kinds(random, kind):
    sizes = [1500, 990, 8]
    noises = autoregressions([0.0, 0.9, -0.9], sizes, 150)
    found = assert_found(*(plate(random, sizes) if kind == "curves" else noises(random)))
    assert [note.code for note in found.notes] == ["sampled_groups"]
    assert found.outliers.mean() < 0.005


def test_unequal_lengths_and_gaps(random):
    curves, truth = plate(random, [12, 12, 12])
    stopped = [row[: random.integers(70, 101)] for row in curves]
    assert assert_found(stopped, truth).description.matching == "clock"
    faster = [
        np.interp(np.linspace(0, 99, random.integers(50, 150)), range(100), r) for r in curves
    ]
    assert assert_found(faster, truth).description.matching == "stretch"
    noises, kinds = autoregressions([0.7, 0.0], [12, 12], 400)(random)
    assert_found([row[: random.integers(150, 400)] for row in noises], kinds)
    for rows, classes in ((curves, truth), (noises, kinds)):
        frame = pd.DataFrame(rows.T, pd.date_range("2000", periods=rows.shape[1], freq="MS"))
        assert_found(frame.mask(random.random(frame.shape) < 0.1), classes)


def test_a_curve_that_misses_most_of_the_time_is_set_aside_by_name(random):
    curves = growth_curves(random, 4, middle=np.array([[0.3], [0.5], [0.7], [0.5]]))
    found = find_groups([*curves[:3], curves[3, :20]])
    assert (found.k, found.outliers.tolist()) == (1, [False, False, False, True])
    assert "'series_4'" in found.notes[-1].text
    assert found.typical[0].max() < 3


def test_gaps_and_sampling_steps_make_no_groups(random):
    noises = random.normal(size=(40, 200))
    noises[:20][random.random((20, 200)) < 0.25] = np.nan
    slow = arma([0.9], length=400, count=20, seed=random)
    thinned = SeriesSet.from_arrays([*slow[:10], *slow[10:, ::2]], step=np.repeat([1, 2], 10))
    assert find_groups(noises).k == find_groups(thinned).k == 1


def test_the_order_and_the_unit_of_the_series_play_no_part(random):
    curves, order = growth_curves(random, 40, jitter=0.3), random.permutation(40)
    found = find_groups(curves, 4)
    assert np.array_equal(find_groups(curves, 4).confidence, found.confidence)
    assert find_groups(curves[order], 4).confidence == pytest.approx(found.confidence[order])
    assert adjusted_rand(find_groups(curves * 1e-9, 4).clusters, found.clusters) == 1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(12))
def test_odd_sets_give_a_whole_answer(seed):
    random = np.random.default_rng(seed)
    makers = (np.zeros, np.arange, random.random, lambda n: random.poisson(0.3, n), np.hanning)
    lengths = random.choice([2, 3, 8, 9, 30], random.integers(1, 3))
    rows = [
        makers[random.integers(5)](random.choice(lengths)) for _ in range(random.integers(2, 20))
    ]
    found = find_groups(rows)
    assert set(found.clusters) == set(range(1, found.k + 1))
    assert ((found.confidence >= 0) & (found.confidence <= 1)).all()
    assert len(found.traits) == found.k and len(found.tree.ids) == len(rows)


def test_constant_series_and_copies(random):
    assert find_groups(np.ones((8, 50))).k == 1
    assert_found(np.vstack([random.normal(size=(15, 80)), np.zeros((5, 80))]), [0] * 15 + [1] * 5)
    noises = random.normal(size=(10, 100))
    assert find_groups(np.vstack([noises, noises[:1]])).k == 1
    assert_found(np.repeat(noises[:3], 6, axis=0), np.repeat([0, 1, 2], 6))


@pytest.mark.parametrize(
    ("series", "k", "message"),
    [
        (np.ones((8, 50)), 2, "different series"),
        ({"a": [1, 2, 3], "b": [1]}, "auto", "fewer in 'b'"),
        (np.eye(5) * 1e200, "auto", "Rescale"),
        ([1.0, 2.0, 4.0], "auto", "two series or more"),
    ],
)
def test_what_cannot_be_grouped_is_refused(series, k, message):
    with pytest.raises(CepstraError, match=message):
        find_groups(series, k)


def test_kmeans_reaches_the_optimum_of_scikit_learn(random):
    points = random.normal(size=(120, 3)) + 4 * random.normal(size=(5, 3))[np.arange(120) % 5]
    reference = KMeans(5, n_init=10, random_state=0, tol=0).fit_predict(points)
    assert adjusted_rand(reference, kmeans(points, 5, random, 10)) == 1
    for labels in (
        kmeans(np.zeros((6, 2)), 4, random, 2),
        kmeans_farthest_first(np.zeros((6, 2)), 4),
    ):
        assert set(labels) == {0, 1, 2, 3}


def test_the_mixture_is_that_of_scikit_learn_when_data_outweighs_the_prior(random):
    truth = (np.arange(3000) < 900).astype(int)
    points = random.normal(size=(3000, 2)) * [2, 3] + 7 * truth[:, None]
    mixture, memberships, _ = fit_mixture(points, np.ones(3000), truth)
    reference = GaussianMixture(
        2, covariance_type="tied", means_init=[[0, 0], [7, 7]], tol=1e-6, random_state=0
    )
    assert mixture.centres == pytest.approx(reference.fit(points).means_, abs=0.01)
    assert memberships == pytest.approx(reference.predict_proba(points), abs=0.02)


def test_separations_are_those_along_the_line_through_the_centres(random):
    labels = np.arange(800) % 2
    points = random.normal(size=(800, 3)) * [1, 4, 4] + np.outer(labels, [8, 0, 0])
    first, second = points[labels == 0], points[labels == 1]
    line = first.mean(axis=0) - second.mean(axis=0)
    expected = line @ line / np.mean([(first @ line).std(), (second @ line).std()])
    square = np.linalg.norm(points[:, None] - points, axis=2)
    assert separations(square, labels)[0, 1] == pytest.approx(expected, 0.02)
    assert separations(square, labels, all_round=True)[0, 1] == pytest.approx(16 / 33**0.5, 0.05)


def test_cepstra_of_noises_have_the_exact_mean_and_the_stated_variance(random):
    series, everyone = (
        SeriesSet.from_arrays(arma([0.6], length=400, count=1000, seed=random)),
        np.arange(1000),
    )
    found = CepstrumEstimator(series, CommonAxis.covered(series, everyone), None, 1.0, 0.0)(
        everyone
    )
    exact = arma_cepstrum([0.6], order=4) * [1, *[np.sqrt(2)] * 4]
    assert found.terms[:, :5].mean(axis=0) == pytest.approx(exact, abs=0.03)
    assert found.terms[:, :5].var(axis=0) == pytest.approx(found.variances[:5], 0.15)


def test_real_wells_and_real_classes(shared_data):
    wells = read(shared_data / "field" / "growth_profiler.csv")
    found, grown = find_groups(wells), wells.extremes[1] > 2
    assert (found.description.view, adjusted_rand(grown, found.clusters)) == ("course", 1)
    stored = np.load(shared_data / "labelled" / "series" / "Plane.npz")
    assert adjusted_rand(stored["y"], find_groups(stored["x"]).clusters) > 0.9
