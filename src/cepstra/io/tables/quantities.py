"""The quantities of a table's series, from its names, its units and the text around it."""

import re
from collections.abc import Sequence

from cepstra.core.attributes import UNSTATED, Quantity
from cepstra.io.quantities import (
    TEMPERATURE,
    channel_in,
    described,
    is_unit,
    kind_in,
    quantity_in,
    spelt,
    stem,
)
from cepstra.io.tables.columns import Column, Table
from cepstra.io.vocabulary import names_well, words

_STATED_UNIT = re.compile(r"^\W*(?:y ?|intensity )?units?\b[\s:=,;\"]+([^\t,;\n\"]+)", re.I | re.M)
_STATED_TITLE = re.compile(r"^\W*title\b[\s:=]+(.+)", re.I | re.M)
_STATED_MODE = re.compile(
    r"^\W*(?:(?:mode|file.type|measurement unit)\W+|Plate:\t.*\t)?"
    r"(absorbance|fluorescence|luminescence|OD)\b",
    re.I | re.M,
)
_NAMES_QUANTITY = re.compile(r"(element|parameter|indicator|datatype|measurement)( (name|code))?")
_NAMES_CHANNEL = re.compile(r"channel|variable|label|measure|read")
_MOST_NAMED = 300  # Columns of a table that could each be a quantity of its own.
_FEW_COLUMNS = 4  # Among more, one name of a quantity is chance.
_WEATHER_COLUMNS = 40  # And among more than these, several are.
_CODE = 2  # Letters.


def of_columns(columns: Sequence[Column], table: Table, is_long: bool) -> list[Quantity]:
    """In a long table the rows are the stations, so its columns are different things."""
    if all(column.quantity for column in columns):
        return [column.quantity or UNSTATED for column in columns]
    shared = of_table(table, columns)
    if shared.name and table.channel:  # Names below a channel are samples, even "wt-GFP".
        return [shared] * len(columns)
    # The line under the names may as well describe the samples.
    below = [column.unit for column in columns[:_MOST_NAMED] if column.unit]
    has_units = 2 * sum(is_unit(spelt(unit)) or unit == "K" for unit in below) >= len(below)
    if len(columns) > _MOST_NAMED:
        ends = {_of_column(column, has_units, "") for column in (*columns[:20], *columns[-20:])}
        if len(ends) == 1:
            return [_completed(ends.pop(), shared)] * len(columns)
    context = table.context if len(columns) <= _MOST_NAMED else ""
    found = [_of_column(column, has_units, context) for column in columns]
    if is_long and len({stem(column.name) for column in columns}) > 1:
        return [
            Quantity(own.name or stem(column.name), own.unit)
            for column, own in zip(columns, found, strict=True)
        ]
    return [_completed(own, shared) for own in _credible(found, [c.name for c in columns])]


def of_rows(identifiers: Sequence[Column], rows: Sequence[int]) -> list[Quantity]:
    """What the identifiers say of the series to which these rows belong."""
    for column in identifiers:
        levels, codes = column.coded
        if set(found := of_levels(column.name, levels)) != {UNSTATED}:
            return [found[codes[row]] for row in rows]
    return [UNSTATED] * len(rows)


def units_of_rows(table: Table, rows: Sequence[int]) -> list[str]:
    """What a column of units says, as long tables of one value column have."""
    named = (
        c for c in table.columns[:40] if words(c.name) in ("unit", "units") and not c.is_numeric
    )
    column = next(named, None)
    return [spelt(column.cell(row)) if column else "" for row in rows]


def of_levels(heading: str, levels: Sequence[str]) -> list[Quantity]:
    """What the levels of an identifier say, as TMAX and PRCP do under "element"."""
    name = words(heading)
    if _NAMES_QUANTITY.fullmatch(name):
        pairs = ((quantity_in(level), level) for level in levels)
        return [Quantity(own.name or level, own.unit) for own, level in pairs]
    if _NAMES_CHANNEL.fullmatch(name) or all("Raw Data (" in level for level in levels):
        return _credible([channel_in(level) for level in levels], levels)
    found = [quantity_in(level) for level in levels[:_MOST_NAMED]]
    complete = len(found) == len(levels) and all(quantity.name for quantity in found)
    return found if complete else [UNSTATED] * len(levels)


def of_table(table: Table, columns: Sequence[Column]) -> Quantity:
    """What the title and the settings above a table say of all its series."""
    stated = _STATED_UNIT.search(table.context)
    unit = stated[1].strip() if stated else ""
    title = _STATED_TITLE.search(table.context)
    plate = 2 * sum(names_well(column.name) for column in columns) > len(columns)
    if _has_channel(table, plate):
        named = next(map(channel_in, channel_titles(table, plate)), UNSTATED)
    else:
        named = Quantity(kind_in(title[1]) if title else "")
    by_unit = quantity_in(unit, unit if is_unit(unit) else "")
    return _completed(named, by_unit)


def channel_titles(table: Table, plate: bool) -> list[str]:
    """The title, headings and settings that say what a plate or a detector measured."""
    if not _has_channel(table, plate):
        return []
    beside = next((c.name[2:].strip() for c in table.columns[:3] if c.name[:2] == "T°"), "")
    mode = _STATED_MODE.search(table.context) if plate else None
    title = table.title if plate or not table.channel else ""
    # Above wells, a temperature is the incubator's.
    no_channel = ("", TEMPERATURE) if plate else ("",)
    said = (title, beside, table.channel, mode[1] if mode else "")
    return [text for text in said if channel_in(text).name not in no_channel]


def _has_channel(table: Table, plate: bool) -> bool:
    return plate or "Detector" in table.title or bool(table.channel)


def _of_column(column: Column, has_units: bool, context: str) -> Quantity:
    own = quantity_in(column.name, column.unit if has_units else "")
    if own.unit or not column.name or column.name not in context:
        return own
    legend = re.search(rf"^[\W\d]*{re.escape(column.name)} *[:=] *(.+)", context, re.M)
    if not legend:
        return own
    told = described(legend[1].strip())
    # One agency's RH is humidity, and another's rain.
    return told if told.name and len(column.name) <= _CODE else _completed(own, told)


def _completed(own: Quantity, shared: Quantity) -> Quantity:
    if own.name and shared.name and not shared.name.startswith(own.name):
        return own
    return Quantity(shared.name or own.name, own.unit or spelt(shared.unit))


def _credible(found: list[Quantity], names: Sequence[str]) -> list[Quantity]:
    """Among the names of places or strains, "Snow Lake" and "wt GFP" are no quantities."""
    kinds = {quantity.name for quantity in found if quantity.name}
    named = [name for name, quantity in zip(names, found, strict=True) if quantity.name]
    if len(named) == len(found) or len({quantity.unit for quantity in found}) > 1:
        return found
    spelt_out = [name for name in named if len(name) > _CODE]  # TX and TN are states too.
    if len(kinds) > 1:
        many = len(kinds) > 2 and 2 * len(spelt_out) > len(named) and len(found) <= _WEATHER_COLUMNS
        credible = many or (2 if named != spelt_out else 3) * len(named) > len(found)
    else:
        plain = all(re.fullmatch(r"[^\W_]+", name) for name in named)
        credible = len(found) <= _FEW_COLUMNS and plain and named == spelt_out
    if credible and not any(quantity.unit for quantity in found):
        return found
    return found if len(kinds) > 1 and credible else [Quantity("", q.unit) for q in found]
