"""--start, --end and --set, and the command that a message suggests."""

from contextlib import chdir

import pytest

from cepstra import CepstraError
from cepstra.cli import next_step
from cepstra.cli.changes import changed
from cepstra.cli.main import build_parser, main
from cepstra.pipeline.config import load_config
from tests.running import EXAMPLE_INPUTS, rows_of, succeed, write_config, write_traces


@pytest.fixture
def datasets(tmp_path):
    write_traces(tmp_path / "a.csv")
    proteins = {"files": str(EXAMPLE_INPUTS / "simulated_peptides.fasta")}
    config = write_config(tmp_path, datasets={"v1.2": {"files": "a.csv"}, "p": proteins})

    def after(*words):
        with chdir(tmp_path):
            return changed(load_config(config), build_parser().parse_args(["run", *words]))

    return after


def test_a_span_goes_to_the_datasets_that_have_times(datasets):
    found = datasets("--start", "1910", "--end", "1950-06")["datasets"]
    assert found["v1.2"]["prepare"] == {"start": 1910, "end": "1950-06"}
    assert "prepare" not in found["p"]


@pytest.mark.parametrize(
    ("assignment", "key", "value"),
    [
        ("cluster.k=3", "cluster", {"k": 3}),
        ("k=[2, 3]", "cluster", {"k": [2, 3]}),
        ("compare=false", "compare", False),
        ("compare.reference=OD: 600 #2", "compare", {"reference": "OD: 600 #2"}),
        ("read.series=*_a", "read", {"series": "*_a"}),
        ("cluster.options.level=false", "cluster", {"options": {"level": False}}),
        ("datasets.v1.2.prepare.detrend=1", "prepare", {"detrend": 1}),
    ],
)
def test_a_setting_is_read_as_a_config_would_have_it(datasets, assignment, key, value):
    found = datasets("--set", assignment)["datasets"]
    assert found["v1.2"][key] == value
    assert (key in found["p"]) != assignment.startswith("datasets")


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("cluster.k", "not a key with a value"),
        ("clustr.k=2", "--set.*Did you mean 'cluster'"),
        ("cluster.k=0", "--set.*a whole number from 1"),
        ("alpha=0.01", "each have the key 'alpha'"),
        ("datasets.q.k=2", "The datasets are 'v1.2', 'p'"),
    ],
)
def test_a_mistaken_setting_is_named(datasets, assignment, message):
    with pytest.raises(CepstraError, match=message):
        datasets("--set", assignment)


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("Set read.time.", "Next: cepstra run 'a b.csv' --set read.time=VALUE -- -k"),
        ("Use prepare.detrend: 1.", "Next: cepstra run 'a b.csv' --set prepare.detrend=1 -- -k"),
        ("Add `trends: true`.", "Next: cepstra run 'a b.csv' --set trends=true -- -k"),
        ("my/read.time.csv is empty.", "Once that is corrected: cepstra run 'a b.csv' -- -k"),
    ],
)
def test_a_failure_gives_the_command_to_run_next(message, expected):
    arguments = build_parser().parse_args(["run", "a b.csv"])
    arguments.words, arguments.snakemake = ["run", "a b.csv", "--", "-k"], ["-k"]
    assert next_step.after_failure(message, arguments) == expected


def test_a_missing_file_ends_with_a_command(capfd):
    assert main(["run", "absent.csv"]) == 1
    assert capfd.readouterr().err.endswith("Once that is corrected: cepstra run absent.csv\n")


def test_the_changes_reach_the_results_and_the_saved_config(tmp_path):
    write_traces(tmp_path / "a.csv", "a")
    off = [
        word
        for name in ("spectrum", "periods", "cluster", "compare")
        for word in ("--set", f"{name}=false")
    ]
    succeed("run", "a.csv", "--start", 1910, "--end", 1959, *off, cwd=tmp_path)
    [slope] = rows_of(tmp_path / "results" / "a" / "slopes.tsv")
    assert (slope["start"], slope["end"]) == ("1910", "1959")
    saved = load_config(tmp_path / "results" / "config.yaml")
    assert saved["datasets"]["a"]["prepare"] == {"start": 1910, "end": 1959}
