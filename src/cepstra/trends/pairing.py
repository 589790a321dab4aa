"""The difference between two series over the times that they share, or from all the others."""

from collections.abc import Iterator, Sequence

import numpy as np

from cepstra.core.alignment import SAME_TIME, CommonAxis, slots
from cepstra.core.arrays import Floats
from cepstra.core.observations import replicate_means
from cepstra.core.time import ROUNDED, usual_step
from cepstra.trends.layout import is_long_enough

Record = tuple[Floats, Floats]

# Without a floor, a constant series would make up the whole mean of the others.
_LEAST_VARIANCE_SHARE = 0.1
_SWEEPS = 30


def difference(first: Record, second: Record, calendar: bool) -> Record | None:
    """`first` less `second`, or None where they share too few times for a trend."""
    if np.array_equal(first[0], second[0]):
        return first[0], first[1] - second[1]
    first, second = replicate_means(*first), replicate_means(*second)
    steps = [usual_step(times, within=ROUNDED) for times, _ in (first, second)]
    if steps[0] >= steps[1] * (1 - SAME_TIME):
        times, values = first[0], first[1] - CommonAxis(first[0]).measured(*second, calendar)
    else:
        times, values = second[0], CommonAxis(second[0]).measured(*first, calendar) - second[1]
    shared = ~np.isnan(values)
    return (times[shared], values[shared]) if is_long_enough(times[shared]) else None


def departures(records: Sequence[Record]) -> Iterator[Record | None]:
    """Each series less the mean of the others, at the times where others have values.

    Each series has its own level, so that one which starts late does not move the mean. Noisy
    series weigh less, or they would enter every departure.
    """
    records = [replicate_means(*record) for record in records]
    own_slots = slots([times for times, _ in records])
    slot, values = np.concatenate(own_slots), np.concatenate([values for _, values in records])
    lengths = np.array([len(own) for own in own_slots])
    owner = np.repeat(np.arange(len(records)), lengths)
    roughness = np.array([np.var(np.diff(values)) for _, values in records])
    floor = _LEAST_VARIANCE_SHARE * (np.median(roughness) or roughness.max() or 1)
    weights = (floor / np.maximum(roughness, floor))[owner]
    totals = np.maximum(np.bincount(slot, weights), np.finfo(float).tiny)
    common = np.zeros(len(totals))
    for _ in range(_SWEEPS):
        centred = values - (np.bincount(owner, values - common[slot]) / lengths)[owner]
        before, common = common, np.bincount(slot, weights * centred) / totals
        if np.abs(common - before).max() <= 1e-6 * np.sqrt(floor):
            break
    accompanied = np.bincount(slot)[slot] > 1
    rest = np.where(accompanied, totals[slot] - weights, 1)
    apart = (centred - common[slot]) * totals[slot] / rest
    for (times, _), end in zip(records, np.cumsum(lengths), strict=True):
        own = slice(end - len(times), end)
        kept = accompanied[own]
        yield (times[kept], apart[own][kept]) if is_long_enough(times[kept]) else None
