"""Check the request, and hand it to the model for that kind of series."""

from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from cepstra.cluster.groups.result import Groups
from cepstra.cluster.trees.tree import require_cluster_count
from cepstra.distance.axis import Timed
from cepstra.distance.matrix import require_several
from cepstra.intake.observed import as_observations
from cepstra.seeds import Seed, generator
from cepstra.series import SeriesSet


def find_groups(series: Any, k: int | str = "auto", seed: Seed = 1) -> Groups:
    """Sort series into `k` groups, or with "auto" into as many as the data shows, from 1 upward.

    Noises are grouped by their spectra and curves by their shapes, with no setting. Lengths may
    differ, a DataFrame's index gives the times, and NaN is a gap. The result has `.clusters` and
    `.confidence` in the order of the input, `.k`, and an account of each group.
    Proteins from `read` are grouped by their signals, and their result can also `.assign` new
    sequences and look `.inside` a cluster.
    """
    data, random = _as_given(series), generator(seed)
    require_several(len(data))
    if not (isinstance(k, str) and k == "auto"):
        require_cluster_count(k, len(data))
    wanted = None if k == "auto" else int(k)
    # Sums in another order could tip a close call, and the groups must not depend on the cores.
    with threadpool_limits(1):
        if isinstance(data, SeriesSet) and data.residues is not None:
            from cepstra.cluster.proteins.model import group_proteins

            return group_proteins(data, wanted, random)
        from cepstra.cluster.groups.numeric.model import group_numeric

        return group_numeric(data, wanted, random)


def _as_given(series: Any) -> Timed:
    """With nothing filled in. Even series need no array of times, which is half the memory."""
    if isinstance(series, SeriesSet):
        return series.observed or series
    plain = type(series) is np.ndarray and series.ndim == 2 and series.dtype.kind in "fiu"
    if plain and np.isfinite(series).all():
        return SeriesSet.from_arrays(series)
    return as_observations(series)
