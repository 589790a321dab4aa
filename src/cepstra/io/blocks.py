"""Find the tables in a file: runs of rows with numbers, and the text above and below them."""

import re
from collections import Counter
from dataclasses import dataclass, field

from cepstra.io.cells import EMPTY, MISSING, NUMBER, STAMP, TEXT, kind_of
from cepstra.io.dialect import Row, is_comment, trimmed
from cepstra.io.vocabulary import names_time, surely_names_time, words

VALUES = (NUMBER, STAMP)
SUMMARY = re.compile(
    r"(grand |sub)?(totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|std?( ?dev)?|sd"
    r"|count|summe|mittel(wert)?|gesamt|source|note|end|generated|exported|page)\b.*"
)
_FEWEST_ROWS = 3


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
        block = Block(core, text + before)
        if blocks and _continues(blocks[-1], block):
            blocks[-1].rows += core
            blocks[-1].between += block.above
        else:
            if blocks:
                blocks[-1].below = block.above
            blocks.append(block)
        text = after
    if blocks:
        blocks[-1].below = text
    return _with_settings_as_text(blocks)


def _with_settings_as_text(blocks: list[Block]) -> list[Block]:
    """Keys with numbers, as in "Interval  500", are part of the text above the next table."""
    kept: list[Block] = []
    for block in reversed(blocks):
        if kept and _holds_settings(block) and _outranks(kept[-1], block):
            earlier = sorted(block.above + block.rows + block.between)
            kept[-1].above = earlier + kept[-1].above
        else:
            kept.append(block)
    return kept[::-1]


def _holds_settings(block: Block) -> bool:
    keys = {
        row.cells[0] for row in block.rows if _lead(row) == TEXT and sum(map(bool, row.cells)) <= 3
    }
    return 2 * len(keys) > len(block.rows)


def _outranks(table: Block, settings: Block) -> bool:
    timed = _lead(table.rows[0]) == NUMBER and len(table.rows) >= _FEWEST_ROWS
    return (
        timed
        or (len(table.rows) > len(settings.rows) and not _holds_settings(table))
        or table.width > 8
    )


def _runs(rows: list[Row]) -> list[tuple[bool, list[Row]]]:
    """Alternating runs of text and data. Data also breaks where it changes after a blank line."""
    runs: list[tuple[bool, list[Row]]] = []
    for index, row in enumerate(rows):
        previous = rows[index - 1]
        is_data = _holds_data(row) and not _is_header(row, rows[index + 1 : index + 3])
        changes = is_data and row.line > previous.line + 1 and not _alike(previous, row)
        if not runs or runs[-1][0] != is_data or changes:
            runs.append((is_data, []))
        runs[-1][1].append(row)
    return runs


def _holds_data(row: Row) -> bool:
    return not is_comment(row) and any(kind_of(cell) in VALUES for cell in row.cells)


def _is_header(row: Row, following: list[Row]) -> bool:
    """A header with numbers in it, such as wavelengths: it names the time above a time."""
    if not following or kind_of(row.cells[0]) in VALUES:
        return False
    return any(
        names_time(cell) and any(kind_of(below) in VALUES for below in column)
        for cell, *column in zip(row.cells[:8], *(r.cells for r in following[:1]), strict=False)
    )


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
    leads = [_lead(row) for row in run]
    start, end = 0, len(run)
    if leads.count(NUMBER) >= _FEWEST_ROWS:
        first, last = leads.index(NUMBER), len(run) - leads[::-1].index(NUMBER)
        while last < len(run) and leads[last] == EMPTY:
            last += 1
        outside = [row.cells[0] for row in run[:first] + run[last:] if _lead(row) == TEXT]
        if max(Counter(outside).values(), default=0) < _FEWEST_ROWS:  # Else they are IDs.
            start, end = first, last
    else:
        while end > 1 and _is_total(run[end - 1], run[0]):
            end -= 1
    filled = (i for i in range(end, start, -1) if len(trimmed(run[i - 1].cells)) > 1)
    last = next(filled, start)
    if last - start >= _FEWEST_ROWS:
        end = last  # What follows is padding, or a missing code on a line of its own.
    width = Block(run[start:end]).width
    headed = bool(text) and not start and len(text[-1].cells) >= width
    while start < end - 1 and _is_setting(run[start], width, headed):
        start += 1
    return run[:start], run[start:end], run[end:]


def _is_total(row: Row, model: Row) -> bool:
    """A summary's first word, in a row that lacks something that the data's rows have."""
    fewer = sum(map(bool, row.cells)) < sum(map(bool, model.cells)) or len(row.cells) != len(
        model.cells
    )
    return fewer and bool(SUMMARY.fullmatch(words(row.cells[0])))


def _is_setting(row: Row, width: int, headed: bool) -> bool:
    return not headed and 2 * len(row.cells) <= width


def _continues(previous: Block, block: Block) -> bool:
    """Whether a run goes on with the table before it, after a note or a repeated header."""
    model, row = previous.rows[0], block.rows[0]
    if not _alike(previous.rows[-1], row) or _restarts(previous, row):
        return False
    if previous.width != block.width and (len(block.rows) > 2 or len(row.cells) > previous.width):
        return False
    seen = {tuple(trimmed(above.cells)) for above in previous.above}
    new = [above for above in block.above if tuple(trimmed(above.cells)) not in seen]
    if any(_could_head(above, previous) for above in new):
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
    words_only = all(kind_of(cell) in (TEXT, EMPTY) for cell in row.cells)
    fits = len(trimmed(row.cells)) == len(trimmed(block.rows[0].cells))
    return fits and words_only and not is_comment(row)


def _value_start(row: Row) -> int:
    return next((i for i, cell in enumerate(row.cells) if kind_of(cell) not in (TEXT, EMPTY)), 0)


def _restarts(previous: Block, row: Row) -> bool:
    """Whether a row begins as the table did, up to the first column that varies."""
    first, last = previous.rows[0].cells, previous.rows[-1].cells
    second = previous.rows[min(1, len(previous.rows) - 1)].cells
    changing = (
        i
        for i, cells in enumerate(zip(first, second, last, strict=False))
        if len(set(cells[:2])) > 1
    )
    size = next(changing, len(first)) + 1
    return len(previous.rows) > 1 and row.cells[:size] == first[:size]
