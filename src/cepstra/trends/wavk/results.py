"""What the trend tests return."""

from dataclasses import dataclass
from typing import Any

from cepstra.core.arrays import Floats
from cepstra.core.results import TestResult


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
    """Arrays with a row a series follow `names`, and those with a column a time follow `times`.

    `trend` is the common trend that `coefficients` describe, and `slope` its least-squares slope
    for each `unit` of time. With `standardised` they are in standard deviations. `fitted` is
    each series' trend under the hypothesis and `own_slopes` each one's own slope, both always in
    the data's units. `contributions` sum to `statistic`, and `bootstrap` holds at most 10,000 of
    its `replications` draws. In the calibrated test those three belong to `deciding_part`.
    """

    names: tuple[str, ...]
    times: Floats
    values: Floats
    unit: str
    calendar: bool
    degree: int | None
    standardised: bool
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
    asymptotic_pvalue: float | None
    parts: tuple[PartialTest, ...]
    deciding_part: str | None
    bootstrap: Floats
    replications: int

    @property
    def coefficient_table(self) -> Any:
        """`coefficients` as a DataFrame, a row a term."""
        return _frame(self.coefficients).set_index("term")

    @property
    def window_table(self) -> Any:
        """`all_windows` as a DataFrame, a row a window."""
        return _frame(self.all_windows).set_index("window")

    @property
    def series_table(self) -> Any:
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


def _frame(data: Any) -> Any:
    import pandas as pd

    return pd.DataFrame(data)
