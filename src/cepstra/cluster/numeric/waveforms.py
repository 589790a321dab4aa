"""Are these series only noise, or do some share a waveform?

Random curves carry no shape, yet any distance between shapes will sort them. So shapes count
only where these checks find something that independent stationary noises would not give.
"""

import numpy as np

from cepstra.cluster.numeric.selection import wide_gap, widest_split
from cepstra.core.arrays import Floats, Integers
from cepstra.core.autoregression import apply_filters, pooled_burg, step_up
from cepstra.core.regressors import centred
from cepstra.distance.shapes import FLAT, SHAPE_POINTS, downsampled, standardised
from cepstra.distance.views import Components, euclidean

# Standard errors. The checks are many and their laws skewed, so the bar is high.
SIGNIFICANT = 4.0
# Gaps and the ends of series leave faint correlations, which a large set would detect.
LEAST_EXCESS = 0.25
# A rank correlation. Noises with unlike spectra give a little, through their estimates' bias.
LEAST_REPEATED = 0.4
REPLICATE_DISTANCE = 0.8  # Of the distance by chance.
SMOOTH = 1.2  # The summed variance of the steps over that of the values. Random walks have 6.
DRIFTING = 0.7  # The correlation from one value to the next.
_SMOOTH_POINTS = 20  # Means of so many stretches quiet the noise, and keep a curve.
_FEWEST_ABOUT_A_CURVE = 3  # What is left of two series is one difference, and its mirror image.
_FLIPS = 12  # Enough for a rough mean and spread.
_SLOW_WAVES = (6, 16)  # A plain rise fills the first few cosines, and a bump some more.
_WAVES = (32, 128, 512)  # A smooth waveform shows in few cosines, and a sharp one in many.
_SMALLEST_MODE = 3  # Fewer are outliers.
_ORDER = 10  # Whitens a few peaks.
_VALUES_A_LAG = 5  # So that a short series keeps most of its values.


def noise_about(rows: Floats, random: np.random.Generator) -> tuple[bool, Floats | None]:
    """Whether the rows are noises, and the curve that they all follow, if there is one."""
    smooth = are_smooth(rows)
    if not (smooth or share_waveforms(rows) or have_replicates(rows, random)):
        return not differ_in_moments(rows), None
    if len(rows) < _FEWEST_ABOUT_A_CURVE:
        return False, None
    curve = mean_curve(rows)
    residuals = rows - curve
    if (smooth and drift(residuals)) or share_waveforms(residuals, about_mean=True):
        return False, None
    return not (have_replicates(residuals, random) or differ_in_moments(residuals)), curve


def groups_are_noise(residuals: Floats, labels: Integers, about_mean: bool) -> bool:
    """Look again within groups of like spectra, since a rare waveform is lost among all pairs."""
    for label in np.unique(labels):
        own = residuals[labels == label]
        if labels.any() and share_waveforms(own, about_mean and len(own) > len(residuals) / 2):
            return False
        if are_bimodal(own):
            return False
    return True


def whitened(rows: Floats) -> Floats:
    """All rows through one filter, which leaves white noise if they are of one process."""
    rows, (count, length) = standardised(rows), rows.shape
    offsets, order = np.arange(count + 1) * length, min(_ORDER, length // _VALUES_A_LAG)
    taps = step_up(pooled_burg(rows.ravel(), offsets, np.zeros(count, np.int64), order))
    return standardised(apply_filters(rows, np.repeat(taps, count, axis=0)))


def share_waveforms(rows: Floats, about_mean: bool = False) -> bool:
    """Whether pairs of rows correlate more than they would with their cosines' signs at random.

    Residuals `about_mean`, the set's mean curve, all correlate a little, which is allowed for.
    """
    from scipy.fft import dct

    if len(rows) < 2:
        return False
    plain, white = dct(standardised(rows))[:, 1:], dct(whitened(rows))[:, 1:]
    power = (plain**2).mean(axis=0)
    # Whitening removes a smooth curve, so slow cosines are also tried as they are. That is safe
    # only if they are strong: weak ones hold what leaks from the strong, and so correlate.
    slow = [count for count in _SLOW_WAVES if power[:count].mean() > power.mean()]
    bands = [plain[:, :count] for count in slow] + [white[:, :count] for count in _WAVES]
    return any(_correlated(waves, about_mean) for waves in bands)


def _correlated(waves: Floats, about_mean: bool) -> bool:
    tiny, pairs = np.finfo(float).tiny, np.triu_indices(len(waves), 1)
    units = waves / (np.sqrt((waves**2).mean(axis=0)) + tiny)
    units /= np.linalg.norm(units, axis=1, keepdims=True) + tiny
    correlations, chance = (units @ units.T)[pairs], (units**2 @ (units**2).T)[pairs]
    excess = np.sum((centred(correlations) if about_mean else correlations) ** 2 - chance)
    return excess > max(SIGNIFICANT * np.sqrt(2 * chance @ chance), LEAST_EXCESS * chance.sum())


def have_replicates(rows: Floats, random: np.random.Generator) -> bool:
    """Whether rows have far nearer neighbours than with their cosines' signs at random.

    This finds replicates of many kinds, or of very few, where most pairs are unrelated.
    """
    from scipy.fft import dct

    def log_nearest(waves: Floats) -> float:
        nearest = np.partition(euclidean(waves, waves), 1)[:, 1]
        return float(np.log(nearest + FLAT * np.abs(waves).max() + np.finfo(float).tiny).mean())

    waves = dct(downsampled(rows, SHAPE_POINTS))[:, 1:]
    chance = [log_nearest(waves * random.choice((-1, 1), waves.shape)) for _ in range(_FLIPS)]
    margin = max(SIGNIFICANT * np.std(chance), -np.log(REPLICATE_DISTANCE))
    return bool(log_nearest(waves) < np.mean(chance) - margin)


def are_smooth(rows: Floats) -> bool:
    """Whether most rows are far smoother than random walks, which needs no second series."""
    steps = np.diff(standardised(downsampled(rows, _SMOOTH_POINTS)))
    return bool(0 < np.median(steps.var(axis=1)) * steps.shape[1] < SMOOTH)


def drift(rows: Floats) -> bool:
    """Whether most rows drift slowly, as the differences between smooth curves do."""
    scaled = standardised(rows)
    return bool(np.median(np.vecdot(scaled[:, 1:], scaled[:, :-1])) > DRIFTING * rows.shape[1])


def differ_in_moments(rows: Floats) -> bool:
    """Whether skew, spikes or one-sided steps, which no spectrum shows, mark out some series.

    If so, what the first half of a series shows, its second half shows again.
    """
    halves = []
    for half in np.array_split(rows, 2, axis=1):
        values, steps = standardised(half), standardised(np.diff(half))
        moments = [np.vecdot(x * x, y) for x in (values, steps) for y in (x, x * x)]
        halves.append(standardised(np.argsort(moments).argsort().astype(float)))
    repeated = np.vecdot(*halves).max() / len(rows)
    return bool(repeated > max(SIGNIFICANT / np.sqrt(len(rows)), LEAST_REPEATED))


def are_bimodal(rows: Floats) -> bool:
    """Whether the rows fall into two modes along their main axis, as at two levels or slopes."""
    if len(rows) < 2 * _SMALLEST_MODE:
        return False
    values = downsampled(rows, SHAPE_POINTS)
    along = Components.of(values, 1)(values)[:, 0]
    separation, smaller = widest_split(along)
    return smaller >= _SMALLEST_MODE and separation > wide_gap(len(rows), 2)


def mean_curve(rows: Floats) -> Floats:
    """The mean of the centred rows, in which those that stray more than most count for less."""
    rows = centred(rows)
    strays = (rows - np.median(rows, axis=0)).var(axis=1)
    weights = 1 / np.maximum(strays, np.median(strays) or np.finfo(float).eps * strays.max() or 1)
    return weights @ rows / weights.sum()


def less_common_curve(rows: Floats, curve: Floats | None) -> Floats:
    return rows if curve is None else rows - curve
