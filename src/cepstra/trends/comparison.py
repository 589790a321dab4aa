"""Whether series share a trend of any shape, and which differ, by how much and when.

Subtracting one series from another removes the trend and the noise that they share. What is left
is tested for a trend against its own noise.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from cepstra.core.arrays import Flags, Floats, Integers
from cepstra.core.intake import SeriesLike
from cepstra.core.results import Note, TestResult
from cepstra.core.seeds import Seed, seed_may_come_second
from cepstra.core.significance import adjust, require_alpha, tukey_level
from cepstra.errors import listed
from cepstra.trends.differences import MOST_PAIRED, OTHERS, DifferenceFits, Differences
from cepstra.trends.inference import (
    difference_log_ratios,
    log_sum,
    pooled_priors,
    ratio_pvalues,
    slope_errors,
)
from cepstra.trends.layout import FEWEST_VALUES, Layout, TrendInput, lay_out, trend_input
from cepstra.trends.results import OTHERS_NAME, ComparisonTables, Slopes, Span, TrendPairs
from cepstra.trends.slopes import estimate_slopes
from cepstra.trends.spans import diverging_spans

if TYPE_CHECKING:
    import pandas as pd

# Each search for spans takes about as long as the whole test of a few series.
MOST_SEARCHED = 100
# Beyond this log ratio a p-value is zero in any case.
_CERTAIN = 1e4


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TrendComparison(TestResult):
    """The test that all series share one trend. Its tables are computed when first asked for.

    Attributes
    ----------
    pvalue, statistic : float
        The statistic is twice the log of the mean, over the pairs, of their likelihood ratios.
    slopes : DataFrame
        The table of `trend_slopes`.
    pairs : DataFrame
        A row a pair. `difference` is the slope of `first` less `second`, and the intervals from
        `low` to `high` hold for all pairs together. `pvalue` tests for a difference of any shape,
        `adjusted` is that after Holm's method, and `slope_pvalue` tests the slopes alone. `start`,
        `end` and `values` describe the times that the two share.
    spans : DataFrame
        For pairs that differ: from `start` to `end`, `first` gains `change` on `second`.
    groups : list of list of str
        The fastest rise first. Each series is in one group, and no two in a group differ.
    alpha : float
        The level of the intervals, the spans and the groups.
    method, hypothesis : str
        What was tested, and how.
    notes, warnings : tuple
        What bears on the result, and the text of those notes that say how it may mislead.

    References
    ----------
    The test is described in docs/methods/trends.md.

    Examples
    --------
    >>> import cepstra
    >>> a, b, c = cepstra.simulate.arma([0.5], length=100, count=3, seed=1)  # Simulated.
    >>> result = cepstra.compare_trends({"a": a, "b": b, "c": c + range(100)})
    >>> result.pairs.query("adjusted < 0.001")[["first", "second"]].to_numpy().tolist()
    [['a', 'c'], ['b', 'c']]
    """

    alpha: float
    differences: Differences
    tested: DifferenceFits
    priors: Floats
    log_ratios: Floats
    _spans: dict[int, list[Span]] = field(default_factory=dict)

    def _sentences(self) -> list[str]:
        pairs = f"{len(self.pair_table.differing):,} of {len(self.pair_table):,} pairs differ."
        return [*super()._sentences(), f"{pairs} Slopes per {self.slope_table.unit}:"]

    def _shown_table(self) -> "pd.DataFrame":
        return self.slopes[["series", "slope", "low", "high", "pvalue"]]

    @cached_property
    def slopes(self) -> "pd.DataFrame":
        return self.slope_table.frame()

    @cached_property
    def pairs(self) -> "pd.DataFrame":
        return self.pair_table.frame()

    @cached_property
    def spans(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.pair_table.span_columns(self._searched_spans()))

    @cached_property
    def groups(self) -> list[list[str]]:
        tested, pairs = self.tested, self.pair_table
        found: list[list[int]] = []
        for family in self.differences.families:
            rows = np.flatnonzero(np.isin(tested.first, family))
            if len(family) > MOST_PAIRED:
                own = _overlapping_groups(pairs.low[rows], pairs.high[rows])
                found += [tested.first[rows[group]].tolist() for group in own]
            else:
                first, second = np.searchsorted(family, [tested.first[rows], tested.second[rows]])
                differs = pairs.adjusted[rows] <= self.alpha
                own = _linked_groups(len(family), first, second, self.log_ratios[rows], differs)
                found += [[family[i] for i in group] for group in own]
        slopes = self.slope_table.slope
        found.sort(key=lambda group: -slopes[group].mean())
        grouped = {i for group in found for i in group}
        found += [[i] for i in range(len(self._names)) if i not in grouped]
        return [[self._names[i] for i in group] for group in found]

    @cached_property
    def slope_table(self) -> Slopes:
        return estimate_slopes(self.differences.data, self.alpha)

    @cached_property
    def pair_table(self) -> TrendPairs:
        tested, errors = self.tested, slope_errors(self.tested.fits, self.priors)
        low, high = errors.interval(self._interval_level)
        pvalues = ratio_pvalues(self.log_ratios)
        # No pair is declared unless the test of all agrees.
        adjusted = np.maximum(adjust(pvalues, "holm"), self.pvalue)
        differing = np.flatnonzero(adjusted <= self.alpha)
        rises = np.abs(errors.estimate) * (tested.end - tested.start)
        divergence = np.hypot(rises, tested.fits.largest_residual)[differing]
        return TrendPairs(
            first=[self._names[i] for i in tested.first],
            second=[OTHERS_NAME if i == OTHERS else self._names[i] for i in tested.second],
            difference=errors.estimate,
            low=low,
            high=high,
            pvalue=pvalues,
            adjusted=adjusted,
            slope_pvalue=errors.pvalues(),
            start=tested.start,
            end=tested.end,
            values=tested.values,
            differing=differing[np.argsort(-divergence, kind="stable")],
        )

    def tables(self) -> ComparisonTables:
        """The test and its tables alone, which are a small part of what this object holds."""
        return ComparisonTables(
            method=self.method,
            hypothesis=self.hypothesis,
            statistic=self.statistic,
            pvalue=self.pvalue,
            notes=self.notes,
            pairs=self.pair_table,
            spans=self._searched_spans(),
            groups=self.groups,
        )

    def difference_of(self, row: int) -> tuple[Layout, Floats]:
        """The times and values of the difference in one row of `pairs`."""
        record = self.differences.record(self.tested.first[row], self.tested.second[row])
        assert record is not None
        return lay_out(record[0], self.differences.data.periods), record[1]

    def spans_of(self, row: int) -> list[Span]:
        """The spans of one row of `pairs`, whose trends differ."""
        if row not in self._spans:
            sloped = self.pair_table.slope_pvalue[row] <= self.alpha
            self._spans[row] = diverging_spans(*self.difference_of(row), self.alpha, sloped=sloped)
        return self._spans[row]

    def _searched_spans(self) -> dict[int, list[Span]]:
        searched = np.sort(self.pair_table.differing[:MOST_SEARCHED])
        return {row: self.spans_of(row) for row in searched.tolist()}

    @property
    def _names(self) -> tuple[str, ...]:
        return self.differences.data.series.names

    @property
    def _interval_level(self) -> float:
        count, [family, *more] = len(self.log_ratios), self.differences.families
        each = -np.expm1(np.log1p(-self.alpha) / count)
        if more or len(family) > MOST_PAIRED:
            return each
        return max(each, tukey_level(self.alpha, len(family)))


@seed_may_come_second
def compare_trends(
    series: SeriesLike, alpha: float = 0.05, period: float | None = None, *, seed: Seed = None
) -> TrendComparison:
    """Test that the series share one trend of any shape, up to their levels.

    The series may share noise, have seasons and gaps, and overlap only in part. Each pair is
    tested on its difference. With over 100 series, each is compared with the mean of the others.

    Parameters
    ----------
    series : SeriesLike
        Two or more series. Times may be uneven or repeat, and NaN is a gap. Series of different
        quantities are not compared.
    alpha : float
        The level, at most 0.5, at which pairs are said to differ: 0.05 gives 95% intervals.
    period : float, optional
        The period of the seasons in the slopes' unit of time, such as 12 for undated monthly
        values, or 0 for none. By default, dated series get the annual and the daily cycle.
    seed : int or Generator, optional
        Changes nothing, since nothing is drawn at random.

    Returns
    -------
    TrendComparison
        With `.pvalue`, the DataFrames `.slopes`, `.pairs` and `.spans`, and `.groups`.

    References
    ----------
    The test is described in docs/methods/trends.md.

    Examples
    --------
    >>> import cepstra
    >>> a, b, c = cepstra.simulate.arma([0.5], length=100, count=3, seed=1)  # Simulated.
    >>> result = cepstra.compare_trends({"a": a, "b": b, "c": c + range(100)}, alpha=0.01)
    >>> result.pvalue < 0.01, result.groups[0]
    (True, ['c'])
    """
    require_alpha(alpha)
    return compare_differences(trend_input(series, period), alpha)


def compare_differences(data: TrendInput, alpha: float) -> TrendComparison:
    differences = Differences(data)
    tested = differences.fit()
    # Among n series only n - 1 differences are independent.
    independent = sum(len(family) - 1 for family in differences.families)
    priors = pooled_priors(tested.fits, min(independent, len(tested.first)))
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


def _notes(differences: Differences, tested: DifferenceFits) -> tuple[Note, ...]:
    names, notes = differences.data.series.names, []
    compared = np.isin(np.arange(len(names)), [tested.first, tested.second])
    if left_out := [names[i] for i in np.flatnonzero(~compared)]:
        text = f"Not compared, for want of {FEWEST_VALUES} times shared with a like series: "
        notes.append(Note("not_compared", f"{text}{listed(left_out)}."))
    if tested.untested or np.ptp(tested.start) or np.ptp(tested.end):
        text = "Each pair was compared over the times that it shares"
        if count := tested.untested:
            text += f"; {count:,} {'shares' if count == 1 else 'share'} too few"
        notes.append(Note("partial_overlap", f"{text}."))
    if len(differences.families) > 1:
        notes.append(Note("like_with_like", "Only series of the same quantity were compared."))
    if (tested.second == OTHERS).any():
        text = f"With over {MOST_PAIRED} series, each was compared with the mean of the others."
        notes.append(Note("against_the_others", text))
    return tuple(notes)


def _linked_groups(
    count: int, first: Integers, second: Integers, evidence: Floats, differs: Flags
) -> list[list[int]]:
    """Complete linkage on the pairs' `evidence` of a difference, short of any pair that `differs`.

    A pair that was not tested neither joins two groups nor keeps them apart.
    """
    distances = np.full((count, count), np.nan)
    distances[first, second] = distances[second, first] = np.where(differs, np.inf, evidence)
    members = {i: [i] for i in range(count)}
    while np.isfinite(distances).any():
        kept, merged = np.unravel_index(np.nanargmin(distances), distances.shape)
        distances[kept] = distances[:, kept] = np.fmax(distances[kept], distances[merged])
        distances[merged] = distances[:, merged] = distances[kept, kept] = np.nan
        members[int(kept)] += members.pop(int(merged))
    return [sorted(group) for group in members.values()]


def _overlapping_groups(low: Floats, high: Floats) -> list[list[int]]:
    """Groups whose intervals each hold a common value: those that hold zero, then the rest."""
    usual = (low <= 0) & (high >= 0)
    groups: list[list[int]] = [np.flatnonzero(usual).tolist()] if usual.any() else []
    common = -np.inf
    for i in sorted(np.flatnonzero(~usual).tolist(), key=lambda i: high[i]):
        if low[i] > common:
            groups.append([])
            common = high[i]
        groups[-1].append(i)
    return [sorted(group) for group in groups]
