import numpy as np
import pytest

from cepstra import CepstraError
from cepstra.settings.schema import load_schema
from cepstra.studies.measures import MEASURES
from cepstra.studies.processes import draw


def drawn(series, size=200, length=100, **more):
    return draw({"series": series, "length": length, **more}, size, np.random.default_rng(0))


def test_the_schema_names_every_measure():
    analysis = load_schema("scenario")["properties"]["analyses"]["items"]
    assert set(analysis["properties"]["measure"]["enum"]) == set(MEASURES)


@pytest.mark.parametrize("lag", [0, 3])
def test_series_of_different_processes_share_their_innovations_at_the_lag(lag):
    groups = [{}, {"process": {"ar": [0.9]}}]
    white, red = drawn(groups, together={"correlation": 0.6, "lag": lag}).series
    shocks = red[:, 1:] - 0.9 * red[:, :-1]
    found = [np.mean(white[:, 1:-5] * shocks[:, k : k + 94]) for k in range(5)]
    assert found == pytest.approx(0.6 * (np.arange(5) == lag), abs=0.03)
    assert shocks.std() == pytest.approx(1, abs=0.02)


def test_a_model_that_cannot_share_noise_is_refused():
    with pytest.raises(CepstraError, match="takes no `correlation`"):
        drawn([{"process": {"model": "arfima", "d": 0.2}}], together={"correlation": 0.5})


def test_common_and_own_signals_add_up():
    sample = drawn([{"count": 2, "scale": 1e-9, "bump": [0, 2]}], together={"slope": 3})
    first, second = (rows[0] for rows in sample.series)
    assert first == pytest.approx(3 * np.arange(1, 101) / 100, abs=1e-6)
    assert (second - first)[[0, 49]] == pytest.approx([0, 2], abs=1e-4)


def test_gaps_uneven_times_and_dates_reach_the_observations():
    times = {"gaps": 0.1, "uneven": 3, "per_year": 12}
    sample = drawn([{"count": 2, "scale": 1e-9, "season": 2}], size=2, times=times)
    series = next(sample.observations())
    years, values = series.observed[1]
    assert list(series.observed.lengths) == [90, 90]
    assert series.calendar and np.ptp(years) > 20 and np.ptp(np.diff(years)) > 0.2
    cycle = np.cos(2 * np.pi * years + 1) + np.cos(4 * np.pi * years) / 3
    assert values == pytest.approx(2 * cycle, abs=1e-6)
