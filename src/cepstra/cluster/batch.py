"""The thesis' eight distances and their DIANA scores for many simulated data sets at once."""

from collections.abc import Iterable

import numpy as np

from cepstra.cluster.divisive import banners
from cepstra.cluster.scores import confusion, similarity_of
from cepstra.cluster.trees import cut_banner, split_order
from cepstra.comparison.ratio.solver import Binned, solve
from cepstra.core.arrays import Floats, Integers
from cepstra.distance.features import (
    contrast_traces,
    divergence_metric,
    normalised_periodograms,
    pvalue_distances,
)
from cepstra.distance.metrics import CODES, fill_condensed
from cepstra.spectra.expansion import basis_matrix
from cepstra.spectra.periodograms import fourier_frequencies, ordinates

Key = tuple[str, int | None]


def _condensed(features: Floats, metric: str) -> Floats:
    sets, count, _ = features.shape
    pairs = np.empty((sets, count * (count - 1) // 2))
    for columns, out in zip(np.ascontiguousarray(features.swapaxes(1, 2)), pairs, strict=True):
        fill_condensed(columns, CODES[metric], out)
    return pairs


def thesis_distances(values: Floats, orders: Iterable[int], smooth: int = 0) -> dict[Key, Floats]:
    """Condensed matrices (R, pairs) of R data sets (R, G, N), by name and order (None if unused).

    As in the thesis' program, a line is removed from each series, and the last series serves in
    the fit but is not clustered. "PVAL" refers the squared distance to its chi-square law;
    "PVAL_ROOT" refers the distance itself, as the program does by mistake.
    """
    length = values.shape[-1]
    normalised = normalised_periodograms(values[:, :-1], smooth, detrend=True)
    logarithms = np.log(normalised)
    found: dict[Key, Floats] = {
        ("J", None): _condensed(normalised, divergence_metric(length)),
        ("NP", None): _condensed(normalised, "euclidean"),
        ("LNP", None): _condensed(logarithms, "euclidean"),
        ("ABSNP", None): _condensed(normalised, "root_absolute"),
        ("ABSLNP", None): _condensed(logarithms, "root_absolute"),
    }
    data = Binned.of_ordinates(ordinates(values, smooth, detrend=True))
    for order in orders:
        cepstra = solve(data, basis_matrix(fourier_frequencies(length), order)).coefficients[:, :-1]
        # The program's information matrix, unlike its likelihood, has the Nyquist frequency.
        basis = basis_matrix(fourier_frequencies(length, nyquist=True), order)
        traces = contrast_traces(np.linalg.inv(basis.T @ basis).astype(float)[None])
        found["EUCLCEP", order] = plain = _condensed(cepstra, "euclidean")
        found["ABSCEP", order] = _condensed(cepstra, "root_absolute")
        found["PVAL", order] = pvalue_distances(plain**2, traces, "bonferroni")
        found["PVAL_ROOT", order] = pvalue_distances(plain, traces, "bonferroni")
    return found


def batch_similarity(pairs: Floats, truth: Integers) -> Floats:
    """The similarity index of DIANA's cut of each condensed matrix into the true number."""
    classes, codes = np.unique(truth, return_inverse=True)
    orders, heights = banners(pairs, len(truth))
    clusters = cut_banner(orders, split_order(heights)[:, : len(classes) - 1])
    return similarity_of(confusion(codes, clusters))


def thesis_similarities(
    values: Floats, truth: Iterable[int], orders: Iterable[int], smooth: int = 0
) -> dict[Key, Floats]:
    """The similarity index (R,) for each of `thesis_distances`. `truth` classes all G series."""
    clustered = np.array(list(truth))[:-1]
    matrices = thesis_distances(values, orders, smooth)
    return {key: batch_similarity(pairs, clustered) for key, pairs in matrices.items()}
