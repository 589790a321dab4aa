import os

import pytest

from cepstra.paths import PACKAGE, RESOURCES
from cepstra.pipeline import code_digest
from cepstra.pipeline.config import load_config
from cepstra.pipeline.plan import Plan, folder_names
from tests.running import write_config, write_traces

EVERYTHING = {"read", "spectrum", "compare", "trends", "distances", "cluster"}


@pytest.fixture
def orders(tmp_path):
    write_traces(tmp_path / "a.csv")

    def of(**settings):
        code_digest.code_digest.cache_clear()
        config = write_config(tmp_path, datasets={"d": {"files": "a.csv"} | settings})
        return {job.name: job.order for job in Plan(load_config(config)).jobs.values()}

    yield of
    code_digest.code_digest.cache_clear()


def reruns(before, after):
    return {name for name in after if after[name] != before[name]} - {"report", "report_section"}


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"cluster": {"k": 3}}, {"cluster"}),
        ({"cluster": {"order": 3}}, {"distances", "cluster"}),
        ({"compare": {"order": 2}}, {"compare"}),
        ({"trends": {"degree": 2}}, {"trends"}),
        ({"spectrum": {"smooth": 5}}, {"spectrum", "compare", "distances", "cluster"}),
        ({"prepare": {"start": 1910}}, EVERYTHING),
    ],
)
def test_a_setting_reruns_only_what_uses_it(orders, settings, expected):
    assert reruns(orders(), orders(**settings)) == expected


@pytest.mark.parametrize(
    ("edited", "expected"),
    [
        (PACKAGE / "trends" / "wavk" / "statistic.py", {"trends"}),
        (PACKAGE / "comparison" / "ratio" / "solver.py", {"compare", "distances", "cluster"}),
        (PACKAGE / "io" / "text" / "decoding.py", EVERYTHING),
        (RESOURCES / "scales.tsv", EVERYTHING),
        (PACKAGE / "report" / "templates" / "style.css", set()),
    ],
)
def test_editing_code_reruns_what_depends_on_it(orders, monkeypatch, edited, expected):
    before, real = orders(), code_digest._digest
    monkeypatch.setattr(
        code_digest, "_digest", lambda path: b"new" if path == edited else real(path)
    )
    after = orders()
    assert reruns(before, after) == expected
    assert after["report"] != before["report"]


def test_a_file_replaced_by_an_older_one_is_read_again(orders, tmp_path):
    before = orders()
    os.utime(write_traces(tmp_path / "a.csv", seed=1), (0, 0))
    assert reruns(before, orders()) == EVERYTHING


def test_dataset_names_become_distinct_folders_inside_the_results():
    titles = ["../up", "a/b", "A:B", "studies", "{x}", "", "温度", "my data"]
    expected = ["_up", "a_b", "A_B_2", "studies_2", "_x_", "unnamed", "温度", "my data"]
    assert folder_names(titles, ["studies"]) == expected
