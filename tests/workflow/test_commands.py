"""The command line and plain Snakemake, as users run them."""

import os
import shutil
import zipfile

import pytest

from cepstra import snakefile
from tests.running import (
    SNAKEMAKE,
    cepstra,
    results_in,
    rows_of,
    succeed,
    write_config,
    write_traces,
)

FILE = "my {data} <x> $(echo) '1'.csv"
FOLDER = "my _data_ _x_ _echo_ _1_"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("with space")
    write_traces(folder / FILE)
    return folder, succeed("run", FILE, "--k", 2, cwd=folder)


def stamps(out):
    return {log.stem: log.stat().st_mtime_ns for log in out.rglob("logs/*.log")}


def test_a_run_ends_with_its_findings_and_the_reports_path(finished):
    folder, done = finished
    assert "2 clusters of 3 and 3 series" in done.stdout
    assert done.stdout.splitlines()[-1] == f"Report: {folder / 'results' / 'report.html'}"
    assert "localrule" not in done.stdout + done.stderr
    assert list(rows_of(folder / "results" / FOLDER / "clusters.tsv")[0])[:2] == [
        "series",
        "cluster",
    ]


def test_a_second_run_does_nothing_also_from_the_saved_config(finished):
    folder, first = finished
    before = stamps(folder / "results")
    assert succeed("run", FILE, "--k", 2, cwd=folder).stdout == first.stdout
    assert "Nothing to be done" in succeed("run", cwd=folder / "results").stderr
    assert (
        "Nothing to be done"
        in succeed("run", FILE, "--k", 2, "--", "--verbose", "-n", cwd=folder).stdout
    )
    assert stamps(folder / "results") == before


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("absent.csv", None, "absent.csv: This path does not exist"),
        ("empty.csv", "", "empty.csv: The file is empty"),
        ("bad.yaml", "datasets: {d: {file: a.csv}}", "bad.yaml, line 1 (datasets.d.file): The key"),
        ("dna.fasta", ">a\n" + "ACGTTGCA" * 9 + "\n>b\n" + "GGCATTAC" * 9 + "\n", "DNA"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_mistake_gets_one_message_and_leaves_results_whole(finished, name, content, message):
    folder, _ = finished
    before = results_in(folder / "results")
    if content is not None:
        (folder / name).write_text(content)
    done = cepstra("run", name, cwd=folder)
    assert done.returncode == 1
    assert message in done.stderr
    assert (done.stderr.count("error:"), "Traceback" in done.stderr) == (1, False)
    assert results_in(folder / "results") == before


def test_a_failed_rerun_keeps_the_earlier_clusters_and_changing_k_reruns_little(finished):
    folder, _ = finished
    out = folder / "results"
    before, ran = results_in(out), stamps(out)
    assert "k = 9 asks for more clusters" in cepstra("run", FILE, "--k", 9, cwd=folder).stderr
    assert results_in(out) == before
    succeed("run", FILE, "--k", 3, cwd=folder)
    assert {job for job, time in stamps(out).items() if time != ran[job]} == {
        "cluster",
        "report_section",
        "report",
    }
    assert {row["cluster"] for row in rows_of(out / FOLDER / "clusters.tsv")} == set("123")
    # Neither a deleted result nor the loss of Snakemake's own records leaves anything stale.
    (out / FOLDER / "readings.tsv").unlink()
    shutil.rmtree(out / ".snakemake")
    succeed("run", FILE, "--k", 2, cwd=folder)
    assert results_in(out) == before


def test_a_failing_dataset_does_not_cost_the_others_their_report(tmp_path):
    write_traces(tmp_path / "good.csv", "ab")
    (tmp_path / "bad.csv").write_text("")
    write_config(
        tmp_path,
        datasets={"bad": {"files": "bad.csv"}, "gütig": {"files": "good.csv", "trends": False}},
    )
    legacy_locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = cepstra("run", cwd=tmp_path, env=os.environ | legacy_locale)
    assert done.returncode == 1
    assert "bad.csv" in done.stderr
    assert "The spectra differ" in done.stdout
    page = (tmp_path / "results" / "report.html").read_text()
    assert "The spectra differ" in page
    assert "The file is empty" in page


def test_plain_snakemake_runs_only_the_users_datasets_and_makes_its_own_report(tmp_path):
    write_traces(tmp_path / "a.csv", "ab")
    config = write_config(
        tmp_path, datasets={"mine": {"files": "a.csv", "cluster": False, "trends": False}}
    )
    options = ("--snakefile", snakefile(), "--cores", 2, "--configfile", config)
    succeed(*options, cwd=tmp_path, command=SNAKEMAKE)
    assert {name.split("/")[0] for name in results_in(tmp_path / "results")} == {
        "mine",
        "report.html",
    }
    assert "Nothing to be done" in succeed("run", cwd=tmp_path).stderr
    succeed(*options, "--report", tmp_path / "own.zip", cwd=tmp_path, command=SNAKEMAKE)
    assert any(
        name.endswith("log_ratios.svg") for name in zipfile.ZipFile(tmp_path / "own.zip").namelist()
    )


def test_init_does_not_overwrite(tmp_path):
    (tmp_path / "config.yaml").write_text("mine")
    assert "already exists" in cepstra("init", cwd=tmp_path).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
