"""The ratio-model fits and the tests of a dataset."""

from dataclasses import replace
from itertools import chain

import numpy as np

from cepstra.comparison.methods import compare, compare_pairs
from cepstra.comparison.ratio.bands import FrequencyRange, LogRatios
from cepstra.comparison.ratio.checks import diagnostic_notes, rounding_notes
from cepstra.comparison.ratio.design import SHORTEST_STUDENTISED
from cepstra.comparison.ratio.inference import goodness_of_fit
from cepstra.comparison.ratio.model import RatioFit, fit_ratio_model
from cepstra.comparison.ratio.pairs import MOST_SERIES, within_pair_limits
from cepstra.comparison.results import (
    ArmaTest,
    Interpolation,
    PairwiseTests,
    PooledTest,
    RatioTest,
    pair_positions,
)
from cepstra.comparison.sweep import (
    HeadlineFit,
    OrderSelection,
    PairComparison,
    RatioModel,
    SpectralComparison,
)
from cepstra.comparison.two_sample import TwoSampleOptions, interpolation
from cepstra.core.arrays import Floats
from cepstra.core.results import Note, TestResult
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError, listed
from cepstra.io.options import as_list
from cepstra.pipeline.job.task import NotSuited, Outcome, Summary, Task
from cepstra.pipeline.stages.common import notes_as_json, variants
from cepstra.settings.schema import sweep
from cepstra.spectra.expansion import SHORTEST
from cepstra.storage.tables import Table, from_rows, stacked

Cells = dict[str, object]
"""Cells of a row that is on its way to a table or to summary.json."""

COLUMNS = {
    "tests": ("method", "hypothesis", "statistic", "pvalue"),
    "pairwise": ("first", "second", "statistic", "pvalue", "adjusted"),
    "coefficients": ("series", "a0", "se0"),
    "order_selection": ("order", "criterion"),
    "log_ratios": ("series", "frequency", "estimate", "lower", "upper"),
    "differences": ("series", "power", "lowest_frequency", "highest_frequency"),
}
_NOISE_COLUMNS = ("noise_ratio", "noise_low", "noise_high")
_MOST_FOR_AUTO_PAIRS = 50
_MOST_FOR_GOODNESS = 1000
_MOST_BANDS = 250
_MOST_AGAINST_LAST = 3
_EXTRA_ORDERS = 2
_OWN_PREPARATION = ("detrended", "differenced")
_NO_PAIRS = Note(
    "pairs_untested",
    f"Pairs are tested unasked for up to {_MOST_FOR_AUTO_PAIRS} series. compare.pairwise: true "
    f"tests those of up to {MOST_SERIES}.",
)


def compare_spectra(task: Task) -> Outcome:
    if task.count < 2:
        raise NotSuited("Comparing spectra takes at least two series.", "Add another file.")
    found = _Sweep(task)
    for column, everything in variants(task):
        variant, series = column.get("variant"), found.long_enough(everything)
        for choice in sweep(task.settings, "smooth", "basis", "order"):
            try:
                found.add_model(series, RatioModel(variant, **choice))
            except CepstraError as error:
                # Reading has already warned of such steps, and named the remedy.
                known = any(note.code == "different_steps" for note in series.notes)
                raise (NotSuited(error.cause, error.fix) if known else error) from None
        for method in found.methods:
            if method != "ratio":
                found.add_two_sample(series, variant, method)
    return found.outcome()


class _Sweep:
    """Runs the analyses of a sweep. Each test is kept with the cells that name its settings."""

    fit: HeadlineFit  # Set by the first model.

    def __init__(self, task: Task) -> None:
        self.task, self.settings = task, task.settings
        self.alpha: float = task.settings["alpha"]
        self.methods: list[str] = list(dict.fromkeys(as_list(task.settings["method"])))
        self.tests: list[tuple[TestResult, Cells]] = []
        self.pairs: list[tuple[PairComparison, Cells]] = []
        self.selections: list[OrderSelection] = []
        self.interpolation: Interpolation | None = None
        self.notes: list[Note] = []
        self.coefficient_tables: list[Table] = []
        self.pair_tables: list[Table] = []

    def long_enough(self, series: SeriesSet) -> SeriesSet:
        """A few very short series would cost all the others the default calibration."""
        short = series.lengths < SHORTEST_STUDENTISED
        names = [series.names[i] for i in np.flatnonzero(short)]
        few = 0 < 2 * len(names) < len(series)
        if self._calibration == "shuffle" or not few or self.settings.get("reference") in names:
            return series
        text = f"Not compared, having under {SHORTEST_STUDENTISED} values: {listed(names)}."
        self.notes.append(Note("too_short_to_compare", text))
        return series.select(np.flatnonzero(~short))

    def add_model(self, series: SeriesSet, model: RatioModel) -> None:
        fit = fit_ratio_model(
            series,
            model.order,
            model.smooth,
            model.basis,
            self.settings.get("reference"),
            max_order=self.settings.get("max_order"),
            detrend=self.settings["published"],
            calibration=self._calibration,
            prepare=self._prepare(series),
        )
        errors = fit.errors(self.settings["standard_errors"])
        self.coefficient_tables.append(_coefficient_table(fit, errors, model))
        if len(fit.criterion) > 1:
            self.selections.append(OrderSelection(model, fit.criterion))
        self.notes += fit.notes
        if len(self.coefficient_tables) == 1:
            self._add_diagnostics(fit)
            self.fit = _headline(fit, model, 1 - self.alpha, "reference" in self.settings)
        if "ratio" in self.methods:
            self._add_ratio_tests(series, model, fit)
            if self._wants_pairs(series):
                self._add_ratio_pairs(series, model, fit)

    def add_two_sample(self, series: SeriesSet, variant: str | None, method: str) -> None:
        options: TwoSampleOptions = {"rule": self.settings["rule"]} if method == "arma" else {}
        if len(series) > 2:
            tests = compare_pairs(series, method, adjustment=self.settings["adjustment"], **options)
            self._add_pairs(tests, _variant_cells(variant))
        else:
            self._add_test(compare(series, method, **options), _variant_cells(variant))
        if self.interpolation is None and np.ptp(series.lengths):
            self.interpolation = interpolation(series)

    def outcome(self) -> Outcome:
        self.tests.sort(key=lambda test: test[0].method != self.methods[0])
        result = SpectralComparison(
            self.alpha,
            self.fit,
            tuple(test for test, _ in self.tests),
            tuple(pairs for pairs, _ in self.pairs),
            tuple(self.selections),
            self.interpolation,
            tuple(dict.fromkeys(self.notes)),
        )
        calibrated = self.settings["calibration"] != "shuffle"
        tests = [_test_row(test, named, calibrated) for test, named in self.tests]
        widest = max(self.coefficient_tables, key=len)
        for name, table in {
            "log_ratios": _band_table(self.fit.bands),
            "differences": from_rows(map(_range_row, self.fit.bands.ranges)),
            "tests": from_rows(tests),
            "pairwise": stacked(self.pair_tables, chain(*self.pair_tables)),
            "order_selection": from_rows(chain(*map(_selection_rows, self.selections))),
            "coefficients": stacked(self.coefficient_tables, widest),
        }.items():
            self.task.add_table(name, table)
        summary: Summary = {
            "alpha": self.alpha,
            "fit": _fit_summary(self.fit, self.settings["published"]),
            "tests": tests,
            "pairwise": [_pair_summary(pairs, named) for pairs, named in self.pairs],
            "notes": notes_as_json(result.notes),
        }
        return Outcome(result, summary)

    @property
    def _calibration(self) -> str:
        return "shuffle" if self.settings["published"] else self.settings["calibration"]

    def _prepare(self, series: SeriesSet) -> bool | None:
        """The dataset's own preparation takes the place of the automatic one."""
        prepared = any(note.code in _OWN_PREPARATION for note in series.notes)
        return self.settings.get("prepare", False if prepared else None)

    def _add_diagnostics(self, fit: RatioFit) -> None:
        self.notes += diagnostic_notes(fit, studentised=fit.estimates is not None)
        series, before = fit.design.measured, self.task.load("read", "for_trends")
        if before is not None and not np.array_equal(before.values, series.values):
            # Removing a trend hides the steps of rounded values, but not their noise.
            self.notes = [note for note in self.notes if note.code != "quantised"]
            self.notes += rounding_notes(before.select(np.flatnonzero(before.lengths >= SHORTEST)))

    def _add_ratio_tests(self, series: SeriesSet, model: RatioModel, fit: RatioFit) -> None:
        settings = self.settings
        for choice in sweep(settings, "hypothesis", "statistic"):
            result = compare(
                series,
                hypothesis=choice["hypothesis"],
                order=model.order,
                smooth=model.smooth,
                seed=settings["seed"],
                statistic=choice["statistic"],
                max_order=settings.get("max_order"),
                published=settings["published"],
                replications=settings.get("replications"),
                check=False,
                basis=model.basis,
                calibration=self._calibration,
                prepare=self._prepare(series),
                robust=settings.get("robust"),
            )
            self._add_test(result, _model_cells(model))
        if len(series) <= _MOST_FOR_GOODNESS and len(fit.design.grid.angles) > fit.order + 4:
            result = goodness_of_fit(fit, _EXTRA_ORDERS, seed=settings["seed"])
            self._add_test(result, _model_cells(model))

    def _wants_pairs(self, series: SeriesSet) -> bool:
        if self.settings["pairwise"] != "auto":
            return self.settings["pairwise"]
        if len(series) > _MOST_FOR_AUTO_PAIRS or not within_pair_limits(series):
            self.notes.append(_NO_PAIRS)
            return False
        return len(series) > 2

    def _add_ratio_pairs(self, series: SeriesSet, model: RatioModel, fit: RatioFit) -> None:
        for choice in sweep(self.settings, "hypothesis"):
            tests = compare_pairs(
                series,
                hypothesis=choice["hypothesis"],
                order=model.order,
                smooth=model.smooth,
                adjustment=self.settings["adjustment"],
                seed=self.settings["seed"],
                basis=model.basis,
                calibration=self._calibration,
                prepare=self._prepare(series),
                robust=self.settings.get("robust"),
            )
            self._add_pairs(tests, _model_cells(model), _pair_noise_ratios(fit, 1 - self.alpha))

    def _add_test(self, result: TestResult, named: Cells) -> None:
        self.tests.append((result, named))
        self.notes += result.notes

    def _add_pairs(self, tests: PairwiseTests, named: Cells, noise: Floats | None = None) -> None:
        named = {"method": tests.method, "hypothesis": tests.hypothesis, **named}
        self.pair_tables.append(_pair_table(tests, noise, named))
        # The details of up to half a million pairs are needed only in the table.
        kept, ratios = replace(tests, details={}), None if noise is None else noise[0]
        self.pairs.append((PairComparison(kept, tests.adjusted <= self.alpha, ratios), named))
        self.notes += tests.notes


def _headline(fit: RatioFit, model: RatioModel, level: float, has_reference: bool) -> HeadlineFit:
    against = "reference" if has_reference or len(fit.names) <= _MOST_AGAINST_LAST else "average"
    centre = fit.theta.mean(axis=0) if against == "average" else 0
    furthest = np.argsort(-np.square(fit.theta - centre).sum(axis=1), kind="stable")
    names = [fit.names[i] for i in furthest[:_MOST_BANDS]]
    bands = fit.log_ratios(against, names=names, level=level)
    pointwise = fit.log_ratios(against, names=bands.names[0], level=level, simultaneous=False)
    shared = fit.design.diagnostics.dependence if fit.estimates else None
    return HeadlineFit(
        model=model,
        order=fit.order,
        reference=fit.reference,
        converged=fit.converged,
        log_likelihood=fit.log_likelihood,
        studentised=fit.estimates is not None,
        preparation=fit.design.preparation,
        shared_correlation=shared.correlation if shared else None,
        against=against,
        bands=bands,
        furthest=pointwise.over(0),
    )


def _pair_noise_ratios(fit: RatioFit, level: float) -> Floats:
    """The first series' noise over the second's, and the ends of its interval; (3, pairs)."""
    first, second = pair_positions(len(fit.names)).T
    ratios = np.array([fit.noise_ratios(baseline, level) for baseline in range(len(fit.names))])
    return ratios[second, :, first].T


# The stored forms: tables and summary.json.


def _variant_cells(variant: str | None) -> Cells:
    return {} if variant is None else {"variant": variant}


def _model_cells(model: RatioModel) -> Cells:
    own: Cells = {"smooth": model.smooth, "basis": model.basis, "order_rule": model.order_rule}
    return _variant_cells(model.variant) | own


def _test_row(test: TestResult, named: Cells, calibrated: bool) -> Cells:
    """With `calibrated`, the statistic is the one that the p-value belongs to."""
    row: Cells = {
        "method": test.method,
        "hypothesis": test.hypothesis,
        "statistic": test.statistic,
        "pvalue": test.pvalue,
    }
    if isinstance(test, RatioTest):
        if calibrated and test.calibrated_statistic is not None:
            row["statistic"] = test.calibrated_statistic
        return row | {
            "calibration": test.calibration,
            "calibrated_statistic": test.calibrated_statistic,
            "order": test.order,
            "df": test.df,
            "chi_square_statistic": test.chi_square_statistic,
            "chi_square_pvalue": test.chi_square_pvalue,
            "replications": test.replications,
            "robust": test.robust,
            "converged": test.converged,
            **named,
            "kind": test.kind,
        }
    if isinstance(test, PooledTest | ArmaTest):
        row["df"] = test.df
    if isinstance(test, ArmaTest):
        row["converged"] = test.converged
    return row | named


def _selection_rows(selection: OrderSelection) -> list[Cells]:
    named = _model_cells(selection.model)
    return [named | {"order": p, "criterion": value} for p, value in selection.criterion.items()]


def _range_row(one: FrequencyRange) -> Cells:
    return {
        "series": one.series,
        "power": "more" if one.more_power else "less",
        **dict(zip(_NOISE_COLUMNS, (one.noise_ratio, *one.noise_interval), strict=True)),
        "lowest_frequency": one.low,
        "highest_frequency": one.high,
        "shortest_period": one.periods[0],
        "longest_period": one.periods[1],
    }


def _band_table(bands: LogRatios) -> Table:
    return {
        "series": np.repeat(np.array(bands.names, dtype=object), len(bands.frequencies)),
        "frequency": np.tile(bands.frequencies, len(bands.names)),
        "estimate": bands.estimate.ravel(),
        "lower": bands.lower.ravel(),
        "upper": bands.upper.ravel(),
    }


def _coefficient_table(fit: RatioFit, errors: Floats, model: RatioModel) -> Table:
    terms = {}
    for k in range(fit.order + 1):
        terms[f"a{k}"], terms[f"se{k}"] = fit.theta[:, k], errors[:, k]
    named = _model_cells(model) | {"order": fit.order}
    return {"series": fit.names, **terms, **_repeated(named, len(fit.names))}


def _pair_table(tests: PairwiseTests, noise: Floats | None, named: Cells) -> Table:
    columns = tests.columns
    names = {key: columns.pop(key) for key in ("first", "second")}
    sizes = {} if noise is None else dict(zip(_NOISE_COLUMNS, noise, strict=True))
    return {**names, **sizes, **columns, **_repeated(named, len(tests.pvalues))}


def _repeated(cells: Cells, rows: int) -> Table:
    return {name: [cell] * rows for name, cell in cells.items()}


def _fit_summary(fit: HeadlineFit, published: bool) -> Cells:
    return _model_cells(fit.model) | {
        "order": fit.order,
        "reference": fit.reference,
        "against": fit.against,
        "converged": fit.converged,
        "log_likelihood": fit.log_likelihood,
        "published": published,
        "bands": len(fit.bands.names),
        "studentised": fit.studentised,
        "removed": fit.preparation.removed,
        "shared_correlation": fit.shared_correlation,
    }


def _pair_summary(pairs: PairComparison, named: Cells) -> Cells:
    return named | {
        "pairs": len(pairs.differs),
        "differ": pairs.differs.sum(),
        "adjustment": pairs.tests.adjustment,
        "minority": pairs.minority,
    }
