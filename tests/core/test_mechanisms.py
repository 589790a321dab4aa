"""The mechanisms that all analyses share, each against a slow and obvious version."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal

from cepstra import SeriesSet
from cepstra.core import alignment, regressors
from cepstra.core.arrays import bin_means
from cepstra.core.observations import replicate_means
from cepstra.core.time import DAYS, MONTHS, SAMPLES, UNKNOWN, YEARS, TimeScale, usual_step

SEEDS = range(10)


@pytest.mark.parametrize("seed", SEEDS)
def test_detrending_leaves_what_a_fitted_polynomial_leaves(seed):
    draw = np.random.default_rng(seed)
    rows, degree = draw.normal(1e4, 1, (3, 40)), seed % 5
    for times in (None, np.sort(draw.uniform(1990, 2020, 40))):
        x = np.arange(40) if times is None else times
        fits = [np.polynomial.Polynomial.fit(x, row, degree)(x) for row in rows]
        assert regressors.detrended(rows, degree, times) == pytest.approx(rows - fits, abs=1e-9)
    assert regressors.detrended(rows) == pytest.approx(signal.detrend(rows), abs=1e-9)


def test_harmonics_are_a_cosine_and_a_sine_for_each_period():
    columns = regressors.harmonics(np.array([0, 3, 6.0]), [12, 6])
    assert columns == pytest.approx(np.array([[1, 0, 1, 0], [0, 1, -1, 0], [-1, 0, 1, 0]]))


def test_a_spanning_basis_drops_what_repeats():
    columns = regressors.harmonics(np.arange(48.0), [24, 12, 12])
    basis = regressors.spanning_basis(columns, 1e-6)
    assert basis.T @ basis == pytest.approx(np.eye(4))
    assert basis @ basis.T @ columns == pytest.approx(columns)


@pytest.mark.parametrize("seed", SEEDS)
def test_means_of_replicates_and_of_bins_are_those_of_pandas(seed):
    draw = np.random.default_rng(seed)
    times, values = np.sort(draw.integers(20, size=30)).astype(float), draw.normal(size=(30, 2))
    expected = pd.DataFrame(values).groupby(times).mean()
    distinct, means = replicate_means(times, values[:, 0])
    assert (distinct == expected.index).all() and means == pytest.approx(expected[0])
    starts = np.searchsorted(times, distinct)
    assert bin_means(values, starts, axis=0) == pytest.approx(expected.to_numpy())


def test_the_usual_step_ignores_replicates_gaps_and_rounding():
    months = np.round(np.arange(121) / 12, 2)
    times = np.sort(np.concatenate([months, months, [30]]))
    assert usual_step(times) == pytest.approx(0.08)
    assert usual_step(times, within=0.2) == pytest.approx(1 / 12)
    assert usual_step(times, quantile=1) == 20
    assert np.isnan(usual_step(np.ones(3)))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_common_span_is_an_inner_join(seed):
    draw = np.random.default_rng(seed)
    starts, rows = (
        draw.integers(10, size=4),
        [draw.normal(size=n) for n in draw.integers(12, 30, 4)],
    )
    cut, _ = alignment.common_span(SeriesSet.from_arrays(rows, start=starts / 2, step=0.5))
    own = [pd.Series(r, (s + np.arange(len(r))) / 2) for s, r in zip(starts, rows, strict=True)]
    joined = pd.concat(own, axis=1, join="inner")
    assert (cut.rows == joined.to_numpy().T).all() and (cut.times(3) == joined.index).all()


@pytest.mark.parametrize(
    ("scale", "time", "precision", "said"),
    [
        (YEARS, 1950, None, "1950"),
        (MONTHS, 1950.4166, None, "1950-06"),
        (MONTHS, 1950.99999, "Y", "1951"),
        (YEARS, -44.5, "Y", "-45"),
        (DAYS, 31.9, None, "1970-02-01"),
        (DAYS, 31.5, "m", "1970-02-01 12:00"),
        (SAMPLES, 3, None, "sample 3"),
        (UNKNOWN, 0.5, None, "time 0.5"),
        (TimeScale("hour"), 1, None, "1 hour"),
        (TimeScale("min"), 2, None, "2 min"),
    ],
)
def test_a_time_is_worded_in_its_own_unit(scale, time, precision, said):
    assert scale.moment(time, precision) == said
