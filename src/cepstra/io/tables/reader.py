"""The general reader: find the tables in a text, and read the series of each."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from cepstra.core.raw import Reading
from cepstra.core.results import Note
from cepstra.errors import CepstraError
from cepstra.io import limits
from cepstra.io.attributes import merged, of_sheet, stated_in
from cepstra.io.options import ReadOptions
from cepstra.io.quantities import kind_in
from cepstra.io.tables import bulk
from cepstra.io.tables.assemble import assemble
from cepstra.io.tables.attributes import Preamble, read_preambles
from cepstra.io.tables.blocks import Block, find_blocks, holds_settings
from cepstra.io.tables.choice import Candidate, chosen_series
from cepstra.io.tables.columns import Table
from cepstra.io.tables.extract import Extractor
from cepstra.io.tables.layouts import arrange, refuse_endpoint_plate, require_time_course
from cepstra.io.tables.plate_stacks import Plate, find_plates, stacked_tables
from cepstra.io.tables.time_axis import find_axis
from cepstra.io.text.decoding import split_lines
from cepstra.io.text.dialect import (
    Row,
    delimiter_name,
    find_delimiter,
    split_rows,
    trimmed,
    without_margin,
)


def read_tables(
    texts: dict[str, str], options: ReadOptions, codes: Sequence[float] = ()
) -> Reading:
    """`texts` is keyed by sheet, or by "". `codes` are the format's numbers for a missing value."""
    reader = _Reader(options, codes)
    # Guessing tries every column as a time, and may overflow on those that are none.
    with np.errstate(over="ignore", invalid="ignore"):
        for sheet, text in texts.items():
            reader.add(text, sheet)
        series, notes = chosen_series(reader.tables(), options)
    if "" in texts:
        name = delimiter_name(reader.delimiter)
        notes.insert(0, Note("delimiter", f"The delimiter is {name} (read.delimiter)."))
    return Reading(series, notes)


@dataclass
class _Reader:
    """Rows wait until all sheets are seen, as each may hold one plate of a time course."""

    options: ReadOptions
    codes: Sequence[float]
    delimiter: str = "\t"
    found: list[Candidate] = field(default_factory=list)
    rows: dict[str, tuple[list[Row], str]] = field(default_factory=dict)

    def add(self, text: str, sheet: str) -> None:
        if not self._add_in_bulk(text, sheet):
            self.rows[sheet] = self._split(text, sheet), self.delimiter

    def tables(self) -> list[Candidate]:
        if stacked := self._stacked_plates():
            return self.found + stacked
        for sheet, (rows, delimiter) in self.rows.items():
            blocks = find_blocks(rows)
            limits.require_count(len(blocks), limits.MAX_TABLES, "tables")
            self.found += [
                self._read_block(block, sheet, delimiter, preamble)
                for block, preamble in zip(blocks, read_preambles(blocks), strict=True)
            ]
        return self.found

    def _add_in_bulk(self, text: str, sheet: str) -> bool:
        """Read a large text, if one plain table fills its middle."""
        ends = bulk.split_ends(text)
        if ends is None:
            return False
        delimiter = find_delimiter(
            ends.head + ends.tail, "tab" if sheet else self.options.delimiter
        )
        stops, resumes = len(ends.head), len(ends.head) + ends.count + 1
        blocks = find_blocks(
            split_rows(ends.head, delimiter) + split_rows(ends.tail, delimiter, resumes)
        )
        spanning = next(
            (b for b in blocks if {stops, resumes} <= {row.line for row in b.rows}), None
        )
        if spanning is None or spanning.between:
            return False
        table = assemble(spanning, delimiter, self.options)
        if not bulk.fill_middle(table, text, ends, delimiter, spanning.width):
            return False
        large = Candidate(int(table.lines[0]), sheet, table.title, len(table) * len(table.columns))
        self.delimiter = delimiter
        self.found += [
            self._read_table(table, large, preamble)
            if block is spanning
            else self._read_block(block, sheet, delimiter, preamble)
            for block, preamble in zip(blocks, read_preambles(blocks), strict=True)
        ]
        return True

    def _split(self, text: str, sheet: str) -> list[Row]:
        lines, given = split_lines(text), self.options.delimiter
        self.delimiter = find_delimiter(lines, "tab" if sheet else given)
        rows = split_rows(lines, self.delimiter)
        quoted = all(row.text.startswith('"') for row in rows[-3:]) and not given
        if (sheet or quoted) and all(len(trimmed(row.cells)) == 1 for row in rows):
            # A spreadsheet that did not know the delimiter put each whole line into one cell.
            for row in rows:
                lines[row.line - 1] = row.cells[0]
            self.delimiter = find_delimiter(lines, given)
            rows = split_rows(lines, self.delimiter)
        return without_margin(rows)

    def _stacked_plates(self) -> list[Candidate]:
        """The channels of a time course of plates, if plates are most of what the file holds."""
        options = self.options
        if options.layout not in (None, "plate") or options.time is not None:
            return []
        by_sheet = {sheet: find_plates(rows, sheet) for sheet, (rows, _) in self.rows.items()}
        wells = sum(len(plate.wells) for plates in by_sheet.values() for plate in plates)
        cells = (
            len(row.cells) - row.cells.count("") for rows, _ in self.rows.values() for row in rows
        )
        if not wells or 4 * wells < sum(cells):
            return []
        together: list[Plate] = [plate for plates in by_sheet.values() for plate in plates]
        stacks = {s: stacked_tables(own, self.delimiter, options) for s, own in by_sheet.items()}
        if not any(stacks.values()):
            stacks = {"": stacked_tables(together, self.delimiter, options)}
        for sheet, stack in stacks.items():
            rows = self.rows[sheet][0] if sheet in self.rows else []
            stated = merged(of_sheet(sheet), stated_in(row.text for row in rows))
            for table, _ in stack:
                table.attributes = merged(stated, table.attributes)
        return [
            Candidate(
                int(table.lines[0]),
                sheet,
                table.title,
                len(table) * len(table.columns),
                len(table),
                ("plate",),
                True,
                tuple(Extractor(table, axis, options).series_in(table.columns[1:], [])),
                tuple(table.notes),
            )
            for sheet, stack in stacks.items()
            for table, axis in stack
        ]

    def _read_block(
        self, block: Block, sheet: str, delimiter: str, preamble: Preamble
    ) -> Candidate:
        size = sum(sum(map(bool, row.cells)) for row in block.rows)
        found = Candidate(
            block.rows[0].line, sheet, "", size, len(block.rows), settings=holds_settings(block)
        )
        try:
            table = assemble(block, delimiter, self.options)
        except CepstraError as error:
            return replace(found, error=error)
        return self._read_table(table, replace(found, title=table.title), preamble)

    def _read_table(self, table: Table, found: Candidate, preamble: Preamble) -> Candidate:
        """An error is held back, since it does not matter in a table that is not chosen."""
        options = self.options
        found.rows, found.names = len(table), tuple(table.names)
        table.channel = found.sheet if len(self.rows) > 1 and kind_in(found.sheet) else ""
        table.attributes = merged(of_sheet(found.sheet), preamble.attributes)
        table.is_plate = preamble.speaks_of_plate
        try:
            refuse_endpoint_plate(table, options)
            series = []
            for part in arrange(table, options):
                axis = find_axis(part, replace(options, time="none") if part.timeless else options)
                if part.transposed and not (part.timeless or axis.columns or options.time):
                    axis = replace(find_axis(part, replace(options, time=1)), stated=False)
                require_time_course(part, axis, options)
                found.stated = axis.stated
                found.rows = max(len(part), found.rows if part.lines is table.lines else 0)
                series += Extractor(part, axis, options, self.codes).series()
            return replace(found, series=tuple(series), notes=tuple(table.notes))
        except CepstraError as error:
            return replace(found, error=error)
