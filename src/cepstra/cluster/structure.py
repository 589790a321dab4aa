"""Is there cluster structure at all, or would one cloud of points split as well?"""

from dataclasses import dataclass

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.distance.matrix import Distances

FEWEST_SERIES = 6  # Two parts of three, the least that have a usable spread.
SAMPLE = 500  # Bounds the cost of a tree for every reference.
REFERENCES = 99  # Gives p-values in hundredths.
DIMENSIONS = 5  # Further axes hold mostly noise.
SMALLEST_SHARE = 0.1  # Splits of smaller clusters find gaps by chance.
UNIFORM = 12**0.5  # The width of a uniform law in standard deviations.
LEVEL = 0.05  # The customary one.
_ROUNDING = 1e-12  # An eigenvalue below this share of the largest is rounding error.
_TIGHTEST = 1e-6  # Keeps the evidence finite for parts with no spread.


@dataclass(frozen=True)
class Structure:
    """`separation` of the data, the mean and p-value of that of the uniform references."""

    found: bool
    separation: float
    reference: float
    pvalue: float


def principal_coordinates(square: Floats, dimensions: int) -> tuple[Floats, Floats]:
    """Classical scaling: the coordinates, and each axis' share of the positive eigenvalues."""
    scale = square.max() or 1.0
    products = -0.5 * (square / scale) ** 2
    products -= products.mean(axis=0)
    products -= products.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(products)
    values = np.where(values > _ROUNDING * values[-1], values, 0)[::-1]
    kept, vectors = values[:dimensions], vectors[:, ::-1][:, :dimensions]
    signs = np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(len(kept))])
    return vectors * signs * np.sqrt(kept) * scale, kept / (values.sum() or 1.0)


def _evidence(first: Floats, second: Floats) -> float:
    """(m - 1) log(r / √12), for m members in the smaller part and centres r spreads apart.

    The spread is the wider part's, along the line through the centres. The halves of a uniform
    cloud have r = √12, and those of a peaked or long-tailed one have less.
    """
    direction = first.mean(axis=0) - second.mean(axis=0)
    gap = direction @ direction
    spread = max((first @ direction).std(ddof=1), (second @ direction).std(ddof=1), _TIGHTEST * gap)
    return (min(len(first), len(second)) - 1) * np.log(gap / spread / UNIFORM) if gap else 0.0


def _separation(points: Floats) -> float:
    """The most evidence of a gap at any of DIANA's splits of a sizeable cluster."""
    from cepstra.cluster.divisive import banner
    from cepstra.distance.metrics import EUCLIDEAN, condensed_of

    count = len(points)
    order, heights = banner(condensed_of(points.T, EUCLIDEAN), count)
    points, found, waiting = points[order], [], [(0, count)]
    while waiting:
        start, stop = waiting.pop()
        if stop - start >= max(4, SMALLEST_SHARE * count):
            middle = start + 1 + int(heights[start : stop - 1].argmax())
            waiting += [(start, middle), (middle, stop)]
            if min(middle - start, stop - middle) > 1:
                found.append(_evidence(points[start:middle], points[middle:stop]))
    return float(max([0.0, *found]))


def check_structure(distances: Distances, random: np.random.Generator) -> Structure | None:
    """Compare the data with uniform reference sets that spread as far along its principal axes.

    Silhouettes cannot serve here: they are high whenever outliers are split from the rest.
    Series at distance 0 count once, since estimates that stick at a limit are no group. With too
    few others the result is None.
    """
    if len(distances) > SAMPLE:
        distances = distances.select(np.sort(random.choice(len(distances), SAMPLE, replace=False)))
    square = distances.square()
    distinct = ~np.tril(square == 0, -1).any(axis=1)
    if distinct.sum() < FEWEST_SERIES:
        return None
    points, _ = principal_coordinates(square[np.ix_(distinct, distinct)] / square.max(), DIMENSIONS)
    observed, widths = _separation(points), UNIFORM * points.std(axis=0)
    uniform = (random.random(points.shape) * widths for _ in range(REFERENCES))
    references = np.array([_separation(one) for one in uniform])
    pvalue = float(1 + (references >= observed).sum()) / (1 + REFERENCES)
    return Structure(pvalue <= LEVEL, observed, float(references.mean()), pvalue)
