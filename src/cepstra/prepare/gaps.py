"""Put each series on its even grid: fill the short gaps, and apply the policy on long ones."""

from dataclasses import dataclass

import numpy as np

from cepstra.errors import CepstraError, listed
from cepstra.io.raw import RawSeries
from cepstra.prepare.log import Log
from cepstra.prepare.options import PrepareOptions
from cepstra.prepare.sampling import (
    TimeGrid,
    Uneven,
    complete_grid,
    count_steps,
    find_grid,
    irregular,
    step_change,
)
from cepstra.series import Floats

_MUCH_FILLED = 0.1
_MOST_GROWTH = 10  # A filled series is at most this many times its observed values.
_MOST_OFF_STEP = 0.05  # The share of intervals that may be far shorter than the usual step.


@dataclass(frozen=True)
class Even:
    name: str
    values: Floats
    start: float
    step: float


@dataclass(frozen=True)
class Stretch:
    """The stretch of a time axis to use, its grid, and the axis' longest gap if that is long."""

    stretch: slice
    grid: TimeGrid | Uneven | None
    long_gap: str = ""


def fill_gaps(series: list[RawSeries], options: PrepareOptions, log: Log) -> list[Even]:
    """The series that are long and even enough. The rest are excluded with their reasons."""
    plans: dict[int, Stretch] = {}  # Complete columns of a table share one array of times.
    result, cut = [], []
    for one in series:
        if id(one.times) not in plans:
            plans[id(one.times)] = _plan(one, options)
        plan = plans[id(one.times)]
        if even := _even(one, plan, options, log):
            result.append(even)
            kept = one.times[plan.stretch]
            if len(kept) < len(one.times):
                ends = f"{one.scale.show(kept[0])} to {one.scale.show(kept[-1])}"
                cut.append(f"{one.name}: {ends}, {len(kept):,} of {len(one.times):,} values")
    if cut:
        log.note(
            "long_gaps",
            f"Series with gaps of over {options.max_gap} values keep only their longest "
            f"stretch: {listed(cut, 3)}. See prepare.max_gap and prepare.long_gaps.",
            warning=True,
        )
    _note_filling(result, log)
    return result


def _plan(one: RawSeries, options: PrepareOptions) -> Stretch:
    times, whole = one.times, slice(0, len(one.times))
    if len(times) < max(options.min_length, 2):
        return Stretch(whole, None)
    if grid := complete_grid(times, one.scale):
        return Stretch(whole, grid)
    counts = count_steps(times)
    if change := step_change(times, counts, one.scale):
        return Stretch(whole, change)
    if (counts == 0).mean() > _MOST_OFF_STEP:
        return Stretch(whole, irregular(times, one.scale))
    breaks = np.flatnonzero(counts - 1 > options.max_gap)
    stretch, gap = whole, ""
    if len(breaks):
        worst = int(counts.argmax())
        gap = f"{counts[worst] - 1:,.0f} values after {one.scale.show(times[worst])}"
    if len(breaks) and options.long_gaps != "fill":
        edges = np.concatenate([[0], breaks + 1, [len(times)]])
        longest = int(np.diff(edges).argmax())
        stretch = slice(int(edges[longest]), int(edges[longest + 1]))
    counts = counts[stretch.start : stretch.stop - 1]
    if len(counts) + 1 < max(options.min_length, 2):
        return Stretch(stretch, None, gap)
    if counts.sum() > _MOST_GROWTH * len(counts):
        return Stretch(stretch, Uneven("over nine of its values in ten would be filled in"), gap)
    return Stretch(stretch, find_grid(times[stretch], counts, one.scale), gap)


def _even(one: RawSeries, plan: Stretch, options: PrepareOptions, log: Log) -> Even | None:
    values = one.values[plan.stretch]
    if plan.long_gap and options.long_gaps == "error":
        raise CepstraError(
            f"Series {one.name!r} lacks {plan.long_gap}.",
            "Raise prepare.max_gap, or set prepare.long_gaps to longest, fill or exclude.",
            file=one.file,
        )
    if isinstance(plan.grid, Uneven):
        log.exclude(
            one.name, "unevenly sampled (prepare.resample: auto evens it)", plan.grid.reason
        )
    elif plan.long_gap and options.long_gaps == "exclude":
        log.exclude(
            one.name, "broken by a long gap (prepare.long_gaps)", f"it lacks {plan.long_gap}"
        )
    elif plan.grid is None:
        keys = "prepare.min_length, prepare.max_gap" if plan.long_gap else "prepare.min_length"
        detail = f"{len(values)} values" + (" between its long gaps" if plan.long_gap else "")
        log.exclude(one.name, f"shorter than {options.min_length} values ({keys})", detail)
    else:
        slots = plan.grid.slots
        if absent := int(slots[-1]) + 1 - len(slots):
            values = np.interp(np.arange(slots[-1] + 1), slots, values)
            log.filled[one.name] = absent
        return Even(one.name, values, plan.grid.start, plan.grid.step)
    return None


def _note_filling(series: list[Even], log: Log) -> None:
    if not log.filled:
        return
    log.note(
        "gaps_filled",
        f"Gaps in {listed(log.filled)} were filled by linear interpolation (prepare.max_gap). "
        f"Values filled: {sum(log.filled.values()):,}.",
    )
    much = [
        one.name for one in series if log.filled.get(one.name, 0) > _MUCH_FILLED * len(one.values)
    ]
    if much:
        log.note(
            "much_filled",
            f"Over a tenth of {listed(much)} is interpolated, which damps high frequencies. "
            "Average with prepare.aggregate or prepare.resample, or lower prepare.max_gap.",
            warning=True,
        )
