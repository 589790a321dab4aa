"""What the series' times alone decide: their seasons, regressors, and bins for the noise."""

from dataclasses import dataclass
from numbers import Real

import numpy as np

from cepstra.core.arrays import Floats, Integers, bin_means
from cepstra.core.calendars import DAYS_PER_YEAR
from cepstra.core.intake import SeriesLike, as_series_set
from cepstra.core.regressors import centred, harmonics, polynomials, spanning_basis
from cepstra.core.series import SeriesSet
from cepstra.core.time import ROUNDED, usual_step
from cepstra.errors import CepstraError, listed

YEAR, DAY = 1.0, 1 / DAYS_PER_YEAR
# Over fewer days than this, harmonics of the day would take up part of a kinetic curve.
_FEWEST_DAYS = 7
# Bare numbers in this range, a month or a quarter apart, are taken for decimal years.
_LIKELY_YEARS, _LIKELY_STEPS = (1600, 2300), (1 / 12, 1 / 4)

FEWEST_VALUES = 8
FEWEST_TIMES = 4
DEGREES = (1, 2, 4, 8)
# A cycle is told from a trend only once it starts to repeat.
FEWEST_CYCLES = 1.25
# Stamps printed to a few decimals miss their grid by up to this share of a step.
STEP_SLACK = 0.02
# Three harmonics draw most seasons, and six give each month a level of its own.
_FEWEST_HARMONICS, _MOST_HARMONICS = 3, 6
_VALUES_A_HARMONIC = 20
_FEWEST_VALUES_A_HARMONIC = 6
# Only slow noise moves a slope. Means over bins keep it, and keep fast noise from deciding the
# model: daily weather forgets within a week, and says nothing of how decades vary.
_MOST_BINS = 100
# Annual records from 1850 on are short enough to be taken as they are.
_MOST_UNBINNED = 190
# Bins are narrowed until a record made of a few bursts fills this many.
_FEWEST_BINS = 24
_BINS_A_DEGREE = 4
# A cycle of fewer bins than this mostly averages out in them.
_BINS_A_CYCLE = 2.5
# Regressors that add less than this, as a root mean square, repeat the others. That happens to
# harmonics at the sampling limit or with one season sampled, and to powers across a long gap.
_NEGLIGIBLE_HARMONIC, _NEGLIGIBLE_POWER = 0.05, 1e-4


@dataclass(frozen=True, eq=False)
class TrendInput:
    """Dated `series` are in years. `periods` are those of the seasons to allow for, and `usable`
    has the positions of the series that are long enough for a trend.
    """

    series: SeriesSet
    periods: tuple[float, ...]
    usable: Integers


def trend_input(series: SeriesLike, period: float | None = None) -> TrendInput:
    """`period` is that of the seasons, in the unit of the slopes; 0 means none."""
    data = as_series_set(series).in_years()
    if period is not None and not (isinstance(period, Real) and 0 <= period < np.inf):
        raise CepstraError(
            f"period={period!r} is not a length of time.",
            "Give the seasons' period in the series' time unit, such as 12, or 0 for none.",
        )
    usable = np.flatnonzero([is_long_enough(data.observed[i][0]) for i in range(len(data))])
    if not len(usable):
        raise CepstraError(
            f"A trend needs {FEWEST_VALUES} values at {FEWEST_TIMES} or more times, which "
            f"{listed(data.names)} {'lacks' if len(data) == 1 else 'all lack'}.",
            "Use longer series. A 2-D array needs a row a series.",
        )
    if period is None:
        return TrendInput(data, _likely_periods(data), usable)
    return TrendInput(data, (float(period),) if period else (), usable)


def _likely_periods(series: SeriesSet) -> tuple[float, ...]:
    """The year and the day for dated series, which must be in years."""
    first, last = series.observed.span
    if series.calendar:
        return (YEAR, DAY) if last - first >= _FEWEST_DAYS * DAY else ()
    longest = series.observed[int(np.argmax(series.observed.lengths))][0]
    if series.unit != "time unit" or longest[0] == longest[-1]:
        return ()
    monthly = np.isclose(usual_step(longest, within=ROUNDED), _LIKELY_STEPS, rtol=STEP_SLACK).any()
    return (YEAR,) if monthly and _LIKELY_YEARS[0] <= first and last <= _LIKELY_YEARS[1] else ()


@dataclass(frozen=True, eq=False)
class Layout:
    """`cycles` holds orthonormal seasonal columns, and `line` the time apart from level and season.

    Bin b starts at value `starts[b]` and lies at step `positions[b]` of a lattice of `width`.
    `design` has a row a bin: `fixed` columns for the level and the seasons, then polynomials of
    degree 1 to `degree`, whose own least-squares slopes are `slopes`.
    """

    times: Floats
    distinct: int
    periods: tuple[float, ...]
    cycles: Floats
    line: Floats
    starts: Integers
    positions: Integers
    width: float
    design: Floats
    fixed: int
    slopes: Floats

    @property
    def degree(self) -> int:
        return len(self.slopes)

    @property
    def sparseness(self) -> Floats:
        """How much more white variance each bin's mean has than a usual bin's, as a share."""
        counts = np.append(self.starts[1:], len(self.times)) - self.starts
        return np.maximum(np.sort(counts)[len(counts) // 2] / counts - 1, 0)

    @property
    def gaps(self) -> Integers:
        """The steps from each bin to the next."""
        return np.diff(self.positions, append=self.positions[-1] + 1)

    def binned(self, rows: Floats) -> Floats:
        return bin_means(rows, self.starts)

    def fit_line(self, rows: Floats) -> tuple[Floats, Floats]:
        """Each row's least-squares slope beside the seasons, and its residuals."""
        residuals = centred(rows)
        slopes = residuals @ self.line / (self.line @ self.line)
        residuals -= slopes[:, None] * self.line
        if self.periods:
            residuals -= residuals @ self.cycles @ self.cycles.T
        return slopes, residuals

    def without_seasons(self, rows: Floats) -> Floats:
        slopes, residuals = self.fit_line(rows)
        elapsed = centred(self.times)
        return rows.mean(axis=1, keepdims=True) + slopes[:, None] * elapsed + residuals


def is_long_enough(times: Floats) -> bool:
    return len(times) >= FEWEST_VALUES and int(np.count_nonzero(np.diff(times))) + 1 >= FEWEST_TIMES


def lay_out(times: Floats, periods: tuple[float, ...] = (), width: float | None = None) -> Layout:
    """`width` asks for the bins of a longer record, of which these times are a part."""
    span, step = times[-1] - times[0], usual_step(times, within=ROUNDED)
    distinct = int(np.count_nonzero(np.diff(times))) + 1
    starts, positions, width = _bins(times, step, distinct, width)
    powers, line = polynomials(times, DEGREES[-1]), centred(times)
    cycles, fixed = np.empty((len(times), 0)), np.ones((len(starts), 1))
    if periods := _resolved(periods, span, step):
        columns, own_periods = _seasonal_columns(times, periods, step, distinct)
        cycles = _independent(columns)
        line = line - cycles @ (line @ cycles)
        # Seasons are known only roughly where the bins still show them, so there they are refitted.
        slow = columns[:, (own_periods >= _BINS_A_CYCLE * width) | (len(starts) == distinct)]
        fixed = np.hstack([fixed, _independent(bin_means(slow, starts, axis=0))])
        periods = periods if cycles.size else ()
    design = np.hstack([fixed, bin_means(powers[:, 1:], starts, axis=0)])
    degree = _highest_degree(design, fixed.shape[1])
    design = design[:, : fixed.shape[1] + degree]
    slopes = line @ powers[:, 1 : degree + 1] / (line @ line)
    return Layout(
        times,
        distinct,
        periods,
        cycles,
        line,
        starts,
        positions,
        width,
        design,
        fixed.shape[1],
        slopes,
    )


def _bins(
    times: Floats, step: float, distinct: int, width: float | None
) -> tuple[Integers, Integers, float]:
    elapsed = (times - times[0]) / step
    steps = round(elapsed[-1] + 1)
    merged = 1.0 if steps <= _MOST_UNBINNED else float(np.ceil(steps / _MOST_BINS))
    fewest = min(_FEWEST_BINS, 2 * distinct / 3)
    if width:
        merged, fewest = float(max(round(width / step), 1)), min(fewest, FEWEST_VALUES)
    while True:
        positions = np.floor((elapsed + min(merged, 1) / 2) / merged).astype(np.int64)
        starts = np.flatnonzero(np.diff(positions, prepend=-1))
        if len(starts) >= fewest:
            return starts, positions[starts], merged * step
        merged = np.ceil(merged / 2) if merged > 1 else merged / 2


def _resolved(periods: tuple[float, ...], span: float, step: float) -> tuple[float, ...]:
    """The periods that a record both samples and repeats."""
    return tuple(
        period
        for period in periods
        if 2 * step <= period * (1 + STEP_SLACK) and span >= FEWEST_CYCLES * period
    )


def _seasonal_columns(
    times: Floats, periods: tuple[float, ...], step: float, distinct: int
) -> tuple[Floats, Floats]:
    """The cosines and then the sines of the harmonics that a record allows, and their periods."""
    most = min(
        max(_FEWEST_HARMONICS, distinct // _VALUES_A_HARMONIC),
        distinct // (_FEWEST_VALUES_A_HARMONIC * max(len(periods), 1)),
        _MOST_HARMONICS,
    )
    every = np.array([period / k for period in periods for k in range(1, most + 1)])
    sampled = every[2 * step <= every * (1 + STEP_SLACK)]
    columns = harmonics(times - times[0], sampled)
    return np.hstack([columns[:, 0::2], columns[:, 1::2]]), np.tile(sampled, 2)


def _independent(columns: Floats) -> Floats:
    """An orthonormal basis of the centred columns."""
    return spanning_basis(columns - columns.mean(axis=0), _NEGLIGIBLE_HARMONIC)


def _highest_degree(design: Floats, fixed: int) -> int:
    added = np.abs(np.diag(np.linalg.qr(design, mode="r")))[fixed:]
    distinct = np.cumprod(added > _NEGLIGIBLE_POWER * np.sqrt(len(design))).sum()
    most = min(distinct, (len(design) - fixed + 1) // _BINS_A_DEGREE)
    return max(degree for degree in DEGREES if degree <= max(most, 1))
