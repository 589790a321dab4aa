"""Take any kind of series as `Observations`: gaps stay gaps, and uneven times stay uneven."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Number
from typing import Any

import numpy as np

from cepstra.errors import CepstraError, listed
from cepstra.intake.indexes import index_times, is_pandas, named_items
from cepstra.observations import Floats, Observations
from cepstra.series import DAYS_PER_YEAR, SeriesSet


def as_observations(series: Any) -> Observations:
    """Accept a SeriesSet, a DataFrame, a mapping or list of series, or a single series.

    A pandas index gives the times. Plain arrays are timed 0, 1, 2 and so on, and a 2-D array has
    a row a series. NaN is a gap.
    """
    if isinstance(series, Observations):
        return series
    if isinstance(series, SeriesSet):
        return series.observations()
    if is_pandas(series) and series.ndim == 2:
        return _of_frame(series)
    if isinstance(series, str | bytes) or not isinstance(series, Iterable):
        raise CepstraError(f"{series!r} is not a set of series.", "Read files with cepstra.read.")
    if not (is_pandas(series) or isinstance(series, Mapping | np.ndarray)):
        series = list(series)
    names, items = named_items([series] if _is_single(series) else series)
    rows = [_values(item, name) for item, name in zip(items, names, strict=True)]
    stamped = [is_pandas(item) for item in items]
    if not any(stamped):
        return _assembled(names, [np.arange(len(row), dtype=float) for row in rows], rows)
    if not all(stamped):
        raise CepstraError(
            f"{names[stamped.index(False)]!r} is not a pandas Series, while others are.",
            "Give every series a time index, or none.",
        )
    times, unit, calendar = index_times([item.index for item in items], names)
    return _assembled(names, times, rows, unit, calendar)


def in_years(observed: Observations) -> Observations:
    """Dated series in decimal years; others as they are.

    Every day is the same share of a year, so that even steps stay even.
    """
    if not (observed.calendar and observed.unit == "day"):
        return observed
    return replace(observed, times=1970 + observed.times / DAYS_PER_YEAR, unit="year")


def _is_single(series: Any) -> bool:
    if isinstance(series, Mapping):
        return False
    return is_pandas(series) or (
        len(series) > 0
        and (series[0] is None or series[0] is np.ma.masked or _is_scalar(series[0]))
    )


def _is_scalar(item: object) -> bool:
    return isinstance(item, Number | np.generic)


def _of_frame(frame: Any) -> Observations:
    names = [str(name) for name in frame.columns]
    if all(kind.kind in "fiub" for kind in frame.dtypes):
        rows = list(frame.to_numpy(dtype=float, na_value=np.nan).T)
    else:
        rows = [_values(column, str(name)) for name, column in frame.items()]
    [times], unit, calendar = index_times([frame.index], names[:1] or ["the frame"])
    return _assembled(names, [times] * len(rows), rows, unit, calendar)


def _values(item: Any, name: str) -> Floats:
    if getattr(getattr(item, "dtype", None), "kind", "f") in "mM":
        raise CepstraError(f"Column {name!r} holds times.", "Make it the index, or drop it.")
    try:
        if is_pandas(item):
            values = item.to_numpy(dtype=float, na_value=np.nan)
        elif np.ma.isMaskedArray(item):
            values = np.ma.filled(item.astype(float), np.nan)
        else:
            values = np.asarray(item, dtype=float)
    except (TypeError, ValueError) as error:
        raise CepstraError(
            f"Series {name!r} holds something other than numbers ({error}).",
            "Pass numeric columns only, or let cepstra.read pick them from the file.",
        ) from None
    if values.ndim != 1:
        raise CepstraError(f"Series {name!r} is not a 1-D array.", "Pass one array a series.")
    return values


def _assembled(
    names: Sequence[str],
    times: Sequence[Floats],
    rows: Sequence[Floats],
    unit: str = "sample",
    calendar: bool = False,
) -> Observations:
    if not names:
        raise CepstraError("There are no series.", "Pass at least one.")
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise CepstraError(f"The names {listed(repeated)} repeat.", "Name each series once.")
    kept_times, kept_values = [], []
    for name, stamps, row in zip(names, times, rows, strict=True):
        if np.isinf(row).any():
            raise CepstraError(
                f"Series {name!r} has an infinite value at position {np.isinf(row).argmax() + 1}.",
                "Replace it with NaN, which is a gap.",
            )
        order = np.argsort(stamps, kind="stable")
        order = order[~np.isnan(row[order])]
        if not len(order):
            raise CepstraError(f"Series {name!r} has no values.", "Drop it.")
        kept_times.append(stamps[order])
        kept_values.append(row[order])
    offsets = np.cumsum([0, *map(len, kept_values)], dtype=np.int64)
    flat = np.concatenate(kept_times), np.concatenate(kept_values)
    return Observations(tuple(names), *flat, offsets, unit, calendar)
