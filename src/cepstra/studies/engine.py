"""Run blocks of a study's replications, and join them again."""

import json
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from cepstra.errors import CepstraError
from cepstra.seeds import stream
from cepstra.studies.cells import Draws
from cepstra.studies.chunks import Block
from cepstra.studies.measures import MEASURES, Trial, require_options
from cepstra.studies.spec import Study


def run_blocks(study: Study, seed: int, blocks: Iterable[Block]) -> list[Draws]:
    try:
        return joined(_run_block(study["scenarios"][b.scenario], seed, b) for b in blocks)
    except CepstraError as error:
        raise CepstraError(error.cause, error.fix, file=study["file"]) from None


def _run_block(scenario: dict[str, Any], seed: int, block: Block) -> list[Draws]:
    # The key is what is simulated, so adding a scenario or an analysis leaves the others' draws.
    key = json.dumps([scenario.get(k) for k in ("labels", "series", "length")], sort_keys=True)
    trial, found = Trial(scenario, block.size, stream(seed, key, block.number)), []
    for analysis in scenario["analyses"]:
        options = {name: value for name, value in analysis.items() if name != "measure"}
        labels = scenario["labels"] | {name: str(value).lower() for name, value in options.items()}
        measure = MEASURES[analysis["measure"]]
        require_options(measure, options)
        for draws in measure(trial, **options):
            target = scenario.get("target") if draws.judged else None
            found.append(replace(draws, labels=labels | draws.labels, target=target))
    return found


def joined(parts: Iterable[list[Draws]]) -> list[Draws]:
    """Each cell's draws end to end, in the order of the parts."""
    cells: dict[Any, list[Draws]] = {}
    for part in parts:
        for draws in part:
            cells.setdefault(draws.key, []).append(draws)
    return [
        replace(same[0], values=np.concatenate([draws.values for draws in same]))
        for same in cells.values()
    ]
