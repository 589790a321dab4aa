"""How many cores this process may use."""

import os

THREADS = "CEPSTRA_THREADS"
"""The environment variable by which a job keeps to the threads that its rule declares."""


def usable_cores() -> int:
    if os.environ.get(THREADS, "").isdecimal():
        return max(1, int(os.environ[THREADS]))
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
