"""How fast each series changes: its slope, whether it bends, and Sen's slope beside it."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from cepstra.core.arrays import Floats, Integers, batches
from cepstra.core.intake import SeriesLike
from cepstra.core.results import Note
from cepstra.core.seeds import Seed, seed_may_come_second
from cepstra.core.significance import adjust, require_alpha
from cepstra.errors import listed
from cepstra.trends.curves import Curves, broad_curves, kinetic_curves
from cepstra.trends.fits import Block, Record, blocks_of, fit_blocks
from cepstra.trends.inference import bend_pvalues, noise_about_curves, slope_errors
from cepstra.trends.layout import (
    DAY,
    FEWEST_CYCLES,
    FEWEST_VALUES,
    YEAR,
    TrendInput,
    is_long_enough,
    trend_input,
)
from cepstra.trends.noise import noise_models
from cepstra.trends.ranks import rank_trends
from cepstra.trends.results import Slopes

if TYPE_CHECKING:
    import pandas as pd

# The recent rate is that of the last climate normal, or of the last third of a shorter record.
_RECENT_YEARS, _RECENT_SHARE = 30, 1 / 3
# A noise model is in steps of one bin, so it carries over only to bins within this share.
_LIKE_WIDTH = 0.4
# Dated records longer than this are taken for climate, and shorter ones for kinetics.
_CLIMATE_YEARS = 2
# Over less than a month, the seasons hardly move.
_SEASON_SHOWS = 1 / 12
# Series are taken in batches, so that memory does not grow with their number.
_MOST_SERIES_A_BATCH, _MOST_VALUES_A_BATCH = 192, 2_000_000


@seed_may_come_second
def trend_slopes(
    series: SeriesLike, alpha: float = 0.05, period: float | None = None, *, seed: Seed = None
) -> "pd.DataFrame":
    """Estimate how fast each series changes.

    The slope is that of least squares. Its interval allows for autocorrelation, seasons, gaps and
    a trend that is not straight.

    Parameters
    ----------
    series : SeriesLike
        Times may be uneven or repeat, and NaN is a gap. A series with fewer than 8 values, or
        fewer than 4 times, gets an empty row and a note.
    alpha : float
        The level, at most 0.5: 0.05 gives 95% intervals. It is also the false discovery rate
        of `bends`.
    period : float, optional
        The period of the seasons in the slopes' unit of time, such as 12 for undated monthly
        values, or 0 for none. By default, dated series get the annual and the daily cycle.
    seed : int or Generator, optional
        Changes nothing, since nothing is drawn at random.

    Returns
    -------
    DataFrame
        A row a series. Dated series have slopes per year, and times in decimal years.

        - `series`, `slope`, its interval from `low` to `high`, and the `pvalue` of no slope.
        - `adjusted`: `pvalue` adjusted for the false discovery rate over the series.
        - `sen`, `tau`, `mk_pvalue`, `mk_corrected_pvalue`: Sen's slope, Kendall's tau, and the
          Mann-Kendall test without and with a correction for autocorrelation. `mk_seasonal`
          says whether they are the seasonal forms.
        - `bend_pvalue`, `bends`: the test of a straight line, and whether it rejects.
        - `recent_start`, `recent_slope`, `recent_low`, `recent_high`: the slope of the last part
          of a trend that bends.
        - `steepest_rate`, `steepest_time`: those of a kinetic curve.
        - `start`, `end`, `values`: the span and the number of the observations.

        Its `.attrs` has "per", the slopes' unit of time; "cycles", the seasons that were fitted,
        in words, or ""; and "notes", a list of sentences.

    References
    ----------
    Sen, P. K. (1968). Estimates of the regression coefficient based on Kendall's tau. Journal of
    the American Statistical Association.

    Hirsch, R. M. and Slack, J. R. (1984). A nonparametric trend test for seasonal data with serial
    dependence. Water Resources Research.

    Hamed, K. H. and Rao, A. R. (1998). A modified Mann-Kendall trend test for autocorrelated data.
    Journal of Hydrology.

    The interval is described in docs/methods/trends.md.

    Examples
    --------
    >>> import cepstra
    >>> noise = cepstra.simulate.arma([0.5], length=100, seed=1)[0]  # Simulated.
    >>> table = cepstra.trend_slopes({"rising": noise + range(100)})
    >>> print(f"{table.slope[0]:.1f} per {table.attrs['per']}", table.low[0] < 1 < table.high[0])
    1.0 per sample True
    """
    require_alpha(alpha)
    return estimate_slopes(trend_input(series, period), alpha).frame()


def estimate_slopes(data: TrendInput, alpha: float) -> Slopes:
    series, observed, usable = data.series, data.series.observed, data.usable
    table = Slopes.unfilled(list(series.names), observed.lengths, alpha, series.unit)
    workload, periods = float(np.sum(observed.lengths.astype(float) ** 2)) / 2, set()
    noise, widths = np.empty((len(series), len(noise_models()))), np.empty(len(series))
    size = min(_MOST_VALUES_A_BATCH // int(observed.lengths.max()), _MOST_SERIES_A_BATCH)
    for batch in batches(usable, size):
        blocks = list(blocks_of([observed[i] for i in batch], data.periods))
        fits = fit_blocks(blocks, null_degree=1)
        errors = slope_errors(fits, fits.prior)
        table.slope[batch], table.pvalue[batch] = fits.slope, errors.pvalues()
        table.low[batch], table.high[batch] = errors.interval(alpha)
        table.bend_pvalue[batch] = bend_pvalues(fits)
        noise[batch], widths[batch] = noise_about_curves(fits), fits.width
        for block in blocks:
            _add_ranks(table, batch[block.indices], block, workload)
            periods |= set(block.layout.periods)
    table.adjusted[usable] = adjust(table.pvalue[usable], "bh")
    tested = np.isfinite(table.bend_pvalue)
    table.bends[tested] = adjust(table.bend_pvalue[tested], "bh") <= alpha
    for batch in batches(np.flatnonzero(table.bends), size):
        _add_steepest(table, batch, data)
        _add_recent(table, batch, data, noise[batch], widths[batch])
    named = {YEAR: "the annual cycle", DAY: "the daily cycle"} if series.calendar else {}
    cycles = (named.get(one, f"a cycle of period {one:g}") for one in sorted(periods))
    return replace(table, cycles=" and ".join(cycles), notes=_notes(table, data))


def smooth_curves(block: Block, calendar: bool) -> Curves:
    """The curves through a block's records, apart from their seasons."""
    smooth = broad_curves if _is_climate(block.layout.times, calendar) else kinetic_curves
    return smooth(block.layout.times, block.layout.without_seasons(block.rows))


def _is_climate(times: Floats, calendar: bool) -> bool:
    return calendar and times[-1] - times[0] > _CLIMATE_YEARS


def _add_ranks(table: Slopes, rows: Integers, block: Block, workload: float) -> None:
    ranks = rank_trends(block.layout, block.rows, workload)
    table.sen[rows], table.tau[rows], table.mk_seasonal[rows] = ranks.sen, ranks.tau, ranks.seasonal
    table.mk_pvalue[rows], table.mk_corrected_pvalue[rows] = ranks.pvalue, ranks.corrected
    table.start[rows], table.end[rows] = block.layout.times[[0, -1]]


def _add_steepest(table: Slopes, batch: Integers, data: TrendInput) -> None:
    observed, calendar = data.series.observed, data.series.calendar
    kinetic = batch[[not _is_climate(observed[i][0], calendar) for i in batch]]
    for block in blocks_of([observed[i] for i in kinetic], data.periods):
        curves, rows = smooth_curves(block, calendar), kinetic[block.indices]
        table.steepest_rate[rows], table.steepest_time[rows] = curves.steepest, curves.steepest_time


def _add_recent(
    table: Slopes, batch: Integers, data: TrendInput, noise: Floats, widths: Floats
) -> None:
    """The slope of the last part. It is too short to tell its `noise`, so the whole record does."""
    recent = [_recent(*data.series.observed[i], data.series.calendar) for i in batch]
    kept = np.flatnonzero([is_long_enough(times) for times, _ in recent])
    if not len(kept):
        return
    blocks = blocks_of([recent[k] for k in kept], data.periods, widths[kept])
    fits, rows = fit_blocks(blocks, null_degree=1), batch[kept]
    same_bins = np.isclose(fits.width, widths[kept], rtol=_LIKE_WIDTH)[:, None]
    priors = np.where(same_bins, noise[kept] + np.finfo(float).tiny, fits.prior)
    errors = slope_errors(fits, priors)
    table.recent_start[rows] = [recent[k][0][0] for k in kept]
    table.recent_slope[rows] = fits.slope
    table.recent_low[rows], table.recent_high[rows] = errors.interval(table.alpha)


def _recent(times: Floats, values: Floats, calendar: bool) -> Record:
    length = _RECENT_SHARE * (times[-1] - times[0])
    if calendar and times[-1] - times[0] >= 2 * _RECENT_YEARS:
        length = _RECENT_YEARS - DAY / 2
    first = min(int(np.searchsorted(times, times[-1] - length)), len(times) - FEWEST_VALUES)
    return times[first:], values[first:]


def _notes(table: Slopes, data: TrendInput) -> tuple[Note, ...]:
    names, notes = table.series, []
    if short := [names[i] for i in np.flatnonzero(np.isnan(table.slope))]:
        text = f"Too short for a trend, which needs {FEWEST_VALUES} values: {listed(short)}."
        notes.append(Note("too_short_for_trend", text))
    spans = table.end - table.start
    brief = np.flatnonzero((spans > _SEASON_SHOWS) & (spans < FEWEST_CYCLES * YEAR))
    if data.series.calendar and YEAR in data.periods and len(brief):
        some = len(brief) < len(names)
        which = f", as for {listed((names[i] for i in brief), 3)}" if some else ""
        text = f"Under 15 months, a slope includes the season{which}. Use a longer record."
        notes.append(Note("season_in_slope", text, warning=True))
    return tuple(notes)
