"""Long tables: find the columns that say which series a row belongs to, and group the rows."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cepstra.core.arrays import Floats, Integers
from cepstra.errors import CepstraError, listed
from cepstra.io.options import ReadOptions, as_list
from cepstra.io.tables.axis import Axis
from cepstra.io.tables.columns import Coded, Column, Table
from cepstra.io.tables.repeats import restarts
from cepstra.io.tables.spellings import warn_of_spellings
from cepstra.io.tables.vocabulary import names_band, names_identifier
from cepstra.io.tables.words import find_column
from cepstra.io.text.dialect import unguarded

_MANY_REPEATS = 0.2  # The share of repeated times at which an unnamed column may explain them.
_REACH = 40
_FEWEST_ROWS = 3  # Of a numbered series. Measurements coincide in pairs by chance.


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
