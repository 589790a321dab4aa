"""Prepare series read from tables: transform, average, window, and put on an even grid."""

from dataclasses import replace

import numpy as np

from cepstra.errors import CepstraError, listed
from cepstra.io.files import matching
from cepstra.io.raw import RawSeries
from cepstra.prepare import climate
from cepstra.prepare.gaps import Even, fill_gaps
from cepstra.prepare.log import Log
from cepstra.prepare.options import PrepareOptions
from cepstra.prepare.sampling import resample
from cepstra.prepare.units import common_unit
from cepstra.prepare.windows import crop, period
from cepstra.series import SeriesSet

_LARGEST_VALUE = 1e100
_BLOCK = 2**14
_SPIKE_SHARE = 0.5
_SHORTEST_FOR_SPIKES = 40


def prepare_series(series: list[RawSeries], options: PrepareOptions, log: Log) -> SeriesSet:
    """Every step before differencing and detrending. Means use observed values only."""
    series = _rescaled(series, options, log)
    series = common_unit([climate.snap_to_calendar(one) for one in series], log)
    if options.log:
        series = [_logarithm(one, options) for one in series]
        log.note("logged", "Values are natural logarithms (prepare.log).")
    if options.deseasonalize:
        series = climate.deseasonalize(series, options.base_period, log)
    if options.aggregate:
        series = climate.aggregate(series, options.aggregate, options.min_coverage, log)
    if options.base_period and not options.deseasonalize:
        series = climate.anomalies(series, options.base_period, log)
    series = crop(series, options.start, options.end, log)
    if options.resample:
        series = resample(series, options.resample, log)
    even = fill_gaps(series, options, log)
    log.require_some(len(even))
    _warn_of_steps(even, series[0].scale.unit, log)
    _warn_of_spikes(even, log)
    return SeriesSet.from_arrays(
        [one.values for one in even],
        [one.name for one in even],
        start=[one.start for one in even],
        step=[one.step for one in even],
        unit=series[0].scale.unit,
        calendar=series[0].scale.calendar,
    )


def _rescaled(series: list[RawSeries], options: PrepareOptions, log: Log) -> list[RawSeries]:
    """factor * value + offset, where each is one number or a number by name."""
    names = [one.name for one in series]
    factors = _per_series(options.factor, 1, names, "prepare.factor")
    offsets = _per_series(options.offset, 0, names, "prepare.offset")
    result, changed = [], []
    for one, factor, offset in zip(series, factors, offsets, strict=True):
        size = abs(factor) * float(max(one.values.max(), -one.values.min())) + abs(offset)
        if not size <= _LARGEST_VALUE:
            raise CepstraError(
                f"Series {one.name!r} reaches {size:g}, too large to be squared and summed.",
                "List it under read.missing if it is a code, or rescale with prepare.factor.",
                file=one.file,
            )
        if (factor, offset) != (1, 0):
            one = replace(one, values=factor * one.values + offset)
            changed.append(one.name)
        result.append(one)
    if changed:
        log.note("rescaled", f"{listed(changed)} were rescaled (prepare.factor, prepare.offset).")
    return result


def _per_series(
    setting: float | dict[str, float], default: float, names: list[str], key: str
) -> list[float]:
    if not isinstance(setting, dict):
        return [setting] * len(names)
    numbers = [default] * len(names)
    for pattern, number in setting.items():
        for index in matching(names, [pattern], key):
            numbers[index] = number
    return numbers


def _logarithm(one: RawSeries, options: PrepareOptions) -> RawSeries:
    """Values that are not positive matter only where they would be used."""
    bad = one.values <= 0
    used = period(one, options.start, options.end)
    if options.base_period:
        used |= period(one, *options.base_period)
    if (bad & used).any():
        index = int((bad & used).argmax())
        raise CepstraError(
            f"prepare.log needs positive values, but {one.name!r} is {one.values[index]:g}.",
            "Add a constant with prepare.offset, or exclude the series.",
            file=one.file,
            place=f"time {one.scale.show(one.times[index])}",
        )
    return replace(one, times=one.times[~bad], values=np.log(one.values[~bad]))


def _warn_of_steps(even: list[Even], unit: str, log: Log) -> None:
    fine, coarse = min(even, key=lambda one: one.step), max(even, key=lambda one: one.step)
    if coarse.step > 1.01 * fine.step:
        log.note(
            "different_steps",
            f"The series are sampled at different steps, from {fine.step:.4g} {unit} "
            f"({fine.name!r}) to {coarse.step:.4g} ({coarse.name!r}), so their frequencies do not "
            "match. Give them one step with prepare.resample or prepare.aggregate.",
            warning=True,
        )


def _warn_of_spikes(even: list[Even], log: Log) -> None:
    """One wild value, such as an over-range reading, flattens a whole spectrum."""
    spikes = []
    for one in even:
        values = one.values
        if len(values) < _SHORTEST_FOR_SPIKES:
            continue
        mean = values.mean()
        worst = max(values.min(), values.max(), key=lambda value: abs(value - mean))
        limit, squares = (worst - mean) ** 2 / _SPIKE_SHARE, 0.0
        for start in range(0, len(values), _BLOCK):
            centred = values[start : start + _BLOCK] - mean
            squares += centred @ centred
            if squares >= limit:
                break
        else:
            spikes.append(f"{one.name} = {worst:g}")
    if spikes:
        log.note(
            "spike",
            f"A single value makes up most of a series' variance: {listed(spikes)}. If it is a "
            "fault or a code, list it under read.missing, or cut it with prepare.start and end.",
            warning=True,
        )
