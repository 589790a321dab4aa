"""Whatever stops a run, the same command finishes it with the same results."""

import os
import resource
import signal
import subprocess
import time
from contextlib import suppress

import psutil
import pytest

from cepstra.paths import BUNDLE
from tests.running import (
    COMMAND,
    cepstra,
    results_in,
    run_scripts,
    succeed,
    write_config,
    write_traces,
)

READ_SCRIPT = BUNDLE / "scripts" / "read.py"


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """A config, and the results of an undisturbed run."""
    folder = tmp_path_factory.mktemp("faults")
    write_traces(folder / "a.csv", "abcd")
    config = write_config(folder, datasets={"d": {"files": "a.csv"}})
    return folder, results_in(run_scripts(config))


def start(*words, cwd):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    # A shell that starts the tests in the background tells them to ignore Ctrl-C.
    heed = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    return subprocess.Popen(
        [*COMMAND, *map(str, words)], cwd=cwd, start_new_session=True, **quiet, **heed
    )


def wait_for(condition, process):
    deadline = time.monotonic() + 300
    while not condition():
        assert process.poll() is None, process.stderr.read()
        assert time.monotonic() < deadline
        time.sleep(0.005)


def kill_all(process):
    for member in [
        psutil.Process(process.pid),
        *psutil.Process(process.pid).children(recursive=True),
    ]:
        try:
            member.kill()
        except psutil.NoSuchProcess:
            continue
    process.communicate()


def test_kill_9_in_each_stage_in_turn(project, tmp_path):
    folder, expected = project
    for stage in (
        "read",
        "compare",
        "spectrum",
        "trends",
        "distances",
        "cluster",
        "report_section",
    ):
        process = start("run", "--out", tmp_path, "--cores", 1, cwd=folder)
        wait_for((tmp_path / "d" / "logs" / f"{stage}.log").exists, process)
        time.sleep(0.1)
        kill_all(process)
        assert results_in(tmp_path).items() <= expected.items()
    succeed("run", "--out", tmp_path, cwd=folder)
    assert results_in(tmp_path) == expected


def test_ctrl_c_then_two_runs_at_once(project, tmp_path):
    folder, expected = project
    process = start("run", "--out", tmp_path, cwd=folder)
    wait_for((tmp_path / "d" / "logs" / "compare.log").exists, process)
    os.killpg(process.pid, signal.SIGINT)
    message = process.communicate()[1]
    assert (process.returncode, "Interrupted" in message, "Traceback" in message) == (
        130,
        True,
        False,
    )
    twins = [start("run", "--out", tmp_path, cwd=folder) for _ in range(2)]
    messages = [twin.communicate()[1] for twin in twins]
    assert [twin.returncode for twin in twins] == [0, 0], messages
    assert sum("Waiting" in message for message in messages) == 1
    assert results_in(tmp_path) == expected


def test_writes_that_fail_as_on_a_full_disk(project, tmp_path):
    folder, expected = project

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))

    done = cepstra("run", "--out", tmp_path, cwd=folder, preexec_fn=limit)
    assert done.returncode == 1
    assert "Free some space" in done.stderr
    assert results_in(tmp_path).items() < expected.items()
    succeed("run", "--out", tmp_path, cwd=folder)
    assert results_in(tmp_path) == expected


@pytest.mark.parametrize("name", ["d/readings.tsv", "d/logs/read.log"])
def test_a_users_file_in_the_way_is_kept(project, tmp_path, name):
    (tmp_path / name).parent.mkdir(parents=True)
    (tmp_path / name).write_text("mine")
    done = cepstra("run", "--out", tmp_path, cwd=project[0])
    assert (done.returncode, "did not write this file" in done.stderr) == (1, True)
    assert (tmp_path / name).read_text() == "mine"


def test_a_killed_study_keeps_its_finished_chunks_and_its_results(tmp_path):
    words = ("reproduce", "thesis-3.1", "--replications", 100, "--chunks", 3, "--cores", 1)
    out = tmp_path / "results"
    records = out / ".cepstra" / "work" / "studies"
    process = start(*words, cwd=tmp_path)
    wait_for(lambda: len(list(out.glob("studies/logs/*chunk*"))) == 2, process)
    kill_all(process)
    first = min(records.glob("*chunk*.json"), key=lambda path: path.stat().st_mtime_ns)
    written = first.stat().st_mtime_ns
    succeed(*words, cwd=tmp_path)
    assert first.stat().st_mtime_ns == written
    whole = run_scripts(
        write_config(tmp_path, out="whole", studies="thesis-3.1", replications=100, chunks=1)
    )
    assert results_in(out) == results_in(whole)


def test_empty_logs_stop_nothing_and_each_failure_has_its_own_message(tmp_path):
    """A cluster job that is rejected or killed leaves an empty log."""
    logs = tmp_path / "results" / "a" / "logs"
    logs.mkdir(parents=True)
    (logs / "read.log").touch()
    (tmp_path / "a.csv").write_text("")
    assert "The file is empty" in cepstra("run", "a.csv", cwd=tmp_path).stderr
    write_traces(tmp_path / "a.csv")
    second = cepstra("run", "a.csv", "--", "results/a/absent.tsv", cwd=tmp_path)
    assert second.returncode == 1
    assert "absent.tsv" in second.stderr
    assert "The file is empty" not in second.stderr


def test_a_job_that_is_killed_alone_is_said_to_be(project, tmp_path):
    process = start("run", "--out", tmp_path, "--cores", 1, cwd=project[0])

    def jobs():
        with suppress(psutil.Error):
            members = psutil.Process(process.pid).children(recursive=True)
            return [one for one in members if one.cmdline()[-1:] == [str(READ_SCRIPT)]]

    wait_for(lambda: [job.kill() for job in jobs() or ()], process)
    assert "killed, most likely because it ran out of memory" in process.communicate()[1]
