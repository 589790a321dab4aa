"""Read one line of text as a name for each column of a table."""

import re

from cepstra.io.tables.blocks import Block
from cepstra.io.tables.vocabulary import names_time, surely_names_time
from cepstra.io.text.cells import EMPTY, NUMBER, STAMP, TEXT, kind_of
from cepstra.io.text.dialect import (
    COMMENT,
    SPACES,
    Row,
    is_comment,
    split,
    tokens,
    trimmed,
)


def uncommented(row: Row) -> str:
    """The line with spaces for its comment sign, so that positions stay."""
    return re.sub(rf"^\s*{COMMENT.pattern}", lambda match: " " * len(match.group()), row.text)


def fitted_names(row: Row, block: Block, width: int, delimiter: str) -> list[str] | None:
    """The line as a name for each column, if it can be read so."""
    text = uncommented(row)
    if delimiter == SPACES:
        return _fitted_to_spaces(text.replace("|", " ") if text[0] == "|" else text, block, width)
    cells = trimmed(
        [COMMENT.sub("", row.cells[0], count=1), *row.cells[1:]] if is_comment(row) else row.cells
    )
    if (
        len(cells) == 1
        and width > 1
        and (is_comment(row) or names_time(re.split("[ ,]", cells[0])[0]))
    ):
        # A header typed with spaces or commas, whatever separates the data.
        retyped = (trimmed(split(cells[0], sign)) for sign in ", ")
        cells = next((names for names in retyped if len(names) == width), cells)
    short = len(cells) == width - 1 and len(row.cells) != width  # Not a last name left empty.
    if short and _has_row_names(block) and not begins_with_time(row):
        cells = ["", *cells]  # As R writes tables.
    named = sum(map(bool, cells))
    if named < min(2, width - 1) or (named < 2 and width > 1 and cells[:1] != [""]):
        return None
    if len(cells) < width and not (len(row.cells) >= width and begins_with_time(row)):
        return None
    if is_setting(cells) or (width == 1 and len(cells) > 1):
        return None
    return cells + [""] * (width - len(cells))


def is_setting(cells: list[str]) -> bool:
    """As in "Units: mm, daily", "NPOINTS  301" or "TIME  12:00"."""
    if re.search(r":( |$)|=|^[xy] ?units?$", cells[0], re.I):
        return True
    if len(cells) != 2 or not cells[0]:
        return False
    return kind_of(cells[1]) == STAMP or (kind_of(cells[1]) == NUMBER and not names_time(cells[0]))


def _has_row_names(block: Block) -> bool:
    leads = [row.cells[0] for row in block.rows[:50]]
    quoted = block.rows[0].text.lstrip().startswith('"')
    return quoted or leads == [str(number + 1) for number in range(len(leads))]


def _fitted_to_spaces(text: str, block: Block, width: int) -> list[str] | None:
    if not text.strip() or re.search(r":( |$)| = |^\s*\S+=", text):
        return None
    with_units = re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])*|[(\[][^)\]]*[)\]]", text)
    plain = split(text, SPACES)
    others = [trimmed(split(text, ",")), re.split(r"\s{2,}|\t", text.strip()), with_units]
    choices = [others[0], plain, *others[1:]] if ", " in text else [plain, *others]
    for cells in [plain] if '"' in text else choices:
        if len(cells) == width:
            return cells
    timed = begins_with_time(Row(0, text, plain))
    if len(plain) == width - 1 and _has_row_names(block):
        return ["", *plain]
    if not timed:
        names = placed_words(text, block, width) if len(plain) == width - 1 > 2 else []
        return names if names == ["", *plain] else None
    longer = any(len(row.cells) == len(plain) for row in block.rows)
    if longer and len(plain) > width:
        return plain
    names = placed_words(text, block, width)
    return names if all(names) and len(names) == width and names_time(names[0]) else None


def placed_words(text: str, block: Block, width: int) -> list[str]:
    """Give each word to the column that it stands over."""
    model = next((row for row in block.rows if len(row.cells) == width), block.rows[0])
    spans = [(start, end) for _, start, end in tokens(model.text)]
    names = [""] * len(spans)
    for word, start, end in tokens(text):
        gaps = [max(start - right, left - end) for left, right in spans]
        index = gaps.index(min(gaps))
        names[index] = f"{names[index]} {word}".strip()
    return names


def begins_with_time(row: Row) -> bool:
    cells = [cell for cell in [COMMENT.sub("", row.cells[0], count=1), *row.cells[1:4]] if cell]
    if len(cells) < 2 or is_setting(cells) or kind_of(cells[1]) not in (TEXT, EMPTY):
        return False
    return any(map(surely_names_time, cells[:1]))
