"""report.html: the sections of all datasets under their findings."""

import json
from pathlib import Path
from typing import Any

from cepstra.pipeline.job.task import Outcome, Task
from cepstra.pipeline.layout import PAGE, SECTION, SECTION_PAGE, WORK, record_path
from cepstra.pipeline.records import merged_versions
from cepstra.report.html import render_page

TITLE = "Cepstra report"


def write_report(task: Task) -> Outcome:
    out = Path(task.job.out)
    sections = [stored_section(out, job.rpartition("/")[0]) for job in task.job.after]
    task.add_text(PAGE, page_of(sections, task.settings["config"]))
    return Outcome()


def stored_section(out: Path, folder: str) -> dict[str, Any]:
    [summary] = json.loads((out / record_path(folder, SECTION)).read_bytes())["summaries"]
    return summary | json.loads((out / WORK / folder / SECTION_PAGE).read_bytes())


def page_of(sections: list[dict[str, Any]], config: dict[str, Any]) -> str:
    software = merged_versions(section.get("software", {}) for section in sections)
    return render_page(TITLE, sections, config["seed"], software, config)
