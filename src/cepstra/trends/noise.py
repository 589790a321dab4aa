"""A fixed bank of AR(1), AR(2) and ARMA(1,1) models, a prior over them, and their Kalman filter.

A short record cannot tell these apart, yet they give a slope very different errors. So none is
chosen: all are fitted, and each counts by its likelihood. The filter whitens under every model at
once, and is exact across gaps.
"""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.core.autoregression import step_up
from cepstra.trends.layout import Layout

# Lag-one coefficients are evenly spaced in atanh φ, on which their errors are about equal.
_FINE = np.tanh(np.arange(-1.0, 2.35, 0.1))
_COARSE = np.tanh(np.arange(-0.35, 2.35, 0.25))
_SECOND_PARTIALS = (-0.7, -0.45, -0.2, 0.2, 0.4)
_MOVING_AVERAGES = (-0.75, -0.5, 0.25, 0.6)
# Cycles are admitted only if they die out fast. Slower ones are smooth enough to pass for any
# curve, and then no two growth curves would differ.
_SLOWEST_CYCLE = 0.85
# The prior is no belief about nature. It was set on simulated noise, so that the tests hold their
# level for every model alike. That takes most weight on the persistent ones, which a short record
# makes look milder than they are: (1 - ρ²) to a power, which eases from 40 bins to 100.
_FAMILY_SHARES = {"AR(1)": 1.0, "cyclic": 1.5, "two decays": 0.15, "smoothed": 0.4, "noisy": 0.15}
_PERSISTENCE_POWERS = {40: -0.9, 100: -0.4}
# A swing that lasts for much of a record is its trend. So noise must forget its past this many
# times over, for records of so many values. These are the most at which the tests still held their
# level on simulated AR(0.8) and AR(0.5, 0.3) noise. A dozen values cannot allow for so much
# and still find a trend, so they allow for about AR(0.5).
_MEMORIES_A_RECORD = {12: 0.7, 30: 0.25, 40: 0.25, 80: 3.0, 150: 10.0, 200: 12.5}
_SPECTRUM_POINTS = 64


@dataclass(frozen=True, eq=False)
class NoiseModels:
    """Model g has unit variance, and at lag h > 0 the correlation (Aʰ `start`[g])₀.

    A is the companion matrix of `ar[g]`. `ma` carries a plus sign. `family` counts along
    `_FAMILY_SHARES`.
    """

    ar: Floats
    ma: Floats
    start: Floats
    family: Integers

    def __len__(self) -> int:
        return len(self.ma)

    def prior(self, layout: Layout) -> Floats:
        """The models' probabilities for a record with these times."""
        power = _along(_PERSISTENCE_POWERS, len(layout.starts))
        weights = (1 - (self.start[:, 1] / self.start[:, 0]) ** 2) ** power
        shares = np.array(list(_FAMILY_SHARES.values()))
        weights *= (shares / np.bincount(self.family, weights))[self.family]
        longest = (layout.positions[-1] + 1) / _along(_MEMORIES_A_RECORD, layout.distinct)
        weights /= 1 + (self.memory / longest) ** 4
        return weights / weights.sum()

    @cached_property
    def memory(self) -> Floats:
        """The steps over which the slowest part of each model's correlation falls by a factor e."""
        roots = np.linalg.eigvals(self.transitions(np.array([1]))[0])
        return -1 / np.log(np.maximum(np.abs(roots).max(axis=1), np.finfo(float).tiny))

    def transitions(self, gaps: Integers) -> Floats:
        """Aʰ for each h of `gaps`, in the shape (gaps, models, 2, 2)."""
        companion = np.stack([self.ar, np.broadcast_to([1.0, 0.0], self.ar.shape)], axis=1)
        return np.array([np.linalg.matrix_power(companion, gap) for gap in gaps])

    @cached_property
    def white_share(self) -> Floats:
        """The part of a bin's variance that more values in the bin would average away."""
        return 1 - np.maximum(np.vecdot(self.ar, self.start), 0)

    @cached_property
    def distances(self) -> Floats:
        """Between AR(1) models near white noise, this is the difference of their coefficients."""
        turn = np.exp(1j * np.pi * (np.arange(_SPECTRUM_POINTS) + 0.5) / _SPECTRUM_POINTS)
        gain = (1 + self.ma[:, None] * turn) / (1 - self.ar @ np.array([turn, turn**2]))
        logs = np.log(np.abs(gain))
        return np.sqrt(2 * np.mean((logs[:, None] - logs) ** 2, axis=2))


def _along(table: dict[int, float], count: int) -> float:
    return float(np.interp(np.log(count), np.log(list(table)), list(table.values())))


@cache
def noise_models() -> NoiseModels:
    models = [(first, 0.0, 0.0) for first in _FINE]
    models += [
        (first, second, 0.0)
        for first in _COARSE
        for second in _SECOND_PARTIALS
        if second > 0 or first < _SLOWEST_CYCLE
    ]
    models += [
        (first, 0.0, ma) for first in _COARSE for ma in _MOVING_AVERAGES if first > max(-ma, 0)
    ]
    first, second, ma = np.array(models).T
    # An ARMA(1,1) has the correlations of its AR part, times this share.
    share, mixed = np.ones(len(ma)), ma != 0
    phi, theta = first[mixed], ma[mixed]
    share[mixed] = (1 + phi * theta) * (phi + theta) / (1 + 2 * phi * theta + theta**2) / phi
    return NoiseModels(
        ar=-step_up(np.column_stack([first, second]))[:, 1:],
        ma=ma,
        start=np.column_stack([share, share * first]),
        family=np.select([second < 0, second > 0, ma > 0, ma < 0], [1, 2, 3, 4]),
    )


def whiten(columns: Floats, gaps: Integers, sparseness: Floats) -> tuple[Floats, Floats]:
    """L⁻¹ `columns` and log |L L'|, where L L' is a model's covariance of a record's bins.

    `columns` has the shape (records, bins, columns), and the first result (records, models, bins,
    columns). `gaps` counts the steps from each bin to the next. A bin's `sparseness` is the share
    by which its white variance exceeds a full bin's; it is infinite for padding at the end.
    """
    records, bins, width = columns.shape
    if records == 1:
        steps, log_determinant = _remembered_steps(gaps.tobytes(), sparseness.tobytes())
    else:
        steps, log_determinant = _steps(gaps, sparseness)
    models = noise_models()
    # A bin's rows are the two predicted states and its value, and then the next states and its
    # innovation, so that one product makes a step.
    now, after = np.zeros((2, records, len(models), 3, width))
    white = np.empty((records, len(models), bins, width))
    for t, step in enumerate(steps):
        now[:, :, 2] = columns[:, None, t]
        np.matmul(step, now, out=after)
        white[:, :, t] = after[:, :, 2]
        now, after = after, now
    return white, log_determinant


@lru_cache(maxsize=4)
def _remembered_steps(gaps: bytes, sparseness: bytes) -> tuple[Floats, Floats]:
    """Slopes, pairs and spans mostly pass over the same times."""
    return _steps(np.frombuffer(gaps, np.int64)[None], np.frombuffer(sparseness)[None])


def _steps(gaps: Integers, sparseness: Floats) -> tuple[Floats, Floats]:
    """The filter's matrix for each bin, record and model. It does not depend on the values."""
    models = noise_models()
    distinct, which = np.unique(gaps.T, return_inverse=True)
    table = np.moveaxis(models.transitions(distinct), (2, 3), (0, 1))
    (a, b), (c, d) = table[:, :, which.reshape(gaps.T.shape)]
    variances = 1 + sparseness.T[:, :, None] * models.white_share
    first_gain, second_gain = np.empty((2, *variances.shape))
    start, before = models.start.T
    # p, q and r make the covariance [[p, q], [q, r]] of the predicted state.
    p = q = r = np.zeros(variances.shape[1:])
    for t, variance in enumerate(variances):
        variance -= p
        u, v = start - p, before - q
        k, m = u / variance, v / variance
        first_gain[t], second_gain[t] = k, m
        p, q, r = p + k * u, q + k * v, r + m * v
        left, right = a[t] * p + b[t] * q, a[t] * q + b[t] * r
        r = c[t] * (c[t] * p + 2 * d[t] * q) + d[t] * d[t] * r
        p, q = left * a[t] + right * b[t], left * c[t] + right * d[t]
    k, m = a * first_gain + b * second_gain, c * first_gain + d * second_gain
    scale = variances**-0.5
    rows = np.stack([a - k, b, k, c - m, d, m, -scale, np.zeros_like(k), scale], axis=-1)
    log_determinant = np.log(variances, where=scale > 0, out=np.zeros_like(scale)).sum(axis=0)
    return rows.reshape(*k.shape, 3, 3), log_determinant
