"""A job as the plan describes it: what it needs, where it writes, and whether it is current."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from cepstra.errors import CepstraError
from cepstra.pipeline.code_digest import code_digest
from cepstra.storage.atomic import PRIVATE
from cepstra.storage.delivery import checksum

WORK = PRIVATE / "work"
ONE_SERIES = "one-series"
LOG_HEADING = "Cepstra job"
ERROR_MARK = "error: "
_LARGEST_CHECKSUMMED = 32_000_000


@dataclass(frozen=True, eq=False)
class Job:
    """`folder` is where its results go, under the results folder. `name` is unique in there.

    `permits` lift a refusal. They change no result, so they are no part of the order.
    """

    script: str
    folder: str
    name: str
    settings: dict[str, Any]
    after: tuple["Job", ...] = ()
    sources: tuple[str, ...] = ()
    permits: tuple[str, ...] = ()
    memory_mb: int = 1000
    minutes: int = 5
    threads: int = 1

    @property
    def record(self) -> Path:
        return WORK / self.folder / f"{self.name}.json"

    @property
    def log(self) -> Path:
        return Path(self.folder) / "logs" / f"{self.name}.log"

    @cached_property
    def order(self) -> str:
        """All that decides the job's results, as the JSON that its script reads."""
        return json.dumps(
            {
                "folder": self.folder,
                "name": self.name,
                "settings": self.settings,
                "code": code_digest(self.script),
                "sources": {source: _fingerprint(Path(source)) for source in self.sources},
                "after": {f"{job.folder}/{job.name}": key_of(job.order) for job in self.after},
            }
        )

    def is_current(self, out: Path) -> bool:
        """Whether it ran with this order, and all the files that it delivered are still there."""
        try:
            record = json.loads((out / self.record).read_bytes())
        except (OSError, ValueError):
            return False
        delivered = all((out / name).exists() for name in record["files"])
        return delivered and record["key"] == key_of(self.order)

    def has_foreign_log(self, out: Path) -> bool:
        """Snakemake replaces a log unasked, so the first time its name must be free or ours."""
        if (out / WORK / self.folder).is_dir() or not (out / self.log).exists():
            return False
        with (out / self.log).open("rb") as log:
            return log.read(len(LOG_HEADING)) != LOG_HEADING.encode()

    def failure(self, out: Path) -> str | None:
        """The message that its last attempt ended with, if it failed by itself."""
        if self.is_current(out) or not all(job.is_current(out) for job in self.after):
            return None
        try:
            log = (out / self.log).read_text(encoding="utf-8", errors="replace")
        except OSError:
            return None
        _, marked, message = f"\n{log}".rpartition(f"\n{ERROR_MARK}")
        return message.strip() if marked else None


def key_of(order: str) -> str:
    return hashlib.sha256(order.encode()).hexdigest()[:24]


def _fingerprint(path: Path) -> str:
    """Catches what Snakemake's time stamps miss: a file replaced by an older one."""
    try:
        status = path.stat()
        if status.st_size <= _LARGEST_CHECKSUMMED:
            return checksum(path)
    except OSError as error:
        raise CepstraError(f"{error.strerror}.", "Make it readable.", file=path) from None
    return f"{status.st_size}:{status.st_mtime_ns}"
