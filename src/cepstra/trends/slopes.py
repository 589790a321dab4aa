"""How fast each series changes: its slope, whether it bends, and Sen's slope beside it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.core.multiplicity import adjust
from cepstra.core.results import Note
from cepstra.core.seeds import Seed, seed_may_come_second
from cepstra.errors import listed
from cepstra.trends.curves import Curves, broad_curves, kinetic_curves
from cepstra.trends.layout import FEWEST_VALUES, is_long_enough
from cepstra.trends.noise.evidence import bend_pvalues
from cepstra.trends.noise.fits import Block, fit_blocks
from cepstra.trends.noise.intervals import noise_about_curves, slope_errors
from cepstra.trends.noise.models import noise_models
from cepstra.trends.ranks.kendall import rank_trends
from cepstra.trends.records import Records, as_records, require_alpha
from cepstra.trends.seasons import DAY, FEWEST_CYCLES, YEAR

Columns = dict[str, Any]

# The recent rate is that of the last climate normal, or of the last third of a shorter record.
_RECENT_YEARS, _RECENT_SHARE = 30, 1 / 3
# A noise model is in steps of one bin, so it carries over only to bins within this share.
_LIKE_WIDTH = 0.4
# Dated records longer than this are taken for climate, and shorter ones for kinetics.
_CLIMATE_YEARS = 2
# Over less than a month, the seasons hardly move.
_SEASON_SHOWS = 1 / 12
# Series are taken in lots, so that memory does not grow with their number.
_MOST_SERIES_A_LOT, _MOST_VALUES_A_LOT = 192, 2_000_000

_FITTED = ("slope", "low", "high", "pvalue")
_RANKED = ("sen", "tau", "mk_pvalue", "mk_corrected_pvalue")
_RECENT = ("recent_start", "recent_slope", "recent_low", "recent_high")
_NUMBERS = (
    *(*_FITTED, "adjusted", *_RANKED, "bend_pvalue", *_RECENT),
    *("steepest_rate", "steepest_time", "start", "end"),
)


@dataclass(frozen=True, eq=False)
class Slopes:
    """The table of `trend_slopes` as plain columns, and the `cycles` fitted, in words."""

    columns: Columns
    cycles: str
    unit: str
    notes: tuple[Note, ...]

    def frame(self) -> Any:
        import pandas as pd

        frame = pd.DataFrame(self.columns)
        frame.attrs |= {
            "per": self.unit,
            "cycles": self.cycles,
            "notes": [note.text for note in self.notes],
        }
        return frame


@seed_may_come_second
def trend_slopes(
    series: Any, alpha: float = 0.05, period: float | None = None, *, seed: Seed = None
) -> Any:
    """A DataFrame with a row a series: `slope`, its interval from `low` to `high`, and `pvalue`.

    The slope is that of least squares, per year for dated series. Its interval allows for
    autocorrelation, seasons, gaps and a trend that is not straight. `adjusted` controls the false
    discovery rate over the series. Seasons of undated series need their `period`. Nothing is drawn
    at random, so `seed` changes nothing. docs/methods/trends.md describes the other columns.
    """
    require_alpha(alpha)
    return estimate_slopes(as_records(series, period), alpha).frame()


def estimate_slopes(records: Records, alpha: float = 0.05) -> Slopes:
    observed, usable = records.observed, records.usable
    columns: Columns = {"series": list(records.series.names)}
    columns |= {name: np.full(len(observed), np.nan) for name in _NUMBERS}
    columns |= {name: np.zeros(len(observed), bool) for name in ("bends", "mk_seasonal")}
    columns["values"] = observed.lengths
    workload, periods = float(np.sum(observed.lengths.astype(float) ** 2)) / 2, set()
    noise = np.empty((len(observed), len(noise_models())))
    widths = np.empty(len(observed))
    for lot in _lots(records, usable):
        blocks = list(records.blocks([observed[i] for i in lot]))
        fits = fit_blocks(blocks, null_degree=1)
        errors = slope_errors(fits, fits.prior)
        found = fits.slope, *errors.interval(alpha), errors.pvalues(), bend_pvalues(fits)
        _fill(columns, (*_FITTED, "bend_pvalue"), lot, found)
        noise[lot], widths[lot] = noise_about_curves(fits), fits.width
        for block in blocks:
            own, layout = lot[block.places], block.layout
            *ranked, columns["mk_seasonal"][own] = rank_trends(layout, block.rows, workload)
            _fill(columns, (*_RANKED, "start", "end"), own, (*ranked, *layout.times[[0, -1]]))
            periods |= set(layout.periods)
    columns["adjusted"][usable] = adjust(columns["pvalue"][usable], "bh")
    tested = np.isfinite(columns["bend_pvalue"])
    columns["bends"][tested] = adjust(columns["bend_pvalue"][tested], "bh") <= alpha
    for lot in _lots(records, np.flatnonzero(columns["bends"])):
        _add_steepest(records, lot, columns)
        _add_recent(records, lot, noise[lot], widths[lot], alpha, columns)
    named = {YEAR: "the annual cycle", DAY: "the daily cycle"} if records.series.calendar else {}
    cycles = (named.get(one, f"a cycle of period {one:g}") for one in sorted(periods))
    return Slopes(columns, " and ".join(cycles), records.series.unit, _notes(records, columns))


def smooth_curves(records: Records, block: Block) -> Curves:
    """The curves through a block's records, apart from their seasons."""
    smooth = broad_curves if _is_climate(records, block.layout.times) else kinetic_curves
    return smooth(block.layout.times, block.layout.without_seasons(block.rows))


def _is_climate(records: Records, times: Floats) -> bool:
    return records.series.calendar and times[-1] - times[0] > _CLIMATE_YEARS


def _add_steepest(records: Records, lot: Integers, columns: Columns) -> None:
    kinetic = lot[[not _is_climate(records, records.observed[i][0]) for i in lot]]
    for block in records.blocks([records.observed[i] for i in kinetic]):
        curves = smooth_curves(records, block)
        steepest = curves.steepest, curves.steepest_time
        _fill(columns, ("steepest_rate", "steepest_time"), kinetic[block.places], steepest)


def _add_recent(
    records: Records, lot: Integers, noise: Floats, widths: Floats, alpha: float, columns: Columns
) -> None:
    """The slope of the last part. It is too short to tell its `noise`, so the whole record does."""
    recent = [_recent(records, *records.observed[i]) for i in lot]
    kept = np.flatnonzero([is_long_enough(times) for times, _ in recent])
    if not len(kept):
        return
    fits = fit_blocks(records.blocks([recent[k] for k in kept], widths[kept]), null_degree=1)
    same_bins = np.isclose(fits.width, widths[kept], rtol=_LIKE_WIDTH)[:, None]
    priors = np.where(same_bins, noise[kept] + np.finfo(float).tiny, fits.prior)
    starts = [recent[k][0][0] for k in kept]
    found = starts, fits.slope, *slope_errors(fits, priors).interval(alpha)
    _fill(columns, _RECENT, lot[kept], found)


def _recent(records: Records, times: Floats, values: Floats) -> tuple[Floats, Floats]:
    length = _RECENT_SHARE * (times[-1] - times[0])
    if records.series.calendar and times[-1] - times[0] >= 2 * _RECENT_YEARS:
        length = _RECENT_YEARS - DAY / 2
    first = min(int(np.searchsorted(times, times[-1] - length)), len(times) - FEWEST_VALUES)
    return times[first:], values[first:]


def _lots(records: Records, positions: Integers) -> list[Integers]:
    longest = int(records.observed.lengths.max())
    size = min(max(_MOST_VALUES_A_LOT // longest, 1), _MOST_SERIES_A_LOT)
    return [positions[start : start + size] for start in range(0, len(positions), size)]


def _fill(columns: Columns, names: Sequence[str], rows: Integers, found: Sequence[Any]) -> None:
    for name, values in zip(names, found, strict=True):
        columns[name][rows] = values


def _notes(records: Records, columns: Columns) -> tuple[Note, ...]:
    observed, notes = records.observed, []
    if short := [records.series.names[i] for i in np.flatnonzero(np.isnan(columns["slope"]))]:
        text = f"Too short for a trend, which needs {FEWEST_VALUES} values: {listed(short)}."
        notes.append(Note("too_short_for_trend", text))
    spans = columns["end"] - columns["start"]
    brief = np.flatnonzero((spans > _SEASON_SHOWS) & (spans < FEWEST_CYCLES * YEAR))
    if records.series.calendar and YEAR in records.periods and len(brief):
        some = f", as for {listed((records.series.names[i] for i in brief), 3)}"
        which = some * (len(brief) < len(observed))
        text = f"Under 15 months, a slope includes the season{which}. Use a longer record."
        notes.append(Note("season_in_slope", text, warning=True))
    return tuple(notes)
