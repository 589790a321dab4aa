"""Messages for what only a scheduler can say. `.ci/slurm` meets these on a real one."""

import re

import pytest

from cepstra.cli.failures import failures_of

OUTPUT = """\
Error in rule cluster:
    message: {}For further error details see the cluster/cloud log.
    jobid: 4
    input: a
    log: d/logs/cluster.log, slurm.log (check log file(s) for error details)
"""
STATE = "SLURM-job '7' failed, SLURM status is: '{}'. "


@pytest.mark.parametrize(
    ("said", "slurm_log", "expected"),
    [
        (STATE.format("OUT_OF_MEMORY"), "", "out of memory.*cluster:mem_mb"),
        (STATE.format("FAILED"), "slurmstepd: error: Detected 1 oom_kill event", "out of memory"),
        (STATE.format("TIMEOUT"), "", "time limit.*cluster:runtime"),
        (STATE.format("NODE_FAIL"), "input: out of memory.csv", "as NODE_FAIL"),
        ("The error message was 'Invalid account'.\n", "", "did not accept.*Invalid account"),
    ],
)
def test_the_schedulers_reason_is_named(tmp_path, said, slurm_log, expected):
    (tmp_path / "slurm.log").write_text(slurm_log)
    [failure] = failures_of(tmp_path, OUTPUT.format(said), tmp_path / "own.log")
    assert re.search(expected, failure.message)
    assert failure.folder == "d"


def test_an_attempt_that_a_retry_made_good_is_no_failure(tmp_path):
    output = OUTPUT.format(STATE.format("TIMEOUT")) + "Finished jobid: 4 (Rule: cluster)\n"
    [failure] = failures_of(tmp_path, output, tmp_path / "own.log")
    assert failure.message.startswith("Snakemake stopped")
