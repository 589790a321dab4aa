"""One run at a time in a results folder.

The lock is the kernel's, so it ends with its holders however they end, and never needs removing.
"""

import fcntl
import os
import sys
from contextlib import suppress
from pathlib import Path

from cepstra.storage.atomic import PRIVATE, SCRATCH

INHERITED = "CEPSTRA_LOCK_INHERITED"


def hold_lock(out: Path) -> int:
    """Wait for the folder and keep it until the process ends. Returns the lock's descriptor."""
    (out / PRIVATE).mkdir(parents=True, exist_ok=True)
    descriptor = os.open(out / PRIVATE / "lock", os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        print(f"Another run is using {out}. Waiting for it to end.", file=sys.stderr, flush=True)
        fcntl.flock(descriptor, fcntl.LOCK_EX)
    except OSError as error:
        print(f"{out} cannot be locked ({error.strerror}): keep to one run.", file=sys.stderr)
        return descriptor
    for leftover in (out / SCRATCH).glob("*"):
        with suppress(OSError):
            leftover.unlink()
    return descriptor
