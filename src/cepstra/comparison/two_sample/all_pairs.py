"""A two-sample test of every pair of series, with adjusted p-values."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from cepstra.comparison.ratio.pairs import PairwiseTests
from cepstra.comparison.two_sample.inputs import HYPOTHESIS, assumption_notes, comparable
from cepstra.comparison.two_sample.one_pair import Method
from cepstra.core.intake import conversion_notes
from cepstra.core.multiplicity import ADJUSTMENTS
from cepstra.core.results import Note, TestResult
from cepstra.errors import CepstraError, require_choice

MOST_SERIES = 1000


def all_pairs(
    series: Any, method: str, *, adjustment: str = "holm", check: bool = True, **options: Any
) -> PairwiseTests:
    """`two_sample_test` of each pair. A series is transformed once, or fitted once a model.

    The column `warnings` holds the codes of each pair's warnings, and `notes` an example of each.
    """
    require_choice("adjustment", adjustment, ADJUSTMENTS)
    chosen = Method.named(method, options)
    data = comparable(series, chosen.shortest)
    if len(data) > MOST_SERIES:
        raise CepstraError(
            f"Method {method!r} tests the pairs of at most {MOST_SERIES:,} series, not "
            f"{len(data):,}.",
            "Cluster the series by a spectral distance, or compare fewer.",
        )
    columns: dict[str, list[Any]] = defaultdict(list)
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
    notes = list(conversion_notes(data))
    notes += [_counted(examples[code], count, len(pvalues)) for code, count in counts.items()]
    notes += assumption_notes(data) if check else ()
    return PairwiseTests(
        data.names, method, HYPOTHESIS, statistics, pvalues, adjustment, details, tuple(notes)
    )


def _row(result: TestResult) -> dict[str, Any]:
    fields = ("statistic", "pvalue", "df", "converged")
    row = {field: getattr(result, field) for field in fields if hasattr(result, field)}
    for key, order in zip(("first", "second"), getattr(result, "orders", ()), strict=False):
        row[f"{key}_model"] = f"ARMA{order}"
    return row | {"warnings": " ".join(sorted({n.code for n in result.notes if n.warning}))}


def _counted(note: Note, count: int, pairs: int) -> Note:
    if count == pairs and not note.warning:
        return note
    return replace(note, text=f"{note.text} The like holds for {count:,} of the {pairs:,} pairs.")
