"""Write what a job's tasks produced: the user's files, the arrays, and last the record."""

import json
import secrets
from collections.abc import Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from cepstra.pipeline.job.task import Job, Outcome, Task
from cepstra.pipeline.layout import (
    PAGE,
    SECTION,
    STUDIES,
    SUMMARY,
    TOP,
    WORK,
    arrays_path,
    record_path,
)
from cepstra.pipeline.records import software
from cepstra.storage import FORMAT_VERSION
from cepstra.storage.atomic import replacing, write_text
from cepstra.storage.delivery import Delivery
from cepstra.storage.tables import Table, preview, row_count, stacked, strict_json, tsv

Columns = Mapping[str, Sequence[str]]
"""The header of each declared table, for when it has no rows."""

MARKER = "OUT_OF_DATE.txt"
_NOTICE = (
    "A later run has replaced some of the tables, and has not finished. Until it does, the "
    "findings, the figures and the other tables may belong to earlier data or settings."
)
_BANNER = f'<main>\n<p class="error"><b>Out of date.</b> {_NOTICE}</p>'


def finish(
    job: Job, done: list[tuple[Task, Outcome]], quantities: list[str], columns: Columns
) -> None:
    out = Path(job.out)
    delivery = Delivery(out, f"{job.folder}/{job.name}")
    tasks = [task for task, _ in done]
    written = _add_files(delivery, job.folder, tasks, quantities)
    for name in job.results:
        if name not in written:  # Snakemake needs every declared file.
            header = columns[name.removesuffix(".tsv")] if name.endswith(".tsv") else None
            delivery.add(_path(job.folder, name), "\t".join(header) + "\n" if header else "")
    if job.name not in ("report", SECTION):
        _hand_on(job, done)
    delivery.commit(before_changing=lambda: _mark_out_of_date(out, job.folder, job.name))
    if SUMMARY in written:
        (out / job.folder / MARKER).unlink(missing_ok=True)
    record = {
        "format_version": FORMAT_VERSION,
        "key": job.key,
        "stamp": secrets.token_hex(8),
        "after": {f"{WORK / name}.json": one["stamp"] for name, one in job.records.items()},
        "sources": list(job.sources.values()),
        "undeclared": [_path(job.folder, name) for name in written if name not in job.results],
        "software": software(),
        "summaries": [outcome.summary for _, outcome in done],
    }
    write_text(out, record_path(job.folder, job.name), strict_json(record))


def _path(folder: str, name: str) -> str:
    return str(Path(folder, name))


def _add_files(
    delivery: Delivery, folder: str, tasks: list[Task], quantities: list[str]
) -> dict[str, None]:
    """Tables of several quantities become one. Other files get the quantity's number."""
    written: dict[str, None] = {}

    def claim(name: str, number: int) -> str:
        if name in written:
            name = str(Path(name).with_suffix(f".{number}{Path(name).suffix}"))
        written[name] = None
        return _path(folder, name)

    for name in dict.fromkeys(chain.from_iterable(task.tables for task in tasks)):
        tables = [task.tables.get(name, {}) for task in tasks]
        table = tables[0] if len(tasks) == 1 else _by_quantity(tables, quantities)
        delivery.add(claim(f"{name}.tsv", 1), tsv(table))
    for number, task in enumerate(tasks, 1):
        for name, text in task.texts.items():
            delivery.add(claim(name, number), text)
        for name, arrays in task.arrays.items():
            from cepstra.storage import archive

            with delivery.open(claim(f"{name}.npz", number)) as stream:
                archive.save_arrays(stream, arrays)
    return written


def _by_quantity(tables: list[Table], quantities: list[str]) -> Table:
    named = [
        {"quantity": [quantity] * row_count(table), **table}
        for table, quantity in zip(tables, quantities, strict=True)
    ]
    return stacked(named, [*chain(*tables), "quantity"])


def _hand_on(job: Job, done: list[tuple[Task, Outcome]]) -> None:
    content: dict[str, Any] = {}
    for number, (task, outcome) in enumerate(done):
        previews = {name: preview(table, f"{name}.tsv") for name, table in task.tables.items()}
        own = outcome.data | {"result": outcome.result, "tables": previews}
        content |= {f"{number} {key}": value for key, value in own.items()}
    from cepstra.storage import archive

    with replacing(Path(job.out), arrays_path(job.folder, job.name)) as stream:
        archive.save(stream, content)


def _mark_out_of_date(out: Path, folder: str, job: str) -> None:
    """Mark a folder's summary and report before any table behind them is replaced.

    The jobs do this, so the mark is there however a run ends, and whichever workflow ran it.
    """
    if folder == TOP or not (out / folder / SUMMARY).exists():
        return
    last_job = "report" if folder == STUDIES else SECTION
    page_folder = STUDIES if folder == STUDIES else TOP
    if job != "report":
        Delivery(out, f"{page_folder}/report").amend(str(Path(page_folder, PAGE)), _with_banner)
    if job != last_job:
        Delivery(out, f"{folder}/{last_job}").amend(f"{folder}/{SUMMARY}", _flagged)
        write_text(out, Path(folder, MARKER), f"Out of date. {_NOTICE}\n")


def _with_banner(page: str) -> str:
    return page if _BANNER in page else page.replace("<main>", _BANNER, 1)


def _flagged(summary: str) -> str:
    return strict_json({"out_of_date": True} | json.loads(summary))
