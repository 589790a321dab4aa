"""Run blocks of a study's replications."""

import json
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from cepstra.core.seeds import stream
from cepstra.errors import CepstraError
from cepstra.studies.cells import Draws, joined
from cepstra.studies.chunks import Share, analyses_in
from cepstra.studies.measures import MEASURES
from cepstra.studies.trial import Trial, require_options

# In a study's table, `replications` are the study's own.
_COLUMNS = {"replications": "resamples"}


def run_shares(shares: Iterable[Share], seed: int, file: str) -> list[Draws]:
    """`file` is the spec, for errors to name."""
    try:
        return joined(
            _run_block(scenario, seed, *block) for scenario, blocks in shares for block in blocks
        )
    except CepstraError as error:
        raise CepstraError(error.cause, error.fix, file=file) from None


def _run_block(scenario: dict[str, Any], seed: int, number: int, size: int) -> list[Draws]:
    # The key is what is simulated, so adding a scenario or an analysis leaves the others' draws.
    simulated = [scenario.get(k) for k in ("labels", "series", "length")]
    simulated += [scenario[k] for k in ("together", "times") if k in scenario]
    key = json.dumps(simulated, sort_keys=True)
    trial, found = Trial(scenario, size, stream(seed, key, number)), []
    for analysis in analyses_in(scenario, number):
        options = {
            name: value for name, value in analysis.items() if name not in ("measure", "at_most")
        }
        labels = scenario["labels"] | {
            _COLUMNS.get(name, name): str(value).lower() for name, value in options.items()
        }
        measure = MEASURES[analysis["measure"]]
        require_options(measure, options)
        for draws in measure(trial, **options):
            target = draws.target or (scenario.get("target") if draws.judged else None)
            found.append(replace(draws, labels=labels | draws.labels, target=target))
    return found
