"""Lay a table out so that it fits the page."""

from collections.abc import Iterator
from dataclasses import dataclass

from cepstra.report.blocks import TableBlock, cell_text
from cepstra.report.headings import Headings
from cepstra.report.words import p_value

# So many letters fit across a laptop's screen, and in small print across a sheet of paper.
_PAGE_LETTERS = 140
# A heading or a long cell wraps at about this many, and the padding takes a few more.
_HEADING_LETTERS, _CELL_LETTERS, _PADDING = 10, 26, 3
_FEWEST_ROWS_TO_SHORTEN = 3
# These say which row it is, so each piece of a wide table repeats them.
_KEYS = ("series", "first", "second", "cluster", "clustering", "test", "label", "hypothesis")


@dataclass(frozen=True)
class Grid:
    """A table as shown. `file` names the TSV that has all `total` rows of it."""

    caption: str
    header: list[str]
    rows: list[tuple[str, ...]]
    total: int
    file: str | None


def grids_of(block: TableBlock, headings: Headings) -> Iterator[Grid]:
    """Empty columns are left out, constant ones said once, and a wide table comes in pieces."""
    table = block.table
    texts = {name: [_text(name, cell) for cell in own] for name, own in table.columns.items()}
    texts = {name: own for name, own in texts.items() if any(own)}
    keys = [name for name in list(texts)[:2] if name in _KEYS] or list(texts)[:1]
    constant = {
        name: own[0]
        for name, own in texts.items()
        if name not in keys and len(set(own)) == 1
        if table.total == len(own) >= _FEWEST_ROWS_TO_SHORTEN
        and _is_setting(table.columns[name][0])
    }
    said = ", ".join(f"“{headings(name, table.file)}” is {text}" for name, text in constant.items())
    caption = f"{block.caption} In every row, {said.rstrip('.')}." if said else block.caption
    pieces: list[list[str]] = [list(keys)]
    for name in (name for name in texts if name not in constant and name not in keys):
        if sum(_letters(texts[other]) for other in [*pieces[-1], name]) > _PAGE_LETTERS:
            pieces.append(list(keys))
        pieces[-1].append(name)
    for number, names in enumerate(pieces):
        header = [headings(name, table.file) for name in names]
        rows = list(zip(*(texts[name] for name in names), strict=True))
        own = "The table goes on with these columns." if number else caption
        yield Grid(own, header, rows, table.total, table.file)


def _is_setting(value: object) -> bool:
    """Measured numbers keep their column even where they are equal."""
    return not isinstance(value, float)


def _text(column: str, value: object) -> str:
    text = cell_text(value)
    if text and isinstance(value, float) and (column.endswith("pvalue") or column == "adjusted"):
        return p_value(value).removeprefix("p ").removeprefix("= ")
    return text


def _letters(cells: list[str]) -> int:
    return _PADDING + max(_HEADING_LETTERS, min(_CELL_LETTERS, max(map(len, cells))))
