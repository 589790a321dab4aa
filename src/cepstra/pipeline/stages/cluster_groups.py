"""The headline clustering of numeric series, by `find_groups`."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import cast

import numpy as np

from cepstra.cluster.groups import find_groups
from cepstra.cluster.groups.numeric.portraits import Description
from cepstra.io.options import as_list
from cepstra.pipeline.job.task import Task
from cepstra.pipeline.stages.cluster_tables import Result, result_of_groups
from cepstra.pipeline.stages.common import headline_series


def group_results(task: Task) -> Iterator[Result]:
    series = headline_series(task)
    for number, k in enumerate(dict.fromkeys(as_list(task.settings["k"])), 1):
        found = find_groups(series, k, task.settings["seed"])
        result = result_of_groups(task, found, series.labels, number)
        if number == 1:
            _describe(task, result, cast(Description, found.description))
        yield result


def _describe(task: Task, result: Result, description: Description) -> None:
    result.verdicts.update(view=description.view, views=description.views)
    result.verdicts.update(plainest=description.plainest, matching=description.matching)
    result.verdicts["notes"] += task.summary_of("distances")["notes"]
    result.view["portraits"] = asdict(description)
    result.view["members"] = (result.names, result.clusters)
    numbers, parts = np.unique(result.clusters), []
    for kind, profiles in (("curve", description.curves), ("spectrum", description.spectra)):
        if profiles:
            parts.append(
                {
                    "cluster": np.repeat(numbers, len(profiles.x)),
                    "kind": np.full(profiles.median.size, kind, dtype=object),
                    "x": np.tile(profiles.x, len(numbers)),
                }
                | {name: getattr(profiles, name).ravel() for name in ("low", "median", "high")}
            )
    table = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    task.add_table("cluster_profiles", table)
