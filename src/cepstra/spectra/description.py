"""Several estimates of each series' own spectrum, as the workflow hands them to the report."""

from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from cepstra.core.arrays import Floats, Integers, gathered
from cepstra.core.results import Note
from cepstra.spectra.exp_model import ExpFit
from cepstra.spectra.periodograms import Periodograms
from cepstra.spectra.tapers import Multitapers

Spectra = TypeVar("Spectra", bound=Periodograms)


class ResidualAutocorrelations(NamedTuple):
    """Of autoregressions chosen by `criterion`, a row a series and a column a lag from 1."""

    criterion: str
    correlations: Floats
    lengths: Integers


@dataclass(frozen=True, eq=False)
class SpectrumAnalysis:
    """The estimates for a sample of the series, with `periodograms` for each width of smoothing.

    `bandwidths` and `notes` are those of all the series, whose estimates are in the tables.
    """

    periodograms: tuple[Periodograms, ...]
    multitapers: Multitapers | None = None
    bandwidths: tuple[float, ...] = ()
    residuals: ResidualAutocorrelations | None = None
    exp_fits: tuple[ExpFit, ...] = ()
    notes: tuple[Note, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return self.periodograms[0].names

    @property
    def widths(self) -> list[int]:
        return [one.smooth for one in self.periodograms]

    @property
    def long_memory(self) -> bool:
        return any(fit.memory is not None for fit in self.exp_fits)


def selected(spectra: Spectra, positions: Integers) -> Spectra:
    """The spectra of some of the series."""
    offsets, source = gathered(spectra.offsets, positions)
    chosen = replace(
        spectra,
        names=tuple(spectra.names[i] for i in positions),
        frequencies=spectra.frequencies[source],
        power=spectra.power[source],
        offsets=offsets,
    )
    if not isinstance(chosen, Multitapers):
        return chosen
    lower, upper = chosen.lower[source], chosen.upper[source]
    return replace(chosen, lower=lower, upper=upper, bandwidths=chosen.bandwidths[positions])
