"""The users' files that a config names."""

import os
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, Self

from cepstra.errors import CepstraError
from cepstra.paths import BUNDLE, RESOURCES
from cepstra.storage.delivery import checksum


class Source(str):
    """A file's absolute path. `spelled` is how Snakemake knows it.

    That is relative to the working directory unless the user wrote it absolute, so that a copied
    project keeps its spelling, and a rule of the user's own can be matched to it.
    """

    spelled: str

    def __new__(cls, path: object, spelled: str | None = None) -> Self:
        source = super().__new__(cls, path)
        source.spelled = spelled or str(path)
        return source


def sources_in(settings: Any) -> Iterator[Source]:
    if isinstance(settings, Source):
        yield settings
    elif isinstance(settings, dict | list):
        for item in settings.values() if isinstance(settings, dict) else settings:
            yield from sources_in(item)


def with_sources(settings: Any, change: Callable[[Source], Any]) -> Any:
    """A copy of the settings in which each source is replaced."""
    if isinstance(settings, Source):
        return change(settings)
    if isinstance(settings, dict):
        return {key: with_sources(item, change) for key, item in settings.items()}
    if isinstance(settings, list):
        return [with_sources(item, change) for item in settings]
    return settings


def spelled_from(folder: Path, source: Source) -> str:
    """For a config in that folder: relative if the file belongs to the project, and would move."""
    here = Path.cwd()
    bundled = Path(source).is_relative_to(RESOURCES) and not here.is_relative_to(BUNDLE)
    moves = not Path(source.spelled).is_absolute() or Path(source).is_relative_to(here)
    return os.path.relpath(source, folder) if moves and not bundled else str(source)


def fingerprint(source: str) -> str | None:
    """The file's checksum, or None while it is still to be made."""
    try:
        status = os.stat(source)  # noqa: PTH116 (called for thousands of files)
        return _checksum(str(source), status.st_size, status.st_ctime_ns)
    except FileNotFoundError:
        return None
    except OSError as error:
        raise CepstraError(f"{error.strerror}.", "Make it readable.", file=source) from None


@cache
def _checksum(path: str, _size: int, _changed: int) -> str:
    return checksum(Path(path))
