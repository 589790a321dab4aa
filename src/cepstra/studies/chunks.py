"""Share a study's replications among jobs.

Replications come in fixed blocks, each with a random stream of its own. A chunk is a run of
blocks, so how they are shared changes no result.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

from cepstra.io.options import as_list
from cepstra.studies.spec import Study, series_count

BLOCK = 50
_SECONDS_A_CHUNK = 20
_MOST_CHUNKS = 2000


Share = tuple[dict[str, Any], list[tuple[int, int]]]
"""A scenario, and the number and size of some of its blocks."""


@dataclass(frozen=True)
class Chunk:
    shares: list[Share]
    memory_mb: int
    minutes: int


def plan_chunks(study: Study, count: int | None = None) -> list[Chunk]:
    """Chunks of about equal cost. `cost` in the spec is the seconds that one replication takes."""
    scenarios, total = study["scenarios"], study["replications"]
    sizes = [_values(scenario) for scenario in scenarios]
    # Block by block through all scenarios, so that every chunk gets cheap and costly ones.
    blocks = [
        (i, number, min(BLOCK, total - start))
        for number, start in enumerate(range(0, total, BLOCK))
        for i in range(len(scenarios))
    ]
    seconds = study.get("cost", 0.01 * len(scenarios)) * total
    count = min(count or math.ceil(seconds / _SECONDS_A_CHUNK), _MOST_CHUNKS, len(blocks))
    # Cost grows more slowly than the data, since much of it is per call.
    costs = (
        size * math.sqrt(sizes[i]) * len(analyses_in(scenarios[i], number))
        for i, number, size in blocks
    )
    spent = [0.0, *accumulate(costs)]
    cuts = sorted({bisect_left(spent, spent[-1] * i / count) for i in range(count)} | {len(blocks)})
    chunks = []
    for first, end in pairwise(cuts):
        runs: dict[int, list[tuple[int, int]]] = {}
        for i, number, size in blocks[first:end]:
            runs.setdefault(i, []).append((number, size))
        chunks.append(
            Chunk(
                [(scenarios[i], run) for i, run in runs.items()],
                memory_mb=1000 + max(sizes[i] for i in runs) * BLOCK // 10_000,
                minutes=10 + math.ceil(10 * seconds / count / 60),
            )
        )
    return chunks


def analyses_in(scenario: dict[str, Any], block: int) -> list[dict[str, Any]]:
    return [one for one in scenario["analyses"] if block * BLOCK < one.get("at_most", math.inf)]


def _values(scenario: dict[str, Any]) -> int:
    return series_count(scenario) * max(as_list(scenario.get("length", 1)))
