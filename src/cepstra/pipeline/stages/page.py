"""report.html: the sections of all datasets under their findings."""

import json
from pathlib import Path
from typing import Any

from cepstra.pipeline.jobs import WORK
from cepstra.pipeline.task import OUT, Outcome, Task
from cepstra.report.html import render_page

SECTION = "section.html"
TITLE = "Cepstra report"


def write_report(task: Task) -> Outcome:
    sections = [stored_section(OUT, job.rpartition("/")[0]) for job in task.after]
    task.add_text("report.html", page_of(sections, task.settings["config"]))
    return Outcome()


def stored_section(out: Path, folder: str) -> dict[str, Any]:
    record = json.loads((out / WORK / folder / "report_section.json").read_bytes())
    return record["summary"] | {"html": (out / WORK / folder / SECTION).read_text(encoding="utf-8")}


def page_of(sections: list[dict[str, Any]], config: dict[str, Any]) -> str:
    return render_page(TITLE, sections, config["seed"], config)
