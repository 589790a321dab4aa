"""Share a study's replications among jobs.

Replications come in fixed blocks, each with a random stream of its own. A chunk is a run of
blocks, so how they are shared changes no result.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

from cepstra.settings.schema import as_list
from cepstra.studies.spec import Study, series_count

BLOCK = 50
_SECONDS_A_CHUNK = 20
_MOST_CHUNKS = 2000


@dataclass(frozen=True)
class Block:
    scenario: int
    number: int
    size: int


@dataclass(frozen=True)
class Chunk:
    first: int
    end: int
    memory_mb: int
    minutes: int


def blocks_of(study: Study) -> list[Block]:
    total = study["replications"]
    return [
        Block(scenario, number, min(BLOCK, total - start))
        for scenario in range(len(study["scenarios"]))
        for number, start in enumerate(range(0, total, BLOCK))
    ]


def plan_chunks(study: Study, count: int | None = None) -> list[Chunk]:
    """Chunks of about equal cost. `cost` in the spec is the seconds that one replication takes."""
    blocks = blocks_of(study)
    sizes = [_values(scenario) for scenario in study["scenarios"]]
    seconds = study.get("cost", 0.01 * len(sizes)) * study["replications"]
    count = count or min(_MOST_CHUNKS, math.ceil(seconds / _SECONDS_A_CHUNK))
    # Cost grows more slowly than the data, since much of it is per call.
    spent = [0.0, *accumulate(b.size * math.sqrt(sizes[b.scenario]) for b in blocks)]
    count = min(count, len(blocks))
    cuts = sorted({bisect_left(spent, spent[-1] * i / count) for i in range(count)} | {len(blocks)})
    return [
        Chunk(
            first,
            end,
            memory_mb=1000 + max(sizes[b.scenario] for b in blocks[first:end]) * BLOCK // 10_000,
            minutes=10 + math.ceil(10 * seconds / count / 60),
        )
        for first, end in pairwise(cuts)
    ]


def _values(scenario: dict[str, Any]) -> int:
    return series_count(scenario) * max(as_list(scenario.get("length", 1)))
