"""Refusing work that cannot fit in memory before it starts."""

import resource
from pathlib import Path

from cepstra.errors import CepstraError

ALWAYS_FITS = 100e6  # Bytes that are not worth asking the system about.
CGROUPS = Path("/sys/fs/cgroup")
OWN_CGROUP = Path("/proc/self/cgroup")


def _cgroup_limits() -> list[int]:
    """The limits of a container or a batch job, under both versions of control groups."""
    entries = OWN_CGROUP.read_text().splitlines() if OWN_CGROUP.exists() else []
    files = []
    for entry in entries:
        group = Path(entry.split(":", 2)[2].lstrip("/"))
        for folder in (group, *group.parents):
            files.append(CGROUPS / folder / "memory.max")
            files.append(CGROUPS / "memory" / folder / "memory.limit_in_bytes")
    texts = [file.read_text().strip() for file in files if file.exists()]
    return [int(text) for text in texts if text.isdigit()]


def available_memory() -> int:
    """Bytes that this process can still take."""
    import psutil

    used = psutil.Process().memory_info()
    room = [psutil.virtual_memory().available, *(limit - used.rss for limit in _cgroup_limits())]
    address_space, _ = resource.getrlimit(resource.RLIMIT_AS)
    if address_space != resource.RLIM_INFINITY:
        room.append(address_space - used.vms)
    return max(min(room), 0)


def require_matrices(count: int, copies: float, purpose: str, fix: str) -> None:
    """Refuse unless so many copies of a condensed matrix of `count` series fit."""
    needed = copies * 8 * count * (count - 1) / 2
    if needed > ALWAYS_FITS and needed > (free := available_memory()):
        raise CepstraError(
            f"{purpose} of {count:,} series needs {needed / 1e9:,.1f} GB of memory, and "
            f"{free / 1e9:,.1f} GB are available.",
            fix,
        )
