"""Check the request, and hand it to the model for that kind of series."""

from typing import Any

from threadpoolctl import threadpool_limits

from cepstra.cluster.groups.result import Groups
from cepstra.cluster.trees.tree import require_cluster_count
from cepstra.core.intake import as_series_set
from cepstra.core.seeds import Seed, generator
from cepstra.distance.matrix import require_several


def find_groups(series: Any, k: int | str = "auto", seed: Seed = 1) -> Groups:
    """Sort series into `k` groups, or with "auto" into as many as the data shows, from 1 upward.

    Noises are grouped by their spectra and curves by their shapes, with no setting. Lengths may
    differ, a DataFrame's index gives the times, and NaN is a gap. The result has `.clusters` and
    `.confidence` in the order of the input, `.k`, and an account of each group.
    Proteins from `read` are grouped by their signals, and their result can also `.assign` new
    sequences and look `.inside` a cluster.
    """
    data, random = as_series_set(series), generator(seed)
    require_several(len(data))
    if not (isinstance(k, str) and k == "auto"):
        require_cluster_count(k, len(data))
    wanted = None if k == "auto" else int(k)
    # Sums in another order could tip a close call, and the groups must not depend on the cores.
    with threadpool_limits(1):
        if data.residues is not None:
            from cepstra.cluster.proteins.model import group_proteins

            return group_proteins(data, wanted, random)
        from cepstra.cluster.groups.numeric.model import group_numeric

        return group_numeric(data, wanted, random)
