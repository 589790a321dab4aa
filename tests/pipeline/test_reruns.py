"""What reruns what. No Snakemake metadata exists here, as for a folder written from elsewhere."""

import os
import shutil

import pytest

from cepstra.paths import PACKAGE, RESOURCES
from cepstra.pipeline.layout import folder_names
from cepstra.pipeline.rules import code_digest
from tests.running import jobs_of, run_scripts, write_config, write_traces

ANALYSES = {"spectrum", "compare", "trends", "distances", "cluster"}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reruns")
    write_traces(folder / "a.csv", "abcd")
    run_scripts(write_config(folder, datasets={"d": {"files": "a.csv"}}))
    return folder


@pytest.fixture
def reruns(finished, tmp_path):
    shutil.copytree(finished, tmp_path, dirs_exist_ok=True)

    def after(**settings):
        code_digest.code_digest.cache_clear()
        with jobs_of(write_config(tmp_path, datasets={"d": {"files": "a.csv"} | settings})) as jobs:
            return {job.name for job, needed in jobs if needed}

    yield after
    code_digest.code_digest.cache_clear()


def test_nothing_reruns_unless_something_changed(reruns):
    assert reruns() == set()


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"cluster": {"k": 3}}, {"cluster"}),
        ({"cluster": {"order": 3}}, {"distances", "cluster"}),
        ({"compare": {"order": 2}}, {"compare"}),
        ({"trends": {"degree": 2}}, {"trends"}),
        ({"trends": False}, set()),
        ({"spectrum": {"smooth": 5}}, {"spectrum", "compare", "distances", "cluster"}),
        ({"prepare": {"start": 1910}}, {"read", *ANALYSES}),
    ],
)
def test_a_setting_reruns_only_what_uses_it(reruns, settings, expected):
    found = reruns(**settings)
    assert found >= {"report_section", "report"}
    assert found & {"read", *ANALYSES} == expected


@pytest.mark.parametrize(
    ("edited", "among", "not_among"),
    [
        (PACKAGE / "trends" / "wavk" / "statistic.py", "trends", "compare"),
        (PACKAGE / "comparison" / "ratio" / "solver.py", "compare", "trends"),
        (RESOURCES / "scales.tsv", "read", None),
        (PACKAGE / "report" / "parts" / "trends.py", "report_section", "trends"),
        (PACKAGE / "report" / "templates" / "style.css", "report", "read"),
    ],
)
def test_editing_code_reruns_what_depends_on_it(reruns, monkeypatch, edited, among, not_among):
    real = code_digest._digest
    monkeypatch.setattr(code_digest, "_digest", lambda p: b"new" if p == edited else real(p))
    found = reruns()
    assert among in found
    assert not_among not in found


def test_a_file_replaced_by_an_older_one_is_read_again(reruns, tmp_path):
    os.utime(write_traces(tmp_path / "a.csv", seed=1), (0, 0))
    assert "read" in reruns()


@pytest.mark.parametrize(
    ("deleted", "job"), [("map.tsv", "cluster"), ("figures/*.svg", "report_section")]
)
def test_a_deleted_result_is_made_again(reruns, tmp_path, deleted, job):
    next((tmp_path / "results" / "d").glob(deleted)).unlink()
    assert reruns() == {job, "report_section", "report"}


def test_dataset_names_become_distinct_folders_inside_the_results():
    titles = ["../up", "a/b", "A:B", "studies", "{x}", "", "温度", "my data"]
    expected = ["_up", "a_b", "A_B_2", "studies_2", "_x_", "unnamed", "温度", "my data"]
    assert folder_names(titles, ["studies"]) == expected
