"""Turn a block of rows into a table: square the rows, name the columns, note what is skipped."""

import re
from itertools import chain, pairwise

import numpy as np

from cepstra.errors import CepstraError, listed
from cepstra.io.options import ReadOptions
from cepstra.io.tables.blocks import SUMMARY, Block
from cepstra.io.tables.columns import Column, Notation, Table
from cepstra.io.tables.header import Header, find_header, from_aligned_phrases, from_legend
from cepstra.io.text.cells import NUMBER, STAMP, TEXT, VALUES, decimal_marks, kind_of
from cepstra.io.text.dialect import SPACES, Row, is_comment, tokens, trimmed
from cepstra.io.times.from_text import is_clock
from cepstra.io.vocabulary import names_time, words

_FEWEST_NUMBERED = 3  # Rising whole numbers that could be a header.
_MOST_DIGITS = 8  # Of a number that names a column: a date has as many.


def assemble(block: Block, delimiter: str, options: ReadOptions) -> Table:
    header = _settled_header(block, delimiter, options.header)
    width = len(header.names)
    context = "\n".join(row.text[:500] for row in chain(header.preamble, block.below[:50]))
    table = Table([], np.array([row.line for row in block.rows]), header.title, context)
    table.header_line = header.line
    _note_header(header, delimiter, options.header, table)
    rows = _squared(block, width, delimiter, table)
    notation = find_notation(rows, delimiter, options)
    described = zip(header.names, header.units, zip(*rows, strict=True), strict=True)
    table.columns = [
        Column(name, list(cells), notation, unit, position)
        for position, (name, unit, cells) in enumerate(described)
    ]
    commas = delimiter == ";" and any(re.search(r"\d,\d", cell) for cell in rows[0])
    if notation.decimal == "," or (notation.decimal is None and commas):
        table.note("decimal", "Numbers have a decimal comma (read.decimal).")
    _note_skipped(block, header, table)
    return table


def _settled_header(block: Block, delimiter: str, wanted: bool | None) -> Header:
    """The header, after any change to the rows that makes them fit one."""
    if delimiter == "\t":
        _collapse_tabs(block)
    if delimiter == SPACES:
        if wanted is not False and (aligned := from_aligned_phrases(block)):
            return aligned
        _attach_flags(block)
    header = find_header(block, delimiter, wanted)
    if wanted is not False and (legend := from_legend(block, header.line)):
        return legend
    while header.under and not header.names[0] and _lacks_only_its_number(header.under[-1], block):
        block.rows.insert(0, header.under[-1])
        block.above = [row for row in block.above if row is not header.under[-1]]
        header = find_header(block, delimiter, wanted)
    if header.line or wanted is False or len(block.rows) < 2:
        return header
    if names := _numeric_header(block) or (block.rows[0].cells if wanted else None):
        return Header(names, [""] * len(names), header.title, block.rows.pop(0).line)
    return find_header(block, delimiter, wanted) if _rejoin(block, delimiter) else header


def _lacks_only_its_number(row: Row, block: Block) -> bool:
    """A row of data under a nameless first column, in which it has no entry."""
    second = [kind_of(cell) for own in (row, block.rows[0]) for cell in own.cells[1:2]]
    counted = [own.cells[0] for own in block.rows[:3]] in (["0", "1", "2"], ["1", "2", "3"])
    named = any(map(names_time, block.above[-2].cells[1:2])) if len(block.above) > 1 else False
    return counted and named and not row.cells[0] and second == [NUMBER, NUMBER]


def _attach_flags(block: Block) -> None:
    """A letter after some values, as in "3.2 E 4.1", is no column: it joins its value."""
    if len({len(row.cells) for row in block.rows}) == 1:
        return
    joined = [
        re.sub(r"(?<=\d)\t(?=[A-Z](\t|$))", " ", "\t".join(row.cells)).split("\t")
        for row in block.rows
    ]
    inner = any(re.search(r"\d [A-Z]$", cell) for cells in joined for cell in cells[:-1])
    if inner and len(set(map(len, joined))) == 1:
        block.rows = [row._replace(cells=own) for row, own in zip(block.rows, joined, strict=True)]


def _collapse_tabs(block: Block) -> None:
    """Runs of tabs that only line up the columns: rows differ in width, but not in their cells."""
    rows = block.above[-1:] + block.rows
    if not block.above or len({len(trimmed(row.cells)) for row in rows}) == 1:
        return
    if len({len(row.cells) - row.cells.count("") for row in rows}) == 1 and all(
        r.cells[0] for r in rows
    ):
        packed = [row._replace(cells=list(filter(None, row.cells))) for row in rows]
        block.above, block.rows = [*block.above[:-1], packed[0]], packed[1:]


def _note_header(header: Header, delimiter: str, wanted: bool | None, table: Table) -> None:
    where = f"the header is line {header.line}" if header.line else "there is no header"
    table.note("header", f"Data start on line {table.lines[0]}, and {where} (read.header).")
    if header.unfit is None or wanted is False:
        return
    if delimiter != SPACES and not is_comment(header.unfit):
        raise CepstraError(
            f"The header has {len(trimmed(header.unfit.cells))} names, but the rows have "
            f"{len(header.names)} cells.",
            "If the numbers have decimal commas, export with semicolons or tabs. Otherwise name "
            "every column, or set read.header to false.",
            place=f"line {header.unfit.line}",
        )
    text = f"Line {header.unfit.line} does not fit the columns, which stay unnamed."
    table.note("header_unfit", f"{text} Choose them by number with read.columns.", warning=True)


def _numeric_header(block: Block) -> list[str] | None:
    """A first row of rising whole numbers over decimals names the columns, as wavelengths do."""
    first, second = (row.cells for row in block.rows[:2])
    if len(first) < _FEWEST_NUMBERED or not all(
        cell.isascii() and cell.isdigit() and len(cell) <= _MOST_DIGITS for cell in first
    ):
        return None
    rising = all(int(a) < int(b) for a, b in pairwise(first))
    decimals = sum(bool(re.search(r"[.,]\d", cell)) for cell in second)
    # Few decimal values are whole and rising by chance, but three could be.
    sure = len(first) > _FEWEST_NUMBERED or len(first) < len(second) or first == ["0", "1", "2"]
    if rising and sure and 2 * decimals > len(second) and len(second) - len(first) in (0, 1):
        return [""] * (len(second) - len(first)) + first
    return None


def _rejoin(block: Block, delimiter: str) -> bool:
    """Rejoin what spaces split though the header has one name for it: words, or a date and time."""
    if delimiter != SPACES:
        return False
    changed = False
    for row in block.rows:
        for index in range(len(row.cells) - 1, 0, -1):
            before, cell = row.cells[index - 1 : index + 1]
            if (_ends_stamp(before, cell)) or (kind_of(before) == TEXT == kind_of(cell)):
                row.cells[index - 1 : index + 1] = [f"{before} {cell}"]
                changed = True
    return changed


def _ends_stamp(before: str, cell: str) -> bool:
    if kind_of(before) != STAMP:
        return False
    return cell.upper() in ("AM", "PM") if is_clock(before) else is_clock(cell)


def _squared(block: Block, width: int, delimiter: str, table: Table) -> list[list[str]]:
    rows, remarks, short = [], [], []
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
        elif len(cells) < len(model.cells) and len(cells) < width:
            short.append(row.line)
        rows.append(cells if len(cells) == width else (cells + [""] * width)[:width])
    if 0 < len(short) < len(rows) / 10:
        text = f"Lines {listed(short)} have fewer cells than the rest. Their last columns count as"
        table.note("short_rows", f"{text} missing: check that no earlier cell is absent.", True)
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


def find_notation(rows: list[list[str]], delimiter: str, options: ReadOptions) -> Notation:
    if options.decimal:
        return Notation(options.decimal, delimiter, True, options.missing_words)
    marks = decimal_marks(cell for row in rows[:: len(rows) // 500 + 1] for cell in row[:200])
    return Notation(
        marks.pop() if len(marks) == 1 else None, delimiter, False, options.missing_words
    )


def _note_skipped(block: Block, header: Header, table: Table) -> None:
    """Lines in and next to the table are never lost unsaid. Those with numbers are a warning."""
    width, last = len(header.names), block.rows[-1].line
    repeated = {row.text for row in block.above}
    skipped = [
        row for row in header.under if _looks_like_data(row, width) and not _describes(row, block)
    ]
    skipped += [row for row in block.between if row.text not in repeated]
    skipped += [row for i, row in enumerate(block.below, 1) if row.line == last + i]
    if skipped:
        suspect = [row for row in skipped if _looks_like_data(row, width)]
        shown = listed(
            (f"{row.line}: {row.text[:40].strip(' ,;')}" for row in suspect or skipped), 3
        )
        text = f"Lines in or next to the table were skipped as not being data: {shown}."
        advice = " If they are data, correct their first cell." if suspect else ""
        table.note("lines_skipped", text + advice, warning=bool(suspect))


def _describes(row: Row, block: Block) -> bool:
    """A row without a time above time zero gives each column's dose or number, and no reading."""
    return not row.cells[0] and bool(re.fullmatch(r"0+([.,:]0+)*", block.rows[0].cells[0]))


def _looks_like_data(row: Row, width: int) -> bool:
    numbers = sum(kind_of(cell) in VALUES for cell in row.cells)
    if SUMMARY.fullmatch(words(row.cells[0])) or not numbers:
        return False
    return 2 * numbers >= width and (is_comment(row) or len(row.cells) == width)
