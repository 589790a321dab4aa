"""Differencing and detrending, and the removal of series that have no variation left."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from cepstra.observations import Observations
from cepstra.prepare.log import Log
from cepstra.prepare.options import PrepareOptions
from cepstra.series import Floats, SeriesSet

_ROUNDING = 1e-13


def stationary_variants(
    variants: dict[str, SeriesSet], options: PrepareOptions, log: Log
) -> dict[str, SeriesSet]:
    """Apply the steps, and keep the series that vary in every variant."""
    names = next(iter(variants.values())).names
    keep = np.ones(len(names), dtype=bool)
    results = {}
    for variant, before in variants.items():
        results[variant] = after = detrend(difference(before, options.difference), options.detrend)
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


def difference(series: SeriesSet, order: int) -> SeriesSet:
    """x[t] - x[t-1], `order` times. Each difference stands at the later time."""
    for _ in range(order):
        series = replace(
            series,
            values=np.delete(np.diff(series.values), series.offsets[1:-1] - 1),
            offsets=series.offsets - np.arange(len(series) + 1),
            starts=series.starts + series.steps,
            residues=None,
            observed=None,
        )
    return series


def detrend(series: SeriesSet, degree: int) -> SeriesSet:
    """Residuals from the least-squares polynomial. Degree 0 leaves the series as they are."""
    if not degree:
        return series
    values = np.empty_like(series.values)
    for members, rows in series.by_length():
        length = rows.shape[1]
        design = np.polynomial.legendre.legvander(np.linspace(-1, 1, length), int(degree))
        basis = np.linalg.qr(design)[0]
        centred = rows - rows.mean(axis=1, keepdims=True)
        values[series.offsets[members, None] + np.arange(length)] = (
            centred - centred @ basis @ basis.T
        )
    observed = series.observed and _detrended(series.observed, int(degree))
    return replace(series, values=values, observed=observed)


def _detrended(observed: Observations, degree: int) -> Observations:
    residuals = []
    for index in range(len(observed)):
        times, values = observed[index]
        design = np.polynomial.legendre.legvander(
            2 * (times - times[0]) / np.ptp(times) - 1, degree
        )
        residuals.append(values - design @ np.linalg.lstsq(design, values)[0])
    return replace(observed, values=np.concatenate(residuals))
