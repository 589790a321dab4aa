"""What a search for periods finds in a set of series."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.results import Note
from cepstra.core.time import TimeScale
from cepstra.spectra.periods.background import FIRST_BIN
from cepstra.spectra.periods.peaks import Peak
from cepstra.spectra.periods.search import Search
from cepstra.spectra.uneven import OVERSAMPLING

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("series", "period", "pvalue", "low", "high", "amplitude", "broad", "kind", "of", "unit")
SAME_CYCLE = 0.03  # Periods of two series that differ by less than this share.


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

    def columns(self) -> dict[str, list[object]]:
        """The `COLUMNS`, with a row a peak."""
        unit = self.scale.unit
        rows = [
            (name, p.period, p.pvalue, *p.period_bounds, p.amplitude, p.broad, p.kind, p.of, unit)
            for name, own in zip(self.names, self.peaks, strict=True)
            for p in own or ()
        ]
        return {name: [row[i] for row in rows] for i, name in enumerate(COLUMNS)}

    @property
    def table(self) -> "pd.DataFrame":
        import pandas as pd

        # Rows, and not columns, give the text columns of an empty table their type.
        table = pd.DataFrame(list(zip(*self.columns().values(), strict=True)), columns=COLUMNS)
        numbers = dict.fromkeys(("period", "pvalue", "low", "high", "amplitude", "of"), float)
        table = table.astype(numbers | {"broad": bool})
        table.attrs["unsearched"] = self.unsearched
        return table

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

    @classmethod
    def of(
        cls, name: str, times: Floats, peaks: tuple[Peak, ...], search: Search
    ) -> "AmplitudeSpectrum":
        power = search.window.periodogram(search.detrended)[FIRST_BIN * OVERSAMPLING :]
        bins = FIRST_BIN + np.arange(len(power)) / OVERSAMPLING
        background = np.interp(bins, np.arange(len(search.background)), search.background)
        frequencies = bins * search.window.sampling.spacing
        amplitudes = np.sqrt(2 * power), np.sqrt(2 * background)
        return cls(name, times, search.detrended, peaks, frequencies, *amplitudes)


@dataclass(frozen=True, eq=False)
class PeriodsAnalysis:
    """`periods`, with its main `cycles` and the `spectra` of the series that have the strongest."""

    periods: Periods
    cycles: tuple[SharedCycle, ...]
    spectra: tuple[AmplitudeSpectrum, ...]
    notes: tuple[Note, ...]
