"""Cepstra outside its checkout, with a space in every path."""

import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

from cepstra.paths import BUNDLE
from tests.running import rows_of, succeed, write_traces

SOURCES = ("src", "scripts", "workflow", "profiles", "resources")
FILES = ("Snakefile", "config.yaml", "pyproject.toml", "README.md", "LICENSE", ".gitignore")


def call(*words, cwd=None):
    done = subprocess.run(list(map(str, words)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_a_wheel_built_from_a_git_url_runs_anywhere(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    checkout, environment, data = (tmp_path / f"my {name}" for name in ("checkout", "env", "data"))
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
    call(sys.executable, "-m", "pip", "--python", python, "install", *offline, wheel)
    # The dependencies come from the tests' own environment, so that no network is needed.
    [packages] = environment.glob("lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    assert Path(
        call(python, "-c", "import cepstra; print(cepstra.__file__)").strip()
    ).is_relative_to(environment)

    data.mkdir()
    write_traces(data / "my traces.csv")
    succeed(
        "run", "my traces.csv", "--k", 2, cwd=data, command=[str(environment / "bin" / "cepstra")]
    )
    assert len(rows_of(data / "results" / "my traces" / "clusters.tsv")) == 6
    assert (data / "results" / "report.html").exists()
