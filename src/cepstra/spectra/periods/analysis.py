"""`find_periods` and its results: search every series, and allow for their number."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.intake import SeriesLike, as_series_set
from cepstra.core.results import Note
from cepstra.core.seeds import Seed, generator, seed_may_come_second
from cepstra.core.series import SeriesSet
from cepstra.core.significance import adjust, require_alpha
from cepstra.core.time import TimeScale
from cepstra.errors import CepstraError
from cepstra.spectra.periods.background import FIRST_BIN, Window
from cepstra.spectra.periods.calendar import with_calendar_cycles
from cepstra.spectra.periods.peaks import Peak
from cepstra.spectra.periods.search import FEWEST_TIMES, Search, search_series
from cepstra.spectra.uneven import OVERSAMPLING, Sampling, day_length, weights_of, with_errors

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("series", "period", "pvalue", "low", "high", "amplitude", "broad", "kind", "of", "unit")
SAME_CYCLE = 0.03  # Periods of two series that differ by less than this share.

SMALLEST_PVALUE = 1e-10  # The background is a model, and is not trusted further.
# One value weighs at most this many times the median, lest a few small errors decide everything.
HEAVIEST = 10


class SharedCycle(NamedTuple):
    """Cycles of like period in the named series. `alias` is a period, that of the strongest's."""

    strongest: Peak
    alias: float | None
    names: tuple[str, ...]
    summed_amplitude: float


@dataclass(frozen=True, eq=False)
class Periods:
    """Each series' significant `peaks`, the strongest first, or None if it could not be searched.

    Periods are in the unit of `scale`. `weighted` says whether uncertainties were stated.
    """

    names: tuple[str, ...]
    peaks: tuple[tuple[Peak, ...] | None, ...]
    alpha: float
    scale: TimeScale
    weighted: bool

    @property
    def unsearched(self) -> list[str]:
        return [name for name, own in zip(self.names, self.peaks, strict=True) if own is None]

    @property
    def searched(self) -> int:
        return sum(own is not None for own in self.peaks)

    def rows(self) -> list[tuple[object, ...]]:
        """The `COLUMNS` of each peak."""
        unit = self.scale.unit
        return [
            (name, p.period, p.pvalue, *p.period_bounds, p.amplitude, p.broad, p.kind, p.of, unit)
            for name, own in zip(self.names, self.peaks, strict=True)
            for p in own or ()
        ]

    def shared_cycles(self) -> list[SharedCycle]:
        """Cycles of like period taken together, the largest summed amplitude first."""
        cycles = [
            (peak, index)
            for index, own in enumerate(self.peaks)
            for peak in own or ()
            if peak.kind == "cycle"
        ]
        groups: dict[float, list[tuple[Peak, int]]] = {}
        for peak, index in sorted(cycles, key=lambda cycle: -cycle[0].amplitude):
            like = (period for period in groups if abs(peak.period / period - 1) < SAME_CYCLE)
            groups.setdefault(next(like, peak.period), []).append((peak, index))
        return sorted(map(self._shared, groups.values()), key=lambda one: -one.summed_amplitude)

    def _shared(self, cycles: list[tuple[Peak, int]]) -> SharedCycle:
        strongest, first = cycles[0]
        aliases = (
            peak.period
            for peak in self.peaks[first] or ()
            if peak.kind == "alias" and peak.of == strongest.period
        )
        names = tuple(dict.fromkeys(self.names[index] for _, index in cycles))
        summed = sum(peak.amplitude for peak, _ in cycles)
        return SharedCycle(strongest, next(aliases, None), names, summed)


@dataclass(frozen=True, eq=False)
class AmplitudeSpectrum:
    """One detrended series, and the amplitude of its best sinusoid at each frequency.

    `background` is the amplitude that its noise alone would give.
    """

    name: str
    times: Floats
    detrended: Floats
    peaks: tuple[Peak, ...]
    frequencies: Floats
    amplitudes: Floats
    background: Floats


@dataclass(frozen=True, eq=False)
class PeriodsAnalysis:
    """`periods`, with its main `cycles` and the `spectra` of the series that have the strongest."""

    periods: Periods
    cycles: tuple[SharedCycle, ...]
    spectra: tuple[AmplitudeSpectrum, ...]
    notes: tuple[Note, ...]


@seed_may_come_second
def find_periods(
    series: SeriesLike,
    alpha: float = 0.05,
    errors: "SeriesLike | None" = None,
    *,
    seed: Seed = None,
) -> "pd.DataFrame":
    """The cycles of each series that its own noise does not explain.

    Parameters
    ----------
    series : SeriesLike
        Times may be uneven, and NaN is a gap. Dated series have their periods in years.
    alpha : float
        The rate of false discoveries over the series.
    errors : SeriesLike, optional
        A positive uncertainty for each value, laid out as the series are, for weights of 1/error².
        By default those that a file states.
    seed : int, Generator or None
        It changes nothing, since the search draws no random numbers.

    Returns
    -------
    DataFrame
        A row for each significant peak, with a series' strongest first. `pvalue` allows for the
        search over frequencies. `low` and `high` bound the `period`: a 95% interval, or for a
        `broad` peak 80% of its power. `amplitude` is half the swing. `kind` is "cycle", or else
        "harmonic" or "alias" `of` another period. `attrs["unsearched"]` names the series that are
        constant or too short.

    References
    ----------
    Scargle, J. D. (1982). Studies in astronomical time series analysis. II. Statistical aspects of
    spectral analysis of unevenly spaced data. Astrophysical Journal 263.

    Baluev, R. V. (2008). Assessing the statistical significance of periodogram peaks. Monthly
    Notices of the Royal Astronomical Society 385.

    Examples
    --------
    A simulated cycle of 8 steps in noise:

    >>> import math
    >>> import cepstra
    >>> x = cepstra.simulate.sinusoid(2 * math.pi / 8, length=200, seed=1)
    >>> peak = cepstra.find_periods(x, 0.01).iloc[0]
    >>> print(f"{peak['kind']} of {peak['period']:.1f}")
    cycle of 8.0
    """
    import pandas as pd

    generator(seed)
    require_alpha(alpha)
    periods = search_periods(with_errors(as_series_set(series), errors).in_years(), alpha)
    if not periods.searched:
        raise CepstraError(
            f"No series varies and has the {FEWEST_TIMES} times that a search for periods needs.",
            "Use longer series.",
        )
    # Rows, and not columns, give the text columns of an empty table their type.
    table = pd.DataFrame(periods.rows(), columns=COLUMNS)
    numbers = dict.fromkeys(("period", "pvalue", "low", "high", "amplitude", "of"), float)
    table = table.astype(numbers | {"broad": bool})
    table.attrs["unsearched"] = periods.unsearched
    return table


def search_periods(data: SeriesSet, alpha: float) -> Periods:
    """The peaks that pass once the series are selected as by Benjamini and Hochberg.

    Dated series must be in years.
    """
    found = [search.peaks if search else None for search in search_each(data, alpha)]
    best = [min((p.pvalue for p in peaks), default=1.0) for peaks in found if peaks is not None]
    level = alpha * (adjust(np.array(best), "bh") <= alpha).mean() if best else alpha
    peaks = tuple(None if own is None else _significant(own, level) for own in found)
    errors = data.observed.errors
    weighted = errors is not None and bool(np.isfinite(errors).any())
    return Periods(data.names, peaks, alpha, data.scale, weighted)


def strongest_spectra(
    data: SeriesSet, periods: Periods, most: int
) -> tuple[AmplitudeSpectrum, ...]:
    """Of the series with the strongest peaks. Searches are too large to keep, and are run again."""
    searched = {index: own for index, own in enumerate(periods.peaks) if own is not None}
    strengths = {index: own[0].amplitude if own else 0 for index, own in searched.items()}
    chosen = sorted(searched, key=lambda index: -strengths[index])[:most]
    return tuple(
        _amplitude_spectrum(data.names[index], data.observed[index][0], searched[index], search)
        for index, search in zip(
            chosen, search_each(data.select(chosen), periods.alpha), strict=True
        )
        if search
    )


def search_each(data: SeriesSet, alpha: float) -> Iterator[Search | None]:
    """None for a series that is constant or too short."""
    window, last = None, np.empty((2, 0))
    for index in range(len(data)):
        times, values = data.observed[index]
        if len(np.unique(times)) < FEWEST_TIMES or np.ptp(values) == 0:
            yield None
            continue
        weights = weights_of(data, index)
        weights = np.minimum(weights, HEAVIEST * np.median(weights))
        if not np.array_equal(last, last := np.stack([times, weights])):
            window = Window(Sampling.of(times, weights / weights.sum(), day_length(data)))
        search = search_series(times, values, window, alpha)
        yield with_calendar_cycles(search, times, values, alpha) if data.calendar else search


def _amplitude_spectrum(
    name: str, times: Floats, peaks: tuple[Peak, ...], search: Search
) -> AmplitudeSpectrum:
    power = search.window.periodogram(search.detrended)[FIRST_BIN * OVERSAMPLING :]
    bins = FIRST_BIN + np.arange(len(power)) / OVERSAMPLING
    background = np.interp(bins, np.arange(len(search.background)), search.background)
    frequencies = bins * search.window.sampling.spacing
    amplitudes = np.sqrt(2 * power), np.sqrt(2 * background)
    return AmplitudeSpectrum(name, times, search.detrended, peaks, frequencies, *amplitudes)


def _significant(peaks: tuple[Peak, ...], level: float) -> tuple[Peak, ...]:
    """A harmonic of a peak that does not pass is a cycle in its own right."""
    kept = [replace(p, pvalue=max(p.pvalue, SMALLEST_PVALUE)) for p in peaks if p.pvalue <= level]
    periods = {peak.period for peak in kept}
    return tuple(p if p.of in periods else replace(p, kind="cycle", of=np.nan) for p in kept)
