"""The inside of a job: its order, what earlier jobs stored, and the delivery of its results."""

import errno
import json
import os
import sys
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from cepstra.cores import usable_cores
from cepstra.errors import CepstraError
from cepstra.paths import PACKAGE
from cepstra.pipeline.jobs import ERROR_MARK, LOG_HEADING, WORK, key_of
from cepstra.storage import FORMAT_VERSION
from cepstra.storage.atomic import PRIVATE, replacing, write_text
from cepstra.storage.delivery import Delivery
from cepstra.storage.tables import Table, preview, strict_json, tsv

OUT = Path()
"""Jobs run in the results folder."""


@dataclass(frozen=True)
class Outcome:
    """`summary` goes into summary.json, `view` to the figures, and `data` to later analyses."""

    summary: dict[str, Any] = field(default_factory=dict)
    view: dict[str, Any] = field(default_factory=dict)
    data: dict[str, Any] = field(default_factory=dict)


class NotSuited(CepstraError):
    """An analysis does not apply to this data. It is skipped unless the config asks for it."""


class Task:
    def __init__(self, order: str, permits: list[str]) -> None:
        parsed = json.loads(order)
        self.key = key_of(order)
        self.folder: str = parsed["folder"]
        self.name: str = parsed["name"]
        self.settings: dict[str, Any] = parsed["settings"]
        self.after: list[str] = list(parsed["after"])
        self.sources: list[str] = list(parsed["sources"])
        self.threads, self.permits = usable_cores(), permits
        self._kept: list[str] = []
        self.start_afresh()

    def start_afresh(self) -> None:
        self.delivery = Delivery(OUT, f"{self.folder}/{self.name}")
        self.previews: dict[str, dict[str, Any]] = {}

    def record_of(self, job: str) -> dict[str, Any]:
        """What an earlier job recorded. `job` is a name in this folder, or an entry of `after`."""
        return json.loads(self._stored(job, ".json").read_bytes())

    def load(self, job: str, *keys: str) -> dict[str, Any]:
        from cepstra.storage import archive

        return archive.load(self._stored(job, ".npz"), *keys)

    def _stored(self, job: str, suffix: str) -> Path:
        return WORK / (f"{job}{suffix}" if "/" in job else f"{self.folder}/{job}{suffix}")

    def path(self, name: str) -> str:
        return str(PurePosixPath(self.folder, name))

    def add_text(self, name: str, text: str) -> None:
        self.delivery.add(self.path(name), text)

    def add_table(self, name: str, table: Table) -> None:
        if table:
            self.add_text(f"{name}.tsv", tsv(table))
            self.previews[name] = preview(table, f"{name}.tsv")

    def add_arrays(self, name: str, arrays: dict[str, Any]) -> None:
        from cepstra.storage import archive

        with self.delivery.open(self.path(f"{name}.npz")) as stream:
            archive.save_arrays(stream, arrays)

    def keep_text(self, name: str, text: str) -> None:
        """Store text for a later job, outside the user's results."""
        write_text(OUT, WORK / self.folder / name, text)
        self._kept.append(str(WORK / self.folder / name))

    def finish(self, outcome: Outcome) -> None:
        """Deliver the files. The record comes last, since it is what marks the job as done."""
        if outcome.view or outcome.data or self.previews:
            from cepstra.storage import archive

            self._kept.append(str(path := self._stored(self.name, ".npz")))
            with replacing(OUT, path) as stream:
                archive.save(stream, outcome.data | {"view": outcome.view, "tables": self.previews})
        self.delivery.commit()
        record = {
            "format_version": FORMAT_VERSION,
            "key": self.key,
            "files": self.delivery.names + self._kept,
            "summary": outcome.summary,
        }
        write_text(OUT, self._stored(self.name, ".json"), strict_json(record))


def run(stage: Callable[[Task], Outcome]) -> None:
    """A script's main: the order comes on standard input, and its permits as arguments."""
    started = time.perf_counter()
    try:
        task = Task(sys.stdin.read().strip(), sys.argv[1:])
        print(LOG_HEADING, task.path(task.name), file=sys.stderr, flush=True)
        _find_writable_cache()
        try:
            outcome = stage(task)
        except CepstraError as error:
            outcome = _skipped(task, error)
        task.finish(outcome)
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        sys.exit(ERROR_MARK + _explain(error))
    print(f"Done in {time.perf_counter() - started:.2f} s.", file=sys.stderr)


def _skipped(task: Task, error: CepstraError) -> Outcome:
    if task.settings.get("required", True):
        if error.file or task.folder == ".":
            raise error
        raise CepstraError(error.cause, error.fix, place=f"Dataset {task.folder!r}")
    task.start_afresh()
    return Outcome({"skipped": str(error), "suited": not isinstance(error, NotSuited)})


def _explain(error: Exception) -> str:
    if isinstance(error, CepstraError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The job ran out of memory. Use fewer series, or a machine with more memory."
    if isinstance(error, OSError) and error.errno is not None:
        return explain_system_error(error)
    traceback.print_exception(error)
    return f"A fault in Cepstra ({type(error).__name__}: {error}). Please report it with this log."


def explain_system_error(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return f"{error.strerror}. Free some space, then run the same command again."
    where = f"{Path(error.filename).absolute()}: " if isinstance(error.filename, str) else ""
    return f"{where}{error.strerror}. Check the path and its permissions, or use another --out."


def _find_writable_cache() -> None:
    """On compute nodes both the installation and the home folder may be read-only."""
    if not os.access(PACKAGE, os.W_OK) and not os.access(Path.home(), os.W_OK):
        cache = PRIVATE.absolute() / "cache"
        os.environ.setdefault("NUMBA_CACHE_DIR", str(cache / "numba"))
        os.environ.setdefault("MPLCONFIGDIR", str(cache / "matplotlib"))
