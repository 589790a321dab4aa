"""One run at a time in a results folder.

The kernel's lock ends with its holders however they end, but on a cluster's file system it may
reach one node only. So the holder also keeps a lease: a file that names it, and that it renews.
"""

import atexit
import fcntl
import json
import os
import socket
import sys
import threading
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

from cepstra.storage.atomic import PRIVATE, SCRATCH

INHERITED = "CEPSTRA_LOCK_INHERITED"
LEASE = PRIVATE / "lease"

RENEWAL_SECONDS = 5.0
# Longer than the minute for which NFS clients cache a file's times.
EXPIRY_SECONDS = 90.0
_POLL_SECONDS = 0.2
# No job keeps a draft this long. A younger one may be that of a job still running on some node.
_DRAFT_SECONDS = 24 * 3600


def hold_lock(out: Path) -> int:
    """Wait for the folder and keep it until the process ends. Returns the lock's descriptor."""
    (out / PRIVATE).mkdir(parents=True, exist_ok=True)
    descriptor = os.open(out / PRIVATE / "lock", os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        _say_waiting(out)
        fcntl.flock(descriptor, fcntl.LOCK_EX)
    except OSError:
        pass  # This file system has no locks, and the lease alone must serve.
    _take_lease(out)
    for draft in (out / SCRATCH).glob("*"):
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > _DRAFT_SECONDS:
                draft.unlink()
    return descriptor


@cache
def _say_waiting(out: Path) -> None:
    print(f"Another run is using {out}. Waiting for it to end.", file=sys.stderr, flush=True)


def _take_lease(out: Path) -> None:
    lease = out / LEASE
    own = json.dumps({"host": socket.gethostname(), "pid": os.getpid(), "since": time.time()})
    while True:
        try:
            with lease.open("x") as stream:
                stream.write(own)
            break
        except FileExistsError:
            _wait_for_end(out)

    def renew() -> None:
        while True:
            time.sleep(RENEWAL_SECONDS)
            with suppress(OSError):
                os.utime(lease)

    def release() -> None:
        with suppress(OSError):
            if lease.read_text() == own:
                lease.unlink()

    threading.Thread(target=renew, daemon=True).start()
    atexit.register(release)


def _wait_for_end(out: Path) -> None:
    """Until the lease is gone, or its holder is. Clocks differ, so only a change of time counts."""
    lease, seen, since = out / LEASE, None, time.monotonic()
    with suppress(FileNotFoundError):
        while True:
            state = lease.read_text(), lease.stat().st_mtime_ns
            if state != seen:
                seen, since = state, time.monotonic()
            alive = _holder_lives(state[0])
            if alive is False or (not alive and time.monotonic() - since > EXPIRY_SECONDS):
                if lease.read_text() == state[0]:
                    lease.unlink()
                return
            _say_waiting(out)
            time.sleep(_POLL_SECONDS)


def _holder_lives(lease: str) -> bool | None:
    """None where it cannot be seen from here."""
    import psutil

    try:
        holder = json.loads(lease)
        if holder["host"] != socket.gethostname():
            return None
        process = psutil.Process(holder["pid"])
        return (
            process.status() != psutil.STATUS_ZOMBIE
            and process.create_time() <= holder["since"] + 1
        )
    except psutil.NoSuchProcess:
        return False
    except (ValueError, KeyError, psutil.Error):
        return None
