"""What the two-sample tests require of their series, and what they warn of."""

from typing import Any

import numpy as np

from cepstra.comparison.ratio.checks import check_assumptions
from cepstra.core.intake import as_even_series
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError
from cepstra.spectra.periodograms import require_variation

HYPOTHESIS = "The series have the same autocorrelations; their variances may differ."
# The other findings concern the level of a spectrum, which these tests ignore.
RELEVANT = ("non_stationary", "seasonal", "dependence", "no_dependence", "dependence_unchecked")


def comparable(series: Any, shortest: int) -> SeriesSet:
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


def two_series(series: Any, shortest: int) -> SeriesSet:
    data = comparable(series, shortest)
    if len(data) > 2:
        raise CepstraError(
            f"This method compares two series, not {len(data)}.",
            "Use method 'ratio' for all at once, or cepstra.compare_pairs for each pair.",
        )
    return data


def assumption_notes(data: SeriesSet) -> tuple[Note, ...]:
    return tuple(note for note in check_assumptions(data) if note.code in RELEVANT)
