"""Scores of every encoding, smoothing and distance on balanced draws."""

from dataclasses import asdict

from cepstra.cluster import draws
from cepstra.distance.measures import MEASURES
from cepstra.io.options import as_list
from cepstra.pipeline.job.task import Outcome, Task
from cepstra.pipeline.stages.distances import distinct_runs, smoothing_used
from cepstra.storage.tables import from_rows

COLUMNS = {
    "draws": ("distance", "order"),
}


def score_draws(task: Task) -> Outcome:
    settings, entries = task.settings, []
    for variant, series, smooth, names in distinct_runs(task):
        # Removing a line would take from a profile the very thing that it measures.
        for spectral in (True, False):
            chosen = [name for name in names if ("smooth" in MEASURES[name].uses) == spectral]
            if chosen:
                scores = draws.score_draws(
                    series,
                    chosen,
                    as_list(settings["order"]),
                    smooth,
                    size=settings["size"],
                    draws=settings["count"],
                    seed=settings["seed"],
                    detrend=spectral and settings["detrend"],
                )
                entries += [
                    draws.SweptScores(variant, smoothing_used(one.distance, smooth), one)
                    for one in scores
                ]
    result = draws.DrawSweep(settings["size"], settings["count"], tuple(entries))
    task.add_table("draws", from_rows(map(_row, result.entries)))
    return Outcome(result, {"size": result.size, "count": result.count})


def _row(entry: draws.SweptScores) -> dict[str, object]:
    named = {} if entry.variant is None else {"variant": entry.variant}
    return {**named, "smooth": entry.smooth, **asdict(entry.scores)}
