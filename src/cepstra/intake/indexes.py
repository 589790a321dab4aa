"""Read the time stamps of pandas objects from their index."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from cepstra.errors import CepstraError
from cepstra.series import Floats, SeriesSet, as_series_set

# Monthly means are stamped on one day of the month, on its last, or around its middle. Each of
# these wanders by at most this many days, from February to the longest months.
_MONTHLY_STAMP_DAYS = 3


def is_pandas(item: object) -> bool:
    return hasattr(item, "iloc")


def named_items(series: Any) -> tuple[list[str], list[Any]]:
    """A mapping's keys, or the series' own names where those tell them apart, or else numbers."""
    if isinstance(series, Mapping):
        return [str(key) for key in series], list(series.values())
    items = list(series)
    own = [getattr(item, "name", None) for item in items]
    distinct = len(set(own)) == len(own)
    return [
        str(name) if distinct and name is not None else f"series_{position + 1}"
        for position, name in enumerate(own)
    ], items


def index_times(indexes: Sequence[Any], names: Sequence[str]) -> tuple[list[Floats], str, bool]:
    """Each index as numbers in its own order, their unit, and whether they are dates."""
    timed = [_time_index(index, name) for index, name in zip(indexes, names, strict=True)]
    if any(index.dtype.kind == "M" for index in timed):
        return *_dates(timed, list(names), keep_uneven=True), True
    if len({index.dtype.kind == "m" for index in timed}) > 1:
        raise CepstraError(
            "Some series are indexed by durations, and others by numbers.",
            "Give all series the same kind of index.",
        )
    stamps, unit = _numbers(timed)
    if all(index.name is None and np.array_equal(index, range(len(index))) for index in timed):
        unit = "sample"
    return stamps, unit, unit == "year"


def from_pandas(columns: Iterable[tuple[object, Any]]) -> SeriesSet:
    """Named pandas Series, each on its own index. Missing ends are padding."""
    names, arrays, indexes = [], [], []
    for position, (given, column) in enumerate(columns):
        name = f"series_{position + 1}" if given is None else str(given)
        if not is_pandas(column) or column.ndim != 1:
            raise CepstraError(
                f"{name!r} is not a pandas Series, while others are.",
                "Give every series a time index, or none.",
            )
        column = column.set_axis(_time_index(column.index, name)).sort_index()
        trimmed = as_series_set(column.to_frame(name))
        first = int(trimmed.starts[0])
        names.append(name)
        arrays.append(trimmed[0])
        indexes.append(column.index[first : first + len(trimmed[0])])
    dated = [index.dtype.kind == "M" for index in indexes]
    if any(dated):
        stamps, unit = _dates(indexes, names)
    else:
        stamps, unit = _numbers(indexes)
    steps = [_step(*entry) for entry in zip(stamps, indexes, names, strict=True)]
    return SeriesSet.from_arrays(
        arrays,
        names,
        start=[times[0] for times in stamps],
        step=steps,
        unit=unit,
        calendar=any(dated) or unit == "year",
    )


def _time_index(index: Any, name: str) -> Any:
    """The index as numbers, durations or dates. Text counts if it is numbers or ISO dates."""
    import pandas as pd

    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    elif index.dtype.kind not in "iufmM":
        for convert in (pd.to_numeric, lambda text: pd.to_datetime(text, format="ISO8601")):
            try:
                index = convert(index.map(str))
                break
            except (TypeError, ValueError):
                continue
    if index.dtype.kind not in "iufmM" or index.hasnans:
        raise CepstraError(
            f"The index of {name!r} does not give a time for every row.",
            "Index it by numbers or dates, or pass plain arrays that cover the same times.",
        )
    return index


def _numbers(indexes: list[Any]) -> tuple[list[Floats], str]:
    if all(index.dtype.kind == "m" for index in indexes):
        return [index.total_seconds().to_numpy() for index in indexes], "s"
    years = all(str(index.name).lower() == "year" for index in indexes)
    return [index.to_numpy(dtype=float) for index in indexes], "year" if years else "time unit"


def _dates(
    indexes: list[Any], names: list[str], *, keep_uneven: bool = False
) -> tuple[list[Floats], str]:
    """Decimal years if no month has two stamps, whichever day names the month; else days.

    With `keep_uneven`, sparse stamps that fall anywhere in their month or day keep their times.
    """
    for index, name in zip(indexes, names, strict=True):
        if index.dtype.kind != "M":
            raise CepstraError(
                f"{name!r} is indexed by numbers, while other series are indexed by dates.",
                "Give all series the same kind of index.",
            )
    local = [index.tz_localize(None).to_numpy() for index in indexes]
    for period, per_year in (("Y", 1), ("M", 12)):
        counts = [dates.astype(f"datetime64[{period}]").astype(np.int64) for dates in local]
        if all(map(_distinct, counts)) and (
            not keep_uneven or all(_steady(dates, period, _MONTHLY_STAMP_DAYS) for dates in local)
        ):
            return [1970 + count / per_year for count in counts], "year"
    days = [dates.astype("datetime64[D]").astype(np.int64) for dates in local]
    if all(map(_distinct, days)) and (
        not keep_uneven or all(_steady(dates, "D", 1 / 24) for dates in local)
    ):
        return [count.astype(float) for count in days], "day"
    instants = [index.to_numpy(dtype="datetime64[us]").astype(np.int64) for index in indexes]
    return [count / 86_400e6 for count in instants], "day"


def _distinct(counts: Any) -> bool:
    return len(np.unique(counts)) == len(counts)


def _steady(dates: Any, period: str, days: float) -> bool:
    """Whether all stamps fall at one point of their period, to within some days."""
    into = (dates - dates.astype(f"datetime64[{period}]")) / np.timedelta64(1, "D")
    return not len(into) or bool(np.ptp(into) <= days)


def _step(times: Floats, index: Any, name: str) -> float:
    gaps = np.diff(times)
    if not len(gaps):
        raise CepstraError(f"{name!r} has a single value.", "A trend needs a longer series.")
    usual = np.median(gaps)
    uneven = np.flatnonzero((gaps == 0) | (np.abs(gaps - usual) > 0.25 * usual))
    if len(uneven):
        raise CepstraError(
            f"{name!r} is not evenly spaced: {index[uneven[0] + 1]} follows {index[uneven[0]]}.",
            "Fill the gap or remove the repeated time; cepstra.read does so for files.",
        )
    return float((times[-1] - times[0]) / len(gaps))
