"""How fast the series change, and whether they share their trend."""

from cepstra.report.blocks import Data, Part, Picture, Results
from cepstra.report.figures import trends as figures
from cepstra.report.figures.places import by_place
from cepstra.report.parts.wavk import add_wavk
from cepstra.report.rates import RateUnits
from cepstra.report.words import counted, joined, p_value, quoted
from cepstra.trends.results import (
    OTHERS_NAME,
    ComparisonTables,
    Slopes,
    Span,
    TrendAnalysis,
    TrendPairs,
)

_MOST_GROUPS = 8
# A finding names this many series with their slopes. More get a figure of them.
_FEW_SERIES = 2


def part_of(results: Results[TrendAnalysis], data: Data) -> Part:
    result, tables = results.result, results.tables
    slopes, comparison = result.slopes, result.comparison
    count, alpha, (first, last) = slopes.n_fitted, slopes.alpha, slopes.span
    # Rounded, so that 29 years of months do not fall a last bit short of being spoken in decades.
    units = RateUnits.of(data.time_scale, data.quantity, float(f"{last - first:.10g}"))
    part = Part("How fast do they change?" if count > 1 else "How fast does it change?")
    part.add_notes(result.notes)
    if slopes.cycles:
        part.done.append(f"allowed for {slopes.cycles}")
    curves = 2 * slopes.n_curves > count
    moving = slopes.n_rising + slopes.n_falling > 0
    if curves:
        part.findings.append(_steepest(slopes, units))
    else:
        part.findings.append(_rates(slopes, units) + _bends(slopes, units))
    if count > _FEW_SERIES and moving:
        part.notes.append(
            f"Of {count:,} series, {slopes.n_rising:,} clearly rise, {slopes.n_falling:,} fall "
            f"and {slopes.n_bending:,} bend, at a false discovery rate of {100 * alpha:g}%."
        )
    if comparison:
        differ = comparison.pvalue <= alpha
        told = part.findings if differ or moving or curves else part.notes
        told.append(_verdict(comparison, alpha, units, curves))
        part.notes += _groups(comparison.groups) if differ else [_bound(comparison.pairs, units)]
    part.lead.append(figures.lines(result.trends, count, units, moving or curves))
    if mapped := _map(slopes, data, units, curves):
        part.lead += mapped
    if count > _FEW_SERIES and not curves:
        side_by_side = figures.slopes(slopes, comparison, units)
        (part.evidence if mapped else part.lead).insert(0, side_by_side)
    if comparison and len(comparison.pairs) > 1 and OTHERS_NAME not in comparison.pairs.second:
        part.add_figure(figures.pairs, comparison, alpha, units)
    if result.differences:
        part.add_figure(figures.differences, result.differences, units)
    ends = f"The bounds are those of {100 * (1 - alpha):g}% intervals."
    part.add_table(
        f"Each series' slope, with Sen's slope and Mann-Kendall. {ends}", tables["slopes"]
    )
    part.add_table(
        f"Each pair: the difference of its slopes, and the test of any shape. {ends}",
        tables.get("trend_pairs"),
    )
    part.add_table("When the trends part, and by how much.", tables.get("trend_spans"))
    part.methods += _methods(result)
    if result.wavk:
        add_wavk(part, result.wavk, tables, data.time_scale)
    return part


def _map(slopes: Slopes, data: Data, units: RateUnits, curves: bool) -> list[Picture]:
    rates, what = (slopes.steepest_rate, "steepest rate") if curves else (slopes.slope, "slope")
    label, values = f"{what.capitalize()} ({units.unit})", units.scale * rates
    return by_place("trend_map", data, slopes.series, values, label, f"Each series' {what}")


def _rates(slopes: Slopes, units: RateUnits) -> str:
    lowest, highest = slopes.extremes
    interval = f"{100 * (1 - slopes.alpha):g}% interval "
    if slopes.n_fitted == 1:
        return f"{_own_rate(slopes, highest, units, interval)}."
    if not slopes.n_rising + slopes.n_falling:
        widest = units.between(slopes.low[lowest], slopes.high[highest])
        return f"No series shows a clear trend ({widest} {units.unit})."
    if slopes.n_fitted == _FEW_SERIES:
        higher = _own_rate(slopes, highest, units, interval)
        return f"{higher}; {_own_rate(slopes, lowest, units, '')}."
    slow, fast = sorted([lowest, highest], key=lambda row: abs(slopes.slope[row]))
    return (
        f"Slopes run from {units.bare(slopes.slope[slow])} ({quoted(slopes.series[slow])}) to "
        f"{units.rate(slopes.slope[fast])} ({quoted(slopes.series[fast])}, {interval}"
        f"{units.between(slopes.low[fast], slopes.high[fast])})."
    )


def _own_rate(slopes: Slopes, row: int, units: RateUnits, interval: str) -> str:
    name, slope = quoted(slopes.series[row]), slopes.slope[row]
    low, high = slopes.low[row], slopes.high[row]
    if slopes.pvalue[row] > slopes.alpha:
        return f"{name} shows no clear trend ({units.between(low, high)} {units.unit})"
    ends = units.between(*sorted([abs(low), abs(high)]))
    return (
        f"{name} {'rises' if slope > 0 else 'falls'} by {units.rate(abs(slope))} ({interval}{ends})"
    )


def _bends(slopes: Slopes, units: RateUnits) -> str:
    bending, row = slopes.n_bending, slopes.fastest_recently
    if not bending:
        return ""
    how_many = "The" if bending == slopes.n_fitted else "One" if bending == 1 else f"{bending:,}"
    text = f" {how_many} {'trend bends' if bending == 1 else 'trends bend'}"
    if row is None:
        return f"{text}."
    rate, since = units.rate(slopes.recent_slope[row]), units.moment(slopes.recent_start[row])
    if slopes.n_fitted == 1:
        ends = units.between(slopes.recent_low[row], slopes.recent_high[row])
        return f"{text}: since {since} its slope is {rate} ({ends})."
    return f"{text}: since {since}, {quoted(slopes.series[row])} has a slope of {rate}."


def _steepest(slopes: Slopes, units: RateUnits) -> str:
    row, count = slopes.steepest, slopes.n_fitted
    assert row is not None
    rate, name = slopes.steepest_rate[row], quoted(slopes.series[row])
    peak = f"{units.rate(abs(rate))} at {units.moment(slopes.steepest_time[row])}"
    if count == 1:
        return (
            f"{name} is a curve that {'rises' if rate > 0 else 'falls'} fastest, by {peak}. "
            f"Its overall slope is {units.bare(slopes.slope[row])} "
            f"({units.between(slopes.low[row], slopes.high[row])})."
        )
    share = "All" if slopes.n_curves == count else f"{slopes.n_curves:,} of"
    return (
        f"{share} {count:,} series are curves. The steepest, {name}, "
        f"{'rises' if rate > 0 else 'falls'} by {peak}."
    )


def _verdict(comparison: ComparisonTables, alpha: float, units: RateUnits, curves: bool) -> str:
    p = p_value(comparison.pvalue)
    if comparison.pvalue > alpha:
        return f"No evidence that the trends differ ({p})."
    if not len(comparison.pairs.differing):
        return f"The trends differ ({p}), though no one pair clearly does."
    text = _gain(comparison, units, curves)
    return f"{text[0].upper()}{text[1:]}: the trends differ ({p})."


def _bound(pairs: TrendPairs, units: RateUnits) -> str:
    row = pairs.widest
    return (
        f"The slopes farthest apart, of {quoted(pairs.first[row])} and "
        f"{quoted(pairs.second[row])}, differ by {units.rate(pairs.difference[row])} "
        f"({units.between(pairs.low[row], pairs.high[row])})."
    )


def _gain(comparison: ComparisonTables, units: RateUnits, curves: bool) -> str:
    """The widest pair: by its slopes where those clearly differ, or else by its largest span."""
    pairs, row = comparison.pairs, comparison.pairs.widest
    span = max(_runs(comparison.spans[row]), key=lambda span: abs(span.change))
    by_slope = pairs.low[row] * pairs.high[row] > 0 and not curves
    size = pairs.difference[row] if by_slope else span.change
    names = [
        "the others" if name == OTHERS_NAME else quoted(name)
        for name in (pairs.first[row], pairs.second[row])
    ]
    ahead, behind = names if size > 0 else names[::-1]
    rises = "rise" if ahead == "the others" else "rises"
    when = f"from {units.moment(span.start)} to {units.moment(span.end)}"
    if not by_slope:
        return f"{ahead} {rises} by {units.amount(abs(size))} relative to {behind} {when}"
    ends = units.between(*sorted([abs(pairs.low[row]), abs(pairs.high[row])]))
    text = f"{ahead} {rises} by {units.rate(abs(size))} ({ends}) relative to {behind}"
    throughout = (span.start, span.end) == (pairs.start[row], pairs.end[row])
    return text if throughout or span.change * size < 0 else f"{text}, most {when}"


def _runs(spans: list[Span]) -> list[Span]:
    """Adjoining spans in one direction as one, whatever their rates."""
    runs = spans[:1]
    for span in spans[1:]:
        if runs[-1].end == span.start and runs[-1].change * span.change > 0:
            runs[-1] = Span(runs[-1].start, span.end, runs[-1].change + span.change)
        else:
            runs.append(span)
    return runs


def _groups(groups: list[list[str]]) -> list[str]:
    if len(groups) == 1 or max(map(len, groups)) == 1:
        return []
    shown = [joined([quoted(name) for name in group]) for group in groups[:_MOST_GROUPS]]
    more = len(groups) - len(shown)
    rest = f"; and {counted(more, 'more group')}" if more else ""
    return [f"Groups in which no two trends differ, the fastest first: {'; '.join(shown)}{rest}."]


def _methods(result: TrendAnalysis) -> list[str]:
    slopes, tests = result.slopes, []
    if slopes.n_seasonal:
        tests.append("the seasonal Mann-Kendall test (Hirsch and Slack 1984)")
    if slopes.n_seasonal < slopes.n_fitted:
        tests.append("the Mann-Kendall test corrected for autocorrelation (Hamed and Rao 1998)")
    sentences = [
        "Slopes were fitted by least squares, beside harmonics of any seasons. Their intervals "
        "were averaged over AR(1), AR(2) and ARMA(1,1) models of the noise and over polynomial "
        "trends, each weighted by its restricted likelihood.",
        f"Sen's slope (Sen 1968) is given with {' or '.join(tests)}.",
    ]
    if slopes.n_fitted > 1:
        sentences.append("Counts of trends control the false discovery rate (Benjamini-Hochberg).")
    if result.comparison:
        sentences.append(
            "Trends were compared through the differences between series, by a likelihood ratio "
            "averaged over lines, curves, bumps and steps and over the same noise models, with "
            "Holm's adjustment for pairs."
        )
    return sentences
