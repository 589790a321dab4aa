import numpy as np
import pytest
from scipy import stats

from cepstra import SeriesSet, compare
from cepstra.comparison.two_sample import (
    NormalisedPeriodogram,
    interpolation,
    log_periodogram_test,
    pooled_test,
)
from cepstra.simulate import arma

LENGTHS = [(40, 40), (41, 41), (41, 40), (40, 24), (51, 24), (50, 25), (73, 31), (100, 50)]


def pair(long, short):
    return 5 + arma([0.5], length=long, seed=1)[0], 3 * arma([-0.2], length=short, seed=2)[0]


def normalised(x, frequency):
    wave = np.exp(-1j * frequency * np.arange(1, len(x) + 1))
    return abs(np.sum((x - x.mean()) * wave)) ** 2 / len(x) / x.var()


def fourier(x):
    return 2 * np.pi * np.arange(1, len(x) // 2 + 1) / len(x)


def interpolated(x, frequency):
    spacing = 2 * np.pi / len(x)
    below = np.floor(frequency / spacing) * spacing
    low, high = normalised(x, below), normalised(x, below + spacing)
    return low + (high - low) * (frequency - below) / spacing


@pytest.mark.parametrize("lengths", LENGTHS)
def test_d_np_equals_its_formula(lengths):
    x, y = pair(*lengths)
    a = np.log([interpolated(x, frequency) for frequency in fourier(y)])
    b = np.log([normalised(y, frequency) for frequency in fourier(y)])
    spread = np.mean((a - a.mean()) ** 2) + np.mean((b - b.mean()) ** 2)
    expected = (a.mean() - b.mean()) / np.sqrt(spread / len(b))
    result, swapped = (compare(both, "log_periodogram") for both in ([x, y], [y, x]))
    assert result.statistic == pytest.approx(expected, abs=1e-10)
    assert swapped.statistic == (-1 if len(x) == len(y) else 1) * result.statistic
    assert swapped.pvalue == result.pvalue == pytest.approx(2 * stats.norm.sf(abs(expected)))
    assert any("method 'ratio'" in text for text in result.warnings) == bool(len(x) % len(y))


@pytest.mark.parametrize("lengths", LENGTHS)
def test_the_pooled_statistic_equals_its_formula(lengths):
    x, y = pair(*lengths)
    a, b = (np.array([normalised(z, frequency) for frequency in fourier(y)]) for z in (x, y))
    expected = -np.log(a).sum() - np.log(b).sum() + 2 * np.log((a + b) / 2).sum()
    result, swapped = (compare(both, "pooled") for both in ([x, y], [y, x]))
    assert [result.statistic, swapped.statistic] == pytest.approx([expected] * 2, abs=1e-9)
    tail = stats.chi2.sf(expected / result.scale, result.df)
    assert [result.pvalue, swapped.pvalue] == pytest.approx([tail] * 2)


def null_results(test, long, short, phi, count):
    x, y = (arma([phi], length=n, count=count, seed=seed) for seed, n in enumerate((long, short)))
    return list(map(test, map(NormalisedPeriodogram, x), map(NormalisedPeriodogram, y)))


@pytest.mark.parametrize(("long", "short", "phi"), [(50, 50, 0), (101, 51, 0.5), (300, 220, 0.7)])
def test_pooled_pvalues_are_uniform(long, short, phi):
    pvalues = np.array([r.pvalue for r in null_results(pooled_test, long, short, phi, 2000)])
    assert stats.kstest(pvalues, "uniform").statistic < 0.04
    assert 0.03 < np.mean(pvalues < 0.05) < 0.07


def test_the_warning_gives_the_shift_that_interpolation_causes():
    results = null_results(log_periodogram_test, 1000, 730, 0, 200)
    stated = float(results[0].warnings[0].split("about ")[1].split()[0])
    assert stated == pytest.approx(np.mean([r.statistic for r in results]), rel=0.15)


def test_the_figure_has_the_longer_series_at_the_shorter_frequencies():
    x, y = pair(40, 24)
    view = interpolation(SeriesSet.from_arrays([y, x], ["y", "x"], step=0.5, unit="s"))
    assert (view.longer, view.shorter) == ("x", "y")
    assert view.shorter_frequencies == pytest.approx(np.arange(1, 13) / 12)
    drawn = np.interp(view.shorter_frequencies, view.longer_frequencies, view.longer_power)
    assert view.interpolated == pytest.approx(drawn)
    reduced = NormalisedPeriodogram(x).reduced(len(y))
    assert reduced == pytest.approx([normalised(x, frequency) for frequency in fourier(y)])
