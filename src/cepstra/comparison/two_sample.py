"""The tests of Caiado, Crato and Peña (2012) for two series of any lengths, or for every pair.

The two periodogram tests first bring the longer series' periodogram to the Fourier frequencies of
the shorter one. The third test is in `arma`.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations
from typing import Any, Generic, TypedDict, TypeVar, Unpack

import numpy as np
from scipy.special import chdtrc

from cepstra.comparison.ratio.checks import check_assumptions
from cepstra.comparison.results import (
    SAME_AUTOCORRELATIONS,
    ArmaTest,
    Interpolation,
    PairwiseTests,
    PooledTest,
)
from cepstra.core.arrays import Floats
from cepstra.core.intake import SeriesLike, as_even_series, conversion_notes
from cepstra.core.regressors import centred
from cepstra.core.results import Note, TestResult
from cepstra.core.series import SeriesSet
from cepstra.core.significance import ADJUSTMENTS
from cepstra.errors import CepstraError, listed, require_choice
from cepstra.spectra.expansion import SHORTEST
from cepstra.spectra.periodograms import fourier_frequencies, lift_zeros, require_variation

Prepared = TypeVar("Prepared")

MOST_SERIES = 1000
# The other findings concern the level of a spectrum, which these tests ignore.
RELEVANT = ("non_stationary", "seasonal", "dependence", "no_dependence", "dependence_unchecked")

# Mean and variance of a term of (9): for two exponential ordinates, and for two χ²₁ at Nyquist.
TERM = np.array([2 - 2 * math.log(2), 4 - math.pi**2 / 3])
NYQUIST_TERM = np.array([2 * math.log(2), math.pi**2 / 3])

MEAN_ONLY = Note(
    "mean_log_spectrum",
    "This test compares only the means of the log spectra, so it misses spectra that differ but "
    "are equally uneven, and its level depends on the spectrum. The default method 'ratio' has "
    "neither fault.",
)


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
    spectral_tests = {"log_periodogram": log_periodogram_test, "pooled": pooled_test}
    require_choice("two-sample method", name, [*spectral_tests, "arma"])
    allowed = ["check", "rule"] if name == "arma" else ["check"]
    if unknown := [option for option in options if option not in allowed]:
        raise CepstraError(
            f"Method {name!r} has no option {listed(unknown)}.", f"It takes {listed(allowed)}."
        )
    if name in spectral_tests:
        return _Method(SHORTEST, NormalisedPeriodogram, spectral_tests[name])
    from cepstra.comparison import arma  # Loads Numba.

    test = partial(arma.arma_test, rule=options.get("rule", "iii"))
    return _Method(arma.SHORTEST, arma.ArmaSearch, test)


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


class NormalisedPeriodogram:
    """|Σ (x_t - x̄) exp(-iωt)|² / Σ (x_t - x̄)², the periodogram over the variance.

    Each method gives it at ω = 2πp / `length`, for p = 1..⌊length / 2⌋.
    """

    def __init__(self, x: Floats, name: str = "series") -> None:
        self.name, self.length = name, len(x)
        residuals = centred(np.asarray(x, dtype=float))
        self._unit = residuals / np.linalg.norm(residuals)
        self.own = _power(self._unit)

    def interpolated(self, length: int) -> Floats:
        """Linear between the two Fourier frequencies that bracket each target.

        The periodogram is symmetric about π, so it is flat beyond the last ordinate.
        """
        return np.interp(self.positions(length), np.arange(1, len(self.own) + 1), self.own)

    def reduced(self, length: int) -> Floats:
        """Exactly at the targets. Their waves repeat every `length` values, so the series folds."""
        if length == self.length:
            return self.own
        return _power(np.bincount(np.arange(self.length) % length, self._unit).astype(float))

    def positions(self, length: int) -> Floats:
        """The targets as multiples of this series' own fundamental frequency."""
        return np.arange(1, length // 2 + 1) * self.length / length


def interpolation(data: SeriesSet) -> Interpolation:
    """The periodograms of the longest and the shortest series, on common frequencies.

    The series have one sampling step.
    """
    longest, shortest = int(data.lengths.argmax()), int(data.lengths.argmin())
    longer, shorter = (NormalisedPeriodogram(data[i], data.names[i]) for i in (longest, shortest))
    cycle = 2 * np.pi * data.steps[longest]
    return Interpolation(
        longer.name,
        shorter.name,
        fourier_frequencies(longer.length, nyquist=True) / cycle,
        longer.own,
        fourier_frequencies(shorter.length, nyquist=True) / cycle,
        shorter.own,
        longer.interpolated(shorter.length),
    )


def _longer_first(
    first: NormalisedPeriodogram, second: NormalisedPeriodogram
) -> tuple[NormalisedPeriodogram, NormalisedPeriodogram]:
    return (first, second) if first.length >= second.length else (second, first)


def _power(values: Floats) -> Floats:
    # The floor is for a cycle that folds to nothing, so that every ordinate is zero.
    return np.maximum(lift_zeros(np.abs(np.fft.rfft(values)[1:]) ** 2), 1e-30)


def log_periodogram_test(first: NormalisedPeriodogram, second: NormalisedPeriodogram) -> TestResult:
    """D_NP, (7) and (8): the longer series' mean log ordinate less the shorter's, over its error.

    The longer series is interpolated. At equal lengths it is the first less the second.
    """
    longer, shorter = _longer_first(first, second)
    x, y = np.log(longer.interpolated(shorter.length)), np.log(shorter.own)
    # The floor is for two flat periodograms, as of single spikes, which differ by rounding alone.
    error = max(math.sqrt((x.var() + y.var()) / len(y)), 1e-9)
    statistic = float(x.mean() - y.mean()) / error
    notes = [MEAN_ONLY]
    if longer.length % shorter.length:
        shift = _interpolation_bias(longer.positions(shorter.length) % 1) / error
        text = (
            f"The length {longer.length:,} is not a multiple of {shorter.length:,}, so "
            f"interpolation alone adds about {shift:.2g} to this standard normal statistic, and "
            "its p-value is unreliable. Use the default method 'ratio'."
        )
        notes.insert(0, Note("length_ratio", text, warning=True))
    return TestResult(
        method="log_periodogram",
        hypothesis=SAME_AUTOCORRELATIONS,
        statistic=statistic,
        pvalue=math.erfc(abs(statistic) / math.sqrt(2)),
        notes=tuple(notes),
    )


def pooled_test(first: NormalisedPeriodogram, second: NormalisedPeriodogram) -> PooledTest:
    """(9): Σ 2 log((x + y) / 2) - log x - log y, with the longer series reduced."""
    longer, shorter = _longer_first(first, second)
    x, y = longer.reduced(shorter.length), shorter.own
    statistic = float(np.log1p((x - y) ** 2 / (4 * x * y)).sum())
    mean, variance = _pooled_moments(x, y, longer.length, shorter.length)
    scale, df = variance / (2 * mean), 2 * mean**2 / variance
    return PooledTest(
        method="pooled",
        hypothesis=SAME_AUTOCORRELATIONS,
        statistic=statistic,
        pvalue=float(chdtrc(df, statistic / scale)),
        df=df,
        scale=scale,
    )


def _pooled_moments(x: Floats, y: Floats, longer: int, shorter: int) -> tuple[float, float]:
    """The null mean and variance of (9), with what normalising adds, to second order.

    The two sample variances put a common error δ into every log ratio. Its variance grows with the
    peakedness κ = mean(f²) / mean(f)² of the spectrum. It adds δ Σ (x - y) / (x + y) + δ² m / 6.
    """
    mean, variance = (shorter - 1) // 2 * TERM + (shorter % 2 == 0) * NYQUIST_TERM
    peakedness = max(1.0, float(x @ y * len(x) / (x.sum() * y.sum())))
    fitted = (1 + shorter / longer) / 3
    added = peakedness * fitted / 2
    return (
        float(mean + added - fitted),
        float(variance + 2 * added**2 + 2 * added + fitted**2 - 4 * added * fitted),
    )


def _interpolation_bias(weights: Floats) -> float:
    """The mean of E log(aX + bY) - E log X = (a log a - b log b) / (a - b), X and Y exponential."""
    b = np.clip(np.minimum(weights, 1 - weights), 1e-12, 0.5 - 1e-6)
    a = 1 - b
    return float(np.mean((a * np.log(a) - b * np.log(b)) / (a - b)))
