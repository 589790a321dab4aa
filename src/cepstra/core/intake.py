"""The one way in: whatever a caller passes as `series` becomes a `SeriesSet` here."""

import sys
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Number
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from cepstra.core.arrays import Floats, offsets_of
from cepstra.core.foreign import (
    Rows,
    frame_rows,
    is_pandas,
    is_xarray,
    item_rows,
    numbered,
    plain_rows,
    xarray_rows,
)
from cepstra.core.indexes import counts_rows, index_times
from cepstra.core.observations import EvenSteps, Observations
from cepstra.core.results import Note
from cepstra.core.series import Exclusion, SeriesObservations, SeriesSet
from cepstra.core.time import SAMPLES, UNKNOWN, TimeScale
from cepstra.errors import CepstraError, listed

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

SeriesLike: TypeAlias = (
    "SeriesSet | SeriesObservations | pd.DataFrame | pd.Series | xr.DataArray | xr.Dataset"
    " | Mapping[str, ArrayLike] | Iterable[ArrayLike] | ArrayLike"
)
"""What every function takes as its series. docs/api.md says how each kind is understood."""

_CONVERSION_CODES = ("time_dimension", "left_out", "rows_as_steps", "made_even")
_SAME_STEP = 1.01


def as_series_set(series: SeriesLike) -> SeriesSet:
    """The series at their own times. NaN is a gap, and plain arrays are timed 0, 1, 2 and on."""
    if (own := _own(series)) is not None:
        return own
    rows = _rows(series)
    return _announced(_assembled(rows, *_times(rows)))


def as_even_series(series: SeriesLike, *, in_steps: bool = False) -> SeriesSet:
    """The same, with the even view made as `read` makes it, and a note if that took a remedy.

    Series that are aligned in time must then have times, or else one length. Spectra are
    `in_steps` instead: time counts the shortest step, the series of a list are numbered, and where
    an index gives no times its rows are steps.
    """
    if (own := _own(series)) is not None:
        return own
    rows = _rows(series, number_lists=in_steps)
    try:
        times, scale = _times(rows, for_steps=True)
    except CepstraError as error:
        if not in_steps:
            raise
        times, scale = None, SAMPLES
        if not all(index is None or counts_rows(index) for index in rows.indexes):
            text = f"{error.cause} So the rows were taken as equal steps."
            rows = replace(rows, notes=(*rows.notes, Note("rows_as_steps", text, warning=True)))
    found = _with_view(_assembled(rows, times, scale))
    if in_steps:
        found = _in_steps(found)
    elif times is not None and scale == SAMPLES:
        found = replace(found, scale=UNKNOWN)  # The unit that trend tests give a default index.
    elif times is None and np.ptp(lengths := np.diff(rows.offsets)):
        raise CepstraError(
            f"The series have {lengths.min():,} to {lengths.max():,} values and no time stamps, "
            "so they cannot be aligned.",
            "Pass pandas Series indexed by time, or cut the arrays to the same times.",
        )
    return _announced(found)


def conversion_notes(series: SeriesSet) -> tuple[Note, ...]:
    """What was assumed or done in taking a caller's object, for a result to pass on."""
    return tuple(note for note in series.notes if note.code in _CONVERSION_CODES)


def is_single(series: Any) -> bool:
    """Whether this is one series, and not a collection of them."""
    if isinstance(series, Mapping):
        return False
    if hasattr(series, "ndim") and getattr(series, "dtype", None) != np.dtype(object):
        return bool(series.ndim == 1)
    if is_pandas(series):
        return bool(series.ndim == 1)
    first = series[0] if isinstance(series, list | tuple | np.ndarray) and len(series) else ()
    return first is None or first is np.ma.masked or isinstance(first, Number | np.generic)


def _own(series: object) -> SeriesSet | None:
    if isinstance(series, SeriesObservations):
        return series.series
    return series if isinstance(series, SeriesSet) else None


def _rows(series: Any, number_lists: bool = False) -> Rows:
    if is_xarray(series):
        return xarray_rows(series)
    if is_pandas(series) and series.ndim == 2:
        return frame_rows(series)
    if isinstance(series, Mapping):
        return item_rows(list(series.values()), list(map(str, series)))
    if isinstance(series, np.ndarray) and series.ndim == 2:
        return plain_rows(series)
    scalar = getattr(series, "ndim", 1) == 0
    if scalar or isinstance(series, str | bytes) or not isinstance(series, Iterable):
        raise CepstraError(f"{series!r} is not a set of series.", "Read files with cepstra.read.")
    if not hasattr(series, "ndim"):
        series = list(series)
    single = is_single(series)
    items = [series] if single else list(series)
    own, names = [getattr(item, "name", None) for item in items], numbered(len(items))
    if (single or not number_lists) and len(set(own)) == len(own):
        names = tuple(
            number if name is None else str(name) for name, number in zip(own, names, strict=True)
        )
    return item_rows(items, names)


def _times(rows: Rows, for_steps: bool = False) -> tuple[list[Floats] | None, TimeScale]:
    """One array for all series or one for each, or None for plain arrays."""
    indexes = [index for index in rows.indexes if index is not None]
    if not indexes or not rows.names:
        return None, SAMPLES
    if len(indexes) < len(rows.indexes):
        plain = next(n for n, own in zip(rows.names, rows.indexes, strict=True) if own is None)
        raise CepstraError(
            f"{plain!r} is not a pandas Series, while others are.",
            "Give every series a time index, or none.",
        )
    return index_times(indexes, rows.names[: len(indexes)], for_steps=for_steps)


def _assembled(rows: Rows, times: list[Floats] | None, scale: TimeScale) -> SeriesSet:
    if not rows.names:
        raise CepstraError("There are no series.", "Pass at least one.")
    lengths, finite = np.diff(rows.offsets), np.isfinite(rows.values)
    count, complete = len(lengths), bool(finite.all())
    observed: Observations | EvenSteps
    if complete and scale == SAMPLES:
        observed = EvenSteps(rows.values, rows.offsets, np.zeros(count), np.ones(count))
    else:
        if not complete and (infinite := np.isinf(rows.values)).any():
            name, position = rows.place(int(infinite.argmax()), rows.names)
            raise CepstraError(
                f"Series {name!r} has an infinite value at position {position}.",
                "Replace it with NaN, which is a gap.",
            )
        observed = _observed(rows, times or [np.arange(n, dtype=float) for n in lengths.tolist()])
    found = SeriesSet(rows.names, observed, scale, rows.known, notes=rows.notes)
    return found if observed.lengths.all() else _without_empty(found, rows.masked)


def _observed(rows: Rows, times: list[Floats]) -> Observations:
    """In order of time, and without NaN."""
    lengths, values = np.diff(rows.offsets), rows.values
    stamps = np.tile(times[0], len(lengths)) if len(times) == 1 else np.concatenate(times)
    if any((own[1:] < own[:-1]).any() for own in times):
        order = np.lexsort((stamps, np.repeat(np.arange(len(lengths)), lengths)))
        stamps, values = stamps[order], values[order]
    if (seen := ~np.isnan(values)).all():
        return Observations(values, rows.offsets, stamps)
    return Observations(values[seen], offsets_of(seen)[rows.offsets], stamps[seen])


def _without_empty(series: SeriesSet, masked: bool) -> SeriesSet:
    lengths = series.observed.lengths
    empty = [series.names[i] for i in np.flatnonzero(lengths == 0)]
    if not masked or not lengths.any():
        raise CepstraError(f"Series {empty[0]!r} has no values.", "Drop it.")
    text = f"{len(empty):,} series have no values, and were left out: {listed(empty, 3)}."
    return replace(
        series.select(np.flatnonzero(lengths)),
        notes=(*series.notes, Note("left_out", text, warning=True)),
        excluded=tuple(Exclusion(name, "no values") for name in empty),
    )


def _with_view(series: SeriesSet) -> SeriesSet:
    observed = series.observed
    if isinstance(observed, EvenSteps):
        return series
    if series.scale == SAMPLES:
        # Without times, a NaN is as likely a fault in the caller's array as a gap in a record.
        first, last = (
            observed.times[observed.offsets[:-1]],
            observed.times[observed.offsets[1:] - 1],
        )
        for index in np.flatnonzero(last - first + 1 > observed.lengths)[:1]:
            times = observed[index][0]
            raise CepstraError(
                f"Series {series.names[index]!r} has a missing or infinite value at position "
                f"{times[(np.diff(times) > 1).argmax()] + 2:.0f}.",
                "Fill or cut the gap, or let cepstra.read(series) fill it.",
            )
        return series.on_steps(EvenSteps(observed.values, observed.offsets, first, 1 + 0 * first))
    view = series.derive_even()
    if not view.remedies:
        return series.on_steps(view.steps)
    text = (
        f"This analysis needs even steps, so {view.account}. "
        "To choose how, pass the series through cepstra.read."
    )
    return replace(series, view=view.steps, notes=(*series.notes, Note("made_even", text, True)))


def _in_steps(series: SeriesSet) -> SeriesSet:
    if series.scale == SAMPLES:
        return series
    step = series.steps.min()
    steps = np.where(series.steps <= _SAME_STEP * step, 1, series.steps / step)
    starts = np.round((series.starts - series.starts.min()) / step)
    even = replace(series.even, starts=starts, steps=steps)
    return replace(series.on_steps(even), scale=SAMPLES)


def _announced(series: SeriesSet) -> SeriesSet:
    """Many results are bare arrays or tables, with no place for a note."""
    for note in series.notes:
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__name__", "").startswith("cepstra."):
            level, frame = level + 1, frame.f_back
        warnings.warn(note.text, stacklevel=level)
    return series
