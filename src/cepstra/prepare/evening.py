"""Put each series on even steps: fill its gaps, and resample it where its times are uneven."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from cepstra.errors import CepstraError
from cepstra.io.raw import RawSeries
from cepstra.prepare.bridging import bridged
from cepstra.prepare.log import Log
from cepstra.prepare.options import PrepareOptions
from cepstra.prepare.sampling import Uneven, averaged, natural_step, without_replicates
from cepstra.prepare.stretches import Stretch, plan_stretch
from cepstra.series import DAYS_PER_YEAR, Floats

_MUCH_FILLED = 0.25  # From here on, the filling lowers the variance by as much as tests can see.
_FEWEST_KEPT = 0.5  # The share of its observations that a resampled series' even steps cover.
_FEWEST_STEPS = 32  # A short uneven series is interpolated, as averaging would leave too little.


class Even(NamedTuple):
    """`source` is the series as observed. `made` says whether `values` differ from its values."""

    source: RawSeries
    values: Floats
    start: float
    step: float
    made: bool


@dataclass
class Evening:
    """The work on one dataset. `done` lists the series that needed each remedy."""

    options: PrepareOptions
    log: Log
    done: dict[str, list[Even]] = field(default_factory=dict)
    # Complete columns of a table share one array of times, which is kept so that its id stays.
    _plans: dict[int, tuple[Floats, Stretch]] = field(default_factory=dict)

    def even(self, series: list[RawSeries]) -> list[Even]:
        """The series that are long enough. The rest are excluded with their reasons."""
        planned = [(one, *self._planned(one)) for one in series]
        uneven = [single for _, single, plan in planned if self._needs_resampling(single, plan)]
        steps = self._shared_steps(planned, uneven) if uneven else {}
        result = []
        for one, single, plan in planned:
            if uneven and self._needs_resampling(single, plan):
                result.append(self._resampled(one, single, steps[one.quantity]))
            elif self._is_usable(single, plan):
                result.append(self._filled(one, single, plan))
            else:
                continue
            if single is not one:
                self._did("replicates", result[-1])
        return result

    def _did(self, remedy: str, even: Even) -> None:
        self.done.setdefault(remedy, []).append(even)

    def _planned(self, one: RawSeries) -> tuple[RawSeries, Stretch]:
        """The series with one value a time, and the stretch of it to use."""
        if id(one.times) not in self._plans:
            one = without_replicates(one)
            self._plans[id(one.times)] = one.times, plan_stretch(one, self.options)
        return one, self._plans[id(one.times)][1]

    def _needs_resampling(self, one: RawSeries, plan: Stretch) -> bool:
        if self.options.uneven != "resample" or len(one.times) < self.options.min_length:
            return False
        scattered = plan.grid is None and self.options.long_gaps == "bridge"
        return isinstance(plan.grid, Uneven) or scattered

    def _shared_steps(self, planned: list, uneven: list[RawSeries]) -> dict:
        """A step for each quantity, so that its frequencies match: that of its even series."""
        steps = {}
        for quantity in {one.quantity for one in uneven}:
            own = float(
                np.median([natural_step(o.times) for o in uneven if o.quantity == quantity])
            )
            grids = (plan.grid for one, _, plan in planned if one.quantity == quantity)
            even = Counter(grid.step for grid in grids if grid and not isinstance(grid, Uneven))
            steps[quantity] = even.most_common(1)[0][0] if even else own
        return steps

    def _resampled(self, source: RawSeries, one: RawSeries, step: float) -> Even:
        """Means at the step, which doubles until their gaps can be filled. Else interpolation."""
        span, fewest = float(np.ptp(one.times)), min(len(one.times), _FEWEST_STEPS)
        step = max(step, float(np.abs(one.times).max()) * 1e-14)
        while span / step + 1 >= max(fewest, self.options.min_length):
            means = averaged(one, step)
            plan = plan_stretch(means, self.options, step)
            kept = means.times[plan.stretch]
            inside = (one.times >= kept[0] - step / 2) & (one.times <= kept[-1] + step / 2)
            if plan.grid and not isinstance(plan.grid, Uneven) and inside.mean() >= _FEWEST_KEPT:
                even = self._filled(source, means, plan)
                break
            step *= 2
        else:
            count = max(fewest, self.options.min_length)
            times = np.linspace(one.times[0], one.times[-1], count)
            values = np.interp(times, one.times, one.values)
            even = Even(source, values, float(times[0]), span / (count - 1), True)
        self._did("resampled", even)
        return even

    def _is_usable(self, one: RawSeries, plan: Stretch) -> bool:
        options, exclude = self.options, self.log.exclude
        if plan.long_gap and options.long_gaps == "error":
            raise CepstraError(
                f"Series {one.name!r} lacks {plan.long_gap}.",
                "Raise prepare.max_gap, or set prepare.long_gaps to bridge or exclude.",
                file=one.file,
            )
        if isinstance(plan.grid, Uneven):
            exclude(
                one.name, "unevenly sampled (prepare.resample: auto evens it)", plan.grid.reason
            )
        elif plan.long_gap and options.long_gaps == "exclude":
            exclude(
                one.name, "broken by a long gap (prepare.long_gaps)", f"it lacks {plan.long_gap}"
            )
        elif plan.grid is None:
            keys = "prepare.min_length, prepare.max_gap" if plan.long_gap else "prepare.min_length"
            count = plan.stretch.stop - plan.stretch.start
            detail = f"{count} values" + (" between its long gaps" if plan.long_gap else "")
            exclude(one.name, f"shorter than {options.min_length} values ({keys})", detail)
        else:
            return True
        return False

    def _filled(self, source: RawSeries, one: RawSeries, plan: Stretch) -> Even:
        grid = plan.grid
        assert grid is not None and not isinstance(grid, Uneven)
        absent, cut = int(grid.slots[-1]) + 1 - len(grid.slots), len(grid.slots) < len(one.times)
        if not absent and not cut:
            return Even(source, one.values, grid.start, grid.step, one is not source)
        values = np.interp(np.arange(grid.slots[-1] + 1), grid.slots, one.values[plan.stretch])
        gaps, remedies = np.diff(grid.slots) - 1, ["cut"] * cut
        long = (gaps > self.options.max_gap) & (self.options.long_gaps == "bridge")
        if long.any():
            year = DAYS_PER_YEAR if one.scale.unit == "day" else 1
            cycle = _cycle(year / grid.step, len(values)) if one.scale.calendar else 1
            values = bridged(values, grid.slots, self.options.max_gap, cycle)
            remedies.append("bridged")
        if lined := int(gaps[~long].sum()):
            # So short a series says little of its spectrum, filled or not.
            much = lined > _MUCH_FILLED * len(values) and len(values) >= _FEWEST_STEPS
            remedies += ["lined", *["much"] * much]
        if absent:
            self.log.filled[source.name] = absent
        even = Even(source, values, grid.start, grid.step, True)
        for remedy in remedies:
            self._did(remedy, even)
        return even


def _cycle(steps_a_year: float, length: int) -> float:
    """The steps after which a dated series repeats: a year, or a day in a shorter record."""
    return max(steps_a_year if length > 2 * steps_a_year else steps_a_year / DAYS_PER_YEAR, 1)
