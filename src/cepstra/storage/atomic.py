"""Writes that leave either the old file or the new one, whatever interrupts them."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

PRIVATE = Path(".cepstra")
SCRATCH = PRIVATE / "scratch"


def scratch_file(out: Path) -> Path:
    """A fresh name on the results' file system, from where a rename is atomic."""
    (out / SCRATCH).mkdir(parents=True, exist_ok=True)
    return out / SCRATCH / secrets.token_hex(12)


@contextmanager
def durable(path: Path) -> Iterator[BinaryIO]:
    """Write a new file through to the disk, or leave none."""
    try:
        with path.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
    except BaseException:
        path.unlink(missing_ok=True)
        raise


@contextmanager
def replacing(out: Path, name: Path) -> Iterator[BinaryIO]:
    """Write `out / name` by renaming a finished file onto it."""
    draft = scratch_file(out)
    with durable(draft) as stream:
        yield stream
    (out / name).parent.mkdir(parents=True, exist_ok=True)
    draft.replace(out / name)


def write_text(out: Path, name: Path, text: str) -> None:
    with replacing(out, name) as stream:
        stream.write(text.encode(errors="replace"))
