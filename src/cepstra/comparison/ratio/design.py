"""A checked request for a ratio model: the series, their bins, the basis and the orders."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cepstra.comparison.ratio.diagnostics import (
    BURST_LEVEL_FOR_FITS,
    BURST_LEVEL_FOR_TESTS,
    Diagnostics,
)
from cepstra.comparison.ratio.grid import FrequencyGrid
from cepstra.comparison.ratio.solver import Binned, Solution, solve
from cepstra.core.arrays import Floats, Integers
from cepstra.core.autoregression import Whitened
from cepstra.core.intake import SeriesLike, as_even_series, conversion_notes
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError, require_choice
from cepstra.spectra.expansion import SHORTEST, basis_matrix, candidate_orders, parameter_penalty
from cepstra.spectra.periodograms import require_variation, require_window
from cepstra.spectra.preparation import Preparation, prepared

FEWEST_BINS = 3
CALIBRATIONS = ("auto", "studentised", "shuffle")
SHORTEST_STUDENTISED = 12  # Four replicas.


@dataclass(frozen=True, eq=False)
class RatioDesign:
    """`orders` are the candidates: one if the order was given, else 1 and up.

    `penalty` is what the criterion charges for a parameter. `data` is what `preparation` left of
    the `measured` series.
    """

    measured: SeriesSet
    diagnostics: Diagnostics
    grid: FrequencyGrid
    orders: range
    penalty: float
    smooth: int
    basis: str
    detrend: bool = False
    calibration: str = "shuffle"
    preparation: Preparation = field(default_factory=Preparation)

    @classmethod
    def of(
        cls,
        series: SeriesLike,
        order: int | str,
        smooth: int,
        basis: str,
        *,
        max_order: int | None = None,
        detrend: bool = False,
        calibration: str = "shuffle",
        prepare: bool | None = None,
    ) -> "RatioDesign":
        """`detrend` is the thesis' program, which takes the series to be independent.

        Unless `prepare` says otherwise, series are prepared for every calibration but "shuffle".
        """
        require_choice("calibration", calibration, CALIBRATIONS)
        if prepare is not None and not isinstance(prepare, bool | np.bool_):
            raise CepstraError(f"prepare={prepare!r} is not valid.", "Use True or False.")
        calibration = "shuffle" if detrend else calibration
        data = measured = as_even_series(series, in_steps=True)
        if len(data) < 2:
            raise CepstraError(
                f"Comparing spectra needs at least two series, not {len(data)}.",
                "Add a series; cepstra.fit_exp_model describes a single one.",
            )
        require_variation(data, SHORTEST, detrend=detrend)
        preparation = Preparation()
        if calibration != "shuffle" if prepare is None else prepare:
            data, preparation = prepared(data)
        require_window(smooth, int(data.lengths.min()))
        grid = FrequencyGrid.of(data.lengths, data.steps)
        bins = len(grid.angles)
        if bins < FEWEST_BINS:
            raise CepstraError(
                "The series share almost no frequencies: the briefest lasts only a few steps of "
                "the most coarsely sampled.",
                "Compare series with more similar sampling steps.",
            )
        orders = candidate_orders(order, max_order, bins, least=1)
        model = (orders, parameter_penalty(order, bins), smooth, basis, detrend)
        design = cls(measured, Diagnostics(data), grid, *model, calibration, preparation)
        if calibration == "studentised" and not design.can_studentise:
            raise CepstraError(
                "The studentised calibration needs one sampling step, and at least "
                f"{SHORTEST_STUDENTISED} values in each series.",
                "Use calibration 'auto'.",
            )
        return design

    @property
    def data(self) -> SeriesSet:
        return self.diagnostics.data

    @property
    def can_studentise(self) -> bool:
        shortest = self.data.lengths.min() + self.preparation.differenced
        return self.grid.one_step and bool(shortest >= SHORTEST_STUDENTISED)

    def bursts(self, robust: bool | None) -> bool:
        """Whether to allow for bursts of volatility: as asked, else if there is a hint of them."""
        return self.diagnostics.has_bursts(BURST_LEVEL_FOR_TESTS) if robust is None else robust

    def studentises_test(self, bursts: bool) -> bool:
        """Whether variances must be measured, as the series are not plain independent noise."""
        if self.calibration != "auto" or not self.can_studentise:
            return self.calibration == "studentised"
        found = self.diagnostics
        return bool(bursts or self.preparation or found.dependence or found.noiseless)

    @property
    def studentises_fit(self) -> bool:
        """The same for the estimates, which leave maximum likelihood only for a clear reason."""
        found = self.diagnostics
        if self.calibration == "auto" and found.noiseless and not found.one_tone:
            return False  # Unlike tones cannot be whitened, and need it.
        return self.studentises_test(
            self.calibration == "auto" and found.has_bursts(BURST_LEVEL_FOR_FITS)
        )

    def matrix(self, order: int, angles: Floats | None = None) -> Floats:
        """The basis up to this order, at the bins or at other angles."""
        return basis_matrix(self.grid.angles if angles is None else angles, order, self.basis)

    @cached_property
    def whitened(self) -> Whitened:
        return self.grid.whiten(self.data.values)

    @cached_property
    def binned_whitened(self) -> Binned:
        return self.grid.bin_whitened(self.whitened, self.smooth)

    @cached_property
    def binned(self) -> Binned:
        """What is fitted. Unequal series leak unequally, so they are whitened first."""
        if self.grid.uniform:
            return self.grid.bin(self.data.values[None], self.smooth, detrend=self.detrend)
        if not self.detrend:
            return self.binned_whitened
        residuals, partials = self.whitened.residuals[None], self.whitened.partials
        return self.grid.bin(residuals, self.smooth, detrend=True, partials=partials)

    @property
    def notes(self) -> tuple[Note, ...]:
        """What was removed, and how unequal series were brought together."""
        return conversion_notes(self.data) + self.preparation.notes + self._unequal_notes()

    def _unequal_notes(self) -> tuple[Note, ...]:
        data, lengths = self.data, self.data.lengths
        if not self.grid.one_step:
            text = (
                f"The sampling steps differ ({data.steps.min():g} to {data.steps.max():g} "
                f"{data.unit}), so the spectra are compared as densities on their common band, up "
                f"to {0.5 / data.steps.max():g} cycles per {data.unit}. Coarse sampling folds "
                "faster fluctuations into this band, and averaging removes them; either shows as "
                "a difference. To rule that out, sample all series alike."
            )
            return (Note("unequal_steps", text, warning=True),)
        if not self.grid.uniform:
            text = (
                f"The lengths differ ({lengths.min():,} to {lengths.max():,}). The spectra are "
                "compared at the frequencies of the shortest series, and none is cut."
            )
            return (Note("unequal_lengths", text),)
        return ()


def solve_orders(
    data: Binned, basis: Floats, orders: range, tolerance: float, start: Floats | None = None
) -> list[Solution]:
    """Fit each order in turn, starting from the one before."""
    path: list[Solution] = []
    for order in orders:
        if path:
            start = np.dstack([path[-1].coefficients, np.zeros(data.log_sums.shape[:2])])
        path.append(solve(data, basis[:, : order + 1], start=start, tolerance=tolerance))
    return path


def criteria(path: list[Solution], penalty: float) -> Floats:
    """-2 l + penalty (G-1)(p+1), as (orders, R)."""
    sizes: Integers = np.array([fit.coefficients[0, 1:].size for fit in path])
    return -2 * np.array([fit.log_likelihood for fit in path]) + penalty * sizes[:, None]
