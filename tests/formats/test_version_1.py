"""What release 1 stored, and programs written for it, must work in every later release.

Never regenerate these fixtures. `release_1_project.tar.xz` is a config of five simulated datasets
with its whole results folder, less Snakemake's own records. `v1` has its first dataset unpacked.
"""

import json
import shutil
from functools import partial
from pathlib import Path

import pytest

import cepstra
from cepstra.pipeline.config import load_config
from tests.formats import release_1_program
from tests.formats.stored import assert_holds, unpacked, without_prose
from tests.running import analyse, rows_of, run_scripts, summary_of, write_config

HERE = Path(__file__).parent
DATASETS = ("traces", "defaults", "single", "peptides", "given")
VALUES = json.loads((HERE / "release_1_values.json").read_bytes())


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """The stored results, and a copy of them into which the stored config has been run."""
    stored = unpacked("release_1_project.tar.xz", tmp_path_factory.mktemp("formats"))
    copy = shutil.copytree(stored, stored.with_name("copy"))
    return stored / "output", run_scripts(copy / "config.yaml")


@pytest.mark.parametrize("dataset", DATASETS)
def test_every_stored_table_is_written_again_with_its_values(project, dataset):
    stored, now = (out / dataset for out in project)
    assert summary_of(now)["format_version"] == 2
    tables = sorted(stored.glob("*.tsv"))
    assert tables
    for table in tables:
        assert_holds(rows_of(table), rows_of(now / table.name), (table.name,))
    for text in stored.glob("fasta/*"):
        assert (now / "fasta" / text.name).read_text() == text.read_text()
    assert all((now / file.relative_to(stored)).exists() for file in stored.rglob("*"))


@pytest.mark.parametrize("dataset", DATASETS)
def test_the_summary_keeps_its_keys_and_values(project, dataset):
    stored, now = (summary_of(out / dataset) for out in project)
    assert stored.pop("format_version") == 1
    del stored["cepstra_version"]
    assert stored.keys() <= now.keys()
    assert_holds(without_prose(stored), now, ())


@pytest.fixture(scope="module")
def printed():
    return release_1_program.values()


# By default no p-value is given below a bound that the calibration can vouch for.
AS_TESTED = ("goodness_of_fit", "compare", "compare_pairs")


def test_recalibrated_tests_keep_their_verdicts_and_one_argument_restores_their_values(printed):
    for name in ("goodness_of_fit", "compare"):
        assert printed[name]["statistic"] == pytest.approx(VALUES[name]["statistic"])
        assert (printed[name]["pvalue"] <= 0.05) == (VALUES[name]["pvalue"] <= 0.05)
    adjusted = (source["compare_pairs"]["adjusted"] for source in (printed, VALUES))
    assert all((now <= 0.05) == (then <= 0.05) for now, then in zip(*adjusted, strict=True))
    with pytest.MonkeyPatch.context() as patch:
        for name in ("fit_ratio_model", "compare_pairs"):
            patch.setattr(cepstra, name, partial(getattr(cepstra, name), calibration="shuffle"))
        plain = cepstra.compare
        patch.setattr(
            cepstra,
            "compare",
            lambda x, *method, **how: plain(
                x, *method, **how, **({} if method else {"calibration": "shuffle"})
            ),
        )
        for name in ("reading", "simulating", "clusters", "trends"):
            patch.setattr(release_1_program, name, lambda *_: ())
        restored = release_1_program.values()
    for name in AS_TESTED:
        assert_holds(VALUES[name], restored[name], (name,))


@pytest.mark.parametrize("name", [name for name in VALUES if name not in AS_TESTED])
def test_a_program_for_release_1_prints_the_same(printed, name):
    assert_holds(VALUES[name], printed[name], (name,))


def test_an_upgraded_config_is_a_valid_config_of_the_present_format(project, tmp_path):
    upgraded = load_config(project[0].parent / "config.yaml")
    assert upgraded["datasets"]["defaults"]["quantities"] == "together"
    saved = write_config(tmp_path, **json.loads(json.dumps(upgraded)))
    assert load_config(saved) == upgraded


def test_the_stored_matrix_and_clusters_serve_as_inputs(tmp_path):
    stored = HERE / "v1" / "output" / "traces"
    inputs = {"matrix": str(stored / "distances.tsv"), "labels": str(stored / "clusters.tsv")}
    out = analyse(tmp_path, **inputs, cluster={"k": 2})
    assert summary_of(out)["cluster"]["adjusted_rand"] == 1
