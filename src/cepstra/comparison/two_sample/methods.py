"""Run a two-sample test on one pair of series, or on every pair."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations
from typing import Any, Generic, TypedDict, TypeVar, Unpack

import numpy as np

from cepstra.comparison.ratio.checks import check_assumptions
from cepstra.comparison.results import SAME_AUTOCORRELATIONS, ArmaTest, PairwiseTests, PooledTest
from cepstra.comparison.two_sample import spectral
from cepstra.core.arrays import Floats
from cepstra.core.intake import SeriesLike, as_even_series, conversion_notes
from cepstra.core.results import Note, TestResult
from cepstra.core.series import SeriesSet
from cepstra.core.significance import ADJUSTMENTS
from cepstra.errors import CepstraError, listed, require_choice
from cepstra.spectra.periodograms import require_variation

Prepared = TypeVar("Prepared")

MOST_SERIES = 1000
SPECTRAL_TESTS = {"log_periodogram": spectral.log_periodogram_test, "pooled": spectral.pooled_test}
# The other findings concern the level of a spectrum, which these tests ignore.
RELEVANT = ("non_stationary", "seasonal", "dependence", "no_dependence", "dependence_unchecked")


class TwoSampleOptions(TypedDict, total=False):
    """See `cepstra.compare`."""

    check: bool
    rule: str


@dataclass(frozen=True)
class _Method(Generic[Prepared]):
    """`prepare` does the work that depends on one series, and `test` compares two results."""

    shortest: int
    prepare: Callable[[Floats, str], Prepared]
    test: Callable[[Prepared, Prepared], TestResult]


def two_sample_test(
    series: SeriesLike, method: str, **options: Unpack[TwoSampleOptions]
) -> TestResult:
    """Test whether two independent series have the same spectrum up to scale."""
    chosen = _method(method, options)
    data = _comparable(series, chosen.shortest)
    if len(data) > 2:
        raise CepstraError(
            f"This method compares two series, not {len(data)}.",
            "Use method 'ratio' for all at once, or cepstra.compare_pairs for each pair.",
        )
    result = chosen.test(*map(chosen.prepare, data, data.names))
    return replace(result, notes=(*conversion_notes(data), *result.notes, *_checks(data, options)))


def all_pairs(
    series: SeriesLike,
    method: str,
    *,
    adjustment: str = "holm",
    **options: Unpack[TwoSampleOptions],
) -> PairwiseTests:
    """`two_sample_test` of each pair. A series is transformed once, or fitted once a model.

    The column `warnings` holds the codes of each pair's warnings, and `notes` an example of each.
    """
    require_choice("adjustment", adjustment, ADJUSTMENTS)
    chosen = _method(method, options)
    data = _comparable(series, chosen.shortest)
    if len(data) > MOST_SERIES:
        raise CepstraError(
            f"Method {method!r} tests the pairs of at most {MOST_SERIES:,} series, not "
            f"{len(data):,}.",
            "Cluster the series by a spectral distance, or compare fewer.",
        )
    columns: dict[str, list[object]] = defaultdict(list)
    examples: dict[str, Note] = {}
    counts: Counter[str] = Counter()
    for first, second in combinations(map(chosen.prepare, data, data.names), 2):
        result = chosen.test(first, second)
        for key, value in _row(result).items():
            columns[key].append(value)
        found = {note.code: note for note in result.notes}
        examples = found | examples
        counts.update(found.keys())
    details = {key: np.array(values) for key, values in columns.items()}
    statistics, pvalues = details.pop("statistic"), details.pop("pvalue")
    counted = (_counted(examples[code], count, len(pvalues)) for code, count in counts.items())
    notes = (*conversion_notes(data), *counted, *_checks(data, options))
    return PairwiseTests(
        data.names, method, SAME_AUTOCORRELATIONS, statistics, pvalues, adjustment, details, notes
    )


def _method(name: str, options: TwoSampleOptions) -> _Method[Any]:
    require_choice("two-sample method", name, [*SPECTRAL_TESTS, "arma"])
    allowed = ["check", "rule"] if name == "arma" else ["check"]
    if unknown := [option for option in options if option not in allowed]:
        raise CepstraError(
            f"Method {name!r} has no option {listed(unknown)}.", f"It takes {listed(allowed)}."
        )
    if name in SPECTRAL_TESTS:
        return _Method(spectral.SHORTEST, spectral.NormalisedPeriodogram, SPECTRAL_TESTS[name])
    from cepstra.comparison.two_sample.arma import search, wald  # Loads Numba.

    test = partial(wald.arma_test, rule=options.get("rule", "iii"))
    return _Method(search.SHORTEST, search.ArmaSearch, test)


def _comparable(series: SeriesLike, shortest: int) -> SeriesSet:
    """At least two varying series on one sampling step."""
    data = as_even_series(series, in_steps=True)
    if len(data) < 2:
        raise CepstraError(f"A comparison takes two series, not {len(data)}.", "Add another.")
    require_variation(data, shortest)
    fine, coarse = int(np.argmin(data.steps)), int(np.argmax(data.steps))
    if data.steps[coarse] > data.steps[fine] * (1 + 1e-3):
        raise CepstraError(
            f"{data.names[fine]!r} is sampled every {data.steps[fine]:.6g} {data.unit} and "
            f"{data.names[coarse]!r} every {data.steps[coarse]:.6g}, but this test needs one step.",
            "Use method 'ratio', which compares at equal frequencies, or resample to one step.",
        )
    return data


def _checks(data: SeriesSet, options: TwoSampleOptions) -> list[Note]:
    if not options.get("check", True):
        return []
    return [note for note in check_assumptions(data) if note.code in RELEVANT]


def _row(result: TestResult) -> dict[str, object]:
    row: dict[str, object] = {"statistic": result.statistic, "pvalue": result.pvalue}
    if isinstance(result, PooledTest | ArmaTest):
        row["df"] = result.df
    if isinstance(result, ArmaTest):
        row["converged"] = result.converged
        row["first_model"], row["second_model"] = (f"ARMA{order}" for order in result.orders)
    row["warnings"] = " ".join(sorted({note.code for note in result.notes if note.warning}))
    return row


def _counted(note: Note, count: int, pairs: int) -> Note:
    if count == pairs and not note.warning:
        return note
    return replace(note, text=f"{note.text} The like holds for {count:,} of the {pairs:,} pairs.")
