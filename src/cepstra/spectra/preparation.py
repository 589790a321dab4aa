"""Find a trend, a calendar cycle or a drift in a set of series, and remove it from all alike.

A term is wanted where it improves a short autoregression, which keeps persistent noise from
passing for it. Removing a term that is not there costs one value of each series, and no validity.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cepstra.core.arrays import Floats, Integers, bin_means
from cepstra.core.calendars import DAYS_PER_YEAR, SECONDS_PER_DAY
from cepstra.core.regressors import centred, harmonics, orthonormal, polynomials, residuals
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.core.time import SECONDS_A_UNIT

FALSE_ALARM = 0.002  # For each degree or cycle that is tried, over all series.
LAGS, VALUES_PER_LAG = (2, 5), 100
NEGLIGIBLE_TREND = 0.02  # Of the variance.
# The likelihood ratio of a trend outgrows a chi-square as the noise nears a unit root (Dickey and
# Fuller). These keep false alarms to a few per cent for AR(1) noise up to 0.95.
PERSISTENCE, MOST_INFLATION = 6, 3
BENDING_LEVEL = 0.1  # The level at which a trend, once found, is let to bend more.
DEGREES = np.array([1, 2, 3, 5, 8, 12])
HARMONICS = np.array([1, 2, 3, 4, 6])
VALUES_PER_DEGREE, VALUES_PER_HARMONIC = 8, 8
SHORTEST = 12
# Lags absorb a line in fewer values than this, so there it is judged against independent noise.
SHORTEST_FOR_LAGS = 24
FEWEST_CYCLES = 2  # One cycle cannot be told from a trend.
FEWEST_STEPS = 2.5  # In a cycle, which is then clear of the Nyquist frequency.
ENOUGH_VALUES = 2000  # To tell whether a term is there; its size is fitted to all values.
# Undated series may be months, quarters, days, hours or weeks.
CUSTOMARY_STEPS = (12.0, 4.0, 7.0, 24.0, DAYS_PER_YEAR / 7, DAYS_PER_YEAR)
# 19 in 20 random walks have N(1 - ρ) below this, which rises by about 5 for each degree removed.
RANDOM_WALK, WALK_PER_DEGREE = 14.1, 5.0
DRIFTING_CORRELATION = 0.95
_ROUNDING = 1e-11  # Of a series' sum of squares.
_SAME_STEPS = 1e-4  # Steps are written with a few digits only.
_TINY = np.finfo(float).tiny
_CALENDAR = {"the annual cycle": DAYS_PER_YEAR, "the weekly cycle": 7.0, "the daily cycle": 1.0}


@dataclass(frozen=True)
class CalendarCycle:
    """`period` is in the series' time unit."""

    name: str
    period: float
    harmonics: int = 1


@dataclass(frozen=True)
class Preparation:
    """What is taken out of every series: a polynomial and cycles, and then a first difference."""

    degree: int = 0
    cycles: tuple[CalendarCycle, ...] = ()
    differenced: bool = False

    def __bool__(self) -> bool:
        return bool(self.degree or self.cycles or self.differenced)

    @property
    def removed(self) -> str:
        """In words, or "" for nothing."""
        removed = [cycle.name for cycle in self.cycles]
        if self.degree:
            removed.insert(0, "a curved trend" if self.degree > 1 else "a linear trend")
        if self.differenced:
            removed.append("a drift")
        return " and ".join(filter(None, [", ".join(removed[:-1]), *removed[-1:]]))

    @property
    def notes(self) -> tuple[Note, ...]:
        return (Note("prepared", f"Every series had {self.removed} removed."),) if self else ()

    def basis(self, length: int, step: float) -> Floats:
        """Orthonormal columns that span what is removed, the mean included."""
        return _span(np.hstack([polynomials(length, self.degree), *self.waves(length, step)]))

    def waves(self, length: int, step: float) -> list[Floats]:
        return [_waves(length, cycle.period / step, cycle.harmonics) for cycle in self.cycles]

    def applied(self, data: SeriesSet) -> SeriesSet:
        if not self:
            return data
        left = data.on_steps(
            data.transformed(lambda rows, step: residuals(rows, self.basis(rows.shape[1], step)))
        )
        return left.differenced() if self.differenced else left


def prepared(data: SeriesSet) -> tuple[SeriesSet, Preparation]:
    """The series without what they are found to need removed. Proteins are left as they are."""
    if data.unit == "residue" or data.lengths.min() < SHORTEST:
        return data, Preparation()
    found = Preparation()
    for cycle, customary in _candidate_cycles(data):
        if count := _harmonics_needed(data, found, cycle, customary):
            found = replace(found, cycles=(*found.cycles, replace(cycle, harmonics=count)))
    found = replace(found, degree=_degree_needed(replace(found, degree=0).applied(data)))
    left = found.applied(data)
    if found and (_ranges(left) < _ROUNDING * _ranges(data)).any():
        return data, Preparation()  # A series is that very curve, and would have no spectrum left.
    # Differences of unequal steps are different filters, and would not cancel in a ratio.
    if np.ptp(data.steps) <= 1e-6 * data.steps.max() and _drifts(left, found.degree):
        found = replace(found, differenced=True)
        left = found.applied(data)
        if (_ranges(left) < _ROUNDING * _ranges(data)).any():
            return data, Preparation()
    return left, found


def _candidate_cycles(data: SeriesSet) -> Iterator[tuple[CalendarCycle, bool]]:
    """The cycles that every series is long and fine enough to show, and whether each is a guess."""
    customary = data.unit in ("sample", "time unit") and bool((data.steps == 1).all())
    if customary:
        cycles = [
            CalendarCycle(f"a cycle of {steps:.3g} steps", steps) for steps in CUSTOMARY_STEPS
        ]
    elif data.unit == "year" or (data.calendar and data.unit in SECONDS_A_UNIT):
        days_a_unit = SECONDS_A_UNIT[data.unit] / SECONDS_PER_DAY
        cycles = [CalendarCycle(name, days / days_a_unit) for name, days in _CALENDAR.items()]
    else:
        return
    for cycle in cycles:
        steps = cycle.period / data.steps
        if steps.min() > FEWEST_STEPS and (data.lengths >= FEWEST_CYCLES * steps).all():
            yield cycle, customary


def _harmonics_needed(
    data: SeriesSet, known: Preparation, cycle: CalendarCycle, customary: bool
) -> int:
    """How many harmonics of the cycle to remove. A guessed one must show in most series."""
    from scipy.special import chdtri

    most = min(cycle.period / data.steps.max() / 2, data.lengths.min() / VALUES_PER_HARMONIC)
    counts, margins = HARMONICS[most + 1e-6 >= HARMONICS], []
    chance = FALSE_ALARM if customary else FALSE_ALARM / len(data)
    for _, rows, step in data.by_length_and_step():
        steps = cycle.period / step
        rows = rows[:, : max(ENOUGH_VALUES, int(4 * steps))]
        length = rows.shape[1]
        fixed = np.hstack([polynomials(length, 2), *known.waves(length, step)])
        waves = _waves(length, steps, int(counts[-1]))
        terms = np.minimum(2 * counts, waves.shape[1])
        margins.append(_likelihood_ratios(rows, fixed, waves, terms)[0] - chdtri(terms, chance))
    each = np.vstack(margins)
    if customary and 2 * (each[:, 0] > 0).sum() <= len(each):
        return 0
    best = each.max(axis=0)
    return int(counts[best.argmax()]) if best.max() > 0 else 0


def _degree_needed(data: SeriesSet) -> int:
    """The degree that some series clearly needs, or a higher one that suits them all better."""
    from scipy.special import chdtri

    degrees = DEGREES[data.lengths.min() >= DEGREES * VALUES_PER_DEGREE]
    parts, sizeable = [], []
    for _, rows, _ in data.by_length_and_step():
        if (width := rows.shape[1] // ENOUGH_VALUES) > 1:
            whole = rows.shape[1] // width * width
            rows = bin_means(rows[:, :whole], np.arange(0, whole, width))
        columns = polynomials(rows.shape[1], int(degrees[-1]))
        ratios, reversion = _likelihood_ratios(rows, columns[:, :1], columns[:, 1:], degrees)
        inflation = 1 + PERSISTENCE * (degrees + 1) / np.maximum(reversion, 1)
        parts.append(ratios / np.minimum(inflation, MOST_INFLATION))
        squares = (centred(rows) @ orthonormal(columns)) ** 2 / rows.shape[1]
        shares = squares.cumsum(axis=1)[:, degrees] / (rows.var(axis=1)[:, None] + _TINY)
        if rows.shape[1] < SHORTEST_FOR_LAGS:
            left = np.maximum(1 - shares[:, 0], _ROUNDING)
            parts[-1][:, 0] = -(rows.shape[1] - 2.5) * np.log(left)
        sizeable.append(shares > NEGLIGIBLE_TREND)
    ratios = np.vstack(parts)
    margins = (ratios * np.vstack(sizeable)).max(axis=0) - chdtri(degrees, FALSE_ALARM / len(data))
    if margins.max() <= 0:
        return 0
    suited = ratios.sum(axis=0) - chdtri(degrees * len(data), BENDING_LEVEL)
    return int(degrees[max(margins.argmax(), suited.argmax())])


def _likelihood_ratios(
    rows: Floats, fixed: Floats, added: Floats, terms: Integers
) -> tuple[Floats, Floats]:
    """The likelihood ratio for the first `terms` of `added`, and N(1 - Σφ); (rows, terms)."""
    rows, order = centred(rows), int(np.clip(rows.shape[1] // VALUES_PER_LAG, *LAGS))
    lagged = np.ascontiguousarray(sliding_window_view(rows, rows.shape[1] - order, axis=1))
    length, kept = lagged.shape[2], fixed.shape[1] + np.append(0, terms)
    parts = lagged @ orthonormal(np.hstack([fixed, added])[order:])
    total = lagged @ lagged.mT
    floor = _ROUNDING * total[:, -1, -1, None] + _TINY
    left = np.stack([total - parts[..., :k] @ parts[..., :k].mT for k in kept], axis=1)
    past = left[..., :-1, :-1] + floor[..., None, None] * np.eye(order)
    slopes = np.linalg.solve(past, left[..., :-1, -1:])[..., 0]
    errors = np.maximum(left[..., -1, -1] - np.vecdot(slopes, left[..., :-1, -1]), 0) + 100 * floor
    ratios = (length - kept[1:] - order + terms / 2) * np.log(errors[:, :1] / errors[:, 1:])
    return ratios, length * (1 - slopes[:, 1:].sum(axis=2))


def correlation_gap(rows: Floats) -> Floats:
    """1 - ρ at lag one, from each row's differences."""
    return (np.diff(rows) ** 2).mean(axis=1) / (2 * rows.var(axis=1))


def _drifts(data: SeriesSet, degree: int) -> bool:
    """Whether most series wander so far that they cannot be told from random walks."""
    wandering = 0
    for _, rows in data.by_length():
        gap = correlation_gap(rows)
        unit_root = rows.shape[1] * gap < RANDOM_WALK + WALK_PER_DEGREE * degree
        wandering += int((unit_root & (1 - gap > DRIFTING_CORRELATION)).sum())
    return 2 * wandering > len(data)


def _ranges(data: SeriesSet) -> Floats:
    low, high = data.extremes
    return high - low


def _waves(length: int, steps: float, count: int) -> Floats:
    """A cosine and a sine for each harmonic, but no sine at the Nyquist frequency."""
    columns = harmonics(np.arange(length, dtype=float), steps / np.arange(1, count + 1))
    return columns[:, :-1] if abs(2 * count - steps) < _SAME_STEPS else columns


def _span(columns: Floats) -> Floats:
    """An orthonormal basis. Cycles can share a harmonic, as those of 12 and 24 steps do.

    These columns are otherwise nearly orthogonal, so their cross products lose no digits. For long
    series that takes half the time of `spanning_basis`.
    """
    sizes, directions = np.linalg.eigh(columns.T @ columns)
    kept = sizes > 1e-8 * sizes[-1]
    return columns @ (directions[:, kept] / np.sqrt(sizes[kept]))
