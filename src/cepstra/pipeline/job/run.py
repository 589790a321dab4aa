"""A script's main: take the brief from standard input, call the stage, and say how it ended."""

import json
import sys
import time
import traceback
from collections import Counter
from collections.abc import Callable

from cepstra.errors import CepstraError, explain_system_error
from cepstra.pipeline.job.finish import Columns, finish
from cepstra.pipeline.job.task import Job, NotSuited, Outcome, Skipped, Task
from cepstra.pipeline.layout import STUDIES, TOP
from cepstra.pipeline.logs import DONE_MARK, ERROR_MARK, HEADING, MORE_MEMORY

Stage = Callable[[Task], Outcome]


def run(stage: Stage, columns: Columns | None = None) -> None:
    """Call the stage once."""
    _guarded(lambda job: finish(job, [(task := Task(job), stage(task))], [], columns or {}))


def run_analysis(stage: Stage, columns: Columns | None = None) -> None:
    """Call the stage for each quantity of the dataset, and skip those that it cannot analyse."""
    _guarded(lambda job: _each_quantity(job, stage, columns or {}))


def _each_quantity(job: Job, stage: Stage, columns: Columns) -> None:
    quantities = list(map(str, job.inventory.quantities))
    done, errors, numbered = [], [], Counter[str]()
    for number in range(len(quantities)):
        try:
            _require_kind(job)
            done.append((task := Task(job, number, numbered), stage(task)))
            numbered = task.numbered
        except CepstraError as error:
            errors.append(error)
            skipped = Skipped(str(error), suited=not isinstance(error, NotSuited))
            summary = {"skipped": skipped.reason, "suited": skipped.suited}
            done.append((Task(job, number), Outcome(skipped, summary)))
        if done[-1][0].is_side:
            done[-1][1].summary["side"] = True
    if len(errors) == len(quantities) and not job.settings["optional"]:
        raise errors[0]
    finish(job, done, quantities, columns)


def _require_kind(job: Job) -> None:
    """The files' names do not always tell what they hold."""
    if (kind := job.inventory.kind) not in job.settings["takes"]:
        raise NotSuited(f"This analysis does not take {kind}.", f"Set `{job.name}: false`.")


def _guarded(work: Callable[[Job], None]) -> None:
    started = time.perf_counter()
    job = Job(**json.load(sys.stdin))
    print(HEADING, f"{job.folder}/{job.name}", file=sys.stderr, flush=True)
    try:
        work(job)
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        sys.exit(ERROR_MARK + _explain(error, job))
    print(f"{DONE_MARK}{time.perf_counter() - started:.2f} s.", file=sys.stderr)


def _explain(error: Exception, job: Job) -> str:
    if isinstance(error, CepstraError):
        if error.file or job.folder == TOP:
            return str(error)
        where = f"Study job {job.name!r}" if job.folder == STUDIES else f"Dataset {job.folder!r}"
        return f"{where}{',' if error.place else ':'} {error}"
    if isinstance(error, MemoryError):
        return f"The job ran out of memory. {MORE_MEMORY}"
    if isinstance(error, OSError) and error.errno is not None:
        return explain_system_error(error)
    traceback.print_exception(error)
    return f"A fault in Cepstra ({type(error).__name__}: {error}). Please report it with this log."
