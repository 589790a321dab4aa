"""D_P of Caiado, Crato and Peña (2012): do two series have the same ARMA coefficients?"""

from functools import lru_cache

import numpy as np
from scipy.special import chdtrc

from cepstra.comparison.results import SAME_AUTOCORRELATIONS, ArmaFit, ArmaTest, ModelComparison
from cepstra.comparison.two_sample.arma.search import ArmaSearch
from cepstra.core.arrays import Floats
from cepstra.core.results import Note
from cepstra.errors import require_choice

RULES = ("iii", "i", "ii")
# Information below this, per observation, stands for a standard error above 100 / √n.
NO_INFORMATION = 1e-4
NEGLIGIBLE_PROJECTION = 1e-8  # A projection this small on the undetermined directions is rounding.
# Limits on the inverse roots. An AR root within 10 / n of the circle cannot be told from it.
CANCELLING_GAP, MA_BOUNDARY, AR_BOUNDARY, UNIT_ROOT_SPAN = 0.1, 0.999, 0.8, 10

_FAULTS = {
    "not_converged": "did not converge",
    "unit_root": "has an AR root that cannot be told from a unit root; difference both series",
    "ma_boundary": "has an MA root on the unit circle, as after needless differencing",
    "cancelling_roots": "has AR and MA roots that nearly cancel, so it is poorly identified",
    "singular_covariance": "has a singular covariance, so only its identified part is compared",
}
WHITE_NOISE = Note(
    "white_noise",
    "BIC chooses white noise for both series, which leaves no coefficient to compare. "
    "The statistic is 0 and the p-value 1.",
)
SHORT_LENGTH = 100
SHORT_SERIES = Note(
    "short_series",
    f"On series of fewer than {SHORT_LENGTH} values the ARMA test rejects a true hypothesis too "
    "often, since it ignores that the data chose the model. Use the default method 'ratio'.",
    warning=True,
)


def arma_test(first: ArmaSearch, second: ArmaSearch, rule: str = "iii") -> ArmaTest:
    """δ'(V₁ + V₂)⁻¹δ against a chi-square, for the difference δ of the coefficients.

    Where BIC selects different models, rule "iii" tests both at half the level, "i" the smallest
    model that holds both, and "ii" the longer of the two selected autoregressions.
    """
    require_choice("rule", rule, RULES)
    orders = first.order, second.order
    if orders[0] == orders[1] or rule == "iii":
        models = sorted(set(orders))
    elif rule == "i":
        models = [(max(orders[0][0], orders[1][0]), max(orders[0][1], orders[1][1]))]
    else:
        most = min(first.length, second.length) // 4
        models = [(min(max(first.ar_order, second.ar_order, 1), most), 0)]
    comparisons = tuple(_compare(first.fit(model), second.fit(model)) for model in models)
    deciding = min(comparisons, key=lambda comparison: (comparison.pvalue, -comparison.df))
    notes = [WHITE_NOISE] if models == [(0, 0)] else []
    if deciding.df and min(first.length, second.length) < SHORT_LENGTH:
        notes.append(SHORT_SERIES)
    for comparison in comparisons:
        for search, fit in zip((first, second), comparison.fits, strict=True):
            notes += [_warning(code, search.name, fit) for code in _faults(fit)]
    return ArmaTest(
        method="arma",
        hypothesis=SAME_AUTOCORRELATIONS,
        statistic=deciding.statistic,
        pvalue=min(1.0, len(models) * deciding.pvalue),
        notes=tuple(notes),
        rule=rule,
        orders=orders,
        comparisons=comparisons,
        df=deciding.df,
        converged=all(fit.converged for comparison in comparisons for fit in comparison.fits),
    )


def _compare(first: ArmaFit, second: ArmaFit) -> ModelComparison:
    """A direction that either fit leaves undetermined has infinite variance, and is left out."""
    (spread, unknown), (other_spread, other_unknown) = _covariance(first), _covariance(second)
    gap, covariance = first.coefficients - second.coefficients, spread + other_spread
    if unknown.any() or other_unknown.any():
        shares, directions = np.linalg.eigh(unknown + other_unknown)
        known = directions[:, shares < NEGLIGIBLE_PROJECTION]
        gap, covariance = gap @ known, known.T @ covariance @ known
    df = len(gap)
    statistic = float(gap @ np.linalg.solve(covariance, gap)) if df else 0.0
    pvalue = float(chdtrc(df, statistic)) if df else 1.0
    return ModelComparison(first.order, statistic, df, pvalue, (first, second))


# A fit meets every other series of an all-pairs table, so what depends on it alone is kept.
@lru_cache(maxsize=4096)
def _covariance(fit: ArmaFit) -> tuple[Floats, Floats]:
    """The covariance where the information is positive, and the projection on the rest."""
    values, vectors = np.linalg.eigh(fit.information)
    known = values > NO_INFORMATION * fit.length
    rest = vectors[:, ~known]
    return vectors[:, known] / values[known] @ vectors[:, known].T, rest @ rest.T


@lru_cache(maxsize=4096)
def _faults(fit: ArmaFit) -> tuple[str, ...]:
    ar, ma = np.roots([1, *-fit.ar]), np.roots([1, *fit.ma])
    cancelled = np.abs(ar[:, None] - ma) < CANCELLING_GAP
    persistent = np.abs(ar) > max(AR_BOUNDARY, 1 - UNIT_ROOT_SPAN / fit.length)
    found = {
        "not_converged": not fit.converged,
        "unit_root": np.any(persistent & ~cancelled.any(axis=1)),
        "ma_boundary": np.any((np.abs(ma) > MA_BOUNDARY) & ~cancelled.any(axis=0)),
        "cancelling_roots": cancelled.any(),
        "singular_covariance": _covariance(fit)[1].any(),
    }
    return tuple(code for code, present in found.items() if present)


def _warning(code: str, name: str, fit: ArmaFit) -> Note:
    text = (
        f"The ARMA{fit.order} fit to {name!r} {_FAULTS[code]}. The chi-square p-value is then "
        "unreliable: check it with the default method 'ratio'."
    )
    return Note(code, text, warning=True)
