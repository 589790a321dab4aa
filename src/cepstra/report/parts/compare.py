"""Whether the spectra differ, which do, and at what periods."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from cepstra.comparison.ratio.bands import FrequencyRange
from cepstra.comparison.results import RatioTest
from cepstra.comparison.sweep import HeadlineFit, PairComparison, SpectralComparison
from cepstra.core.results import TestResult
from cepstra.core.time import TimeScale
from cepstra.report.blocks import Data, Part, Results, cell_text
from cepstra.report.figures.pairs import Pairs, pair_matrix
from cepstra.report.figures.ratios import interpolation_figure, log_ratio_figure, order_figure
from cepstra.report.words import (
    counted,
    duration,
    joined,
    p_value,
    quoted,
    smoothing,
    with_interval,
)
from cepstra.storage.tables import Preview

T = TypeVar("T")

_STATISTICS = {"lr": "likelihood-ratio", "wald": "Wald", "score": "score"}
_ADJUSTMENTS = {
    "holm": "Holm",
    "bonferroni": "Bonferroni",
    "bh": "Benjamini-Hochberg",
    "none": "no",
}


def part_of(results: Results[SpectralComparison], data: Data) -> Part:
    found, tables, time_scale = results.result, results.tables, data.time_scale
    fit, alpha = found.fit, found.alpha
    part = Part("Do they fluctuate alike?")
    part.add_notes(note for note in found.notes if note.code != "prepared")
    overall = (test for test in found.tests if test.hypothesis != "adequate order")
    tests = _firsts(overall, lambda test: (test.method, test.hypothesis))
    pairs = _firsts(found.pairs, lambda own: (own.tests.method, own.tests.hypothesis))
    against = "the average" if fit.against == "average" else quoted(fit.reference)
    verdicts = [_verdict(test, alpha) for test in tests] + list(map(_pair_verdict, pairs))
    differ = any(test.pvalue <= alpha for test in tests) or any(own.differs.any() for own in pairs)
    ranges = fit.bands.ranges if differ else ()
    size = _size(ranges, fit, against, time_scale)
    if not differ and fit.against == "average":
        # The furthest of many is far off by chance, and its interval does not allow for that.
        part.findings.append(verdicts[0])
        part.notes[:0] = [f"{size} It is the furthest, as one must be.", *verdicts[1:]]
    else:
        part.findings.append(f"{size} {verdicts[0]}")
        part.notes[:0] = verdicts[1:]
    part.done_for_spectra += _done(fit)
    if len({one.series for one in ranges}) > 1:
        part.notes.append("Each band holds for one series, so among many some stand out by chance.")
    part.lead.append(log_ratio_figure(fit.bands, against, data.count, time_scale))
    if cells := _noise_matrix(found.pairs):
        caption = "The noise of each series over that of each other, taken over all periods."
        label = "Noise of row over column"
        part.add_figure(pair_matrix, "noise_pairs", cells, label, caption, ratio=True)
    part.add_table(
        "Tests of all series together. A small p-value for “adequate order” asks for a higher "
        "order.",
        _as_tested(tables.get("tests")),
    )
    part.add_table(
        "Tests of each pair, with the first one's noise over the second's.",
        _as_tested(tables.get("pairwise")),
    )
    part.add_table("The periods at which a band excludes 1.", tables.get("differences"))
    if found.selections:
        part.add_figure(order_figure, found.selections)
    part.add_table(
        f"The terms of the ratio model, relative to {quoted(fit.reference)}.",
        tables["coefficients"],
    )
    if found.interpolation:
        part.add_figure(interpolation_figure, found.interpolation, time_scale)
    part.methods += _methods(fit, tests, pairs)
    return part


def _firsts(results: Iterable[T], kind: Callable[[T], tuple[str, str]]) -> list[T]:
    """The headline result of each kind."""
    firsts: dict[tuple[str, str], T] = {}
    for result in results:
        firsts.setdefault(kind(result), result)
    return list(firsts.values())


def _verdict(test: TestResult, alpha: float) -> str:
    differ, p = test.pvalue <= alpha, p_value(test.pvalue)
    if test.method != "ratio":
        return f"The {test.method} test finds {'a' if differ else 'no'} difference ({p})."
    if test.hypothesis == "proportional":
        if differ:
            return f"The spectra differ in shape, not only in level ({p})."
        return f"No evidence that the spectra differ in shape, their levels aside ({p})."
    return f"The spectra differ ({p})." if differ else f"No evidence that the spectra differ ({p})."


def _pair_verdict(pairs: PairComparison) -> str:
    tests, differ, total = pairs.tests, int(pairs.differs.sum()), len(pairs.differs)
    verb = "differs" if differ == 1 else "differ"
    if tests.hypothesis == "proportional":
        verb += " in shape"
    if tests.method != "ratio":
        verb += f" by the {tests.method} test"
    share = "All" if differ == total else f"{differ:,} of the" if differ else "None of the"
    text = f"{share} {counted(total, 'pair')} {verb} ({_ADJUSTMENTS[tests.adjustment]} adjustment)"
    named = [f"{quoted(first)} against {quoted(second)}" for first, second in pairs.minority]
    if named and len(named) == min(differ, total - differ):
        text += f": {'' if 2 * differ <= total else 'all but '}{joined(named)}"
    return text + "."


def _size(
    ranges: Sequence[FrequencyRange], fit: HeadlineFit, against: str, time_scale: TimeScale
) -> str:
    """The clearest difference of the series that is furthest off, or else its overall ratio."""
    own = [one for one in ranges if one.series == ranges[0].series]
    clearest = max(own, key=_clarity, default=fit.furthest)
    lowest, highest = fit.bands.frequencies[[0, -1]].tolist()
    short, long = (duration(period, time_scale) for period in clearest.periods)
    match clearest.low <= lowest, clearest.high >= highest:
        case True, True:
            where = " at all periods" if own else ""
        case True, False:
            where = f" at periods over {short}"
        case False, True:
            where = f" at periods under {long}"
        case _:
            where = f" at periods from {short} to {long}" if short != long else f" near {short}"
    ratio, interval = with_interval(clearest.noise_ratio, *clearest.noise_interval)
    interval = f" ({interval})" if interval else ""
    peer = against if fit.against == "average" else f"that of {against}"
    return f"The noise of {quoted(clearest.series)} is {ratio} times {peer}{interval}{where}."


def _clarity(one: FrequencyRange) -> float:
    return abs(math.log(one.noise_ratio)) * math.sqrt(one.high - one.low)


def _done(fit: HeadlineFit) -> Iterator[str]:
    if fit.preparation.degree:
        yield "removed trends"
    if fit.preparation.differenced:
        yield "removed drift"
    if fit.preparation.cycles:
        yield "removed seasons"
    if fit.shared_correlation is not None:
        yield "allowed for shared noise"


def _noise_matrix(comparisons: Iterable[PairComparison]) -> Pairs | None:
    """Of the first ratio test of several pairs."""
    for pairs in comparisons:
        if pairs.noise_ratios is not None and len(pairs.differs) > 1:
            first, second = pairs.tests.pair_names.T.tolist()
            sizes = np.log(pairs.noise_ratios)
            return Pairs(pairs.tests.names, first, second, sizes, pairs.differs)
    return None


def _as_tested(preview: Preview | None) -> Preview | None:
    """A table with the statistic that its p-value belongs to."""
    if not preview or not preview.total:
        return preview
    columns = dict(preview.columns)
    if (tested := columns.pop("calibrated_statistic", None)) is not None:
        pairs = zip(tested, columns["statistic"], strict=True)
        columns["statistic"] = [own if cell_text(own) else plain for own, plain in pairs]
    return replace(preview, columns=columns)


def _methods(fit: HeadlineFit, tests: list[TestResult], pairs: list[PairComparison]) -> list[str]:
    model, removed = fit.model, fit.preparation.removed
    sentences = [f"Every series had {removed} removed."] if removed else []
    rule = "" if model.order_rule == "fixed" else f", chosen by {model.order_rule.upper()}"
    source = (
        "autocovariances of the whitened series"
        if fit.studentised
        else f"periodograms ({smoothing(model.smooth)})"
    )
    sentences.append(
        "Log ratios of the spectra followed the spectral density ratio model (Savvides 2008), "
        f"with a {model.basis} basis of order {fit.order}{rule}, fitted to {source}."
    )
    if ratio := next((test for test in tests if isinstance(test, RatioTest)), None):
        statistic = f"The {_STATISTICS[ratio.kind]} statistic was referred to"
        calibrations = {
            "chi_square": f"{statistic} the chi-square distribution.",
            "shuffle": f"{statistic} {ratio.replications:,} resamples of the whitened series "
            "that repeat every step of the test, with a fitted tail for small p-values.",
            "studentised": "Differences were studentised by their long-run variance, which allows "
            "for dependence between the series and for bursts of volatility.",
        }
        sentences.append(calibrations[ratio.calibration])
    methods = [*(test.method for test in tests), *(own.tests.method for own in pairs)]
    if others := [method for method in dict.fromkeys(methods) if method != "ratio"]:
        sentences.append(f"Pairs were compared by the {joined(others)} test (Caiado et al. 2012).")
    if pairs:
        adjustment = _ADJUSTMENTS[pairs[0].tests.adjustment]
        sentences.append(f"Pairwise p-values had {adjustment} adjustment.")
    return sentences
