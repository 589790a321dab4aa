"""D_P of Caiado, Crato and Peña (2012): do two series have the same ARMA coefficients?

Models are fitted to each series by exact maximum likelihood, and chosen by BIC.
"""

import math
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from cepstra.comparison import arma_kernels as kernels
from cepstra.comparison.results import (
    SAME_AUTOCORRELATIONS,
    ArmaFit,
    ArmaTest,
    ModelComparison,
    Order,
)
from cepstra.core.arrays import Floats
from cepstra.core.autoregression import autocovariances, levinson, step_down
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError, require_choice
from cepstra.spectra.periodograms import require_variation

# A partial autocorrelation of ±1 is a stationary point in the angles, so starts keep clear of it.
LARGEST_MA_START = 0.98
LARGEST_AR_START = 0.9999

SHORTEST = 16
MOST_ORDER = kernels.MOST_MA
MOST_LONG_AR = 10
# Every order is fitted roughly. Those within this margin of the best BIC are then refined.
ROUGH, FINE, CONTENDER_MARGIN = 1e-5, 1e-10, 4.0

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


class Starts:
    """Where the search for a maximum starts, as the angles of `kernels.coefficients`.

    Hannan and Rissanen's estimates regress on the past and on a long AR fit's residuals.
    """

    def __init__(self, x: Floats, most: int, most_ar: int) -> None:
        n, self._most = len(x), most
        long_order = min(most_ar + 2, n // 3)
        covariances = autocovariances(x, max(most_ar, long_order))
        orders = np.array([long_order, most_ar])
        coefficients, partials, _ = levinson(np.stack([covariances] * 2), orders)
        self._partials = partials[1]
        shocks = np.convolve(x, np.concatenate([[1], -coefficients[0]]))[:n]
        lagged = np.array([z[most - j : n - j] for z in (x, shocks) for j in range(1, most + 1)])
        self._gram = lagged @ lagged.T + 1e-8 * n * np.eye(2 * most)
        self._target = lagged @ x[most:]

    def regression(self, p: int, q: int) -> Floats:
        if not q or p > self._most:
            return np.concatenate([np.arcsin(self._partials[:p]), np.zeros(q)])
        used = [*range(p), *range(self._most, self._most + q)]
        beta = np.linalg.solve(self._gram[used][:, used], self._target[used])
        ar = step_down(beta[:p].tolist(), LARGEST_AR_START)
        ma = step_down((-beta[p:]).tolist(), LARGEST_MA_START)  # θ(B) has the other sign.
        return np.arcsin(ar + [-partial for partial in ma])

    @staticmethod
    def extended(angles: Floats, position: int, p: int) -> Floats:
        """A nested fit with a zero in the place of the new coefficient."""
        partials = [math.sin(angle) for angle in angles.tolist()]
        partials.insert(position, 0.0)
        partials[p:] = [max(-LARGEST_MA_START, min(LARGEST_MA_START, k)) for k in partials[p:]]
        return np.arcsin(partials)

    @staticmethod
    def spread(p: int, q: int) -> list[Floats]:
        """White noise, and for a mixed model a root shared near 1 or -1, where other maxima lie."""
        starts = np.zeros((3 if p else 1, p + q))
        if p:
            starts[1:, 0], starts[1:, p] = (1.0, -1.0), (-1.0, 1.0)
        return list(starts)


class ArmaSearch:
    """The fits to one series. Each is made once, whatever the series is compared with."""

    def __init__(self, x: ArrayLike, name: str = "series") -> None:
        data = SeriesSet.from_arrays([x], [name])
        require_variation(data, SHORTEST)
        self.name, self.length = name, len(data.values)
        self._centre, self._scale = float(data.values.mean()), float(data.values.std())
        self._x = (data.values - self._centre) / self._scale
        self._starts = Starts(self._x, MOST_ORDER, MOST_LONG_AR)
        self._rough: dict[Order, tuple[float, Floats]] = {}
        self._fine: dict[Order, tuple[float, Floats, bool]] = {}
        self._fits: dict[Order, ArmaFit] = {}

    @cached_property
    def bic(self) -> Floats:
        """-2 log L + (p + q + 2) log n, indexed by p and q."""
        orders = [(p, q) for p in range(MOST_ORDER + 1) for q in range(MOST_ORDER + 1)]
        return self._criteria(orders).reshape(MOST_ORDER + 1, -1)

    @cached_property
    def order(self) -> Order:
        """The order with the least BIC, for p, q ≤ 3."""
        return divmod(int(self.bic.argmin()), MOST_ORDER + 1)

    @cached_property
    def ar_order(self) -> int:
        """The order of the pure autoregression with the least BIC, up to 10 or n/4."""
        most = min(MOST_LONG_AR, self.length // 4)
        return int(self._criteria([(p, 0) for p in range(most + 1)]).argmin())

    def fit(self, order: Order | None = None) -> ArmaFit:
        """The fit of this order, by default of the selected one."""
        order = self.order if order is None else order
        if not (0 <= order[0] <= MOST_LONG_AR and 0 <= order[1] <= MOST_ORDER):
            raise CepstraError(
                f"ARMA{order} cannot be fitted.", f"Keep p ≤ {MOST_LONG_AR} and q ≤ {MOST_ORDER}."
            )
        if order not in self._fits:
            self._fits[order] = self._describe(order[0], *self._refined(order))
        return self._fits[order]

    def _criteria(self, orders: list[Order]) -> Floats:
        penalties = (np.sum(orders, axis=1) + 2) * math.log(self.length)
        scores = penalties - 2 * np.array([self._screened(order)[0] for order in orders])
        for i in np.flatnonzero(scores <= scores.min() + CONTENDER_MARGIN):
            scores[i] = penalties[i] - 2 * self._refined(orders[i])[0]
        return scores + 2 * self.length * math.log(self._scale)

    def _screened(self, order: Order) -> tuple[float, Floats]:
        """Maximise from a regression estimate and from the better of the two nested fits."""
        if order not in self._rough:
            starts = [self._starts.regression(*order)]
            if order[1]:
                starts += self._nested(order)[:1]
            self._rough[order] = self._maximise(starts, order[0], ROUGH)[:2]
        return self._rough[order]

    def _refined(self, order: Order) -> tuple[float, Floats, bool]:
        if order not in self._fine:
            starts = [self._screened(order)[1].copy()]
            if order[1]:
                starts += [*self._nested(order)[1:], *self._starts.spread(*order)]
            self._fine[order] = self._maximise(starts, order[0], FINE)
        return self._fine[order]

    def _nested(self, order: Order) -> list[Floats]:
        """The fits with one coefficient fewer as starts, the better first."""
        p, q = order
        smaller = [(self._screened((p - 1, q)), p - 1)] if p else []
        smaller.append((self._screened((p, q - 1)), p + q - 1))
        smaller.sort(key=lambda entry: -entry[0][0])
        return [Starts.extended(angles, position, p) for (_, angles), position in smaller]

    def _maximise(
        self, starts: list[Floats], p: int, tolerance: float
    ) -> tuple[float, Floats, bool]:
        ends = [(kernels.maximise(self._x, angles, p, tolerance), angles) for angles in starts]
        (value, converged), angles = max(ends, key=lambda end: end[0][0])
        if value == -math.inf and angles.any():
            return self._maximise([np.zeros_like(angles)], p, tolerance)
        return value, angles, converged

    def _describe(self, p: int, value: float, angles: Floats, converged: bool) -> ArmaFit:
        n, k = self.length, len(angles)
        beta, work = np.empty(k), np.empty((kernels.WORK_ROWS, n))
        kernels.coefficients(angles, p, beta, np.empty((k, k)))
        squares, _, mean = kernels.likelihood(self._x, beta, p, True, work, np.empty(k))
        # Central differences of the exact gradient, in steps that stay stationary.
        step = max(1e-9, min(1e-6, 1e-3 * np.prod(np.cos(angles[:p]) ** 2)))
        slopes = np.empty((2, k, k))
        for i, shift in enumerate(step * np.eye(k)):
            kernels.likelihood(self._x, beta + shift, p, True, work, slopes[0, i])
            kernels.likelihood(self._x, beta - shift, p, True, work, slopes[1, i])
        hessian = (slopes[0] - slopes[1]) / (2 * step)
        usable = bool(np.isfinite(hessian).all())
        return ArmaFit(
            ar=beta[:p],
            ma=beta[p:],
            mean=self._centre + self._scale * mean,
            variance=self._scale**2 * squares / n,
            log_likelihood=value - n * math.log(self._scale),
            information=(hessian + hessian.T) / 2 if usable else np.zeros((k, k)),
            length=n,
            converged=converged and usable,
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
