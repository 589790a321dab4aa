"""Every distance of a dataset's sweep, for the cluster job."""

from collections.abc import Iterator
from typing import Any

from cepstra.cluster.trees.tree import MOST_IN_A_TREE
from cepstra.distance.matrix import Distances
from cepstra.distance.measures import MEASURES, default_distances, sweep
from cepstra.errors import CepstraError
from cepstra.io.options import as_list
from cepstra.pipeline.job.task import NotSuited, Outcome, Task
from cepstra.pipeline.stages.common import notes_as_json, variants
from cepstra.results import Note
from cepstra.series import SeriesSet, spread_evenly
from cepstra.storage.tables import tsv_of_columns

COLUMNS = {
    "distances": ("series",),
}
_MOST_FOR_AUTO_EXPORT = 1000


def measure_distances(task: Task) -> Outcome:
    read = task.summary_of("read")
    if read["series"] < 2:
        raise NotSuited("Clustering takes at least two series.", "Add another file.")
    method, named = task.settings["method"], "distance" in task.settings
    if read["kind"] == "matrix" or (method == "auto" and named):
        method = "tree"
    # Unasked, the published method only stands beside the groups, and must not cost them.
    beside = method != "tree" and not named and read["kind"] == "table"
    notes, measured = [], []
    try:
        measured = list(_given(task) if read["kind"] == "matrix" else _measured(task, beside))
    except CepstraError as error:
        if not beside:
            raise
        notes.append(Note("no_cepstral_tree", f"The cepstral distance was left out. {error.cause}"))
    summary = {
        "method": method,
        "entries": [{"distance": d.name, "order": d.order} | used for used, d, _ in measured],
        "description": None,
        "notes": notes_as_json(notes),
    }
    if measured:
        first, export = measured[0][1], task.settings["export"]
        if export is True or (export == "auto" and len(first) <= _MOST_FOR_AUTO_EXPORT):
            columns = [first.ids, *first.square()]
            task.add_text("distances.tsv", tsv_of_columns(["series", *first.ids], columns))
        summary["description"] = (
            MEASURES[first.name].description if first.name in MEASURES else None
        )
    return Outcome(summary, data={str(number): one[1:] for number, one in enumerate(measured)})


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


def _measured(task: Task, beside: bool) -> Iterator[tuple[dict[str, Any], Distances, Any]]:
    orders = list(dict.fromkeys(as_list(task.settings["order"])))
    options = task.settings.get("options", {}) | {"threads": task.threads}
    for variant, series, smooth, names in distinct_runs(task):
        if beside and len(series) > MOST_IN_A_TREE:
            series = series.select(spread_evenly(len(series), MOST_IN_A_TREE))
        for distances in sweep(series, names, orders, smooth, **options):
            yield settings_used(distances.name, variant, smooth), distances, series.labels
