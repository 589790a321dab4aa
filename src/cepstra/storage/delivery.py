"""Put a job's files into the results folder, touching only files that Cepstra wrote.

Each owner keeps a ledger of the checksums that it wrote under each name. A file with any other
content is the user's.
"""

import hashlib
import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from cepstra.errors import CepstraError
from cepstra.storage import FORMAT_VERSION, require_known_format
from cepstra.storage.atomic import PRIVATE, durable, scratch_file, write_text

_LEDGERS = PRIVATE / "ledgers"


def checksum(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Delivery:
    """Collects files, then `commit` makes them the owner's whole set."""

    def __init__(self, out: Path, owner: str) -> None:
        self._out = out
        self._ledger = _LEDGERS / f"{owner}.json"
        self._drafts: dict[str, Path] = {}
        self._written: dict[str, list[str]] = {}
        if (out / self._ledger).exists():
            stored = json.loads((out / self._ledger).read_bytes())
            require_known_format(stored, out / self._ledger)
            self._written = stored["files"]

    @contextmanager
    def open(self, name: str) -> Iterator[BinaryIO]:
        self._drafts[name] = scratch_file(self._out)
        with durable(self._drafts[name]) as stream:
            yield stream

    def add(self, name: str, text: str) -> None:
        with self.open(name) as stream:
            stream.write(text.encode(errors="replace"))

    def is_foreign(self, name: str) -> bool:
        """Whether something that this owner did not write stands under the name."""
        path = self._out / name
        if path.is_symlink() or path.is_dir():
            return True
        return path.exists() and checksum(path) not in self._written.get(name, ())

    def amend(self, name: str, change: Callable[[str], str]) -> None:
        """Change one delivered text in place. It keeps its time, since no job has made it anew."""
        path = self._out / name
        if not path.is_file():
            return
        old, status = path.read_bytes(), path.stat()
        if _digest(old) not in self._written.get(name, ()):
            return
        if (new := change(old.decode()).encode()) != old:
            self._record(self._written | {name: [*self._written[name], _digest(new)]})
            write_text(self._out, Path(name), new.decode())
            os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))

    def commit(self, before_changing: Callable[[], None] = lambda: None) -> None:
        try:
            self._replace(before_changing)
        finally:
            for draft in self._drafts.values():
                draft.unlink(missing_ok=True)

    def _replace(self, before_changing: Callable[[], None]) -> None:
        if not self._drafts and not self._written:
            return
        new = {name: checksum(draft) for name, draft in self._drafts.items()}
        changed = [name for name in new if not self._holds(name, new[name])]
        for name in changed:
            if self.is_foreign(name):
                raise CepstraError(
                    "A result goes here, but Cepstra did not write this file, or it was edited.",
                    "Move it away, or choose another folder with --out.",
                    file=(self._out / name).absolute(),
                )
        if changed or self._written.keys() - new.keys():
            before_changing()
        # Until the renames are done, either version of a file may be on disk.
        both = {name: [*self._written.get(name, ()), digest] for name, digest in new.items()}
        self._record(self._written | both)
        for name in changed:
            (self._out / name).parent.mkdir(parents=True, exist_ok=True)
            self._drafts[name].replace(self._out / name)
        for name in self._written.keys() - new.keys():
            self._withdraw(name)
        self._record({name: [digest] for name, digest in new.items()})

    def _holds(self, name: str, digest: str) -> bool:
        return (self._out / name).is_file() and checksum(self._out / name) == digest

    def _withdraw(self, name: str) -> None:
        path = self._out / name
        if path.exists() and not self.is_foreign(name):
            path.unlink()
            if path.parent != self._out:
                with suppress(OSError):
                    path.parent.rmdir()

    def _record(self, files: dict[str, list[str]]) -> None:
        ledger = {"format_version": FORMAT_VERSION, "files": files}
        write_text(self._out, self._ledger, json.dumps(ledger, indent=1))


def owners_in(out: Path, folder: str) -> list[str]:
    """The names of the jobs that have delivered into a folder."""
    return sorted(ledger.stem for ledger in (out / _LEDGERS / folder).glob("*.json"))
