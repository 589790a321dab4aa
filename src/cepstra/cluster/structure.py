"""Is there cluster structure at all, or would one cloud of points split as well?"""

from dataclasses import dataclass

import numpy as np

from cepstra.cluster.divisive import diana
from cepstra.cluster.matrix import Distances
from cepstra.cluster.silhouettes import silhouettes, square_sums
from cepstra.series import Floats

FEWEST_SERIES = 6
SAMPLE = 300
REFERENCES = 99
DIMENSIONS = 20
MOST_CLUSTERS = 8
LEVEL = 0.05


@dataclass(frozen=True)
class Structure:
    """`separation` of the data, the mean and p-value of that of structureless clouds."""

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
    values = np.where(values > 1e-12 * values[-1], values, 0)[::-1]
    kept, vectors = values[:dimensions], vectors[:, ::-1][:, :dimensions]
    signs = np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(len(kept))])
    return vectors * signs * np.sqrt(kept) * scale, kept / (values.sum() or 1.0)


def _separation(ids: tuple[str, ...], points: Floats, random: np.random.Generator) -> float:
    """The best mean silhouette of any cut, with clusters weighted by the log of their size.

    The plain mean is high whenever one outlier is split from all the rest.
    """
    cloud = Distances(ids, features=points)
    tree, sums = diana(cloud.condensed), square_sums(cloud.square())
    best = 0.0
    for k in range(2, min(MOST_CLUSTERS, len(ids) // 2) + 1):
        clusters = tree.cut(k)
        sizes = np.bincount(clusters)[1:]
        if (sizes > 1).sum() > 1:
            means = np.bincount(clusters, silhouettes(sums, clusters, random).widths)[1:] / sizes
            best = max(best, np.average(means, weights=np.log(sizes)))
    return float(best)


def check_structure(distances: Distances, random: np.random.Generator) -> Structure:
    """Compare the data with uniform clouds that spread as far along its principal axes.

    Of the clouds with one mode the uniform splits best, so the test errs towards no structure.
    """
    if len(distances) > SAMPLE:
        distances = distances.select(np.sort(random.choice(len(distances), SAMPLE, replace=False)))
    points, shares = principal_coordinates(distances.square(), DIMENSIONS)
    points = points[:, : max(np.count_nonzero(shares), 1)]
    widths = np.sqrt(12) * points.std(axis=0)
    observed = _separation(distances.ids, points, random)
    clouds = (random.random(points.shape) * widths for _ in range(REFERENCES))
    references = np.array([_separation(distances.ids, cloud, random) for cloud in clouds])
    pvalue = float(1 + (references >= observed).sum()) / (1 + REFERENCES)
    return Structure(pvalue <= LEVEL, observed, float(references.mean()), pvalue)
