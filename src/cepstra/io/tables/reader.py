"""Read the series of a file: find its tables, leave out the decoys, and name what remains."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from os.path import commonprefix

import numpy as np

from cepstra.errors import CepstraError, listed
from cepstra.io import limits
from cepstra.io.options import ReadOptions, as_list
from cepstra.io.raw import RawSeries
from cepstra.io.tables import bulk
from cepstra.io.tables.assemble import assemble
from cepstra.io.tables.blocks import Block, find_blocks, holds_settings
from cepstra.io.tables.columns import Table
from cepstra.io.tables.extract import Extractor
from cepstra.io.tables.layouts import arrange
from cepstra.io.tables.time_axis import find_axis
from cepstra.io.tables.vocabulary import DECOY_TABLE
from cepstra.io.tables.words import make_unique
from cepstra.io.text.decoding import naming_file, split_lines
from cepstra.io.text.dialect import (
    delimiter_name,
    find_delimiter,
    split_rows,
    trimmed,
    without_margin,
)
from cepstra.io.text.sheets import Source, file_stem
from cepstra.results import Note

_SHORTEST_SIDE_TABLE = 8


@dataclass(eq=False)
class Found:
    """One table and its reading, or the error that reading it gave."""

    line: int
    sheet: str
    title: str
    size: int
    rows: int = 0
    names: tuple[str, ...] = ()
    stated: bool = False
    series: tuple[RawSeries, ...] = ()
    notes: tuple[Note, ...] = ()
    error: CepstraError | None = None
    settings: bool = False

    @property
    def is_decoy(self) -> bool:
        """Settings, peak lists, results and the like."""
        return self.settings or bool(
            DECOY_TABLE.search(" ".join([self.title[:40], *self.names[:1]]))
        )

    @property
    def label(self) -> str:
        where = f"sheet {self.sheet}, line {self.line}" if self.sheet else f"line {self.line}"
        return f"{self.title[:50]} ({where})" if self.title else where


def read_series(source: Source, options: ReadOptions) -> tuple[list[RawSeries], list[Note]]:
    """Every series of a file, as read, and the guesses that were made."""
    notes = list(source.notes)
    found = []
    # Guessing tries every column as a time, and may overflow on those that are none.
    with naming_file(source.path), np.errstate(over="ignore", invalid="ignore"):
        for sheet, text in source.texts.items():
            tables, delimiter = _read_in_bulk(text, sheet, options) or _read_by_line(
                text, sheet, options
            )
            found += tables
            if not sheet:
                name = delimiter_name(delimiter)
                notes.append(Note("delimiter", f"The delimiter is {name} (read.delimiter)."))
        chosen = _given(found, options) if options.table is not None else _choose(found)
        _require_series(chosen)
    notes += [note for table in chosen for note in table.notes]
    skipped = [
        t
        for t in found
        if t not in chosen and t.rows > 2 and not t.settings and (t.series or t.error)
    ]
    if skipped:
        text = f"Other tables were skipped: {listed((t.label for t in skipped), 10)} (read.table)."
        notable = any(t.rows >= _SHORTEST_SIDE_TABLE and not t.is_decoy for t in skipped)
        notes.append(Note("tables_skipped", text, warning=notable and options.table is None))
    return _named(chosen, source), notes


def _read_in_bulk(text: str, sheet: str, options: ReadOptions) -> tuple[list[Found], str] | None:
    """The tables and delimiter of a large text, if one plain table fills its middle."""
    ends = bulk.split_ends(text)
    if ends is None:
        return None
    delimiter = find_delimiter(ends.head + ends.tail, "tab" if sheet else options.delimiter)
    stops, resumes = len(ends.head), len(ends.head) + ends.count + 1
    blocks = find_blocks(
        split_rows(ends.head, delimiter) + split_rows(ends.tail, delimiter, resumes)
    )
    spanning = next((b for b in blocks if {stops, resumes} <= {row.line for row in b.rows}), None)
    if spanning is None or spanning.between:
        return None
    table = assemble(spanning, delimiter, options)
    if not bulk.fill_middle(table, text, ends, delimiter, spanning.width):
        return None
    large = Found(int(table.lines[0]), sheet, table.title, len(table) * len(table.columns))
    return [
        _read_table(table, large, options)
        if block is spanning
        else _read_block(block, sheet, delimiter, options)
        for block in blocks
    ], delimiter


def _read_by_line(text: str, sheet: str, options: ReadOptions) -> tuple[list[Found], str]:
    lines = split_lines(text)
    delimiter = find_delimiter(lines, "tab" if sheet else options.delimiter)
    rows = split_rows(lines, delimiter)
    quoted = all(row.text.startswith('"') for row in rows[-3:]) and not options.delimiter
    if (sheet or quoted) and all(len(trimmed(row.cells)) == 1 for row in rows):
        # A spreadsheet that did not know the delimiter put each whole line into one cell.
        for row in rows:
            lines[row.line - 1] = row.cells[0]
        delimiter = find_delimiter(lines, options.delimiter)
        rows = split_rows(lines, delimiter)
    blocks = find_blocks(without_margin(rows))
    limits.require_count(len(blocks), limits.MAX_TABLES, "tables")
    return [_read_block(block, sheet, delimiter, options) for block in blocks], delimiter


def _read_block(block: Block, sheet: str, delimiter: str, options: ReadOptions) -> Found:
    size = sum(sum(map(bool, row.cells)) for row in block.rows)
    found = Found(
        block.rows[0].line, sheet, "", size, len(block.rows), settings=holds_settings(block)
    )
    try:
        table = assemble(block, delimiter, options)
    except CepstraError as error:
        return replace(found, error=error)
    return _read_table(table, replace(found, title=table.title), options)


def _read_table(table: Table, found: Found, options: ReadOptions) -> Found:
    """An error is held back, since it does not matter in a table that is not chosen."""
    found.rows, found.names = len(table), tuple(table.names)
    try:
        series = []
        for part in arrange(table, options):
            axis = find_axis(part, replace(options, time="none") if part.timeless else options)
            found.stated, found.rows = (
                axis.stated,
                max(len(part), found.rows * (part.lines is table.lines)),
            )
            series += Extractor(part, axis, options).series()
        return replace(found, series=tuple(series), notes=tuple(table.notes))
    except CepstraError as error:
        return replace(found, error=error)


def _choose(found: list[Found]) -> list[Found]:
    """The largest table of series, and the others of its kind."""
    candidates = [table for table in found if table.series or table.error]
    if not candidates:
        return []
    proper = [table for table in candidates if not table.is_decoy]
    largest = max(table.size for table in candidates)
    if any(t.rows >= _SHORTEST_SIDE_TABLE and (t.stated or 4 * t.size > largest) for t in proper):
        candidates = proper
    main = max(
        candidates, key=lambda table: table.size * (10 if table.stated and table.rows > 2 else 1)
    )
    return [table for table in candidates if table is main or _belongs_with(table, main)]


def _belongs_with(table: Found, main: Found) -> bool:
    if any(table.names) and table.names == main.names:
        return True
    if table.rows < min(main.rows, _SHORTEST_SIDE_TABLE) or (
        table.stated < main.stated and not table.error
    ):
        return False
    if table.error or main.error:
        return table.size * 4 >= main.size
    scale, main_scale = table.series[0].scale, main.series[0].scale
    same_axis = scale.unit == main_scale.unit or (
        table.stated and scale.calendar == main_scale.calendar
    )
    return same_axis and (table.stated or table.size * 4 >= main.size)


def _given(found: list[Found], options: ReadOptions) -> list[Found]:
    """The tables that read.table names, by the line where their data start or by title."""
    chosen = []
    for wanted in as_list(options.table):
        hits = [
            table
            for table in found
            if (
                table.line == wanted
                if isinstance(wanted, int)
                else wanted.casefold() in table.title.casefold()
            )
        ]
        if not hits:
            tables = listed((table.label for table in found if table.rows > 2), 20)
            raise CepstraError(
                f"read.table: no table matches {wanted!r}.", f"The file has {tables}."
            )
        chosen += [table for table in hits if table not in chosen]
    return chosen


def _require_series(chosen: list[Found]) -> None:
    for table in chosen:
        if table.error:
            error = table.error
            place = ", ".join(filter(None, (table.sheet and f"sheet {table.sheet!r}", error.place)))
            raise CepstraError(error.cause, error.fix, place=place)
    if not any(table.series for table in chosen):
        raise CepstraError(
            "No series was found: the file has no table with a column of numbers beside its times.",
            "Check the file, or set read.delimiter, read.time or read.columns.",
        )


def _named(chosen: list[Found], source: Source) -> list[RawSeries]:
    """Names that repeat between tables take the table's title, and a nameless series the file's."""
    counts = Counter(name for table in chosen for name in {one.name for one in table.series})
    clash = max(counts.values()) > 1
    series, names = [], []
    for table, prefix in zip(chosen, _prefixes(chosen), strict=True):
        for one in table.series:
            series.append(one)
            own = one.name if len(table.series) > 1 else ""
            names.append(":".join(filter(None, (prefix, own))) if clash else one.name)
    names = make_unique([name or file_stem(source.path) for name in names])
    return [
        one._replace(name=name, file=str(source.path))
        for one, name in zip(series, names, strict=True)
    ]


def _prefixes(tables: list[Found]) -> list[str]:
    """What sets each table apart: its sheet, the distinct end of its title, or its number."""
    titles = [table.title for table in tables]
    shared = re.sub(r"\S*$", "", commonprefix(titles))  # noqa: RUF071
    titles = [title.removeprefix(shared if len(shared) > 25 else "") for title in titles]
    for choice in ([table.sheet for table in tables], titles):
        if all(choice) and len(set(choice)) == len(tables):
            return choice
    return [f"table {number}" for number in range(1, len(tables) + 1)]
