"""Monte Carlo studies: chunks of replications, a table for each study, and one page for all.

Each job imports what it alone needs, since the measures and the figures are both slow to load.
"""

from cepstra.pipeline.job.task import Outcome, Summary, Task
from cepstra.pipeline.records import software_of
from cepstra.storage import FORMAT_VERSION
from cepstra.storage.tables import from_rows, strict_json
from cepstra.studies.caiado import conclusions
from cepstra.studies.cells import CurveLayout, StudyResult, joined, quantile_pairs, tabulate


def run_chunk(task: Task) -> Outcome:
    from cepstra.studies.measures import run_shares

    return Outcome(data={"draws": run_shares(**task.settings)})


def tabulate_study(task: Task) -> Outcome:
    study, name = task.settings["study"], task.settings["name"]
    draws = joined(task.load(chunk, "draws") for chunk in task.job.after)
    cells = tabulate(study, draws)
    task.add_table(name, from_rows(cell.row for cell in cells))
    checked = conclusions(cells) if "conclusions" in study else []
    task.add_table(f"{name}.conclusions", from_rows(checked))
    with_law = [one for one in draws if one.degrees is not None] if study.get("qq") else []
    result = StudyResult(
        name=name,
        title=study["title"],
        replications=study["replications"],
        published="published" in study,
        cells=cells,
        curves=CurveLayout(**study["curves"]) if study.get("curves") else None,
        quantiles=list(map(quantile_pairs, with_law)),
        conclusions={str(row["conclusion"]): bool(row["holds"]) for row in checked},
    )
    return Outcome(result, _summary(result))


def write_study_report(task: Task) -> Outcome:
    from cepstra.report.blocks import Results
    from cepstra.report.html import render_page
    from cepstra.report.parts.study import findings_of, study_part
    from cepstra.report.section import study_section

    sections, summaries = [], []
    for job in task.job.after:
        result: StudyResult = task.load(job)
        part = study_part(Results(result, task.load(job, "tables")))
        section = study_section(result.name, findings_of(result), part)
        for picture in section.pictures:
            task.add_text(f"figures/{picture.name}.svg", picture.svg.decode())
        summaries.append(_summary(result))
        sections.append(summaries[-1] | section.page)
    software = software_of(task.job.records.values())
    seed = task.settings["seed"]
    stored = {"format_version": FORMAT_VERSION, "seed": seed, "studies": summaries}
    task.add_text("summary.json", strict_json(stored))
    task.add_text("report.html", render_page("Cepstra studies", sections, seed, software))
    return Outcome()


def _summary(result: StudyResult) -> Summary:
    from cepstra.report.parts.study import findings_of

    return {
        "name": result.name,
        "title": f"{result.name}: {result.title}",
        "findings": findings_of(result),
        **result.agreement._asdict(),
        "replications": result.replications,
    }
