"""The spectral density ratio model: log(f_j / f_reference) = θ_j·Z(ω) (Savvides 2008, 3.3)."""

import numpy as np

from cepstra.comparison.ratio.design import RatioDesign, criteria, solve_orders
from cepstra.comparison.ratio.estimates import estimate
from cepstra.comparison.ratio.fitted import RatioFit
from cepstra.comparison.ratio.hypotheses import Hypothesis
from cepstra.comparison.ratio.solver import EXACT, evaluate, solve
from cepstra.comparison.ratio.studentised import overall
from cepstra.core.intake import SeriesLike
from cepstra.core.results import Note
from cepstra.errors import CepstraError

SEARCH_TOLERANCE = 1e-8  # For each series: the more there are, the more the criteria differ.


def fit_ratio_model(
    series: SeriesLike,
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
    """Fit the log ratio of each spectrum to that of a reference, as a smooth curve.

    The model is log(f_j / f_reference) = a_j0 + 2 Σ a_jk cos kω, for k = 1..p.

    Parameters
    ----------
    series : SeriesLike
        Two series or more, of at least 8 values. Lengths and sampling steps may differ.
    order : int, "aic" or "bic"
        The order p, or the criterion that chooses it from 1 to `max_order`.
    smooth : int
        The odd width of a modified Daniell window over the periodograms, or 0 for none.
    basis : {"cosine", "legendre"}
        The functions of frequency in the model.
    reference : str or int, optional
        The name or position of the reference series. By default the last.
    max_order : int, optional
        By default a quarter of the number of frequencies, and at most 10.
    detrend : bool
        True follows the thesis' program, which removes a line from each series and takes the
        series to be independent.
    calibration : {"auto", "studentised", "shuffle"}
        "shuffle" fits by maximum likelihood, for independent series. "studentised" measures the
        errors from the series, which allows for shared noise. "auto" chooses.
    prepare : bool, optional
        Whether to remove a trend, a calendar cycle or a drift where one is found. By default so,
        unless the calibration is "shuffle".

    Returns
    -------
    RatioFit
        With `.coefficients`, `.standard_errors`, `.order` and `.log_ratios()`.

    References
    ----------
    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus. Chapter 3.

    Examples
    --------
    >>> import cepstra
    >>> x, y = cepstra.simulate.arma(0.5, length=500, count=2, seed=1)  # Simulated.
    >>> fit = cepstra.fit_ratio_model({"loud": 3 * x, "quiet": y}, order=1)
    >>> round(float(fit.coefficients.loc["loud", "a0"]))  # The truth is log 9 = 2.2.
    2
    """
    design = RatioDesign.of(
        series,
        order,
        smooth,
        basis,
        max_order=max_order,
        detrend=detrend,
        calibration=calibration,
        prepare=prepare,
    )
    fit = _studentised_fit if design.studentises_fit else likelihood_fit
    return fit(design, _reference_position(design, reference))


def _studentised_fit(design: RatioDesign, reference: int) -> RatioFit:
    data, orders, penalty = design.data, design.orders, design.penalty
    found = estimate(design, bursts=design.bursts(None))
    tested = overall(found, data.lengths, Hypothesis("equal"), orders, penalty)
    order = int(tested.orders[0])
    scores = penalty * (len(data) - 1) * (np.array(orders) + 1) - tested.by_order[0]
    theta = (found.values - found.values[reference])[:, : order + 1]
    return RatioFit(
        data.names,
        data.names[reference],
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


def likelihood_fit(design: RatioDesign, reference: int = -1) -> RatioFit:
    """The maximum of (3.5), with the series at position `reference` as the baseline."""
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
        data.names[reference],
        order,
        best.coefficients[0] - best.coefficients[0, reference],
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
