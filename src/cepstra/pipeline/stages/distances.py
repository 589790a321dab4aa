"""Every distance of a dataset's sweep, for the cluster job."""

from collections.abc import Iterator
from typing import Any

from cepstra.distance.matrix import Distances
from cepstra.distance.measures import MEASURES, default_distances, sweep
from cepstra.io.options import as_list
from cepstra.pipeline.job.task import NotSuited, Outcome, Task
from cepstra.pipeline.stages.common import variants
from cepstra.series import SeriesSet
from cepstra.storage.tables import tsv_of_columns

COLUMNS = {
    "distances": ("series",),
}
_MOST_FOR_AUTO_EXPORT = 1000


def measure_distances(task: Task) -> Outcome:
    read = task.summary_of("read")
    if read["series"] < 2:
        raise NotSuited("Clustering takes at least two series.", "Add another file.")
    entries: list[dict[str, Any]] = []
    data: dict[str, Any] = {}
    for name, distances, labels in _given(task) if read["kind"] == "matrix" else _measured(task):
        data[str(len(entries))] = (distances, labels)
        entries.append({"distance": distances.name, "order": distances.order} | name)
    headline, export = data["0"][0], task.settings["export"]
    if export is True or (export == "auto" and len(headline) <= _MOST_FOR_AUTO_EXPORT):
        columns = [headline.ids, *headline.square()]
        task.add_text("distances.tsv", tsv_of_columns(["series", *headline.ids], columns))
    first = MEASURES.get(headline.name)
    return Outcome({"entries": entries, "description": first and first.description}, data=data)


def distinct_runs(task: Task) -> Iterator[tuple[dict[str, Any], SeriesSet, int, list[str]]]:
    """Each variant and smoothing, with the distances that it can make a difference to."""
    seen = set()
    for variant, series in variants(task):
        for smooth in dict.fromkeys(as_list(task.settings["smooth"])):
            fresh = []
            for name in as_list(task.settings.get("distance") or list(default_distances(series))):
                uses = MEASURES[name].uses
                source = str(variant) if "values" in uses else (len(series), len(series.values))
                if (key := (name, source, "smooth" in uses and smooth)) not in seen:
                    seen.add(key)
                    fresh.append(name)
            if fresh:
                yield variant, series, smooth, fresh


def settings_used(name: str, variant: dict[str, Any], smooth: int) -> dict[str, Any]:
    return variant | {"smooth": smooth if "smooth" in MEASURES[name].uses else None}


def _given(task: Task) -> Iterator[tuple[dict[str, Any], Distances, Any]]:
    stored = task.load("read", "distances", "labels")
    yield {}, stored["distances"], stored["labels"]


def _measured(task: Task) -> Iterator[tuple[dict[str, Any], Distances, Any]]:
    orders = list(dict.fromkeys(as_list(task.settings["order"])))
    options = task.settings.get("options", {}) | {"threads": task.threads}
    for variant, series, smooth, names in distinct_runs(task):
        for distances in sweep(series, names, orders, smooth, **options):
            yield settings_used(distances.name, variant, smooth), distances, series.labels
