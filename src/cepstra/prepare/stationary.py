"""Differencing and detrending, and the removal of series that have no variation left."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from cepstra.core.arrays import Floats
from cepstra.core.regressors import detrended
from cepstra.core.series import SeriesSet
from cepstra.prepare.log import Log
from cepstra.prepare.options import PrepareOptions

_ROUNDING = 1e-13


def stationary_variants(
    variants: dict[str, SeriesSet], options: PrepareOptions, log: Log
) -> dict[str, SeriesSet]:
    """Apply the steps, and keep the series that vary in every variant."""
    names = next(iter(variants.values())).names
    keep = np.ones(len(names), dtype=bool)
    results = {}
    for variant, before in variants.items():
        results[variant] = after = _stationary(before, options)
        spread, size = _extent(before)
        where = f" on the {variant} scale" if before.unit == "residue" else ""
        _drop(keep, spread <= _ROUNDING * size, names, f"constant{where}", log)
        if after is not before:
            why = "constant once its trend is removed (prepare.difference, prepare.detrend)"
            _drop(keep, _extent(after)[0] <= _ROUNDING * size, names, why, log)
    log.require_some(int(keep.sum()))
    if options.difference:
        text = f"Spectra are of differences of order {options.difference:d} (prepare.difference)."
        log.note("differenced", text)
    if options.detrend:
        text = f"Spectra are of residuals from a trend of degree {options.detrend:d}"
        log.note("detrended", f"{text} (prepare.detrend).")
    if keep.all():
        return results
    return {variant: series.select(np.flatnonzero(keep)) for variant, series in results.items()}


def _extent(series: SeriesSet) -> tuple[Floats, Floats]:
    """Each series' range, and its largest magnitude."""
    low, high = series.extremes
    return high - low, np.maximum(high, -low)


def _drop(
    keep: NDArray[np.bool_], flat: NDArray[np.bool_], names: tuple[str, ...], why: str, log: Log
) -> None:
    for index in np.flatnonzero(keep & flat):
        log.exclude(names[index], why)
    keep &= ~flat


def _stationary(series: SeriesSet, options: PrepareOptions) -> SeriesSet:
    for _ in range(options.difference):
        series = series.differenced()
    if not (degree := int(options.detrend)):
        return series
    even = series.transformed(lambda rows, _: detrended(rows, degree))
    if series.view is None:
        return replace(series, observed=even)
    own = (series.observed[index] for index in range(len(series)))
    left = np.concatenate([detrended(values, degree, times) for times, values in own])
    return replace(series, observed=replace(series.observed, values=left), view=even)
