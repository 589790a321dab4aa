"""Maximise the ratio model's likelihood for a batch of data sets, in time linear in the series.

With n_ji ordinates summing to S_ji for series j in bin i, and η_ji = θ_j·Z_i,

    l(θ) = Σ_ij n_ji (log S_ji - η_ji) - Σ_i n_i log Σ_j S_ji exp(-η_ji),   n_i = Σ_j n_ji.

With every n_ji = 1 this is (3.5) of Savvides (2008). It is concave, and unchanged when one
vector is added to every θ_j, so no series is a reference here: only differences have meaning.
"""

from dataclasses import dataclass

import numpy as np

from cepstra.core.arrays import Flags, Floats, Integers

# A tolerance bounds each series' Newton decrement, about twice the likelihood left to gain.
EXACT = 1e-14
ROUGH = 1e-2
MOST_STEPS = 1000
PLAIN_STEPS = 2  # The first steps are too far from linear to extrapolate from.
ROUNDING = 1e-12
# Series are stepped in slices of about this many numbers, which stay in the processor's cache.
SLICE = 1 << 16


@dataclass(frozen=True, eq=False)
class Binned:
    """R data sets of G series in m bins: `log_sums` (R, G, m), and `counts` (1 or R, 1 or G, m)."""

    log_sums: Floats
    counts: Floats

    @classmethod
    def of_ordinates(cls, ordinates: Floats) -> "Binned":
        """Periodograms (R, G, m) of equally long series."""
        return cls(np.log(ordinates), np.ones((1, 1, ordinates.shape[-1])))

    @property
    def totals(self) -> Floats:
        """The ordinates of all series in each bin, (1 or R, 1, m)."""
        repeats = self.log_sums.shape[1] // self.counts.shape[1]
        return self.counts.sum(axis=1, keepdims=True) * repeats


@dataclass(frozen=True, eq=False)
class Solution:
    """`coefficients` is (R, G, p + 1); the rest have one entry a data set."""

    coefficients: Floats
    log_likelihood: Floats
    converged: Flags
    steps: Integers


def evaluate(data: Binned, basis: Floats, coefficients: Floats) -> tuple[Floats, Floats]:
    """The log likelihood (R,), and the fitted counts (R, G, m), whose mean is `counts`."""
    fitted = _product(coefficients, basis.T)
    np.subtract(data.log_sums, fitted, out=fitted)
    fitted -= fitted.max(axis=1, keepdims=True)
    linear = (fitted * data.counts).sum(axis=(1, 2))
    np.exp(fitted, out=fitted)
    sums, totals = fitted.sum(axis=1, keepdims=True), data.totals
    fitted *= totals / sums
    return linear - (totals * np.log(sums)).sum(axis=(1, 2)), fitted


def null_log_likelihood(data: Binned) -> Floats:
    """l(0), where all spectra are equal."""
    sets, series, bins = data.log_sums.shape
    return evaluate(data, np.ones((bins, 1)), np.zeros((sets, series, 1)))[0]


def solve(
    data: Binned,
    basis: Floats,
    *,
    start: Floats | None = None,
    constraints: Floats | None = None,
    tolerance: float = EXACT,
) -> Solution:
    """Fit each data set, with `constraints` (d, G, p + 1) · θ = 0 if given.

    Each series takes a damped Newton step in its own block of the Hessian, scaled so that the
    step is exact for two series, and corrected by the step before. A step that lowers the
    likelihood is halved. The rows of `constraints` must be orthonormal.
    """
    if start is None:
        start = _product(data.log_sums - np.log(data.counts), np.linalg.pinv(basis).T.astype(float))
    theta = _feasible(start, constraints)
    sets = len(theta)
    found = Solution(theta.copy(), np.empty(sets), np.zeros(sets, bool), np.zeros(sets, np.int64))
    active = np.arange(sets)
    value, fitted = evaluate(data, basis, theta)
    last_step = last_move = np.zeros_like(theta)
    for taken in range(1, MOST_STEPS + 1):
        gradient = _feasible(_product(fitted, basis) - data.counts @ basis, constraints)
        step = _newton_step(data, basis, fitted, gradient, constraints)
        decrements = np.vecdot(gradient, step)
        done = decrements.max(axis=1) < tolerance
        move = (
            _extrapolated(step, last_step, last_move, gradient)
            if taken > PLAIN_STEPS
            else step.copy()
        )
        if (leaving := done | (taken == MOST_STEPS)).any():
            places, staying = active[leaving], ~leaving
            found.coefficients[places] = (theta + step * done[:, None, None])[leaving]
            found.log_likelihood[places] = (value + done * decrements.sum(axis=1) / 2)[leaving]
            found.converged[places], found.steps[places] = done[leaving], taken
            if leaving.all():
                break
            active, value = active[staying], value[staying]
            theta, step, move = theta[staying], step[staying], move[staying]
            data = _subset(data, staying)
        last_step, (last_move, value, fitted) = step, _advance(data, basis, theta, move, value)
        theta = theta + last_move
    return found


def weighted_products(weights: Floats, basis: Floats) -> Floats:
    """Σ_i w_i Z_i Z_iᵀ for each row of weights (n, m), as (k, k, n)."""
    size = basis.shape[1]
    if len(weights) <= size:
        return np.moveaxis((weights[:, None, :] * basis.T) @ basis, 0, -1)
    products = (basis.T[:, None, :] * basis.T).reshape(size * size, -1)
    return (products @ weights.T).reshape(size, size, -1)


def _extrapolated(step: Floats, last_step: Floats, last_move: Floats, gradient: Floats) -> Floats:
    """Anderson's secant correction for what the blocks leave out, where it still leads uphill."""

    def inner(left: Floats, right: Floats) -> Floats:
        return np.vecdot(left.reshape(len(step), -1), right.reshape(len(step), -1))[:, None, None]

    change = step - last_step
    share = np.clip(inner(change, step) / (inner(change, change) + np.finfo(float).tiny), -2, 1)
    correction = share * (last_move + change)
    return step - correction * (2 * inner(gradient, correction) < inner(gradient, step))


def _newton_step(
    data: Binned, basis: Floats, fitted: Floats, gradient: Floats, constraints: Floats | None
) -> Floats:
    """The step (R, G, k) of each series by its own block of the Hessian."""
    totals, size = data.totals, basis.shape[1]
    # Damping in proportion to the gradient bounds a step far out and vanishes at the maximum.
    damping = np.sqrt(np.vecdot(gradient, gradient)) / (4 * size) + ROUNDING
    step = np.empty_like(gradient)
    width = max(1, SLICE // (len(fitted) * max(len(basis), size * size)))
    whole = constraints is not None or len(fitted) > 1
    for first in [0] if whole else range(0, fitted.shape[1], width):
        part = slice(None) if whole else slice(first, first + width)
        counts = data.counts if data.counts.shape[1] == 1 else data.counts[:, part]
        curvature = totals - fitted[:, part]
        curvature *= fitted[:, part]
        curvature /= totals - counts
        blocks = weighted_products(curvature.reshape(-1, len(basis)), basis)
        blocks[range(size), range(size)] += damping[:, part].ravel()
        if constraints is None:
            right = gradient[:, part].reshape(-1, size).T.copy()
            step[:, part] = _solve_blocks(blocks, right).T.reshape(len(fitted), -1, size)
        else:
            step = _constrained_step(blocks, gradient, constraints)
    return step


def _solve_blocks(blocks: Floats, right: Floats) -> Floats:
    """Solve the positive definite systems (k, k, n) x = (k, n), overwriting both.

    Elimination across all n at once is several times quicker than one LAPACK call a system.
    """
    size = len(right)
    if right.shape[1] <= 4 * size:
        return np.linalg.solve(blocks.T, right.T[..., None])[..., 0].T.astype(float)
    for pivot in range(size - 1):
        rest = slice(pivot + 1, size)
        factors = blocks[pivot, rest] / blocks[pivot, pivot]
        blocks[rest, rest] -= factors[:, None] * blocks[pivot, rest]
        right[rest] -= factors * right[pivot]
    for pivot in range(size - 1, -1, -1):
        right[pivot] /= blocks[pivot, pivot]
        right[:pivot] -= blocks[:pivot, pivot] * right[pivot]
    return right


def _constrained_step(blocks: Floats, gradient: Floats, constraints: Floats) -> Floats:
    """The Newton step that keeps to the constraints, by Lagrange multipliers."""
    sets, series, size = gradient.shape
    inverses = np.linalg.inv(blocks.T).reshape(sets, series, size, size)
    free = (inverses @ gradient[..., None]).reshape(sets, -1, 1)
    pulls = (inverses @ constraints.transpose(1, 2, 0)).reshape(sets, series * size, -1)
    rows = constraints.reshape(len(constraints), -1)
    step = free - pulls @ np.linalg.solve(rows @ pulls, rows @ free)
    return _feasible(step.reshape(gradient.shape), constraints)


def _advance(
    data: Binned, basis: Floats, theta: Floats, step: Floats, before: Floats
) -> tuple[Floats, Floats, Floats]:
    """The step, halved in each data set until the likelihood does not fall, and the fit there."""
    value, fitted = evaluate(data, basis, theta + step)
    floor = before - ROUNDING * (np.abs(before) + 1)
    for _ in range(60):
        worse = value < floor
        if not worse.any():
            break
        step[worse] /= 2
        value[worse], fitted[worse] = evaluate(_subset(data, worse), basis, (theta + step)[worse])
    return step, value, fitted


def _feasible(theta: Floats, constraints: Floats | None) -> Floats:
    if constraints is None:
        return theta
    return theta - np.tensordot(np.tensordot(theta, constraints, ((1, 2), (1, 2))), constraints, 1)


def _subset(data: Binned, chosen: Flags) -> Binned:
    counts = data.counts if len(data.counts) == 1 else data.counts[chosen]
    return Binned(data.log_sums[chosen], counts)


def _product(stack: Floats, matrix: Floats) -> Floats:
    """`stack @ matrix` as one matrix product rather than one a data set."""
    return (stack.reshape(-1, len(matrix)) @ matrix).reshape(*stack.shape[:2], -1)
