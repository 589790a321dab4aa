"""Tables as TSV that spreadsheets open as text, and summaries as strict JSON."""

import csv
import io
import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

Table = Mapping[str, Any]
"""Columns of one length, by name."""

_PREVIEW_ROWS = 500
_FORMULA_STARTS = ("=", "+", "-", "@", "'", "\t", "\r")


def from_rows(rows: Iterable[Mapping[str, Any]]) -> dict[str, list[Any]]:
    """Columns from rows. A cell that a row lacks is empty."""
    rows = list(rows)
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name) for row in rows] for name in names}


def to_rows(table: Table) -> list[dict[str, Any]]:
    return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]


def row_count(table: Table) -> int:
    return max(map(len, table.values()), default=0)


def stacked(tables: Iterable[Table], columns: Iterable[str]) -> Table:
    """The tables one under another. A column that one lacks is empty there."""
    stack: dict[str, list[Any]] = {name: [] for name in columns}
    for table in tables:
        empty = [None] * row_count(table)
        for name, column in stack.items():
            column += cells_of(table.get(name, empty))
    return stack


@dataclass(frozen=True)
class Preview:
    """The first rows of a table, for the report. `file` names the TSV with all `total` of them."""

    columns: dict[str, list[Any]]
    total: int
    file: str | None


def preview(table: Table, file: str | None = None, most: int = _PREVIEW_ROWS) -> Preview:
    columns = {name: cells_of(column[:most]) for name, column in table.items()}
    return Preview(columns, row_count(table), file)


def tsv(table: Table) -> str:
    return tsv_of_columns(table.keys(), table.values())


def tsv_of_columns(header: Iterable[str], columns: Iterable[Any]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(zip(*(map(_cell, _unwrapped(column)) for column in columns), strict=True))
    return text.getvalue()


def _cell(value: Any) -> str:
    if isinstance(value, float):
        # Ten digits hide the last-bit differences between processors.
        return "" if math.isnan(value) else f"{value + 0.0:.10g}"
    if isinstance(value, str):
        return "'" + value if value.startswith(_FORMULA_STARTS) else value
    if value is None:
        return ""
    return str(value).lower()


def cells_of(column: Any) -> list[Any]:
    return list(_unwrapped(column))


def _unwrapped(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value


def strict_json(value: Any) -> str:
    return json.dumps(_plain(value), indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def _plain(value: Any) -> Any:
    value = _unwrapped(value)
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.10g}") if math.isfinite(value) else None
    return value
