import numpy as np
import pandas as pd
import pytest

from cepstra import CepstraError, sync_test
from cepstra.storage import archive
from cepstra.trends.wavk.synchrony import trend_clusters
from tests.trends.wavk.naive import trending


def test_groups_of_slopes_are_recovered():
    found = trend_clusters(trending([0, 20, 0, 20, 70, 0], 100), seed=1, alpha=0.01)
    assert found.labels.tolist() == [1, 2, 1, 2, 3, 1]
    assert found.alone == ("series_5",) == (found.steps[0].set_aside,)
    assert [group.names for group in found.groups][1] == ("series_2", "series_4")
    assert found.fitted[:, -1] - found.fitted[:, 0] == pytest.approx([0, 20, 0, 20, 70, 0], abs=2)
    assert found.notes[0].code == "repeated_testing"


@pytest.mark.parametrize("method", ["calibrated", "published"])
def test_the_first_step_is_the_synchrony_test(method):
    series = trending([9, 9, 9, -9])
    found, test = trend_clusters(series, 1, method, seed=4), sync_test(series, 1, method, seed=4)
    assert (found.overall.statistic, found.steps[0].pvalue) == (test.statistic, test.pvalue)
    assert found.steps[0].set_aside == "series_4"
    assert all(group.pvalue > 0.05 for group in found.groups)


def test_series_that_all_differ_are_each_alone():
    found = trend_clusters(trending([0, 30, 90]), seed=1)
    assert (found.labels.tolist(), found.groups) == ([1, 2, 3], ())


def test_a_level_that_no_pvalue_can_reach_is_refused():
    with pytest.raises(CepstraError, match="at least 2000 replications"):
        trend_clusters(trending([0, 1]), alpha=0.001)


def test_a_clustering_passes_between_jobs(tmp_path):
    found = trend_clusters(trending([0, 0, 30]), seed=1, replications=99)
    with (tmp_path / "result.npz").open("wb") as stream:
        archive.save(stream, {"found": found})
    loaded = archive.load(tmp_path / "result.npz", "found")
    assert (loaded.steps, loaded.overall.coefficients) == (found.steps, found.overall.coefficients)


def test_the_arctic_does_not_warm_like_the_tropics(shared_data):
    zones = pd.read_csv(shared_data / "climate" / "ZonAnn.Ts+dSST.csv", index_col="Year")
    found = trend_clusters(zones.iloc[:, -8:], 3, seed=1)
    labels = dict(zip(found.names, found.labels, strict=True))
    assert labels["64N-90N"] != labels["EQU-24N"] == labels["24S-EQU"]
    assert "dependent_series" in [note.code for note in found.notes]
    assert np.argmax(found.overall.own_slopes) == 0
