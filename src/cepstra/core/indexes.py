"""Read the times of a caller's pandas or xarray object from its index."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.core.calendars import MODEL_CALENDARS, SECONDS_PER_DAY, model_days
from cepstra.core.time import (
    DAYS,
    MOMENTS,
    MONTHS,
    SAMPLES,
    UNKNOWN,
    YEARS,
    TimeScale,
    from_model_days,
)
from cepstra.errors import CepstraError

if TYPE_CHECKING:
    import pandas as pd

# Monthly means are stamped on one day of the month, on its last, or around its middle. Each of
# these wanders by at most this many days, from February to the longest months.
_MONTHLY_STAMP_DAYS = 3
_PERIODS = (
    ("Y", YEARS, _MONTHLY_STAMP_DAYS),
    ("M", MONTHS, _MONTHLY_STAMP_DAYS),
    ("D", DAYS, 1 / 24),
)
_JULIAN_DAY_1970 = 2440588


def index_times(
    indexes: Sequence["pd.Index"], names: Sequence[str], *, for_steps: bool = False
) -> tuple[list[Floats], TimeScale]:
    """Each index as numbers in its own order, and what they count.

    A date stands for its year, month or day if all fall at one point of it. `for_steps` also
    allows them to fall anywhere in it, if that gives even steps with no gap.
    """
    modelled = [_model_times(index) for index in indexes]
    if len({own and own[1] for own in modelled}) == 1 and modelled[0]:
        return [own[0] for own in modelled if own], modelled[0][1]
    timed = [_time_index(index, name) for index, name in zip(indexes, names, strict=True)]
    kinds = [index.dtype.kind for index in timed]
    for kind, word in (("M", "dates"), ("m", "durations")):
        if kind in kinds and set(kinds) != {kind}:
            other = next(name for name, own in zip(names, kinds, strict=True) if own != kind)
            raise CepstraError(
                f"Some series are indexed by {word}, and {other!r} in another way.",
                "Give all series the same kind of index, in one calendar.",
            )
    if "M" in kinds:
        return _dates(timed, for_steps)
    if "m" in kinds:
        return [index.total_seconds().to_numpy() for index in timed], TimeScale("s")
    times = [index.to_numpy(dtype=float) for index in timed]
    if all(map(counts_rows, timed)):
        return times, SAMPLES
    return times, YEARS if all(str(index.name).lower() == "year" for index in timed) else UNKNOWN


def counts_rows(index: "pd.Index") -> bool:
    """Whether this is the index that pandas gives when none is set."""
    numeric = index.name is None and index.dtype.kind in "iuf"
    return numeric and np.array_equal(index, np.arange(len(index)))


def are_row_labels(indexes: Sequence["pd.Index"]) -> bool:
    """Unnamed integers that differ between series, as `groupby` leaves them of a long table."""
    unnamed = all(index.name is None and index.dtype.kind in "iu" for index in indexes)
    return unnamed and not all(index.equals(indexes[0]) for index in indexes)


def steps_of(index: "pd.Index") -> set[object]:
    """The distinct intervals of an index of numbers, dates or durations."""
    return set((index[1:] - index[:-1]).unique())


def is_model_date(cell: object) -> bool:
    """Whether this is a date of cftime, as xarray gives them for a climate model's calendar."""
    return hasattr(cell, "calendar") and hasattr(cell, "toordinal")


def _time_index(index: "pd.Index", name: str) -> "pd.Index":
    """The index as numbers, durations or dates. Text counts if it is numbers or ISO dates."""
    import pandas as pd

    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    elif modelled := _model_times(index):
        index = pd.Index(modelled[0], name="year")
    elif _holds_model_dates(index):  # In a real calendar.
        days = np.array([date.toordinal() for date in index]) - _JULIAN_DAY_1970
        seconds = days * SECONDS_PER_DAY + _fields(index)[3]
        index = pd.DatetimeIndex(seconds.astype("datetime64[s]"))
    elif index.dtype.kind not in "iufmM":
        for convert in (pd.to_numeric, lambda text: pd.to_datetime(text, format="ISO8601")):
            try:
                index = convert(index.map(str))
                break
            except (TypeError, ValueError):
                continue
    kind = index.dtype.kind
    if kind not in "iufmM" or index.hasnans or (kind == "f" and np.isinf(index).any()):
        raise CepstraError(
            f"The index of {name!r} does not give a time for every row.",
            "Index it by numbers or dates, or pass plain arrays that cover the same times.",
        )
    return index


def _holds_model_dates(index: "pd.Index") -> bool:
    return index.dtype == object and len(index) > 0 and all(map(is_model_date, index))


def _model_times(index: "pd.Index") -> tuple[Floats, TimeScale] | None:
    if not _holds_model_dates(index) or (calendar := index[0].calendar) not in MODEL_CALENDARS:
        return None
    year, month, day, seconds = _fields(index)
    days = model_days(year, month, day, calendar) + seconds / SECONDS_PER_DAY
    return from_model_days(days, calendar)


def _fields(dates: "pd.Index") -> Integers:
    fields = [(d.year, d.month, d.day, 3600 * d.hour + 60 * d.minute + d.second) for d in dates]
    return np.array(fields).T


def _dates(indexes: list["pd.Index"], for_steps: bool) -> tuple[list[Floats], TimeScale]:
    local = [index.tz_localize(None).to_numpy() for index in indexes]
    for period, scale, slack in _PERIODS:
        starts = [dates.astype(f"datetime64[{period}]") for dates in local]
        counts = [own.astype(np.int64) for own in starts]
        gaps = [np.diff(np.sort(own)) for own in counts]
        if not all(own.all() for own in gaps):
            continue
        pairs = zip(local, starts, strict=True)
        into = [(dates - own) / np.timedelta64(1, "D") for dates, own in pairs]
        steady = all(not len(days) or np.ptp(days) <= slack for days in into)
        if steady or (for_steps and all(len(set(own.tolist())) <= 1 for own in gaps)):
            if scale == DAYS:
                return [own.astype(float) for own in counts], scale
            return [1970 + own / (12 if scale == MONTHS else 1) for own in counts], scale
    instants = [index.to_numpy(dtype="datetime64[us]").astype(np.int64) for index in indexes]
    return [count / (1e6 * SECONDS_PER_DAY) for count in instants], MOMENTS
