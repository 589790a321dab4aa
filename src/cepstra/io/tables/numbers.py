"""The numbers of a table's value columns, with NaN for whatever stands for a missing value."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.errors import CepstraError, listed
from cepstra.io.options import ReadOptions, as_list
from cepstra.io.tables.columns import Column, Table
from cepstra.io.tables.missing import declared_codes, doubtful_code, find_codes


def read_numbers(
    table: Table, columns: list[Column], options: ReadOptions, sure: Sequence[float]
) -> list[Floats]:
    """`sure` are the codes that the file's format defines."""
    given = options.missing
    declared = declared_codes(table.context)
    missing, marks, result = Counter[str](), Counter[str](), []
    for column in columns:
        numbers = column.numbers
        _require_readable(table, column)
        values = numbers.values
        if given is not None:
            codes = [code for code in as_list(given) if not isinstance(code, str)]
        else:
            codes = find_codes(column.observed, declared) if len(column.observed) else []
        for code in dict.fromkeys([*codes, *sure]):
            missing[f"{code:g}"] += int((values == code).sum())
            values = np.where(values == code, np.nan, values)
        missing.update(numbers.missing)
        marks.update(numbers.marks)
        result.append(values)
    if given is None:
        _note_doubtful_codes(table, columns, result)
    if +missing:
        table.note("missing_codes", f"Read as missing: {_counted(+missing)} (read.missing).")
    if marks:
        table.note("marks", f"Values keep their number and lose a mark: {_counted(marks)}.")
    return result


def _note_doubtful_codes(table: Table, columns: list[Column], values: list[Floats]) -> None:
    labels = defaultdict(list)
    for column, numbers in zip(columns, values, strict=True):
        if code := doubtful_code(numbers[:: len(numbers) // 20_000 + 1]):
            labels[code].append(column.label)
    for code, names in labels.items():
        text = f"{code} stands out from the values of {listed(names)}, and was read as a number."
        fix = "If it means missing, list it under read.missing with the file's other codes."
        table.note("doubtful_code", f"{text} {fix}", warning=True)


def _require_readable(table: Table, column: Column) -> None:
    if unread := column.numbers.unread:
        more = f", nor are {len(unread) - 1:,} more cells" if len(unread) > 1 else ""
        raise CepstraError(
            f"{column.cell(unread[0])[:60]!r} is not a number{more}.",
            "Correct it, list it under read.missing, or choose columns with read.columns.",
            place=table.place(unread[0], column),
        )


def _counted(counts: Counter[str]) -> str:
    return ", ".join(f"{text!r} ({count:,})" for text, count in counts.most_common(6))
