"""One dataset's share of the report: its figures, its findings and summary.json."""

from pathlib import Path
from typing import Any

from cepstra import __version__
from cepstra.errors import CepstraError
from cepstra.pipeline.job.task import Outcome, Task
from cepstra.pipeline.layout import REPORTED_FIGURES, SECTION_PAGE, SUMMARY, WORK
from cepstra.pipeline.records import software_of
from cepstra.report.blocks import Results
from cepstra.report.section import Analyses, Section, build_section
from cepstra.storage import FORMAT_VERSION
from cepstra.storage.atomic import write_text
from cepstra.storage.delivery import Delivery, owners_in
from cepstra.storage.tables import strict_json

_UNSUITED = {"skipped": "It does not take this kind of data.", "suited": False}


def write_section(task: Task) -> Outcome:
    job, names = task.job, task.settings["analyses"]
    read = _results(task, "read")
    views = [task.of_quantity(number) for number in range(len(read.summary["quantities"]))]
    quantities = [_analyses(view, read, names) for view in views]
    reasons = [reason for one in quantities for reason in one.skipped.values()]
    if reasons and not any(one.results for one in quantities):
        raise CepstraError(reasons[0], file=read.summary["inputs"][0]["file"])
    section = build_section(job.folder, read, quantities)
    told = {key: task.settings[key] for key in ("title", "note")}
    told |= {"findings": section.findings, "warnings": section.warnings}
    told["software"] = software_of(job.records.values())
    versions = {"format_version": FORMAT_VERSION, "cepstra_version": __version__}
    summaries = {"read": read.summary} | _summaries(views, names)
    summaries |= dict.fromkeys(task.settings["unsuited"], _UNSUITED)
    task.add_text(SUMMARY, strict_json(versions | told | summaries))
    _add_figures(task, section)
    write_text(Path(job.out), WORK / job.folder / SECTION_PAGE, strict_json(section.page))
    _withdraw_unasked(task)
    return Outcome(told | {"findings": section.brief})


def _results(task: Task, job: str) -> Results:
    return Results(task.summary_of(job), **task.load(job, "view", "tables"))


def _analyses(view: Task, read: Results, names: list[str]) -> Analyses:
    summaries = {name: view.summary_of(name) for name in names}
    return Analyses(
        Results(view.summary_of("read"), read.view, read.tables),
        {name: _results(view, name) for name, own in summaries.items() if "skipped" not in own},
        {
            name: own["skipped"]
            for name, own in summaries.items()
            if own.get("suited") and "side" not in own
        },
    )


def _summaries(views: list[Task], names: list[str]) -> dict[str, Any]:
    """Under an analysis' name stands the first quantity that it ran for."""
    each = [{name: view.summary_of(name) for name in names} for view in views]
    first = {
        name: next((own[name] for own in each if "skipped" not in own[name]), each[0][name])
        for name in names
    }
    if len(views) == 1:
        return first
    labels = ({"quantity": view.summary_of("read")["quantity"]} for view in views)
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
