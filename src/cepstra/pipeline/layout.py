"""Where things go in a results folder."""

import re
from collections.abc import Iterable
from pathlib import Path

from cepstra.storage.atomic import PRIVATE

WORK = PRIVATE / "work"
STUDIES = "studies"
TOP = "."
"""The folder of a job that belongs to no dataset."""

PAGE = "report.html"
PROTEIN_GROUPS = "protein_groups"
SUMMARY = "summary.json"
SECTION = "report_section"
"""The job that ends a dataset."""
SECTION_PAGE = "section.page"
"""Under a dataset's work folder: its pieces of the report's HTML, as JSON."""
REPORTED_FIGURES = "figures"
"""Under a dataset's work folder: copies of its figures, for `snakemake --report`."""

_RESERVED = (STUDIES, "logs", PAGE, "config.yaml")
# Leaves room for the longest file name within the 255 bytes that most file systems allow.
_LONGEST_FOLDER = 60


def record_path(folder: str, job: str) -> Path:
    return WORK / folder / f"{job}.json"


def arrays_path(folder: str, job: str) -> Path:
    return WORK / folder / f"{job}.npz"


def log_path(folder: str, job: str) -> Path:
    return Path(folder, "logs", f"{job}.log")


def dataset_folders(titles: Iterable[str]) -> list[str]:
    return folder_names(titles, _RESERVED)


def study_names(specs: Iterable[str]) -> list[str]:
    return folder_names((Path(spec).stem for spec in specs), ["report"])


def folder_names(titles: Iterable[str], reserved: Iterable[str] = ()) -> list[str]:
    """Names that are safe as folders and distinct on file systems that ignore case."""
    taken, names = set(reserved), []
    for title in titles:
        safe = re.sub(r"[^\w.+ -]+", "_", title)[:_LONGEST_FOLDER]
        stem = safe.lstrip(".- ").rstrip(". ") or "unnamed"
        name, copy = stem, 1
        while name.casefold() in taken:
            copy += 1
            name = f"{stem}_{copy}"
        taken.add(name.casefold())
        names.append(name)
    return names
