"""The numbers of a table's value columns, with NaN for whatever stands for a missing value."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.errors import CepstraError, listed
from cepstra.io.options import ReadOptions
from cepstra.io.tables.columns import Column, Table

_DECLARES = re.compile(
    r"missing|fill.?value|no.?data|undef|fehlwert|fehlkennung|absent|null value", re.I
)
_NUMBER = re.compile(r"(?<![\w.-])[-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?(?![\w%-]|\.\d)", re.I)
_NINES = re.compile(r"-?9+(\.9+)?")
_FILLS = (-32768.0, -32767.0, 32767.0, -8888.0, -7777.0, -888.8)
_OVER_RANGE = (-7999.0, 7999.0, -6999.0, 6999.0, 65535.0)  # Of data loggers and 16-bit converters.
_HUGE = 1e19  # From here on, fill values such as 1e20 and 9.96921e36.
_LOW_CODE, _HIGH_CODE = -99, 9999  # Nines beyond these are hardly ever measured.
_FAR_ABOVE_ONE = 30  # In smaller values, a lone negative number of -1 is a measurement.
_FAR_BELOW_99 = 50  # In larger values, so is a 99.


def read_numbers(
    table: Table, columns: list[Column], options: ReadOptions, sure: Sequence[float]
) -> list[Floats]:
    """`sure` are the codes that the file's format defines."""
    given = options.missing
    declared = _declared_codes(table.context)
    missing, marks, result = Counter[str](), Counter[str](), []
    for column in columns:
        numbers = column.numbers
        _require_readable(table, column)
        values = numbers.values
        if given is not None:
            codes = options.missing_numbers
        else:
            codes = _find_codes(column.observed, declared) if len(column.observed) else []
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
        if code := _doubtful_code(numbers[:: len(numbers) // 20_000 + 1]):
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


def stated_errors(column: Column) -> Floats | None:
    if column.errors is None or not column.errors.is_numeric:
        return None
    errors = column.errors.values
    return np.where(errors > 0, errors, np.nan)


def _declared_codes(context: str) -> set[float]:
    """Numbers on a line that speaks of missing values, and nines alone on a line."""
    codes = set()
    for line in context.split("\n"):
        numbers = [text.replace(",", ".") for text in _NUMBER.findall(line)]
        if _DECLARES.search(line):
            assigned = re.search(rf"[:=]\s*\"?({_NUMBER.pattern})\W*$", line, re.I)
            numbers = [
                n
                for n in numbers
                if n[0] == "-" or _NINES.fullmatch(n) or (assigned and len(n) > 2)
            ]
            codes |= set(map(float, numbers))
        elif len(numbers) == 1 and _NINES.fullmatch(line.strip(" \t,;")):
            codes.add(float(numbers[0]))
    return codes


def _is_customary(value: float) -> bool:
    text = f"{value:.10g}"
    nines = _NINES.fullmatch(text) and text.count("9") >= (2 if value < 0 else 3)
    return bool(nines) or value in _FILLS + _OVER_RANGE or abs(value) >= _HUGE


def _find_codes(values: Floats, declared: set[float]) -> list[float]:
    """The codes among a column's observed values.

    A customary code counts only where it stands apart from the other values, so that a pressure
    of 999.9 hPa stays a pressure.
    """
    codes = [code for code in declared if (code < 0 or _is_customary(code)) and code in values]
    if not any(code in declared or _is_customary(code) for code in (values.min(), values.max())):
        return codes
    distinct = np.setdiff1d(values, codes)
    low, high = 0, len(distinct)
    while low < high and _is_customary(distinct[low]) and distinct[low] < 0:
        low += 1
    while low < high and (_is_customary(distinct[high - 1]) or distinct[high - 1] in declared):
        high -= 1
    others, suspects = distinct[low:high], [*distinct[:low], *distinct[high:]]
    if not len(others):
        fills = [code for code in suspects if code <= _LOW_CODE or code >= _HIGH_CODE]
        return codes + fills if len(distinct) <= 2 or abs(distinct).max() < _HUGE else codes
    return codes + [code for code in suspects if code in declared or _stands_apart(code, others)]


def _doubtful_code(values: Floats) -> int | None:
    """A -1 or a 99 that stands out. Either may mean missing, and either may be a measurement."""
    low, high = np.fmin.reduce(values, initial=0), np.fmax.reduce(values, initial=0)
    if low == -1 and high > _FAR_ABOVE_ONE and 2 < (values == -1).sum() == (values < 0).sum():
        return -1
    return 99 if high == 99 and (values == 99).sum() == (values > _FAR_BELOW_99).sum() else None


def _stands_apart(code: float, others: Floats) -> bool:
    gap = max(others[0] - code, code - others[-1])
    spread = others[-1] - others[0]
    if abs(code) >= _HUGE:
        return bool(np.abs(others).max() < abs(code) / 1e6)
    if code <= _LOW_CODE:
        return bool(gap > min(0.2 * abs(code), spread))
    return bool(gap > max(spread if code > 0 else spread / 2, 0.2 * abs(code)))
