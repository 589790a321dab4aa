"""Prepare series read from tables: transform, average, window, and put on even steps."""

import numpy as np

from cepstra.core.even.filling import averaged, make_even, resampling_step
from cepstra.core.raw import RawSeries
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError
from cepstra.prepare import checks, climate
from cepstra.prepare.log import Log
from cepstra.prepare.options import PrepareOptions
from cepstra.prepare.rescaling import LARGEST_VALUE, logarithms, require_moderate, rescaled
from cepstra.prepare.units import common_unit, with_settled_quantities
from cepstra.prepare.windows import crop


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
        series = _resample(series, options.resample, log)
    with np.errstate(over="ignore", invalid="ignore"):  # Huge values are refused below.
        view = make_even(series, options)
    for left_out in view.left_out:
        log.exclude(*left_out)
    log.require_some(len(view.series))
    log.filled, log.remedies = view.filled, list(view.remedies)
    checks.note_even_steps(view, log)
    result = SeriesSet.from_view(view)
    low, high = result.observed.extremes
    for index in np.flatnonzero(np.maximum(high, -low) > LARGEST_VALUE)[:1]:
        require_moderate(view.series[index])
    checks.warn_of_steps(result, log)
    checks.warn_of_filling(view, log)
    checks.warn_of_spikes(result, log)
    return result


def _resample(series: list[RawSeries], wanted: float | str, log: Log) -> list[RawSeries]:
    """At the step asked for, or with "auto" at that of the coarsest series."""
    if wanted == "auto":
        steps = [resampling_step(one.times) for one in series if one.times[-1] > one.times[0]]
        wanted = max(steps, default=1.0)
    step = float(wanted)
    for one in series:
        if not np.abs(one.times).max() < 1e15 * step:
            raise CepstraError(f"prepare.resample: {step:g} is too fine.", "Give a longer step.")
    log.note(
        "resampled",
        f"The series were resampled to a step of {step:.6g} {series[0].scale.unit} "
        "(prepare.resample). Averaging and interpolation damp the highest frequencies.",
    )
    return [averaged(one, step) for one in series]
