"""How fast the series change, and whether they share their trend."""

from typing import Any

from cepstra.report.blocks import Data, Part, Picture, Results
from cepstra.report.figures import trends as figures
from cepstra.report.figures.pairs import Pairs, pair_matrix
from cepstra.report.figures.places import by_place
from cepstra.report.rates import RateUnits
from cepstra.report.words import counted, joined, p_value, quoted
from cepstra.trends.comparison import OTHERS_NAME

Row = dict[str, Any]

_MOST_GROUPS = 8
# A finding names this many series with their slopes. More get a figure of them.
_FEW_SERIES = 2


def part_of(trends: Results, data: Data) -> Part:
    summary, view, tables = trends.summary, trends.view, trends.tables
    slopes, count, alpha = summary["slopes"], summary["series"], summary["alpha"]
    units = RateUnits.of(data.time_scale, data.quantity, slopes["span"][1] - slopes["span"][0])
    part = Part("How fast do they change?" if count > 1 else "How fast does it change?")
    part.add_notes(summary["notes"])
    if slopes["cycles"]:
        part.done.append(f"allowed for {slopes['cycles']}")
    curves = 2 * slopes["curves"] > count
    moving = slopes["rising"] + slopes["falling"]
    if curves:
        part.findings.append(_steepest(slopes, count, units))
    else:
        part.findings.append(_rates(slopes, count, alpha, units) + _bends(slopes, count, units))
    if count > _FEW_SERIES and moving:
        part.notes.append(
            f"Of {count:,} series, {slopes['rising']:,} clearly rise, {slopes['falling']:,} fall "
            f"and {slopes['bending']:,} bend, at a false discovery rate of {100 * alpha:g}%."
        )
    if comparison := summary.get("comparison"):
        differ = comparison["pvalue"] <= alpha
        told = part.findings if differ or moving or curves else part.notes
        told.append(_verdict(comparison, alpha, units, curves))
        part.notes += _groups(comparison["groups"]) if differ else [_bound(comparison, units)]
    part.lead.append(figures.lines(view["lines"], count, units, bool(moving or curves)))
    if mapped := _map(view["slopes"], data, units, curves):
        part.lead += mapped
    if count > _FEW_SERIES and not curves:
        side_by_side = figures.slopes(view["slopes"], alpha, units)
        (part.evidence if mapped else part.lead).insert(0, side_by_side)
    if pairs := view.get("pairs"):
        part.add_figure(
            pair_matrix,
            "trend_pairs",
            Pairs(**pairs | {"size": units.scale * pairs["size"]}),
            f"Row less column ({units.unit})",
            "The difference of each pair's slopes. The test also sees differences of shape.",
        )
    if view.get("differences"):
        part.add_figure(figures.differences, view["differences"], units)
    ends = f"The bounds are those of {100 * (1 - alpha):g}% intervals."
    part.add_table(
        f"Each series' slope, with Sen's slope and Mann-Kendall. {ends}", tables["slopes"]
    )
    part.add_table(
        f"Each pair: the difference of its slopes, and the test of any shape. {ends}",
        tables.get("trend_pairs"),
    )
    part.add_table("When the trends part, and by how much.", tables.get("trend_spans"))
    part.methods += _methods(summary)
    if "tests" in view:
        from cepstra.report.parts.wavk import add_wavk

        add_wavk(part, trends, data.time_scale)
    return part


def _map(slopes: Row, data: Data, units: RateUnits, curves: bool) -> list[Picture]:
    key, what = ("steepest_rate", "steepest rate") if curves else ("slope", "slope")
    label = f"{what.capitalize()} ({units.unit})"
    values = units.scale * slopes[key]
    return by_place("trend_map", data, slopes["series"], values, label, f"Each series' {what}")


def _rates(slopes: Row, count: int, alpha: float, units: RateUnits) -> str:
    low, high = slopes["lowest"], slopes["highest"]
    interval = f"{100 * (1 - alpha):g}% interval "
    if count == 1:
        return f"{_own_rate(high, alpha, units, interval)}."
    if not slopes["rising"] + slopes["falling"]:
        widest = units.between(low["low"], high["high"])
        return f"No series shows a clear trend ({widest} {units.unit})."
    if count == _FEW_SERIES:
        return f"{_own_rate(high, alpha, units, interval)}; {_own_rate(low, alpha, units, '')}."
    low, high = sorted([low, high], key=lambda row: abs(row["slope"]))
    return (
        f"Slopes run from {units.bare(low['slope'])} ({quoted(low['series'])}) to "
        f"{units.rate(high['slope'])} ({quoted(high['series'])}, {interval}"
        f"{units.between(high['low'], high['high'])})."
    )


def _own_rate(row: Row, alpha: float, units: RateUnits, interval: str) -> str:
    name, slope = quoted(row["series"]), row["slope"]
    if row["pvalue"] > alpha:
        return (
            f"{name} shows no clear trend ({units.between(row['low'], row['high'])} {units.unit})"
        )
    ends = units.between(*sorted([abs(row["low"]), abs(row["high"])]))
    return (
        f"{name} {'rises' if slope > 0 else 'falls'} by {units.rate(abs(slope))} ({interval}{ends})"
    )


def _bends(slopes: Row, count: int, units: RateUnits) -> str:
    bending, row = slopes["bending"], slopes.get("fastest_recently")
    if not bending:
        return ""
    how_many = "The" if bending == count else "One" if bending == 1 else f"{bending:,}"
    text = f" {how_many} {'trend bends' if bending == 1 else 'trends bend'}"
    if not row:
        return f"{text}."
    rate, since = units.rate(row["recent_slope"]), units.moment(row["recent_start"])
    if count == 1:
        ends = units.between(row["recent_low"], row["recent_high"])
        return f"{text}: since {since} its slope is {rate} ({ends})."
    return f"{text}: since {since}, {quoted(row['series'])} has a slope of {rate}."


def _steepest(slopes: Row, count: int, units: RateUnits) -> str:
    row = slopes["steepest"]
    rate, name = row["steepest_rate"], quoted(row["series"])
    peak = f"{units.rate(abs(rate))} at {units.moment(row['steepest_time'])}"
    if count == 1:
        return (
            f"{name} is a curve that {'rises' if rate > 0 else 'falls'} fastest, by {peak}. "
            f"Its overall slope is {units.bare(row['slope'])} "
            f"({units.between(row['low'], row['high'])})."
        )
    share = "All" if slopes["curves"] == count else f"{slopes['curves']:,} of"
    return (
        f"{share} {count:,} series are curves. The steepest, {name}, "
        f"{'rises' if rate > 0 else 'falls'} by {peak}."
    )


def _verdict(comparison: Row, alpha: float, units: RateUnits, curves: bool) -> str:
    p = p_value(comparison["pvalue"])
    if comparison["pvalue"] > alpha:
        return f"No evidence that the trends differ ({p})."
    if not comparison["differing"]:
        return f"The trends differ ({p}), though no one pair clearly does."
    text = _gain(comparison["widest"], units, curves)
    return f"{text[0].upper()}{text[1:]}: the trends differ ({p})."


def _bound(comparison: Row, units: RateUnits) -> str:
    pair = comparison["widest"]
    return (
        f"The slopes farthest apart, of {quoted(pair['first'])} and {quoted(pair['second'])}, "
        f"differ by {units.rate(pair['difference'])} ({units.between(pair['low'], pair['high'])})."
    )


def _gain(pair: Row, units: RateUnits, curves: bool) -> str:
    """By the slopes where those clearly differ, and otherwise by the largest span."""
    span = max(_runs(pair["spans"]), key=lambda span: abs(span["change"]))
    by_slope = pair["low"] * pair["high"] > 0 and not curves
    size = pair["difference"] if by_slope else span["change"]
    names = [
        "the others" if name == OTHERS_NAME else quoted(name)
        for name in (pair["first"], pair["second"])
    ]
    ahead, behind = names if size > 0 else names[::-1]
    rises = "rise" if ahead == "the others" else "rises"
    when = f"from {units.moment(span['start'])} to {units.moment(span['end'])}"
    if not by_slope:
        return f"{ahead} {rises} by {units.amount(abs(size))} relative to {behind} {when}"
    ends = units.between(*sorted([abs(pair["low"]), abs(pair["high"])]))
    text = f"{ahead} {rises} by {units.rate(abs(size))} ({ends}) relative to {behind}"
    throughout = (span["start"], span["end"]) == (pair["start"], pair["end"])
    return text if throughout or span["change"] * size < 0 else f"{text}, most {when}"


def _runs(spans: list[Row]) -> list[Row]:
    """Adjoining spans in one direction as one, whatever their rates."""
    runs = [dict(spans[0])]
    for span in spans[1:]:
        if runs[-1]["end"] == span["start"] and runs[-1]["change"] * span["change"] > 0:
            runs[-1] |= {"end": span["end"], "change": runs[-1]["change"] + span["change"]}
        else:
            runs.append(dict(span))
    return runs


def _groups(groups: list[list[str]]) -> list[str]:
    if len(groups) == 1 or max(map(len, groups)) == 1:
        return []
    shown = [joined([quoted(name) for name in group]) for group in groups[:_MOST_GROUPS]]
    more = len(groups) - len(shown)
    rest = f"; and {counted(more, 'more group')}" if more else ""
    return [f"Groups in which no two trends differ, the fastest first: {'; '.join(shown)}{rest}."]


def _methods(summary: Row) -> list[str]:
    slopes = summary["slopes"]
    tests = [
        text
        for text, used in (
            ("the seasonal Mann-Kendall test (Hirsch and Slack 1984)", slopes["seasonal"]),
            (
                "the Mann-Kendall test corrected for autocorrelation (Hamed and Rao 1998)",
                slopes["seasonal"] < summary["series"],
            ),
        )
        if used
    ]
    sentences = [
        "Slopes were fitted by least squares, beside harmonics of any seasons. Their intervals "
        "were averaged over AR(1), AR(2) and ARMA(1,1) models of the noise and over polynomial "
        "trends, each weighted by its restricted likelihood.",
        f"Sen's slope (Sen 1968) is given with {' or '.join(tests)}.",
    ]
    if summary["series"] > 1:
        sentences.append("Counts of trends control the false discovery rate (Benjamini-Hochberg).")
    if "comparison" in summary:
        sentences.append(
            "Trends were compared through the differences between series, by a likelihood ratio "
            "averaged over lines, curves, bumps and steps and over the same noise models, with "
            "Holm's adjustment for pairs."
        )
    return sentences
