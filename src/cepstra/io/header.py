"""Find a table's column names, units and title in the text above it."""

import re
from collections import Counter
from dataclasses import dataclass, field

from cepstra.errors import CepstraError
from cepstra.io.blocks import VALUES, Block
from cepstra.io.cells import EMPTY, TEXT, kind_of
from cepstra.io.dialect import COMMENT, SPACES, Row, is_comment, split, tokens, trimmed, unguarded
from cepstra.io.vocabulary import names_time, surely_names_time, time_unit

_REACH = 6  # Lines above the data in which a header may stand.
_RULE = re.compile(r"[-=_+|*#%:~,;\s]*")
_UNIT = re.compile(
    r"[(\[].*[)\]]|°.*|deg.*|%|-|[mkcµun]?(m|g|l|v|pa|au|abs)(/.*)?|hpa|mb|ppm|ppb|[ckf]|days"
    r"|hours|units?|a\.u\.|\d+[sdn]|[ymdh:s/-]{4,}",
    re.I,
)


@dataclass
class Header:
    """`names` and `units` have an entry a column, "" where there is none."""

    names: list[str]
    units: list[str]
    title: str = ""
    line: int = 0
    unfit: Row | None = None
    preamble: list[Row] = field(default_factory=list)


def find_header(block: Block, delimiter: str, wanted: bool | None) -> Header:
    """`wanted` is the user's word on whether there is one."""
    width = len(block.rows[0].cells) if len(block.rows) < 3 else _data_width(block, delimiter)
    above = [row for row in block.above if not _RULE.fullmatch(row.text)]
    nearby = range(len(above) - 1, max(len(above) - _REACH, 0) - 1, -1)
    fits = {i: cells for i in nearby if (cells := _fitted(above[i], block, width, delimiter))}
    index = None if wanted is False else _choose(fits, above)
    if index is None:
        unfit = next((above[i] for i in nearby[:2] if _begins_with_time(above[i])), None)
        if unfit and wanted is not False and delimiter != SPACES and not is_comment(unfit):
            raise CepstraError(
                f"The header has {len(trimmed(unfit.cells))} names, but the rows have {width} cells.",
                "If the numbers have decimal commas, export with semicolons or tabs. Otherwise "
                "name every column, or set read.header to false.",
                place=f"line {unfit.line}",
            )
        return Header([""] * width, [""] * width, _title(above), unfit=unfit, preamble=above)
    names = [unguarded(" ".join(name.split())) for name in fits[index]]
    under = [fits[i] for i in sorted(fits) if i > index]
    if index and len(set(names) - {""}) < sum(map(bool, names)):
        names = _qualified(names, above[index - 1], fits.get(index - 1), delimiter)
    elif under and not _are_units(under[0]) and len(set(names)) < len(names):
        names = _qualified(_spread(under[0], fill=False), above[index], names, delimiter)
    units = [" ".join(cells[i] for cells in under if i < len(cells)) for i in range(len(names))]
    return Header(names, units, _title(above[:index]), above[index].line, preamble=above[:index])


def _data_width(block: Block, delimiter: str) -> int:
    if delimiter == SPACES:
        return block.width
    sample = block.rows[:: len(block.rows) // 200 + 1]
    widths = Counter(len(trimmed(row.cells)) for row in sample)
    # One stray cell does not widen the table: it is reported with its line.
    return max(width for width, count in widths.items() if 4 * count >= max(widths.values()))


def _uncommented(row: Row) -> str:
    """The line with spaces for its comment sign, so that positions stay."""
    return re.sub(rf"^\s*{COMMENT.pattern}", lambda match: " " * len(match.group()), row.text)


def _fitted(row: Row, block: Block, width: int, delimiter: str) -> list[str] | None:
    """The line as a name for each column, if it can be read so."""
    text = _uncommented(row)
    if delimiter == SPACES:
        return _fitted_to_spaces(text, block, width)
    cells = trimmed(
        [COMMENT.sub("", row.cells[0], count=1), *row.cells[1:]] if is_comment(row) else row.cells
    )
    if len(cells) == 1 and is_comment(row) and len(text.split()) == width:
        cells = text.split()
    if len(cells) == width - 1 and _has_row_names(block) and not _begins_with_time(row):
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
    """As in "Units: mm, daily" or "NPOINTS  301"."""
    if re.search(r":( |$)|=", cells[0]):
        return True
    return (
        len(cells) == 2
        and kind_of(cells[1]) in VALUES
        and not names_time(cells[0])
        and bool(cells[0])
    )


def _has_row_names(block: Block) -> bool:
    leads = [row.cells[0] for row in block.rows[:50]]
    quoted = block.rows[0].text.lstrip().startswith('"')
    return quoted or leads == [str(number + 1) for number in range(len(leads))]


def _fitted_to_spaces(text: str, block: Block, width: int) -> list[str] | None:
    if not text.strip() or re.search(r":( |$)|=", text):
        return None
    with_units = re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])*|[(\[][^)\]]*[)\]]", text)
    choices = [
        trimmed([cell.strip() for cell in text.split(",")]),
        re.split(r"\s{2,}|\t", text.strip()),
        split(text, SPACES),
        with_units,
    ]
    for cells in choices:
        if len(cells) == width:
            return cells
    timed = _begins_with_time(Row(0, text, split(text, SPACES)))
    for cells in choices:
        if len(cells) == width - 1 and _has_row_names(block):
            return ["", *cells]
    if not timed:
        return None
    longer = any(len(row.cells) == len(choices[2]) for row in block.rows)
    return choices[2] if longer and len(choices[2]) > width else _by_position(text, block, width)


def _by_position(text: str, block: Block, width: int) -> list[str] | None:
    """Give each word to the column that it stands over."""
    model = next((row for row in block.rows if len(row.cells) == width), block.rows[0])
    spans = [(start, end) for _, start, end in tokens(model.text)]
    names = [""] * len(spans)
    for word, start, end in tokens(text):
        gaps = [max(start - right, left - end) for left, right in spans]
        index = gaps.index(min(gaps))
        names[index] = f"{names[index]} {word}".strip()
    return names if all(names) and len(names) == width and names_time(names[0]) else None


def _begins_with_time(row: Row) -> bool:
    cells = [cell for cell in [COMMENT.sub("", row.cells[0], count=1), *row.cells[1:4]] if cell]
    if len(cells) < 2 or _is_setting(cells) or kind_of(cells[1]) not in (TEXT, EMPTY):
        return False
    return any(map(surely_names_time, cells[:1]))


def _choose(fits: dict[int, list[str]], above: list[Row]) -> int | None:
    """The nearest line that names a time; else the nearest, unless it holds units."""
    for test in (surely_names_time, names_time):
        for index, cells in fits.items():
            if any(map(test, cells[:12])) and not (index - 1 in fits and _are_units(cells)):
                return index
    nearest = len(above) - 1
    while nearest not in fits and nearest > 0 and is_comment(above[nearest]):
        nearest -= 1
        if nearest not in fits or is_comment(above[nearest]):
            continue
        return nearest
    nearest = len(above) - 1
    if nearest - 1 in fits and _are_units(fits.get(nearest, above[nearest].cells)):
        return nearest - 1
    return nearest if nearest in fits else None


def _are_units(cells: list[str]) -> bool:
    named = [cell for cell in cells if cell]
    return 2 * sum(bool(_UNIT.fullmatch(c) or (len(c) < 8 and time_unit(c))) for c in named) > len(
        named
    )


def _spread(cells: list[str], fill: bool = True) -> list[str]:
    """A merged cell's text, over each of its columns."""
    spread = list(cells)
    for index in range(1, len(spread) if fill else 0):
        spread[index] = spread[index] or spread[index - 1]
    return spread


def _qualified(names: list[str], upper: Row, cells: list[str] | None, delimiter: str) -> list[str]:
    """Tell repeated names apart by the line above them: the sample, or the kind of mean."""
    counts = Counter(names)
    if delimiter != SPACES or cells:
        groups = _spread([*(cells or upper.cells), *[""] * len(names)])
    else:
        labels, seen = re.split(r"\s{2,}|\t", _uncommented(upper).strip()), Counter[str]()
        groups = []
        for name in names:
            groups.append(labels[seen[name]] if counts[name] == len(labels) else "")
            seen[name] += 1
    if len({group for group, name in zip(groups, names, strict=False) if counts[name] > 1}) < 2:
        return names
    return [
        f"{group} {name}".strip() if counts[name] > 1 and name and not names_time(name) else name
        for group, name in zip(groups, names, strict=False)
    ]


def _title(rows: list[Row]) -> str:
    """A [section] above the table; else the nearest line of one cell, of the last three."""
    texts = [" ".join(_uncommented(row).strip(' \t,;"').split()) for row in rows]
    section = next((text for text in reversed(texts[-20:]) if re.fullmatch(r"\[.*\]", text)), None)
    if section:
        return section[1:-1]
    for row, text in zip(reversed(rows[-3:]), reversed(texts[-3:]), strict=True):
        aligned = re.search(r"\S {3,}\S", _uncommented(row))
        if text and not aligned and (len(trimmed(row.cells)) == 1 or "\t" not in row.text):
            return text
    return ""
