"""Whether series share a trend of any shape, and which differ, by how much and when.

Subtracting one series from another removes the trend and the noise that they share. What is left
is tested for a trend against its own noise.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.core.multiplicity import adjust, tukey_level
from cepstra.core.results import Note, TestResult
from cepstra.core.seeds import Seed, seed_may_come_second
from cepstra.errors import listed
from cepstra.trends.differences import MOST_PAIRED, OTHERS, Differences, Tested
from cepstra.trends.groups import linked_groups, overlapping_groups
from cepstra.trends.layout import FEWEST_VALUES, Layout, lay_out
from cepstra.trends.noise.evidence import (
    borrowed_priors,
    difference_log_ratios,
    log_sum,
    ratio_pvalues,
)
from cepstra.trends.noise.intervals import slope_errors
from cepstra.trends.records import Records, as_records, require_alpha
from cepstra.trends.slopes import Columns, Slopes, estimate_slopes
from cepstra.trends.spans import Span, parting_spans

OTHERS_NAME = "(the others)"
# Each search for spans takes about as long as the whole test of a few series.
MOST_SEARCHED = 100
# Beyond this log ratio a p-value is zero in any case.
_CERTAIN = 1e4


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TrendComparison(TestResult):
    """The test that all series share one trend. Its tables are computed when first asked for.

    `statistic` is twice the log of the mean likelihood ratio.
    """

    alpha: float
    differences: Differences
    tested: Tested
    priors: Floats
    log_ratios: Floats
    _spans: dict[int, list[Span]] = field(default_factory=dict)

    def _sentences(self) -> list[str]:
        pairs = f"{len(self.differing):,} of {len(self.log_ratios):,} pairs differ."
        return [*super()._sentences(), f"{pairs} Slopes per {self.own_slopes.unit}:"]

    def _shown_table(self) -> Any:
        return self.slopes[["series", "slope", "low", "high", "pvalue"]]

    @cached_property
    def slopes(self) -> Any:
        """The table of `trend_slopes`."""
        return self.own_slopes.frame()

    @cached_property
    def pairs(self) -> Any:
        """A row a pair: the `difference` of slopes, first less second, and the test of any shape.

        The intervals from `low` to `high` hold for all pairs together, as does `adjusted`.
        """
        return _frame(self.pair_columns)

    @cached_property
    def spans(self) -> Any:
        """For pairs that differ: from `start` to `end`, the first gains `change` on the second."""
        return _frame(self.span_columns)

    @cached_property
    def groups(self) -> list[list[str]]:
        """Names, fastest rise first. Each series is in one group, and no two in a group differ."""
        tested, columns = self.tested, self.pair_columns
        found: list[list[int]] = []
        for family in self.differences.families:
            rows = np.flatnonzero(np.isin(tested.first, family))
            if len(family) > MOST_PAIRED:
                own = overlapping_groups(columns["low"][rows], columns["high"][rows])
                found += [tested.first[rows[group]].tolist() for group in own]
            else:
                first, second = np.searchsorted(family, [tested.first[rows], tested.second[rows]])
                differs = columns["adjusted"][rows] <= self.alpha
                own = linked_groups(len(family), first, second, self.log_ratios[rows], differs)
                found += [[family[i] for i in group] for group in own]
        slopes = self.own_slopes.columns["slope"]
        found.sort(key=lambda group: -slopes[group].mean())
        grouped = {i for group in found for i in group}
        found += [[i] for i in range(len(self._names)) if i not in grouped]
        return [[self._names[i] for i in group] for group in found]

    @cached_property
    def own_slopes(self) -> Slopes:
        return estimate_slopes(self.differences.records, self.alpha)

    @cached_property
    def pair_columns(self) -> Columns:
        tested, errors = self.tested, slope_errors(self.tested.fits, self.priors)
        low, high = errors.interval(self._interval_level)
        pvalues = ratio_pvalues(self.log_ratios)
        return {
            "first": [self._names[i] for i in tested.first],
            "second": [OTHERS_NAME if i == OTHERS else self._names[i] for i in tested.second],
            "difference": errors.estimate,
            "low": low,
            "high": high,
            "pvalue": pvalues,
            # No pair is declared unless the test of all agrees.
            "adjusted": np.maximum(adjust(pvalues, "holm"), self.pvalue),
            "slope_pvalue": errors.pvalues(),
            "start": tested.start,
            "end": tested.end,
            "values": tested.values,
        }

    @cached_property
    def differing(self) -> Integers:
        """The rows of `pairs` whose trends differ, those that part the farthest first."""
        columns = self.pair_columns
        rows = np.flatnonzero(columns["adjusted"] <= self.alpha)
        rises = np.abs(columns["difference"]) * (columns["end"] - columns["start"])
        return rows[np.argsort(-np.hypot(rises, self.tested.fits.swing)[rows], kind="stable")]

    @cached_property
    def span_columns(self) -> Columns:
        rows = np.sort(self.differing[:MOST_SEARCHED]).tolist()
        found = [(row, span) for row in rows for span in self.spans_of(row)]
        names = {
            key: [self.pair_columns[key][row] for row, _ in found] for key in ("first", "second")
        }
        numbers = np.array([span for _, span in found]).reshape(-1, len(Span._fields))
        return names | dict(zip(Span._fields, numbers.T, strict=True))

    def difference_of(self, row: int) -> tuple[Layout, Floats]:
        """The times and values of the difference in one row of `pairs`."""
        record = self.differences.record(self.tested.first[row], self.tested.second[row])
        assert record is not None
        return lay_out(record[0], self.differences.records.periods), record[1]

    def spans_of(self, row: int) -> list[Span]:
        """The spans of one row of `pairs`, whose trends differ."""
        if row not in self._spans:
            sloped = self.pair_columns["slope_pvalue"][row] <= self.alpha
            self._spans[row] = parting_spans(*self.difference_of(row), self.alpha, sloped=sloped)
        return self._spans[row]

    @property
    def _names(self) -> tuple[str, ...]:
        return self.differences.records.series.names

    @property
    def _interval_level(self) -> float:
        count, [family, *more] = len(self.log_ratios), self.differences.families
        each = -np.expm1(np.log1p(-self.alpha) / count)
        if more or len(family) > MOST_PAIRED:
            return each
        return max(each, tukey_level(self.alpha, len(family)))


@seed_may_come_second
def compare_trends(
    series: Any, alpha: float = 0.05, period: float | None = None, *, seed: Seed = None
) -> TrendComparison:
    """Test that the series share one trend of any shape, up to their levels.

    The series may share noise, have seasons and gaps, and overlap only in part. The result has
    `.pvalue`, the DataFrames `.slopes`, `.pairs` and `.spans`, and `.groups`. The arguments are
    those of `trend_slopes`.
    """
    require_alpha(alpha)
    return compare_records(as_records(series, period), alpha)


def compare_records(records: Records, alpha: float = 0.05) -> TrendComparison:
    differences = Differences(records)
    tested = differences.fit()
    # Among n series only n - 1 differences are independent.
    independent = sum(len(family) - 1 for family in differences.families)
    priors = borrowed_priors(tested.fits, min(independent, len(tested.first)))
    log_ratios = np.minimum(difference_log_ratios(tested.fits, priors), _CERTAIN)
    mean = max(float(log_sum(log_ratios) - np.log(len(log_ratios))), 0.0)
    return TrendComparison(
        method="differences",
        hypothesis="The series share one trend, of any shape, up to their levels.",
        statistic=2 * mean,
        pvalue=float(ratio_pvalues(np.array(mean))),
        notes=_notes(differences, tested),
        alpha=alpha,
        differences=differences,
        tested=tested,
        priors=priors,
        log_ratios=log_ratios,
    )


def _notes(differences: Differences, tested: Tested) -> tuple[Note, ...]:
    observed, notes = differences.records.observed, []
    compared = np.isin(np.arange(len(observed)), [tested.first, tested.second])
    if left_out := [differences.records.series.names[i] for i in np.flatnonzero(~compared)]:
        text = f"Not compared, for want of {FEWEST_VALUES} times shared with a like series: "
        notes.append(Note("not_compared", f"{text}{listed(left_out)}."))
    if tested.untested or np.ptp(tested.start) or np.ptp(tested.end):
        text = "Each pair was compared over the times that it shares"
        if count := len(tested.untested):
            text += f"; {count:,} {'shares' if count == 1 else 'share'} too few"
        notes.append(Note("partial_overlap", f"{text}."))
    if len(differences.families) > 1:
        notes.append(Note("like_with_like", "Only series of the same quantity were compared."))
    if (tested.second == OTHERS).any():
        text = f"With over {MOST_PAIRED} series, each was compared with the mean of the others."
        notes.append(Note("against_the_others", text))
    return tuple(notes)


def _frame(columns: Columns) -> Any:
    import pandas as pd

    return pd.DataFrame(columns)
