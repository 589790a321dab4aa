"""Bloomfield's EXP(p) model of one spectrum, and Beran's FEXP, as gamma GLMs."""

import warnings
from dataclasses import dataclass, field, replace

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.intake import SeriesLike, as_even_series, conversion_notes, is_single
from cepstra.core.results import Note, Readable
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError
from cepstra.spectra.expansion import SHORTEST, basis_matrix, candidate_orders, parameter_penalty
from cepstra.spectra.periodograms import fourier_frequencies, ordinates, require_variation

STATIONARY_MEMORY = 0.5  # From this d on, the variance is infinite.
SCORE_TOLERANCE = 1e-6  # For each ordinate.


@dataclass(frozen=True, eq=False)
class ExpFit(Readable):
    """log 2πf(ω) = θ_0 + 2 Σ θ_k cos kω - 2d log|1 - exp(iω)|, with ω in radians a step.

    Attributes
    ----------
    name : str
        The series.
    order : int
        p, the last k.
    coefficients, standard_errors : ndarray
        θ_0..θ_p. The standard errors assume normal values.
    memory, memory_error : float or None
        d, which is H - 1/2, and its standard error. None for EXP(p).
    criterion : dict
        The AIC or BIC of each order that was tried.
    converged : bool
        Whether all those fits converged.
    frequencies, power, fitted : ndarray
        The periodogram and the model's spectrum, on the scale of `periodogram`.
    unit : str
        Frequencies are in cycles per this unit of time.
    notes : tuple of Note
        What was assumed, and any warnings.

    References
    ----------
    Bloomfield, P. (1973). An exponential model for the spectrum of a scalar time series.
    Biometrika 60, 217–226.

    Examples
    --------
    >>> import cepstra
    >>> simulated = cepstra.simulate.exp_process([0.0, 0.5], length=500, seed=1)
    >>> fit = cepstra.fit_exp_model(simulated, 2)
    >>> fit.order, len(fit.coefficients), fit.memory, fit.converged
    (2, 3, None, True)
    """

    name: str
    order: int
    coefficients: Floats
    standard_errors: Floats
    memory: float | None
    memory_error: float | None
    criterion: dict[int, float] = field(repr=False)
    converged: bool
    frequencies: Floats = field(repr=False)
    power: Floats = field(repr=False)
    fitted: Floats = field(repr=False)
    unit: str
    notes: tuple[Note, ...] = ()

    def _sentences(self) -> list[str]:
        terms = ", ".join(f"{term:.3g}" for term in self.coefficients)
        memory = "" if self.memory is None else f" Memory d = {self.memory:.3g}."
        return [f"EXP({self.order}) model of {self.name!r}, with coefficients {terms}.{memory}"]


def fit_exp_model(
    series: SeriesLike,
    order: int | str = "aic",
    *,
    long_memory: bool = False,
    basis: str = "cosine",
    max_order: int | None = None,
) -> ExpFit:
    """Fit one series' periodogram by a gamma GLM with a log link (Savvides 2008, 2.4).

    Parameters
    ----------
    series : SeriesLike
        One series on even steps.
    order : int or str
        p, or "aic" or "bic" to choose it from 0 to `max_order`.
    long_memory : bool
        Whether to add the fractional term, which makes it Beran's FEXP model.
    basis : str
        "cosine" or "legendre".
    max_order : int, optional
        By default 10, or a quarter of the number of frequencies if that is less.

    Returns
    -------
    ExpFit

    References
    ----------
    Bloomfield, P. (1973). An exponential model for the spectrum of a scalar time series.
    Biometrika 60, 217–226.

    Beran, J. (1994). Statistics for Long-Memory Processes. Chapman and Hall.

    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus.

    Examples
    --------
    A simulated process with θ_1 = 0.5:

    >>> import cepstra
    >>> x = cepstra.simulate.exp_process([0.0, 0.5], length=4000, seed=1)
    >>> fit = cepstra.fit_exp_model(x, "bic")
    >>> print(fit.order, f"{fit.coefficients[1]:.1f}")
    1 0.5
    """
    data = _one_series(series)
    require_variation(data, SHORTEST)
    power, angles = ordinates(data[0]), fourier_frequencies(len(data[0]))
    fractional = [-2 * np.log(2 * np.sin(angles / 2))] if long_memory else []
    orders = candidate_orders(order, max_order, len(angles) - len(fractional), least=0)
    matrices = [np.column_stack([basis_matrix(angles, p, basis), *fractional]) for p in orders]
    fits = [_gamma_glm(2 * np.pi * power, matrix) for matrix in matrices]
    penalty = parameter_penalty(order, len(angles))
    scores = [penalty * len(theta) - 2 * value for theta, value, _ in fits]
    best = int(np.argmin(scores))
    theta, matrix, size, step = fits[best][0], matrices[best], orders[best] + 1, data.steps[0]
    errors = np.sqrt(np.diag(np.linalg.inv(matrix.T @ matrix)))
    memory = float(theta[-1]) if long_memory else None
    converged = all(fit[2] for fit in fits)
    return ExpFit(
        data.names[0],
        orders[best],
        theta[:size],
        errors[:size],
        memory,
        float(errors[-1]) if long_memory else None,
        dict(zip(orders, scores, strict=True)),
        converged,
        angles / (2 * np.pi * step),
        power * step,
        np.exp(matrix @ theta) * step / (2 * np.pi),
        data.unit,
        conversion_notes(data) + _notes(converged, memory),
    )


def _gamma_glm(response: Floats, matrix: Floats) -> tuple[Floats, float, bool]:
    """The coefficients, the Whittle log likelihood, and whether the score vanished."""
    from statsmodels.genmod import families
    from statsmodels.genmod.generalized_linear_model import GLM

    # statsmodels clips means near 1e-16, so it gets the residuals of a first fit, which are near 1.
    first = np.linalg.lstsq(matrix, np.log(response))[0]
    first[0] += np.log(np.mean(response * np.exp(-matrix @ first)))
    rest = response * np.exp(-matrix @ first)
    model = GLM(rest, matrix, family=families.Gamma(families.links.Log()))
    # Reweighted least squares overshoots on sharp peaks; a trust region does not.
    with warnings.catch_warnings(action="ignore"):
        fit = model.fit(
            np.zeros(len(first)),
            method="minimize",
            min_method="trust-exact",
            max_start_irls=0,
            scale=1.0,
            gtol=SCORE_TOLERANCE / 100,
        )
    theta = first + fit.params
    ratios = response * np.exp(-matrix @ theta)
    converged = np.abs((ratios - 1) @ matrix).max() < SCORE_TOLERANCE * len(ratios)
    return theta, -float((matrix @ theta + ratios).sum()), bool(converged)


def _one_series(series: SeriesLike) -> SeriesSet:
    data = as_even_series(series, in_steps=True)
    if is_single(series) and getattr(series, "name", None) is None:
        data = replace(data, names=("series",))
    if len(data) != 1:
        raise CepstraError(
            f"The EXP model describes one series, not {len(data)}.",
            "Pass one, such as series['name'], or use fit_ratio_model.",
        )
    return data


def _notes(converged: bool, memory: float | None) -> tuple[Note, ...]:
    notes = []
    if not converged:
        notes.append(Note("not_converged", "The fit did not converge. Use a lower order.", True))
    if memory is not None and memory >= STATIONARY_MEMORY:
        text = f"d = {memory:.2f} is beyond the stationary limit of 0.5. Difference the series."
        notes.append(Note("non_stationary", text, warning=True))
    return tuple(notes)
