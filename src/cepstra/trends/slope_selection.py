"""Sen's slope without listing all pairs.

A pair's slope is below b exactly when the pair is out of order in y - b t, so a merge sort counts
such pairs. A search on b narrows to a few pairs around the median. An insertion sort, from the
order at one end of that bracket to the order at the other, swaps just those pairs.
"""

import numpy as np
from numba import njit

from cepstra.core.arrays import Floats, Integers
from cepstra.core.regressors import centred

kernel = njit(cache=True, nogil=True, error_model="numpy")

# Listing this many pairs for each value costs about as much as one more count.
_LISTED_A_VALUE = 8
# The merge sort starts from sorted runs of this length.
_FIRST_RUN = 32
# Sen's slope mostly lies within this many standard errors of that of least squares.
_FIRST_REACH = 0.7
# Slopes closer than this, relative to the range over the span, are ties.
_TIE = 1e-14


def select_slopes(times: Floats, rows: Floats) -> tuple[Floats, Floats]:
    """Each row's median slope, and its rising less its falling pairs."""
    if not np.diff(times).all():
        # Rising within each time, replicates are never out of order.
        rows = np.array([row[np.lexsort((row, times))] for row in rows])
    t, y = centred(times), centred(rows)
    guesses = y @ t / (t @ t)
    ties = _TIE * np.ptp(rows, axis=1) / np.ptp(times)
    errors = (y - guesses[:, None] * t).std(axis=1) / np.sqrt(t @ t)
    searches = zip(rows, y, guesses, np.maximum(_FIRST_REACH * errors, ties), ties, strict=True)
    times = np.array(times)
    found = np.array([_slope_and_score(times, np.array(row), t, *rest) for row, *rest in searches])
    return found[:, 0], found[:, 1]


@kernel
def _slope_and_score(
    times: Floats, values: Floats, t: Floats, y: Floats, guess: float, reach: float, tie: float
) -> tuple[float, int]:
    """`t` and `y` are centred. The search starts at `guess`, with a first step of `reach`."""
    pairs = len(times) * (len(times) - 1) // 2 - _tied_pairs(times, times)
    falling, order = _count_below(times, values, 0.0)
    ordered = values[order]
    level = _tied_pairs(ordered, ordered) - _tied_pairs(times, values)
    lower, upper, score = (pairs - 1) // 2, pairs // 2, pairs - level - 2 * falling
    if falling <= lower and upper < falling + level:
        return 0.0, score
    low, high, below_low, below_high = -np.inf, np.inf, 0, 0
    order_low = order
    while True:
        below, order = _count_below(t, y, guess)
        if below <= lower:
            low, below_low, order_low = guess, below, order
        elif below > upper:
            high, below_high = guess, below
        else:
            # The guess lies between the two ranks, which may be far apart.
            return _mean_across(times, values, order), score
        if np.isinf(high - low):
            guess = low + reach if np.isinf(high) else high - reach
            reach *= 3
        elif below_high - below_low <= _LISTED_A_VALUE * len(t):
            break
        else:
            guess = (low + high) / 2
            if high - low <= tie or not low < guess < high:
                return guess, score
    found = _swapped_slopes(times, values, _keys(t, y, high), order_low)
    if not len(found):
        return (low + high) / 2, score
    first = _ranked(found, min(lower - below_low, len(found) - 1))
    return (first + _ranked(found, min(upper - below_low, len(found) - 1))) / 2, score


@kernel
def _keys(times: Floats, values: Floats, slope: float) -> Floats:
    keys = np.empty(len(times))
    for k in range(len(times)):
        keys[k] = values[k] - slope * times[k]
    return keys


@kernel
def _mean_across(times: Floats, values: Floats, order: Integers) -> float:
    """The mean of the slopes next below and above the one that gave this order.

    The first pairs to swap, in either direction, are neighbours in it.
    """
    below, above = -np.inf, np.inf
    for k in range(len(order) - 1):
        a, b = order[k], order[k + 1]
        if times[a] != times[b]:
            slope = (values[b] - values[a]) / (times[b] - times[a])
            below, above = (below, min(above, slope)) if a < b else (max(below, slope), above)
    return (below + above) / 2


@kernel
def _swapped_slopes(times: Floats, values: Floats, keys: Floats, order: Integers) -> Floats:
    found, count = np.empty(2 * _LISTED_A_VALUE * len(order)), 0
    for k in range(1, len(order)):
        moved, place = order[k], k
        while place and keys[order[place - 1]] > keys[moved]:
            passed = order[place - 1]
            if times[passed] < times[moved] and count < len(found):
                found[count] = (values[moved] - values[passed]) / (times[moved] - times[passed])
                count += 1
            order[place] = passed
            place -= 1
        order[place] = moved
    return found[:count]


@kernel
def _count_below(times: Floats, values: Floats, slope: float) -> tuple[int, Integers]:
    """How many pairs have a smaller slope, and the order of `values - slope * times`."""
    count = len(times)
    keys = _keys(times, values, slope)
    order, merged = np.empty(count, np.int64), np.empty(count, np.int64)
    sorted_keys, merged_keys = np.empty(count), np.empty(count)
    below, width = 0, _FIRST_RUN
    # Short runs are sorted by counting, which has no branch to mispredict.
    for start in range(0, count, width):
        run = keys[start : start + width]
        for i in range(len(run)):
            key, earlier, later = run[i], 0, 0
            for j in range(len(run)):
                earlier += (j < i) & (run[j] > key)
                later += (j > i) & (run[j] < key)
            place = start + i - earlier + later
            order[place], sorted_keys[place] = start + i, key
            below += later
    while width < count:
        for start in range(0, count, 2 * width):
            middle, end = min(start + width, count), min(start + 2 * width, count)
            left, right, place = start, middle, start
            while left < middle and right < end:
                # Unsigned indices spare the check for negative ones.
                swap = sorted_keys[np.uint64(right)] < sorted_keys[np.uint64(left)]
                taken, to = np.uint64(left + swap * (right - left)), np.uint64(place)
                merged[to], merged_keys[to] = order[taken], sorted_keys[taken]
                below += swap * (middle - left)
                left, right, place = left + 1 - swap, right + swap, place + 1
            rest = left if left < middle else right
            for k in range(end - place):
                merged[place + k], merged_keys[place + k] = order[rest + k], sorted_keys[rest + k]
        order, merged, sorted_keys, merged_keys = merged, order, merged_keys, sorted_keys
        width *= 2
    return below, order


@kernel
def _tied_pairs(first: Floats, second: Floats) -> int:
    """The pairs within runs over which both stay the same."""
    pairs, run = 0, 0
    for k in range(1, len(first)):
        run = run + 1 if first[k] == first[k - 1] and second[k] == second[k - 1] else 0
        pairs += run
    return pairs


@kernel
def _ranked(values: Floats, rank: int) -> float:
    """Quickselect, in place. NumPy's partition would double the time to compile."""
    low, high = 0, len(values) - 1
    while low < high:
        pivot, i, j = values[(low + high) // 2], low, high
        while i <= j:
            while values[i] < pivot:
                i += 1
            while values[j] > pivot:
                j -= 1
            if i <= j:
                values[i], values[j] = values[j], values[i]
                i, j = i + 1, j - 1
        if j < rank < i:
            break
        low, high = (low, j) if rank <= j else (i, high)
    return values[rank]
