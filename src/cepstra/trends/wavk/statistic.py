"""The WAVK statistic of Wang, Akritas and Van Keilegom, and the choice of its window."""

from collections.abc import Sequence

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.regressors import centred
from cepstra.core.results import Note

SMALLEST_WINDOW = 3


def wavk(values: Floats, windows: Sequence[int]) -> Floats:
    """WAVK along the last axis, which becomes one entry a window. O(n) for any window.

    Over the n - k + 1 sliding windows of k values, it is k / (n - 1) times the sum of squared
    deviations of the window means, minus the within-window sum of squares over n (k - 1).
    """
    n = values.shape[-1]
    # Centring first keeps the running sums accurate on values far from zero.
    z = centred(values)
    running = _running_sums(z)
    coverage = np.stack([_coverage(n, k) for k in windows], axis=-1)
    totals = z @ coverage
    squares = np.square(z, out=z) @ coverage
    result = np.empty_like(totals)
    for column, k in enumerate(windows):
        sums = running[..., k:] - running[..., :-k]
        explained = np.vecdot(sums, sums) / k
        between = explained - totals[..., column] ** 2 / (k * (n - k + 1))
        result[..., column] = between / (n - 1) - (squares[..., column] - explained) / (n * (k - 1))
    return result


def wavk_form(values: Floats, k: int) -> Floats:
    """Q z along the last axis, where Q is the symmetric matrix with WAVK(z) = z' Q z."""
    n = values.shape[-1]
    sums = _window_sums(values, k)
    weights = centred(sums) / (n - 1) + sums / (n * (k - 1))
    margin = np.zeros((*values.shape[:-1], k - 1))
    spread = _window_sums(np.concatenate([margin, weights, margin], axis=-1), k)
    return spread / k - _coverage(n, k) * values / (n * (k - 1))


def rice_variance(values: Floats) -> Floats:
    """Half the mean squared first difference along the last axis."""
    steps = np.diff(values)
    return np.vecdot(steps, steps) / (2 * steps.shape[-1])


def choose_windows(length: int, window: int | None) -> tuple[list[int], list[Note]]:
    """The given window or else the candidates, and a warning if there are none."""
    if window is not None:
        return [int(window)], []
    if candidates := candidate_windows(length):
        return candidates, []
    text = (
        f"With {length} values the series are too short for an automatic window, which needs 30, "
        f"so a window of {SMALLEST_WINDOW} is used. Expect little power and a rough p-value."
    )
    return [SMALLEST_WINDOW], [Note("short_series", text, True)]


def candidate_windows(length: int) -> list[int]:
    """The distinct ⌊T (3/4)^j⌋ for j = 8..11 that exceed 2, in rising order."""
    windows = {length * 3**j // 4**j for j in range(8, 12)}
    return sorted(k for k in windows if k >= SMALLEST_WINDOW)


def stablest_window(draws: Floats) -> int:
    """The column of `draws` whose sorted values lie closest to those of the next column."""
    if draws.shape[1] < 3:
        return 0
    return int(np.argmin(np.linalg.norm(np.diff(np.sort(draws, axis=0)), axis=0)))


def _running_sums(values: Floats) -> Floats:
    running = np.empty((*values.shape[:-1], values.shape[-1] + 1))
    running[..., 0] = 0
    np.cumsum(values, axis=-1, out=running[..., 1:])
    return running


def _window_sums(values: Floats, k: int) -> Floats:
    running = _running_sums(values)
    return running[..., k:] - running[..., :-k]


def _coverage(n: int, k: int) -> Floats:
    """How many windows hold each position."""
    rank = np.arange(1.0, n + 1)
    return np.minimum(np.minimum(rank, rank[::-1]), min(k, n - k + 1))
