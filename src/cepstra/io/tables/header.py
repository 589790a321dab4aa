"""Find a table's column names, units and title in the text above it."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import dropwhile, pairwise

from cepstra.io.tables.blocks import Block, sets_up_plate
from cepstra.io.text.cells import EMPTY, NUMBER, STAMP, TEXT, VALUES, kind_of
from cepstra.io.text.dialect import (
    COMMENT,
    SPACES,
    Row,
    is_comment,
    split,
    tokens,
    trimmed,
    unguarded,
)
from cepstra.io.vocabulary import names_time, surely_names_time, time_unit

_REACH = 6  # Lines above the data in which a header may stand.
_RULE = re.compile(r"[-=_+|*#%:~,;\s]*")
_UNIT = re.compile(
    r"[(\[].*[)\]]|°.*|deg.*|%|-|[mkcµun]?(m|g|l|v|pa|au|abs)(/.*)?|hpa|mb|ppm|ppb|[ckf]|days"
    r"|hours|units?|a\.u\.|\d+[sdn]|[ymdh:s/-]{4,}",
    re.I,
)
_FEWEST_STACKED = 3  # Fewer words stand over the columns by chance.
_LONGEST_UNIT = 7  # Characters, as in "minutes".

_ENTRY = re.compile(r"(?:\W*|HDR)\s*(?:col(?:umn|\.)? ?)?(\d+)[\s:.)=-]+([^\W\d].*)", re.I)
_REFERENCE = re.compile(r" (with respect|relative) to .*")
_FEWEST_ALIGNED = 4  # Fewer columns start under a word of the header by chance.


@dataclass
class Header:
    """`names` and `units` have an entry a column, "" where there is none.

    `unfit` is a line that looks like a header but has the wrong number of names.
    """

    names: list[str]
    units: list[str]
    title: str = ""
    line: int = 0
    unfit: Row | None = None
    preamble: list[Row] = field(default_factory=list)
    under: list[Row] = field(default_factory=list)


def find_header(block: Block, delimiter: str, wanted: bool | None) -> Header:
    """`wanted` is the user's word on whether there is one."""
    above = [row for row in block.above if not _RULE.fullmatch(row.text)]
    nearby = range(len(above) - 1, max(len(above) - _REACH, 0) - 1, -1)
    widths = _data_widths(block, delimiter)
    for width in widths if wanted is not False else []:
        fits = {
            i: cells for i in nearby if (cells := _fitted_names(above[i], block, width, delimiter))
        }
        if (index := _choose(fits, above, width)) is not None:
            return _header(index, fits, above, block, delimiter)
    if wanted is not False and delimiter == SPACES and (stacked := _stacked(above, block)):
        return stacked
    unfit = next((above[i] for i in nearby[:2] if _begins_with_time(above[i])), None)
    if unfit is None and above and delimiter == "," and _heads_split_numbers(above[-1], block):
        unfit = above[-1]
    blank = [""] * widths[0]
    return Header(blank, blank, _title(above), unfit=unfit, preamble=above)


def _stacked(above: list[Row], block: Block) -> Header | None:
    """Names that run over two lines, with none over the leading columns."""
    # A no-break space keeps the words of a phrase over one column.
    phrases = (re.sub(r"(?<=\S) (?=\S)", "\u00a0", _uncommented(row)) for row in above[-2:])
    lines = [_placed_words(text, block, block.width) for text in phrases]
    names = [" ".join(" ".join(parts).split()) for parts in zip(*lines, strict=True)]
    named = list(dropwhile(lambda name: not name, names))
    if (
        len(lines) < 2
        or len(named) < _FEWEST_STACKED
        or not all(named)
        or not surely_names_time(named[0])
    ):
        return None
    if len(names) != block.width or any(re.search("[:=]", name) for name in named):
        return None
    return Header(names, [""] * len(names), _title(above[:-2]), above[-2].line, preamble=above[:-2])


def _heads_split_numbers(row: Row, block: Block) -> bool:
    """Too few names over whole numbers, as when decimal commas stand unquoted between commas."""
    names = trimmed(row.cells)
    whole = all(cell.isdecimal() for data in block.rows[:20] for cell in data.cells[-1:])
    return (
        whole
        and 1 < len(names) < block.width
        and not _is_setting(names)
        and row.line + 1 == block.rows[0].line
    )


def _header(
    index: int, fits: dict[int, list[str]], above: list[Row], block: Block, delimiter: str
) -> Header:
    names = [unguarded(" ".join(name.split())) for name in fits[index]]
    under = [fits[i] for i in sorted(fits) if i > index]
    if index and _repeats(names) and not sets_up_plate(above[index - 1]):
        names = _qualified(names, _groups(names, above[index - 1], fits.get(index - 1), delimiter))
    if index and delimiter == SPACES and _repeats(names):
        names = _continued(names, _uncommented(above[index - 1]), block)
    if under and _repeats(names):
        names = _qualified(names, under[0] + [""] * len(names))
    units = [under[0][i] if under and i < len(under[0]) else "" for i in range(len(names))]
    if not under and delimiter == SPACES and above[index + 1 :]:
        # Where the dates have no unit, the line is short, and its words stand over their columns.
        placed = _placed_words(_uncommented(above[index + 1]), block, len(names))
        units = placed if len(placed) == len(names) and _are_units(placed) else units
    elif not under and above[index + 1 :]:
        # Where the last columns have no unit, the line ends in empty cells.
        cells = above[index + 1].cells
        units = cells if len(cells) == len(names) and sum(map(bool, cells)) > 1 else units
    title, line = _title(above[:index]), above[index].line
    return Header(names, units, title, line, preamble=above[:index], under=above[index + 1 :])


def _continued(names: list[str], upper: str, block: Block) -> list[str]:
    """Names whose first part stands on the line above, a word over each, as "24N" over "-90N"."""
    starts = _placed_words(upper, block, len(names))
    joined = [f"{start} {name}".strip() for start, name in zip(starts, names, strict=False)]
    fits = len(starts) == len(names) and not starts[0] and not any(" " in word for word in starts)
    return (
        joined
        if fits and 2 * sum(map(bool, starts)) > len(names) and not _repeats(joined)
        else names
    )


def _repeats(names: list[str]) -> bool:
    named = [name for name in names if name and not names_time(name)]
    return len(set(named)) < len(named)


def _data_widths(block: Block, delimiter: str) -> list[int]:
    """The number of columns, and then that number without any remarks that end the rows."""
    sample = [trimmed(row.cells) for row in block.rows[:: len(block.rows) // 200 + 1]]
    counts = Counter(map(len, sample))
    # One stray cell does not widen the table: it is reported with its line.
    common = max(width for width, count in counts.items() if 4 * count >= max(counts.values()))
    width = short = block.width if delimiter == SPACES else common
    while short > 2 and all(
        kind_of(c[short - 1]) in (TEXT, EMPTY) for c in sample if len(c) >= short
    ):
        short -= 1
    # The last columns may be empty in most rows, and have a value in a few.
    widest = [max(counts)] if delimiter != SPACES else []
    return list(dict.fromkeys([width, short, *widest]))


def _choose(fits: dict[int, list[str]], above: list[Row], width: int) -> int | None:
    """The line that names a time; else the nearest, unless it holds units."""
    nearest = len(above) - 1
    timed = [index for index, cells in fits.items() if any(map(names_time, cells[:12]))]
    for index in sorted(timed, key=lambda i: not any(map(surely_names_time, fits[i][:12]))):
        # Any setting has two cells, so a header of two must stand right above its data.
        between = (i in fits or is_comment(above[i]) for i in range(index, nearest + 1))
        if width > 2 or all(between) or (index == nearest - 1 and len(above[nearest].cells) > 1):
            while index - 1 in fits and _heads(fits[index - 1], fits[index]):
                index -= 1
            return index
    if nearest - 1 in fits and _are_units(fits.get(nearest, above[nearest].cells)):
        return nearest - 1
    while nearest > 0 and is_comment(above[nearest]) and nearest not in fits:
        nearest -= 1
    if nearest not in fits:
        return None
    is_prose = is_comment(above[nearest]) and (width <= 2 or nearest < len(above) - 1)
    return None if is_prose else nearest


def _heads(upper: list[str], lower: list[str]) -> bool:
    """Whether the lower of two header lines only gives the units or formats of the upper."""
    both_timed = any(names_time(a) and names_time(b) for a, b in zip(upper, lower, strict=False))
    return both_timed or (all(upper) and _are_units(lower))


def _are_units(cells: list[str]) -> bool:
    named = [cell for cell in cells if cell]
    return 2 * sum(
        bool(_UNIT.fullmatch(c) or (len(c) <= _LONGEST_UNIT and time_unit(c))) for c in named
    ) > len(named)


def _groups(names: list[str], upper: Row, cells: list[str] | None, delimiter: str) -> list[str]:
    """What the line above says of each column: its sample, or its kind of mean."""
    if cells or (delimiter != SPACES and not is_comment(upper)):
        # A merged cell's text stands over the first of its columns.
        spread = [*(cells or upper.cells), *[""] * len(names)]
        for index in range(1, len(spread)):
            spread[index] = spread[index] or spread[index - 1]
        return spread
    labels = re.split(r"\s{2,}|\t", _uncommented(upper).strip(' \t,;"'))
    counts, seen, groups = Counter(names), Counter[str](), []
    for name in names:
        groups.append(labels[seen[name]] if counts[name] == len(labels) else "")
        seen[name] += 1
    return groups


def _qualified(names: list[str], groups: list[str]) -> list[str]:
    """Tell repeated names apart by their groups, if those differ."""
    counts = Counter(name for name in names if name and not names_time(name))
    pairs = list(zip(groups, names, strict=False))
    if len({group for group, name in pairs if counts[name] > 1}) < 2:
        return names
    return [f"{group} {name}".strip() if counts[name] > 1 else name for group, name in pairs]


def _title(rows: list[Row]) -> str:
    """A [section] above the table; else the nearest line of one cell, of the last three."""
    texts = [" ".join(_uncommented(row).strip(' \t,;"').split()) for row in rows]
    section = next((text for text in reversed(texts[-20:]) if re.fullmatch(r"\[.*\]", text)), None)
    if section:
        return section[1:-1]
    for row, text in zip(reversed(rows[-3:]), reversed(texts[-3:]), strict=True):
        aligned = re.search(r"\S {3,}\S", _uncommented(row))
        if (
            kind_of(text) not in (EMPTY, STAMP)
            and not aligned
            and (len(trimmed(row.cells)) == 1 or "\t" not in row.text)
        ):
            return text
    return ""


def _uncommented(row: Row) -> str:
    """The line with spaces for its comment sign, so that positions stay."""
    return re.sub(rf"^\s*{COMMENT.pattern}", lambda match: " " * len(match.group()), row.text)


def _fitted_names(row: Row, block: Block, width: int, delimiter: str) -> list[str] | None:
    """The line as a name for each column, if it can be read so."""
    text = _uncommented(row)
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
    if short and _has_row_names(block) and not _begins_with_time(row):
        cells = ["", *cells]  # As R writes tables.
    named = sum(map(bool, cells))
    if named < min(2, width - 1) or (named < 2 and width > 1 and cells[:1] != [""]):
        return None
    if len(cells) < width and not (len(row.cells) >= width and _begins_with_time(row)):
        return None
    if _is_setting(cells) or (width == 1 and len(cells) > 1):
        return None
    return cells + [""] * (width - len(cells))


def _is_setting(cells: list[str]) -> bool:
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
    timed = _begins_with_time(Row(0, text, plain))
    if len(plain) == width - 1 and _has_row_names(block):
        return ["", *plain]
    if not timed:
        names = _placed_words(text, block, width) if len(plain) == width - 1 > 2 else []
        return names if names == ["", *plain] else None
    longer = any(len(row.cells) == len(plain) for row in block.rows)
    if longer and len(plain) > width:
        return plain
    names = _placed_words(text, block, width)
    return names if all(names) and len(names) == width and names_time(names[0]) else None


def _placed_words(text: str, block: Block, width: int) -> list[str]:
    """Give each word to the column that it stands over."""
    model = next((row for row in block.rows if len(row.cells) == width), block.rows[0])
    spans = [(start, end) for _, start, end in tokens(model.text)]
    names = [""] * len(spans)
    for word, start, end in tokens(text):
        gaps = [max(start - right, left - end) for left, right in spans]
        index = gaps.index(min(gaps))
        names[index] = f"{names[index]} {word}".strip()
    return names


def _begins_with_time(row: Row) -> bool:
    cells = [cell for cell in [COMMENT.sub("", row.cells[0], count=1), *row.cells[1:4]] if cell]
    if len(cells) < 2 or _is_setting(cells) or kind_of(cells[1]) not in (TEXT, EMPTY):
        return False
    return any(map(surely_names_time, cells[:1]))


def from_legend(block: Block, header_line: int) -> Header | None:
    """Lines above the table that describe its columns by number, as in "# 2 mass (Gt)".

    A header below them has the last word.
    """
    names: list[str] = []
    first = last = 0
    for index, row in enumerate(block.above):
        entry = _ENTRY.fullmatch(row.text[:300].rstrip(" \t,;"))
        if entry and entry[1] == str(len(names) + 1):
            first, last = first if names else index, row.line
            names.append(" ".join(_REFERENCE.sub("", entry[2]).split()))
    # Without the word, the numbers may as well be those of notes or references.
    announced = any("col" in row.text.lower() for row in block.above[max(first - 2, 0) : first + 1])
    if header_line > last or not announced or not 1 < len(names) == block.width:
        return None
    return Header(names, [""] * len(names), line=block.above[first].line, preamble=block.above)


def from_aligned_phrases(block: Block) -> Header | None:
    """Cut the rows where their header's names start, if some names or cells hold spaces."""
    if not block.above or is_comment(top := block.above[-1]):
        return None
    words = [(start, end) for _, start, end in tokens(top.text)]
    heading = words
    for row in block.rows:
        heading = [(start, end) for start, end in heading if _starts_under(row.text, start, end)]
        if len(heading) < _FEWEST_ALIGNED or heading[0][0]:
            return None
    if len(heading) == len(words):
        return None
    spans = list(pairwise([*(start for start, _ in heading), None]))
    names, *rows = ([own.text[a:b].strip() for a, b in spans] for own in (top, *block.rows))
    if not all(map(_is_one_column, names, zip(*rows, strict=True))):
        return None
    block.rows = [row._replace(cells=cells) for row, cells in zip(block.rows, rows, strict=True)]
    return Header(names, [""] * len(names), line=top.line, preamble=block.above[:-1])


def _starts_under(text: str, start: int, end: int) -> bool:
    return (not start or text[start - 1 : start] == " ") and bool(text[start:end].strip())


def _is_one_column(name: str, cells: tuple[str, ...]) -> bool:
    """A phrase over single values, or one word over phrases that are not several values."""
    phrases = [cell.split() for cell in set(cells) if " " in cell]
    if " " in name:
        return "  " not in name and not phrases
    return not any(all(kind_of(word) in VALUES for word in phrase) for phrase in phrases)
