"""Array types, and the bookkeeping of many series that lie end to end in one array."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Positions = Sequence[int] | Integers

VALUES_A_BATCH = 400_000  # Keeps working copies small, whatever the number of series.


def offsets_of(lengths: Sequence[int] | Integers) -> Integers:
    """Where each series starts, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)


def gathered(offsets: Integers, positions: Positions) -> tuple[Integers, Integers]:
    """The offsets of the chosen series laid end to end, and where each of their values is now."""
    chosen = np.asarray(positions, dtype=np.int64)
    lengths = np.diff(offsets)[chosen]
    new = offsets_of(lengths)
    return new, np.repeat(offsets[:-1][chosen] - new[:-1], lengths) + np.arange(new[-1])


def end_to_end(rows: Sequence[Floats]) -> tuple[Floats, Integers]:
    """The values and offsets of these series. The rows of one array are not copied."""
    offsets = offsets_of(list(map(len, rows)))
    base = rows[0].base
    if isinstance(base, np.ndarray) and base.flags.c_contiguous and base.dtype == float:
        whole = base.reshape(-1)[: offsets[-1]]
        if all(row.base is base and row.flags.c_contiguous for row in rows):
            addresses = np.array([row.ctypes.data for row in rows]) - whole.ctypes.data
            if np.array_equal(addresses, whole.itemsize * offsets[:-1]):
                return whole, offsets
    return np.concatenate(rows), offsets


def spread_evenly(count: int, most: int) -> Integers:
    """Up to `most` of the positions 0 to count - 1, evenly spaced."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def batches(positions: Integers, size: int) -> list[Integers]:
    """At most `size` positions at a time, and at least one."""
    size = max(size, 1)
    return [positions[start : start + size] for start in range(0, len(positions), size)]


def group_equal(arrays: Iterable[Floats]) -> list[Integers]:
    """The positions of each distinct array. Series at the same times can share their work."""
    alike: dict[bytes, list[int]] = {}
    for position, own in enumerate(arrays):
        alike.setdefault(own.tobytes(), []).append(position)
    return [np.array(positions) for positions in alike.values()]


def bin_means(values: Floats, starts: Integers, axis: int = -1) -> Floats:
    """The mean of each run of values that begins at one of `starts`."""
    counts = np.diff(starts, append=values.shape[axis])
    sums = np.add.reduceat(values, starts, axis=axis)
    return sums / counts.reshape(-1, *[1] * (values.ndim - 1 - axis % values.ndim))
