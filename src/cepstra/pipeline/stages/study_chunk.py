"""A share of one study's replications."""

from cepstra.pipeline.task import Outcome, Task
from cepstra.studies.chunks import blocks_of
from cepstra.studies.engine import run_blocks


def run_chunk(task: Task) -> Outcome:
    study, (first, end) = task.settings["study"], task.settings["blocks"]
    draws = run_blocks(study, task.settings["seed"], blocks_of(study)[first:end])
    return Outcome(data={"draws": draws})
