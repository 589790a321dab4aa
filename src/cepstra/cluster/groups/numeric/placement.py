"""What the model for noises and the model for curves both give."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields

import numpy as np

from cepstra.cluster.groups.result import Evidence, Flags
from cepstra.core.arrays import Floats, Integers

NEAR_BEST = 0.9  # A number of groups with this share of the best score is worth a look.
MOST_ALTERNATIVES = 3  # As many as a sentence can name.
_LARGER_GROUPS_FROM = (6, 30, 100)  # Series from which a group needs 2, 3 and 4 members.


@dataclass(frozen=True, eq=False)
class Placement:
    """An entry a series. `labels` count from 0, and `remoteness` is from the group's centre."""

    labels: Integers
    confidence: Floats
    outliers: Flags
    remoteness: Floats
    coordinates: Floats

    @classmethod
    def joined(cls, parts: Iterable["Placement"], positions: Integers) -> "Placement":
        """In the order of the input, from parts that stand for these `positions` in turn."""
        parts, order = list(parts), positions.argsort()
        return cls(
            *(np.concatenate([getattr(p, f.name) for p in parts])[order] for f in fields(cls))
        )


@dataclass(frozen=True, eq=False)
class Grouping:
    """The groups of the series at the positions `core`, and a way to `place` any others.

    `views` gives each view's agreement with the groups, from 0 to 1, the deciding view first.
    `course` is the curve that noises share, if they do.
    """

    core: Integers
    placement: Placement
    place: Callable[[Integers], Placement]
    evidence: Evidence
    views: dict[str, float]
    course: Floats | None = None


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
