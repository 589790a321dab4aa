from itertools import combinations

import numpy as np
import pytest
from scipy import fft, signal, stats
from scipy.spatial.distance import pdist
from statsmodels.tsa.stattools import acf, pacf

from cepstra import CepstraError, SeriesSet, compare, diana, distances
from cepstra.comparison.ratio.model import fit_ratio_model
from cepstra.core.autoregression import fit_autoregressions
from cepstra.distance import features, request
from cepstra.distance.measures import MEASURES, default_distances, sweep
from cepstra.simulate import arma
from cepstra.spectra.expansion import arma_cepstrum
from tests.cluster.naive import proteins

PHI = np.repeat([[0.6], [-0.6]], 3, axis=0)
SERIES = arma(PHI, length=400, count=6, seed=1)
UNEQUAL = {f"s{i}": row[: 400 - 50 * (i % 3)] for i, row in enumerate(SERIES)}
ORDINATE_WISE = {
    "j_divergence": lambda x, y, n: (x / y + y / x - 2).sum() / n,
    "periodogram": lambda x, y, n: np.linalg.norm(x - y),
    "log_periodogram": lambda x, y, n: np.linalg.norm(np.log(x / y)),
    "periodogram_absolute": lambda x, y, n: np.abs(x - y).sum() ** 0.5,
    "log_periodogram_absolute": lambda x, y, n: np.abs(np.log(x / y)).sum() ** 0.5,
}
TESTS = ("log_periodogram_test", "pooled_test", "arma_test")
IN_TIME = ("profile", "alignment", "course", "cross_correlation", "dtw", "patterns", "texture")
SPECTRAL = [name for name in MEASURES if name not in (*IN_TIME, *TESTS)]


def periodograms(rows):
    return np.abs(np.fft.rfft(rows)[:, 1:]) ** 2 / (2 * np.pi * rows.shape[1])


@pytest.mark.parametrize("name", ORDINATE_WISE)
@pytest.mark.parametrize("length", [50, 51])
def test_periodogram_distances_equal_the_thesis_formulas(name, length):
    rows = SERIES[:, :length]
    expected = pdist(periodograms(rows) / rows.var(axis=1)[:, None], ORDINATE_WISE[name], n=length)
    assert distances(rows, name).condensed == pytest.approx(expected)


@pytest.mark.parametrize("level", [True, False])
def test_cepstral_distances_are_those_of_the_fit(level):
    theta = fit_ratio_model(UNEQUAL, 3, 5, reference=0, calibration="shuffle").theta[:, 1 - level :]
    found = distances(UNEQUAL, "cepstral", 3, 5, level=level)
    assert (found.ids, found.order) == (tuple(UNEQUAL), 3)
    assert found.condensed == pytest.approx(pdist(theta))
    absolute = distances(UNEQUAL, "cepstral_absolute", 3, 5, level=level)
    assert absolute.condensed**2 == pytest.approx(pdist(theta, "cityblock"))


def test_only_the_level_feels_a_change_of_unit():
    scaled = SERIES * np.arange(1, 7)[:, None]
    before, after = (distances(rows, level=False).condensed for rows in (SERIES, scaled))
    assert after == pytest.approx(before)
    assert distances([SERIES[0], 10 * SERIES[0]]).condensed == pytest.approx([np.log(100)])


def test_pvalues_are_near_uniform_for_one_process():
    random = np.random.default_rng(1)
    rows = [random.normal(size=200 + 400 * (i % 2)) for i in range(300)]
    pvalues = 1 - distances(rows, "cepstral_pvalue", 3, adjustment="none").condensed
    assert stats.kstest(pvalues, "uniform").statistic < 0.06
    assert 0.03 < np.mean(pvalues < 0.05) < 0.08


def test_traces_of_unequal_covariances():
    roots = np.random.default_rng(1).normal(size=(4, 3, 3))
    blocks = roots @ roots.swapaxes(1, 2)
    sums = [blocks[i] + blocks[j] for i, j in zip(*np.triu_indices(4, 1), strict=True)]
    expected = [[(np.linalg.eigvalsh(total) ** k).sum() for total in sums] for k in (1, 2, 3)]
    assert features.contrast_traces(blocks) == pytest.approx(np.array(expected))


@pytest.mark.parametrize(
    ("weights", "matrix"),
    [
        (None, np.eye(3)),
        (0.5, np.diag([0.25, 0.125, 0.0625])),
        ([3, 0, 1], np.diag([3, 0, 1])),
        (np.eye(3) + 1, np.eye(3) + 1),
    ],
)
def test_correlation_distances_equal_statsmodels(weights, matrix):
    estimates = {
        "autocorrelation": [acf(row, nlags=3)[1:] for row in UNEQUAL.values()],
        "partial_autocorrelation": [pacf(row, 3, "ywm")[1:] for row in UNEQUAL.values()],
    }
    for name, rows in estimates.items():
        found = distances(UNEQUAL, name, lags=3, weights=weights).condensed
        assert found == pytest.approx(pdist(rows, "mahalanobis", VI=matrix))


def test_model_distances_follow_the_fitted_autoregressions():
    coefficients = fit_autoregressions(SERIES).coefficients
    cepstra = [arma_cepstrum(row, order=40)[1:] for row in coefficients]
    assert distances(SERIES, "autoregressive").condensed == pytest.approx(pdist(coefficients))
    assert distances(SERIES, "lpc_cepstrum", terms=40).condensed == pytest.approx(pdist(cepstra))


def test_integrated_periodogram():
    power = periodograms(signal.detrend(SERIES))
    expected = pdist(power.cumsum(axis=1) / power.sum(axis=1)[:, None], "cityblock")
    found = distances(SERIES, "integrated_periodogram", detrend=True)
    assert found.condensed == pytest.approx(expected)


def test_profile_is_the_cosine_transform_and_sees_position():
    expected = pdist(fft.dct(SERIES, norm="ortho")[:, :12])
    assert distances(SERIES, "profile").condensed == pytest.approx(expected)
    early = np.exp(-(((np.arange(50) - 12) / 4) ** 2))
    mirrored, stretched, _ = distances([early, early[::-1], early.repeat(3)], "profile").condensed
    assert stretched < 0.02 * mirrored


@pytest.mark.parametrize("name", SPECTRAL)
def test_each_finds_two_processes_or_refuses_unequal_lengths_by_name(name):
    assert diana(distances(SERIES, name, smooth=15)).cut(2).tolist() == [1, 1, 1, 2, 2, 2]
    if name in ORDINATE_WISE:
        with pytest.raises(CepstraError, match=f"{name} .* 's2' has 300 and 's0' has 400"):
            distances(UNEQUAL, name)
    else:
        found = distances(UNEQUAL, name)
        assert diana(found).cut(2).tolist() == [1, 1, 1, 2, 2, 2]
        assert "unequal_lengths" in [note.code for note in found.notes]


@pytest.mark.parametrize("name", [*SPECTRAL, *TESTS])
def test_each_names_a_constant_series(name):
    with pytest.raises(CepstraError, match="flat"):
        distances({"a": SERIES[0], "flat": np.ones(400)}, name)


@pytest.mark.parametrize("name", TESTS)
def test_a_two_sample_test_as_a_distance(name):
    method, rows = name.removesuffix("_test"), list(UNEQUAL.values())[:4]
    expected = [1 - compare(list(pair), method=method).pvalue for pair in combinations(rows, 2)]
    assert distances(rows, name).condensed == pytest.approx(expected)


def test_a_sweep_fits_each_order_once(monkeypatch):
    orders = []

    def counting(series, order, *others, **options):
        orders.append(order)
        return fit_ratio_model(series, order, *others, **options)

    monkeypatch.setattr(request, "fit_ratio_model", counting)
    found = list(sweep(SERIES, ["cepstral", "profile", "cepstral_pvalue"], [2, 4]))
    assert orders == [2, 4]
    assert [d.order for d in found] == [2, 4, None, 2, 4]
    assert np.array_equal(found[1].condensed, distances(SERIES, order=4).condensed)


def test_defaults():
    assert default_distances(SeriesSet.from_arrays(SERIES)) == ("cepstral",)
    assert default_distances(proteins([[1, 2], [3, 4]])) == ("alignment", "cepstral")


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("cepstal", {}, "Did you mean 'cepstral'"),
        ("cepstral", {"lag": 3}, "Did you mean 'lags'"),
        ("cepstral", {"order": 0, "level": False}, "no coefficient left"),
        ("cepstral", {"order": None}, "needs an order"),
        ("cepstral", {"level": "no"}, "True or False"),
        ("cepstral_pvalue", {"adjustment": "sidak"}, "not a known adjustment"),
        ("autocorrelation", {"lags": 400}, "at most 399"),
        ("autocorrelation", {"weights": [1, -1]}, "do not suit 2 lags"),
        ("autocorrelation", {"weights": "geometric"}, "do not suit"),
        ("profile", {"terms": 0}, "whole number"),
        ("alignment", {}, "needs the residues"),
    ],
)
def test_bad_options_are_refused(name, options, message):
    with pytest.raises(CepstraError, match=message):
        distances(SERIES, name, **options)


def test_lags_need_one_sampling_step_and_two_series():
    with pytest.raises(CepstraError, match="equal sampling steps"):
        distances(SeriesSet.from_arrays(SERIES[:2], step=[1, 2]), "autocorrelation")
    with pytest.raises(CepstraError, match="two series or more"):
        distances(SERIES[:1], "profile")
