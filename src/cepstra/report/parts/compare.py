"""Whether the spectra differ, which do, and at what periods."""

from typing import Any

from cepstra.report.blocks import Part, Results
from cepstra.report.figures.ratios import interpolation_figure, log_ratio_figure, order_figure
from cepstra.report.words import Clock, counted, joined, number, p_value, quoted, smoothing

Row = dict[str, Any]

_STATISTICS = {"lr": "likelihood-ratio", "wald": "Wald", "score": "score"}
_ADJUSTMENTS = {
    "holm": "Holm",
    "bonferroni": "Bonferroni",
    "bh": "Benjamini-Hochberg",
    "none": "no",
}
_MOST_NAMED = 3


def part_of(compare: Results, read: Results) -> Part:
    summary, view, tables = compare.summary, compare.view, compare.tables
    clock, alpha, fit = Clock.of(read.summary), summary["alpha"], summary["fit"]
    part = Part("Do the spectra differ?")
    part.add_notes(summary["notes"])
    tests = _firsts(test for test in summary["tests"] if test["hypothesis"] != "adequate order")
    pairs = _firsts(summary["pairwise"])
    part.findings += (_verdict(test, alpha) for test in tests)
    part.findings += (_pair_verdict(table) for table in pairs)
    if (
        tests
        and pairs
        and tests[0]["pvalue"] > alpha
        and pairs[0]["differ"]
        and tests[0].get("robust")
    ):
        part.findings.append(
            "The overall test allows for the bursts of volatility in these series, at some cost in "
            "power. The pairwise tests and the bands do not, and overstate the evidence."
        )
    against = "the average" if fit["against"] == "average" else quoted(fit["reference"])
    if any(test["pvalue"] <= alpha for test in tests) or any(table["differ"] for table in pairs):
        part.findings += _periods(view, against, clock, read.summary["series"])
    part.add_table(
        "Tests of all series together. A small p-value for “adequate order” asks for a higher "
        "order.",
        tables.get("tests"),
    )
    part.add_table("Tests of each pair.", tables.get("pairwise"))
    part.evidence.append(log_ratio_figure(view, against, 1 - alpha, read.summary["series"], clock))
    part.add_table(
        f"Where a band excludes zero, in {clock.plural} and cycles per {clock.unit}.",
        tables.get("differences"),
    )
    if view["criteria"]:
        part.evidence.append(order_figure(view["criteria"]))
    part.add_table(
        f"Coefficients a and standard errors se, relative to {quoted(fit['reference'])}.",
        tables["coefficients"],
    )
    if "interpolation" in view:
        part.evidence.append(interpolation_figure(view["interpolation"], clock))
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
        return f"There is no evidence that the spectra differ in shape, their levels aside ({p})."
    return (
        f"The spectra differ ({p})."
        if differ
        else f"There is no evidence that the spectra differ ({p})."
    )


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


def _periods(view: Row, against: str, clock: Clock, count: int) -> list[str]:
    lowest, highest = view["frequencies"][[0, -1]].tolist()
    phrases: dict[str, dict[str, list[str]]] = {}
    for row in view["ranges"]:
        short, long = number(row["shortest_period"]), number(row["longest_period"])
        match row["lowest_frequency"] <= lowest, row["highest_frequency"] >= highest:
            case True, True:
                where = "all periods"
            case True, False:
                where = f"periods over {short} {clock.plural}"
            case False, True:
                where = f"periods under {long} {clock.plural}"
            case _:
                where = f"periods of {' to '.join(dict.fromkeys([short, long]))} {clock.plural}"
        phrases.setdefault(row["series"], {}).setdefault(row["power"], []).append(where)
    sentences = [
        f"Compared with {against}, {quoted(name)} fluctuates "
        + ", and ".join(f"{power} at {joined(wheres, 3)}" for power, wheres in own.items())
        + "."
        for name, own in list(phrases.items())[:_MOST_NAMED]
    ]
    if len(phrases) > _MOST_NAMED:
        sentences.append(
            f"Those are the furthest from {against}. differences.tsv lists {len(phrases):,} "
            "series; "
            f"its bands hold for each series alone, so among {count:,} some may stand out by "
            "chance."
        )
    return sentences


def _methods(fit: Row, tests: list[Row], pairs: list[Row]) -> list[str]:
    rule = "" if fit["order_rule"] == "fixed" else f", chosen by {fit['order_rule'].upper()}"
    sentences = [
        "Log ratios of the spectra were fitted by the spectral density ratio model (Savvides "
        "2008), "
        f"with a {fit['basis']} basis of order {fit['order']}{rule} (periodograms: "
        f"{smoothing(fit['smooth'])})."
    ]
    if ratio := next((test for test in tests if test["method"] == "ratio"), None):
        law = (
            f"{ratio['replications']:,} resamples of the whitened series that repeat every step "
            "of the test, with a fitted tail for small p-values"
        )
        sentences.append(
            f"The {_STATISTICS[ratio['kind']]} statistic was referred to "
            f"{'the chi-square distribution' if fit['published'] else law}."
        )
    if others := list(dict.fromkeys(r["method"] for r in tests + pairs if r["method"] != "ratio")):
        sentences.append(f"Pairs were compared by the {joined(others)} test (Caiado et al. 2012).")
    if pairs:
        sentences.append(
            f"Pairwise p-values had {_ADJUSTMENTS[pairs[0]['adjustment']]} adjustment."
        )
    return sentences
