"""Every distance of a dataset's sweep, for the cluster job."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cepstra.cluster.sweep import DistanceSweep, DistanceUsed, Labels
from cepstra.cluster.trees import MOST_IN_A_TREE
from cepstra.core.arrays import spread_evenly
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.distance.matrix import Distances
from cepstra.distance.measures import MEASURES, default_distances, sweep
from cepstra.errors import CepstraError
from cepstra.io.options import as_list
from cepstra.pipeline.job.task import NotSuited, Outcome, Task
from cepstra.pipeline.stages.cluster_tables import distance_columns
from cepstra.pipeline.stages.common import notes_as_json, variants
from cepstra.storage.tables import tsv_of_columns

COLUMNS = {
    "distances": ("series",),
}
_MOST_FOR_AUTO_EXPORT = 1000


class _Measured(NamedTuple):
    used: DistanceUsed
    distances: Distances
    labels: Labels


def measure_distances(task: Task) -> Outcome:
    kind = task.inventory.kind
    if task.count < 2:
        raise NotSuited("Clustering takes at least two series.", "Add another file.")
    method, named = task.settings["method"], "distance" in task.settings
    if kind == "matrix" or (method == "auto" and named):
        method = "tree"
    # Unasked, the published method only stands beside the groups, and must not cost them.
    beside = method != "tree" and not named and kind == "table"
    notes: list[Note] = []
    measured = []
    try:
        if kind == "matrix":
            given, labels = task.load("read", "distances"), task.load("read", "labels")
            measured = [_Measured(DistanceUsed(given.name), given, labels)]
        elif kind == "sequences" and not named:
            measured = list(_of_proteins(task, method != "tree", notes))
        else:
            measured = list(_of_series(task, beside))
    except CepstraError as error:
        if not beside:
            raise
        notes.append(Note("no_cepstral_tree", f"The cepstral distance was left out. {error.cause}"))
    description = None
    if measured:
        first, export = measured[0].distances, task.settings["export"]
        if export is True or (export == "auto" and len(first) <= _MOST_FOR_AUTO_EXPORT):
            columns = [first.ids, *first.square()]
            task.add_text("distances.tsv", tsv_of_columns(["series", *first.ids], columns))
        if first.name in MEASURES:
            description = MEASURES[first.name].description
    entries = tuple(one.used for one in measured)
    result = DistanceSweep(method, named, entries, description, tuple(dict.fromkeys(notes)))
    summary = {
        "method": result.method,
        "named": result.named,
        "entries": [distance_columns(task, used) for used in result.entries],
        "description": result.description,
        "notes": notes_as_json(result.notes),
    }
    # Each under its own key, so that the cluster job holds only one in memory.
    data = {str(number): (one.distances, one.labels) for number, one in enumerate(measured)}
    return Outcome(result, summary, data)


def distinct_runs(task: Task) -> Iterator[tuple[str | None, SeriesSet, int, list[str]]]:
    """Each variant and smoothing, with the distances that it can make a difference to."""
    seen = set()
    for column, series in variants(task):
        variant = column.get("variant")
        for smooth in dict.fromkeys(as_list(task.settings["smooth"])):
            fresh = []
            for name in as_list(task.settings.get("distance") or list(default_distances(series))):
                uses = MEASURES[name].uses
                source = variant if "values" in uses else (len(series), len(series.values))
                if (key := (name, source, "smooth" in uses and smooth)) not in seen:
                    seen.add(key)
                    fresh.append(name)
            if fresh:
                yield variant, series, smooth, fresh


def smoothing_used(name: str, smooth: int) -> int | None:
    return smooth if "smooth" in MEASURES[name].uses else None


def _of_proteins(task: Task, beside: bool, notes: list[Note]) -> Iterator[_Measured]:
    """The default distances. The cepstral one needs longer records, and must not cost the rest."""
    most = task.inventory.side_sample if beside else None
    for variant, series, smooth, names in distinct_runs(task):
        if most and len(series) > most:
            series = series.select(spread_evenly(len(series), most))
            notes.append(Note("sampled_distances", f"The distances are of {most:,} sequences."))
        longer = np.flatnonzero(series.lengths >= np.median(series.lengths))
        for name in names:
            for own in (series, series.select(longer)):
                try:
                    found = _measure(task, variant, own, smooth, [name])
                except CepstraError as error:
                    if name == names[0] and not beside:
                        raise
                    failure = error
                    continue
                yield from found
                if len(own) < len(series):
                    text = f"The {name} distance is of the {len(own):,} longest sequences."
                    notes.append(Note("longest_only", f"{text} {failure.cause}"))
                break
            else:
                text = f"The {name} distance was left out. {failure.cause}"
                notes.append(Note("no_cepstral_tree", text))


def _of_series(task: Task, beside: bool) -> Iterator[_Measured]:
    for variant, series, smooth, names in distinct_runs(task):
        if beside and len(series) > MOST_IN_A_TREE:
            series = series.select(spread_evenly(len(series), MOST_IN_A_TREE))
        yield from _measure(task, variant, series, smooth, names)


def _measure(
    task: Task, variant: str | None, series: SeriesSet, smooth: int, names: list[str]
) -> list[_Measured]:
    orders = list(dict.fromkeys(as_list(task.settings["order"])))
    options = task.settings.get("options", {}) | {"threads": task.threads}
    measured = []
    for found in sweep(series, names, orders, smooth, **options):
        used = DistanceUsed(found.name, found.order, variant, smoothing_used(found.name, smooth))
        measured.append(_Measured(used, found, series.labels))
    return measured
