"""Ways to run the workflow in tests, and small simulated inputs."""

import csv
import hashlib
import io
import json
import runpy
import shlex
import subprocess
import sys
from contextlib import chdir, contextmanager
from pathlib import Path
from unittest import mock

import yaml

from cepstra import simulate
from cepstra.paths import RESOURCES, snakefile
from cepstra.settings.schema import analyses

EXAMPLE_INPUTS = RESOURCES / "example"
COMMAND = [sys.executable, "-m", "cepstra"]
SNAKEMAKE = [sys.executable, "-m", "snakemake"]


def only(*wanted):
    """Settings that turn every other analysis off."""
    return {name: False for name in analyses() if name not in wanted}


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


@contextmanager
def jobs_of(config, out=None):
    """The workflow's jobs in an order that can run, each with whether it needs to."""
    from snakemake.api import SnakemakeApi
    from snakemake.settings import types

    settings = types.ConfigSettings(configfiles=[config], config={"out": str(out)} if out else {})
    quiet = types.OutputSettings(quiet={types.Quietness.ALL})
    with chdir(out.parent if out else config.parent), SnakemakeApi(quiet) as api:
        loaded = api.workflow(
            types.ResourceSettings(cores=1), config_settings=settings, snakefile=Path(snakefile())
        )
        loaded.dag()
        workflow = loaded._workflow
        workflow._prepare_dag(forceall=False, ignore_incomplete=True, lock_warn_only=True)
        workflow._build_dag()
        levels = workflow.dag.toposorted()
        yield [(job, workflow.dag.needrun(job)) for level in levels for job in level if job.output]


def run_scripts(config, out=None):
    """Run the rules' scripts in this process, which is quicker. A failing one raises SystemExit."""
    with jobs_of(config, out) as jobs:
        for job, needed in jobs:
            job.reset_params_and_resources()
            *_, script, _, brief = shlex.split(job.params.command)
            if needed:
                for path in job.output:
                    Path(path).parent.mkdir(parents=True, exist_ok=True)
                with mock.patch.object(sys, "stdin", io.StringIO(brief)):
                    runpy.run_path(script, run_name="__main__")
    return Path(json.loads(brief)["out"])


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
