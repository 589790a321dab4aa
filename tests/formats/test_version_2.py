"""What release 2 stored must open in every later release.

Never regenerate the fixture. `release_2_project.tar.xz` is a config of four simulated datasets with
its whole results folder, less Snakemake's own records.
"""

import pytest

import cepstra
from tests.formats.stored import assert_holds, unpacked
from tests.running import analyse, only, rows_of, run_scripts, summary_of

DATASETS = ("weather", "traces", "peptides", "given")
ANSWERS = ("series", "slopes", "trend_tests", "periods", "tests", "pairwise", "clusters")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """The stored results, and those that the stored config gives now."""
    stored = unpacked("release_2_project.tar.xz", tmp_path_factory.mktemp("formats"))
    return stored / "output", run_scripts(stored / "config.yaml", stored / "again")


@pytest.mark.parametrize("dataset", DATASETS)
def test_every_stored_table_opens_whole(project, dataset):
    opened = cepstra.open_results(project[0])[dataset]
    assert opened.findings
    for name in ANSWERS:
        if (table := project[0] / dataset / f"{name}.tsv").exists():
            assert len(opened[name]) == len(rows_of(table))
    assert all(len(opened[name].columns) for name in opened)


def test_stored_names_and_quantities_come_back_as_written(project):
    slopes = cepstra.open_results(project[0])["weather"]["slopes"].set_index("series")
    assert slopes["quantity"].nunique() == 2
    assert slopes["slope"]["-80C temperature (°C)"] == pytest.approx(0.237, abs=5e-4)


@pytest.mark.parametrize("dataset", DATASETS)
def test_the_stored_config_writes_every_file_and_answer_again(project, dataset):
    stored, now = (out / dataset for out in project)
    assert [file.name for file in stored.glob("*.*") if not (now / file.name).exists()] == []
    assert summary_of(stored).keys() <= summary_of(now).keys()
    for name in ANSWERS:
        if (table := stored / f"{name}.tsv").exists():
            assert_holds(rows_of(table), rows_of(now / table.name), (name,))


def test_the_stored_protein_groups_assign_sequences(project, tmp_path):
    stored = project[0] / "peptides"
    out = analyse(
        tmp_path,
        files=str(project[0].parent / "simulated_peptides.fasta"),
        **only("cluster"),
        cluster={"groups_from": str(stored / "protein_groups.npz")},
    )
    then, now = ([row["cluster"] for row in rows_of(f / "clusters.tsv")] for f in (stored, out))
    assert now == then and set(now) == {"1", "2"}
