import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from Bio import Phylo

from benchmarks.simulated_groups import growth_curves
from cepstra import SeriesSet, cluster_series, distances, find_groups, read
from cepstra.cluster.analysis import heat_map
from cepstra.cluster.sweep import DistanceUsed, TreeCut
from cepstra.report import canvas
from cepstra.report.figures.clusters import means
from tests.running import analyse, only, rows_of, summary_of, write_traces

NAMES = [f"well {i}" for i in range(25)]


def write_plate(path, length=60):
    """Fourteen early wells, ten late ones and an outlier."""
    middles = np.repeat([0.3, 0.6, 0.4], [14, 10, 1])[:, None]
    curves = growth_curves(np.random.default_rng(1), 25, length, middles, jitter=0.03)
    curves[-1] *= 6
    pd.DataFrame(curves.T, pd.Index(np.arange(length) / 2, name="Time (h)"), NAMES).to_csv(path)


def test_the_groups_are_the_headline_and_the_published_method_stands_beside(tmp_path):
    write_plate(tmp_path / "a.csv")
    kinds = ["early"] * 14 + ["late"] * 10
    pd.DataFrame({"name": NAMES[:24], "label": kinds}).to_csv(tmp_path / "l.csv", index=False)
    out = analyse(tmp_path, files="a.csv", labels="l.csv", **only("cluster"))
    found, table = find_groups(read(tmp_path / "a.csv")), rows_of(out / "clusters.tsv")
    assert [int(row["cluster"]) for row in table] == found.clusters.tolist()
    assert [float(row["confidence"]) for row in table] == pytest.approx(found.confidence)
    assert [row["series"] for row in table if row["outlier"] == "true"] == ["well 24"]
    made = [(row["method"], row["distance"]) for row in rows_of(out / "clusterings.tsv")]
    assert made == [("groups", "groups"), ("tree", "cepstral")]
    for tree in ("tree.nwk", "distance_tree.nwk"):
        assert {leaf.name for leaf in Phylo.read(out / tree, "newick").get_terminals()} == set(
            NAMES
        )
    profiles = pd.read_csv(out / "cluster_profiles.tsv", sep="\t").query("kind == 'curve'")
    assert profiles["median"].to_numpy() == pytest.approx(found.description.curves.median.ravel())
    assert rows_of(out / "k_selection.tsv")[0]["k"] == "1"
    summary = summary_of(out)
    assert (summary["cluster"]["view"], summary["cluster"]["adjusted_rand"]) == ("course", 1)
    findings = " ".join(summary["findings"])
    assert "look alike" in findings and "“well 24” is an outlier" in findings
    assert (out / "figures" / "cluster_curves.svg").exists()


def test_series_too_short_for_a_spectrum_are_still_grouped(tmp_path):
    write_plate(tmp_path / "a.csv", length=6)
    out = analyse(tmp_path, files="a.csv", prepare={"min_length": 6}, **only("cluster"))
    summary = summary_of(out)["cluster"]
    assert (summary["k"], len(summary["clusterings"])) == (2, 1)
    assert "no_cepstral_tree" in [note["code"] for note in summary["notes"]]


@pytest.mark.parametrize(
    ("cluster", "made"),
    [
        ({"distance": "dtw"}, ["dtw"]),
        ({"linkage": "ward"}, ["cepstral"]),
        (
            {"method": "groups", "distance": "texture", "k": [2, 3]},
            ["groups"] * 2 + ["texture"] * 2,
        ),
    ],
)
def test_naming_a_distance_or_a_linkage_asks_for_its_tree(tmp_path, cluster, made):
    write_traces(tmp_path / "a.csv")
    out = analyse(tmp_path, files="a.csv", cluster=cluster, **only("cluster"))
    assert [row["distance"] for row in rows_of(out / "clusterings.tsv")] == made


def test_where_a_series_has_no_periodogram_the_mean_profiles_are_drawn(tmp_path):
    rows = np.random.default_rng(1).normal(size=(6, 60))
    rows[0] = np.arange(60) % 2
    pd.DataFrame(rows.T, pd.RangeIndex(60, name="time"), NAMES[:6]).to_csv(tmp_path / "a.csv")
    out = analyse(tmp_path, files="a.csv", cluster={"distance": "texture"}, **only("cluster"))
    assert "The mean profile of each cluster" in (out.parent / "report.html").read_text()


def test_the_means_of_a_samples_tree_are_those_of_its_own_series(monkeypatch):
    levels = np.array([100.0, 1, 200, 3, 20, 24])
    series = SeriesSet.from_arrays(levels[:, None] + np.arange(10))
    sampled = distances(series.select([1, 3, 4, 5]), "profile")
    found = cluster_series(sampled, 2, thorough=False)
    cut = TreeCut(found, 0, None, heat_map(sampled, found.tree), DistanceUsed("profile"), None)
    monkeypatch.setattr(canvas, "picture", lambda name, caption, figure: figure)
    drawn = [line.get_ydata() for line in means(cut, series, None).axes[0].lines]
    assert np.array(drawn) == pytest.approx(np.array([[2], [22]]) + np.arange(10))


def test_the_report_loads_clusterings_without_the_compiler():
    modules = "cepstra.report.parts.cluster, cepstra.report.parts.draws"
    code = f"import sys, {modules}; assert 'numba' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
