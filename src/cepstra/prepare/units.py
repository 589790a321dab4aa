"""Bring series whose times count different units to one unit."""

from pathlib import Path

from cepstra.core.calendars import decimal_years
from cepstra.core.raw import RawSeries
from cepstra.core.time import SECONDS_A_UNIT, YEARS, TimeScale
from cepstra.errors import CepstraError
from cepstra.prepare.log import Log


def common_unit(series: list[RawSeries], log: Log) -> list[RawSeries]:
    """Dates become decimal years, and durations take the first series' unit."""
    examples = {(one.scale.unit, one.scale.calendar): one for one in series}
    first = series[0]
    if len(examples) == 1 and first.scale.unit != "ms":
        return series
    for (unit, calendar), one in examples.items():
        if calendar != first.scale.calendar or (
            unit != first.scale.unit and not {unit, first.scale.unit} <= set(SECONDS_A_UNIT)
        ):
            raise CepstraError(
                f"{first.name!r} ({Path(first.file).name}) is timed in {_described(first)}, and "
                f"{one.name!r} ({Path(one.file).name}) in {_described(one)}.",
                "Name a missing unit with read.time_unit, or use separate datasets.",
            )
    if first.scale.calendar:
        log.note("time_converted", "Dates became decimal years, as in the other series.")
        return [
            one._replace(times=decimal_years(one.times), scale=YEARS)
            if one.scale.unit == "day"
            else one
            for one in series
        ]
    unit = "s" if first.scale.unit == "ms" else first.scale.unit
    log.note("time_converted", f"All times were converted to one unit, {unit}.")
    return [
        one._replace(times=one.times * ratio, scale=TimeScale(unit))
        for one in series
        for ratio in [SECONDS_A_UNIT[one.scale.unit] / SECONDS_A_UNIT[unit]]
    ]


def _described(one: RawSeries) -> str:
    if one.scale.calendar:
        return "dates"
    return {"sample": "row numbers", "time unit": "no stated unit"}.get(
        one.scale.unit, f"elapsed time ({one.scale.unit})"
    )
