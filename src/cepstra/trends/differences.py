"""Which differences between series are tested, and their fits."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from cepstra.core.arrays import Floats, Integers, group_equal
from cepstra.errors import CepstraError, listed
from cepstra.trends.layout import FEWEST_VALUES, lay_out
from cepstra.trends.noise.fits import Block, Fits, fit_blocks
from cepstra.trends.pairing import Record, departures, difference
from cepstra.trends.records import Records

# Beyond this many series, pairs would be too many to read or to compute, and each series is
# compared with the mean of the others.
MOST_PAIRED = 100
OTHERS = -1
_MOST_VALUES_A_BLOCK = 2_000_000


@dataclass(frozen=True, eq=False)
class Tested:
    """A row a difference: series `first` less series `second`, which may be `OTHERS`."""

    first: Integers
    second: Integers
    start: Floats
    end: Floats
    values: Integers
    fits: Fits
    untested: tuple[tuple[int, int], ...]


@dataclass(frozen=True, eq=False)
class Differences:
    records: Records

    @cached_property
    def families(self) -> list[list[int]]:
        """The usable series of each quantity. Rain is not compared with temperature."""
        quantities = self.records.series.quantities
        alike: dict[object, list[int]] = {}
        for i in self.records.usable.tolist():
            alike.setdefault(quantities and quantities[i], []).append(i)
        return list(alike.values())

    def record(self, first: int, second: int) -> Record | None:
        observed = self.records.observed
        if second == OTHERS:
            return self._departures[first]
        return difference(observed[first], observed[second], self.records.series.calendar)

    def fit(self) -> Tested:
        """All differences that have enough values, in the order of their series."""
        rows: list[tuple[int, int, float, float, int]] = []
        untested: list[tuple[int, int]] = []
        sizes = self.records.sizes

        def blocks() -> Iterator[Block]:
            for lot in self._lots():
                found = [(pair, self.record(*pair)) for pair in lot]
                untested.extend(pair for pair, record in found if record is None)
                kept = [(pair, record) for pair, record in found if record is not None]
                for places in group_equal(times for _, (times, _) in kept):
                    yield Block(
                        len(rows) + places,
                        lay_out(kept[places[0]][1][0], self.records.periods),
                        np.array([kept[i][1][1] for i in places]),
                        np.array(
                            [max(sizes[j] for j in kept[i][0] if j != OTHERS) for i in places]
                        ),
                    )
                rows.extend((*pair, times[0], times[-1], len(times)) for pair, (times, _) in kept)
            if not rows:
                raise self._nothing_to_compare()

        fits = fit_blocks(blocks(), null_degree=0)
        first, second, start, end, values = map(np.array, zip(*rows, strict=True))
        return Tested(first, second, start, end, values, fits, tuple(untested))

    def _nothing_to_compare(self) -> CepstraError:
        names = listed(self.records.series.names)
        if len(self.records.usable) < 2:
            cause = (
                f"Comparing trends takes two series of {FEWEST_VALUES} values, not just {names}."
            )
            return CepstraError(cause, "For the trend of one series, use trend_slopes.")
        if all(len(family) == 1 for family in self.families):
            cause = f"The series {names} measure different quantities."
            return CepstraError(cause, "Use trend_slopes, or pass them as plain arrays.")
        cause = f"No two of {names} share {FEWEST_VALUES} times."
        return CepstraError(cause, "Compare series that overlap, or use trend_slopes.")

    def _lots(self) -> Iterator[list[tuple[int, int]]]:
        pairs: list[tuple[int, int]] = []
        for family in self.families:
            paired = len(family) <= MOST_PAIRED
            pairs += combinations(family, 2) if paired else [(i, OTHERS) for i in family]
        size = max(_MOST_VALUES_A_BLOCK // int(self.records.observed.lengths.max()), 1)
        return (pairs[start : start + size] for start in range(0, len(pairs), size))

    @cached_property
    def _departures(self) -> dict[int, Record | None]:
        found: dict[int, Record | None] = {}
        for family in self.families:
            if len(family) > MOST_PAIRED:
                own = departures([self.records.observed[i] for i in family])
                found |= dict(zip(family, own, strict=True))
        return found
