"""The record that each job writes last: what it was made from, what it wrote, and what it found."""

import json
import platform
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from cepstra import __version__

Record = dict[str, Any]
"""`key` is a digest of the job's settings, sources and code. `stamp` is new for each run of the
job, and `after` has the stamps of the records that it read. `summaries` has one entry a quantity.
"""

_LIBRARIES = (
    "snakemake",
    "numpy",
    "scipy",
    "statsmodels",
    "numba",
    "pandas",
    "biopython",
    "xarray",
)


def read_record(path: Path) -> Record | None:
    """None if there is none, or only one of an earlier format, which cannot be built on."""
    try:
        record = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
    return record if "stamp" in record else None


def follows_its_inputs(record: Record, out: Path) -> bool:
    """Whether the records that it was made from are still the present ones."""
    return all(
        (read_record(out / path) or {}).get("stamp") == stamp
        for path, stamp in record["after"].items()
    )


def software() -> dict[str, list[str]]:
    """The versions that this process computes with."""
    from importlib.metadata import PackageNotFoundError, version

    versions = {"Cepstra": [__version__], "Python": [platform.python_version()]}
    for library in _LIBRARIES:
        with suppress(PackageNotFoundError):
            versions[library] = [version(library)]
    return versions


def software_of(records: Iterable[Record]) -> dict[str, list[str]]:
    """Every version that went into these jobs' results. Reruns can mix several."""
    return merged_versions(record["software"] for record in records)


def merged_versions(lists: Iterable[dict[str, list[str]]]) -> dict[str, list[str]]:
    merged: dict[str, list[str]] = {}
    for versions in lists:
        for name, own in versions.items():
            merged[name] = sorted({*merged.get(name, ()), *own})
    return merged
