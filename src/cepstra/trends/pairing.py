"""The difference between two series over the times that they share, or from all the others."""

from collections.abc import Iterator, Sequence

import numpy as np

from cepstra.observations import Floats, Integers
from cepstra.trends.layout import is_long_enough, with_same_times
from cepstra.trends.seasons import usual_step

Record = tuple[Floats, Floats]

# Stamps within this share of a step name the same time.
_SAME_TIME = 0.1
# A series with steps this many times shorter is averaged over the other's steps, where it has
# values for this share of a step. Fewer would let the seasons into the mean.
_FINER, _FILLED = 1.9, 0.8
# Values are interpolated only between neighbours, and never across a gap.
_NEIGHBOURS = 1.6
# Without a floor, a constant series would make up the whole mean of the others.
_LEAST_VARIANCE_SHARE = 0.1
_SWEEPS = 30


def difference(first: Record, second: Record, calendar: bool) -> Record | None:
    """`first` less `second`, or None where they share too few times for a trend."""
    if np.array_equal(first[0], second[0]):
        return first[0], first[1] - second[1]
    first, second = _replicate_means(*first), _replicate_means(*second)
    if usual_step(first[0]) >= usual_step(second[0]) * (1 - _SAME_TIME):
        times, values = first[0], first[1] - _values_at(first[0], second, calendar)
    else:
        times, values = second[0], _values_at(second[0], first, calendar) - second[1]
    shared = ~np.isnan(values)
    return (times[shared], values[shared]) if is_long_enough(times[shared]) else None


def _replicate_means(times: Floats, values: Floats) -> Record:
    starts = np.flatnonzero(np.diff(times, prepend=-np.inf))
    return times[starts], np.add.reduceat(values, starts) / np.diff(starts, append=len(times))


def _values_at(times: Floats, record: Record, calendar: bool) -> Floats:
    """A record at another's times, whose steps are no shorter. NaN where it has nothing to say."""
    own, values = record
    step, own_step = usual_step(times), usual_step(own)
    after = np.clip(np.searchsorted(own, times), 1, len(own) - 1)
    nearest = after - (times - own[after - 1] < own[after] - times)
    same = np.abs(own[nearest] - times) <= _SAME_TIME * own_step
    inside = (own[0] <= times) & (times <= own[-1])
    if step >= _FINER * own_step:
        # A year or a month is stamped with its start. Other means stand at their middle.
        whole = calendar and np.allclose(12 * times, np.round(12 * times), rtol=0, atol=0.02)
        starts = times - (_SAME_TIME * own_step if whole else step / 2)
        first, last = np.searchsorted(own, [starts, starts + step])
        sums = np.concatenate([[0], np.cumsum(values - values[0])])
        means = values[0] + (sums[last] - sums[first]) / np.maximum(last - first, 1)
        return np.where(last - first >= _FILLED * np.floor(step / own_step + 0.01), means, np.nan)
    if 2 * same.sum() >= inside.sum():
        return np.where(same, values[nearest], np.nan)
    close = inside & (own[after] - own[after - 1] <= _NEIGHBOURS * max(own_step, _long_step(own)))
    return np.where(close | same, np.interp(times, own, values), np.nan)


def _long_step(times: Floats) -> float:
    """The upper quartile, which for even times is the step and for scattered ones is longer."""
    return float(np.quantile(np.diff(times), 0.75))


def departures(records: Sequence[Record]) -> Iterator[Record | None]:
    """Each series less the mean of the others, at the times where others have values.

    Each series has its own level, so that one which starts late does not move the mean. Noisy
    series weigh less, or they would enter every departure.
    """
    records = [_replicate_means(*record) for record in records]
    slots = _slots(records)
    slot, values = np.concatenate(slots), np.concatenate([values for _, values in records])
    lengths = np.array([len(own) for own in slots])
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


def _slots(records: Sequence[Record]) -> list[Integers]:
    """For each value, the number of its time among those of all series, to the nearest step."""
    groups = with_same_times(times for times, _ in records)
    patterns = [records[members[0]][0] for members in groups]
    every = np.unique(np.concatenate(patterns))
    step = float(np.median([usual_step(times) for times in patterns]))
    # Times that the series share are slots as they are. Staggered ones are gathered into steps.
    if len(every) > 1.5 * max(map(len, patterns)) and usual_step(every) < step / _FINER:
        patterns = [np.floor((times - every[0]) / step + _SAME_TIME) for times in patterns]
        every = np.unique(np.concatenate(patterns))
    slots: dict[int, Integers] = {}
    for members, times in zip(groups, patterns, strict=True):
        slots |= dict.fromkeys(members.tolist(), np.searchsorted(every, times))
    return [slots[i] for i in range(len(records))]
