"""The spectral density ratio model: log(f_j / f_reference) = θ_j·Z(ω) (Savvides 2008, 3.3)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from cepstra.comparison.ratio import covariance
from cepstra.comparison.ratio.bands import LogRatios, half_widths
from cepstra.comparison.ratio.design import RatioDesign, criteria, solve_orders
from cepstra.comparison.ratio.estimates import Estimates, estimate
from cepstra.comparison.ratio.hypotheses import Hypothesis
from cepstra.comparison.ratio.solver import EXACT, evaluate, solve
from cepstra.comparison.ratio.studentised import overall
from cepstra.core.arrays import Floats, Integers
from cepstra.core.intake import SeriesLike
from cepstra.core.results import Note, Readable
from cepstra.core.significance import require_confidence
from cepstra.errors import CepstraError, require_choice

if TYPE_CHECKING:
    import pandas as pd

BAND_POINTS = 200

SEARCH_TOLERANCE = 1e-8  # For each series: the more there are, the more the criteria differ.
NOT_CONVERGED = Note(
    "not_converged",
    "The fit did not converge, so its results are unreliable. Use a lower order, or smooth the "
    "periodograms.",
    warning=True,
)


@dataclass(frozen=True, eq=False)
class RatioFit(Readable):
    """A fitted spectral density ratio model, from `fit_ratio_model`.

    Attributes
    ----------
    names : tuple of str
        The series.
    reference : str
        The one whose coefficients are zero.
    order : int
        The order p.
    coefficients, standard_errors : DataFrame
        A row a series, with columns a0..ap. The errors are computed on first use.
    theta : ndarray
        The coefficients as an array.
    criterion : dict
        The AIC, or the BIC, of each order that was tried.
    log_likelihood : float
        At the coefficients.
    converged : bool
        Whether the maximisation converged, in `steps` Newton steps.
    notes : tuple of Note
        What was removed from the series, and how unequal ones were brought together.
    design, estimates
        Internal. `estimates` is None for a fit by maximum likelihood.

    References
    ----------
    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus. Chapter 3.

    Examples
    --------
    >>> import cepstra
    >>> x, y = cepstra.simulate.arma(0.5, length=200, count=2, seed=1)  # Simulated.
    >>> fit = cepstra.fit_ratio_model({"x": x, "y": y}, order=2)
    >>> fit.reference, list(fit.coefficients.columns), fit.converged
    ('y', ['a0', 'a1', 'a2'], True)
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
        """The standard errors of the coefficients.

        Parameters
        ----------
        kind : {"model", "sandwich", "published"}
            "published" is (3.16) of the thesis, and "model" corrects it for real samples.
            "sandwich" (Theorem 3.4.1) does not need the model to hold. A studentised fit has one
            kind for "model" and "sandwich", which needs no model.

        Returns
        -------
        ndarray
            Shaped as `theta`, with zeros for the reference.

        Examples
        --------
        >>> import cepstra
        >>> series = cepstra.simulate.arma(0.5, length=201, count=2, seed=1)  # Simulated.
        >>> cepstra.fit_ratio_model(series, order=1).errors("published").round(2).tolist()
        [[0.14, 0.1], [0.0, 0.0]]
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
        """The fitted log ratios of the spectra, with confidence bands.

        Parameters
        ----------
        against : {"reference", "average"}
            The baseline: the reference series, or the average log spectrum of all.
        names : sequence of str, optional
            The series to give. By default all but the baseline.
        level : float
            The confidence level of the bands.
        simultaneous : bool
            Whether a band holds at all frequencies at once, or at each alone.

        Returns
        -------
        LogRatios
            `.estimate`, `.lower` and `.upper` have a row a series, over `.frequencies`. `.ranges`
            lists the frequencies at which a band excludes zero.

        Examples
        --------
        >>> import cepstra
        >>> x, y = cepstra.simulate.arma(0.5, length=500, count=2, seed=1)  # Simulated.
        >>> bands = cepstra.fit_ratio_model({"loud": 3 * x, "quiet": y}, order=1).log_ratios()
        >>> [(one.series, round(one.noise_ratio)) for one in bands.ranges]
        [('loud', 3)]
        """
        require_choice("baseline", against, ("reference", "average"))
        require_confidence(level)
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

    def _sentences(self) -> list[str]:
        state = "" if self.converged else " It did not converge."
        return [f"Ratio model of order {self.order}, relative to {self.reference!r}.{state}"]

    def _shown_table(self) -> "pd.DataFrame":
        return self.coefficients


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
