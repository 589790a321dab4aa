"""Which cycles the series have."""

from cepstra.core.calendars import DAYS_PER_YEAR
from cepstra.core.time import TimeScale
from cepstra.report.blocks import Data, Part, Results
from cepstra.report.figures.periods import folded_figure, folding_period, peaks_figure
from cepstra.report.words import (
    duration,
    joined,
    p_value,
    plain_unit,
    quoted,
    significant,
    suited_unit,
    with_interval,
)
from cepstra.spectra.periods.analysis import PeriodsAnalysis, SharedCycle
from cepstra.spectra.periods.peaks import Peak

_MOST_NAMED = 2
_MOST_FURTHER = 2
_CALENDAR = {"An annual cycle": 1, "A daily cycle": 1 / DAYS_PER_YEAR}
_SAME_AS_CALENDAR = 0.01  # Seasons that shift a little over a record move its period so far.
_NOTABLE = 0.1  # Of the main amplitude. Weaker cycles are left to the table.


def part_of(results: Results[PeriodsAnalysis], data: Data) -> Part:
    analysis, unit, part = results.result, data.quantity.unit, Part("Are there cycles?")
    periods, cycles, time_scale = analysis.periods, analysis.cycles, analysis.periods.scale
    part.add_notes(analysis.notes)
    part.findings.append(_finding(cycles, periods.searched, time_scale, unit))
    if cycles:
        part.lead.append(peaks_figure(analysis.spectra, periods.searched, time_scale, unit))
        part.notes += _aliases(cycles, time_scale)
    else:
        part.add_figure(peaks_figure, analysis.spectra, periods.searched, time_scale, unit)
    if folded := [(one, own) for one in analysis.spectra if (own := folding_period(one))]:
        strongest, period = folded[0]
        # A strong cycle is what such a record is about, unless it is only the calendar's.
        part.comes_first = not _calendar_name(period, time_scale)
        if period * strongest.frequencies[0] > 1:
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
        results.tables.get("periods"),
    )
    weighted = ", weighted by the stated uncertainties," if periods.weighted else ""
    part.methods.append(
        f"Periods were sought in the Lomb-Scargle periodogram (Scargle 1982){weighted} after a "
        "quadratic trend was removed. Peaks were tested against a fitted mixture of red noises, "
        "allowing for the search over frequencies (Baluev 2008), with the rate of false "
        f"discoveries over series held at {100 * periods.alpha:g}%."
    )
    return part


def _finding(
    cycles: tuple[SharedCycle, ...], searched: int, time_scale: TimeScale, unit: str
) -> str:
    if not cycles:
        return "No cycle stands out."
    main, peak = cycles[0], cycles[0].strongest
    scale, unit = plain_unit(unit)
    size = f"{significant(scale * peak.amplitude, 2)} {unit}".rstrip()
    if len(main.names) > 1:
        size = f"up to {size}"
    text = f"{_cycle(peak, time_scale)}{_where(main.names, searched)} has an amplitude of {size}."
    others = (cycle.strongest for cycle in cycles[1:])
    notable = [other for other in others if other.amplitude > _NOTABLE * peak.amplitude]
    if further := [duration(other.period, time_scale) for other in notable[:_MOST_FURTHER]]:
        return f"{text} {'Others last' if further[1:] else 'Another lasts'} {joined(further)}."
    return f"{text} Its alias is at {duration(main.alias, time_scale)}." if main.alias else text


def _cycle(peak: Peak, time_scale: TimeScale) -> str:
    if name := _calendar_name(peak.period, time_scale):
        return f"{name} ({p_value(peak.pvalue)})"
    factor, own = suited_unit(peak.period, time_scale)
    period, interval = with_interval(*(x * factor for x in (peak.period, *peak.period_bounds)))
    evidence = p_value(peak.pvalue)
    if interval:
        evidence = f"mostly {interval}; {evidence}" if peak.broad else f"{interval}; {evidence}"
    return f"A cycle of {period} {own.plural} ({evidence})"


def _where(names: tuple[str, ...], searched: int) -> str:
    if searched == 1:
        return ""
    if len(names) == searched:
        return " in both series" if searched == 2 else " in all series"
    if len(names) > _MOST_NAMED:
        return f" in {len(names):,} of {searched:,} series"
    return f" in {joined(list(map(quoted, names)))}"


def _calendar_name(period: float, time_scale: TimeScale) -> str | None:
    near = (
        name for name, years in _CALENDAR.items() if abs(period / years - 1) < _SAME_AS_CALENDAR
    )
    return next(near, None) if time_scale.calendar else None


def _aliases(cycles: tuple[SharedCycle, ...], time_scale: TimeScale) -> list[str]:
    return [
        f"The peak at {duration(cycle.alias, time_scale)} is an alias of the cycle of "
        f"{duration(cycle.strongest.period, time_scale)}: the times of the observations make it."
        for cycle in cycles[: 1 + _MOST_FURTHER]
        if cycle.alias
    ]
