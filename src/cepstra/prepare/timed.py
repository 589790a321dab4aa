"""Prepare series read from tables: transform, average, window, and put on even steps."""

import numpy as np

from cepstra.io.raw import UNSTATED, RawSeries
from cepstra.observations import Observations, Quantity
from cepstra.prepare import climate, remarks
from cepstra.prepare.evening import Even, Evening
from cepstra.prepare.likeness import with_settled_quantities
from cepstra.prepare.log import Log
from cepstra.prepare.options import PrepareOptions
from cepstra.prepare.rescaling import LARGEST_VALUE, logarithms, require_moderate, rescaled
from cepstra.prepare.sampling import resample
from cepstra.prepare.units import common_unit
from cepstra.prepare.windows import crop
from cepstra.series import Floats, SeriesSet, end_to_end


def prepare_series(series: list[RawSeries], options: PrepareOptions, log: Log) -> SeriesSet:
    """Every step before differencing and detrending. Means use observed values only."""
    series = with_settled_quantities(rescaled(series, options, log))
    series = common_unit(climate.snap_to_calendar(series), log)
    if options.log:
        series = logarithms(series, options, log)
    if options.deseasonalize:
        series = climate.deseasonalize(series, options.base_period, log)
    if options.aggregate:
        series = climate.aggregate(series, options.aggregate, options.min_coverage, log)
    if options.base_period and not options.deseasonalize:
        series = climate.anomalies(series, options.base_period, log)
    series = crop(series, options.start, options.end, log)
    if options.resample:
        series = resample(series, options.resample, log)
    evening = Evening(options, log)
    with np.errstate(over="ignore", invalid="ignore"):  # Huge values are refused below.
        even = evening.even(series)
    log.require_some(len(even))
    remarks.note_even_steps(evening.done, series[0].scale.unit, log)
    for one in (one for one in even if one.made):
        require_moderate(one.source)
    result = _as_set(even)
    low, high = result.extremes
    for index in np.flatnonzero(np.maximum(high, -low) > LARGEST_VALUE)[:1]:
        require_moderate(even[index].source)
    remarks.warn_of_steps(result, log)
    remarks.warn_of_filling(evening.done, log)
    remarks.warn_of_spikes(result, log)
    return result


def _as_set(even: list[Even]) -> SeriesSet:
    sources = [one.source for one in even]
    stated = any(one.quantity != UNSTATED for one in sources)
    quantities = tuple(one.quantity for one in sources) if stated else None
    differs = any(one.made or one.source.errors is not None for one in even)
    return SeriesSet(
        tuple(one.name for one in sources),
        *end_to_end([one.values for one in even]),
        np.array([one.start for one in even]),
        np.array([one.step for one in even]),
        sources[0].scale.unit,
        sources[0].scale.calendar,
        quantities=quantities,
        observed=_observations(sources, quantities) if differs else None,
        coordinates=coordinates_of(sources),
    )


def _observations(series: list[RawSeries], quantities: tuple[Quantity, ...] | None) -> Observations:
    errors = None
    if any(one.errors is not None for one in series):
        errors = np.concatenate(
            [
                np.full(len(one.values), np.nan) if one.errors is None else one.errors
                for one in series
            ]
        )
    return Observations(
        tuple(one.name for one in series),
        np.concatenate([one.times for one in series]),
        *end_to_end([one.values for one in series]),
        series[0].scale.unit,
        series[0].scale.calendar,
        errors,
        quantities,
    )


def coordinates_of(series: list[RawSeries]) -> dict[str, Floats] | None:
    """Each coordinate that any series has, with NaN for the series that lack it."""
    places = [one.coordinates or {} for one in series]
    keys = dict.fromkeys(key for place in places for key in place)
    return {key: np.array([place.get(key, np.nan) for place in places]) for key in keys} or None
