"""Periods that users name, as in `start: 1948` and `end: 2013-06`, on a series' own time axis."""

import re

import numpy as np
from numpy.typing import NDArray

from cepstra.core.calendars import MONTH_STARTS, decimal_years, first_day
from cepstra.core.raw import RawSeries
from cepstra.errors import CepstraError
from cepstra.io.times.from_numbers import YEAR_LIMIT
from cepstra.prepare.log import Log

Bound = float | str | None

_SLACK = 1e-9
_MODEL_DATE = re.compile(r"(\d{4})-(0[1-9]|1[0-2])(?:-(\d\d))?")
_DATE = re.compile(r"\d{4}(-\d\d(-\d\d([T ]\d\d:\d\d(:\d\d)?)?)?)?")


def period(one: RawSeries, start: Bound, end: Bound) -> NDArray[np.bool_]:
    """Which times lie from the beginning of `start` to the close of `end`."""
    low = -np.inf if start is None else _span(one, start)[0]
    high = np.inf if end is None else _span(one, end)[1]
    if low >= high:
        raise CepstraError(f"The period {start} to {end} ends before it starts.", "Swap its ends.")
    return (one.times >= low - _SLACK) & (one.times < high - _SLACK)


def _span(one: RawSeries, bound: float | str) -> tuple[float, float]:
    """The times that a bound covers: all of a year, month or day, or else one instant."""
    text = str(bound).strip().removesuffix(".0") if isinstance(bound, str) else f"{bound:.15g}"
    try:
        if one.scale.form in MONTH_STARTS and (date_parts := _MODEL_DATE.fullmatch(text)):
            return _model_span(date_parts, one.scale.form)
        if one.scale.calendar and _DATE.fullmatch(text):
            date = np.datetime64(text.replace(" ", "T"))
            ends = np.array([date, date + 1]).astype("datetime64[s]")
            return _on_axis(one, (ends - np.datetime64(0, "s")) / np.timedelta64(1, "D"))
        time = float(text)
        if one.scale.calendar and not abs(time) < YEAR_LIMIT:
            raise ValueError(text)
    except ValueError:
        wanted = "a year, or a date such as 1950-06 or 1950-06-30"
        raise CepstraError(
            f"prepare: {text!r} is not a time of series {one.name!r}.",
            f"Give {wanted if one.scale.calendar else f'a number ({one.scale.unit})'}.",
            file=one.file,
        ) from None
    if one.scale.calendar and one.scale.unit == "day":
        begin, finish = first_day([12 * (time // 1), 12 * (time // 1 + 1)])
        time = begin + time % 1 * (finish - begin)
    return time, time + 2 * _SLACK + abs(time) * 1e-15


def _model_span(date: re.Match[str], calendar: str) -> tuple[float, float]:
    starts, month = MONTH_STARTS[calendar], int(date[2])
    first = starts[month - 1] + int(date[3] or 1) - 1
    close = min(first + 1, starts[month]) if date[3] else starts[month]
    return int(date[1]) + first / starts[-1], int(date[1]) + close / starts[-1]


def _on_axis(one: RawSeries, days: NDArray[np.float64]) -> tuple[float, float]:
    if one.scale.unit == "year":
        days = decimal_years(days, even_months=one.scale.form == "month")
    return float(days[0]), float(days[1])


def crop(series: list[RawSeries], start: Bound, end: Bound, log: Log) -> list[RawSeries]:
    if start is None and end is None:
        return series
    kept = []
    for one in series:
        inside = period(one, start, end)
        if inside.any():
            kept.append(one.at(inside))
        else:
            log.exclude(one.name, "outside the window (prepare.start, prepare.end)", _runs(one))
    log.require_some(len(kept))
    ends = [
        f"{word} {bound}" for word, bound in (("from", start), ("to", end)) if bound is not None
    ]
    log.note("window", f"Only times {' '.join(ends)} are used (prepare.start, prepare.end).")
    return kept


def _runs(one: RawSeries) -> str:
    if not len(one.times):
        return ""
    return f"it runs from {one.scale.show(one.times[0])} to {one.scale.show(one.times[-1])}"
