"""Groups of series in which no two trends differ significantly."""

import numpy as np

from cepstra.core.arrays import Floats, Integers


def linked_groups(
    count: int, first: Integers, second: Integers, evidence: Floats, differs: Floats
) -> list[list[int]]:
    """Complete linkage on the pairs' `evidence` of a difference, short of any pair that `differs`.

    A pair that was not tested neither joins two groups nor keeps them apart.
    """
    distances = np.full((count, count), np.nan)
    distances[first, second] = distances[second, first] = np.where(differs, np.inf, evidence)
    members = {i: [i] for i in range(count)}
    while np.isfinite(distances).any():
        kept, merged = np.unravel_index(np.nanargmin(distances), distances.shape)
        distances[kept] = distances[:, kept] = np.fmax(distances[kept], distances[merged])
        distances[merged] = distances[:, merged] = distances[kept, kept] = np.nan
        members[int(kept)] += members.pop(int(merged))
    return [sorted(group) for group in members.values()]


def overlapping_groups(low: Floats, high: Floats) -> list[list[int]]:
    """Groups whose intervals each hold a common value: those that hold zero, then the rest."""
    usual = (low <= 0) & (high >= 0)
    groups: list[list[int]] = [np.flatnonzero(usual).tolist()] if usual.any() else []
    common = -np.inf
    for i in sorted(np.flatnonzero(~usual).tolist(), key=lambda i: high[i]):
        if low[i] > common:
            groups.append([])
            common = high[i]
        groups[-1].append(i)
    return [sorted(group) for group in groups]
