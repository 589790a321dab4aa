"""The rules' scripts, run in order on simulated and real files."""

import runpy
import sys

import numpy as np
import pytest
from Bio import Phylo, SeqIO

import cepstra
from cepstra.paths import RESOURCES
from cepstra.pipeline.stages import common
from tests.running import EXAMPLE_INPUTS, analyse, rows_of, run_scripts, summary_of, write_traces

OFF = {"compare": False, "cluster": False, "trends": False}
PEPTIDES = EXAMPLE_INPUTS / "simulated_peptides.fasta"


def column(path, name, kind=float):
    return [kind(row[name]) for row in rows_of(path)]


def test_the_tables_hold_what_the_python_api_returns(tmp_path):
    series = cepstra.read(write_traces(tmp_path / "a.csv"))
    out = analyse(tmp_path, files="a.csv", compare={"order": 2}, cluster={"k": 2})
    assert column(out / "clusters.tsv", "cluster", int) == [1, 1, 1, 2, 2, 2]
    assert column(out / "periodograms.tsv", "power") == pytest.approx(
        cepstra.periodogram(series).power
    )
    fit = cepstra.fit_ratio_model(series, order=2)
    assert column(out / "coefficients.tsv", "a1") == pytest.approx(fit.theta[:, 1])
    test = cepstra.compare(series, order=2, seed=1)
    assert column(out / "tests.tsv", "pvalue")[0] == pytest.approx(test.pvalue)
    trend = cepstra.compare_trends(series)
    assert column(out / "trend_tests.tsv", "pvalue")[0] == pytest.approx(trend.pvalue)
    findings = " ".join(summary_of(out)["findings"])
    assert "The spectra differ (" in findings
    assert "2 clusters of 3 and 3 series" in findings


def test_an_exported_matrix_clusters_the_same_when_brought_back(tmp_path):
    write_traces(tmp_path / "a.csv", ["=1+1", "b c", "it's", "d", "é", "f"])
    first = analyse(tmp_path, files="a.csv", **OFF | {"cluster": {"k": 3, "method": "tree"}})
    (again := tmp_path / "again").mkdir()
    second = analyse(again, matrix=str(first / "distances.tsv"), cluster={"k": 3})
    before, after = (out / "clusters.tsv" for out in (first, second))
    for name in ("series", "cluster"):
        assert column(after, name, str) == column(before, name, str)
    assert column(after, "confidence", float) == pytest.approx(column(before, "confidence", float))


def test_a_protein_sweep_scores_every_entry_and_splits_the_fasta(tmp_path):
    out = analyse(
        tmp_path,
        files=str(PEPTIDES),
        labels=str(PEPTIDES.with_suffix(".labels.tsv")),
        encode={"scale": ["octanol", "kyte_doolittle"], "n_terminal": [50, 30]},
        cluster={"distance": ["profile", "cepstral"], "k": 2},
        draws={"size": 15, "count": 2, "distance": ["profile", "cepstral"], "order": [1, 2]},
        compare=False,
    )
    entries = [(row["variant"], row["distance"]) for row in rows_of(out / "clusterings.tsv")]
    assert len(set(entries)) == 8
    assert entries[0] == ("octanol, n_terminal 50", "profile")
    assert len(rows_of(out / "draws.tsv")) == 4 * 3
    clusters = {row["series"]: row["cluster"] for row in rows_of(out / "clusters.tsv")}
    with PEPTIDES.open() as whole:
        records = [
            (record.description, str(record.seq), clusters[record.id])
            for record in SeqIO.parse(whole, "fasta")
        ]
    for cluster in "12":
        with (out / "fasta" / f"cluster_{cluster}.fasta").open() as part:
            found = [
                (record.description, str(record.seq), cluster)
                for record in SeqIO.parse(part, "fasta")
            ]
        assert found == [record for record in records if record[2] == cluster]
    assert {leaf.name for leaf in Phylo.read(out / "tree.nwk", "newick").get_terminals()} == set(
        clusters
    )


@pytest.mark.parametrize(("names", "table", "rows"), [("ab", "tests", 3), ("abc", "pairwise", 9)])
def test_the_two_sample_tests_run_on_unequal_lengths(tmp_path, names, table, rows):
    write_traces(tmp_path / "a.csv", names, [120, 70, 90][: len(names)])
    methods = ["log_periodogram", "pooled", "arma"]
    out = analyse(tmp_path, files="a.csv", **OFF | {"compare": {"method": methods}})
    assert len(found := rows_of(out / f"{table}.tsv")) == rows
    assert {row["method"] for row in found} == set(methods)
    assert (out / "figures" / "interpolation.svg").exists()


def test_one_series_gets_its_own_spectrum_and_trend_when_asked(tmp_path):
    write_traces(tmp_path / "a.csv", "a")
    out = analyse(
        tmp_path, files="a.csv", spectrum={"exp_order": 2, "long_memory": True}, trends=True
    )
    assert column(out / "exp_models.tsv", "term", str) == ["theta_0", "theta_1", "theta_2", "d"]
    assert column(out / "slopes.tsv", "series", str) == ["a"]


def test_a_users_regressors_replace_the_polynomial(tmp_path):
    write_traces(tmp_path / "a.csv", "ab")
    write_traces(tmp_path / "forcing.csv", ["sun"], length=100, seed=5)
    out = analyse(tmp_path, files="a.csv", **OFF | {"trends": {"regressors": "forcing.csv"}})
    assert "sun" in column(out / "trend_coefficients.tsv", "term", str)


def test_an_analysis_that_cannot_run_is_a_warning_unless_it_was_asked_for(tmp_path):
    write_traces(tmp_path / "a.csv", "abc", length=7)
    short = {"files": "a.csv", "prepare": {"min_length": 4}, "cluster": False}
    out = analyse(tmp_path, **short)
    assert any(text.startswith("Not run (trends)") for text in summary_of(out)["warnings"])
    with pytest.raises(SystemExit, match="needs 8 values"):
        analyse(tmp_path, **short, trends=True)


def test_turning_an_analysis_off_withdraws_its_files(tmp_path):
    write_traces(tmp_path / "a.csv", "ab")
    out = analyse(tmp_path, files="a.csv", **OFF | {"trends": True})
    assert list(out.rglob("trend*"))
    analyse(tmp_path, files="a.csv", **OFF)
    assert not list(out.rglob("trend*"))


def test_large_arrays_are_binary(tmp_path, monkeypatch):
    monkeypatch.setattr(common, "MOST_TEXT_ROWS", 100)
    series = cepstra.read(write_traces(tmp_path / "a.csv", "ab"))
    with np.load(analyse(tmp_path, files="a.csv", **OFF) / "series.npz") as stored:
        assert (stored["format_version"], list(stored["series"])) == (2, ["a", "b"])
        assert stored["value"][slice(*stored["offsets"][1:])].tolist() == series["b"].tolist()


def test_the_example_inputs_are_what_their_generator_writes(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["", str(tmp_path)])
    runpy.run_path(str(RESOURCES / "make_example.py"), run_name="__main__")
    written = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert written == {p.name: p.read_text() for p in EXAMPLE_INPUTS.iterdir() if p.suffix != ".md"}


def test_the_photometry_config_covers_three_smoothings(tmp_path):
    out = run_scripts(RESOURCES / "configs" / "photometry.yaml", tmp_path) / "photometry"
    for table in ("tests", "pairwise", "coefficients", "order_selection"):
        assert set(column(out / f"{table}.tsv", "smooth", int)) == {0, 5, 7}
    # The traces were simulated with the levels of the thesis' Table 3.9.
    assert column(out / "coefficients.tsv", "a0")[:2] == pytest.approx([-5.161, -4.996], abs=0.25)


def test_the_cmip5_config_gives_the_published_figures(tmp_path, shared_data):
    out = run_scripts(RESOURCES / "configs" / "cmip5.yaml", tmp_path) / "cmip5"

    def published(table, name):
        return [
            float(row[name])
            for row in rows_of(out / f"trend_{table}.tsv")
            if row["method"] == "published"
        ]

    statistics = [0.04058423, 0.03734998, 0.04128953, 0.05183139, 0.03498415, 0.02218401]
    asymptotic = [0.02457358, 0.03855649, 0.02218947, 0.00028156, 0.01423591, 0.12009381]
    assert published("windows", "statistic") == pytest.approx(statistics, abs=1e-8)
    assert published("windows", "asymptotic_pvalue") == pytest.approx(asymptotic, abs=1e-8)
    bootstrap = np.array([0.039, 0.045, 0.024, 0.003, 0.022, 0.080])
    error = np.sqrt(2 * bootstrap / 20000)
    assert (np.abs(published("windows", "pvalue") - bootstrap) < 3 * error + 0.0005).all()
    assert published("series", "ar_order") == [1, 1, 2, 0]
    assert published("coefficients", "estimate") == pytest.approx(
        [-1.57, 3.10, 0, 7.27, 2.28], abs=0.005
    )


def test_the_zones_config_gives_trend_clusters(tmp_path, shared_data):
    out = run_scripts(RESOURCES / "configs" / "zones.yaml", tmp_path) / "zones"
    clusters = {row["series"]: row["cluster"] for row in rows_of(out / "trend_clusters.tsv")}
    assert len(clusters) == 8
    assert clusters["64N-90N"] != clusters["64S-44S"]
    assert (out / "figures" / "trend_clusters.svg").exists()


def test_the_diode_array_is_called_quantised_and_dependent(tmp_path, shared_data):
    out = analyse(tmp_path, files=str(shared_data / "photometry" / "diode_array_blank.csv"))
    codes = {note["code"] for note in summary_of(out)["compare"]["notes"]}
    assert codes >= {"quantised", "dependence"}
    assert (len(rows_of(out / "clusters.tsv")), len(rows_of(out / "pairwise.tsv"))) == (8, 28)


def test_two_climate_indices_go_through_all_four_tests(tmp_path, shared_data):
    methods = ["ratio", "log_periodogram", "pooled", "arma"]
    files = str(shared_data / "climate" / "psl_*.data")
    out = analyse(tmp_path, files=files, **OFF | {"compare": {"method": methods}})
    assert set(column(out / "tests.tsv", "method", str)) == set(methods)
    assert any("are dependent" in text for text in summary_of(out)["warnings"])


def test_real_peptides_are_clustered_with_the_cepstral_result_beside(tmp_path, shared_data):
    fasta = shared_data / "peptides" / "sec_tat.fasta"
    out = analyse(
        tmp_path, files=str(fasta), labels=str(fasta.with_suffix(".labels.tsv")), cluster={"k": 2}
    )
    assert len(rows_of(out / "clusters.tsv")) == 669
    assert column(out / "clusterings.tsv", "distance", str) == ["signal", "alignment", "cepstral"]
    assert summary_of(out)["cluster"]["adjusted_rand"] > 0.8
