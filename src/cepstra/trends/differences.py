"""The differences between series over the times that they share, and their fits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from cepstra.core.alignment import SAME_TIME, CommonAxis, slots
from cepstra.core.arrays import Floats, Integers, batches
from cepstra.core.observations import replicate_means
from cepstra.core.time import ROUNDED, usual_step
from cepstra.errors import CepstraError, listed
from cepstra.trends.fits import Block, Fits, Record, blocks_of, fit_blocks
from cepstra.trends.layout import FEWEST_VALUES, TrendInput, is_long_enough

# Beyond this many series, pairs would be too many to read or to compute, and each series is
# compared with the mean of the others.
MOST_PAIRED = 100
OTHERS = -1
_MOST_VALUES_A_BATCH = 2_000_000

# Without a floor, a constant series would make up the whole mean of the others.
_LEAST_VARIANCE_SHARE = 0.1
_SWEEPS = 30


@dataclass(frozen=True, eq=False)
class DifferenceFits:
    """A row a difference: series `first` less series `second`, which may be `OTHERS`.

    `untested` counts the differences that have too few values, and so no row.
    """

    first: Integers
    second: Integers
    start: Floats
    end: Floats
    values: Integers
    fits: Fits
    untested: int


@dataclass(frozen=True, eq=False)
class Differences:
    """Which differences between the series are tested."""

    data: TrendInput

    @cached_property
    def families(self) -> list[list[int]]:
        """The usable series of each quantity. Rain is not compared with temperature."""
        quantities = self.data.series.quantities
        alike: dict[object, list[int]] = {}
        for i in self.data.usable.tolist():
            alike.setdefault(quantities and quantities[i], []).append(i)
        return list(alike.values())

    def record(self, first: int, second: int) -> Record | None:
        observed = self.data.series.observed
        if second == OTHERS:
            return self._departures[first]
        return _difference(observed[first], observed[second], self.data.series.calendar)

    def fit(self) -> DifferenceFits:
        """All differences that have enough values, in the order of their series."""
        rows: list[tuple[int, int, float, float, int]] = []
        pairs = self._batches()
        observed = self.data.series.observed
        sizes = np.abs(observed.extremes).max(axis=0)

        def blocks() -> Iterator[Block]:
            for batch in pairs:
                found = [((i, j), self.record(i, j)) for i, j in batch.tolist()]
                kept = [(pair, record) for pair, record in found if record is not None]
                larger = np.array(
                    [sizes[i] if j == OTHERS else max(sizes[i], sizes[j]) for (i, j), _ in kept]
                )
                records = [record for _, record in kept]
                yield from blocks_of(records, self.data.periods, sizes=larger, first=len(rows))
                rows.extend((*pair, times[0], times[-1], len(times)) for pair, (times, _) in kept)
            if not rows:
                raise self._nothing_to_compare()

        fits = fit_blocks(blocks(), null_degree=0)
        first, second, start, end, values = map(np.array, zip(*rows, strict=True))
        untested = sum(map(len, pairs)) - len(rows)
        return DifferenceFits(first, second, start, end, values, fits, untested)

    def _nothing_to_compare(self) -> CepstraError:
        names = listed(self.data.series.names)
        if len(self.data.usable) < 2:
            cause = (
                f"Comparing trends takes two series of {FEWEST_VALUES} values, not just {names}."
            )
            return CepstraError(cause, "For the trend of one series, use trend_slopes.")
        if all(len(family) == 1 for family in self.families):
            cause = f"The series {names} measure different quantities."
            return CepstraError(cause, "Use trend_slopes, or pass them as plain arrays.")
        cause = f"No two of {names} share {FEWEST_VALUES} times."
        return CepstraError(cause, "Compare series that overlap, or use trend_slopes.")

    def _batches(self) -> list[Integers]:
        pairs: list[tuple[int, int]] = []
        for family in self.families:
            paired = len(family) <= MOST_PAIRED
            pairs += combinations(family, 2) if paired else [(i, OTHERS) for i in family]
        longest = int(self.data.series.observed.lengths.max())
        return batches(np.array(pairs), _MOST_VALUES_A_BATCH // longest)

    @cached_property
    def _departures(self) -> dict[int, Record | None]:
        found: dict[int, Record | None] = {}
        for family in self.families:
            if len(family) > MOST_PAIRED:
                own = _from_the_others([self.data.series.observed[i] for i in family])
                found |= dict(zip(family, own, strict=True))
        return found


def _difference(first: Record, second: Record, calendar: bool) -> Record | None:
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


def _from_the_others(records: Sequence[Record]) -> Iterator[Record | None]:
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
