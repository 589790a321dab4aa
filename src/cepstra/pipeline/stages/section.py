"""One dataset's share of the report: its figures, its findings and summary.json."""

from cepstra import __version__
from cepstra.errors import CepstraError
from cepstra.pipeline.jobs import WORK
from cepstra.pipeline.stages.page import SECTION
from cepstra.pipeline.task import OUT, Outcome, Task
from cepstra.report.blocks import Results
from cepstra.report.section import ANALYSES, Section, build_section
from cepstra.storage import FORMAT_VERSION
from cepstra.storage.delivery import Delivery
from cepstra.storage.tables import strict_json


def write_section(task: Task) -> Outcome:
    ran = [job.rpartition("/")[2] for job in task.after]
    summaries = {name: task.record_of(name)["summary"] for name in ran if name != "distances"}
    results = {
        name: Results(summary, **task.load(name, "view", "tables"))
        for name, summary in summaries.items()
        if "skipped" not in summary
    }
    skipped = {name: s["skipped"] for name, s in summaries.items() if s.get("suited")}
    if skipped and results.keys() <= {"read"}:
        file = summaries["read"]["inputs"][0]["file"]
        raise CepstraError(next(iter(skipped.values())), file=file)
    section = build_section(task.folder, results, skipped)
    told = task.settings | {"findings": section.findings, "warnings": section.warnings}
    versions = {"format_version": FORMAT_VERSION, "cepstra_version": __version__}
    task.add_text("summary.json", strict_json(versions | told | summaries))
    for name in {"distances", *ANALYSES} - set(ran):
        _withdraw(task.folder, name)
    _add_figures(task, section)
    task.keep_text(SECTION, section.html)
    return Outcome(told)


def _add_figures(task: Task, section: Section) -> None:
    """Deliver the figures, and keep copies where `snakemake --report` looks for them."""
    folder = WORK / task.folder / "figures"
    folder.mkdir(exist_ok=True)
    for picture in section.pictures:
        task.add_text(f"figures/{picture.name}.svg", picture.svg.decode())
        (folder / f"{picture.name}.svg").write_bytes(picture.svg)


def _withdraw(folder: str, name: str) -> None:
    """Take back the tables of an analysis that is no longer asked for."""
    (WORK / folder / f"{name}.json").unlink(missing_ok=True)
    Delivery(OUT, f"{folder}/{name}").commit()
