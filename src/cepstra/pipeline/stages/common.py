"""What several stages need: the series of each encoding, notes as JSON, and long tables."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from cepstra.pipeline.job.task import Task
from cepstra.results import Note
from cepstra.series import Integers, SeriesSet

MOST_TEXT_ROWS = 300_000
MOST_DRAWN = 48  # Rows of one figure that still have room for their names.


def variants(task: Task) -> Iterator[tuple[dict[str, str], SeriesSet]]:
    """Each variant of the series, the headline first, with the column that names it if needed."""
    summary = task.summary_of("read")
    named = len(summary["variants"]) > 1 or summary["kind"] == "sequences"
    sampled = task.is_side and summary["series"] > summary["side_sample"]
    for number, name in enumerate(summary["variants"]):
        key = f"{'sample' if sampled else 'variant'} {number}"
        yield ({"variant": name} if named else {}), task.load("read", key)[key]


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
