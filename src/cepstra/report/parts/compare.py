"""Whether the spectra differ, which do, and at what periods."""

import math
from dataclasses import replace
from typing import Any

from cepstra.core.time import TimeScale
from cepstra.report.blocks import Data, Part, Results, cell_text
from cepstra.report.figures.pairs import Pairs, pair_matrix
from cepstra.report.figures.ratios import interpolation_figure, log_ratio_figure, order_figure
from cepstra.report.sizes import duration, with_interval
from cepstra.report.words import counted, joined, p_value, quoted, smoothing
from cepstra.storage.tables import Preview

Row = dict[str, Any]

_STATISTICS = {"lr": "likelihood-ratio", "wald": "Wald", "score": "score"}
_REMOVED = {"trend": "removed trends", "drift": "removed drift", "cycle": "removed seasons"}
_ADJUSTMENTS = {
    "holm": "Holm",
    "bonferroni": "Bonferroni",
    "bh": "Benjamini-Hochberg",
    "none": "no",
}


def part_of(compare: Results, data: Data) -> Part:
    summary, view, tables = compare.summary, compare.view, compare.tables
    time_scale, alpha, fit = data.time_scale, summary["alpha"], summary["fit"]
    part = Part("Do they fluctuate alike?")
    part.add_notes([note for note in summary["notes"] if note["code"] != "prepared"])
    tests = _firsts(test for test in summary["tests"] if test["hypothesis"] != "adequate order")
    pairs = _firsts(summary["pairwise"])
    against = "the average" if fit["against"] == "average" else quoted(fit["reference"])
    verdicts = [_verdict(test, alpha) for test in tests] + list(map(_pair_verdict, pairs))
    differ = any(test["pvalue"] <= alpha for test in tests) or any(t["differ"] for t in pairs)
    ranges = view["ranges"] if differ else []
    size = _size(ranges, view, against, time_scale)
    if not differ and fit["against"] == "average":
        # The furthest of many is far off by chance, and its interval does not allow for that.
        part.findings.append(verdicts[0])
        part.notes[:0] = [f"{size} It is the furthest, as one must be.", *verdicts[1:]]
    else:
        part.findings.append(f"{size} {verdicts[0]}")
        part.notes[:0] = verdicts[1:]
    part.done_for_spectra += (done for word, done in _REMOVED.items() if word in fit["removed"])
    part.done_for_spectra += ["allowed for shared noise"] * (fit["shared_correlation"] is not None)
    if len({row["series"] for row in ranges}) > 1:
        part.notes.append("Each band holds for one series, so among many some stand out by chance.")
    part.lead.append(log_ratio_figure(view, against, 1 - alpha, data.count, time_scale))
    if "pairs" in view:
        caption = "The noise of each series over that of each other, taken over all periods."
        label = "Noise of row over column"
        part.add_figure(
            pair_matrix, "noise_pairs", Pairs(**view["pairs"]), label, caption, ratio=True
        )
    part.add_table(
        "Tests of all series together. A small p-value for “adequate order” asks for a higher "
        "order.",
        _as_tested(tables.get("tests")),
    )
    part.add_table(
        "Tests of each pair, with the first one's noise over the second's.",
        _as_tested(tables.get("pairwise")),
    )
    part.add_table(
        "The periods at which a band excludes 1.",
        tables.get("differences"),
    )
    if view["criteria"]:
        part.add_figure(order_figure, view["criteria"])
    part.add_table(
        f"The terms of the ratio model, relative to {quoted(fit['reference'])}.",
        tables["coefficients"],
    )
    if "interpolation" in view:
        part.add_figure(interpolation_figure, view["interpolation"], time_scale)
    part.methods += _methods(fit, tests, pairs)
    return part


def _firsts(rows: Any) -> list[Row]:
    """The headline row of each method and hypothesis."""
    firsts: dict[tuple[str, str], Row] = {}
    for row in rows:
        firsts.setdefault((row["method"], row["hypothesis"]), row)
    return list(firsts.values())


def _verdict(test: Row, alpha: float) -> str:
    differ, p = test["pvalue"] <= alpha, p_value(test["pvalue"])
    if test["method"] != "ratio":
        return f"The {test['method']} test finds {'a' if differ else 'no'} difference ({p})."
    if test["hypothesis"] == "proportional":
        if differ:
            return f"The spectra differ in shape, not only in level ({p})."
        return f"No evidence that the spectra differ in shape, their levels aside ({p})."
    return f"The spectra differ ({p})." if differ else f"No evidence that the spectra differ ({p})."


def _pair_verdict(table: Row) -> str:
    differ, total = table["differ"], table["pairs"]
    verb = "differ in shape" if table["hypothesis"] == "proportional" else "differ"
    if table["method"] != "ratio":
        verb += f" by the {table['method']} test"
    verb = verb.replace("differ", "differs") if differ == 1 else verb
    share = "All" if differ == total else f"{differ:,} of the" if differ else "None of the"
    text = (
        f"{share} {counted(total, 'pair')} {verb} ({_ADJUSTMENTS[table['adjustment']]} adjustment)"
    )
    named = [f"{quoted(first)} against {quoted(second)}" for first, second in table["minority"]]
    if named and len(named) == min(differ, total - differ):
        text += f": {'' if 2 * differ <= total else 'all but '}{joined(named)}"
    return text + "."


def _size(ranges: list[Row], view: Row, against: str, time_scale: TimeScale) -> str:
    """The clearest difference of the series that is furthest off, or else its overall ratio."""
    own = [row for row in ranges if row["series"] == ranges[0]["series"]]
    row = max(own, key=_clarity, default=view["furthest"])
    lowest, highest = view["frequencies"][[0, -1]].tolist()
    short, long = (duration(row[key], time_scale) for key in ("shortest_period", "longest_period"))
    match row["lowest_frequency"] <= lowest, row["highest_frequency"] >= highest:
        case True, True:
            where = " at all periods" if own else ""
        case True, False:
            where = f" at periods over {short}"
        case False, True:
            where = f" at periods under {long}"
        case _:
            where = f" at periods from {short} to {long}" if short != long else f" near {short}"
    ratio, interval = with_interval(row["noise_ratio"], row["noise_low"], row["noise_high"])
    interval = f" ({interval})" * bool(interval)
    peer = against if against == "the average" else f"that of {against}"
    return f"The noise of {quoted(row['series'])} is {ratio} times {peer}{interval}{where}."


def _clarity(row: Row) -> float:
    width = row["highest_frequency"] - row["lowest_frequency"]
    return abs(math.log(row["noise_ratio"])) * math.sqrt(width)


def _as_tested(preview: Preview | None) -> Preview | None:
    """A table with the statistic that its p-value belongs to."""
    if not preview or not preview.total:
        return preview
    columns = dict(preview.columns)
    if (tested := columns.pop("calibrated_statistic", None)) is not None:
        pairs = zip(tested, columns["statistic"], strict=True)
        columns["statistic"] = [own if cell_text(own) else plain for own, plain in pairs]
    return replace(preview, columns=columns)


def _methods(fit: Row, tests: list[Row], pairs: list[Row]) -> list[str]:
    rule = "" if fit["order_rule"] == "fixed" else f", chosen by {fit['order_rule'].upper()}"
    sentences = [f"Every series had {fit['removed']} removed."] if fit["removed"] else []
    source = "autocovariances of the whitened series" if fit["studentised"] else "periodograms"
    source += "" if fit["studentised"] else f" ({smoothing(fit['smooth'])})"
    sentences.append(
        "Log ratios of the spectra followed the spectral density ratio model (Savvides 2008), "
        f"with a {fit['basis']} basis of order {fit['order']}{rule}, fitted to {source}."
    )
    if ratio := next((test for test in tests if test["method"] == "ratio"), None):
        statistic = f"The {_STATISTICS[ratio['kind']]} statistic was referred to"
        laws = {
            "chi_square": f"{statistic} the chi-square distribution.",
            "shuffle": f"{statistic} {ratio['replications']:,} resamples of the whitened series "
            "that repeat every step of the test, with a fitted tail for small p-values.",
            "studentised": "Differences were studentised by their long-run variance, which allows "
            "for dependence between the series and for bursts of volatility.",
        }
        sentences.append(laws[ratio["calibration"]])
    if others := list(dict.fromkeys(r["method"] for r in tests + pairs if r["method"] != "ratio")):
        sentences.append(f"Pairs were compared by the {joined(others)} test (Caiado et al. 2012).")
    if pairs:
        sentences.append(
            f"Pairwise p-values had {_ADJUSTMENTS[pairs[0]['adjustment']]} adjustment."
        )
    return sentences
