"""Check the request, and hand it to the model for that kind of series."""

from typing import Any

from cepstra.cluster.analysis import cluster_series
from cepstra.cluster.groups.from_tree import groups_of_cut
from cepstra.cluster.groups.result import Groups
from cepstra.cluster.trees.tree import require_cluster_count
from cepstra.distance.matrix import require_several
from cepstra.distance.measures import default_distances, distances
from cepstra.seeds import Seed, generator
from cepstra.series import as_series_set


def find_groups(series: Any, k: int | str = "auto", seed: Seed = 1) -> Groups:
    """Sort series into `k` groups, or into as many as the data shows."""
    data = as_series_set(series)
    require_several(len(data))
    if k != "auto":
        require_cluster_count(k, len(data))
    measured = distances(data, default_distances(data)[0])
    return groups_of_cut(cluster_series(measured, k, seed=generator(seed)), measured)
