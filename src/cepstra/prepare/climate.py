"""Steps for dated series: annual and monthly means, anomalies and the seasonal cycle."""

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.core.calendars import DAYS_PER_YEAR, MONTH_STARTS, first_day, model_months, month_of
from cepstra.core.raw import RawSeries
from cepstra.core.regressors import harmonics
from cepstra.core.time import MONTHS, YEARS, TimeScale, usual_step
from cepstra.errors import CepstraError, listed
from cepstra.prepare.log import Log
from cepstra.prepare.windows import period

_HARMONICS = 3
_BASE_COVERAGE = 0.8
_ABOUT_A_YEAR = 0.9  # Annual stamps are rounded, or differ by a few days.
_FEWEST_YEARS = 1.9  # Two, but for a few gaps: one year cannot tell a cycle from a trend.


def snap_to_calendar(series: list[RawSeries]) -> list[RawSeries]:
    """Decimal years that mark months (1958.208) or years (1958.5) move to their starts.

    Agencies stamp a month at its start or middle, to few decimals. Snapping lets their series
    share one time axis.
    """
    axes = {id(one.times): one.times for one in series if one.scale == YEARS}
    snapped = {key: axis for key, times in axes.items() if (axis := _snapped(times))}
    return [
        one._replace(times=axis[0], scale=axis[1]) if (axis := snapped.get(id(one.times))) else one
        for one in series
    ]


def _snapped(times: Floats) -> tuple[Floats, TimeScale] | None:
    steps = np.diff(times)
    moving = steps > 0
    if moving.sum() < 2:
        return None
    if np.allclose(steps, np.round(steps), atol=0.01) and steps[moving].min() > _ABOUT_A_YEAR:
        return np.floor(times + 0.02), YEARS
    months = np.floor(times * 12 + 0.25)
    if np.allclose(np.diff(months), steps * 12, atol=0.2) and np.diff(months)[moving].min() >= 1:
        return months / 12, MONTHS
    return None


def _months(one: RawSeries, key: str) -> Integers:
    """Each time's month, as 12 * year + month - 1."""
    if not one.scale.calendar:
        raise CepstraError(
            f"{key} needs dates, and the times of {one.name!r} are not dates.",
            "Name the date column with read.time, or set read.time_unit to year.",
            file=one.file,
        )
    if one.scale.unit == "day":
        return month_of(one.times)
    if one.scale == MONTHS:
        return np.round(one.times * 12).astype(np.int64)
    if one.scale.form in MONTH_STARTS:
        return model_months(one.times, one.scale.form)
    years = np.floor(one.times + 1e-9)
    begin, finish = first_day(12 * years), first_day(12 * years + 12)
    return month_of(begin + (one.times - years) * (finish - begin) + 1e-6)


def _step_in_years(one: RawSeries) -> float:
    return usual_step(one.times) / one.scale.year


def aggregate(series: list[RawSeries], to: str, coverage: float, log: Log) -> list[RawSeries]:
    """Annual or monthly means. A period with less than `coverage` of its values is a gap."""
    size, scale, name = (12, YEARS, "year") if to == "annual" else (1, MONTHS, "month")
    result, dropped = [], 0
    for one in map(RawSeries.without_replicates, series):
        periods, index, counts = np.unique(
            _months(one, "prepare.aggregate") // size, return_inverse=True, return_counts=True
        )
        if _step_in_years(one) > 1.1 * size / 12:
            log.exclude(one.name, f"sampled less than once a {name} (prepare.aggregate)")
            continue
        complete = counts >= coverage * _expected(one, periods * size, size) - 1e-9
        dropped += int((~complete).sum())
        if complete.any():
            means = np.bincount(index, one.values)[complete] / counts[complete]
            times = periods[complete] * size / 12
            result.append(one._replace(times=times, values=means, scale=scale, errors=None))
        else:
            log.exclude(one.name, f"without a complete {name} (prepare.min_coverage)")
    log.require_some(len(result))
    log.note(
        "aggregated",
        f"Values are {to} means (prepare.aggregate). {dropped:,} {name}s in all had less than "
        f"{coverage:.0%} of their values, and count as missing (prepare.min_coverage).",
    )
    return result


def _expected(one: RawSeries, first_months: Integers, size: int) -> Floats:
    """How many values a complete period holds."""
    if len(one.times) < 2:
        return np.full(len(first_months), 1.0 if one.scale == YEARS else np.inf)
    days = first_day(first_months + size) - first_day(first_months)
    if (starts := MONTH_STARTS.get(one.scale.form)) is not None:
        shares = (starts[first_months % 12 + size] - starts[first_months % 12]) / starts[-1]
        return np.floor(shares / _step_in_years(one) + 0.05)
    if one.scale == MONTHS or _step_in_years(one) > _ABOUT_A_YEAR:
        return np.full(len(days), max(1.0, round(size / 12 / _step_in_years(one))))
    return np.floor(days / (_step_in_years(one) * DAYS_PER_YEAR) + 0.05)


def anomalies(series: list[RawSeries], base: list, log: Log) -> list[RawSeries]:
    """Subtract each series' mean over the base period."""
    result = [
        one._replace(values=one.values - one.values[period(one, *base)].mean())
        for one in _covering(series, base, log)
    ]
    text = f"Values are anomalies from their mean over {base[0]} to {base[1]}"
    log.note("anomalies", f"{text} (prepare.base_period).")
    return result


def _covering(series: list[RawSeries], base: list, log: Log) -> list[RawSeries]:
    """The series with values in the base period. Those that span little of it are named."""
    kept, spans = [], []
    for one in series:
        times = one.times[period(one, *base)]
        if len(times):
            kept.append(one)
            spans.append(len(times) * np.nan_to_num(usual_step(one.times)))
        else:
            log.exclude(one.name, "without a value in the base period (prepare.base_period)")
    log.require_some(len(kept))
    fullest = max(spans)
    thin = [
        one.name for one, span in zip(kept, spans, strict=True) if span < _BASE_COVERAGE * fullest
    ]
    if thin:
        text = f"{listed(thin)} cover less of the base period than the others, which shifts them."
        log.note("thin_base", f"{text} Choose a prepare.base_period that all cover.", warning=True)
    return kept


def deseasonalize(series: list[RawSeries], base: list | None, log: Log) -> list[RawSeries]:
    """Subtract the mean annual cycle of the base period, or of the whole series."""
    result = []
    for one in _covering(series, base, log) if base else series:
        months = _months(one, "prepare.deseasonalize") % 12
        inside = period(one, *(base or (None, None)))
        design = _cycle_design(one, months)
        seasons = np.bincount(months[inside], minlength=12)[np.unique(months)]
        if len(seasons) > 1 and (
            inside.sum() * _step_in_years(one) < _FEWEST_YEARS or not seasons.all()
        ):
            log.exclude(
                one.name, "too short to estimate its seasonal cycle (prepare.deseasonalize)"
            )
            continue
        # A trend fitted beside the cycle keeps a rise within each year out of the cycle.
        drift = (one.times - one.times[inside].mean()) / (np.ptp(one.times) or 1)
        fit = np.linalg.lstsq(np.column_stack([drift, design])[inside], one.values[inside])[0]
        result.append(one._replace(values=one.values - design @ fit[1:]))
    log.require_some(len(result))
    over = f" of {base[0]} to {base[1]}" if base else ""
    log.note("deseasonalized", f"The mean annual cycle{over} was removed (prepare.deseasonalize).")
    return result


def _cycle_design(one: RawSeries, months: Integers) -> Floats:
    """A mean for each month. Finer series take harmonics, as monthly means would leave steps."""
    if not _step_in_years(one) < 1 / 13:
        return (months[:, None] == np.unique(months)).astype(float)
    waves = harmonics(one.times, one.scale.year / np.arange(1, _HARMONICS + 1))
    return np.column_stack([np.ones(len(waves)), waves])
