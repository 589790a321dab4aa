"""Ways to run the workflow in tests, and small simulated inputs."""

import csv
import hashlib
import io
import json
import runpy
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from unittest import mock

import yaml

from cepstra import simulate
from cepstra.paths import BUNDLE, RESOURCES
from cepstra.pipeline.config import load_config
from cepstra.pipeline.jobs import WORK
from cepstra.pipeline.plan import Plan

EXAMPLE_INPUTS = RESOURCES / "example"
COMMAND = [sys.executable, "-m", "cepstra"]


def cepstra(*words, cwd, command=COMMAND, **options):
    return subprocess.run(
        [*command, *map(str, words)],
        cwd=cwd,
        capture_output=True,
        text=True,
        timeout=600,
        **options,
    )


def succeed(*words, cwd, **options):
    done = cepstra(*words, cwd=cwd, **options)
    assert done.returncode == 0, done.stderr
    return done


def write_config(folder, name="config.yaml", **config):
    path = folder / name
    text = yaml.safe_dump({"out": "results"} | config, sort_keys=False, allow_unicode=True)
    path.write_text(text, encoding="utf-8")
    return path


def run_scripts(config, out=None):
    """Run the rules' scripts here, without Snakemake. A failing one raises SystemExit."""
    plan = Plan(load_config(config, overrides={"out": str(out)} if out else None))
    for job in plan.jobs.values():
        (plan.out / WORK / job.folder).mkdir(parents=True, exist_ok=True)
        if not job.is_current(plan.out):
            with (
                chdir(plan.out),
                mock.patch.multiple(sys, stdin=io.StringIO(job.order), argv=["", *job.permits]),
            ):
                runpy.run_path(str(BUNDLE / "scripts" / f"{job.script}.py"), run_name="__main__")
    return plan.out


def analyse(folder, **dataset):
    """The results folder of one dataset."""
    return run_scripts(write_config(folder, datasets={"data": dataset})) / "data"


def write_traces(path, names="abcdef", length=80, seed=0):
    """Annual series, half AR(0.7) and then half AR(-0.7). Shorter ones end in blanks."""
    lengths = length if isinstance(length, list) else [length] * len(names)
    ar = [[0.7 if i < len(names) / 2 else -0.7] for i in range(len(names))]
    values = simulate.arma(ar, length=max(lengths), count=len(names), seed=seed)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["year", *names])
        for t, row in enumerate(values.T):
            writer.writerow(
                [
                    1900 + t,
                    *(f"{v:.5f}" if t < n else "" for v, n in zip(row, lengths, strict=True)),
                ]
            )
    return path


def rows_of(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def summary_of(folder):
    return json.loads((folder / "summary.json").read_bytes())


def results_in(out: Path, *suffixes):
    """The checksum of every result file."""
    files = {path.relative_to(out): path for path in out.rglob("*") if path.is_file()}
    return {
        str(name): hashlib.sha256(path.read_bytes()).hexdigest()
        for name, path in files.items()
        if not name.parts[0].startswith(".") and name.suffix != ".log"
        if not suffixes or name.suffix in suffixes
    }
