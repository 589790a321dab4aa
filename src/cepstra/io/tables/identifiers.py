"""Long tables: find the columns that say which series a row belongs to, and group the rows."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from cepstra.core.arrays import Floats, Integers
from cepstra.errors import CepstraError, listed
from cepstra.io.options import ReadOptions, as_list
from cepstra.io.tables.columns import Coded, Column, Table
from cepstra.io.tables.irregular_times import restarts
from cepstra.io.tables.time_axis import Axis
from cepstra.io.text.dialect import unguarded
from cepstra.io.text.rows import find_column
from cepstra.io.vocabulary import names_band, names_identifier, words

_MANY_REPEATS = 0.2  # The share of repeated times at which an unnamed column may explain them.
_REACH = 40
_FEWEST_ROWS = 3  # Of a numbered series. Measurements coincide in pairs by chance.

RARE = 0.1  # A state with under this share of the commonest one's rows is a start-up or a fault.

_STATE = re.compile(r"\b(led|state|flags?|channel|ch|excitation|laser|wavelength|source|filter)\b")
_OF_THE_CALENDAR = re.compile(
    r"season|seas|quarter|qtr|q|month|(week ?)?day|dow|hour|period|half|shift"
)
_PACKED_LEDS = ("led state", "flags")  # The three lowest bits are the LEDs; the rest are inputs.
_MOST_STATES = 8
_FEWEST_TURNS = 8
_IN_TURN = 0.9  # Dropped frames break the order now and then.
_SAMPLE = 2000
_LED_CODES = 8


@dataclass(frozen=True)
class Group:
    """The rows of one identifier, in order of time."""

    name: str
    rows: Integers | slice
    times: Floats
    repeats: bool
    first: int = 0  # One of its rows, which holds what they all share.


def find_identifiers(
    table: Table, candidates: list[Column], axis: Axis, options: ReadOptions
) -> list[Column]:
    """A column named like an identifier, and others for as long as they explain repeated times."""
    if options.id is not None:
        wanted = [name for name in as_list(options.id) if name != "none"]
        return [table.columns[find_column(table.names, name, "read.id")] for name in wanted]
    chosen: list[Column] = []
    keys = np.zeros(len(table), dtype=np.int64)
    repeats = 0 if _rises(axis.times) else int(np.isfinite(axis.times).sum()) - axis.distinct
    ranked = sorted(candidates[:_REACH], key=lambda c: (not names_identifier(c.name), c.is_numeric))
    for column in ranked if options.layout != "wide" else []:
        named = names_identifier(column.name) and (column.is_whole or not column.is_numeric)
        needed = repeats > (0 if named else _MANY_REPEATS * len(table)) or (named and not chosen)
        if not needed or not (named or _could_identify(column)):
            continue
        levels, codes = _filled(column)
        if not 1 < len(levels) <= len(table) / 2:
            continue
        finer = _combined(keys, codes) if chosen else codes
        left = _repeats(finer, axis.times) if repeats else 0
        if _explains(column, named, repeats, left):
            chosen.append(column)
            keys, repeats = finer, left
    if options.layout == "long" and not chosen:
        raise CepstraError("No column tells the series apart.", "Name it with read.id.")
    return chosen


def _rises(times: Floats) -> bool:
    return bool((times[1:] > times[:-1]).all())


def _could_identify(column: Column) -> bool:
    """Words, or a number whose every level is on several rows."""
    if not column.is_numeric:
        return True
    counts = np.unique(column.observed, return_counts=True)[1]
    return len(column.observed) == column.size and counts.min() >= _FEWEST_ROWS


def _explains(column: Column, named: bool, before: int, after: int) -> bool:
    """Given how many times repeat without the column, and with it."""
    if before:
        return after < before if named or not column.is_numeric else after <= 0.55 * before
    # With no time repeated, numbered stations follow each other, each in one run of rows.
    codes = _filled(column).codes
    if not column.is_numeric or names_band(column.name):
        return True
    return np.count_nonzero(np.diff(codes)) == codes.max()


def _combined(keys: Integers, codes: Integers) -> Integers:
    return np.unique(keys * (codes.max() + 1) + codes, return_inverse=True)[1]


def _order(keys: Integers, times: Floats) -> Integers | slice:
    """The rows by key and then by time, with no more sorting than it takes."""
    order: Integers | slice = slice(None)
    if (keys[1:] < keys[:-1]).any():
        order = np.argsort(keys.astype(np.min_scalar_type(keys.max())), kind="stable")
    ordered = times[order]
    if ((ordered[1:] < ordered[:-1]) & _same(keys[order])).any() or np.isnan(times).any():
        return np.lexsort((times, keys))
    return order


def _same(values: np.ndarray) -> NDArray[np.bool_]:
    return values[1:] == values[:-1]


def _repeats(keys: Integers, times: Floats) -> int:
    order = _order(keys, times)
    return int(np.count_nonzero(_same(keys[order]) & _same(times[order])))


def _filled(column: Column) -> Coded:
    """An empty cell continues the identifier above it, as under a merged cell."""
    levels, codes = column.coded
    if "" not in levels or codes[0] == levels.index(""):
        return column.coded
    blank = levels.index("")
    filled = codes[np.maximum.accumulate(np.where(codes == blank, 0, np.arange(len(codes))))]
    return Coded([level for level in levels if level], filled - (filled > blank))


def levels_of(identifier: Column, groups: list[Group]) -> list[str]:
    """What the identifier says on the rows of each group."""
    levels, codes = _filled(identifier)
    return [unguarded(levels[codes[group.first]]) for group in groups]


def find_groups(
    table: Table, identifiers: list[Column], axis: Axis, used: NDArray[np.bool_]
) -> list[Group]:
    """The used rows of each identifier."""
    if not identifiers and used.all() and _rises(axis.times):
        return [Group("", slice(None), axis.times, False)]
    factors = [_filled(column) for column in identifiers]
    keys = factors[0].codes if factors else np.zeros(len(table), dtype=np.int64)
    for factor in factors[1:]:
        keys = _combined(keys, factor.codes)
    rows = np.arange(len(table))[_order(keys, axis.times)]
    groups = []
    for members in np.split(rows, np.flatnonzero(~_same(keys[rows])) + 1):
        parts = (unguarded(levels[codes[members[0]]]) or "unnamed" for levels, codes in factors)
        name, first = ":".join(parts), int(members[0])
        times = axis.times[members] if axis.columns else np.arange(1.0, len(members) + 1)
        members, times = members[used[members]], times[used[members]]
        groups.append(Group(name, members, times, not _rises(times), first))
    _note_groups(table, identifiers, groups)
    return groups


def split_restarts(table: Table, groups: list[Group], values: list[Floats]) -> list[Group]:
    """Where the times start over with other values, channels stand one after another."""
    result = []
    for group in groups:
        if not group.repeats or isinstance(group.rows, slice):
            result.append(group)
            continue
        order = np.argsort(group.rows)
        rows, runs = group.rows[order], restarts(group.times[order])
        if not runs or not any(_clash(group, numbers) for numbers in values):
            result.append(group)
            continue
        for number, run in enumerate(runs, 1):
            name, times = f"{group.name} part {number}".strip(), group.times[order][run]
            result.append(Group(name, rows[run], times, not _rises(times), int(rows[run][0])))
    if len(result) > len(groups):
        text = "The times start over, and each run of them was read as a series of its own. If"
        fix = "they are one series, give the full time with read.time, or set read.repeated."
        table.note("restarts", f"{text} {fix}", warning=True)
    return result


def _clash(group: Group, values: Floats) -> bool:
    """Overlapping downloads repeat their rows exactly."""
    return bool((_same(group.times) & ~_same(np.nan_to_num(values[group.rows]))).any())


def _note_groups(table: Table, identifiers: list[Column], groups: list[Group]) -> None:
    names = listed(column.label for column in identifiers)
    if identifiers and len(groups) > 1:
        table.note("layout", f"The table is long: {names} tells its series apart (read.id).")
    elif not identifiers and not _rises(np.arange(len(table))[groups[0].rows].astype(float)):
        table.note("time_order", "The rows were put in order of time.")
    for column in identifiers:
        warn_of_spellings(table, column.label, column.coded.levels)
    if any("" in column.coded.levels[1:] for column in identifiers):
        table.note("layout", f"An empty cell under {names} continues the one above it.")


def warn_of_spellings(table: Table, heading: str, names: Iterable[str]) -> None:
    spellings = defaultdict(list)
    for name in dict.fromkeys(names):
        spellings["".join(name.casefold().split())].append(name)
    if alike := [name for own in spellings.values() if len(own) > 1 for name in own]:
        text = f"Names under {heading!r} differ only in case or spacing: {listed(alike, 4)}."
        fix = "Each is read as its own series. If they are one, spell them alike."
        table.note("name_spelling", f"{text} {fix}", warning=True)


def find_state(candidates: list[Column], axis: Axis) -> Column | None:
    """The column whose states interleave several series, by its name or by its effect."""
    cycling = [c for c in map(_without_inputs, candidates[:_REACH]) if alternates(c)]
    named = [column for column in cycling if _STATE.search(words(column.name))]
    if named or (axis.scale.calendar and axis.scale.form != "moment"):
        return next(iter(named), None)
    others = [c for c in candidates[:_REACH] if c not in cycling and c.is_numeric]
    unnamed = (c for c in cycling if not _OF_THE_CALENDAR.fullmatch(words(c.name)))
    return next((c for c in unnamed if any(_separates(c, other) for other in others)), None)


def alternates(column: Column) -> bool:
    if column.size < 2 * _FEWEST_TURNS or len(set(column.sample)) > 2 * _MOST_STATES:
        return False
    if column.is_numeric and not column.is_whole:
        return False
    codes = _first_codes(column)
    counts = np.bincount(codes)
    states = int((counts >= RARE * counts.max()).sum())
    if not 2 <= states <= _MOST_STATES or len(codes) < _FEWEST_TURNS * states:
        return False
    return bool(
        (codes[states:] == codes[:-states]).mean() >= _IN_TURN <= (codes[1:] != codes[:-1]).mean()
    )


def _first_codes(column: Column) -> Integers:
    cells = [column.cell(row) for row in range(min(column.size, _SAMPLE))]
    return np.unique(cells, return_inverse=True)[1]


def _without_inputs(column: Column) -> Column:
    if (
        words(column.name) not in _PACKED_LEDS
        or not column.is_whole
        or column.observed.max() < _LED_CODES
    ):
        return column
    return replace(column, content=column.values % _LED_CODES)


def _separates(state: Column, other: Column) -> bool:
    """Whether values differ far more from one state to the next than within a state."""
    codes = _first_codes(state)
    values, period = other.values[: len(codes)], len(np.unique(codes[len(codes) // 2 :]))
    between, within = np.abs(np.diff(values)), np.abs(values[period:] - values[:-period])
    between, within = between[np.isfinite(between)], within[np.isfinite(within)]
    return bool(len(between) and len(within) and np.median(between) > 3 * np.median(within))


def as_identifier(state: Column) -> Column:
    """The states under the names that their series take, as in "LedState 2"."""
    levels, codes = state.coded
    lead = f"{state.name or 'state'} " if state.is_numeric else ""
    return replace(state, content=Coded([level and lead + level for level in levels], codes))
