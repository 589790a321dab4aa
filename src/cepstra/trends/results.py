"""What the analysis of trends finds, as plain arrays that can pass from one job to the next."""

from dataclasses import KW_ONLY, dataclass, fields
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from cepstra.core.arrays import Flags, Floats, Integers
from cepstra.core.results import Note, TestResult
from cepstra.trends.wavk.results import WavkSweep

if TYPE_CHECKING:
    import pandas as pd

OTHERS_NAME = "(the others)"


@dataclass(frozen=True, eq=False)
class _Table:
    """The fields are a table's columns, except those that are keyword-only."""

    def columns(self) -> dict[str, Any]:
        return {one.name: getattr(self, one.name) for one in fields(self) if not one.kw_only}

    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.columns())


@dataclass(frozen=True, eq=False)
class Slopes(_Table):
    """The table of `trend_slopes`, which describes the columns.

    Slopes are per `unit`, and `cycles` names the seasons that were fitted.
    """

    series: list[str]
    slope: Floats
    low: Floats
    high: Floats
    pvalue: Floats
    adjusted: Floats
    sen: Floats
    tau: Floats
    mk_pvalue: Floats
    mk_corrected_pvalue: Floats
    bend_pvalue: Floats
    recent_start: Floats
    recent_slope: Floats
    recent_low: Floats
    recent_high: Floats
    steepest_rate: Floats
    steepest_time: Floats
    start: Floats
    end: Floats
    bends: Flags
    mk_seasonal: Flags
    values: Integers
    _: KW_ONLY
    alpha: float
    unit: str
    cycles: str = ""
    notes: tuple[Note, ...] = ()

    @classmethod
    def unfilled(cls, names: list[str], lengths: Integers, alpha: float, unit: str) -> "Slopes":
        """NaN and False, as a series that is too short keeps them."""
        empty: dict[str, Any] = {
            one.name: np.zeros(len(names), bool)
            if one.type is Flags
            else np.full(len(names), np.nan)
            for one in fields(cls)
            if one.type is Flags or one.type is Floats
        }
        return cls(series=names, values=lengths, alpha=alpha, unit=unit, **empty)

    def frame(self) -> "pd.DataFrame":
        frame, notes = super().frame(), [note.text for note in self.notes]
        frame.attrs |= {"per": self.unit, "cycles": self.cycles, "notes": notes}
        return frame

    @property
    def span(self) -> tuple[float, float]:
        return float(np.nanmin(self.start)), float(np.nanmax(self.end))

    @property
    def n_fitted(self) -> int:
        return int(np.isfinite(self.start).sum())

    @property
    def n_rising(self) -> int:
        return int(np.sum((self.adjusted <= self.alpha) & (self.slope > 0)))

    @property
    def n_falling(self) -> int:
        return int(np.sum((self.adjusted <= self.alpha) & (self.slope < 0)))

    @property
    def n_bending(self) -> int:
        return int(self.bends.sum())

    @property
    def n_curves(self) -> int:
        """How many are kinetic curves, which have a steepest rate."""
        return int(np.isfinite(self.steepest_rate).sum())

    @property
    def n_seasonal(self) -> int:
        return int(self.mk_seasonal.sum())

    @property
    def extremes(self) -> tuple[int, int]:
        """The rows of the lowest slope and of the highest."""
        order = np.argsort(self.slope, kind="stable")
        return int(order[0]), int(order[self.n_fitted - 1])

    @property
    def steepest(self) -> int | None:
        """The row of the steepest rate that is largest in size."""
        return _largest(self.steepest_rate)

    @property
    def fastest_recently(self) -> int | None:
        """The row of the recent slope that is largest in size."""
        return _largest(self.recent_slope)


class Span(NamedTuple):
    """From `start` to `end` the difference grows by `change`."""

    start: float
    end: float
    change: float


@dataclass(frozen=True, eq=False)
class TrendPairs(_Table):
    """The table `TrendComparison.pairs`.

    `differing` has the rows whose trends differ, those that diverge the farthest first.
    """

    first: list[str]
    second: list[str]
    difference: Floats
    low: Floats
    high: Floats
    pvalue: Floats
    adjusted: Floats
    slope_pvalue: Floats
    start: Floats
    end: Floats
    values: Integers
    _: KW_ONLY
    differing: Integers

    def __len__(self) -> int:
        return len(self.first)

    @property
    def widest(self) -> int:
        """The row that diverges the farthest, or if none does, whose slopes differ the most."""
        if len(self.differing):
            return int(self.differing[0])
        return int(np.argmax(np.abs(self.difference)))

    def span_columns(self, spans: dict[int, list[Span]]) -> dict[str, Any]:
        """The table `TrendComparison.spans`, from the spans of some of these rows."""
        rows = [row for row, own in spans.items() for _ in own]
        numbers = np.array([span for own in spans.values() for span in own])
        return {
            "first": [self.first[row] for row in rows],
            "second": [self.second[row] for row in rows],
            **dict(zip(Span._fields, numbers.reshape(-1, len(Span._fields)).T, strict=True)),
        }


@dataclass(frozen=True, kw_only=True, eq=False)
class ComparisonTables(TestResult):
    """A `TrendComparison` with its tables computed, and without the series and fits behind them.

    `spans` has those of each row of `pairs` that was searched.
    """

    pairs: TrendPairs
    spans: dict[int, list[Span]]
    groups: list[list[str]]

    def group_numbers(self, names: list[str]) -> Integers:
        """Each series' group, from 1."""
        numbers = {name: n for n, group in enumerate(self.groups, 1) for name in group}
        return np.array([numbers[name] for name in names])


class Deseasonalised(NamedTuple):
    """A series less its seasons, if it is `seasonal`, as means of up to `bin_size` values."""

    times: Floats
    values: Floats
    bin_size: int
    seasonal: bool


class FittedTrend(NamedTuple):
    """A series with its line, or its smooth curve if it bends, which has `values` at `times`."""

    name: str
    observed: Deseasonalised
    times: Floats
    values: Floats
    steepest_time: float


class PairDifference(NamedTuple):
    """Series `first` less `second`, and the spans over which they diverge."""

    first: str
    second: str
    observed: Deseasonalised
    spans: list[Span]


@dataclass(frozen=True, eq=False)
class TrendAnalysis:
    """All that the workflow finds of a dataset's trends.

    `trends` and `differences` are excerpts, so that they stay small for any number of series.
    `notes` are those of all its parts.
    """

    slopes: Slopes
    trends: list[FittedTrend]
    comparison: ComparisonTables | None
    differences: list[PairDifference]
    wavk: WavkSweep | None
    notes: tuple[Note, ...]


def _largest(values: Floats) -> int | None:
    return int(np.nanargmax(np.abs(values))) if np.isfinite(values).any() else None
