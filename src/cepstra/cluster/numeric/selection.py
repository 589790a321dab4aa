"""Choose the number of groups, and tell groups with a gap between them from slices of one.

The separation of two groups is the distance between their centres, in standard deviations along
the line through the centres. The halves of a normal law have 2.7, those of a uniform one 3.5,
and those of a ring 4.1.
"""

from collections.abc import Callable, Iterable

import numpy as np

from cepstra.cluster.groups import Evidence
from cepstra.core.arrays import Floats, Integers

NEAR_BEST = 0.9  # A number of groups with this share of the best score is worth a look.
MOST_ALTERNATIVES = 3  # As many as a sentence can name.
_LARGER_GROUPS_FROM = (6, 30, 100)  # Series from which a group needs 2, 3 and 4 members.

WIDE = 5.0  # Clear of all three.
# A few points leave wide gaps by chance, so the bar is raised by a factor exp(this / (n - k)).
_CHANCE = 4.0
_CLOSEST = 1e-9  # A spread below this share of the gap is rounding error.


def search(score: Callable[[int], float], first: Iterable[int], most: int, reach: int) -> None:
    """Score the `first` numbers of groups, and then all within `reach` of the best so far."""
    scores = {k: score(k) for k in sorted(set(first)) if 1 < k <= most}
    while scores:
        best = max(scores, key=lambda k: scores[k])
        around = range(max(best - reach, 2), min(best + reach, most) + 1)
        if all(k in scores for k in around):
            return
        scores |= {k: score(k) for k in around if k not in scores}


def weigh_evidence(
    measure: str, scores: dict[int, float], sound: set[int], least: int = 1
) -> Evidence:
    """One group scores 0, and stands unless another number, from `least` on, is `sound`."""
    ranked = sorted(sound, key=lambda k: (-scores[k], k)) or [1]
    ranked.insert(0, ranked.pop(next(i for i, k in enumerate(ranked) if k >= least)))
    others = [k for k in ranked[1:] if scores[k] >= NEAR_BEST * scores[ranked[0]]]
    candidates = sorted({1, *scores})
    return Evidence(
        measure,
        np.array(candidates),
        np.array([scores.get(k, 0.0) for k in candidates]),
        ranked[0],
        tuple(others[:MOST_ALTERNATIVES]),
        np.isin(candidates, ranked),
    )


def smallest_group(count: int, k: int | None) -> int:
    """Fewer series than this, far from all others, are outliers and no group."""
    size = 1 + sum(count >= step for step in _LARGER_GROUPS_FROM)
    # With k given, a group of half the mean size must be possible, but one series is still lone.
    return size if k is None else min(size, max(count // (2 * k), 2))


def wide_gap(count: int, k: int) -> float:
    """The separation that shows a gap, among `count` series in `k` groups."""
    return float(WIDE * np.exp(_CHANCE / max(count - k, 0.5)))


def separations(square: Floats, labels: Integers, *, all_round: bool = False) -> Floats:
    """For each pair of the groups 0, 1, …, from the distances alone; infinite on the diagonal.

    A series is left out of its own group's centre, which it would otherwise pull towards itself.
    The spread is the mean of the two groups', so that a group's tail is not taken for another.
    With `all_round` it is at least half their radius, which rules out the halves of a ring.
    """
    members = np.eye(labels.max() + 1)[labels]
    sizes = members.sum(axis=0)
    mean_squares = square**2 @ members / np.maximum(sizes - members, 1)
    along = mean_squares - mean_squares[np.arange(len(labels)), labels, None]
    centres = members.T @ along / sizes[:, None]
    squares = members.T @ (along - centres[labels]) ** 2
    spreads = np.sqrt(squares / np.maximum(sizes - 1, 1)[:, None])
    if all_round:
        # Positions along the line are in units of twice the distance between the centres.
        variances = members.T @ mean_squares[np.arange(len(labels)), labels] / sizes / 2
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
