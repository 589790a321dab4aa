"""What the Snakemake rules call: they name outputs, and ask the plan for everything else."""

import os
import re
import shlex
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from cepstra.cores import THREADS
from cepstra.errors import CepstraError
from cepstra.paths import BUNDLE
from cepstra.pipeline.config import EXAMPLE, load_config
from cepstra.pipeline.jobs import Job
from cepstra.pipeline.plan import Plan
from cepstra.storage.delivery import Delivery
from cepstra.storage.lock import INHERITED, hold_lock

# Threaded linear algebra sums in another order, which would make results depend on the cores.
_ONE_BLAS_THREAD = "OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 VECLIB_MAXIMUM_THREADS=1"
# Otherwise glibc returns each temporary array to the system, and faults it in again.
_KEEP_MEMORY = "MALLOC_MMAP_THRESHOLD_=16777216 MALLOC_TRIM_THRESHOLD_=67108864"


def open_plan(workflow: Any) -> Plan:
    """The plan for this Snakemake process, with the results folder made ready if it will run."""
    try:
        files = [Path(file) for file in workflow.config_settings.configfiles] or [EXAMPLE]
        config = load_config(*files, overrides=dict(workflow.config_settings.config or {}))
        if workflow.overwrite_workdir is not None:
            config["out"] = str(Path.cwd())
        plan = Plan(config)
        if workflow.is_main_process and not workflow.output_settings.dryrun:
            if INHERITED not in os.environ:
                hold_lock(plan.out)
            plan.refuse_foreign_logs()
            plan.discard_stale()
    except CepstraError as error:
        from snakemake.exceptions import WorkflowError

        raise WorkflowError(str(error)) from None
    return plan


class Lookup:
    """The functions of wildcards that one rule needs. Its job is `name` in `folder`."""

    def __init__(self, plan: Plan, name: str, folder: str = "{dataset}") -> None:
        def of_job(value: Callable[[Job], Any]) -> Callable[[Any], Any]:
            def lookup(wildcards: Any) -> Any:
                known = dict(wildcards.items())
                return value(plan.jobs[folder.format(**known), name.format(**known)])

            return lookup

        self.inputs = of_job(_inputs)
        # Snakemake reruns nothing for a change in a parameter that depends on `threads`.
        self.command = lambda wildcards, threads: of_job(partial(_command, threads))(wildcards)
        self.order = of_job(lambda job: job.order)
        self.threads = of_job(lambda job: job.threads)
        self.memory_mb = of_job(lambda job: job.memory_mb)
        self.minutes = of_job(lambda job: job.minutes)


def _command(threads: int, job: Job) -> str:
    """Snakemake's own `script:` fails where the interpreter's path holds a space."""
    script = BUNDLE / "scripts" / f"{job.script}.py"
    # -P keeps scripts/ off the import path, where report.py and the like would shadow modules.
    words = [sys.executable, "-P", str(script), *job.permits]
    return f"{THREADS}={threads} {_ONE_BLAS_THREAD} {_KEEP_MEMORY} {shlex.join(words)}"


def _inputs(job: Job) -> list[str]:
    # Snakemake reads {} and <> in a path as its own syntax. The order's checksum covers those.
    plain = [source for source in job.sources if not re.search(r"[{}<>\n]", source)]
    return [str(earlier.record) for earlier in job.after] + plain


def report_finished_datasets(plan: Plan) -> None:
    """After a failure, show what did finish. With nothing new, the earlier report stays."""
    from cepstra.pipeline.stages.page import page_of, stored_section

    done = [job for job in plan.sections if job.is_current(plan.out)]
    page = plan.out / "report.html"
    written = page.stat().st_mtime_ns if page.exists() else 0
    if len(done) == len(plan.sections) or all(
        (plan.out / job.record).stat().st_mtime_ns <= written for job in done
    ):
        return
    sections, failures = [], plan.failures()
    for job in plan.sections:
        errors = [text for failed, text in failures.items() if failed.folder == job.folder]
        unfinished = job.settings | {
            "errors": list(dict.fromkeys(errors)) or ["It did not finish."]
        }
        sections.append(stored_section(plan.out, job.folder) if job in done else unfinished)
    with suppress(CepstraError, OSError):  # The failure that led here is the one to report.
        delivery = Delivery(plan.out, "./report")
        delivery.add("report.html", page_of(sections, plan.jobs[".", "report"].settings["config"]))
        delivery.commit()
