"""The spectral density ratio model: log(f_j / f_reference) = θ_j·Z(ω) (Savvides 2008, 3.3)."""

from typing import Any

import numpy as np

from cepstra.comparison.ratio.design import RatioDesign, criteria, solve_orders
from cepstra.comparison.ratio.fitted import RatioFit
from cepstra.comparison.ratio.hypotheses import Hypothesis
from cepstra.comparison.ratio.solver import EXACT, evaluate, solve
from cepstra.comparison.ratio.studentised.estimates import estimate
from cepstra.comparison.ratio.studentised.statistic import overall
from cepstra.core.results import Note
from cepstra.errors import CepstraError

SEARCH_TOLERANCE = 1e-8  # For each series: the more there are, the more the criteria differ.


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
