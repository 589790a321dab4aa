"""What every job does: marks, provenance, quantities, and tables without rows."""

import json
from importlib import metadata

import pytest

from cepstra.pipeline.job.finish import MARKER
from tests.running import (
    analyse,
    only,
    results_in,
    rows_of,
    run_scripts,
    summary_of,
    write_config,
    write_traces,
)

ONLY_CLUSTERS = only("cluster")


def clustered(folder, k):
    return analyse(folder, files="a.csv", cluster={"k": k}, **ONLY_CLUSTERS)


def marks(folder):
    page = (folder.parent / "report.html").read_text()
    return {(folder / MARKER).exists(), "out_of_date" in summary_of(folder), "Out of date." in page}


def test_old_results_beside_new_ones_are_marked_until_a_run_finishes(tmp_path):
    write_traces(tmp_path / "a.csv", "abcd")
    folder = clustered(tmp_path, 3)
    first = results_in(folder.parent)
    assert marks(folder) == {False}
    write_traces(tmp_path / "a.csv", "ab")
    with pytest.raises(SystemExit, match="k = 3"):
        clustered(tmp_path, 3)
    assert (len(rows_of(folder / "readings.tsv")), len(rows_of(folder / "clusters.tsv"))) == (2, 4)
    assert marks(folder) == {True}
    write_traces(tmp_path / "a.csv", "abcd")
    assert results_in(clustered(tmp_path, 3).parent) == first


def test_the_report_names_the_versions_that_computed_its_results(tmp_path, monkeypatch):
    write_traces(tmp_path / "a.csv", "abcd")
    real = metadata.version
    with monkeypatch.context() as patch:
        patch.setattr(metadata, "version", lambda name: "0.1" if name == "numpy" else real(name))
        page = clustered(tmp_path, 2).parent / "report.html"
    page.unlink()
    clustered(tmp_path, 2)
    assert "numpy 0.1, " in page.read_text()
    clustered(tmp_path, 3)
    assert f"numpy 0.1 and {real('numpy')}, " in page.read_text()


def test_one_series_reaches_a_report_and_the_tables_of_pairs_have_no_rows(tmp_path):
    write_traces(tmp_path / "a.csv", "a")
    folder = analyse(tmp_path, files="a.csv")
    assert (folder / "clusters.tsv").read_text().startswith("series\tcluster")
    assert rows_of(folder / "clusters.tsv") == rows_of(folder / "tests.tsv") == []
    assert rows_of(folder / "periodograms.tsv")


@pytest.mark.parametrize(
    ("config", "apart"), [({}, True), ({"format_version": 1}, False)], ids=["format 2", "format 1"]
)
def test_unlike_quantities_are_analysed_apart(tmp_path, config, apart):
    names = [f"{site} rain (mm)" for site in "ABCD"] + [f"{site} temp (degC)" for site in "ABCD"]
    write_traces(tmp_path / "a.csv", names)
    dataset = {"files": "a.csv", "cluster": {"k": 2}, "trends": False, "spectrum": False}
    folder = run_scripts(write_config(tmp_path, datasets={"d": dataset}, **config)) / "d"
    clusters = [row["cluster"] for row in rows_of(folder / "clusters.tsv")]
    pairs = rows_of(folder / "pairwise.tsv")
    assert (len(clusters), len(set(clusters)), len(pairs)) == ((8, 4, 12) if apart else (8, 2, 28))
    if apart:
        assert not set(clusters[:4]) & set(clusters[4:])
        assert all(("rain" in row["first"]) == ("mm" in row["quantity"]) for row in pairs)
        assert len(json.loads((folder / "summary.json").read_bytes())["by_quantity"]) == 2
