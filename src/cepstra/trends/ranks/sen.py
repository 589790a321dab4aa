"""Sen's slope, the median of the slopes between all pairs of values, and Kendall's score."""

import numpy as np

from cepstra.core.arrays import Floats

# Up to this many pairs, listing them all takes less time than loading the compiled search.
_MOST_LISTED_PAIRS = 12_000_000
_MOST_PAIRS_A_ROW = 5_000_000


def sen_and_score(times: Floats, rows: Floats, workload: float = 0) -> tuple[Floats, Floats]:
    """For each row: Sen's slope, and the rising less the falling pairs. Replicates form no pair.

    `workload` counts the pairs of the whole job. It chooses between two routes to the same result.
    """
    pairs = len(times) * (len(times) - 1) // 2
    if pairs > _MOST_PAIRS_A_ROW or max(workload, pairs * len(rows)) > _MOST_LISTED_PAIRS:
        from cepstra.trends.ranks.selection import select_slopes

        return select_slopes(times, rows)
    early, late = np.nonzero(times[:, None] < times)
    elapsed = times[late] - times[early]
    found = np.empty((2, len(rows)))
    for i, row in enumerate(rows):
        rises = row[late] - row[early]
        found[:, i] = np.median(rises / elapsed), np.sign(rises).sum()
    return found[0], found[1]
