"""Run a plan through Snakemake, keeping its chatter in a log."""

import json
import os
import shutil
import signal
import subprocess
import sys
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from cepstra.cli.progress import Progress
from cepstra.cores import usable_cores
from cepstra.errors import CepstraError
from cepstra.paths import BUNDLE
from cepstra.pipeline.config import Config
from cepstra.pipeline.plan import Plan
from cepstra.storage.atomic import PRIVATE, write_text
from cepstra.storage.lock import INHERITED, hold_lock

_RESOLVED_CONFIG = PRIVATE / "config.json"
_LOG = PRIVATE / "snakemake.log"
_NEARLY_FULL = 2_000_000


def launch(config: Config, plan: Plan, arguments: Namespace) -> list[str]:
    """Bring the results up to date. Returns one message for each thing that failed."""
    if plan.out.exists() and not plan.out.is_dir():
        raise CepstraError("This is a file.", "Give --out a folder.", file=plan.out)
    lock = hold_lock(plan.out)
    plan.refuse_foreign_logs()
    if not arguments.snakemake and all(job.is_current(plan.out) for job in plan.jobs.values()):
        print("Nothing to be done: the results are up to date.", file=sys.stderr)
        return []
    write_text(plan.out, _RESOLVED_CONFIG, json.dumps(config, indent=1))
    status, output = _follow(_command(plan, arguments), plan, lock, _is_loud(arguments))
    return _explain(plan, output) if status else []


def _is_loud(arguments: Namespace) -> bool:
    """Some of Snakemake's flags are questions, and its output is their answer."""
    questions = ("-n", "--dry", "--list", "--summary", "--dag", "--rulegraph", "--lint", "--help")
    return arguments.verbose or any(word.startswith(questions) for word in arguments.snakemake)


def _command(plan: Plan, arguments: Namespace) -> list[str]:
    options: dict[str, object] = {
        "--snakefile": BUNDLE / "Snakefile",
        "--configfile": plan.out / _RESOLVED_CONFIG,
        "--directory": plan.out,
        "--workflow-profile": BUNDLE / "profiles" / "default",
    }
    if arguments.slurm:
        _require_slurm()
        options["--profile"] = BUNDLE / "profiles" / "slurm"
    if arguments.cores or not arguments.slurm:
        options["--cores"] = arguments.cores or usable_cores()
    words = [str(word) for option in options.items() for word in option]
    return [sys.executable, "-P", "-m", "snakemake", *words, *arguments.snakemake]


def _require_slurm() -> None:
    from importlib.util import find_spec

    if not find_spec("snakemake_executor_plugin_slurm"):
        raise CepstraError("The Slurm plugin is missing.", "Install Cepstra's `slurm` extra.")
    if not shutil.which("sbatch"):
        raise CepstraError("sbatch is not on the PATH.", "Run this on the cluster's login node.")


def _follow(command: list[str], plan: Plan, lock: int, loud: bool) -> tuple[int, list[str]]:
    output: list[str] = []
    # Snakemake shares the lock, so the folder stays taken if this process alone is killed.
    process = subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=None if loud else subprocess.PIPE,
        stderr=subprocess.PIPE if loud else subprocess.STDOUT,
        text=True,
        errors="replace",
        pass_fds=[lock],
        env=os.environ | {INHERITED: "1"},
    )
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with Progress(plan, enabled=not loud) as progress, (plan.out / _LOG).open("wb", 0) as log:
        try:
            for line in process.stdout or process.stderr or ():
                output.append(line)
                progress.read(line)
                if loud:
                    sys.stderr.write(line)
                with suppress(OSError):  # A full disk is reported when the jobs fail.
                    log.write(line.encode())
        except KeyboardInterrupt:
            _stop(process)
            raise
    return process.wait(), output


def _stop(process: subprocess.Popen[str]) -> None:
    """Ctrl-C reaches the whole group, but a signal sent to this process must be passed on."""
    try:
        process.communicate(timeout=1)
    except subprocess.TimeoutExpired:
        import psutil

        with suppress(psutil.NoSuchProcess):
            snakemake = psutil.Process(process.pid)
            jobs = snakemake.children(recursive=True)
            # SIGINT makes it cancel cluster jobs, but one started in the background ignores that.
            snakemake.send_signal(signal.SIGINT)
            for member in [snakemake, *jobs]:
                with suppress(psutil.NoSuchProcess):
                    member.terminate()
        process.communicate()


def _explain(plan: Plan, output: list[str]) -> list[str]:
    full = any("No space left" in line or "quota exceeded" in line for line in output)
    if full or shutil.disk_usage(plan.out).free < _NEARLY_FULL:
        return [f"{plan.out}: The disk is full. Free some space, then run the same command again."]
    causes: dict[str, Path] = {}
    for job, message in plan.failures().items():
        causes.setdefault(message, plan.out / job.log)
    if causes:
        return [f"{message}\n  (log: {log})" for message, log in causes.items()]
    ending = "".join(f"  {line}" for line in output[-12:])
    return [f"Snakemake stopped. Its log, {plan.out / _LOG}, ends:\n{ending.rstrip()}"]
