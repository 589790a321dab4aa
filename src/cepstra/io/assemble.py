"""Turn a block of rows into a table: square the rows, name the columns, note what is skipped."""

import re
from itertools import chain

import numpy as np

from cepstra.errors import CepstraError, listed
from cepstra.io.blocks import SUMMARY, VALUES, Block
from cepstra.io.cells import STAMP, TEXT, decimal_marks, kind_of
from cepstra.io.dialect import SPACES, Row, is_comment, tokens, trimmed
from cepstra.io.header import find_header
from cepstra.io.options import ReadOptions, as_list
from cepstra.io.table import Column, Notation, Table
from cepstra.io.vocabulary import words

_CLOCK = re.compile(r"\d\d?:\d\d.*|[AP]M", re.I)


def assemble(block: Block, delimiter: str, options: ReadOptions) -> Table:
    if len(block.rows) > 1 and (options.header or _counts_columns(block)) and not block.above:
        block.above.append(block.rows.pop(0))
    header = find_header(block, delimiter, options.header)
    if not header.line and options.header is not False and _rejoin(block, delimiter):
        header = find_header(block, delimiter, options.header)
    width = len(header.names)
    context = "\n".join(row.text[:500] for row in chain(header.preamble, block.below[:50]))
    table = Table([], np.array([row.line for row in block.rows]), header.title, context)
    rows = _squared(block, width, delimiter, table)
    notation = _notation(rows, delimiter, options)
    table.columns = [
        Column(name, cells, notation, unit, position)
        for position, (name, unit, cells) in enumerate(
            zip(header.names, header.units, zip(*rows, strict=True), strict=True)
        )
    ]
    where = f"the header is line {header.line}" if header.line else "there is no header"
    table.note(
        "header",
        f"Data start on line {table.lines[0]}, and {where} (read.header, read.skip_lines).",
    )
    if header.unfit:
        text = f"Line {header.unfit.line} does not fit the {width} columns, which stay unnamed."
        table.note("header_unfit", f"{text} Choose them by number with read.columns.", warning=True)
    if notation.decimal == ",":
        table.note("decimal", "Numbers have a decimal comma (read.decimal).")
    _note_skipped(block, width, table)
    return table


def _counts_columns(block: Block) -> bool:
    """A first row of 0, 1, 2 or 1, 2, 3 numbers the columns, as a DataFrame's default header."""
    cells = block.rows[0].cells
    numbered = [[str(start + i) for i in range(len(cells))] for start in (0, 1)]
    return cells in numbered and len(cells) > 2 and not "".join(block.rows[1].cells).isdigit()


def _rejoin(block: Block, delimiter: str) -> bool:
    """Rejoin what spaces split though the header has one name for it: words, or a date and time."""
    if delimiter != SPACES:
        return False
    changed = False
    for row in block.rows:
        for index in range(len(row.cells) - 1, 0, -1):
            before, cell = row.cells[index - 1 : index + 1]
            if (_CLOCK.fullmatch(cell) and kind_of(before) == STAMP) or (
                kind_of(before) == TEXT == kind_of(cell)
            ):
                row.cells[index - 1 : index + 1] = [f"{before} {cell}"]
                changed = True
    return changed


def _squared(block: Block, width: int, delimiter: str, table: Table) -> list[list[str]]:
    rows, remarks = [], []
    model = next((row for row in block.rows if len(row.cells) == width), block.rows[0])
    for row in block.rows:
        cells = row.cells
        if len(cells) > width and delimiter == SPACES:
            cells = _with_phrases(cells, model.cells)
        if len(cells) > width:
            extra = trimmed(cells[width:])
            if extra and kind_of(next(filter(None, extra))) in VALUES:
                raise CepstraError(
                    f"The row has {width + len(extra)} cells, but the table has {width} columns.",
                    "Correct the row, or set read.delimiter.",
                    place=f"line {row.line}",
                )
            remarks += [" ".join(extra).strip()] if extra else []
        elif len(cells) < width and delimiter == SPACES:
            cells = _aligned(row, model, is_last=row is block.rows[-1])
        rows.append(cells if len(cells) == width else (cells + [""] * width)[:width])
    if remarks:
        text = (
            f"{len(remarks):,} rows end in a remark, such as {remarks[0]!r}. Their values are kept."
        )
        table.note("remarks", text)
    return rows


def _with_phrases(cells: list[str], model: list[str]) -> list[str]:
    """Join the words of a name with spaces, where the other rows have a single word."""
    cells = list(cells)
    for index, example in enumerate(model[:-1]):
        while len(cells) > len(model) and kind_of(example) == TEXT == kind_of(cells[index + 1]):
            if kind_of(model[index + 1]) == TEXT:
                break
            cells[index : index + 2] = [f"{cells[index]} {cells[index + 1]}"]
    return cells


def _aligned(row: Row, model: Row, is_last: bool) -> list[str]:
    """Place the cells of a short row by the columns that they stand in."""
    spans = [(start, end) for _, start, end in tokens(model.text)]
    cells = [""] * len(model.cells)
    found = list(tokens(row.text))
    if (
        len(spans) == len(cells)
        and len(found) == len(row.cells)
        and re.search(r"  |\t", model.text)
    ):
        for cell, start, end in found:
            over = [i for i, (left, right) in enumerate(spans) if left < end and start < right]
            if (
                len(over) != 1
                or cells[over[0]]
                or (start != spans[over[0]][0] and end != spans[over[0]][1])
            ):
                break
            cells[over[0]] = cell
        else:
            return cells
    only_words_lack = all(kind_of(cell) == TEXT for cell in model.cells[len(row.cells) :])
    if (
        is_last
        or only_words_lack
        or len(row.cells) == 1
        or sum(kind_of(c) in VALUES for c in row.cells) == 1
    ):
        return row.cells
    raise CepstraError(
        f"The row has {len(row.cells)} cells where others have {len(cells)}, and its spacing does "
        "not show which are missing.",
        "Write NA for each missing value.",
        place=f"line {row.line}",
    )


def _notation(rows: list[list[str]], delimiter: str, options: ReadOptions) -> Notation:
    words_given = frozenset(code for code in as_list(options.missing) if isinstance(code, str))
    if options.decimal:
        return Notation(options.decimal, delimiter, True, words_given)
    marks = decimal_marks(cell for row in rows[:: len(rows) // 500 + 1] for cell in row[:200])
    return Notation(marks.pop() if len(marks) == 1 else None, delimiter, False, words_given)


def _note_skipped(block: Block, width: int, table: Table) -> None:
    """Lines inside the table, and rows just below it that look like data, are never lost unsaid."""
    repeated = {row.text for row in block.above}
    inside = [row for row in block.between if row.text not in repeated]
    last = block.rows[-1].line
    after = [row for i, row in enumerate(block.below, 1) if row.line == last + i]
    for rows, where in ((inside, "inside"), (after, "below")):
        if not rows:
            continue
        suspect = [row for row in rows if _looks_like_data(row, width)]
        shown = listed((f"{row.line}: {row.text[:40].strip(' ,;')}" for row in suspect or rows), 3)
        text = f"{len(rows):,} lines {where} the table are not data and were skipped: {shown}."
        table.note(
            "lines_skipped", text + " Check that they are not." * bool(suspect), bool(suspect)
        )


def _looks_like_data(row: Row, width: int) -> bool:
    numbers = sum(kind_of(cell) in VALUES for cell in row.cells)
    if SUMMARY.fullmatch(words(row.cells[0])) or not numbers:
        return False
    return 2 * numbers >= width and (is_comment(row) or len(row.cells) == width)
