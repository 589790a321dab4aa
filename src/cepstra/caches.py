"""Somewhere for Numba, Matplotlib and Snakemake to keep caches when the usual places are read-only.

On compute nodes and in containers, often neither the installation nor the home can be written to.
"""

import os
import sys
from contextlib import suppress
from pathlib import Path


def use_writable_caches() -> None:
    """If the user's cache folder is read-only, point it at a private temporary one."""
    if _can_write(os.environ.get("XDG_CACHE_HOME") or "~/.cache"):
        return
    cache = _private_folder()
    os.environ["XDG_CACHE_HOME"] = str(cache)
    if not _can_write(os.environ.get("MPLCONFIGDIR") or "~/.config"):
        os.environ["MPLCONFIGDIR"] = str(cache / "matplotlib")
    if sys.platform != "linux" and not _can_write(str(Path(__file__).parent)):
        os.environ.setdefault("NUMBA_CACHE_DIR", str(cache / "numba"))  # It ignores XDG there.


def _can_write(name: str) -> bool:
    """Into the folder, or into the nearest one above it that exists."""
    try:
        folder = Path(name).expanduser().absolute()
        nearest = next(one for one in (folder, *folder.parents) if one.exists())
    except (OSError, RuntimeError):  # Not even a home, or none that may be looked into.
        return False
    return nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)


def _private_folder() -> Path:
    """The same one each time if it is safe: caches hold code, so nobody else may write there."""
    import tempfile

    folder = Path(tempfile.gettempdir(), f"cepstra-cache-{os.getuid()}")
    with suppress(OSError):
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:
            return folder
    return Path(tempfile.mkdtemp(prefix="cepstra-cache-"))
