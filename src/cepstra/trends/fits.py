"""Generalised least squares of many records, under every noise model and shape of trend."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cache

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from cepstra.core.arrays import Flags, Floats, Integers, group_equal
from cepstra.trends.layout import DEGREES, Layout, lay_out
from cepstra.trends.noise import noise_models, whiten

Record = tuple[Floats, Floats]
"""The times and the values of a series, of a part of it, or of a difference between series."""

# Columns filtered at once. More would leave the processor's cache.
_BATCH_COLUMNS = 96
# Variation below this share of the values' size is rounding error.
ROUNDING = 1e-13

# Standard deviations, as shares of the record. A bump at an end is a bend there.
_BUMP_WIDTHS = (0.07, 0.125, 0.25)
_STEP_WIDTH = 0.03
_STEP_PLACES = np.linspace(0.2, 0.8, 7)
_QUADRATURE_POINTS = 64
# A shape is never taken to explain more than rounding allows, nor to count less than this log.
_LEAST_LEFT, _NEGLIGIBLE_LOG = 1e-13, -50


@dataclass(frozen=True, eq=False)
class Block:
    """Records at the same times, as rows. `indices` numbers them among all that are fitted.

    `sizes` are those of the values that the rows were computed from, and so set their rounding.
    """

    indices: Integers
    layout: Layout
    rows: Floats
    sizes: Floats


@dataclass(frozen=True, eq=False)
class Fits:
    """A row a record. The last axis is the noise model, and a middle one runs over `DEGREES`.

    `slope` is that of ordinary least squares. A fit of some degree gives it a `variance`, on
    `freedom` degrees of freedom, and has a log likelihood that `gains` on that of the null
    hypothesis. `null` and `line` are restricted log likelihoods, of that hypothesis and of a
    line. `shape_gain` is the gain of a bump or step. Degrees beyond the record's
    reach gain -∞. An `exact` record is a line to within rounding, and has no noise to fit.
    `largest_residual` is that of its bins from the line, `width` is theirs, and `prior` weighs the
    models.
    """

    slope: Floats
    exact: Flags
    largest_residual: Floats
    width: Floats
    prior: Floats
    null_freedom: Floats
    null: Floats
    line: Floats
    shape_gain: Floats
    freedom: Floats
    gains: Floats
    variance: Floats


@dataclass(frozen=True, eq=False)
class _Reduced:
    """A block's bins: the regressors, then each record's residuals scaled to a largest of 1."""

    indices: Integers
    columns: Floats
    gaps: Integers
    sparseness: Floats
    width: float
    prior: Floats
    basis_slopes: Floats
    slopes: Floats
    scales: Floats
    exact: Flags


def blocks_of(
    records: Sequence[Record],
    periods: tuple[float, ...],
    widths: Floats | None = None,
    sizes: Floats | None = None,
    first: int = 0,
) -> Iterator[Block]:
    """The records, numbered from `first`, in blocks of equal times.

    `widths` asks for bins of these widths. `sizes` are by default those of the records' values.
    """
    for members in group_equal(times for times, _ in records):
        rows = np.array([records[i][1] for i in members])
        width = None if widths is None else widths[members[0]]
        layout = lay_out(records[members[0]][0], periods, width)
        own_sizes = np.abs(rows).max(axis=1) if sizes is None else sizes[members]
        yield Block(first + members, layout, rows, own_sizes)


def fit_blocks(blocks: Iterable[Block], null_degree: int) -> Fits:
    """The records in the order of their indices. The null is a level (0) or a line (1)."""
    batches: dict[tuple[int, int, int], list[_Reduced]] = {}
    for block in blocks:
        for part in _reduced(block):
            key = (block.layout.fixed, block.layout.degree, len(part.indices))
            batches.setdefault(key, []).append(part)
    count = sum(len(part.indices) for alike in batches.values() for part in alike)
    whole: dict[str, Floats] = {}
    for (fixed, degree, records), alike in batches.items():
        together = max(_BATCH_COLUMNS // (fixed + degree + records), 1)
        for start in range(0, len(alike), together):
            parts = alike[start : start + together]
            fits = _fit_alike(parts, fixed, degree, null_degree)
            indices = np.concatenate([part.indices for part in parts])
            for name in (field.name for field in fields(Fits)):
                array = getattr(fits, name)
                if name not in whole:
                    whole[name] = np.empty((count, *array.shape[1:]), array.dtype)
                whole[name][indices] = array
    return Fits(**whole)  # type: ignore[arg-type]


def _reduced(block: Block) -> Iterator[_Reduced]:
    layout = block.layout
    prior = noise_models().prior(layout)
    for start in range(0, len(block.rows), _BATCH_COLUMNS):
        some = slice(start, start + _BATCH_COLUMNS)
        slopes, residuals = layout.fit_line(block.rows[some])
        binned, rounding = layout.binned(residuals), ROUNDING * block.sizes[some]
        rise = np.abs(slopes) * (layout.times[-1] - layout.times[0])
        scales = np.abs(binned).max(axis=1)
        exact = scales <= rounding
        slopes[exact & (rise <= rounding)] = 0
        scales[exact] = 1
        columns = np.hstack([layout.design, binned.T / scales])
        lattice = layout.gaps, layout.sparseness, layout.width, prior
        yield _Reduced(block.indices[some], columns, *lattice, layout.slopes, slopes, scales, exact)


def _fit_alike(parts: Sequence[_Reduced], fixed: int, degree: int, null_degree: int) -> Fits:
    """Blocks of one shape. Arrays run over blocks, models, regressors or degrees, and records."""
    size, held, records = fixed + degree, fixed + null_degree, len(parts[0].indices)
    bins = np.array([len(part.columns) for part in parts], dtype=float)
    white, log_determinant = whiten(*_padded(parts))
    slopes, scales, exact = (
        np.array([getattr(part, name) for part in parts])[:, None, None]
        for name in ("slopes", "scales", "exact")
    )
    products = white[..., :size].mT @ white
    factor = np.asarray(np.linalg.cholesky(products[..., :size]), dtype=float)
    basis_slopes = np.array([part.basis_slopes for part in parts])[:, None, :, None]
    # In the factor's basis each regressor adds a term to every sum, so all degrees come at once.
    inverse = np.linalg.inv(factor)
    scores, weights = inverse @ products[..., size:], inverse[..., fixed:] @ basis_slopes
    used = fixed + np.minimum(DEGREES, degree)
    within = (np.arange(size) < used[:, None]).astype(float)
    total = np.einsum("rgbc,rgbc->rgc", white[..., size:], white[..., size:])[:, :, None]
    squares = np.where(exact, 1.0, np.maximum(total - within @ scores**2, ROUNDING * total))
    freedom = (bins[:, None] - used)[:, None, :, None]
    # A fit would move the slope of ordinary least squares, so that shift is part of its error.
    variance = (within @ weights**2) * squares / freedom + (within @ (weights * scores)) ** 2

    null_squares, null_freedom = squares[:, :, :1], (bins - held)[:, None, None, None]
    if not null_degree:
        scores[:, :, fixed, None] += slopes / scales / weights[:, :, fixed, None]
        null_squares = null_squares + scores[:, :, fixed, None] ** 2
    pivots = 2 * np.log(np.diagonal(factor, axis1=2, axis2=3))

    def restricted(count: int, left: Floats) -> Floats:
        volume = (log_determinant + pivots[..., :count].sum(axis=2))[..., None, None]
        return -0.5 * (volume + (bins - count)[:, None, None, None] * np.log(left))

    gains = null_freedom / 2 * np.log(null_squares / squares)
    gains[:, :, np.greater(DEGREES, degree)] = -np.inf
    shape = _shape_gain(
        factor.mT[:, :, held:, fixed:], scores[:, :, held:] / np.sqrt(null_squares), null_freedom
    )

    def by_record(array: Floats) -> Floats:
        return array.transpose(0, 3, 2, 1).reshape(slopes.size, array.shape[2], -1)

    return Fits(
        slope=slopes.ravel(),
        exact=exact.ravel(),
        largest_residual=np.where(exact, 0, scales).ravel(),
        width=np.repeat([part.width for part in parts], records),
        prior=np.repeat([part.prior for part in parts], records, axis=0),
        null_freedom=np.repeat(bins - held, records),
        null=by_record(restricted(held, null_squares))[:, 0],
        line=by_record(restricted(fixed + 1, squares[:, :, :1]))[:, 0],
        shape_gain=by_record(shape)[:, 0],
        freedom=np.repeat(freedom[:, 0, :, 0], records, axis=0),
        gains=by_record(gains),
        variance=by_record(variance * scales**2),
    )


def _padded(parts: Sequence[_Reduced]) -> tuple[Floats, Integers, Floats]:
    shape = (len(parts), max(len(part.columns) for part in parts))
    columns = np.zeros((*shape, parts[0].columns.shape[1]))
    gaps, sparseness = np.ones(shape, np.int64), np.full(shape, np.inf)
    for i, part in enumerate(parts):
        own = np.s_[i, : len(part.columns)]
        columns[own], gaps[own], sparseness[own] = part.columns, part.gaps, part.sparseness
    return columns, gaps, sparseness


@cache
def shapes(degree: int) -> Floats:
    """A column for each bump and step, with its Legendre coefficients of degree 1 to `degree`."""
    nodes, weights = leggauss(_QUADRATURE_POINTS)
    t = (nodes[:, None] + 1) / 2
    bumps = [
        np.exp(-0.5 * ((t - np.linspace(0, 1, round(1 / width) + 1)) / width) ** 2)
        for width in _BUMP_WIDTHS
    ]
    curves = np.hstack([*bumps, np.tanh((t - _STEP_PLACES) / (2 * _STEP_WIDTH))])
    projection = legvander(nodes, degree).T * weights * (np.arange(degree + 1)[:, None] + 0.5)
    return (projection @ curves)[1:]


def _shape_gain(basis: Floats, scores: Floats, freedom: Floats) -> Floats:
    """The log of the mean, over the shapes, of the likelihood ratio of adding that one shape.

    `basis` has the whitened polynomials as columns, and `scores` the whitened records, scaled to
    a sum of squares of 1. Both are in the same orthonormal coordinates, apart from the null's.
    """
    directions = basis @ shapes(basis.shape[-1])
    lengths = np.sqrt(np.einsum("...ks,...ks->...s", directions, directions))[..., None, :]
    left = (directions / np.maximum(lengths, np.finfo(float).tiny)).mT @ scores
    left *= left
    np.subtract(1, left, out=left)
    least = np.maximum(left.min(axis=-2, keepdims=True), _LEAST_LEFT)
    # Single precision is ample for ratios to the best shape's, and several times as fast.
    ratios = np.divide(left, least, out=np.empty(left.shape, np.float32), casting="same_kind")
    np.log(np.maximum(ratios, 1, out=ratios), out=ratios)
    ratios *= (-freedom / 2).astype(np.float32)
    np.exp(np.maximum(ratios, _NEGLIGIBLE_LOG, out=ratios), out=ratios)
    return np.log(ratios.mean(axis=-2, keepdims=True)) - freedom / 2 * np.log(least)
