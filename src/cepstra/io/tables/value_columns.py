"""Choose the columns that hold series, and say what the others are."""

import re
from collections import defaultdict

import numpy as np

from cepstra.core.attributes import Quantity
from cepstra.core.time import UNKNOWN, TimeScale
from cepstra.errors import CepstraError, listed
from cepstra.io.options import ReadOptions, as_list
from cepstra.io.tables.axis import Axis
from cepstra.io.tables.columns import Column, Table
from cepstra.io.tables.companions import attach_errors
from cepstra.io.tables.light_curves import is_light_curve, without_limits
from cepstra.io.tables.roles import auxiliary_roles
from cepstra.io.tables.words import find_column

_FEW_COLUMNS = 12
_DECIMAL = re.compile(r"\W{0,2}\d+([.,]\d+[^-/.\d]*|[^\w]*)$")


def value_columns(
    table: Table, candidates: list[Column], axis: Axis, options: ReadOptions
) -> list[Column]:
    if options.columns is not None:
        wanted = as_list(options.columns)
        chosen = (table.columns[find_column(table.names, c, "read.columns")] for c in wanted)
        return [without_limits(table, column) for column in chosen]
    candidates = [without_limits(table, column) for column in candidates]
    numeric = [column for column in candidates if column.is_numeric]
    numeric = [column for column in numeric if not _is_censored(column)] or numeric
    roles = auxiliary_roles(numeric, bool(axis.columns))
    if not axis.scale.calendar and is_light_curve(numeric, axis.times):
        roles[numeric[1]] = "uncertainty, by its size"
        roles |= dict.fromkeys(numeric[2:], "seeing or sky, by its place")
        numeric[0].quantity = Quantity("magnitude", "mag")
        axis.scale = TimeScale("day") if axis.scale == UNKNOWN else axis.scale
    roles |= dict.fromkeys(axis.rivals, "time")
    readable = set(numeric)
    for column in candidates:
        if column not in readable and (column.name or column.sample):
            roles[column] = "text" if column.sample else "no value"
    _check_text(table, axis, [column for column in candidates if roles.get(column) == "text"])
    by_role = defaultdict(list)
    for column, role in roles.items():
        by_role[role].append(column.label)
    if by_role:
        parts = "; ".join(f"{listed(names, 8)} ({role})" for role, names in by_role.items())
        table.note("columns_skipped", f"Not read as series: {parts}. To choose, set read.columns.")
    columns = [column for column in numeric if column not in roles]
    attach_errors(
        columns, [column for column, role in roles.items() if role.startswith("uncertainty")]
    )
    _check_unnamed(table, columns)
    return columns


def _check_unnamed(table: Table, columns: list[Column]) -> None:
    """Without names, only their sizes hint that some of a few columns describe the others."""
    if not 1 < len(columns) <= _FEW_COLUMNS or any(column.name for column in columns):
        return
    sizes = [np.median(np.abs(column.observed[:1000])) for column in columns]
    if max(sizes) > 10 * min(sizes):
        text = (
            "The columns have no names and differ much in size. Each is read as a series: if "
            "some are uncertainties, counts or flags, choose by number with read.columns."
        )
        table.note("unnamed_columns", text, warning=True)


def _check_text(table: Table, axis: Axis, columns: list[Column]) -> None:
    """Text that may be numbers gone wrong, or a sign that the layout is not understood."""
    flags = all(len(cell) <= 2 for column in columns for cell in column.sample)
    if (
        columns
        and not axis.columns
        and not any(table.names)
        and not (flags and table.columns[0].is_numeric)
    ):
        raise CepstraError(
            "The layout is not known: there is no header and no time column, and text stands "
            "among the numbers.",
            "Add a header, or set read.time and read.columns.",
            place=table.place(0),
        )
    numberlike = [c.label for c in columns if any(map(_DECIMAL.match, c.sample))]
    if numberlike:
        text = f"{listed(numberlike)} hold numbers mixed with text, and are not read."
        table.note("mixed_columns", f"{text} To see why, name them in read.columns.", True)


def _is_censored(column: Column) -> bool:
    """Over a tenth of the values are bounds such as "<31", and no slip that could be corrected."""
    unread = column.numbers.unread
    if len(unread) <= max(len(column.observed) / 9, 2):
        return False
    return all(column.cell(row)[0] in "<>≤≥" for row in unread)
