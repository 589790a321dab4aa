"""Each group's typical curve and spectrum, and a sentence on what sets it apart."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from cepstra.cluster.groups import SHIFTED_VIEWS, Profiles
from cepstra.cluster.numeric.features import SHAPE_VIEWS, SHORTEST
from cepstra.core.alignment import CommonAxis, step_or_one
from cepstra.core.arrays import Flags, Floats, Integers
from cepstra.core.time import DAYS, Precision, TimeScale
from cepstra.distance.features import band_edges, log_spectra
from cepstra.distance.shapes import downsampled, standardised

QUANTILES = (0.1, 0.5, 0.9)  # A band that stray members do not widen.
MOST_POINTS = 400  # As many as a figure can show.
MOST_KEPT = 48  # More lines than this would hide each other.

BASES = {
    "course": "look alike in their course",
    "cross_correlation": "look alike once shifted and scaled",
    "dtw": "look alike once warped and scaled",
    "patterns": "look alike in their short patterns",
    "texture": "fluctuate alike in their texture",
    "multitaper": "are closest in their spectra",
    "cepstral": "are closest in their spectra",
}
DISTINCT = 2.0  # Standard deviations between two groups' medians, for a measure to be named.
_CLEAR = 6.0  # Beyond this a gap is no more telling, and the plainer measure is preferred.
_QUARTILES_APART = 1.35  # In the standard deviations of a normal law.
_SMOOTH_POINTS = 50  # Peaks and ends are read from means, and not from single noisy values.
_MOST_CLAUSES = 2  # A longer sentence is not read.
_SLOWEST_BANDS = 2  # One alone is too noisy to compare a peak with.
_LEAST_PEAK = 10.0  # Times the power at the slowest frequencies, for a spectrum to have a period.
_MANY_YEARS, _MANY_MONTHS = 10, 0.5  # From such spans in years, a date is a year or a month.
_SNAP_DAYS = 3  # A twelfth of a year can end so many days before its month does.
_ONE_WAY = 0.7  # A curve whose net change is this share of its range has a halfway time.


def curve_profiles(groups: list[Floats], typical: Floats, axis: CommonAxis, view: str) -> Profiles:
    """From the rows of each group, and its most `typical` row."""
    curves = [downsampled(rows, MOST_POINTS) for rows in groups]
    if view in SHIFTED_VIEWS:
        models = downsampled(typical, MOST_POINTS)[:, None]
        curves = [_shifted_onto(rows, model) for rows, model in zip(curves, models, strict=True)]
    return _profiles(downsampled(axis.times[None], MOST_POINTS)[0], curves)


def spectrum_profiles(groups: list[Floats], axis: CommonAxis) -> Profiles | None:
    if len(axis) < SHORTEST:
        return None
    edges, step = band_edges(len(axis)), step_or_one(axis.times)
    powers = [np.exp(log_spectra(rows, edges)) * step for rows in groups]
    return _profiles((edges[:-1] + edges[1:]) / 2 / step, powers)


def _profiles(x: Floats, groups: list[Floats]) -> Profiles:
    low, median, high = np.stack([np.quantile(rows, QUANTILES, axis=0) for rows in groups], 1)
    return Profiles(x, low, median, high, groups if sum(map(len, groups)) <= MOST_KEPT else [])


def _shifted_onto(rows: Floats, model: Floats) -> Floats:
    """Each row at its best shift, with its end value held where it runs out."""
    length = rows.shape[1]
    waves, wanted = (np.fft.rfft(standardised(x), 2 * length) for x in (rows, model))
    shifts = (np.fft.irfft(waves * wanted.conj()).argmax(axis=1) + length) % (2 * length) - length
    return np.take_along_axis(
        rows, (np.arange(length) + shifts[:, None]).clip(0, length - 1), axis=1
    )


@dataclass(frozen=True, eq=False)
class Trait:
    """`values` has a number for each member, or NaN. `phrase` has a place for one of them.

    A difference of less than `least` is not worth telling, however sure it is.
    """

    phrase: str
    values: Floats
    show: Callable[[float], str]
    least: float = 0.0


def traits_of(
    scale: TimeScale, axis: CommonAxis, groups: list[Floats], view: str
) -> tuple[tuple[str, ...], int | None]:
    """The sentences, and the group that one measure sets furthest apart, if there is one."""
    if len(groups) == 1:
        return ("",), None
    labels = np.repeat(np.arange(len(groups)), list(map(len, groups)))
    rows = np.vstack(groups)
    traits = _of_fluctuation(rows, axis, scale) if len(axis) >= SHORTEST else []
    if view == "multitaper":  # A spectrum knows nothing of skewness, which comes last.
        traits = traits[:-1]
    if view != "cepstral":
        looks = _of_values(rows, labels, axis, scale)
        traits = [*looks, *traits] if view in SHAPE_VIEWS else [*traits, *looks]
    medians, gaps = map(np.array, zip(*(_contrasts(t, labels) for t in traits), strict=True))
    told = [_sentence(traits, medians, gaps[:, g], g) for g in range(len(groups))]
    # Among equals the smaller group is the news.
    lead, plainest = max((lead, group) for group, (_, lead) in enumerate(told))
    return tuple(sentence for sentence, _ in told), plainest if lead else None


def _contrasts(trait: Trait, labels: Integers) -> tuple[Floats, Floats]:
    """Each group's median, and how many standard deviations lie between every two."""
    quartiles = np.full((labels.max() + 1, 3), np.nan)
    for label in range(len(quartiles)):
        own = trait.values[labels == label]
        if 2 * np.isfinite(own).sum() > len(own):
            quartiles[label] = np.quantile(own[np.isfinite(own)], (0.25, 0.5, 0.75))
    low, median, high = quartiles.T
    spread = np.add.outer(high - low, high - low) / 2 / _QUARTILES_APART
    gap = np.abs(np.subtract.outer(median, median))
    # Numbers that are printed alike tell a reader nothing.
    shown = np.array([trait.show(value) if np.isfinite(value) else "" for value in median])
    visible = (shown[:, None] != shown) & (gap > trait.least)
    return median, np.where(
        visible, gap / np.maximum(spread, gap / _CLEAR + np.finfo(float).tiny), 0
    )


def _sentence(traits: list[Trait], medians: Floats, gaps: Floats, group: int) -> tuple[str, float]:
    """Name the measure that parts the group from most others, and a second for the rest.

    Where one measure puts the group beyond all others, the number is how far, as a share of the
    range of all groups. Otherwise it is 0.
    """
    waiting, others = np.arange(gaps.shape[1]) != group, np.delete(medians, group, axis=1)
    lower, higher = others < medians[:, [group]], others > medians[:, [group]]
    at_an_end = np.minimum(lower.sum(axis=1), higher.sum(axis=1)) == 0
    clauses: list[str] = []
    while waiting.any() and len(clauses) < _MOST_CLAUSES:
        parted = (gaps >= DISTINCT) & waiting
        merits = np.where(parted, gaps + _CLEAR, 0).sum(axis=1) / waiting.sum()
        best = int(np.round(merits + at_an_end * (merits > 0)).argmax())
        if not parted[best].any():
            break
        show, rest = traits[best].show, others[best]
        if at_an_end[best]:
            span = " to ".join(dict.fromkeys(map(show, (np.nanmin(rest), np.nanmax(rest)))))
            against = f"others: {span}"
        else:
            below, above = rest[lower[best]].max(), rest[higher[best]].min()
            against = f"nearest others: {show(below)} and {show(above)}"
        clauses.append(f"{traits[best].phrase.format(show(medians[best, group]))} ({against})")
        waiting &= ~parted[best]
    text = " and ".join(clauses) or "differs in no one plain measure; see its typical members"
    lead = 0.0
    if len(clauses) == 1 and not waiting.any() and at_an_end[best]:
        lead = np.abs(others[best] - medians[best, group]).min() / np.ptp(medians[best])
    return f"{text[0].upper()}{text[1:]}.", lead


def _of_values(rows: Floats, labels: Integers, axis: CommonAxis, scale: TimeScale) -> list[Trait]:
    smooth, times = (
        downsampled(rows, _SMOOTH_POINTS),
        downsampled(axis.times[None], _SMOOTH_POINTS)[0],
    )
    change, extent = smooth[:, -1] - smooth[:, 0], np.ptp(smooth, axis=1)
    past_half = (smooth - smooth[:, :1]) * np.sign(change)[:, None] >= np.abs(change)[:, None] / 2
    one_way = np.abs(change) > _ONE_WAY * extent
    centres = np.array([np.median(smooth[labels == g], axis=0) for g in range(labels.max() + 1)])
    noise = np.abs(smooth - centres[labels]).mean(axis=0)
    telling = int(np.argmax(centres.std(axis=0) / (noise + noise.mean() + np.finfo(float).tiny)))

    moment = partial(_moment, scale, axis)

    def when(places: Integers, defined: Flags) -> Floats:
        return np.where(defined, times[places], np.nan)

    return [
        Trait("changes by {} from start to end", change, _number),
        Trait(
            "is halfway through its change at {}",
            when(past_half.argmax(axis=1), one_way),
            moment,
        ),
        Trait("reaches {}", smooth.max(axis=1), _number),
        Trait("peaks at {}", when(smooth.argmax(axis=1), ~one_way), moment),
        Trait("averages {}", rows.mean(axis=1), _number),
        Trait("is lowest at {}", when(smooth.argmin(axis=1), ~one_way), moment),
        Trait("stands at {} at " + moment(times[telling]), smooth[:, telling], _number),
    ]


def _of_fluctuation(rows: Floats, axis: CommonAxis, scale: TimeScale) -> list[Trait]:
    scaled, edges = standardised(rows), band_edges(len(axis))
    spectra = log_spectra(rows, edges)
    heights = spectra - spectra[:, :_SLOWEST_BANDS].mean(axis=1, keepdims=True)
    peaks = spectra.argmax(axis=1)
    periods = 2 * step_or_one(axis.times) / (edges[:-1] + edges[1:])[peaks]
    duration = partial(_duration, scale, axis)
    peaked = heights.max(axis=1) > np.log(_LEAST_PEAK)
    return [
        Trait(
            "has a correlation of {} from one value to the next",
            np.vecdot(scaled[:, 1:], scaled[:, :-1]) / len(axis),
            lambda value: f"{value:z.2f}".replace("-", "−"),
            least=0.1,
        ),
        Trait("has a standard deviation of {}", rows.std(axis=1), _number),
        Trait("varies most with a period of {}", np.where(peaked, periods, np.nan), duration),
        Trait("moves by {} a step", np.abs(np.diff(rows)).mean(axis=1), _number),
        Trait(
            "has a skewness of {}",
            np.vecdot(scaled * scaled, scaled) / len(axis),
            _number,
            least=0.3,
        ),
    ]


def _number(value: float) -> str:
    if abs(value) >= 100:
        return f"{value:,.0f}".replace("-", "−")
    return np.format_float_positional(
        value, 3 if abs(value) >= 1 else 2, fractional=False, trim="-"
    ).replace("-", "−")


def _duration(scale: TimeScale, axis: CommonAxis, time: float) -> str:
    if axis.matching == "stretch":
        return f"{time:.0%} of its length"
    return scale.duration(_number(time))


def _moment(scale: TimeScale, axis: CommonAxis, time: float) -> str:
    """A place on the axis. Dates are only as precise as the axis is short."""
    if axis.matching == "stretch" or (scale.calendar and axis.matching == "start"):
        return _duration(scale, axis, time)
    if not scale.calendar:
        return scale.moment(time, number="{:,.0f}".format if scale.unit == "sample" else _number)
    years = np.ptp(axis.times) / scale.year
    precision: Precision = "Y" if years >= _MANY_YEARS else "M" if years >= _MANY_MONTHS else "D"
    days = time if scale.counts_days else scale.in_days(time) + _SNAP_DAYS
    return DAYS.date(round(days), precision)
