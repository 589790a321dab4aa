"""What the trend tests return."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from cepstra.core.arrays import Floats, Integers
from cepstra.core.results import Note, Readable, TestResult
from cepstra.errors import listed

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Coefficient:
    term: str
    estimate: float
    standard_error: float
    t_value: float
    pvalue: float


@dataclass(frozen=True)
class WindowRow:
    """The test with one window for all series. Only the published test has a normal limit."""

    window: int
    statistic: float
    pvalue: float
    asymptotic_pvalue: float | None


@dataclass(frozen=True)
class PartialTest:
    """A part of the calibrated test: "difference" between the trends, or their "form"."""

    name: str
    statistic: float
    pvalue: float


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TrendTestResult(TestResult):
    """The result of `sync_test` or `wavk_test`.

    Attributes
    ----------
    method, hypothesis : str
        What was tested, and how.
    statistic, pvalue : float
        The outcome. The p-value is that of the bootstrap.
    asymptotic_pvalue : float or None
        The published test's p-value by the normal law.
    parts, deciding_part
        The calibrated test's parts, each with a `.name`, `.statistic` and `.pvalue`, and the name
        of the one that decided: "difference" or "form".
    names, times, values
        The series over their common span. `values` has a row a series and a column a time.
    unit, calendar
        The unit of time, and whether the times are dates.
    degree : int or None
        That of the polynomial, or None with regressors.
    trend, slope, slope_error
        The common trend at `times`, and its least-squares slope per `unit` with its standard
        error. With `standardised`, they are in standard deviations.
    fitted, own_slopes : ndarray
        Each series' trend under the hypothesis, and its own slope, always in the data's units.
    coefficient_table : DataFrame
        The `coefficients` of the common trend, a row a term.
    series_table : DataFrame
        A row a series, with `own_slopes`, `ar_orders`, `innovation_variances`, `windows` and
        `contributions`, which sum to `statistic`.
    ar_coefficients : tuple of ndarray
        Those of each series' noise.
    window_table : DataFrame
        `all_windows`, the test at each candidate window.
    bootstrap : ndarray
        At most 10,000 of the statistic's `replications` draws. In the calibrated test, they and
        the statistic belong to `deciding_part`.
    notes, warnings : tuple
        What bears on the result, and the text of those notes that say how it may mislead.

    References
    ----------
    Lyubchich, V. and Gel, Y. R. (2016). A local factor nonparametric test for trend synchronism in
    multiple time series. Journal of Multivariate Analysis 150.

    Examples
    --------
    >>> import cepstra
    >>> a, b, c = cepstra.simulate.arma([0.5], length=100, count=3, seed=1)  # Simulated.
    >>> result = cepstra.sync_test({"a": a, "b": b, "c": c + range(100)}, replications=99)
    >>> print(result.series_table.own_slope.idxmax(), list(result.coefficient_table.index))
    c ['intercept', 't']
    """

    names: tuple[str, ...]
    times: Floats
    values: Floats
    unit: str
    calendar: bool
    degree: int | None
    standardised: bool = False
    trend: Floats
    fitted: Floats
    coefficients: tuple[Coefficient, ...]
    slope: float
    slope_error: float
    own_slopes: Floats
    ar_orders: tuple[int, ...]
    ar_coefficients: tuple[Floats, ...]
    innovation_variances: Floats
    windows: tuple[int, ...]
    all_windows: tuple[WindowRow, ...]
    contributions: Floats
    asymptotic_pvalue: float | None = None
    parts: tuple[PartialTest, ...] = ()
    deciding_part: str | None = None
    bootstrap: Floats
    replications: int

    @property
    def coefficient_table(self) -> "pd.DataFrame":
        """`coefficients` as a DataFrame, a row a term."""
        return _frame(self.coefficients).set_index("term")

    @property
    def window_table(self) -> "pd.DataFrame":
        """`all_windows` as a DataFrame, a row a window."""
        return _frame(self.all_windows).set_index("window")

    @property
    def series_table(self) -> "pd.DataFrame":
        """A DataFrame with a row a series."""
        return _frame(self.series_columns).set_index("series")

    @property
    def series_columns(self) -> dict[str, Any]:
        return {
            "series": self.names,
            "own_slope": self.own_slopes,
            "ar_order": self.ar_orders,
            "innovation_variance": self.innovation_variances,
            "window": self.windows,
            "contribution": self.contributions,
        }


@dataclass(frozen=True)
class Step:
    """One test of the search. `set_aside` is None where the series passed."""

    size: int
    statistic: float
    pvalue: float
    set_aside: str | None


@dataclass(frozen=True, eq=False)
class TrendClusters(Readable):
    """The groups of series that share a trend.

    Attributes
    ----------
    names : tuple of str
        The series.
    labels : ndarray
        Each series' cluster. Cluster j, from 1, is `groups[j - 1]`, and each series in `alone`
        has a later number to itself.
    groups : tuple of TrendTestResult
        The test that each group passed, with its `.names`.
    alone : tuple of str
        The series in no group.
    fitted : ndarray
        Each series' trend within its group, or its own trend if it is alone.
    steps : tuple
        The tests in their order, each with its `.size`, `.statistic`, `.pvalue` and the name of
        the series that it `.set_aside`.
    overall : TrendTestResult
        The test of all the series, with their times and values.
    alpha : float
        The level of each test.
    notes : tuple
        What bears on the result.

    References
    ----------
    Lyubchich, V. and Gel, Y. R. (2016). A local factor nonparametric test for trend synchronism in
    multiple time series. Journal of Multivariate Analysis 150.

    Examples
    --------
    >>> import cepstra
    >>> a, b, c = cepstra.simulate.arma([0.5], length=100, count=3, seed=1)  # Simulated.
    >>> cepstra.trend_clusters({"a": a, "b": b, "c": c + range(100)}, alpha=0.01, replications=399)
    Share a trend: 'a', 'b'.
    Alone: 'c'.
    """

    labels: Integers
    groups: tuple[TrendTestResult, ...]
    alone: tuple[str, ...]
    fitted: Floats
    steps: tuple[Step, ...]
    overall: TrendTestResult
    alpha: float
    notes: tuple[Note, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return self.overall.names

    def _sentences(self) -> list[str]:
        shared = [f"Share a trend: {listed(group.names)}." for group in self.groups]
        return [*shared, f"Alone: {listed(self.alone)}."] if self.alone else shared


@dataclass(frozen=True, eq=False)
class WavkSweep:
    """The tests of a config: for each combination of its settings, one with each method.

    The first is the headline, and `clusters` were found with its settings.
    """

    by_setting: list[list[TrendTestResult]]
    clusters: TrendClusters | None
    alpha: float

    @property
    def tests(self) -> list[TrendTestResult]:
        return [test for tests in self.by_setting for test in tests]

    @property
    def headline(self) -> TrendTestResult:
        return self.by_setting[0][0]

    @property
    def notes(self) -> tuple[Note, ...]:
        """Those of the clusters hold the headline's too, and matter if they took several tests."""
        repeated = self.clusters.notes if self.clusters and len(self.clusters.steps) > 1 else ()
        return tuple(dict.fromkeys((*self.headline.notes, *repeated)))


def _frame(data: Any) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(data)
