"""The workflow does what Snakemake's manual says of any workflow."""

import os
import re
import shutil
import subprocess

import pytest

from cepstra import snakefile
from cepstra.paths import BUNDLE
from tests.running import (
    SNAKEMAKE,
    cepstra,
    only,
    results_in,
    rows_of,
    succeed,
    write_config,
    write_traces,
)

PLAIN = [*SNAKEMAKE, "--snakefile", snakefile(), "--cores", "2"]
ONLY_CLUSTERS = only("cluster")


def configure(folder, k=2):
    return write_config(
        folder, datasets={"d": {"files": "a.csv", "cluster": {"k": k}} | ONLY_CLUSTERS}
    )


def plain(*words, cwd):
    done = succeed(*words, cwd=cwd, command=PLAIN)
    return done.stdout + done.stderr


def jobs_in(output):
    return set(re.findall(r"^(?:local)?rule (\w+):", output, re.M)) - {"all"}


def state(folder):
    files = (path for path in folder.rglob("*") if ".snakemake" not in path.parts)
    return {path: path.stat().st_mtime_ns for path in files if path.is_file()}


def sizes(folder):
    return len({row["cluster"] for row in rows_of(folder / "results" / "d" / "clusters.tsv")})


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """A project with a config.yaml. Its table is too large for Snakemake to checksum."""
    folder = tmp_path_factory.mktemp("project")
    table = write_traces(folder / "a.csv")
    table.write_text(f"# {'padding ' * 20}\n" * 7000 + table.read_text())
    configure(folder)
    assert jobs_in(plain("results/d/clusters.tsv", cwd=folder)) == {"read", "distances", "cluster"}
    assert not (folder / "results" / "report.html").exists()
    assert jobs_in(plain(cwd=folder)) == {"report_section", "report"}
    return folder


@pytest.fixture
def project(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "copy")


def test_a_copy_reruns_nothing_even_if_its_inputs_were_copied_last(finished, tmp_path):
    subprocess.run(["cp", "-r", finished, tmp_path / "copy"], check=True)
    for name in ("a.csv", "results/.cepstra/work/d/read.json", "results/.cepstra/work/d/read.npz"):
        os.utime(tmp_path / "copy" / name)
    assert "Nothing to be done" in plain(cwd=tmp_path / "copy")


def test_questions_change_nothing_and_a_dry_run_foretells_the_run(project):
    configure(project, k=3)
    before = state(project)
    foretold = jobs_in(plain("-n", cwd=project))
    assert re.search(
        r"d/clusters.tsv\t.*\tcluster\t.*update pending", plain("--summary", cwd=project)
    )
    assert "clusters.tsv" in succeed("run", "--", "--filegraph", cwd=project).stdout
    assert succeed("run", "--", "--dag", cwd=project).stdout.startswith("digraph")
    assert jobs_in(succeed("run", "--", "-n", cwd=project).stdout) == foretold
    assert state(project) == before
    assert jobs_in(plain(cwd=project)) == foretold == {"cluster", "report_section", "report"}
    assert sizes(project) == 3


def test_a_question_leaves_no_results_folder(tmp_path):
    write_traces(tmp_path / "a.csv")
    assert "rule read:" in succeed("run", "a.csv", "--", "-n", cwd=tmp_path).stdout
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]


def test_touch_accepts_the_results_as_they_are(project):
    configure(project, k=3)
    succeed("run", "--", "--touch", cwd=project)
    assert "Nothing to be done" in succeed("run", cwd=project).stderr
    assert sizes(project) == 2


def test_the_command_and_plain_snakemake_never_take_each_others_results_for_their_own(project):
    configure(project, k=3)
    succeed("run", "--", "results/d/clusters.tsv", cwd=project)
    assert sizes(project) == 3
    configure(project, k=2)
    plain("results/d/clusters.tsv", cwd=project)
    assert sizes(project) == 2


def test_a_table_that_a_failure_kept_is_not_taken_for_current(project):
    configure(project, k=9)
    before = results_in(project / "results")
    assert cepstra(cwd=project, command=PLAIN).returncode == 1
    assert results_in(project / "results") == before
    assert jobs_in(plain("-n", "results/d/clusters.tsv", cwd=project)) == {"cluster"}


def test_delete_all_output_leaves_only_the_users_files(project):
    (project / "results" / "d" / "notes.txt").write_text("mine")
    succeed("run", "--", "--delete-all-output", cwd=project)
    assert list(results_in(project / "results")) == ["d/notes.txt"]


def test_the_manuals_module_follows_and_feeds_the_users_rules(tmp_path):
    manual = (BUNDLE / "docs" / "snakemake.md").read_text(encoding="utf-8")
    example = re.search(r"```snakemake\n(.*?)```", manual, re.S)[1]
    (tmp_path / "Snakefile").write_text(example)
    write_traces(tmp_path / "download.csv", "abcd")
    command = [*SNAKEMAKE, "--cores", "2", "sizes.txt"]
    succeed(cwd=tmp_path, command=command)
    assert (tmp_path / "sizes.txt").read_text().split() == ["2", "1", "2", "2"]
    assert [path.name for path in (tmp_path / "results").glob("[!.]*")] == ["sst"]
    write_traces(tmp_path / "download.csv", "abcdef")
    succeed(cwd=tmp_path, command=command)
    assert (tmp_path / "sizes.txt").read_text().split() == ["3", "1", "3", "2"]
    assert "Nothing to be done" in succeed("-n", cwd=tmp_path, command=command).stdout


IMPORT = "import cepstra\n{}\nmodule analysis:\n    snakefile: cepstra.snakefile()\n{}\n"
USE = "use rule * from analysis as cepstra_*\n"


@pytest.mark.parametrize(
    "text",
    [
        IMPORT.format("configfile: 'my/settings.yaml'", "    config: config") + USE,
        "import cepstra\nconfigfile: 'my/settings.yaml'\ninclude: cepstra.snakefile()\n",
    ],
    ids=["module", "include"],
)
def test_a_configfile_directive_may_hold_keys_of_the_users_own(tmp_path, text):
    (tmp_path / "Snakefile").write_text(text)
    (tmp_path / "my").mkdir()
    (tmp_path / "my" / "settings.yaml").write_text(
        "samples: [x]\ndatasets: {2020: {files: a.csv, prepare: {start: 1910-01-01}}}"
    )
    write_traces(tmp_path / "a.csv")
    done = succeed("-n", "results/2020/tests.tsv", cwd=tmp_path, command=SNAKEMAKE)
    assert "input: a.csv" in done.stdout


def test_an_import_without_a_config_does_not_run_the_example(tmp_path):
    (tmp_path / "Snakefile").write_text(IMPORT.format("", "") + USE)
    done = cepstra("-n", cwd=tmp_path, command=SNAKEMAKE)
    assert done.returncode == 1
    assert "imported without a config" in done.stdout + done.stderr


def test_a_module_builds_everything_by_default_and_only_its_own_datasets(tmp_path):
    config = (
        '    config: {"out": "results", "datasets": {"sst": {"files": ["made/by_my_rule.csv"]}}}'
    )
    mine = 'rule mine:\n    input: "results/sst/clusters.tsv"\n'
    (tmp_path / "Snakefile").write_text(IMPORT.format("", config) + USE + mine)
    (tmp_path / "made").mkdir()
    write_traces(tmp_path / "made" / "by_my_rule.csv")
    listed = succeed("--summary", cwd=tmp_path, command=SNAKEMAKE).stdout
    folders = set(re.findall(r"^results/(\w[^/\t]*)", listed, re.M))
    assert (folders, "results/sst/clusters.tsv" in listed) == ({"sst", "report.html"}, True)
