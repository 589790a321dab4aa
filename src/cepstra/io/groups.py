"""Long tables: find the columns that say which series a row belongs to, and group the rows."""

from dataclasses import dataclass

import numpy as np

from cepstra.errors import CepstraError, listed
from cepstra.io.axis import Axis
from cepstra.io.dialect import unguarded
from cepstra.io.options import ReadOptions, as_list
from cepstra.io.table import Column, Table
from cepstra.io.vocabulary import names_identifier
from cepstra.io.words import find_column
from cepstra.series import Floats, Integers

_MANY_REPEATS = 0.2  # The share of repeated times at which an unnamed column may explain them.


@dataclass(frozen=True)
class Group:
    """The rows of one identifier, in order of time."""

    name: str
    rows: Integers | slice
    times: Floats
    repeats: bool


def find_identifiers(
    table: Table, candidates: list[Column], axis: Axis, options: ReadOptions
) -> list[Column]:
    """Columns named like identifiers, and others for as long as they explain repeated times."""
    if options.id is not None:
        wanted = [name for name in as_list(options.id) if name != "none"]
        return [table.columns[find_column(table.names, name, "read.id")] for name in wanted]
    if options.layout == "wide":
        return []
    chosen: list[Column] = []
    groups = np.zeros(len(table), dtype=np.int64)
    times = np.unique(axis.times, return_inverse=True)[1] if not _rises(axis.times) else None
    valid = np.isfinite(axis.times)
    repeats = 0 if times is None else _repeats(groups[valid], times[valid])
    ranked = sorted(candidates[:40], key=lambda c: (not names_identifier(c.name), c.is_numeric))
    for column in ranked:
        named = names_identifier(column.name) and (column.is_whole or not column.is_numeric)
        needed = repeats > (0 if named else _MANY_REPEATS * len(table))
        if not (needed or (named and not chosen)) or (
            column.is_numeric and not named and not _is_code(column)
        ):
            continue
        levels, codes = _levels(column)
        if not 1 < len(levels) <= len(table) / 2:
            continue
        finer = np.unique(groups * len(levels) + codes, return_inverse=True)[1]
        left = 0 if times is None else _repeats(finer[valid], times[valid])
        if _explains(column, named, repeats, left, codes):
            chosen.append(column)
            groups, repeats = finer, left
    if options.layout == "long" and not chosen:
        raise CepstraError("No column tells the series apart.", "Name it with read.id.")
    return chosen


def _rises(times: Floats) -> bool:
    return bool((np.diff(times) > 0).all())


def _is_code(column: Column) -> bool:
    """A number with few levels, each as often as a series would be."""
    counts = np.unique(column.observed, return_counts=True)[1]
    return len(column.observed) == len(column.values) and counts.min() >= 3


def _explains(column: Column, named: bool, before: int, after: int, codes: Integers) -> bool:
    if before:
        return after < before if named or not column.is_numeric else after < 0.05 * before
    # With no time repeated, stations follow each other, each in one run of rows.
    return np.count_nonzero(np.diff(codes)) == codes.max() or not column.is_numeric


def _repeats(groups: Integers, times: Integers) -> int:
    keys = np.sort(groups * (int(times.max(initial=0)) + 1) + times)
    return int(np.count_nonzero(np.diff(keys) == 0))


def _levels(column: Column) -> tuple[list[str], Integers]:
    """An empty cell continues the identifier above it, as under a merged cell."""
    levels, codes = column.factorize
    if "" not in levels or codes[0] == levels.index(""):
        return levels, codes
    blank = levels.index("")
    filled = codes[np.maximum.accumulate(np.where(codes == blank, 0, np.arange(len(codes))))]
    return [level for level in levels if level], filled - (filled > blank)


def find_groups(
    table: Table, identifiers: list[Column], axis: Axis, used: np.ndarray
) -> list[Group]:
    times = axis.times
    if not identifiers and used.all() and _rises(times):
        return [Group("", slice(None), times, False)]
    keys = np.zeros(len(table), dtype=np.int64)
    factors = [_levels(column) for column in identifiers]
    for levels, codes in factors:
        keys = np.unique(keys * len(levels) + codes, return_inverse=True)[1]
    rows = np.flatnonzero(used)
    rows = rows[np.lexsort((times[rows], keys[rows]))]
    groups = []
    for members in np.split(rows, np.flatnonzero(np.diff(keys[rows])) + 1) if len(rows) else []:
        name = ":".join(
            unguarded(levels[codes[members[0]]]) or "unnamed" for levels, codes in factors
        )
        own = (
            times[members] if axis.columns else np.arange(1.0, len(table) + 1)[members - members[0]]
        )
        groups.append(Group(name, members, own, not _rises(own)))
    if identifiers:
        names = listed(column.label for column in identifiers)
        table.note("layout", f"The table is long: {names} tells its series apart (read.id).")
        if any("" in column.factorize[0] for column in identifiers):
            table.note("layout", f"An empty cell under {names} continues the one above it.")
    elif len(rows) and (np.diff(rows) < 0).any():
        table.note("time_order", "The rows were put in order of time.")
    return groups
