"""The time axis along which terms are summed against slow cosines."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from cepstra.core.arrays import Floats, Integers

FEWEST_REPLICAS, MOST_REPLICAS = 2, 192
BINS_PER_REPLICA = 4
JACKKNIFE_BINS_PER_REPLICA = 2  # Fewer, so that a burst is left out whole.


@dataclass(frozen=True, eq=False)
class TimeAxis:
    """Series j has `lengths[j]` values from `ticks[j]`, on an axis of `spans[j]` steps.

    Series that share noise share an axis. Others each fill their own.
    """

    lengths: Integers
    ticks: Integers
    spans: Integers

    @classmethod
    def of(cls, lengths: Integers, ticks: Integers | None) -> "TimeAxis":
        if ticks is None:
            return cls(lengths, 0 * lengths, lengths)
        return cls(lengths, ticks, np.full_like(lengths, (ticks + lengths).max()))

    def in_blocks(self, size: int) -> "TimeAxis":
        """The axis of the whole blocks that each series covers."""
        first = -(-self.ticks // size)
        return TimeAxis((self.ticks + self.lengths) // size - first, first, self.spans // size)

    def replicas(self, wanted: float) -> int:
        """How many cosines give the shortest series the wanted number."""
        stretch = (self.spans / self.lengths).max()
        return min(round(max(wanted, FEWEST_REPLICAS) * stretch), MOST_REPLICAS)

    def project(
        self, terms: Floats, members: Integers, count: int, *, logged: bool = False
    ) -> Floats:
        """Replicas of the error in each row's mean. Rows are series of one length, less any lag.

        With `logged` they are those of the logarithm of a mean of 1, by the jackknife: one burst
        can move a logarithm much further than its derivative says.
        """
        length, ticks = terms.shape[1], self.ticks[members]
        span = int(self.spans[members[0]] - self.lengths[members[0]] + length)
        bins = min(span, (JACKKNIFE_BINS_PER_REPLICA if logged else BINS_PER_REPLICA) * (count + 1))
        found, distinct = np.empty((len(terms), count)), set(ticks.tolist())
        for tick in distinct:
            same = ticks == tick if len(distinct) > 1 else slice(None)
            starts, shares, waves = _cosines(tick, length, span, bins, count)
            sums = terms[same] if bins == span else np.add.reduceat(terms[same], starts, axis=1)
            sums = (sums - shares * sums.sum(axis=1, keepdims=True)) / length
            if logged and len(starts) > 1:
                rest = np.maximum(1 - sums / (1 - shares), np.finfo(float).eps)
                sums = -np.log(rest) * (1 - shares)
            found[same] = sums @ waves
        return found

    def stretches(self, terms: Floats, members: Integers, count: int) -> Floats:
        """What each of `count` stretches of the axis adds to the error in each row's mean."""
        length = terms.shape[1]
        spans = self.spans[members, None] - self.lengths[members, None] + length
        edges = np.clip(
            np.arange(count + 1) * spans // count - self.ticks[members, None], 0, length
        )
        sums = np.zeros((len(terms), length + 1))
        np.cumsum(terms - terms.mean(axis=1, keepdims=True), axis=1, out=sums[:, 1:])
        return np.diff(np.take_along_axis(sums, edges, axis=1)) / length


@lru_cache(maxsize=64)
def _cosines(
    tick: int, length: int, span: int, bins: int, count: int
) -> tuple[Integers, Floats, Floats]:
    """Where a series' bins start, their shares of it, and the cosines there.

    These have mean 0 over the series and a mean square of 1.
    """
    edges = np.clip(-(-np.arange(bins + 1) * span // bins) - tick, 0, length)
    used = np.flatnonzero(np.diff(edges))
    shares = np.diff(edges)[used] / length
    waves = np.cos(np.pi / bins * np.outer(used + 0.5, np.arange(1, count + 1)))
    waves -= shares @ waves
    size = max(float((shares @ waves**2).mean()), np.finfo(float).eps)
    return edges[used], shares, waves / np.sqrt(size)
