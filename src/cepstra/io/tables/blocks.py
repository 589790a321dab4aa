"""Find the tables in a file: runs of rows with numbers, and the text above and below them."""

import re
from collections import Counter
from dataclasses import dataclass, field

from cepstra.io.text.cells import EMPTY, MISSING, NUMBER, STAMP, TEXT, VALUES, kind_of
from cepstra.io.text.dialect import Row, is_comment, trimmed
from cepstra.io.vocabulary import names_time, surely_names_time, words

SUMMARY = re.compile(
    r"(grand |sub)?(totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|std|std? ?dev|sd"
    r"|count|summe|mittel(wert)?|gesamt)( (of|all|over|values?|rows?|\d+)\b.*)?"
    r"|(source|note|generated|exported|page)\b.*"
)
_FEWEST_ROWS = 3
_FEW_NAMES = 8
_FORMAT = re.compile(r"\d+[sdn]")
_SETTING_CELLS = 3  # A key, its value and a unit.


@dataclass
class Block:
    """Rows of data. `between` are lines of text that interrupt them."""

    rows: list[Row]
    above: list[Row] = field(default_factory=list)
    between: list[Row] = field(default_factory=list)
    below: list[Row] = field(default_factory=list)

    @property
    def width(self) -> int:
        """The usual number of cells in a row."""
        sample = self.rows[:: len(self.rows) // 200 + 1]
        counts = Counter(len(row.cells) for row in sample)
        return max(counts, key=lambda width: (counts[width], width))


def find_blocks(rows: list[Row]) -> list[Block]:
    blocks: list[Block] = []
    text: list[Row] = []
    for is_data, run in _runs(rows):
        if not is_data:
            text += run
            continue
        before, core, after = _core(run, text)
        block, text = Block(core, text + before), after
        if blocks and _continues(blocks[-1], block):
            blocks[-1].rows += core
            blocks[-1].between += block.above
            continue
        if blocks:
            blocks[-1].below = block.above
            block.above = block.above + _inherited_header(blocks[-1], block)
        blocks.append(block)
    if blocks:
        blocks[-1].below = text
    return _with_settings_as_text(blocks)


def _inherited_header(previous: Block, block: Block) -> list[Row]:
    """A table that starts over with no header of its own has that of the one before."""
    if previous.width != block.width or not _restarts(previous.rows, block.rows[0]):
        return []
    if any(_could_head(row, block) for row in block.above):
        return []
    return [row for row in previous.above[-3:] if _could_head(row, block)]


def _with_settings_as_text(blocks: list[Block]) -> list[Block]:
    """Keys with numbers, as in "Interval  500", are part of the text above the next table."""
    kept: list[Block] = []
    for block in reversed(blocks):
        if kept and holds_settings(block) and _outranks(kept[-1], block):
            earlier = sorted(block.above + block.rows + block.between)
            kept[-1].above = earlier + kept[-1].above
        else:
            kept.append(block)
    return kept[::-1]


def holds_settings(block: Block) -> bool:
    """Distinct keys with a value each, or a number on a line of its own."""
    filled = [sum(map(bool, row.cells)) for row in block.rows[:200]]
    pairs = zip(block.rows, filled, strict=False)
    keys = {row.cells[0] for row, count in pairs if _lead(row) == TEXT and count <= _SETTING_CELLS}
    return 2 * len(keys) > len(filled) or (len(filled) < _FEWEST_ROWS and max(filled) == 1)


def _outranks(table: Block, settings: Block) -> bool:
    timed = _lead(table.rows[0]) == NUMBER and len(table.rows) >= _FEWEST_ROWS
    return (
        timed
        or (len(table.rows) > len(settings.rows) and not holds_settings(table))
        or table.width > _FEW_NAMES
    )


def _runs(rows: list[Row]) -> list[tuple[bool, list[Row]]]:
    """Alternating runs of text and data. A blank line breaks data that change or start over."""
    runs: list[tuple[bool, list[Row]]] = []
    for index, row in enumerate(rows):
        previous = rows[index - 1]
        is_data = _holds_data(row) and not _is_header(row, rows[index + 1 : index + 2])
        is_data = is_data or (index > 0 and _holds_temperatures(row, previous))
        if (
            not runs
            or runs[-1][0] != is_data
            or (
                is_data
                and row.line > previous.line + 1
                and (not _alike(previous, row) or _restarts(runs[-1][1], row))
            )
        ):
            runs.append((is_data, []))
        runs[-1][1].append(row)
    return runs


def sets_up_plate(row: Row) -> bool:
    """SoftMax writes a plate's settings on one line, as wide as a table and mostly numbers."""
    return row.cells[0] == "Plate:"


def _holds_data(row: Row) -> bool:
    if is_comment(row) or sets_up_plate(row):
        return False
    return any(kind_of(cell) in VALUES for cell in row.cells)


def _holds_temperatures(row: Row, above: Row) -> bool:
    """A plate reader's nameless row of "37.1 °C" under its times. Elsewhere it is a header."""
    if row.cells[0] or len(above.cells) != len(row.cells):
        return False
    pairs = zip(trimmed(row.cells)[1:], above.cells[1:], strict=False)
    return all(re.fullmatch(r"[\d.,]+ ?°C", c) and kind_of(time) == STAMP for c, time in pairs)


def _is_header(row: Row, following: list[Row]) -> bool:
    """A header with numbers in it: wavelengths, a plate's columns, or formats such as "14n"."""
    if _FORMAT.fullmatch(row.cells[0]) and all(map(_FORMAT.fullmatch, row.cells)):
        return len(row.cells) > 1
    if not following or kind_of(row.cells[0]) in VALUES:
        return False
    if _numbers_a_plate(row):
        return True
    return any(
        kind_of(below) in VALUES and kind_of(cell) not in VALUES and names_time(cell)
        for cell, below in zip(row.cells[:8], following[0].cells, strict=False)
    )


def _numbers_a_plate(row: Row) -> bool:
    return not row.cells[0] and list(filter(None, row.cells))[:6] == list("123456")


def _lead(row: Row) -> str:
    kind = kind_of(row.cells[0])
    return NUMBER if kind in VALUES else TEXT if kind == MISSING else kind


def _alike(one: Row, other: Row) -> bool:
    widths = sorted((len(one.cells), len(other.cells)))
    if EMPTY in (_lead(one), _lead(other)):
        return widths[0] == widths[1]
    return _lead(one) == _lead(other) and 2 * widths[0] > widths[1]


def _core(run: list[Row], text: list[Row]) -> tuple[list[Row], list[Row], list[Row]]:
    """Split off the settings before a table and the totals after it, which start with words."""
    start, end = _numbered_span(run, text)
    names = Counter(row.cells[0] for row in run[start:end][-200:])
    while (
        end > start + 1
        and names[run[end - 1].cells[0]] == 1
        and _is_total(run[end - 1], run[start])
    ):
        end -= 1
    filled = (i for i in range(end, start, -1) if len(trimmed(run[i - 1].cells)) > 1)
    last = next(filled, start)
    if last - start >= _FEWEST_ROWS:
        end = last  # What follows is padding, or a missing code on a line of its own.
    width = Block(run[start:end]).width
    headed = bool(text) and not start and len(text[-1].cells) >= width
    while not headed and start < end - 1 and 2 * len(run[start].cells) <= width:
        start += 1
    return run[:start], run[start:end], run[end:]


def _numbered_span(run: list[Row], text: list[Row]) -> tuple[int, int]:
    """From the first to the last row that starts with a number, unless the others are data too."""
    leads = [_lead(row) for row in run]
    if leads.count(NUMBER) < _FEWEST_ROWS:
        return 0, len(run)
    first, last = leads.index(NUMBER), len(run) - leads[::-1].index(NUMBER)
    while last < len(run) and leads[last] == EMPTY:
        last += 1
    worded = Counter(row.cells[0] for row, lead in zip(run, leads, strict=True) if lead == TEXT)
    are_identifiers = max(worded.values(), default=0) >= _FEWEST_ROWS
    if are_identifiers:
        return 0, len(run)
    if len(run[-1].cells) > 2 * len(run) and leads.count(NUMBER) < _FEW_NAMES:
        # A few long rows that start with numbers or words are series with their names.
        headed = bool(text) and len(trimmed(text[-1].cells)) > len(run)
        return 0 if headed else min(first, 1), len(run)
    return first, last


def _is_total(row: Row, model: Row) -> bool:
    """A summary's name, on a row without the time that the data's rows have."""
    time = _value_start(model)
    untimed = time >= len(row.cells) or kind_of(row.cells[time]) in (EMPTY, TEXT)
    return untimed and bool(SUMMARY.fullmatch(words(row.cells[0])))


def _continues(previous: Block, block: Block) -> bool:
    """Whether a run goes on with the table before it, after a note or a repeated header."""
    model, row = previous.rows[0], block.rows[0]
    if not _alike(previous.rows[-1], row) or _restarts(previous.rows, row):
        return False
    if previous.width != block.width and (len(block.rows) > 2 or len(row.cells) > previous.width):
        return False
    seen = {tuple(trimmed(above.cells)) for above in previous.above}
    new = [above for above in block.above if tuple(trimmed(above.cells)) not in seen]
    if any(_could_head(above, previous) or _could_head(above, block) for above in new):
        return False
    repeats_header = any(_could_head(above, previous) for above in block.above)
    if repeats_header and any(not re.search(r"\bpage\b", above.text, re.I) for above in new):
        return False  # A new title over the same header: the next station or channel.
    return _lead(model) == NUMBER or _value_start(model) == _value_start(row)


def _could_head(row: Row, block: Block) -> bool:
    if len(trimmed(row.cells)) < min(2, block.width):
        return False
    if any(map(surely_names_time, row.cells[:8])) and len(row.cells) >= block.width - 1:
        return True
    if _numbers_a_plate(row):
        return True
    words_only = all(kind_of(cell) in (TEXT, EMPTY) for cell in row.cells)
    fits = len(trimmed(row.cells)) == len(trimmed(block.rows[0].cells))
    return fits and words_only and not is_comment(row)


def _value_start(row: Row) -> int:
    return next((i for i, cell in enumerate(row.cells) if kind_of(cell) not in (TEXT, EMPTY)), 0)


def _restarts(rows: list[Row], row: Row) -> bool:
    """Whether a row has the first row's words, and its cells up to the first that varies."""
    if len(rows) < 2:
        return False
    first, second = rows[0].cells, rows[1].cells
    varying = (i for i, (a, b) in enumerate(zip(first, second, strict=False)) if a != b)
    size = next(varying, len(first)) + 1
    if row.cells[:size] != first[:size]:
        return False
    steady = zip(first[size:8], second[size:], row.cells[size:], strict=False)
    return all(a == c for a, b, c in steady if a == b and kind_of(a) == TEXT)
