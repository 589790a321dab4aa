"""One dataset's share of the report: its figures, its findings and summary.json."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from cepstra import __version__
from cepstra.core.attributes import UNSTATED
from cepstra.errors import CepstraError
from cepstra.pipeline.job.task import Outcome, Skipped, Task
from cepstra.pipeline.layout import REPORTED_FIGURES, SECTION_PAGE, SUMMARY, WORK
from cepstra.pipeline.records import software_of
from cepstra.report.blocks import Data, Results
from cepstra.report.section import Analyses, Section, build_section
from cepstra.storage import FORMAT_VERSION
from cepstra.storage.atomic import write_text
from cepstra.storage.delivery import Delivery, owners_in
from cepstra.storage.tables import strict_json

_UNSUITED = {"skipped": "It does not take this kind of data.", "suited": False}


def write_section(task: Task) -> Outcome:
    job, names = task.job, task.settings["analyses"]
    inventory = task.inventory
    series = None if inventory.kind == "matrix" else task.load("read", "variant 0")
    data = Data(inventory, series, UNSTATED, inventory.count)
    tasks = [task.of_quantity(number) for number in range(len(inventory.quantities))]
    quantities = [
        _analyses(own, replace(data, quantity=quantity, count=own.count), names)
        for own, quantity in zip(tasks, inventory.quantities, strict=True)
    ]
    reasons = [reason for one in quantities for reason in one.skipped.values()]
    if reasons and not any(one.results for one in quantities):
        raise CepstraError(reasons[0], file=inventory.inputs[0].file)
    section = build_section(job.folder, data, task.load("read", "tables"), quantities)
    told = {key: task.settings[key] for key in ("title", "note")}
    told |= {"findings": section.findings, "warnings": section.warnings}
    told["software"] = software_of(job.records.values())
    versions = {"format_version": FORMAT_VERSION, "cepstra_version": __version__}
    summaries = {"read": task.summary_of("read")} | _summaries(tasks, names)
    summaries |= dict.fromkeys(task.settings["unsuited"], _UNSUITED)
    task.add_text(SUMMARY, strict_json(versions | told | summaries))
    _add_figures(task, section)
    write_text(Path(job.out), WORK / job.folder / SECTION_PAGE, strict_json(section.page))
    _withdraw_unasked(task)
    return Outcome(summary=told | {"findings": section.brief})


def _analyses(task: Task, data: Data, names: list[str]) -> Analyses:
    analyses = Analyses(data)
    for name in names:
        result, side = task.load(name), "side" in task.summary_of(name)
        if not isinstance(result, Skipped):
            analyses.results[name] = Results(result, task.load(name, "tables"), side)
        elif result.suited and not side:
            analyses.skipped[name] = result.reason
    return analyses


def _summaries(tasks: list[Task], names: list[str]) -> dict[str, Any]:
    """Under an analysis' name stands the first quantity that it ran for."""
    each = [{name: task.summary_of(name) for name in names} for task in tasks]
    first = {
        name: next((own[name] for own in each if "skipped" not in own[name]), each[0][name])
        for name in names
    }
    if len(tasks) == 1:
        return first
    labels = ({"quantity": str(quantity)} for quantity in tasks[0].inventory.quantities)
    return first | {"by_quantity": [label | own for label, own in zip(labels, each, strict=True)]}


def _add_figures(task: Task, section: Section) -> None:
    folder = Path(task.job.out, WORK, task.job.folder, REPORTED_FIGURES)
    folder.mkdir(exist_ok=True)
    for picture in section.pictures:
        task.add_text(f"figures/{picture.name}.svg", picture.svg.decode())
        (folder / f"{picture.name}.svg").write_bytes(picture.svg)


def _withdraw_unasked(task: Task) -> None:
    """Take back the tables of analyses that have been turned off."""
    job, out = task.job, Path(task.job.out)
    for name in owners_in(out, job.folder):
        if name != job.name and job.named(name) not in job.after:
            for suffix in (".json", ".npz"):
                job.stored(name, suffix).unlink(missing_ok=True)
            Delivery(out, job.named(name)).commit()
