"""What several stages need: the series of each encoding, notes as JSON, and long tables."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from cepstra.core.arrays import Integers
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.pipeline.job.task import Task

MOST_TEXT_ROWS = 300_000


def variants(task: Task) -> Iterator[tuple[dict[str, str], SeriesSet]]:
    """Each variant of the series, the headline first, with the column that names it if needed."""
    inventory = task.inventory
    named = len(inventory.variants) > 1 or inventory.kind == "sequences"
    sampled = task.is_side and task.count > (inventory.side_sample or 0)
    for number, name in enumerate(inventory.variants):
        key = f"{'sample' if sampled else 'variant'} {number}"
        yield ({"variant": name} if named else {}), task.load("read", key)


def headline_series(task: Task) -> SeriesSet:
    return next(variants(task))[1]


def notes_as_json(*groups: Iterable[Note]) -> list[dict[str, Any]]:
    return [asdict(note) for note in dict.fromkeys(note for group in groups for note in group)]


def add_long_table(
    task: Task, name: str, series: Sequence[str], offsets: Integers, columns: dict[str, Any]
) -> None:
    """Rows `offsets[i]:offsets[i + 1]` belong to series i. TSV if that is of use, else .npz."""
    if offsets[-1] <= MOST_TEXT_ROWS:
        names = np.repeat(np.array(series, dtype=object), np.diff(offsets))
        task.add_table(name, {"series": names, **columns})
    else:
        task.add_arrays(name, {"series": np.array(series), "offsets": offsets, **columns})
