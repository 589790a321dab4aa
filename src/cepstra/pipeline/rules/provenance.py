"""Rerun a job where Snakemake cannot know that it must.

Snakemake keeps its metadata in the working directory, and without any it takes an existing file
for current. But a results folder may have been written from another directory or by an earlier
release, and after a failed job the metadata describes an attempt, not the tables that were kept.
"""

import os
from pathlib import Path
from typing import Any

from snakemake.io import IOFile

from cepstra.pipeline.records import Record, follows_its_inputs
from cepstra.pipeline.rules.project import Project


def rerun_if_unvouched(
    project: Project, record: Record | None, key: str, outputs: list[str]
) -> None:
    """`outputs` are the job's record and then its declared results."""
    if record is None:
        stale = any(map(os.path.exists, outputs))
    else:
        matches = record["key"] == key and follows_its_inputs(record, project.out)
        stale = not matches and not _snakemake_vouches(project.workflow, outputs[0])
        # Figures and the like have names that no rule can know beforehand.
        stale = stale or not all((project.out / name).exists() for name in record["undeclared"])
    if stale:
        project.workflow.dag.forcefiles.add(outputs[0])


def _snakemake_vouches(workflow: Any, record: str) -> bool:
    """Whether this working directory saw the record written, or touched it."""
    known = workflow.persistence.metadata(IOFile(record))
    changed = Path(record).stat().st_mtime
    return bool(known and known.starttime and known.starttime <= changed == known.endtime)


def is_made_by_a_rule(project: Project, path: str) -> bool:
    return any(rule.is_producer(path) for rule in project.workflow.rules)
