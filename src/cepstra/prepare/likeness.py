"""Settle which series are alike, where the files state their quantities only in part."""

from collections import defaultdict

from cepstra.core.attributes import UNSTATED, Quantity
from cepstra.core.raw import RawSeries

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
