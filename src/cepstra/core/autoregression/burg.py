"""Burg's fit, from the lag products and the ends of centred series.

With R the matrix of forward plus backward lagged products, a step minimises a' R a. Only R a and
R's last row are kept, so that a step costs O(order) and no pass over the data.
"""

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.core.autoregression.recursions import LARGEST_PARTIAL
from cepstra.core.autoregression.yule_walker import lag_products

# Rounding can leave no error at all to predict in a noiseless series.
_LEAST_ERROR = 1e-14


def burg(rows: Floats, most: int) -> Floats:
    """The partials of each row, up to order `most`."""
    head, tail = rows[:, : most + 1].T.copy(), rows[:, : -most - 2 : -1].T.copy()
    return _recursion(lag_products(rows, most + 1).T, head, tail, None)


def pooled_burg(values: Floats, offsets: Integers, groups: Integers, most: int) -> Floats:
    """One row of partials for each of the `groups` (0, 1, …) of series laid end to end."""
    lags = np.arange(most + 1)[:, None]
    # With zeros between the series, no product reaches from one into the next.
    spaced = np.insert(values, np.repeat(offsets[1:], most + 1), 0.0)
    starts = offsets[:-1] + (most + 1) * np.arange(len(groups))
    products = [
        np.add.reduceat(spaced[h:] * spaced[: len(spaced) - h], starts) for h in range(most + 2)
    ]
    head, tail = values[offsets[:-1] + lags], values[offsets[1:] - 1 - lags]
    return _recursion(np.array(products), head, tail, groups)


def _recursion(products: Floats, head: Floats, tail: Floats, groups: Integers | None) -> Floats:
    """The arrays have a row a lag and a column a series. `tail` runs back from the end."""

    def pooled(terms: Floats) -> Floats:
        if groups is None:
            return terms
        return np.array([np.bincount(groups, row) for row in terms])

    most, products = len(head) - 1, 2 * pooled(products)
    taps, gradient = np.zeros((2, most + 2, products.shape[1]))
    taps[0] = 1
    gradient[0], gradient[1] = products[0] - pooled(head[:1] ** 2 + tail[:1] ** 2)[0], products[1]
    floor = np.where(products[0] > 0, _LEAST_ERROR * products[0], 1)
    edge = products[1:2]
    partials = np.empty((most, products.shape[1]))
    for m in range(1, most + 1):
        a, g = taps[: m + 1], gradient[: m + 1]
        k = _dot(a, g[::-1]) / np.maximum(_dot(a, g), floor)
        k = partials[m - 1] = np.clip(k, -LARGEST_PARTIAL, LARGEST_PARTIAL)
        a -= k * a[::-1]
        first, last, own = head[m::-1], tail[m::-1], a if groups is None else a[:, groups]
        g -= k * g[::-1] + pooled(first * _dot(first, own) + last * _dot(last, own))
        edge = np.vstack([products[m + 1], edge - pooled(head[:m] * head[m] + tail[:m] * tail[m])])
        gradient[m + 1] = _dot(edge, a)
    return partials.T


def _dot(left: Floats, right: Floats) -> Floats:
    return np.einsum("jr,jr->r", left, right)
