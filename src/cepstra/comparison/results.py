"""What the tests of equal spectra return. Loading these needs neither SciPy nor Numba."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.core.results import Note, Readable, TestResult
from cepstra.core.significance import adjust

if TYPE_CHECKING:
    import pandas as pd

Order = tuple[int, int]
"""The p and q of an ARMA model."""

SAME_AUTOCORRELATIONS = "The series have the same autocorrelations; their variances may differ."


@dataclass(frozen=True, kw_only=True)
class RatioTest(TestResult):
    """A test in the spectral density ratio model, from `compare` or `goodness_of_fit`.

    Attributes
    ----------
    pvalue : float
        The calibrated p-value, which belongs to `calibrated_statistic`.
    calibrated_statistic : float or None
        The statistic that was tested, less the criterion's penalty for a chosen order. It is None
        for the published test.
    calibration : str
        "shuffle", "studentised" or, for the published test, "chi_square".
    replications : int
        The number of shuffles behind the p-value, or 0.
    robust : bool
        Whether the p-value allows for bursts of volatility.
    statistic, chi_square_statistic : float
        Both are the thesis' statistic, from the plain periodograms.
    chi_square_pvalue : float
        Its chi-square p-value, on `df` degrees of freedom.
    kind : str
        Which statistic that is: "lr", "wald" or "score".
    order, df : int
        The order p of the model, and the number of constraints that were tested.
    converged : bool
        Whether the fits behind the statistics converged.
    method, hypothesis : str
        "ratio", and "equal", "proportional", "linear" (a matrix) or "adequate order".
    notes, warnings : tuple
        What was done and found, and the texts of the notes that bear on the result.

    References
    ----------
    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus. Chapter 3.

    Examples
    --------
    >>> import cepstra
    >>> series = cepstra.simulate.arma([[0.6], [-0.6]], length=200, count=2, seed=1)  # Simulated.
    >>> test = cepstra.compare(series, order=2, published=True)
    >>> test.calibration, test.df, test.pvalue < 0.001
    ('chi_square', 3, True)
    """

    kind: str
    order: int
    df: int
    chi_square_statistic: float
    chi_square_pvalue: float
    calibrated_statistic: float | None
    calibration: str
    replications: int
    robust: bool
    converged: bool

    @property
    def _tested(self) -> float:
        return self.statistic if self.calibrated_statistic is None else self.calibrated_statistic


@dataclass(frozen=True, kw_only=True)
class PooledTest(TestResult):
    """The pooled periodogram test of two series. It has the fields of every test too.

    Attributes
    ----------
    df, scale : float
        The statistic is referred to `scale` times a chi-square with `df` degrees of freedom.

    References
    ----------
    Caiado, J., Crato, N. and Peña, D. (2012). Tests for comparing time series of unequal lengths.
    Journal of Statistical Computation and Simulation 82, 1715–1725.

    Examples
    --------
    >>> import cepstra
    >>> series = cepstra.simulate.arma([[0.8], [-0.8]], length=200, count=2, seed=1)  # Simulated.
    >>> test = cepstra.compare(series, "pooled")
    >>> test.statistic / test.scale > test.df
    True
    """

    df: float
    scale: float


@dataclass(frozen=True, eq=False)
class ArmaFit:
    """x_t - μ = Σ ar_j (x_{t-j} - μ) + ε_t + Σ ma_j ε_{t-j}, with Var ε = `variance`.

    `information` is the observed information of `coefficients`, the mean and variance profiled out.
    """

    ar: Floats
    ma: Floats
    mean: float
    variance: float
    log_likelihood: float
    information: Floats
    length: int
    converged: bool

    @property
    def order(self) -> Order:
        return len(self.ar), len(self.ma)

    @property
    def coefficients(self) -> Floats:
        return np.concatenate([self.ar, self.ma])

    @property
    def standard_errors(self) -> Floats:
        """Infinite where the information is singular."""
        values, vectors = np.linalg.eigh(self.information)
        if np.any(values <= 0):
            return np.full(len(values), np.inf)
        return np.sqrt(vectors**2 @ (1 / values))


@dataclass(frozen=True, eq=False)
class ModelComparison:
    """One model fitted to both series. `pvalue` is that of this model alone."""

    order: Order
    statistic: float
    df: int
    pvalue: float
    fits: tuple[ArmaFit, ArmaFit]


@dataclass(frozen=True, kw_only=True)
class ArmaTest(TestResult):
    """The Wald test of equal ARMA coefficients in two series. It has the fields of every test too.

    Attributes
    ----------
    statistic : float
        That of the model with the smallest p-value, on `df` degrees of freedom.
    pvalue : float
        That p-value times the number of models.
    orders : tuple
        The (p, q) that BIC selected for each series.
    rule : str
        How different selections were treated: "i", "ii" or "iii".
    comparisons : tuple
        For each model that was tested: `.order`, `.statistic`, `.df`, `.pvalue`, and two `.fits`
        with `.coefficients`, `.standard_errors` and `.converged`.
    converged : bool
        Whether all those fits converged.

    References
    ----------
    Caiado, J., Crato, N. and Peña, D. (2012). Tests for comparing time series of unequal lengths.
    Journal of Statistical Computation and Simulation 82, 1715–1725.

    Examples
    --------
    >>> import cepstra
    >>> series = cepstra.simulate.arma([[0.8], [-0.8]], length=400, count=2, seed=1)  # Simulated.
    >>> test = cepstra.compare(series, "arma")
    >>> test.orders, test.pvalue < 0.001
    (((1, 0), (1, 0)), True)
    """

    rule: str
    orders: tuple[Order, Order]
    comparisons: tuple[ModelComparison, ...]
    df: int
    converged: bool


@dataclass(frozen=True, eq=False)
class Interpolation:
    """Normalised periodograms, not logged. Frequencies are in cycles per unit of time.

    `shorter_power` and `interpolated` lie at `shorter_frequencies`.
    """

    longer: str
    shorter: str
    longer_frequencies: Floats
    longer_power: Floats
    shorter_frequencies: Floats
    shorter_power: Floats
    interpolated: Floats


@dataclass(frozen=True, eq=False)
class PairwiseTests(Readable):
    """A test of each pair of series, from `compare_pairs`.

    Attributes
    ----------
    names : tuple of str
        The series.
    statistics, pvalues, adjusted : ndarray
        One entry a pair, in SciPy's condensed order: (0, 1), (0, 2), …, (1, 2), …
    table : DataFrame
        A row a pair: `first`, `second`, `statistic`, `pvalue`, `adjusted`, and the `details`.
    details : dict
        Further columns, which depend on the method.
    method, hypothesis, adjustment : str
        The test, its null hypothesis, and how the p-values were adjusted for their number.
    notes, warnings : tuple
        What was done and found, and the texts of the notes that bear on the result.

    References
    ----------
    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus.

    Caiado, J., Crato, N. and Peña, D. (2012). Tests for comparing time series of unequal lengths.
    Journal of Statistical Computation and Simulation 82, 1715–1725.

    Examples
    --------
    >>> import cepstra
    >>> a, b, c = cepstra.simulate.arma(0.5, length=200, count=3, seed=1)  # Simulated.
    >>> tests = cepstra.compare_pairs({"a": a, "b": b, "c": 3 * c}, order=1)
    >>> tests.table.query("adjusted < 0.01")[["first", "second"]].to_numpy().tolist()
    [['a', 'c'], ['b', 'c']]
    >>> tests.warnings
    ()
    """

    names: tuple[str, ...] = field(repr=False)
    method: str
    hypothesis: str
    statistics: Floats = field(repr=False)
    pvalues: Floats = field(repr=False)
    adjustment: str = "holm"
    details: dict[str, np.ndarray] = field(default_factory=dict, repr=False)
    notes: tuple[Note, ...] = ()

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(note.text for note in self.notes if note.warning)

    @cached_property
    def adjusted(self) -> Floats:
        return adjust(self.pvalues, self.adjustment)

    @property
    def pair_names(self) -> np.ndarray:
        """The names of the two series of each pair, (pairs, 2)."""
        return np.array(self.names, dtype=object)[pair_positions(len(self.names))]

    @property
    def columns(self) -> dict[str, np.ndarray]:
        first, second = self.pair_names.T
        tests = {"statistic": self.statistics, "pvalue": self.pvalues, "adjusted": self.adjusted}
        return {"first": first, "second": second, **tests, **self.details}

    @cached_property
    def table(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.columns)

    def _sentences(self) -> list[str]:
        return [
            f"{len(self.pvalues):,} pairs by the {self.method} test, adjusted: {self.adjustment}."
        ]

    def _shown_table(self) -> "pd.DataFrame":
        return self.table[["first", "second", "pvalue", "adjusted"]].sort_values("pvalue")


def pair_positions(count: int) -> Integers:
    """The positions of the two series of each pair, (pairs, 2)."""
    return np.column_stack(np.triu_indices(count, 1))
