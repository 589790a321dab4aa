"""Which cycles the series have."""

from typing import Any

from cepstra.report.blocks import Part, Results
from cepstra.report.figures.periods import folded_figure, peaks_figure
from cepstra.report.sizes import (
    duration,
    significant,
    suited_unit,
    with_interval,
    with_plain_pvalues,
)
from cepstra.report.words import Clock, joined, p_value, quoted

Row = dict[str, Any]

_MOST_NAMED = 2
_MOST_FURTHER = 2
_NOTABLE = 0.1  # Of the main amplitude. Weaker cycles are left to the table.


def part_of(periods: Results, read: Results) -> Part:
    summary, drawn = periods.summary, periods.view["drawn"]
    clock, unit = Clock(summary["unit"], read.summary["calendar"]), read.summary["value_unit"]
    part = Part("Are there cycles?")
    part.add_notes(summary["notes"])
    part.findings.append(_finding(summary, clock, unit))
    figure = peaks_figure(drawn, summary["searched"], clock, unit)
    if summary["cycles"]:
        part.lead.append(figure)
        part.notes += _further(summary["cycles"], clock)
    else:
        part.evidence.append(figure)
    if folded := [one for one in drawn if "fold" in one]:
        part.evidence.append(folded_figure(folded, clock, unit))
    part.add_table(
        "Significant peaks, each series' strongest first. Low and high bound the period: a 95% "
        "interval, or 80% of the power of a broad peak. The amplitude is half the swing.",
        with_plain_pvalues(periods.tables.get("periods")),
    )
    weighted = ", weighted by the stated uncertainties," * summary["weighted"]
    part.methods.append(
        f"Periods were sought in the Lomb-Scargle periodogram (Scargle 1982){weighted} after a "
        "quadratic trend was removed. Peaks were tested against a fitted mixture of red noises, "
        "allowing for the search over frequencies (Baluev 2008), with the rate of false "
        f"discoveries over series held at {100 * summary['alpha']:g}%."
    )
    return part


def _finding(summary: Row, clock: Clock, unit: str) -> str:
    searched, cycles = summary["searched"], summary["cycles"]
    if not cycles:
        return "No cycle stands out from the noise."
    main, count = cycles[0], len(cycles[0]["names"])
    factor, own = suited_unit(main["period"], clock)
    period, interval = with_interval(*(main[key] * factor for key in ("period", "low", "high")))
    spread = f"{'mostly ' * main['broad']}{interval}; " * bool(interval)
    who = ""
    if searched > 1:
        named = joined(list(map(quoted, main["names"])))
        who = f" in {named if count <= _MOST_NAMED else f'{count:,} of {searched:,} series'}"
        who = f" in {'both' if count == 2 else 'all'} series" if count == searched else who
    unit = f"× {unit}" if unit[:1].isdigit() else unit
    size = f"{'up to ' * (count > 1)}{significant(main['amplitude'], 2)} {unit}".rstrip()
    text = (
        f"A cycle of {period} {own.plural} ({spread}{p_value(main['pvalue'])}){who} has an "
        f"amplitude of {size}."
    )
    notable = [cycle for cycle in cycles[1:] if cycle["amplitude"] > _NOTABLE * main["amplitude"]]
    further = [duration(cycle["period"], clock) for cycle in notable[:_MOST_FURTHER]]
    if further:
        return f"{text} {'Others last' if further[1:] else 'Another lasts'} {joined(further)}."
    return text + (f" Its alias is at {duration(main['alias'], clock)}." if main["alias"] else "")


def _further(cycles: list[Row], clock: Clock) -> list[str]:
    return [
        f"The peak at {duration(cycle['alias'], clock)} is an alias of the cycle of "
        f"{duration(cycle['period'], clock)}: the times of the observations make it."
        for cycle in cycles[: 1 + _MOST_FURTHER]
        if cycle["alias"]
    ]
