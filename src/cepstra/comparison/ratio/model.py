"""The spectral density ratio model: log(f_j / f_reference) = θ_j·Z(ω) (Savvides 2008, 3.3)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from cepstra.comparison.ratio import covariance
from cepstra.comparison.ratio.bands import LogRatios, half_widths
from cepstra.comparison.ratio.design import RatioDesign, criteria, solve_orders
from cepstra.comparison.ratio.hypotheses import Hypothesis
from cepstra.comparison.ratio.solver import EXACT, evaluate, solve
from cepstra.comparison.ratio.studentised.estimates import Estimates, estimate
from cepstra.comparison.ratio.studentised.statistic import overall
from cepstra.errors import CepstraError, require_choice
from cepstra.results import Note
from cepstra.series import Floats, Integers

if TYPE_CHECKING:
    import pandas as pd

BAND_POINTS = 200
SEARCH_TOLERANCE = 1e-8  # For each series: the more there are, the more the criteria differ.


@dataclass(frozen=True, eq=False)
class RatioFit:
    """A fitted model. `theta` has a row for every series, and that of `reference` is zero.

    `criterion` holds the AIC, or the BIC, of each order that was tried. Standard errors are
    computed on first use. `estimates` is None for a fit by maximum likelihood.
    """

    names: tuple[str, ...] = field(repr=False)
    reference: str
    order: int
    theta: Floats = field(repr=False)
    log_likelihood: float
    criterion: dict[int, float] = field(repr=False)
    converged: bool
    steps: int
    notes: tuple[Note, ...]
    design: RatioDesign = field(repr=False)
    estimates: Estimates | None = field(default=None, repr=False)

    @cached_property
    def coefficients(self) -> "pd.DataFrame":
        """A row a series, with columns a0..ap."""
        return self._frame(self.theta)

    @cached_property
    def standard_errors(self) -> "pd.DataFrame":
        """The errors of `coefficients`, allowing for heavy tails, bursts and shared noise."""
        return self._frame(self.errors())

    def errors(self, kind: str = "model") -> Floats:
        """Standard errors of `theta`: "model", "sandwich" (Theorem 3.4.1) or "published" (3.16).

        A studentised fit has one kind for the first two, which needs no model.
        """
        require_choice("kind of standard error", kind, ("model", "sandwich", "published"))
        reference = self.design.data.index(self.reference)
        if self.estimates and kind != "published":
            spread = self.covariances(np.arange(len(self.names)), reference)
            variances = np.diagonal(spread, 0, 1, 2).copy()
        elif kind == "sandwich":
            variances = covariance.sandwich_variances(self.design, self.theta, reference)
            variances[:, 0] += self._level_variances + self._level_variances[reference]
        else:
            each = np.diagonal(self.covariance_blocks(published=kind == "published"), 0, 1, 2)
            variances = each + each[reference]
        variances[reference] = 0
        return np.sqrt(variances)

    def covariances(self, rows: Integers, baseline: int | None) -> Floats:
        """Of θ at `rows` less θ at `baseline`, or less the average θ; (rows, p + 1, p + 1)."""
        count = len(self.names)
        if self.estimates:
            weights = (
                np.full(count, 1 / count) if baseline is None else np.arange(count) == baseline
            )
            return self.estimates.covariances(rows, weights.astype(float), self.order)
        if baseline is None:
            return self._blocks[rows] * (1 - 2 / count) + self._blocks.mean(axis=0) / count
        return self._blocks[rows] + self._blocks[baseline]

    def noise_ratios(self, baseline: int, level: float = 0.95) -> Floats:
        """Each series' standard deviation over that of one, as a geometric mean over frequencies.

        The three rows are the ratios and the ends of their intervals.
        """
        from scipy.special import ndtri

        rows = np.arange(len(self.names))
        errors = np.sqrt(self.covariances(rows, baseline)[:, 0, 0]) * ndtri((1 + level) / 2)
        return np.exp(
            (self.theta[:, 0] - self.theta[baseline, 0] + np.outer([0, -1, 1], errors)) / 2
        )

    def covariance_blocks(self, *, published: bool = False) -> Floats:
        """V (G, p + 1, p + 1): for independent series, θ_j - θ_k has covariance V[j] + V[k]."""
        if published:
            counts, basis = self.design.grid.counts[0], self.design.matrix(self.order)
            blocks = np.linalg.inv(covariance.information(counts, basis))
            return np.broadcast_to(blocks, (len(self.names), *blocks.shape[1:]))
        blocks = covariance.model_blocks(self.design, self.order)
        blocks[:, 0, 0] += self._level_variances
        return blocks

    def log_ratios(
        self,
        against: str = "reference",
        *,
        names: Sequence[str] | None = None,
        level: float = 0.95,
        simultaneous: bool = True,
    ) -> LogRatios:
        """Fitted log ratios with bands, against the "reference" or the "average" log spectrum."""
        require_choice("baseline", against, ("reference", "average"))
        if not 0.5 <= level < 1:
            raise CepstraError(f"level={level!r} is not a confidence level.", "Use 0.95, say.")
        data = self.design.data
        wanted = self.names if names is None else [names] if isinstance(names, str) else names
        shown = tuple(name for name in wanted if against == "average" or name != self.reference)
        if not shown:
            raise CepstraError("No series is left to show.", "Name one that is not the reference.")
        rows = np.array([data.index(name) for name in shown])
        baseline = None if against == "average" else data.index(self.reference)
        contrasts = self.theta[rows] - (self.theta.mean(axis=0) if baseline is None else 0)
        spread = self.covariances(rows, baseline)
        angles = np.linspace(self.design.grid.angles[0], self.design.grid.angles[-1], BAND_POINTS)
        basis = self.design.matrix(self.order, angles)
        curves, half = contrasts @ basis.T, half_widths(basis, spread, level, simultaneous)
        return LogRatios(
            shown,
            "average" if against == "average" else self.reference,
            angles / (2 * np.pi * data.steps.max()),
            data.unit,
            curves,
            curves - half,
            curves + half,
            level,
            simultaneous,
        )

    @cached_property
    def _blocks(self) -> Floats:
        return self.covariance_blocks()

    @cached_property
    def _level_variances(self) -> Floats:
        return covariance.level_variances(self.design)

    def _frame(self, values: Floats) -> "pd.DataFrame":
        import pandas as pd

        columns = [f"a{k}" for k in range(self.order + 1)]
        return pd.DataFrame(values, index=pd.Index(self.names, name="series"), columns=columns)


def fit_ratio_model(
    series: Any,
    order: int | str = "aic",
    smooth: int = 0,
    basis: str = "cosine",
    reference: str | int | None = None,
    *,
    max_order: int | None = None,
    detrend: bool = False,
    calibration: str = "auto",
    prepare: bool | None = None,
) -> RatioFit:
    """Fit the log ratio of each spectrum to that of `reference`, by default the last series.

    `order` is p, or "aic" or "bic" to choose it from 1 to `max_order`. `basis` is "cosine" or
    "legendre". `detrend` removes a line from each series, as the thesis' program does. Lengths
    and sampling steps may differ. `calibration` and `prepare` are those of `compare`.
    """
    options: dict[str, Any] = {"detrend": detrend, "calibration": calibration, "prepare": prepare}
    design = RatioDesign.of(series, order, smooth, basis, max_order=max_order, **options)
    return fit_design(design, reference)


def fit_design(design: RatioDesign, reference: str | int | None = None) -> RatioFit:
    """Choose the order and fit it, in the way that suits the series."""
    fit = _studentised_fit if design.studentises_fit else likelihood_fit
    return fit(design, _reference_position(design, reference))


def _studentised_fit(design: RatioDesign, zero: int) -> RatioFit:
    data, orders, penalty = design.data, design.orders, design.penalty
    found = estimate(design, bursts=design.bursts(None))
    verdict = overall(found, data.lengths, Hypothesis("equal"), orders, penalty)
    order = int(verdict.orders[0])
    scores = penalty * (len(data) - 1) * (np.array(orders) + 1) - verdict.by_order[0]
    theta = (found.values - found.values[zero])[:, : order + 1]
    return RatioFit(
        data.names,
        data.names[zero],
        order,
        theta,
        float(evaluate(design.binned, design.matrix(order), theta[None])[0][0]),
        dict(zip(orders, scores.tolist(), strict=True)),
        True,
        0,
        design.notes + _limit_notes(order, orders),
        design,
        found,
    )


def likelihood_fit(design: RatioDesign, zero: int = -1) -> RatioFit:
    """The maximum of (3.5), with the series at position `zero` as the reference."""
    data, orders = design.data, design.orders
    searching = len(orders) > 1
    basis = design.matrix(orders[-1])
    tolerance = SEARCH_TOLERANCE * len(data) if searching else EXACT
    path = solve_orders(design.binned, basis, orders, tolerance)
    scores = criteria(path, design.penalty)[:, 0]
    order, best = orders[scores.argmin()], path[scores.argmin()]
    if searching:
        best = solve(design.binned, basis[:, : order + 1], start=best.coefficients)
    converged = all(fit.converged[0] for fit in (*path, best))
    return RatioFit(
        data.names,
        data.names[zero],
        order,
        best.coefficients[0] - best.coefficients[0, zero],
        float(best.log_likelihood[0]),
        dict(zip(orders, scores.tolist(), strict=True)),
        converged,
        int(best.steps[0]),
        design.notes + (() if converged else (NOT_CONVERGED,)) + _limit_notes(order, orders),
        design,
    )


def _limit_notes(order: int, orders: range) -> tuple[Note, ...]:
    text = (
        f"The criterion chose the highest order tried, {order}: the spectra may differ in "
        "finer detail than the fit shows. Give a higher order or max_order to see."
    )
    return (Note("order_at_limit", text),) if orders[0] < order == orders[-1] else ()


NOT_CONVERGED = Note(
    "not_converged",
    "The fit did not converge, so its results are unreliable. Use a lower order, or smooth the "
    "periodograms.",
    warning=True,
)


def _reference_position(design: RatioDesign, reference: str | int | None) -> int:
    count = len(design.data)
    if isinstance(reference, str):
        return design.data.index(reference)
    if reference is None:
        return count - 1
    if not isinstance(reference, int | np.integer) or not -count <= reference < count:
        raise CepstraError(
            f"reference={reference!r} is not one of {count} series.", "Give a name or a position."
        )
    return int(reference) % count
