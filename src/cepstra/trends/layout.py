"""What a record's times alone decide: its regressors, and the bins in which its noise is judged."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import legvander

from cepstra.core.arrays import Floats, Integers
from cepstra.core.time import ROUNDED, usual_step
from cepstra.trends.seasons import harmonics, resolved

FEWEST_VALUES = 8
FEWEST_TIMES = 4
DEGREES = (1, 2, 4, 8)
# Only slow noise moves a slope. Means over bins keep it, and keep fast noise from deciding the
# model: daily weather forgets within a week, and says nothing of how decades vary.
_MOST_BINS = 100
# Annual records from 1850 on are short enough to be taken as they are.
_MOST_UNBINNED = 190
# Bins are narrowed until a record made of a few bursts fills this many.
_FEWEST_BINS = 24
_BINS_A_DEGREE = 4
# A cycle of fewer bins than this mostly averages out in them.
_BINS_A_WAVE = 2.5
# Regressors that add less than this, as a root mean square, repeat the others. That happens to
# harmonics at the sampling limit or with one season sampled, and to powers across a long gap.
_NEGLIGIBLE_WAVE, _NEGLIGIBLE_POWER = 0.05, 1e-4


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

    @cached_property
    def counts(self) -> Integers:
        return np.append(self.starts[1:], len(self.times)) - self.starts

    @property
    def sparseness(self) -> Floats:
        """How much more white variance each bin's mean has than a usual bin's, as a share."""
        counts = self.counts
        return np.maximum(np.sort(counts)[len(counts) // 2] / counts - 1, 0)

    @property
    def gaps(self) -> Integers:
        """The steps from each bin to the next."""
        return np.diff(self.positions, append=self.positions[-1] + 1)

    def binned(self, rows: Floats) -> Floats:
        return np.add.reduceat(rows, self.starts, axis=-1) / self.counts

    def fit_line(self, rows: Floats) -> tuple[Floats, Floats]:
        """Each row's least-squares slope beside the seasons, and its residuals."""
        centred = rows - rows.mean(axis=1, keepdims=True)
        slopes = centred @ self.line / (self.line @ self.line)
        centred -= slopes[:, None] * self.line
        if self.periods:
            centred -= centred @ self.cycles @ self.cycles.T
        return slopes, centred

    def without_seasons(self, rows: Floats) -> Floats:
        slopes, residuals = self.fit_line(rows)
        elapsed = self.times - self.times.mean()
        return rows.mean(axis=1, keepdims=True) + slopes[:, None] * elapsed + residuals


def is_long_enough(times: Floats) -> bool:
    return len(times) >= FEWEST_VALUES and int(np.count_nonzero(np.diff(times))) + 1 >= FEWEST_TIMES


def lay_out(times: Floats, periods: tuple[float, ...] = (), width: float | None = None) -> Layout:
    """`width` asks for the bins of a longer record, of which these times are a part."""
    span, step = times[-1] - times[0], usual_step(times, within=ROUNDED)
    distinct = int(np.count_nonzero(np.diff(times))) + 1
    starts, positions, width = _bins(times, step, distinct, width)
    counts = np.diff(starts, append=len(times))[:, None]
    powers = legvander(2 * (times - times[0]) / span - 1, DEGREES[-1])
    line = times - times.mean()
    cycles, fixed = np.empty((len(times), 0)), np.ones((len(starts), 1))
    if periods := resolved(periods, span, step):
        columns, waves = harmonics(times, periods, step, distinct)
        cycles = _independent(columns)
        line = line - cycles @ (line @ cycles)
        # Seasons are known only roughly where the bins still show them, so there they are refitted.
        slow = columns[:, (waves >= _BINS_A_WAVE * width) | (len(starts) == distinct)]
        fixed = np.hstack([fixed, _independent(np.add.reduceat(slow, starts) / counts)])
        periods = periods if cycles.size else ()
    design = np.hstack([fixed, np.add.reduceat(powers[:, 1:], starts) / counts])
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


def _independent(columns: Floats) -> Floats:
    """An orthonormal basis of the centred columns."""
    basis, sizes, _ = np.linalg.svd(columns - columns.mean(axis=0), full_matrices=False)
    return basis[:, sizes > _NEGLIGIBLE_WAVE * np.sqrt(len(columns))]


def _highest_degree(design: Floats, fixed: int) -> int:
    added = np.abs(np.diag(np.linalg.qr(design, mode="r")))[fixed:]
    distinct = np.cumprod(added > _NEGLIGIBLE_POWER * np.sqrt(len(design))).sum()
    most = min(distinct, (len(design) - fixed + 1) // _BINS_A_DEGREE)
    return max(degree for degree in DEGREES if degree <= max(most, 1))
