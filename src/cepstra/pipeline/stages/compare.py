"""The ratio-model fits and the tests of a dataset."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from cepstra.comparison.methods import compare, compare_pairs
from cepstra.comparison.ratio.checks import design_notes, rounding_notes
from cepstra.comparison.ratio.design import SHORTEST_STUDENTISED
from cepstra.comparison.ratio.fitted import RatioFit
from cepstra.comparison.ratio.inference import goodness_of_fit
from cepstra.comparison.ratio.model import fit_ratio_model
from cepstra.comparison.ratio.pairs import MOST_SERIES, PairwiseTests, pairs_affordable
from cepstra.comparison.two_sample.reduction import interpolation
from cepstra.core.results import Note, TestResult
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError, listed
from cepstra.io.options import as_list
from cepstra.pipeline.job.task import NotSuited, Outcome, Task
from cepstra.pipeline.stages.common import notes_as_json, variants
from cepstra.pipeline.stages.compare_bands import add_bands, pair_sizes
from cepstra.settings.schema import sweep
from cepstra.spectra.orders import SHORTEST
from cepstra.storage.tables import from_rows, to_rows

Row = dict[str, Any]

COLUMNS = {
    "tests": ("method", "hypothesis", "statistic", "pvalue"),
    "pairwise": ("first", "second", "statistic", "pvalue", "adjusted"),
    "coefficients": ("series", "a0", "se0"),
    "order_selection": ("order", "criterion"),
    "log_ratios": ("series", "frequency", "estimate", "lower", "upper"),
    "differences": ("series", "power", "lowest_frequency", "highest_frequency"),
}
_MOST_FOR_AUTO_PAIRS = 50
_MOST_FOR_GOODNESS = 1000
_EXTRA_ORDERS = 2
_TEST_FIELDS = (
    "calibration",
    "calibrated_statistic",
    "order",
    "df",
    "chi_square_statistic",
    "chi_square_pvalue",
    "replications",
    "robust",
    "converged",
)
_OWN_PREPARATION = ("detrended", "differenced")
_NO_PAIRS = Note(
    "pairs_untested",
    f"Pairs are tested unasked for up to {_MOST_FOR_AUTO_PAIRS} series. compare.pairwise: true "
    f"tests those of up to {MOST_SERIES}.",
)


def compare_spectra(task: Task) -> Outcome:
    if task.count < 2:
        raise NotSuited("Comparing spectra takes at least two series.", "Add another file.")
    found = _Comparison(task)
    for variant, everything in variants(task):
        series = _long_enough(everything, task.settings, found.notes)
        for model in sweep(task.settings, "smooth", "basis", "order"):
            try:
                found.add_model(variant, series, model)
            except CepstraError as error:
                # Reading has already warned of such steps, and named the remedy.
                known = any(note.code == "different_steps" for note in series.notes)
                raise (NotSuited(error.cause, error.fix) if known else error) from None
        for method in dict.fromkeys(as_list(task.settings["method"])):
            if method != "ratio":
                found.add_two_sample(variant, series, method)
    return found.outcome()


def _long_enough(series: SeriesSet, settings: Row, notes: list[Note]) -> SeriesSet:
    """A few very short series would cost all the others the default calibration."""
    short = series.lengths < SHORTEST_STUDENTISED
    names = [series.names[i] for i in np.flatnonzero(short)]
    as_released = settings["calibration"] == "shuffle" or settings["published"]
    if as_released or not 0 < 2 * short.sum() < len(series) or settings.get("reference") in names:
        return series
    text = f"Not compared, having under {SHORTEST_STUDENTISED} values: {listed(names)}."
    notes.append(Note("too_short_to_compare", text))
    return series.select(np.flatnonzero(~short))


class _Comparison:
    """Gathers the rows of a sweep. The first fit is the headline."""

    def __init__(self, task: Task) -> None:
        self.task, self.settings = task, task.settings
        self.tests: list[Row] = []
        self.pairs: list[Row] = []
        self.pair_counts: list[Row] = []
        self.criteria: list[Row] = []
        self.coefficients: list[Row] = []
        self.notes: list[Note] = []
        self.summary: Row = {"alpha": self.settings["alpha"]}
        self.view: Row = {}

    def add_model(self, variant: Row, series: SeriesSet, model: Row) -> None:
        settings = self.settings
        prepared = any(note.code in _OWN_PREPARATION for note in series.notes)
        treatment: Row = {
            "basis": model["basis"],
            "calibration": "shuffle" if settings["published"] else settings["calibration"],
            "prepare": settings.get("prepare", False if prepared else None),
        }
        shared: Row = treatment | {"max_order": settings.get("max_order")}
        fit = fit_ratio_model(
            series,
            model["order"],
            model["smooth"],
            reference=settings.get("reference"),
            detrend=settings["published"],
            **shared,
        )
        name = variant | {"smooth": model["smooth"], "basis": model["basis"]}
        name["order_rule"] = model["order"] if isinstance(model["order"], str) else "fixed"
        self._add_fit(name, fit)
        if "fit" not in self.summary:
            self._add_headline(name, fit)
        if "ratio" not in as_list(settings["method"]):
            return
        options: Row = shared | {
            key: settings.get(key) for key in ("robust", "published", "replications")
        }
        common = {"order": model["order"], "smooth": model["smooth"], "seed": settings["seed"]}
        for test in sweep(settings, "hypothesis", "statistic"):
            result = compare(series, check=False, **test, **common, **options)
            self._add_test(name | {"kind": test["statistic"]}, result)
        if len(series) <= _MOST_FOR_GOODNESS and len(fit.design.grid.angles) > fit.order + 4:
            result = goodness_of_fit(fit, _EXTRA_ORDERS, seed=settings["seed"])
            self._add_test(name | {"kind": "lr"}, result)
        if self._wants_pairs(series):
            for hypothesis in dict.fromkeys(as_list(settings["hypothesis"])):
                own = {"adjustment": settings["adjustment"], "robust": settings.get("robust")}
                table = compare_pairs(series, hypothesis=hypothesis, **own, **treatment, **common)
                self._add_pairs(name, table, pair_sizes(fit, 1 - settings["alpha"]))

    def add_two_sample(self, variant: Row, series: SeriesSet, method: str) -> None:
        options = {"rule": self.settings["rule"]} if method == "arma" else {}
        if len(series) > 2:
            adjustment = self.settings["adjustment"]
            self._add_pairs(
                variant, compare_pairs(series, method, adjustment=adjustment, **options)
            )
        else:
            self._add_test(variant, compare(series, method, **options))
        if "interpolation" not in self.view and np.ptp(series.lengths):
            ends = series.select(np.array([series.lengths.argmax(), series.lengths.argmin()]))
            self.view["interpolation"] = asdict(interpolation(ends))

    def _wants_pairs(self, series: SeriesSet) -> bool:
        if self.settings["pairwise"] == "auto":
            few = len(series) <= _MOST_FOR_AUTO_PAIRS and pairs_affordable(series)
            self.notes += () if few else (_NO_PAIRS,)
            return few and len(series) > 2
        return self.settings["pairwise"]

    def _add_test(self, name: Row, result: TestResult) -> None:
        row = {key: getattr(result, key) for key in ("method", "hypothesis", "statistic", "pvalue")}
        details = {key: getattr(result, key) for key in _TEST_FIELDS if hasattr(result, key)}
        if (
            details.get("calibrated_statistic") is not None
            and self.settings["calibration"] != "shuffle"
        ):
            row["statistic"] = details["calibrated_statistic"]  # The one that the p-value is of.
        self.tests.append(row | details | name)
        self.notes += result.notes

    def _add_pairs(self, name: Row, tests: PairwiseTests, sizes: Row | None = None) -> None:
        columns: Row = dict.fromkeys(("first", "second")) | (sizes or {}) | tests.columns
        name = {"method": tests.method, "hypothesis": tests.hypothesis} | name
        self.pairs += [row | name for row in to_rows(columns)]
        differ = tests.adjusted <= self.settings["alpha"]
        if sizes and len(differ) > 1 and "pairs" not in self.view:
            shown = {key: columns[key] for key in ("first", "second")} | {"differs": differ}
            self.view["pairs"] = shown | {
                "names": tests.names,
                "size": np.log(sizes["noise_ratio"]),
            }
        rarer = np.flatnonzero(differ == (differ.mean() <= 0.5))[:4]
        counts = {"pairs": len(differ), "differ": differ.sum(), "adjustment": tests.adjustment}
        self.pair_counts.append(
            name
            | counts
            | {"minority": [[columns["first"][i], columns["second"][i]] for i in rarer]}
        )
        self.notes += tests.notes

    def _add_fit(self, name: Row, fit: RatioFit) -> None:
        errors = fit.errors(self.settings["standard_errors"])
        columns: Row = {"series": list(fit.names)}
        for k in range(fit.order + 1):
            columns |= {f"a{k}": fit.theta[:, k].tolist(), f"se{k}": errors[:, k].tolist()}
        constant = name | {"order": fit.order}
        self.coefficients.append(columns | {k: [v] * len(fit.names) for k, v in constant.items()})
        if len(fit.criterion) > 1:
            self.criteria += [name | {"order": p, "criterion": v} for p, v in fit.criterion.items()]
        self.notes += fit.notes

    def _add_headline(self, name: Row, fit: RatioFit) -> None:
        self.notes += design_notes(fit, studentised=fit.estimates is not None)
        series, before = fit.design.measured, self.task.load("read", "for_trends")
        if before is not None and not np.array_equal(before.values, series.values):
            # Removing a trend hides the steps of rounded values, but not their noise.
            self.notes = [note for note in self.notes if note.code != "quantised"]
            self.notes += rounding_notes(before.select(np.flatnonzero(before.lengths >= SHORTEST)))
        summary, view = add_bands(self.task, fit)
        self.summary["fit"] = name | summary
        self.view |= view

    def outcome(self) -> Outcome:
        headline = as_list(self.settings["method"])[0]
        self.tests.sort(key=lambda row: row["method"] != headline)
        self.task.add_table("tests", from_rows(self.tests))
        self.task.add_table("pairwise", from_rows(self.pairs))
        self.task.add_table("order_selection", from_rows(self.criteria))
        self.task.add_table("coefficients", dict(_stacked(self.coefficients)))
        found = {
            "tests": self.tests,
            "pairwise": self.pair_counts,
            "notes": notes_as_json(self.notes),
        }
        return Outcome(None, self.summary | found, view=self.view | {"criteria": self.criteria})


def _stacked(tables: list[Row]) -> Iterator[tuple[str, list[Any]]]:
    """The tables one under another. The widest has every column."""
    for name in max(tables, key=len):
        yield name, [v for table in tables for v in table.get(name, [None] * len(table["series"]))]
