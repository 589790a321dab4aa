"""What happens as a run starts and after it fails. An importing workflow has its own handlers."""

import os
from contextlib import suppress
from pathlib import Path

from snakemake.exceptions import WorkflowError

from cepstra.errors import CepstraError
from cepstra.pipeline.layout import PAGE, SECTION, TOP, record_path
from cepstra.pipeline.logs import clear_logs, failure_in
from cepstra.pipeline.records import follows_its_inputs, read_record
from cepstra.pipeline.rules.project import Project
from cepstra.storage.delivery import Delivery
from cepstra.storage.lock import INHERITED, hold_lock


def take_results_folder(project: Project) -> None:
    if INHERITED not in os.environ:
        hold_lock(project.out)
    if not project.workflow.touch:
        jobs = project.workflow.dag.needrun_jobs()
        try:
            clear_logs(project.out, [_own(project, log) for job in jobs for log in job.log])
        except CepstraError as error:
            raise WorkflowError(str(error)) from None


def _own(project: Project, path: str) -> Path:
    return Path(os.path.relpath(path, project.config["out"].spelled))


def report_finished_datasets(project: Project) -> None:
    """After a failure, show what did finish. With nothing new, the earlier report stays."""
    from cepstra.pipeline.stages.report import page_of, stored_section

    out, errors = project.out, {}
    for job in project.workflow.scheduler.failed:
        for log in (_own(project, log) for log in job.log if log.endswith(".log")):
            errors[str(log.parent.parent)] = failure_in(out / log) or "It did not finish."
    records = {folder: out / record_path(folder, SECTION) for folder in project.datasets}
    done = [
        folder
        for folder, path in records.items()
        if folder not in errors and (own := read_record(path)) and follows_its_inputs(own, out)
    ]
    written = (out / PAGE).stat().st_mtime_ns if (out / PAGE).exists() else 0
    if len(done) == len(records) or all(records[f].stat().st_mtime_ns <= written for f in done):
        return
    sections = [
        stored_section(out, folder)
        if folder in done
        else {"title": title, "errors": [errors.get(folder, "It did not finish.")]}
        for folder, title in project.titles.items()
    ]
    with suppress(CepstraError, OSError):  # The failure that led here is the one to report.
        delivery = Delivery(out, f"{TOP}/report")
        delivery.add(PAGE, page_of(sections, project.shown_config))
        delivery.commit()
        (out / record_path(TOP, "report")).unlink(missing_ok=True)
