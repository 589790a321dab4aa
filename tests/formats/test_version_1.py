"""What the first release stored must open in every later one. Never regenerate `v1`.

Its series are simulated, and its figures and report are left out for size.
"""

import shutil
from pathlib import Path

import pytest

from tests.running import analyse, rows_of, run_scripts, summary_of

STORED = Path(__file__).parent / "v1"


def keys_of(value, prefix=()):
    if isinstance(value, dict):
        for key, item in value.items():
            yield (*prefix, key)
            yield from keys_of(item, (*prefix, key))


@pytest.fixture(scope="module")
def rerun(tmp_path_factory):
    """The stored config, run again into a copy of the stored results."""
    copy = shutil.copytree(STORED, tmp_path_factory.mktemp("formats") / "v1")
    return run_scripts(copy / "config.yaml") / "traces"


@pytest.mark.parametrize("table", sorted(STORED.glob("output/traces/*.tsv")), ids=lambda p: p.name)
def test_every_stored_table_keeps_its_columns(rerun, table):
    def header(path):
        return set(path.read_text(encoding="utf-8").splitlines()[0].split("\t"))

    assert header(table) <= header(rerun / table.name)


def test_the_summary_keeps_its_keys_and_the_clusters_their_members(rerun):
    stored = STORED / "output" / "traces"
    assert summary_of(stored)["format_version"] == 1
    assert set(keys_of(summary_of(stored))) <= set(keys_of(summary_of(rerun)))
    assert rows_of(rerun / "clusters.tsv") == rows_of(stored / "clusters.tsv")


def test_the_stored_matrix_and_clusters_serve_as_inputs(tmp_path):
    stored = STORED / "output" / "traces"
    inputs = {"matrix": str(stored / "distances.tsv"), "labels": str(stored / "clusters.tsv")}
    out = analyse(tmp_path, **inputs, cluster={"k": 2})
    assert summary_of(out)["cluster"]["adjusted_rand"] == 1
