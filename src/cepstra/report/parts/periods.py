"""Which cycles the series have."""

from typing import Any

from cepstra.core.calendars import DAYS_PER_YEAR
from cepstra.core.time import TimeScale
from cepstra.report.blocks import Data, Part, Results
from cepstra.report.figures.periods import folded_figure, peaks_figure
from cepstra.report.sizes import (
    duration,
    plain_unit,
    significant,
    suited_unit,
    with_interval,
)
from cepstra.report.words import joined, p_value, quoted

Row = dict[str, Any]

_MOST_NAMED = 2
_MOST_FURTHER = 2
_CALENDAR = {"An annual cycle": 1, "A daily cycle": 1 / DAYS_PER_YEAR}
_SAME_AS_CALENDAR = 0.01  # Seasons that shift a little over a record move its period so far.
_NOTABLE = 0.1  # Of the main amplitude. Weaker cycles are left to the table.


def part_of(periods: Results, data: Data) -> Part:
    summary, drawn = periods.summary, periods.view["drawn"]
    time_scale, unit = TimeScale(summary["unit"], data.time_scale.calendar), data.quantity.unit
    part = Part("Are there cycles?")
    part.add_notes(summary["notes"])
    part.findings.append(_finding(summary, time_scale, unit))
    if summary["cycles"]:
        part.lead.append(peaks_figure(drawn, summary["searched"], time_scale, unit))
        part.notes += _further(summary["cycles"], time_scale)
    else:
        part.add_figure(peaks_figure, drawn, summary["searched"], time_scale, unit)
    if folded := [one for one in drawn if "fold" in one]:
        # A strong cycle is what such a record is about, unless it is only the calendar's.
        part.comes_first = not _calendar_name(folded[0]["fold"]["period"], time_scale)
        if folded[0]["fold"]["period"] * folded[0]["frequencies"][0] > 1:
            # The record holds too few of this cycle for a periodogram to reach it.
            part.evidence += part.lead
            part.lead.clear()
        if part.comes_first or not part.lead:
            part.lead.append(folded_figure(folded, time_scale, unit))
        else:
            part.add_figure(folded_figure, folded, time_scale, unit)
    part.add_table(
        "Significant peaks, each series' strongest first. The bounds are of the period: a 95% "
        "interval, or 80% of the power of a broad peak. The amplitude is half the swing.",
        periods.tables.get("periods"),
    )
    weighted = ", weighted by the stated uncertainties," * summary["weighted"]
    part.methods.append(
        f"Periods were sought in the Lomb-Scargle periodogram (Scargle 1982){weighted} after a "
        "quadratic trend was removed. Peaks were tested against a fitted mixture of red noises, "
        "allowing for the search over frequencies (Baluev 2008), with the rate of false "
        f"discoveries over series held at {100 * summary['alpha']:g}%."
    )
    return part


def _finding(summary: Row, time_scale: TimeScale, unit: str) -> str:
    searched, cycles = summary["searched"], summary["cycles"]
    if not cycles:
        return "No cycle stands out."
    main, count = cycles[0], len(cycles[0]["names"])
    factor, own = suited_unit(main["period"], time_scale)
    period, interval = with_interval(*(main[key] * factor for key in ("period", "low", "high")))
    spread = f"{'mostly ' * main['broad']}{interval}; " * bool(interval)
    who = ""
    if searched > 1:
        named = joined(list(map(quoted, main["names"])))
        who = f" in {named if count <= _MOST_NAMED else f'{count:,} of {searched:,} series'}"
        who = f" in {'both' if count == 2 else 'all'} series" if count == searched else who
    scale, unit = plain_unit(unit)
    size = f"{'up to ' * (count > 1)}{significant(scale * main['amplitude'], 2)} {unit}".rstrip()
    cycle = f"A cycle of {period} {own.plural} ({spread}{p_value(main['pvalue'])})"
    if name := _calendar_name(main["period"], time_scale):
        cycle = f"{name} ({p_value(main['pvalue'])})"
    text = f"{cycle}{who} has an amplitude of {size}."
    notable = [cycle for cycle in cycles[1:] if cycle["amplitude"] > _NOTABLE * main["amplitude"]]
    further = [duration(cycle["period"], time_scale) for cycle in notable[:_MOST_FURTHER]]
    if further:
        return f"{text} {'Others last' if further[1:] else 'Another lasts'} {joined(further)}."
    return text + (
        f" Its alias is at {duration(main['alias'], time_scale)}." if main["alias"] else ""
    )


def _calendar_name(period: float, time_scale: TimeScale) -> str | None:
    near = (
        name for name, years in _CALENDAR.items() if abs(period / years - 1) < _SAME_AS_CALENDAR
    )
    return next(near, None) if time_scale.calendar else None


def _further(cycles: list[Row], time_scale: TimeScale) -> list[str]:
    return [
        f"The peak at {duration(cycle['alias'], time_scale)} is an alias of the cycle of "
        f"{duration(cycle['period'], time_scale)}: the times of the observations make it."
        for cycle in cycles[: 1 + _MOST_FURTHER]
        if cycle["alias"]
    ]
