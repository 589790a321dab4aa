"""Put series on one time axis, by their time stamps."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from cepstra.errors import CepstraError, listed
from cepstra.intake.indexes import from_pandas, is_pandas, named_items
from cepstra.results import Note
from cepstra.series import Floats, SeriesSet, as_series_set

# Stamps printed to a few decimals miss their grid by a small share of a step.
STEP_TOLERANCE = 0.1


@dataclass(frozen=True, eq=False)
class Aligned:
    """The span that all series cover: `values` has a row a series and a column a time."""

    names: tuple[str, ...]
    times: Floats
    values: Floats
    step: float
    unit: str
    calendar: bool
    notes: tuple[Note, ...]


def stamped(series: Any) -> SeriesSet:
    """As `as_series_set`, but pandas objects keep the times of their index."""
    if isinstance(series, SeriesSet):
        return series
    if is_pandas(series):
        return from_pandas(series.items() if series.ndim == 2 else [(series.name, series)])
    if isinstance(series, Mapping | list | tuple):
        names, items = named_items(series)
        if any(map(is_pandas, items)):
            return from_pandas(zip(names, items, strict=True))
    plain = as_series_set(series)
    if len(set(plain.lengths)) > 1:
        raise CepstraError(
            f"The series have {plain.lengths.min():,} to {plain.lengths.max():,} values and no "
            "time stamps, so their trends cannot be aligned.",
            "Pass pandas Series indexed by time, or cut the arrays to the same times.",
        )
    return plain


def align(series: SeriesSet) -> Aligned:
    """Cut every series to the common span. Unequal steps or staggered stamps are refused."""
    names, step = series.names, float(series.steps[0])
    drift = np.abs(series.steps - step) * series.lengths.max()
    if drift.max() > STEP_TOLERANCE * step:
        other = int(np.argmax(drift))
        raise CepstraError(
            f"{names[0]!r} has a value every {step:.6g} {series.unit}, but {names[other]!r} "
            f"every {series.steps[other]:.6g}, so their times do not match.",
            "Bring them to one step first, for example by annual means.",
        )
    ends = series.starts + series.steps * (series.lengths - 1)
    late, early = int(np.argmax(series.starts)), int(np.argmin(ends))
    if ends[early] < series.starts[late] - STEP_TOLERANCE * step:
        raise CepstraError(
            f"The series do not overlap: {names[early]!r} ends at {_stamp(ends[early], series)} "
            f"and {names[late]!r} starts at {_stamp(series.starts[late], series)}.",
            "Test only series that cover a common span.",
        )
    shifts = (series.starts[late] - series.starts) / step
    skipped = np.rint(shifts).astype(np.int64)
    staggered = np.flatnonzero(np.abs(shifts - skipped) > STEP_TOLERANCE)
    if len(staggered):
        raise CepstraError(
            f"The times of {listed(names[i] for i in staggered)} fall between those of "
            f"{names[late]!r}.",
            "Stamp all series at the same point of each step, or take means over longer steps.",
        )
    length = int((series.lengths - skipped).min())
    times = series.starts[late] + step * np.arange(length)
    values = series.values[(series.offsets[:-1] + skipped)[:, None] + np.arange(length)]
    notes = []
    if cut := [names[i] for i in np.flatnonzero(series.lengths > length)]:
        text = (
            f"The trends are compared from {_stamp(times[0], series)} (the start of "
            f"{names[late]!r}) to {_stamp(times[-1], series)} (the end of {names[early]!r}). "
            f"That leaves out values of {listed(cut)}."
        )
        notes.append(Note("common_span", text, warning=bool(2 * length < series.lengths.max())))
    return Aligned(names, times, values, step, series.unit, series.calendar, tuple(notes))


def _stamp(time: float, series: SeriesSet) -> str:
    if series.calendar and series.unit == "day":
        return str(np.datetime64(int(np.floor(time)), "D"))
    return f"{time:.7g}"
