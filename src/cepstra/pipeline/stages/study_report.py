"""All studies on one page, and their agreement in one table."""

from cepstra.pipeline.job.task import Outcome, Task
from cepstra.pipeline.records import software_of
from cepstra.report.blocks import Results
from cepstra.report.html import render_page
from cepstra.report.parts.study import study_part
from cepstra.report.section import study_section
from cepstra.storage import FORMAT_VERSION
from cepstra.storage.tables import strict_json


def write_study_report(task: Task) -> Outcome:
    sections, summaries = [], []
    for job in task.job.after:
        summary = task.summary_of(job)
        part = study_part(
            Results(None, task.load(job, "tables"), False, summary, task.load(job, "view"))
        )
        section = study_section(summary["name"], summary["findings"], part)
        for picture in section.pictures:
            task.add_text(f"figures/{picture.name}.svg", picture.svg.decode())
        sections.append(summary | section.page)
        summaries.append(summary)
    software = software_of(task.job.records.values())
    seed = task.settings["seed"]
    stored = {"format_version": FORMAT_VERSION, "seed": seed, "studies": summaries}
    task.add_text("summary.json", strict_json(stored))
    task.add_text("report.html", render_page("Cepstra studies", sections, seed, software))
    return Outcome()
