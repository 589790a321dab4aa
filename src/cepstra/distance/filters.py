"""What a fixed bank of random filters sees in a series, wherever in it that happens.

Counting how often a filter exceeds a threshold is the idea of MiniRocket (Dempster, Schmidt and
Webb 2021), and counting how often it beats its rivals that of Hydra (the same, 2023).
"""

from dataclasses import dataclass

import numpy as np
from numba import njit

from cepstra.core.arrays import Floats, Integers, Singles, spread_evenly
from cepstra.distance.shapes import standardised

TAPS = 9  # As in MiniRocket and Hydra.
SCALES = 8  # Spacings of the taps, from one step to an eighth of the series.
FILTERS = 48  # At each scale.
RIVALS = 8  # As in Hydra.
MOST_PLACES = 1024  # A longer series is probed at so many places, which bounds the cost.
_PROBES = 256  # Responses from which each threshold is picked.
_EXTREME = 0.05  # A threshold further into either tail would rarely be crossed.
_BANK_SEED = 0  # The bank is part of the method, and so the same in every run.


@dataclass(frozen=True, eq=False)
class FilterBank:
    """`taps` is (scale, filter, tap). Each filter has a threshold `relative` to a series' own
    spread, and an `absolute` one in the series' unit.
    """

    taps: Singles
    spacings: Integers
    places: Integers
    relative: Floats
    absolute: Floats

    @classmethod
    def suited_to(cls, rows: Floats) -> "FilterBank":
        random, length = np.random.default_rng(_BANK_SEED), rows.shape[1]
        taps = standardised(random.normal(size=(SCALES * FILTERS, TAPS)))
        taps = taps.reshape(SCALES, FILTERS, TAPS)
        widest = max((length - 1) / (TAPS - 1), 1)
        spacings = np.geomspace(1, widest, SCALES).round().astype(np.int64)
        probed = random.integers(len(rows), size=_PROBES)
        reach = spacings[:, None, None] * (np.arange(TAPS) - TAPS // 2)[:, None]
        reach = reach + random.integers(length, size=_PROBES)
        inside = (reach >= 0) & (reach < length)
        responses = taps @ (standardised(rows)[probed, reach.clip(0, length - 1)] * inside)
        ranks = (_PROBES * random.uniform(_EXTREME, 1 - _EXTREME, (2, SCALES, FILTERS, 1))).astype(
            np.int64
        )
        relative, absolute = (
            np.take_along_axis(np.sort(values), rank, axis=2)[..., 0]
            for values, rank in zip(
                (responses, responses * rows.std(axis=1)[probed]), ranks, strict=True
            )
        )
        places = spread_evenly(length, MOST_PLACES)
        return cls(taps.astype(np.float32), spacings, places, relative, absolute)

    def shares(self, rows: Floats) -> tuple[Floats, Floats]:
        """For each row, the shares of time that each filter is over its two thresholds, and the
        shares that it is the highest and the lowest of its rivals.
        """
        spreads = np.maximum(rows.std(axis=1), np.finfo(float).tiny)
        scaled = standardised(rows).astype(np.float32)
        counts = _count(
            scaled, spreads, self.taps, self.spacings, self.places, self.relative, self.absolute
        )
        shares = counts.astype(float) / len(self.places)
        return shares[:, :2].reshape(len(rows), -1), shares[:, 2:].reshape(len(rows), -1)


@njit(cache=True, nogil=True, fastmath={"nnan", "nsz", "contract"}, error_model="numpy")
def _count(
    rows: Singles,
    spreads: Floats,
    taps: Singles,
    spacings: Integers,
    places: Integers,
    relative: Floats,
    absolute: Floats,
) -> Singles:
    length, size = rows.shape[1], len(places)
    counts = np.empty((len(rows), 4, SCALES, FILTERS), np.float32)
    margin = spacings[-1] * (TAPS // 2)
    padded = np.zeros(length + 2 * margin, np.float32)
    lagged, responses = np.empty((TAPS, size), np.float32), np.empty((RIVALS, size), np.float32)
    highest, lowest = np.empty(size, np.float32), np.empty(size, np.float32)
    for row in range(len(rows)):
        padded[margin : margin + length] = rows[row]
        for scale in range(SCALES):
            for tap in range(TAPS):
                start = margin + (tap - TAPS // 2) * spacings[scale]
                for t in range(size):
                    lagged[tap, t] = padded[np.uint64(start + places[t])]
            for first in range(0, FILTERS, RIVALS):
                np.dot(taps[scale, first : first + RIVALS], lagged, responses)
                for t in range(size):
                    high = low = responses[0, t]
                    for rival in range(1, RIVALS):
                        high, low = max(high, responses[rival, t]), min(low, responses[rival, t])
                    highest[t], lowest[t] = high, low
                for rival in range(RIVALS):
                    own = first + rival
                    near = np.float32(relative[scale, own])
                    far = np.float32(absolute[scale, own] / spreads[row])
                    over = beyond = wins = losses = np.int32(0)
                    for t in range(size):
                        response = responses[rival, t]
                        over = np.int32(over + (response > near))
                        beyond = np.int32(beyond + (response > far))
                        wins = np.int32(wins + (response == highest[t]))
                        losses = np.int32(losses + (response == lowest[t]))
                    counts[row, 0, scale, own], counts[row, 1, scale, own] = over, beyond
                    counts[row, 2, scale, own], counts[row, 3, scale, own] = wins, losses
    return counts
