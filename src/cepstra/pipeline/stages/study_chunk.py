"""A share of one study's replications."""

from cepstra.pipeline.job.task import Outcome, Task
from cepstra.studies.engine import run_shares


def run_chunk(task: Task) -> Outcome:
    return Outcome(data={"draws": run_shares(**task.settings)})
