"""A program that writes the sheets of the workbook on its input as JSON: a text for each.

calamine lays a sheet out as one block, and ends its process if that block cannot be had, as for a
stray cell far from the rest. So it runs in a process of its own, under a cap on its memory. This
file imports nothing of the package, to start fast.
"""

import datetime
import io
import json
import sys
from contextlib import suppress
from typing import Any

TOO_MANY_CELLS = 3  # An exit status.

_DAY_ZERO = datetime.datetime(1899, 12, 31)
_LAST_DURATION = datetime.datetime(1900, 3, 1)  # A clock past 24 hours shows as a date of 1900.
_YEARS = range(1500, 2301)


def main(most_bytes: int, most_cells: int, most_rows: int) -> None:
    content = sys.stdin.buffer.read()
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with suppress(ImportError, ValueError, OSError):  # A lower cap is set, or none can be.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    book, texts = CalamineWorkbook.from_filelike(io.BytesIO(content)), {}
    for about in book.sheets_metadata:
        if about.visible == SheetVisibleEnum.Visible and about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            most_cells -= (last_row + 1) * (last_column + 1)
            if most_cells < 0:
                sys.exit(TOO_MANY_CELLS)
            rows = sheet.to_python(skip_empty_area=False, nrows=most_rows or None)
            _repeat_merged_dates(rows, sheet.merged_cell_ranges or [])
            texts[about.name] = _text(rows)
    sys.stdout.write(json.dumps(texts))


def _repeat_merged_dates(rows: list[list[Any]], merged: list[Any]) -> None:
    """A year or a date that is merged down several rows holds for each of them."""
    for (top, left), (bottom, _) in merged:
        cell = rows[top][left] if top < len(rows) and left < len(rows[top]) else None
        if isinstance(cell, datetime.date) or (isinstance(cell, int | float) and cell in _YEARS):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = cell


def _text(rows: list[list[Any]]) -> str:
    lines = [
        "\t".join([repr(c) if type(c) is float else _cell_text(c) for c in row]) for row in rows
    ]
    text = "\n".join(lines) + "\n"
    if "1900-0" in text and _restore_durations(rows):
        return _text(rows)
    # Every number comes as a float, but 1950.0 is the year 1950 and 7.0 the station 7.
    return text.replace(".0\t", "\t").replace(".0\n", "\n")


def _restore_durations(rows: list[list[Any]]) -> bool:
    """Dates early in 1900 are durations in a column with clock times and no later date."""
    changed = False
    for index, column in enumerate(zip(*rows, strict=True)):
        dated = {row: _moment(c) for row, c in enumerate(column) if isinstance(c, datetime.date)}
        early = {row: moment for row, moment in dated.items() if moment < _LAST_DURATION}
        clocks = any(isinstance(cell, datetime.time | datetime.timedelta) for cell in column)
        continues = any(
            _LAST_DURATION <= moment < datetime.datetime(1902, 1, 1) for moment in dated.values()
        )
        if early and not continues and (clocks or any(m.hour or m.minute for m in early.values())):
            for row, moment in early.items():
                rows[row][index] = moment - _DAY_ZERO
            _restore_negative(rows, index)
            changed = True
    return changed


def _restore_negative(rows: list[list[Any]], index: int) -> None:
    """A duration of minus three hours shows as 21:00, before the clock passes zero."""
    clocks = [row for row in rows if isinstance(row[index], datetime.time)]
    wraps = (
        i for i in range(1, len(clocks)) if clocks[i - 1][index].hour - clocks[i][index].hour >= 12
    )
    for row in clocks[: next(wraps, 0)]:
        row[index] = (
            datetime.datetime.combine(_DAY_ZERO, row[index]) - _DAY_ZERO - datetime.timedelta(1)
        )


def _moment(date: datetime.date) -> datetime.datetime:
    is_moment = isinstance(date, datetime.datetime)
    return date if is_moment else datetime.datetime.combine(date, datetime.time())  # type: ignore[return-value]


def _cell_text(value: object) -> str:
    if isinstance(value, str):
        text = value.replace("\t", " ").replace("\r", "").replace("\n", " ")
        return '"' + text.replace('"', '""') + '"' if '"' in text or text.endswith(".0") else text
    if isinstance(value, datetime.timedelta):
        total = round(value.total_seconds(), 3)
        minutes, seconds = divmod(abs(total), 60)
        sign = "-" if total < 0 else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(_moment(value) if isinstance(value, datetime.date) else value)


if __name__ == "__main__":
    try:
        main(*map(int, sys.argv[1:]))
    except MemoryError:
        sys.exit(TOO_MANY_CELLS)
