"""What the published and the calibrated test share: options, checks, and the bootstrap.

A series' draws do not depend on which others it is tested with. So one bootstrap serves every
subset, and a trend clustering costs little more than a single test.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtr

from cepstra.core.alignment import common_span
from cepstra.core.arrays import Floats, Integers
from cepstra.core.autoregression import burg, hall_van_keilegom, partial_autocorrelations
from cepstra.core.intake import conversion_notes
from cepstra.core.regressors import centred
from cepstra.core.seeds import Seed, generator
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError, require_choice
from cepstra.trends.wavk.design import Regressors, polynomial_design, regressor_design
from cepstra.trends.wavk.diagnostics import check_series
from cepstra.trends.wavk.results import Coefficient, TrendTestResult
from cepstra.trends.wavk.statistic import choose_windows

METHODS = ("calibrated", "published")
HYPOTHESES = {
    "equal": "the same in the data's units",
    "proportional": "the same shape up to a positive scale",
}
AR_METHODS = {"hvk": hall_van_keilegom, "yule_walker": partial_autocorrelations, "burg": burg}
SHORTEST = 15
FEWEST_REPLICATIONS = 19
# The default number of draws falls within this range to keep the simulated values to a budget.
DEFAULT_REPLICATIONS = (399, 1000)
SIMULATED_VALUES = 20_000_000
# Draws are simulated in chunks that fit the processor's cache, and compared in bounded blocks.
CHUNK_VALUES = 1 << 16
BLOCK_BYTES = 16 << 20
BLOCK_DRAWS = (1_000, 10_000)


@dataclass(frozen=True)
class WavkOptions:
    """The arguments that `sync_test` documents."""

    degree: int
    method: str
    window: int | None
    regressors: "Regressors | None" = None
    hypothesis: str = "equal"
    check_form: bool = True
    ar_method: str = "hvk"
    ar_order: int | None = None
    replications: int | None = None

    def __post_init__(self) -> None:
        require_choice("trend test method", self.method, METHODS)
        require_choice("hypothesis", self.hypothesis, HYPOTHESES)
        require_choice("AR method", self.ar_method, AR_METHODS)
        _require_whole("degree", self.degree, 0)
        if self.replications is not None:
            _require_whole("replications", self.replications, FEWEST_REPLICATIONS)
        if self.window is not None:
            _require_whole("window", self.window, 2)
        if self.ar_order is not None:
            _require_whole("ar_order", self.ar_order, 0)


class Engine(ABC):
    """`data` holds the series, checked and cut to their common `times`, and `notes` bear on it.

    A block of draws has a row a draw and a column a series, and `record` is its item type.
    """

    record: np.dtype

    def __init__(self, series: SeriesSet, options: WavkOptions) -> None:
        self.options = options
        self.data, span_notes = common_span(series)
        self.times = self.data.times(0)
        self.length = len(self.times)
        _require_length(self.length, options.degree if options.regressors is None else 0, options)
        if options.regressors is None:
            self.design = polynomial_design(self.length, options.degree)
        else:
            self.design = regressor_design(options.regressors, self.data)
            _require_length(self.length, len(self.design.terms) - 1, options)
        self.windows, window_notes = choose_windows(self.length, options.window)
        warnings = check_series(self.data, self.design)
        self.notes = (*conversion_notes(series), *span_notes, *window_notes, *warnings)
        self.replications = _replications(options, len(self.data) * self.length)
        self.means = self.data.rows.mean(axis=1, keepdims=True)
        self.centred = self.data.rows - self.means

    @abstractmethod
    def draw(self, series: int, count: int, rng: np.random.Generator) -> NDArray:
        """`count` records of one series under the hypothesis."""

    @abstractmethod
    def test(self, members: Integers, blocks: Iterable[NDArray]) -> TrendTestResult:
        """Test these series against the draws."""

    def blocks(self, seed: Seed) -> Iterator[NDArray]:
        rng, count = generator(seed), len(self.data)
        size = int(np.clip(BLOCK_BYTES // (count * self.record.itemsize), *BLOCK_DRAWS))
        chunk = max(8, CHUNK_VALUES // self.length)
        for done in range(0, self.replications, size):
            block = np.empty((min(size, self.replications - done), count), self.record)
            for series in range(count):
                for start in range(0, len(block), chunk):
                    target = block[start : start + chunk, series]
                    target[...] = self.draw(series, len(target), rng)
            yield block

    def run(self, seed: Seed) -> TrendTestResult:
        """Test all the series, holding one block of draws at a time."""
        return self.with_notes(self.test(np.arange(len(self.data)), self.blocks(seed)))

    def with_notes(self, result: TrendTestResult) -> TrendTestResult:
        """The notes on the data go with the test of all the series, and not with each subset's."""
        return replace(result, notes=(*self.notes, *result.notes))

    def _result(
        self,
        members: Integers,
        *,
        common: Floats,
        covariance: Floats,
        contributions: Floats,
        ar_coefficients: tuple[Floats, ...],
        **fields: Any,
    ) -> TrendTestResult:
        """Complete a method's own `fields`. `common` and `covariance` are in the design's basis."""
        elapsed = centred(self.times)
        to_slope = elapsed / (elapsed @ elapsed)
        basis_slopes = np.append(0, to_slope @ self.design.basis[:, 1:])
        return TrendTestResult(
            method=self.options.method,
            statistic=float(contributions.sum()),
            names=tuple(self.data.names[i] for i in members),
            times=self.times,
            values=self.data.rows[members],
            unit=self.data.unit,
            calendar=self.data.calendar,
            degree=self.design.degree,
            trend=self.design.basis @ common,
            coefficients=self._coefficients(common, covariance),
            slope=float(basis_slopes @ common),
            slope_error=float(np.sqrt(basis_slopes @ covariance @ basis_slopes)),
            own_slopes=self.centred[members] @ to_slope,
            ar_orders=tuple(map(len, ar_coefficients)),
            ar_coefficients=ar_coefficients,
            contributions=contributions,
            replications=self.replications,
            **fields,
        )

    def _coefficients(self, common: Floats, covariance: Floats) -> tuple[Coefficient, ...]:
        design = self.design
        estimates = design.to_terms @ common
        errors = np.sqrt(np.diag(design.to_terms @ covariance @ design.to_terms.T))
        # Series that mirror each other have an average without noise.
        ratios = np.divide(estimates, errors, out=np.zeros(len(errors)), where=errors > 0)
        pvalues = 2 * stdtr(self.length - len(common), -np.abs(ratios))
        rows = np.column_stack([estimates, errors, ratios, pvalues]).tolist()
        return tuple(Coefficient(term, *row) for term, row in zip(design.terms, rows, strict=True))

    def _common_trend_hypothesis(self, count: int, sense: str) -> str:
        if self.design.degree == 0:
            return "The series has no trend." if count == 1 else "None of the series has a trend."
        if count == 1:
            return f"The series follows a {self.design.phrase}."
        return f"The series share one {self.design.phrase}, {sense}."


def _require_whole(name: str, value: object, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise CepstraError(f"{name} is {value!r}.", f"Use a whole number of at least {least}.")


def _require_length(length: int, terms: int, options: WavkOptions) -> None:
    if length < SHORTEST:
        raise CepstraError(
            f"The series have {length} times in common, which is too short for any window.",
            f"A trend test needs at least {SHORTEST} values, and is best with 30 or more.",
        )
    for name, value, most, fix in (
        ("trend's number of terms", terms, length // 4, "Lower the degree or drop regressors."),
        ("window", options.window, length // 2, "Use a smaller one, or leave it automatic."),
        ("AR order", options.ar_order, length // 4, "Use a lower one, or leave it automatic."),
    ):
        if value is not None and value > most:
            raise CepstraError(f"The {name} is {value}, but {length} values allow {most}.", fix)


def _replications(options: WavkOptions, values: int) -> int:
    if options.replications is not None:
        return int(options.replications)
    if options.method == "published":
        return DEFAULT_REPLICATIONS[1]
    return int(np.clip(SIMULATED_VALUES // values, *DEFAULT_REPLICATIONS))
