"""The fits and tests of one dataset over a sweep of settings, as the report gets them."""

from dataclasses import dataclass

import numpy as np

from cepstra.comparison.ratio.bands import FrequencyRange, LogRatios
from cepstra.comparison.results import Interpolation, PairwiseTests
from cepstra.core.arrays import Flags, Floats
from cepstra.core.results import Note, TestResult
from cepstra.spectra.preparation import Preparation

MOST_NAMED_PAIRS = 4


@dataclass(frozen=True)
class RatioModel:
    """The settings of one ratio model. `variant` names the series' encoding or preparation."""

    variant: str | None
    smooth: int
    basis: str
    order: int | str

    @property
    def order_rule(self) -> str:
        """The criterion that chooses the order, or "fixed"."""
        return self.order if isinstance(self.order, str) else "fixed"


@dataclass(frozen=True, eq=False)
class HeadlineFit:
    """The sweep's first `RatioFit`, without the series that it holds.

    `bands` are those of the series furthest from the baseline, in falling order. `against` says
    whether that is the "reference" or the "average". `furthest` is the first one's ratio over all
    frequencies. `shared_correlation` is that of the strongest pair, where the fit allows for it.
    """

    model: RatioModel
    order: int
    reference: str
    converged: bool
    log_likelihood: float
    studentised: bool
    preparation: Preparation
    shared_correlation: float | None
    against: str
    bands: LogRatios
    furthest: FrequencyRange


@dataclass(frozen=True)
class OrderSelection:
    """The criterion at each order that a model tried."""

    model: RatioModel
    criterion: dict[int, float]


@dataclass(frozen=True, eq=False)
class PairComparison:
    """Tests of all pairs, and which of them are significant after adjustment.

    The ratio test also gives `noise_ratios`: the first series' noise over the second's.
    """

    tests: PairwiseTests
    differs: Flags
    noise_ratios: Floats | None = None

    @property
    def minority(self) -> list[list[str]]:
        """The names in the first few pairs that have the rarer outcome."""
        rarer = np.flatnonzero(self.differs == (self.differs.mean() <= 0.5))
        return self.tests.pair_names[rarer[:MOST_NAMED_PAIRS]].tolist()


@dataclass(frozen=True, eq=False)
class SpectralComparison:
    """Of the `tests` or `pairs` of one method and hypothesis, the first is the headline.

    `alpha` is the level of the verdicts and the bands. `interpolation` is of the longest and the
    shortest series, if a two-sample test met unequal lengths.
    """

    alpha: float
    fit: HeadlineFit
    tests: tuple[TestResult, ...]
    pairs: tuple[PairComparison, ...]
    selections: tuple[OrderSelection, ...]
    interpolation: Interpolation | None
    notes: tuple[Note, ...]
