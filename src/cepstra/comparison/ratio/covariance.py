"""Covariances of the coefficients.

A contrast θ_j - θ_k has covariance V_j + V_k, so one (p + 1)² block a series says everything.
"""

import numpy as np

from cepstra.comparison.ratio.design import RatioDesign
from cepstra.comparison.ratio.grid import Batch, FrequencyGrid
from cepstra.comparison.ratio.solver import Binned, evaluate, weighted_products
from cepstra.core.arrays import Floats
from cepstra.core.autoregression import excess_kurtosis, gain, whiten
from cepstra.errors import CepstraError
from cepstra.spectra.periodograms import (
    daniell_sources,
    daniell_weights,
    fourier_frequencies,
    ordinates,
)

MOST_SANDWICH_PARAMETERS = 2500
# At this length a series' own kurtosis counts as much as the average of all.
KURTOSIS_LENGTH = 200
LEAST_KURTOSIS = -1.0
# N values of Student's t with 8 to 14 degrees of freedom understate its kurtosis by about this / N.
KURTOSIS_SHORTFALL = 30


def information(counts: Floats, basis: Floats) -> Floats:
    """Σ_i n_ji Z_i Z_iᵀ, (..., k, k). Its inverse is the V_j that (3.16) of the thesis implies."""
    blocks = weighted_products(counts.reshape(-1, len(basis)), basis).T
    return blocks.reshape(*counts.shape[:-1], *blocks.shape[1:])


def inflation(data: Binned, smooth: int) -> Floats:
    """(n + 1)/n for n effective ordinates in a bin: the price of an unknown common spectrum.

    On raw periodograms of G equally long series this is (G + 1)/G, which (3.16) lacks.
    """
    borrowed = 1 / (daniell_weights(smooth) ** 2).sum() - 1
    return 1 + 1 / (data.totals.mean(axis=(1, 2)) + borrowed * data.log_sums.shape[1])


def model_blocks(design: RatioDesign, order: int) -> Floats:
    """V_j for normal series that follow the model, (G, k, k)."""
    basis = design.matrix(order)
    blocks = np.empty((len(design.data), order + 1, order + 1))
    # A second-order term: k coefficients from m raw ordinates vary by about k/m more.
    noise = (order + 1) * (daniell_weights(design.smooth) ** 2).sum()
    for batch in design.grid.batches:
        bread = np.linalg.inv(information(np.diff(batch.edges).astype(float), basis))
        influence = _influence(batch, basis, design.smooth) @ bread
        blocks[batch.members] = influence.T @ influence * (1 + noise / np.ptp(batch.edges))
    return blocks * inflation(design.binned, design.smooth)


def level_variances(design: RatioDesign) -> Floats:
    """What heavy tails and leakage add to the variance of each series' a_0.

    Innovations with excess kurtosis κ add κ/N. Leakage shifts a_0 by an amount that can be
    measured, and whose square is added.
    """
    grid, lengths = design.grid, design.data.lengths
    values = design.data.values if grid.uniform else design.whitened.residuals
    kurtosis, leakage = tails_and_leakage(grid, values)
    kurtosis += (kurtosis.mean() - kurtosis) * KURTOSIS_LENGTH / (KURTOSIS_LENGTH + lengths)
    kurtosis += np.maximum(kurtosis, 0) * KURTOSIS_SHORTFALL / lengths
    shift = (leakage - leakage.mean()) ** 2 * len(lengths) / (len(lengths) - 1)
    return np.maximum(kurtosis, LEAST_KURTOSIS) / lengths + shift


def tails_and_leakage(grid: FrequencyGrid, values: Floats) -> tuple[Floats, Floats]:
    """Each series' innovation kurtosis, and the log of the factor by which leakage lifts it.

    A periodogram joins the end of a series to its start. The jump there acts as one large
    innovation, which whitening removes.
    """
    own = whiten(values, grid.offsets)
    leakage = np.empty(len(grid.steps))
    for batch in grid.batches:
        flat = gain(own.partials[batch.members], fourier_frequencies(batch.length))
        joined = (ordinates(grid.rows(values, batch)) * flat).sum(axis=1)
        leakage[batch.members] = np.log(joined / ordinates(grid.rows(own.residuals, batch)).sum(1))
    return excess_kurtosis(own.residuals, grid.offsets), leakage


def sandwich_variances(design: RatioDesign, coefficients: Floats, reference: int) -> Floats:
    """The diagonal of D⁻¹UD⁻¹ (Theorem 3.4.1), (G, k), which does not need the model to hold.

    The unknown spectra enter through the fitted counts, averaged over about √m bins.
    """
    series, size = coefficients.shape
    if coefficients.size > MOST_SANDWICH_PARAMETERS:
        raise CepstraError(
            f"Sandwich errors are limited to {MOST_SANDWICH_PARAMETERS:,} coefficients, and this "
            f"model has {coefficients.size:,}.",
            "Use standard_errors, or fewer series.",
        )
    data, basis = design.binned, design.matrix(size - 1)
    counts, totals = data.counts[0], data.totals[0, 0]
    shares = _moving_average(evaluate(data, basis, coefficients[None])[1][0] / counts) * counts
    shares /= shares.sum(axis=0)
    bread, meat = _sandwich_parts(shares, totals, counts, basis)
    kept = np.repeat(np.arange(series) != reference, size)
    inverse = np.linalg.inv(bread[np.ix_(kept, kept)])
    variances = np.zeros(series * size)
    variances[kept] = np.vecdot(inverse @ meat[np.ix_(kept, kept)], inverse)
    return variances.reshape(series, size) * inflation(data, design.smooth)


def _sandwich_parts(
    shares: Floats, totals: Floats, counts: Floats, basis: Floats
) -> tuple[Floats, Floats]:
    """D = Σ_i C_i ⊗ Z_i Z_iᵀ and U = Σ_i C_i diag(1/n) C_i ⊗ Z_i Z_iᵀ, C = n(diag s - ssᵀ)."""

    def outer(left: Floats, right: Floats) -> Floats:
        first, second = ((x[:, None] * basis.T).reshape(-1, len(basis)) for x in (left, right))
        return first @ second.T

    def diagonal(weights: Floats) -> Floats:
        blocks = np.einsum("jab,jk->jakb", information(weights, basis), np.eye(len(weights)))
        return blocks.reshape(len(weights) * basis.shape[1], -1)

    squares = (totals * shares) ** 2 / counts
    cross = outer(squares - shares * squares.sum(axis=0) / 2, shares)
    bread = diagonal(totals * shares) - outer(totals * shares, shares)
    return bread, diagonal(squares) - cross - cross.T


def _moving_average(rows: Floats) -> Floats:
    reach = int(np.sqrt(rows.shape[1]))
    sums = np.cumsum(np.pad(rows, ((0, 0), (reach + 1, reach)), mode="symmetric"), axis=1)
    return (sums[:, 2 * reach + 1 :] - sums[:, : rows.shape[1]]) / (2 * reach + 1)


def _influence(batch: Batch, basis: Floats, smooth: int) -> Floats:
    """The weight of each raw ordinate in the score, times its standard deviation."""
    weights = np.zeros((batch.length // 2, basis.shape[1]))
    weights[batch.edges[0] : batch.edges[-1]] = np.repeat(basis, np.diff(batch.edges), axis=0)
    influence, sources = np.zeros_like(weights), daniell_sources(smooth, batch.length)
    for shift, weight in enumerate(daniell_weights(smooth)):
        np.add.at(influence, sources[shift : shift + len(weights)], weight * weights)
    if batch.length % 2 == 0:
        influence[-1] *= np.sqrt(2)  # The Nyquist ordinate has one degree of freedom.
    return influence
