"""Null hypotheses in the ratio model, and their likelihood-ratio, Wald and score statistics."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cepstra.comparison.ratio.covariance import inflation, information
from cepstra.comparison.ratio.design import criteria, solve_orders
from cepstra.comparison.ratio.solver import Binned, evaluate, solve
from cepstra.core.arrays import Flags, Floats, Integers
from cepstra.errors import CepstraError, require_choice

STATISTICS = ("lr", "wald", "score")


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """Only the first `free` coefficients differ between series, or `constraints` · θ = 0."""

    name: str
    free: int = 0
    constraints: Floats | None = None

    @classmethod
    def of(cls, hypothesis: ArrayLike, series: int, orders: range) -> "Hypothesis":
        """From "equal", "proportional" or the matrix A of Aθ = 0."""
        if not isinstance(hypothesis, str):
            return cls("linear", constraints=_constraints(hypothesis, series, orders))
        require_choice("hypothesis", hypothesis, ("equal", "proportional"))
        if hypothesis == "proportional" and orders[0] == 0:
            raise CepstraError(
                "At order 0 the model takes the spectra to be proportional, so it cannot test it.",
                "Use an order of 1 or more.",
            )
        return cls(hypothesis, free=int(hypothesis == "proportional"))

    def degrees_of_freedom(self, series: int, order: int) -> int:
        if self.constraints is not None:
            return len(self.constraints)
        return (series - 1) * (order + 1 - self.free)


@dataclass(frozen=True, eq=False)
class Statistics:
    """For each data set: the chosen order, and the statistic at that order.

    `penalised` is the statistic less the criterion's charge for orders above the lowest. It does
    not jump when the chosen order does, so its tail can be extrapolated.
    """

    orders: Integers
    statistics: Floats
    penalised: Floats
    converged: Flags


@dataclass(frozen=True, eq=False)
class Procedure:
    """How to get from periodograms to a statistic: the same for real and for resampled data.

    With `published`, Wald and score statistics use (3.16) without `covariance.inflation`.
    """

    hypothesis: Hypothesis
    orders: range
    statistic: str = "lr"
    penalty: float = 2.0
    smooth: int = 0
    published: bool = False

    def __post_init__(self) -> None:
        require_choice("statistic", self.statistic, STATISTICS)

    def run(
        self, data: Binned, basis: Floats, tolerance: float, start: Floats | None = None
    ) -> Statistics:
        """Test each data set. `basis` has a column for every order up to the highest."""
        sets, series, _ = data.log_sums.shape
        path = solve_orders(data, basis, self.orders, tolerance, start)
        chosen = criteria(path, self.penalty).argmin(axis=0)
        converged = np.all([fit.converged for fit in path], axis=0)
        if self.statistic == "wald":
            values = [self._wald(data, basis, fit.coefficients) for fit in path]
        else:
            value, fitted, null_converged = self._null_fit(data, basis, tolerance)
            converged &= null_converged
            if self.statistic == "lr":
                values = [2 * (fit.log_likelihood - value) for fit in path]
            else:
                scores = (score_statistic(data, basis[:, : p + 1], fitted) for p in self.orders)
                values = [score * self._inflation(data) for score in scores]
        statistics = np.maximum(np.array(values)[chosen, np.arange(sets)], 0)
        penalised = np.maximum(statistics - self.penalty * (series - 1) * chosen, 0)
        return Statistics(self.orders[0] + chosen, statistics, penalised, converged)

    def _null_fit(
        self, data: Binned, basis: Floats, tolerance: float
    ) -> tuple[Floats, Floats, Flags]:
        """The log likelihood and the fitted counts under the hypothesis, and convergence."""
        sets, series, _ = data.log_sums.shape
        constraints, free = self.hypothesis.constraints, self.hypothesis.free
        if constraints is None and not free:
            value, fitted = evaluate(data, basis[:, :1], np.zeros((sets, series, 1)))
            return value, fitted, np.ones(sets, bool)
        columns = basis[:, : free or self.orders[0] + 1]
        fit = solve(data, columns, constraints=constraints, tolerance=tolerance)
        return fit.log_likelihood, evaluate(data, columns, fit.coefficients)[1], fit.converged

    def _wald(self, data: Binned, basis: Floats, theta: Floats) -> Floats:
        """(Aθ)ᵀ (A V Aᵀ)⁻¹ (Aθ), which is (3.18) with its middle matrix inverted."""
        sets, series, size = theta.shape
        blocks = np.linalg.inv(information(data.counts, basis[:, :size]))
        constraints, free = self.hypothesis.constraints, self.hypothesis.free
        if constraints is None:
            precision, tested = np.linalg.inv(blocks[..., free:, free:]), theta[..., free:, None]
            weighted = (precision @ tested).mean(axis=1, keepdims=True)
            spread = tested - np.linalg.solve(precision.mean(axis=1, keepdims=True), weighted)
            value = (spread * (precision @ spread)).sum(axis=(1, 2, 3))
        else:
            rows = constraints.reshape(len(constraints), -1)
            pulls = (blocks[0] @ constraints.transpose(1, 2, 0)).reshape(series * size, -1)
            contrasts = rows @ theta.reshape(sets, -1).T
            value = (contrasts * np.linalg.solve(rows @ pulls, contrasts)).sum(axis=0)
        return value / self._inflation(data)

    def _inflation(self, data: Binned) -> Floats | float:
        return 1.0 if self.published else inflation(data, self.smooth)


def score_statistic(data: Binned, basis: Floats, fitted: Floats) -> Floats:
    """(3.19) as published. Scores sum to zero over the series, so each needs only its own block."""
    scores = ((fitted - data.counts) @ basis)[..., None]
    steps = np.linalg.inv(information(data.counts, basis)) @ scores
    return (scores * steps).sum(axis=(1, 2, 3))


def _constraints(matrix: ArrayLike, series: int, orders: range) -> Floats:
    """Orthonormal rows (d, G, p + 1) that say of all θ_j what A says of θ_j - θ_G."""
    if len(orders) > 1:
        raise CepstraError("A matrix hypothesis needs a fixed order.", "Pass order=2, say.")
    size = orders[0] + 1
    try:
        rows = np.atleast_2d(np.asarray(matrix, dtype=float))
    except (TypeError, ValueError):
        rows = np.empty((0, 0))
    if rows.shape[1:] != ((series - 1) * size,) or not len(rows) or not np.isfinite(rows).all():
        raise CepstraError(
            f"The hypothesis is not a finite matrix with {(series - 1) * size} columns.",
            f"Give columns a0..a{size - 1} for each series but the last, which is the reference, "
            "or use 'equal' or 'proportional'.",
        )
    if np.linalg.matrix_rank(rows) < len(rows):
        raise CepstraError("The rows of the hypothesis are dependent.", "Drop the redundant rows.")
    others = rows.reshape(len(rows), series - 1, size)
    full = np.concatenate([others, -others.sum(axis=1, keepdims=True)], axis=1)
    return np.linalg.qr(full.reshape(len(rows), -1).T)[0].T.reshape(full.shape)
