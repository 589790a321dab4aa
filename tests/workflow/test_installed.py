"""Cepstra outside its checkout, with a space in every path."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path
from shlex import quote

import pytest

from cepstra.paths import BUNDLE
from tests.running import only, rows_of, succeed, write_config, write_traces

SOURCES = ("src", "scripts", "workflow", "profiles", "resources")
FILES = ("Snakefile", "config.yaml", "pyproject.toml", "README.md", "LICENSE", ".gitignore")


def call(*words, cwd=None):
    done = subprocess.run(list(map(str, words)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(autouse=True)
def without_the_checkout(monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    """With a wheel that was built from a git URL."""
    tmp_path = tmp_path_factory.mktemp("installed")
    checkout, environment = (tmp_path / f"my {name}" for name in ("checkout", "env"))
    for name in SOURCES:
        shutil.copytree(
            BUNDLE / name, checkout / name, ignore=shutil.ignore_patterns("__pycache__")
        )
    for name in FILES:
        shutil.copy(BUNDLE / name, checkout)
    git = (
        "git",
        "-c",
        "user.name=Test",
        "-c",
        "user.email=test@example.org",
        "-c",
        "commit.gpgsign=false",
    )
    for words in (["init"], ["add", "."], ["commit", "-m", "Copy"]):
        call(*git, *words, cwd=checkout)
    offline = ("--no-deps", "--no-index", "--no-cache-dir")
    url = f"git+{checkout.as_uri()}"
    call(sys.executable, "-m", "pip", "wheel", *offline, "--no-build-isolation", url, cwd=tmp_path)
    [wheel] = tmp_path.glob("*.whl")
    assert "cepstra/bundle/Snakefile" in zipfile.ZipFile(wheel).namelist()
    shutil.rmtree(checkout)

    venv.create(environment, symlinks=True)
    python = environment / "bin" / "python"
    call(
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "--ignore-installed",
        *offline,
        wheel,
    )
    # The dependencies come from the tests' own environment, so that no network is needed.
    [packages] = environment.glob("lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return environment


def test_a_read_only_installation_runs_with_a_read_only_home(environment, tmp_path, lacking):
    home, data = tmp_path / "my home", tmp_path / "my data"
    home.mkdir()
    data.mkdir()
    # Permissions do not hold root back, but mounts do.
    mounts = (
        f"mount -o bind,ro {path} {path}" for path in map(quote, map(str, (home, environment)))
    )
    inside = ["unshare", "-rm", "sh", "-c", " && ".join([*mounts, 'exec "$@"']), "sh"]
    if not shutil.which("unshare") or subprocess.call([*inside, "true"]):
        lacking("needs a mount namespace")
    own = {"HOME": str(home), "TMPDIR": str(tmp_path), "PATH": os.environ["PATH"]}
    compiled = "c.diana(c.distances([range(20), [1, 5, 2, 2] * 5]))"
    program = f"import cepstra as c; {compiled}; print(c.__file__)"
    python, command = ([*inside, str(environment / "bin" / name)] for name in ("python", "cepstra"))
    done = succeed("-c", program, cwd=data, command=python, env=own)
    assert Path(done.stdout.strip()).is_relative_to(environment)
    write_traces(data / "my traces.csv")
    succeed("run", "my traces.csv", "--k", 2, cwd=data, command=command, env=own)
    assert len(rows_of(data / "results" / "my traces" / "clusters.tsv")) == 6
    assert (data / "results" / "report.html").exists()


NEW_STAGE = {
    "bundle/workflow/schemas/peaks.schema.yaml": """\
type: [object, boolean]
analysis: {position: 99, unasked: false, takes: [table]}
properties:
  times: {type: number, default: 1}
""",
    "bundle/workflow/rules/analyses/peaks.smk": """\
PEAKS = analysis(PROJECT, "peaks")
rule peaks:
    input: READ.handed_on, PEAKS.sources
    output: PEAKS.results("peaks.tsv"), PEAKS.hands_on
    log: PEAKS.log
    conda: ENVIRONMENT
    params: settings=PEAKS.settings, command=PEAKS.command
    shell: RUN_SCRIPT
""",
    "bundle/scripts/peaks.py": """\
from cepstra.pipeline.job.run import run_analysis
from cepstra.pipeline.stages.peaks import highest
run_analysis(highest)
""",
    "pipeline/stages/peaks.py": """\
from cepstra.pipeline.job.task import Outcome
from cepstra.pipeline.stages.common import headline_series
def highest(task):
    peaks = [one.max() * task.settings["times"] for one in headline_series(task)]
    task.add_table("peaks", {"peak": peaks})
    return Outcome(max(peaks), {"highest": max(peaks)})
""",
    "report/parts/peaks.py": """\
from cepstra.report.blocks import Part
def part_of(peaks, data):
    return Part("Peaks", [f"The highest is {peaks.result:g}."])
""",
}


def test_a_new_stage_is_five_new_files(environment, tmp_path):
    [package] = environment.glob("lib/*/site-packages/cepstra")
    for name, text in NEW_STAGE.items():
        (package / name).write_text(text)
    (tmp_path / "a.csv").write_text("t,a\n" + "".join(f"{t},{t % 7}\n" for t in range(40)))
    dataset = {"files": "a.csv", "peaks": {"times": 2}} | only()
    write_config(tmp_path, datasets={"d": dataset})
    done = succeed("run", cwd=tmp_path, command=[str(environment / "bin" / "cepstra")])
    assert "The highest is 12." in done.stdout
    assert rows_of(tmp_path / "results" / "d" / "peaks.tsv") == [{"peak": "12"}]
