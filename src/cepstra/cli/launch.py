"""Run a config through Snakemake, keeping its chatter in a log."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from argparse import Namespace
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from cepstra.cli.failures import Failure, failures_of
from cepstra.cli.progress import Progress
from cepstra.errors import CepstraError
from cepstra.paths import BUNDLE, snakefile
from cepstra.pipeline.config import Config
from cepstra.pipeline.layout import STUDIES, dataset_folders
from cepstra.pipeline.sources import spelled_from, with_sources
from cepstra.settings.document import canonical
from cepstra.storage.atomic import PRIVATE, write_text
from cepstra.storage.delivery import Delivery, owners_in
from cepstra.storage.lock import INHERITED, hold_lock
from cepstra.threads import usable_cores

_QUESTION = re.compile(
    r"--(dry|list|summary|detailed-summary|dag|d3dag|rulegraph|filegraph|lint|help|version|report$)"
    r"|-[pqrkF]*[nSDlhv][pqrkF]*$"
)
_UPKEEP = re.compile(r"--(touch|delete-|unlock|cleanup-)|-t$")

_RESOLVED_CONFIG = PRIVATE / "config.json"
_LOG = PRIVATE / "snakemake.log"


@dataclass(frozen=True)
class PassedOn:
    """What the arguments after `--` ask of Snakemake."""

    words: list[str]
    out: Path

    @property
    def asks(self) -> bool:
        """A question changes nothing, and Snakemake's output is its answer."""
        return any(map(_QUESTION.match, self.words))

    @property
    def runs_jobs(self) -> bool:
        return not self.asks and not any(map(_UPKEEP.match, self.words))

    @property
    def deletes_results(self) -> bool:
        return "--delete-all-output" in self.words and not self.asks

    @property
    def has_targets(self) -> bool:
        return self.translated() != self.words

    def translated(self) -> list[str]:
        """Snakemake works in the results folder, and users name files from where they stand."""
        before = ["", *self.words]
        return [self._translated(*pair) for pair in zip(self.words, before, strict=False)]

    def _translated(self, word: str, before: str) -> str:
        if before == "--report" and not word.startswith("-"):
            return str(Path(word).absolute())
        path = canonical(Path(word))
        names_a_file = "/" in word or word.endswith(".html")
        if names_a_file and not before.endswith("profile") and path.is_relative_to(self.out):
            return os.path.relpath(path, self.out)
        return word


def launch(config: Config, passed: PassedOn, arguments: Namespace) -> list[Failure]:
    """Bring the results up to date. Snakemake works in their folder, and keeps its state there."""
    out = passed.out
    if out.exists() and not out.is_dir():
        raise CepstraError("This is a file.", "Give --out a folder.", file=out)
    if passed.asks:
        return _ask(config, passed, arguments)
    command = _command(out / _RESOLVED_CONFIG, passed, arguments)
    lock = hold_lock(out)
    write_text(out, _RESOLVED_CONFIG, _resolved(config, out / PRIVATE))
    loud = arguments.verbose or not passed.runs_jobs
    status, output = _follow(command, out, lock, loud)
    if status:
        return failures_of(out, output, out / _LOG)
    if passed.deletes_results:
        _withdraw_everything(config, out)
    if not loud and "\nNothing to be done" in output:
        print("Nothing to be done: the results are up to date.", file=sys.stderr)
    return []


def _ask(config: Config, passed: PassedOn, arguments: Namespace) -> list[Failure]:
    """A question takes no lock, and leaves no results folder where there was none."""
    out = passed.out
    absent = [folder for folder in (out, *out.parents) if not folder.exists()]
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "config.json").resolve()
        file.write_text(_resolved(config, file.parent), encoding="utf-8")
        status = subprocess.call(_command(file, passed, arguments), stdin=subprocess.DEVNULL)
    if absent and not (out / PRIVATE).exists():
        shutil.rmtree(out / ".snakemake", ignore_errors=True)
        for folder in absent:
            with suppress(OSError):
                folder.rmdir()
    return [Failure("Snakemake stopped, with the message above.")] if status else []


def _resolved(config: Config, folder: Path) -> str:
    """The config as a file in that folder."""
    own = with_sources(config, lambda source: spelled_from(folder, source))
    return json.dumps(own | {"out": os.path.relpath(config["out"], folder)}, indent=1)


def _withdraw_everything(config: Config, out: Path) -> None:
    """Snakemake has deleted what the rules declare. That leaves the figures and the like."""
    for folder in dataset_folders(config["datasets"]) + ([STUDIES] if "studies" in config else []):
        for owner in owners_in(out, folder):
            Delivery(out, f"{folder}/{owner}").commit()


def _command(config: Path, passed: PassedOn, arguments: Namespace) -> list[str]:
    options: dict[str, object] = {
        "--snakefile": snakefile(),
        "--configfile": config,
        "--directory": passed.out,
        "--workflow-profile": BUNDLE / "profiles" / "default",
    }
    if arguments.slurm:
        _require_slurm()
        options["--profile"] = BUNDLE / "profiles" / "slurm"
    if arguments.cores or not arguments.slurm:
        options["--cores"] = arguments.cores or usable_cores()
    words = [str(word) for option in options.items() for word in option]
    return [sys.executable, "-P", "-m", "snakemake", *words, *passed.translated()]


def _require_slurm() -> None:
    from importlib.util import find_spec

    if not find_spec("snakemake_executor_plugin_slurm"):
        raise CepstraError("The Slurm plugin is missing.", "Install Cepstra's `slurm` extra.")
    if not shutil.which("sbatch"):
        raise CepstraError("sbatch is not on the PATH.", "Run this on the cluster's login node.")


def _follow(command: list[str], out: Path, lock: int, loud: bool) -> tuple[int, str]:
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
    with Progress(out, enabled=not loud) as progress, (out / _LOG).open("wb", 0) as log:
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
    return process.wait(), "".join(output)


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
