"""Bring the series of a dataset to common terms: their quantities, and their unit of time."""

from collections import defaultdict
from pathlib import Path

from cepstra.core.attributes import UNSTATED, Quantity
from cepstra.core.calendars import decimal_years
from cepstra.core.raw import RawSeries
from cepstra.core.time import SECONDS_A_UNIT, YEARS, TimeScale
from cepstra.errors import CepstraError
from cepstra.prepare.log import Log

_ONE_STEP = {"K", "°C"}  # A difference or a slope is the same number in both.


def with_settled_quantities(series: list[RawSeries]) -> list[RawSeries]:
    """What is unstated follows what is stated, wherever that leaves no choice."""
    stated = {(one.file, one.quantity) for one in series}
    quantities = {quantity for _, quantity in stated}
    if len(quantities) < 2:
        return series
    settled = _completed(quantities)
    known = set(settled.values()) - {UNSTATED}
    telling = {file for file, quantity in stated if quantity != UNSTATED}
    # A file that says nothing was put beside the others to be compared with them.
    adopted = known.pop() if len(known) == 1 else UNSTATED
    return [
        one._replace(quantity=settled[one.quantity] if one.file in telling else adopted)
        for one in series
    ]


def _completed(quantities: set[Quantity]) -> dict[Quantity, Quantity]:
    """Each with the only unit that its name has, or the only name that its unit has."""
    units, names = defaultdict(set), defaultdict(set)
    for quantity in quantities:
        if quantity.name and quantity.unit:
            units[quantity.name].add(quantity.unit)
            names[quantity.unit].add(quantity.name)
    settled = {}
    for quantity in quantities:
        name = quantity.name or _only(names[quantity.unit])
        unit = "K or °C" if units[name] == _ONE_STEP else quantity.unit or _only(units[name])
        settled[quantity] = Quantity(name, unit)
    return settled


def _only(choices: set[str]) -> str:
    return next(iter(choices)) if len(choices) == 1 else ""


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
