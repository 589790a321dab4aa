"""Carry an evenly sampled series across its long gaps, for the analyses that need even steps."""

import numpy as np

from cepstra.core.arrays import Floats, Integers

# A copied value counts twice, so a larger share would make tests of spectra too bold.
MOST_BRIDGED = 0.1

_MOST_SHIFTS = 200
_FEWEST_OBSERVED = 0.8  # The share of a stretch that is observed, for it to be copied.


def longest_bridgeable(counts: Floats, breaks: Integers) -> slice:
    """The run of most observations in which long gaps take at most `MOST_BRIDGED` of the steps.

    `counts` are the intervals in steps, and `breaks` the positions of the long ones.
    """
    edges = np.concatenate([[0], breaks + 1, [len(counts) + 1]])
    slots = np.concatenate([[0], np.cumsum(counts)])
    lacking = np.concatenate([[0], np.cumsum(counts[breaks] - 1)])
    # Stretches i to j fit where closing[j] <= opening[i]. The running minimum finds the last j.
    opening = lacking - MOST_BRIDGED * slots[edges[:-1]]
    closing = lacking - MOST_BRIDGED * (slots[edges[1:] - 1] + 1)
    last = np.searchsorted(np.minimum.accumulate(closing[::-1])[::-1], opening, side="right")
    first = int(np.argmax(edges[last] - edges[:-1]))
    return slice(int(edges[first]), int(edges[last[first]]))


def bridged(lined: Floats, slots: Integers, max_gap: int, cycle: float) -> Floats:
    """Replace the straight line over each long gap by the nearest observed stretch of its length.

    A line has no noise and no seasons, and would change the spectrum. The copy lies a whole number
    of `cycle` steps away where it can, and is moved to meet the values on both sides.
    """
    observed = np.zeros(len(lined), dtype=bool)
    observed[slots] = True
    centred = lined - lined.mean()
    total = centred @ centred
    persistence = float(np.clip(centred[1:] @ centred[:-1] / total, 0, 1 - 1e-9)) if total else 0.0
    values = lined.copy()
    for gap in np.flatnonzero(np.diff(slots) - 1 > max_gap):
        left, right = int(slots[gap]), int(slots[gap + 1])
        if shift := _shift(observed, left, right, cycle) or _shift(observed, left, right, 1):
            copy = lined[left + shift : right + shift + 1]
            pull = _pull(right - left, persistence)
            moved = copy + pull * (lined[left] - copy[0]) + pull[::-1] * (lined[right] - copy[-1])
            values[left + 1 : right] = moved[1:-1]
    return np.clip(values, lined.min(), lined.max())


def _shift(observed: np.ndarray, left: int, right: int, cycle: float) -> int:
    """How far away the nearest stretch to copy lies, or 0 where there is none."""
    cycles = np.ceil((right - left) / cycle) + np.arange(_MOST_SHIFTS)
    for distance in np.round(cycles * cycle).astype(int).tolist():
        for shift in (-distance, distance):
            inside = left + shift >= 0 and right + shift < len(observed)
            if inside and observed[left + shift : right + shift + 1].mean() >= _FEWEST_OBSERVED:
                return shift
    return 0


def _pull(length: int, persistence: float) -> Floats:
    """The weight of a gap's left end at each step: a line in a smooth series, and 0 in noise."""
    distance = np.arange(length + 1.0)
    fading = persistence**distance - persistence ** (2 * length - distance)
    return fading / (1 - persistence ** (2 * length))
