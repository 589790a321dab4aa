"""From a user's arguments to a test that is ready to run, and from its outcome to a result."""

from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from scipy.special import stdtr

from cepstra.core.alignment import common_span
from cepstra.core.arrays import Floats, Integers
from cepstra.core.intake import conversion_notes
from cepstra.core.regressors import centred
from cepstra.core.results import Note
from cepstra.core.seeds import Seed, generator
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError, require_choice
from cepstra.trends.wavk.calibrated import HYPOTHESES, CalibratedTest
from cepstra.trends.wavk.design import Regressors, polynomial_design, regressor_design
from cepstra.trends.wavk.diagnostics import check_series
from cepstra.trends.wavk.engine import Engine, SubsetResult
from cepstra.trends.wavk.published import AR_METHODS, PublishedTest
from cepstra.trends.wavk.results import Coefficient, TrendTestResult
from cepstra.trends.wavk.statistic import SMALLEST_WINDOW, candidate_windows

METHODS = ("calibrated", "published")
SHORTEST = 15
FEWEST_REPLICATIONS = 19
# The default number of draws falls within this range to keep the simulated values to a budget.
DEFAULT_REPLICATIONS = (399, 1000)
SIMULATED_VALUES = 20_000_000
# The form is blamed where its part alone would reject at 5%, which the two parts share.
FORM_LEVEL = 0.025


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


class PreparedTest:
    """The series, cut to their common span and checked, with the engine of the chosen method."""

    def __init__(self, series: SeriesSet, options: WavkOptions) -> None:
        self.options = options
        data, span_notes = common_span(series)
        length = int(data.lengths[0])
        _require_length(length, options.degree if options.regressors is None else 0, options)
        if options.regressors is None:
            design = polynomial_design(length, options.degree)
        else:
            design = regressor_design(options.regressors, data)
            _require_length(length, len(design.terms) - 1, options)
        windows, window_notes = _windows(length, options.window)
        self.notes = (
            *conversion_notes(series),
            *span_notes,
            *window_notes,
            *check_series(data, design),
        )
        self.replications = _replications(options, len(data) * length)
        self.engine: Engine
        if options.method == "published":
            self.engine = PublishedTest(data, design, windows, options.ar_method, options.ar_order)
        else:
            self.engine = CalibratedTest(
                data, design, windows, options.hypothesis, options.ar_order, options.check_form
            )

    def blocks(self, seed: Seed) -> Iterator[np.ndarray]:
        return self.engine.blocks(self.replications, generator(seed))

    def run(self, seed: Seed) -> TrendTestResult:
        """Test all the series, holding one block of draws at a time."""
        everyone = np.arange(len(self.engine.data))
        subset = self.engine.test(everyone, self.blocks(seed))
        return self.result(everyone, subset, self.notes)

    def result(
        self, members: Integers, subset: SubsetResult, notes: tuple[Note, ...] = ()
    ) -> TrendTestResult:
        data, design = self.engine.data, self.engine.design
        elapsed = centred(self.engine.times)
        to_slope = elapsed / (elapsed @ elapsed)
        basis_slopes = np.r_[0, to_slope @ design.basis[:, 1:]]
        return TrendTestResult(
            method=self.engine.method,
            hypothesis=subset.hypothesis,
            statistic=float(subset.contributions.sum()),
            pvalue=subset.pvalue,
            notes=(*notes, *subset.notes, *self._caveats(subset)),
            names=tuple(data.names[i] for i in members),
            times=self.engine.times,
            values=data.rows[members],
            unit=data.unit,
            calendar=data.calendar,
            degree=design.degree,
            standardised=subset.standardised,
            trend=design.basis @ subset.common,
            fitted=subset.fitted,
            coefficients=self._coefficients(subset.common, subset.covariance),
            slope=float(basis_slopes @ subset.common),
            slope_error=float(np.sqrt(basis_slopes @ subset.covariance @ basis_slopes)),
            own_slopes=self.engine.centred[members] @ to_slope,
            ar_orders=tuple(map(len, subset.ar_coefficients)),
            ar_coefficients=subset.ar_coefficients,
            innovation_variances=subset.innovation_variances,
            windows=subset.windows,
            all_windows=subset.all_windows,
            contributions=subset.contributions,
            asymptotic_pvalue=subset.asymptotic_pvalue,
            parts=subset.parts,
            deciding_part=subset.deciding_part,
            bootstrap=subset.bootstrap,
            replications=self.replications,
        )

    def _coefficients(self, common: Floats, covariance: Floats) -> tuple[Coefficient, ...]:
        design = self.engine.design
        estimates = design.to_terms @ common
        errors = np.sqrt(np.diag(design.to_terms @ covariance @ design.to_terms.T))
        # Series that mirror each other have an average without noise.
        ratios = np.divide(estimates, errors, out=np.zeros(len(errors)), where=errors > 0)
        pvalues = 2 * stdtr(self.engine.length - len(common), -np.abs(ratios))
        rows = np.column_stack([estimates, errors, ratios, pvalues]).tolist()
        return tuple(Coefficient(term, *row) for term, row in zip(design.terms, rows, strict=True))

    def _caveats(self, subset: SubsetResult) -> list[Note]:
        """What a reader of the p-value alone would get wrong."""
        if self.options.method == "published":
            text = (
                "The published test rejects a true hypothesis too often when the noise is "
                "autocorrelated. Rely on the calibrated method."
            )
            correlated = any(map(len, subset.ar_coefficients))
            return [Note("published_level", text, True)] if correlated else []
        if len(subset.parts) < 2 or subset.parts[1].pvalue > FORM_LEVEL:
            return []
        difference, form = subset.parts
        text = (
            f"A {self.engine.design.phrase} does not fit every series (p = {form.pvalue:.2g}). "
            f"Whether the fitted trends differ is a separate part (p = {difference.pvalue:.2g}). "
            "Try a higher degree or a shorter span, or set check_form to false."
        )
        return [Note("trend_form", text)]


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


def _windows(length: int, window: int | None) -> tuple[list[int], list[Note]]:
    if window is not None:
        return [int(window)], []
    if candidates := candidate_windows(length):
        return candidates, []
    text = (
        f"With {length} values the series are too short for an automatic window, which needs 30, "
        f"so a window of {SMALLEST_WINDOW} is used. Expect little power and a rough p-value."
    )
    return [SMALLEST_WINDOW], [Note("short_series", text, True)]
