import json

import numpy as np
import pytest

from cepstra.cli.main import main
from tests.cluster.proteins.simulated import planted, text_of, write_fasta
from tests.running import analyse, only, rows_of, summary_of

CODES, TRUTH, MOTIFS = planted([0, 70, 50], seed=1, length=60, places=(2, 10), mutated=0)
HEADERS = [
    f"sp|P{i:05}|GENE{i}_SIM {('', 'Simulated porin', 'Simulated kinase')[kind]} OS=None"
    for i, kind in enumerate(TRUTH)
]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proteins")
    path = write_fasta(folder / "a.fasta", CODES, HEADERS)
    return analyse(
        folder, files=[str(path)], encode={"side_sample": 100}, cluster={"inside": [2, 9]}
    )


def test_tables_show_what_each_group_is(results):
    clusters = rows_of(results / "clusters.tsv")
    assert [int(row["cluster"]) for row in clusters] == TRUTH.tolist()
    for table in (clusters, rows_of(results / "readings.tsv")):
        assert [f"{row['identifier']} {row['description']}" for row in table] == HEADERS
    groups = rows_of(results / "cluster_summary.tsv")
    assert [row["words"] for row in groups] == ["porin", "kinase"]
    for row, motif in zip(groups, MOTIFS[1:], strict=True):
        assert motif[1:-1] in row["motif"] and row["motif"] in summary_of(results)["findings"][1]
    typical = rows_of(results / "typical_members.tsv")[0]
    assert typical["sequence"] == text_of(CODES[int(typical["series"][1:])])
    assert (results / "fasta" / "cluster_2.fasta").read_text().count(">sp|") == 50
    assert (results / "figures" / "logos.svg").exists()


def test_the_cepstral_route_stands_beside_on_a_sample(results):
    assert [row["distance"] for row in rows_of(results / "clusterings.tsv")] == [
        "signal",
        "alignment",
        "cepstral",
    ]
    assert sum(bool(row["clustering_3"]) for row in rows_of(results / "all_clusters.tsv")) == 100


def test_side_analyses_take_the_sample_and_stay_out_of_the_findings(results):
    assert len({row["series"] for row in rows_of(results / "periodograms.tsv")}) == 100
    summary = summary_of(results)
    assert "spectr" not in " ".join(summary["findings"] + summary["warnings"])
    assert "100 of the 120 sequences" in (results.parent / "report.html").read_text()


def test_looking_inside_and_a_cluster_that_is_not_there(results):
    assert {row["subcluster"] for row in rows_of(results / "clusters.tsv")} == {"", "2a"}
    (warning,) = summary_of(results)["warnings"]
    assert "no cluster 9" in warning


def assigned(tmp_path, stored):
    path = write_fasta(tmp_path / "new.fasta", CODES[-1:])
    settings = {"cluster": {"groups_from": str(stored)}, "encode": {"n_terminal": 10}}
    return analyse(tmp_path, files=[str(path)], **only("cluster"), **settings)


def test_one_new_sequence_is_assigned_as_in_the_earlier_run(results, tmp_path):
    (row,) = rows_of(assigned(tmp_path, results / "protein_groups.npz") / "clusters.tsv")
    earlier = rows_of(results / "clusters.tsv")[-1]
    assert row["cluster"] == earlier["cluster"] == "2"
    assert float(row["confidence"]) == pytest.approx(float(earlier["confidence"]))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 99}, "format version 99"),
        ({"sizes": np.ones(7)}, "damaged"),
        ({"traits": np.array([{}, {}])}, "damaged"),
    ],
)
def test_a_newer_damaged_or_pickled_file_is_refused(results, tmp_path, change, message):
    with np.load(results / "protein_groups.npz", allow_pickle=False) as arrays:
        np.savez(tmp_path / "groups.npz", **dict(arrays) | change)
    with pytest.raises(SystemExit, match=message):
        assigned(tmp_path, tmp_path / "groups.npz")


def test_the_command_asks_for_a_folder_with_groups(tmp_path, capsys):
    path = write_fasta(tmp_path / "new.fasta", CODES[:3])
    assert main(["run", str(path), "--groups-from", str(tmp_path)]) == 1
    assert "protein groups of no datasets" in capsys.readouterr().err


@pytest.mark.parametrize("method", ["auto", "tree"])
def test_one_short_record_costs_neither_route(tmp_path, method):
    rows = [CODES[0, :10], *planted([19], seed=1, length=25)[0]]
    path = write_fasta(tmp_path / "a.fasta", rows)
    folder = analyse(tmp_path, files=[str(path)], **only("cluster"), cluster={"method": method})
    names = [row["series"] for row in rows_of(folder / "clusters.tsv")]
    assert len(names) == 20 and "'" not in (folder / "tree.nwk").read_text()
    assert "the 19 longest" in json.dumps(summary_of(folder)["cluster"]["notes"])
