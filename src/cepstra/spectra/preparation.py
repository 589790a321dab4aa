"""Find a trend, a calendar cycle or a drift in a set of series, and remove it from all alike.

A term is wanted where it improves a short autoregression, which keeps persistent noise from
passing for it. Removing a term that is not there costs one value of each series, and no validity.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cepstra.core.arrays import Floats, Integers
from cepstra.core.calendars import DAYS_PER_YEAR
from cepstra.core.regressors import centred, residuals
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet

FALSE_ALARM = 0.002  # For each degree or cycle that is tried, over all series.
LAGS, VALUES_PER_LAG = (2, 5), 100
NEGLIGIBLE_TREND = 0.02  # Of the variance.
# The likelihood ratio of a trend outgrows a chi-square as the noise nears a unit root (Dickey and
# Fuller). These keep false alarms to a few per cent for AR(1) noise up to 0.95.
PERSISTENCE, MOST_INFLATION = 6, 3
HINT = 0.1  # The level at which a trend, once found, is let to bend more.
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
_DAYS = {"year": DAYS_PER_YEAR, "day": 1.0, "hour": 1 / 24, "min": 1 / 1440, "s": 1 / 86400}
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
        removed = [("a linear trend", "a curved trend")[self.degree > 1]] if self.degree else []
        removed += [cycle.name for cycle in self.cycles]
        removed += ["a drift"] * self.differenced
        return " and ".join(filter(None, [", ".join(removed[:-1]), *removed[-1:]]))

    @property
    def notes(self) -> tuple[Note, ...]:
        return (Note("prepared", f"Every series had {self.removed} removed."),) if self else ()

    def basis(self, length: int, step: float) -> Floats:
        """Orthonormal columns that span what is removed, the mean included."""
        return _orthonormal([_polynomials(length, self.degree), *self.waves(length, step)])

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
        if harmonics := _harmonics(data, found, cycle, customary):
            found = replace(found, cycles=(*found.cycles, replace(cycle, harmonics=harmonics)))
    found = replace(found, degree=_degree(replace(found, degree=0).applied(data)))
    left = found.applied(data)
    if found and (_spreads(left) < _ROUNDING * _spreads(data)).any():
        return data, Preparation()  # A series is that very curve, and would have no spectrum left.
    # Differences of unequal steps are different filters, and would not cancel in a ratio.
    if np.ptp(data.steps) <= 1e-6 * data.steps.max() and _drifts(left, found.degree):
        found = replace(found, differenced=True)
        left = found.applied(data)
        if (_spreads(left) < _ROUNDING * _spreads(data)).any():
            return data, Preparation()
    return left, found


def _candidate_cycles(data: SeriesSet) -> Iterator[tuple[CalendarCycle, bool]]:
    """The cycles that every series is long and fine enough to show, and whether each is a guess."""
    customary = data.unit in ("sample", "time unit") and bool((data.steps == 1).all())
    if customary:
        cycles = [
            CalendarCycle(f"a cycle of {steps:.3g} steps", steps) for steps in CUSTOMARY_STEPS
        ]
    elif data.unit == "year" or (data.calendar and data.unit in _DAYS):
        cycles = [CalendarCycle(name, days / _DAYS[data.unit]) for name, days in _CALENDAR.items()]
    else:
        return
    for cycle in cycles:
        steps = cycle.period / data.steps
        if steps.min() > FEWEST_STEPS and (data.lengths >= FEWEST_CYCLES * steps).all():
            yield cycle, customary


def _harmonics(data: SeriesSet, known: Preparation, cycle: CalendarCycle, customary: bool) -> int:
    """How many harmonics of the cycle to remove. A guessed one must show in most series."""
    from scipy.special import chdtri

    most = min(cycle.period / data.steps.max() / 2, data.lengths.min() / VALUES_PER_HARMONIC)
    counts, margins = HARMONICS[most + 1e-6 >= HARMONICS], []
    chance = FALSE_ALARM if customary else FALSE_ALARM / len(data)
    for _, rows, step in data.by_length_and_step():
        steps = cycle.period / step
        rows = rows[:, : max(ENOUGH_VALUES, int(4 * steps))]
        length = rows.shape[1]
        fixed = np.hstack([_polynomials(length, 2), *known.waves(length, step)])
        waves = _waves(length, steps, int(counts[-1]))
        terms = np.minimum(2 * counts, waves.shape[1])
        margins.append(_gains(rows, fixed, waves, terms)[0] - chdtri(terms, chance))
    each = np.vstack(margins)
    if customary and 2 * (each[:, 0] > 0).sum() <= len(each):
        return 0
    best = each.max(axis=0)
    return int(counts[best.argmax()]) if best.max() > 0 else 0


def _degree(data: SeriesSet) -> int:
    """The degree that some series clearly needs, or a higher one that suits them all better."""
    from scipy.special import chdtri

    degrees = DEGREES[data.lengths.min() >= DEGREES * VALUES_PER_DEGREE]
    parts, sizeable = [], []
    for _, rows, _ in data.by_length_and_step():
        if (width := rows.shape[1] // ENOUGH_VALUES) > 1:
            whole = rows.shape[1] // width * width
            rows = rows[:, :whole].reshape(len(rows), -1, width).mean(axis=2)
        columns = _polynomials(rows.shape[1], int(degrees[-1]))
        gains, reversion = _gains(rows, columns[:, :1], columns[:, 1:], degrees)
        inflation = 1 + PERSISTENCE * (degrees + 1) / np.maximum(reversion, 1)
        parts.append(gains / np.minimum(inflation, MOST_INFLATION))
        squares = (centred(rows) @ np.linalg.qr(columns)[0]) ** 2 / rows.shape[1]
        shares = squares.cumsum(axis=1)[:, degrees] / (rows.var(axis=1)[:, None] + _TINY)
        if rows.shape[1] < SHORTEST_FOR_LAGS:
            left = np.maximum(1 - shares[:, 0], _ROUNDING)
            parts[-1][:, 0] = -(rows.shape[1] - 2.5) * np.log(left)
        sizeable.append(shares > NEGLIGIBLE_TREND)
    gains = np.vstack(parts)
    margins = (gains * np.vstack(sizeable)).max(axis=0) - chdtri(degrees, FALSE_ALARM / len(data))
    if margins.max() <= 0:
        return 0
    suited = gains.sum(axis=0) - chdtri(degrees * len(data), HINT)
    return int(degrees[max(margins.argmax(), suited.argmax())])


def _gains(rows: Floats, fixed: Floats, added: Floats, terms: Integers) -> tuple[Floats, Floats]:
    """The likelihood ratio for the first `terms` of `added`, and N(1 - Σφ); (rows, terms)."""
    rows, order = centred(rows), int(np.clip(rows.shape[1] // VALUES_PER_LAG, *LAGS))
    lagged = np.ascontiguousarray(sliding_window_view(rows, rows.shape[1] - order, axis=1))
    length, kept = lagged.shape[2], fixed.shape[1] + np.append(0, terms)
    parts = lagged @ np.linalg.qr(np.hstack([fixed, added])[order:])[0]
    total = lagged @ lagged.mT
    floor = _ROUNDING * total[:, -1, -1, None] + _TINY
    left = np.stack([total - parts[..., :k] @ parts[..., :k].mT for k in kept], axis=1)
    past = left[..., :-1, :-1] + floor[..., None, None] * np.eye(order)
    slopes = np.linalg.solve(past, left[..., :-1, -1:])[..., 0]
    errors = np.maximum(left[..., -1, -1] - np.vecdot(slopes, left[..., :-1, -1]), 0) + 100 * floor
    gains = (length - kept[1:] - order + terms / 2) * np.log(errors[:, :1] / errors[:, 1:])
    return gains, length * (1 - slopes[:, 1:].sum(axis=2))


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


def _spreads(data: SeriesSet) -> Floats:
    low, high = data.extremes
    return high - low


def _polynomials(length: int, degree: int) -> Floats:
    return np.polynomial.legendre.legvander(np.linspace(-1, 1, length), degree).astype(float)


def _waves(length: int, steps: float, harmonics: int) -> Floats:
    """A cosine and a sine for each harmonic, but no sine at the Nyquist frequency."""
    turns = np.exp(2j * np.pi * np.outer(np.arange(length), np.arange(1, harmonics + 1)) / steps)
    return turns.view(float)[:, : 2 * harmonics - (abs(2 * harmonics - steps) < _SAME_STEPS)]


def _orthonormal(columns: list[Floats]) -> Floats:
    """Cycles can share a harmonic, as those of 12 and 24 steps do."""
    matrix = np.hstack(columns)
    sizes, directions = np.linalg.eigh(matrix.T @ matrix)
    kept = sizes > 1e-8 * sizes[-1]
    return matrix @ (directions[:, kept] / np.sqrt(sizes[kept]))
