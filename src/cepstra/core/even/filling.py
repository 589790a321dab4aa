"""Put each series on even steps: fill its gaps, and resample it where its times are uneven."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from cepstra.core.arrays import Floats, end_to_end
from cepstra.core.attributes import Quantity
from cepstra.core.calendars import DAYS_PER_YEAR
from cepstra.core.even.bridging import bridged
from cepstra.core.even.grids import EvenRules, Stretch, TimeGrid, Uneven, plan_stretch
from cepstra.core.observations import EvenSteps
from cepstra.core.raw import RawSeries
from cepstra.core.time import DAYS, MOMENTS, MONTHS, YEARS, TimeScale, usual_step
from cepstra.errors import CepstraError

Remedy = Literal["replicates", "resampled", "interpolated", "bridged", "cut", "much_filled"]

_MUCH_FILLED = 0.25  # From here on, the filling lowers the variance by as much as tests can see.
_FEWEST_KEPT = 0.5  # The share of its observations that a resampled series' even steps cover.
_FEWEST_STEPS = 32  # A short uneven series is interpolated, as averaging would leave too little.
_WIDE_ENOUGH = 0.9  # A step for resampling is as long as this share of the intervals.
_FILLINGS: dict[Remedy, str] = {
    "interpolated": "by interpolation",
    "bridged": "in long gaps from a nearby stretch",
}


class LeftOut(NamedTuple):
    """A series that has no even view. `reason` is shared by many, and `detail` is its own."""

    name: str
    reason: str
    detail: str


@dataclass(frozen=True, eq=False)
class EvenView:
    """The even `steps` of the `series` that have them, and what it took to make them.

    `remedies` has the positions of the series that needed each. `filled` counts by name the values
    that were filled in.
    """

    series: list[RawSeries]
    steps: EvenSteps
    remedies: dict[Remedy, list[int]]
    filled: dict[str, int]
    left_out: list[LeftOut]

    @property
    def account(self) -> str:
        """All remedies in one clause."""
        parts, remedies = [], self.remedies
        if "replicates" in remedies:
            parts.append("values at one time were averaged")
        if resampled := remedies.get("resampled"):
            step = word_step(float(np.median(self.steps.steps[resampled])), self.series[0].scale)
            parts.append(f"uneven times were resampled to a step of {step}")
        if how := " and ".join(way for remedy, way in _FILLINGS.items() if remedy in remedies):
            count = sum(self.filled.values())
            parts.append(
                f"{count:,} missing {'values were' if count > 1 else 'value was'} filled {how}"
            )
        if cut := remedies.get("cut"):
            who = repr(self.series[cut[0]].name) if len(cut) == 1 else f"{len(cut):,} series"
            parts.append(f"only the longest usable stretch of {who} counts")
        return ", and ".join([", ".join(parts[:-1]), parts[-1]] if parts[1:] else parts)


def make_even(series: list[RawSeries], rules: EvenRules) -> EvenView:
    """Series that share one array of times share the work of finding its grid."""
    filler = _Filler(rules)
    planned = [(one, *filler.plan(one)) for one in series]
    uneven = [single for _, single, plan in planned if _needs_resampling(single, plan, rules)]
    steps = _shared_steps(planned, uneven)
    for one, single, plan in planned:
        if uneven and _needs_resampling(single, plan, rules):
            filler.resample(one, single, steps[one.quantity])
        elif left_out := _why_unusable(single, plan, rules):
            filler.left_out.append(left_out)
            continue
        else:
            filler.fill(one, single, plan)
        if single is not one:
            filler.needed("replicates")
    flat = end_to_end(filler.rows) if filler.rows else (np.empty(0), np.zeros(1, np.int64))
    even = EvenSteps(*flat, np.array(filler.starts), np.array(filler.steps))
    return EvenView(filler.kept, even, filler.remedies, filler.filled, filler.left_out)


def averaged(one: RawSeries, step: float) -> RawSeries:
    """The means around each multiple of the step, interpolated to it. One with none is a gap."""
    slots, index, counts = np.unique(
        np.floor(one.times / step + 0.5), return_inverse=True, return_counts=True
    )
    times, means = (np.bincount(index, column) / counts for column in (one.times, one.values))
    values = np.interp(slots * step, times, means)
    scale = {MONTHS: YEARS, DAYS: MOMENTS if step % 1 else DAYS}.get(one.scale, one.scale)
    return one._replace(times=slots * step, values=values, scale=scale, errors=None)


def resampling_step(times: Floats) -> float:
    return usual_step(times, quantile=_WIDE_ENOUGH)


def word_step(step: float, scale: TimeScale) -> str:
    return scale.duration(np.format_float_positional(step, 3, fractional=False, trim="-"))


@dataclass
class _Filler:
    """The view as it grows, a series at a time."""

    rules: EvenRules
    kept: list[RawSeries] = field(default_factory=list)
    rows: list[Floats] = field(default_factory=list)
    starts: list[float] = field(default_factory=list)
    steps: list[float] = field(default_factory=list)
    remedies: dict[Remedy, list[int]] = field(default_factory=dict)
    filled: dict[str, int] = field(default_factory=dict)
    left_out: list[LeftOut] = field(default_factory=list)
    # By the id of an array of times, which is kept so that its id stays.
    _plans: dict[int, tuple[Floats, Stretch]] = field(default_factory=dict)

    def plan(self, one: RawSeries) -> tuple[RawSeries, Stretch]:
        """The series with one value a time, and the stretch of it to use."""
        if id(one.times) not in self._plans:
            one = one.without_replicates()
            self._plans[id(one.times)] = one.times, plan_stretch(one, self.rules)
        return one, self._plans[id(one.times)][1]

    def needed(self, remedy: Remedy) -> None:
        """Of the series that was added last."""
        self.remedies.setdefault(remedy, []).append(len(self.kept) - 1)

    def resample(self, source: RawSeries, one: RawSeries, step: float) -> None:
        """Means at the step, which doubles until their gaps can be filled. Else interpolation."""
        span = float(np.ptp(one.times))
        fewest = max(min(len(one.times), _FEWEST_STEPS), self.rules.min_length)
        step = max(step, float(np.abs(one.times).max()) * 1e-14)
        while span / step + 1 >= fewest:
            means = averaged(one, step)
            plan = plan_stretch(means, self.rules, step)
            kept = means.times[plan.stretch]
            inside = (one.times >= kept[0] - step / 2) & (one.times <= kept[-1] + step / 2)
            if isinstance(plan.grid, TimeGrid) and inside.mean() >= _FEWEST_KEPT:
                self.fill(source, means, plan)
                break
            step *= 2
        else:
            times = np.linspace(one.times[0], one.times[-1], fewest)
            self._add(
                source, np.interp(times, one.times, one.values), times[0], span / (fewest - 1)
            )
        self.needed("resampled")

    def fill(self, source: RawSeries, one: RawSeries, plan: Stretch) -> None:
        grid, rules = plan.grid, self.rules
        assert isinstance(grid, TimeGrid)
        absent, cut = int(grid.slots[-1]) + 1 - len(grid.slots), len(grid.slots) < len(one.times)
        if not absent and not cut:
            self._add(source, one.values, grid.start, grid.step)
            return
        values = np.interp(np.arange(grid.slots[-1] + 1), grid.slots, one.values[plan.stretch])
        gaps = np.diff(grid.slots) - 1
        long = (gaps > rules.max_gap) & (rules.long_gaps == "bridge")
        if long.any():
            cycle = _cycle(one.scale.year / grid.step, len(values)) if one.scale.calendar else 1
            values = bridged(values, grid.slots, rules.max_gap, cycle)
        self._add(source, values, grid.start, grid.step)
        if cut:
            self.needed("cut")
        if long.any():
            self.needed("bridged")
        if interpolated := int(gaps[~long].sum()):
            self.needed("interpolated")
        # A very short series says little of its spectrum, filled or not.
        if interpolated > _MUCH_FILLED * len(values) and len(values) >= _FEWEST_STEPS:
            self.needed("much_filled")
        if absent:
            self.filled[source.name] = absent

    def _add(self, source: RawSeries, values: Floats, start: float, step: float) -> None:
        self.kept.append(source)
        self.rows.append(values)
        self.starts.append(start)
        self.steps.append(step)


def _needs_resampling(one: RawSeries, plan: Stretch, rules: EvenRules) -> bool:
    if rules.uneven != "resample" or len(one.times) < rules.min_length:
        return False
    scattered = plan.grid is None and rules.long_gaps == "bridge"
    return isinstance(plan.grid, Uneven) or scattered


def _shared_steps(
    planned: list[tuple[RawSeries, RawSeries, Stretch]], uneven: list[RawSeries]
) -> dict[Quantity, float]:
    """A step for each quantity, so that its frequencies match: that of its even series."""
    steps = {}
    for quantity in {one.quantity for one in uneven}:
        own = np.median([resampling_step(o.times) for o in uneven if o.quantity == quantity])
        grids = (plan.grid for one, _, plan in planned if one.quantity == quantity)
        even = Counter(grid.step for grid in grids if isinstance(grid, TimeGrid))
        steps[quantity] = even.most_common(1)[0][0] if even else float(own)
    return steps


def _why_unusable(one: RawSeries, plan: Stretch, rules: EvenRules) -> LeftOut | None:
    if plan.long_gap and rules.long_gaps == "error":
        raise CepstraError(
            f"Series {one.name!r} lacks {plan.long_gap}.",
            "Raise prepare.max_gap, or set prepare.long_gaps to bridge or exclude.",
            file=one.file,
        )
    if isinstance(plan.grid, Uneven):
        reason = "unevenly sampled (prepare.resample: auto evens it)"
        return LeftOut(one.name, reason, plan.grid.reason)
    if plan.long_gap and rules.long_gaps == "exclude":
        reason = "broken by a long gap (prepare.long_gaps)"
        return LeftOut(one.name, reason, f"it lacks {plan.long_gap}")
    if plan.grid is None:
        keys = "prepare.min_length, prepare.max_gap" if plan.long_gap else "prepare.min_length"
        count = plan.stretch.stop - plan.stretch.start
        detail = f"{count} values" + (" between its long gaps" if plan.long_gap else "")
        return LeftOut(one.name, f"shorter than {rules.min_length} values ({keys})", detail)
    return None


def _cycle(steps_a_year: float, length: int) -> float:
    """The steps after which a dated series repeats: a year, or a day in a shorter record."""
    return max(steps_a_year if length > 2 * steps_a_year else steps_a_year / DAYS_PER_YEAR, 1)
