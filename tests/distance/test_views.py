import numpy as np
import pytest
from scipy import signal
from scipy.spatial.distance import cdist

from cepstra import CepstraError, SeriesSet, diana, distances
from cepstra.core.alignment import CommonAxis
from cepstra.core.intake import as_series_set
from cepstra.distance import features, shapes, views
from cepstra.distance.views import Components, euclidean

VIEWS = ("multitaper", "cross_correlation", "dtw", "course", "patterns", "texture")


def walks(count, length, seed=0):
    return np.random.default_rng(seed).normal(size=(count, length)).cumsum(axis=1)


def slow_warp(x, y, band):
    table = np.full((len(x) + 1, len(y) + 1), np.inf)
    table[0, 0] = 0
    for i, j in np.ndindex(len(x), len(y)):
        if abs(i - j) <= band:
            before = min(table[i, j], table[i, j + 1], table[i + 1, j])
            table[i + 1, j + 1] = (x[i] - y[j]) ** 2 + before
    return np.sqrt(table[-1, -1] / len(x))


def slow_shift(x, y):
    return np.sqrt(max(2 - 2 * signal.correlate(x, y).max() / len(x), 0))


@pytest.mark.parametrize("length", [2, 7, 31])
def test_shape_distances_equal_their_slow_twins(length):
    curves = shapes.outlines(walks(70, length))
    few, band = curves[[0, 69]], max(round(length / 10), 1)
    for fast, slow in (
        (shapes.warped_distances, lambda x, y: slow_warp(x, y, band)),
        (shapes.shifted_distances, slow_shift),
    ):
        expected = cdist(few, curves, slow) ** 2
        assert fast(few, curves) ** 2 == pytest.approx(expected, abs=1e-5)
        assert fast(curves, curves)[[0, 69]] ** 2 == pytest.approx(expected, abs=1e-5)


def test_shortening_takes_the_means_of_equal_stretches():
    rows = walks(3, 35)
    expected = np.repeat(rows, 8, axis=1).reshape(3, 8, 35).mean(axis=2)
    assert shapes.downsampled(rows, 8) == pytest.approx(expected)
    assert not shapes.outlines(np.full((1, 333), 0.1)).any()


@pytest.mark.parametrize("length", [40, views.MOST_PLACES + 500])
def test_filter_shares_equal_plain_convolutions(length):
    rows = walks(3, length) * [[1], [5], [0.2]]
    bank = views.FilterBank.suited_to(rows)
    crossings, wins = (x[1].reshape(2, views.SCALES, -1) for x in bank.shares(rows))
    for scale, spacing in enumerate(bank.spacings):
        spread = np.zeros((views.FILTERS, 8 * spacing + 1))
        spread[:, ::spacing] = bank.taps[scale]
        row = np.pad(rows[1] - rows[1].mean(), 4 * spacing)
        responses = np.array([signal.correlate(row, taps, "valid") for taps in spread])
        responses = responses[:, bank.places]
        rivals = responses.reshape(-1, views.RIVALS, len(bank.places))
        expected = [
            responses / rows[1].std() > bank.relative[scale, :, None],
            responses > bank.absolute[scale, :, None],
            rivals == rivals.max(axis=1, keepdims=True),
            rivals == rivals.min(axis=1, keepdims=True),
        ]
        for found, over in zip([*crossings, *wins], expected, strict=True):
            # A threshold is one of the responses, and rounding may put it on either side.
            assert found[scale] == pytest.approx(
                over.mean(axis=-1).ravel(), abs=2.5 / len(bank.places)
            )


@pytest.mark.parametrize("length", [64, 101])
def test_multitaper_bands_are_means_of_tapered_periodograms(length):
    rows, edges = walks(2, length), features.band_edges(64)
    windows = np.sin(np.pi * np.outer([1, 2, 3], np.arange(1, length + 1)) / (length + 1))
    tapered = [signal.periodogram(rows, window=w, return_onesided=False) for w in windows]
    frequencies, power = (
        np.abs(tapered[0][0]),
        np.mean([p for _, p in tapered], axis=0) / (2 * np.pi),
    )
    bands = np.digitize(frequencies, edges)
    half = np.arange(length) <= length // 2
    expected = [power[:, half & (bands == band)].mean(axis=1) for band in range(1, len(edges))]
    assert pytest.approx(np.array(expected), 1e-4) == np.exp(features.log_spectra(rows, edges)).T


@pytest.mark.parametrize("shape", [(30, 5), (5, 30)])
def test_components_keep_distances(shape):
    rows = walks(*shape) + 1e6
    points = Components.of(rows)(rows)
    assert euclidean(points, points) == pytest.approx(cdist(rows, rows), abs=1e-6)
    assert points.std(axis=0) == pytest.approx(Components.of(rows).sizes)


@pytest.mark.parametrize("name", VIEWS)
@pytest.mark.parametrize("shortest", [120, 100])
def test_each_view_is_a_distance_that_parts_bumps_from_waves(name, shortest):
    random, series = np.random.default_rng(1), []
    for number, length in enumerate(np.linspace(shortest, 120, 8).astype(int)):
        time = np.linspace(0, 1, length) + random.normal(0, 0.005)
        curve = np.sin(40 * time) if number % 2 else 3 * np.exp(-(((time - 0.5) / 0.1) ** 2))
        series.append(curve + random.normal(0, 0.05, length))
    found = distances(series, name)
    assert diana(found).cut(2).tolist() == [1, 2] * 4
    assert bool(found.notes) == (shortest < 120)


def test_what_each_view_ignores():
    bump = np.diff(np.exp(-(((np.arange(101) - 50) / 5) ** 2)))
    shifted, scaled = [bump, np.roll(bump, 6)], [bump, 3 * bump + 1]
    for name in ("cross_correlation", "dtw"):
        assert distances(shifted, name).condensed < 0.01 > distances(scaled, name).condensed
    assert distances(scaled, "course").condensed == pytest.approx(
        np.sqrt(np.mean((2 * bump + 1) ** 2))
    )
    assert distances(scaled, "multitaper").condensed == pytest.approx(np.log(9))
    assert distances(scaled, "multitaper", level=False).condensed == pytest.approx(0, abs=1e-6)
    with pytest.raises(CepstraError, match="two values a series"):
        distances([bump, [1.0]], "dtw")


def test_the_common_axis_is_what_nearly_all_series_cover():
    everyone, lines = np.arange(21), [np.arange(100.0)] * 20
    series = SeriesSet.from_arrays([*lines, np.arange(30.0)], start=[*range(20), 0])
    axis = CommonAxis.covered(series, everyone)
    assert (axis.matching, axis.times[0], axis.times[-1]) == ("clock", 17, 99)
    rows = axis.rows(series, np.array([5, 20]))
    assert rows[0] == pytest.approx(axis.times - 5)
    assert rows[1] == pytest.approx(np.minimum(axis.times, 29))
    in_turn = SeriesSet.from_arrays(lines, start=1000.0 * np.arange(20))
    assert CommonAxis.covered(in_turn, everyone[:20]).matching == "start"
    gappy = as_series_set([[0, 1, np.nan, 3, 4], [0, 2, 4, np.nan, 8]])
    bridged = CommonAxis.covered(gappy, everyone[:2]).rows(gappy, everyone[:2])
    assert bridged.tolist() == [[0, 1, 2, 3, 4], [0, 2, 4, 6, 8]]
