"""Even steps are made from simulated uneven and gappy series, and the observations stay."""

import numpy as np
import pandas as pd
import pytest

from cepstra.core.arrays import end_to_end
from cepstra.core.even.bridging import MOST_BRIDGED, bridged, longest_bridgeable
from cepstra.prepare.load import read


@pytest.fixture
def table(tmp_path):
    def write(times, heading="time_s", **columns):
        pd.DataFrame(columns, index=times).rename_axis(heading).to_csv(tmp_path / "t.csv")
        return tmp_path / "t.csv"

    return write


def test_the_bridged_run_is_the_best_of_all():
    for seed in range(100):
        draw = np.random.default_rng(seed)
        counts = np.where(draw.random(200) < 0.05, draw.integers(7, 30, 200), 1).astype(float)
        breaks = np.flatnonzero(counts > 6)
        edges = [0, *breaks + 1, 201]
        fitting = [
            (stop - start, -start)
            for start in edges
            for stop in edges
            for own in [counts[start : stop - 1]]
            if stop > start and (own - 1).sum() <= MOST_BRIDGED * (own.sum() + 1) - 1e-9
        ]
        found = longest_bridgeable(counts, breaks)
        own = counts[found.start : found.stop - 1]
        assert found.stop - found.start >= max(fitting)[0]
        assert (own - 1).sum() <= MOST_BRIDGED * (own.sum() + 1) + 1e-9


def test_a_gap_keeps_both_sides_and_their_seasons(table):
    months = np.delete(np.arange(180), range(80, 87))
    season = 10 * np.cos(2 * np.pi * np.arange(180) / 12) + np.arange(180) / 50
    series = read(
        table(pd.period_range("2005-01", periods=180, freq="M")[months], "date", x=season[months])
    )
    np.testing.assert_allclose(series[0], season, atol=0.3)
    np.testing.assert_allclose(series.observations()[0], [2005 + months / 12, season[months]])
    assert [note.warning for note in series.notes if note.code == "even_steps"] == [False]


def test_a_bridge_has_the_noise_that_a_line_lacks():
    noise = np.random.default_rng(1).normal(size=4000)
    slots = np.delete(np.arange(4000), range(2000, 2400))
    lined = np.interp(np.arange(4000), slots, noise[slots])
    values = bridged(lined, slots, 5, 1)
    assert list(values[slots]) == list(noise[slots])
    assert np.diff(values[2000:2400]).var() == pytest.approx(2, rel=0.25)


def test_any_eight_times_give_even_steps_and_lose_nothing(table):
    for seed in range(40):
        draw = np.random.default_rng(seed)
        count = int(draw.choice([8, 9, 30, 200]))
        times = np.cumsum(
            draw.choice([draw.lognormal(0, 2, count), draw.choice([1, 1, 1, 2, 50], count)])
        )
        values = draw.normal(size=count).round(3)
        series = read(table(times, x=values))
        np.testing.assert_allclose(series.observations()[0], [times, values])
        assert series.lengths[0] >= 8
        assert values.min() <= series[0].min() <= series[0].max() <= values.max()


def test_replicates_are_averaged_for_even_steps(table):
    values = np.random.default_rng(1).normal(size=24)
    series = read(table(np.arange(24) // 2 * 4, x=values))
    np.testing.assert_allclose(series[0], values.reshape(12, 2).mean(axis=1))
    assert (series.steps[0], series.observations().lengths[0]) == (4, 24)


def test_an_uneven_series_takes_the_step_of_its_like(table):
    values = np.random.default_rng(1).normal(size=100)
    thinned = np.where((np.arange(100) > 60) & (np.arange(100) % 2 == 0), np.nan, values)
    assert list(read(table(range(100), a=values, b=thinned)).steps) == [1, 1]


def test_errors_follow_the_users_steps(table):
    values = np.random.default_rng(1).uniform(1, 2, 30)
    path = table(range(30), x=values, x_err=np.full(30, 0.1))
    observed = read(path, factor=2, log=True, start=10).observations()
    np.testing.assert_allclose(observed.errors, 0.1 / values[10:])


def test_detrending_reaches_the_observations(table):
    times = np.sort(np.random.default_rng(1).uniform(0, 50, 40))
    values = np.sin(times) + times
    found = read(table(times, x=values), detrend=1).observations().values
    np.testing.assert_allclose(
        found, values - np.polyval(np.polyfit(times, values, 1), times), atol=1e-9
    )


def test_only_consecutive_rows_go_uncopied():
    block = np.arange(12.0).reshape(4, 3).copy()
    for chosen, shared in (([0, 1, 2], True), ([0, 2], False), ([1, 0], False), ([1], False)):
        values, _ = end_to_end([block[row] for row in chosen])
        assert (list(values), np.shares_memory(values, block)) == (
            list(block[chosen].ravel()),
            shared,
        )
