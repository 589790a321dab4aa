"""The smooth curve through a record that bends, and its steepest rate."""

from typing import NamedTuple

import numpy as np

from cepstra.core.arrays import Floats, bin_means

_MOST_POINTS = 200
# A climate record is smoothed over a fifth of its span to either side, so that weather drops out.
_BROAD_BANDWIDTH = 0.2
# Windows hold from a few points more than a cubic needs up to the whole trace.
_FEWEST_NEIGHBOURS, _WINDOWS = 7, 9
# The narrowest window that gives the steepest rate to this relative error is used. A wider one
# would flatten the rate, and a narrower one would find its maximum in the noise.
_RATE_ERROR = 0.03
# A rate counts for this many standard errors less, so that the noisy ends do not win by chance.
_CAUTION = 2.0
_MAD_TO_SD = 1.4826
# Readings this many standard deviations from the median of their five are bubbles or spikes.
_SPIKE = 5.0


class Curves(NamedTuple):
    """Each row of `values` is a smooth curve at `times`."""

    times: Floats
    values: Floats
    steepest: Floats
    steepest_time: Floats


def broad_curves(times: Floats, rows: Floats) -> Curves:
    """Local lines with a fixed bandwidth, for records whose steepest moment would be weather."""
    times, rows, grid = _binned(times, rows)
    bandwidth = np.maximum(
        _BROAD_BANDWIDTH * np.ptp(times), _bandwidth(times, grid, _FEWEST_NEIGHBOURS)
    )
    level, _ = _local_fit(times, grid, bandwidth, 1)
    unknown = np.full(len(rows), np.nan)
    return Curves(grid, rows @ level.T, unknown, unknown)


def kinetic_curves(times: Floats, rows: Floats) -> Curves:
    """Local cubics, with the window that each row's noise allows. The steepest rate has a sign."""
    times, rows, grid = _binned(times, rows)
    rows = _despiked(rows)
    noise, every = _noise(times, rows), np.arange(len(rows))
    best = np.full(len(rows), np.inf)
    curves = Curves(grid, np.empty((len(rows), len(grid))), *np.zeros((2, len(rows))))
    fewest = min(_FEWEST_NEIGHBOURS, len(times))
    for neighbours in np.unique(np.geomspace(fewest, len(times), _WINDOWS).round().astype(int)):
        level, rate = _local_fit(times, grid, _bandwidth(times, grid, neighbours), 3)
        rates, errors = rows @ rate.T, noise[:, None] * np.linalg.norm(rate, axis=1)
        at = np.argmax(np.abs(rates) - _CAUTION * errors, axis=1)
        relative = errors[every, at] / np.maximum(np.abs(rates[every, at]), np.finfo(float).eps)
        better = (relative < best) & (best > _RATE_ERROR)
        best[better] = relative[better]
        curves.values[better] = rows[better] @ level.T
        curves.steepest[better] = rates[every, at][better]
        curves.steepest_time[better] = grid[at[better]]
        if (best <= _RATE_ERROR).all():
            break
    return curves


def _binned(times: Floats, rows: Floats) -> tuple[Floats, Floats, Floats]:
    """Means over runs of values, their times, and the times at which a curve is given."""
    starts = np.flatnonzero(np.diff(times, prepend=-np.inf))
    starts = starts[:: -(-len(starts) // _MOST_POINTS)]
    means = bin_means(times, starts)
    grid = np.interp(np.linspace(0, len(means) - 1, _MOST_POINTS), np.arange(len(means)), means)
    return means, bin_means(rows, starts), grid


def _bandwidth(times: Floats, grid: Floats, neighbours: int) -> Floats:
    """A little beyond each grid point's farthest neighbour, so that it keeps some weight."""
    last = min(neighbours, len(times)) - 1
    return 1.1 * np.partition(np.abs(times - grid[:, None]), last, axis=1)[:, last]


def _local_fit(
    times: Floats, grid: Floats, bandwidth: Floats, degree: int
) -> tuple[Floats, Floats]:
    """The matrices that give a tricube-weighted local polynomial's value and slope on the grid."""
    offsets = np.clip((times - grid[:, None]) / bandwidth[:, None], -1, 1)
    powers = np.ones((len(grid), degree + 1, len(times)))
    for k in range(degree):
        powers[:, k + 1] = powers[:, k] * offsets
    weights = 1 - np.abs(offsets) * offsets**2
    weighted = powers * (weights * weights**2)[:, None]
    solved = np.linalg.pinv(weighted @ powers.mT, hermitian=True)[:, :2] @ weighted
    return solved[:, 0], solved[:, 1] / bandwidth[:, None]


def _despiked(rows: Floats) -> Floats:
    """A running median leaves a rising curve as it is, so only what stands far from it goes."""
    if rows.shape[1] < _FEWEST_NEIGHBOURS:
        return rows
    padded = np.pad(rows, ((0, 0), (2, 2)), mode="edge")
    medians = np.median(np.lib.stride_tricks.sliding_window_view(padded, 5, axis=1), axis=2)
    usual = _MAD_TO_SD * np.median(np.abs(np.diff(rows)), axis=1, keepdims=True) / np.sqrt(2)
    return np.where(np.abs(rows - medians) > _SPIKE * usual, medians, rows)


def _noise(times: Floats, rows: Floats) -> Floats:
    """The standard deviation about the narrowest local cubic."""
    level, _ = _local_fit(times, times, _bandwidth(times, times, _FEWEST_NEIGHBOURS + 2), 3)
    leftover = np.eye(len(times)) - level
    spread = max(float(np.sum(leftover**2)), np.finfo(float).eps)
    return np.sqrt(((rows @ leftover.T) ** 2).sum(axis=1) / spread)
