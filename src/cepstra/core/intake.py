"""The one way in: whatever a caller passes as `series` becomes a `SeriesSet` here."""

import sys
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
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
from cepstra.core.indexes import are_row_labels, counts_rows, index_times, steps_of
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

_CONVERSION_CODES = ("time_dimension", "left_out", "rows_as_steps", "sorted", "made_even")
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
    an index gives no usable times its rows are steps.
    """
    if (own := _own(series)) is not None:
        return own
    rows = _rows(series, number_lists=in_steps)
    if in_steps:
        return _announced(_in_steps(rows))
    times, scale = _times(rows, for_steps=True)
    found = _with_view(_assembled(rows, times, scale))
    if times is None and np.ptp(lengths := np.diff(rows.offsets)):
        raise CepstraError(
            f"The series have {lengths.min():,} to {lengths.max():,} values and no time stamps, "
            "so they cannot be aligned.",
            "Pass pandas Series indexed by time, or cut the arrays to the same times.",
        )
    # Trend tests report a default index as times in no stated unit.
    return _announced(replace(found, scale=UNKNOWN) if times and scale == SAMPLES else found)


def conversion_notes(series: SeriesSet) -> tuple[Note, ...]:
    """What was assumed or done in taking a caller's object, for a result to pass on."""
    return tuple(note for note in series.notes if note.code in _CONVERSION_CODES)


def is_single(series: Any) -> bool:
    """Whether this is one series, and not a collection of them."""
    if hasattr(series, "__array__"):
        if np.ndim(series) != 1 or getattr(series, "dtype", None) != np.dtype(object):
            return np.ndim(series) == 1
    elif not isinstance(series, list | tuple):
        return False
    first = next(iter(series), ())
    return isinstance(first, str) or not np.iterable(first)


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
    if not hasattr(series, "__array__"):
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
    text = f"Left out, for having no values: {listed(empty, 3)}."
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
        first, last = observed.times[[observed.offsets[:-1], observed.offsets[1:] - 1]]
        for index in np.flatnonzero(last - first + 1 > observed.lengths)[:1]:
            times = observed[index][0]
            raise CepstraError(
                f"Series {series.names[index]!r} has a missing or infinite value at position "
                f"{times[(np.diff(times) > 1).argmax()] + 2:.0f}.",
                "Fill or cut the gap, or let cepstra.read(series) fill it.",
            )
        return series.on_steps(
            EvenSteps(observed.values, observed.offsets, first, np.ones_like(first))
        )
    view = series.even_view
    if not view.remedies:
        return series.on_steps(view.steps)
    text = f"This analysis needs even steps, so {view.account}."
    if "cut" in view.remedies:
        text += f" That keeps {_share_kept(series, view.steps):.0%} of the values."
    text += (
        " To choose how, pass the series through cepstra.read. To take its rows as equal steps, "
        "use .reset_index(drop=True)."
    )
    return replace(series, view=view.steps, notes=(*series.notes, Note("made_even", text, True)))


def _share_kept(series: SeriesSet, even: EvenSteps) -> float:
    times, lengths = series.observed.times, series.observed.lengths
    first, last = even.starts - even.steps / 2, even.ends + even.steps / 2
    return float(
        np.mean((np.repeat(first, lengths) <= times) & (times <= np.repeat(last, lengths)))
    )


def _in_steps(rows: Rows) -> SeriesSet:
    indexes = [index for index in rows.indexes if index is not None]
    if all(map(counts_rows, indexes)) or _is_regular(rows, indexes):
        return _by_rows(rows)
    if are_row_labels(indexes):
        even = len(set().union(*map(steps_of, indexes))) == 1
        return _by_rows(rows, "" if even else "The indexes are unnamed, and unevenly spaced.")
    try:
        times, scale = _times(rows, for_steps=True)
    except CepstraError as error:
        return _by_rows(rows, error.cause)
    series = _assembled(rows, times, scale)
    if not scale.calendar and (reason := _why_no_times(series)):
        return _by_rows(rows, reason)
    series = _with_view(series)
    if not all(i.is_monotonic_increasing or i.is_monotonic_decreasing for i in indexes):
        note = Note("sorted", "The rows were put in the order of their index.", warning=True)
        series = replace(series, notes=(*series.notes, note))
    step = series.steps.min()
    steps = np.where(series.steps <= _SAME_STEP * step, 1, series.steps / step)
    starts = np.round((series.starts - series.starts.min()) / step)
    even_steps = replace(series.even, starts=starts, steps=steps)
    return replace(series.on_steps(even_steps), scale=SAMPLES)


def _is_regular(rows: Rows, indexes: list["pd.Index"]) -> bool:
    """One rising index with one step, and no gap. Nothing then hangs on what it counts."""
    if len(indexes) > 1 or len(rows.indexes) > 1 or indexes[0].dtype.kind not in "iumM":
        return False
    rising = indexes[0].is_monotonic_increasing and indexes[0].is_unique
    return rising and len(steps_of(indexes[0])) == 1 and not np.isnan(rows.values).any()


def _why_no_times(series: SeriesSet) -> str:
    """Numbers may be codes, such as a site's or 200101 for a month."""
    try:
        kept = _share_kept(series, series.even)
    except CepstraError:
        return "The index has too few distinct times."
    return f"As times, the index would keep {kept:.0%} of the values." if kept < 0.5 else ""


def _by_rows(rows: Rows, reason: str = "") -> SeriesSet:
    if reason:
        note = Note("rows_as_steps", f"{reason} So the rows were taken as equal steps.", True)
        rows = replace(rows, notes=(*rows.notes, note))
    return _with_view(_assembled(rows, None, SAMPLES))


def _announced(series: SeriesSet) -> SeriesSet:
    """Many results are bare arrays or tables, with no place for a note."""
    for note in series.notes:
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__name__", "").startswith("cepstra."):
            level, frame = level + 1, frame.f_back
        warnings.warn(note.text, stacklevel=level)
    return series
