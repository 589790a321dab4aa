"""Distances between the shapes of curves, which forgive a shift or a warp in time."""

import numpy as np
from numba import njit

from cepstra.core.arrays import Floats, Singles

# Averaging down to this many points keeps a shape, quiets its noise and bounds the cost of a pair.
SHAPE_POINTS = 128
BAND = 0.1  # The customary Sakoe-Chiba band, as a share of the length.
FLAT = 1e-12  # Variation below this share of a series' size is rounding error.
_LANES = 64  # Pairs that are warped side by side, in SIMD.
_FAR = np.float32(1e30)


def standardised(rows: Floats) -> Floats:
    """Mean 0 and standard deviation 1; a constant row becomes 0."""
    means = rows.mean(axis=1, keepdims=True)
    residuals = rows - means
    spreads = np.sqrt(np.vecdot(residuals, residuals) / rows.shape[1])[:, None]
    return residuals / np.where(spreads > FLAT * np.abs(means), spreads, np.inf)


def downsampled(rows: Floats, points: int) -> Floats:
    """The means over `points` equal stretches, of rows that are longer than that."""
    length = rows.shape[1]
    if length <= points:
        return rows
    edges = np.linspace(0, length, points + 1)
    cells = np.minimum(edges.astype(np.int64), length - 1)
    starts = rows[:, :1]  # Taken off, so that a constant row stays exactly constant.
    rows = rows - starts
    integrals = rows.cumsum(axis=1)[:, cells] - (cells + 1 - edges) * rows[:, cells]
    return starts + np.diff(integrals, axis=1) * (points / length)


def outlines(rows: Floats) -> Singles:
    """Curves as both distances take them."""
    return standardised(downsampled(rows, SHAPE_POINTS)).astype(np.float32)


def shifted_distances(first: Singles, second: Singles) -> Floats:
    """√(2 - 2c), with c the largest normalised cross-correlation over all shifts.

    1 - c is the shape-based distance of k-Shape (Paparrizos and Gravano 2015). The root is the
    root-mean-square difference of the two outlines at their best shift.
    """
    from scipy import fft

    length = first.shape[1]
    size = fft.next_fast_len(2 * length - 1, real=True)
    others = fft.rfft(second, size).conj()
    best = np.zeros((len(first), len(second)))
    for row, transform in enumerate(fft.rfft(first, size)):
        start = row + 1 if first is second else 0
        best[row, start:] = fft.irfft(transform * others[start:], size).max(axis=1)
    energies = np.add.outer(first.any(axis=1) * 1.0, second.any(axis=1))
    found = np.sqrt(np.maximum(energies - 2 * best / length, 0))
    return _mirrored(found) if first is second else found


def warped_distances(first: Singles, second: Singles) -> Floats:
    """Dynamic time warping within the band: the root of the least sum of squares, per point."""
    length = first.shape[1]
    padded = np.pad(second, ((0, -len(second) % _LANES), (0, 0)))
    blocks = np.ascontiguousarray(padded.reshape(-1, _LANES, length).transpose(0, 2, 1))
    sums = _warp(np.ascontiguousarray(first), blocks, max(round(BAND * length), 1), first is second)
    found = np.sqrt(sums[:, : len(second)].astype(float) / length)
    return _mirrored(found) if first is second else found


def _mirrored(square: Floats) -> Floats:
    upper = np.triu(square, 1)
    return upper + upper.T


@njit(cache=True, nogil=True, fastmath={"nnan", "ninf", "nsz"})
def _warp(rows: Singles, blocks: Singles, band: int, upper_only: bool) -> Singles:
    """`blocks` is (block, time, lane). `costs` is one row of the table, updated in place."""
    _, length, lanes = blocks.shape
    sums = np.zeros((len(rows), len(blocks) * lanes), np.float32)
    costs = np.empty((length, lanes), np.float32)
    diagonal, left = np.empty(lanes, np.float32), np.empty(lanes, np.float32)
    for block in range(len(blocks)):
        others = blocks[block]
        for row in range(min(len(rows), (block + 1) * lanes) if upper_only else len(rows)):
            costs[:] = _FAR
            for i in range(length):
                low, value = max(i - band, 0), rows[row, i]
                for lane in range(lanes):
                    left[lane] = _FAR
                    diagonal[lane] = costs[low - 1, lane] if low else _FAR if i else np.float32(0)
                for j in range(low, min(i + band + 1, length)):
                    column = np.uint64(j)  # Unsigned indices vectorise.
                    for lane in range(lanes):
                        gap, above = value - others[column, lane], costs[column, lane]
                        cost = gap * gap + min(above, diagonal[lane], left[lane])
                        costs[column, lane] = left[lane] = cost
                        diagonal[lane] = above
            sums[row, block * lanes : (block + 1) * lanes] = costs[length - 1]
    return sums
