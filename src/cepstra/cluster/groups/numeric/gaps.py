"""Is there a gap between two groups, or are they two slices of one cloud?

The separation of two groups is the distance between their centres, in standard deviations along
the line through the centres. The halves of a normal cloud have 2.7, those of a uniform one 3.5,
and those of a ring 4.1.
"""

import numpy as np

from cepstra.core.arrays import Floats, Integers

WIDE = 5.0  # Clear of all three.
# A few points leave wide gaps by chance, so the bar is raised by a factor exp(this / (n - k)).
_CHANCE = 4.0
_CLOSEST = 1e-9  # A spread below this share of the gap is rounding error.


def wide_gap(count: int, k: int) -> float:
    """The separation that shows a gap, among `count` series in `k` groups."""
    return float(WIDE * np.exp(_CHANCE / max(count - k, 0.5)))


def separations(square: Floats, labels: Integers, *, all_round: bool = False) -> Floats:
    """For each pair of the groups 0, 1, …, from the distances alone; infinite on the diagonal.

    A series is left out of its own group's centre, which it would otherwise pull towards itself.
    The spread is the mean of the two groups', so that the tail of a cloud is not taken for a group.
    With `all_round` it is at least half their radius, which rules out the halves of a ring.
    """
    members = np.eye(labels.max() + 1)[labels]
    sizes = members.sum(axis=0)
    remoteness = square**2 @ members / np.maximum(sizes - members, 1)
    along = remoteness - remoteness[np.arange(len(labels)), labels, None]
    centres = members.T @ along / sizes[:, None]
    squares = members.T @ (along - centres[labels]) ** 2
    spreads = np.sqrt(squares / np.maximum(sizes - 1, 1)[:, None])
    if all_round:
        # Positions along the line are in units of twice the distance between the centres.
        variances = members.T @ remoteness[np.arange(len(labels)), labels] / sizes / 2
        spreads = np.maximum(spreads, np.sqrt(variances[:, None] * np.abs(centres + centres.T) / 2))
    spreads = np.where(sizes[:, None] > 1, spreads, spreads.T)
    gaps, spread = np.maximum(centres + centres.T, 0), (spreads + spreads.T) / 2
    found = gaps / np.maximum(spread, _CLOSEST * gaps + np.finfo(float).tiny)
    np.fill_diagonal(found, np.inf)
    return found


def widest_split(values: Floats) -> tuple[float, int]:
    """The separation at the least-squares split of some numbers, and the smaller part's size."""
    ranked = np.sort(values - values.mean())
    below = np.arange(1, len(ranked))
    cut = int(np.argmax(ranked.cumsum()[:-1] ** 2 / (below * below[::-1]))) + 1
    labels = (np.arange(len(ranked)) >= cut).astype(np.int64)
    separation = separations(np.abs(np.subtract.outer(ranked, ranked)), labels)[0, 1]
    return float(separation), min(cut, len(ranked) - cut)
