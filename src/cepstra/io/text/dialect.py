"""Find the delimiter of a text, and split its lines into rows of cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cepstra.errors import CepstraError
from cepstra.io import limits
from cepstra.io.text.cells import TEXT, VALUES, kind_of

SPACES = " "
DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": SPACES}
COMMENT = re.compile(r"(#(?!\d{1,3}\b|N/A|NV\b)|%|!|//|;|HDR(?=\s|$))[#%!/;]*\s*")

_SAMPLE_LINES = 300
_LONGEST_QUOTE = 10  # Lines.
_MOST_QUOTED_CELLS = 20_000  # With line breaks, in one row.
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*$', re.I)
_RUN_TOGETHER = re.compile(r"-?\d*\.\d+(-\d*\.\d+)+|-?\d+(-9{3,}(\.\d+)?|-99\.\d+)+")
_TOKEN = re.compile(r'"([^"]*)"|([^ \t]+)')


class Row(NamedTuple):
    """`cells` are stripped, and `line` counts from 1."""

    line: int
    text: str
    cells: list[str]


def delimiter_name(delimiter: str) -> str:
    return next((name for name, sign in DELIMITERS.items() if sign == delimiter), repr(delimiter))


def find_delimiter(lines: Sequence[str], given: str | None = None) -> str:
    """The first delimiter, in order of rarity in other roles, that frees the lines' numbers."""
    if given:
        return DELIMITERS.get(given, given)
    if declared := _DECLARED.match(lines[0]):
        return declared.group(1)
    sample = _sample(lines)
    votes = {
        sign: sum(len(line) for line in sample if _frees_numbers(line, sign))
        for sign in DELIMITERS.values()
    }
    best = max(votes.values())
    if not best:
        return find_text_delimiter(lines)
    delimiter = next(sign for sign, count in votes.items() if count >= best / 2)
    return "\t" if delimiter == "," and _is_one_column(lines, sample) else delimiter


def _is_one_column(lines: Sequence[str], sample: list[str]) -> bool:
    """Lines such as "12,5" are one number each, unless they have a time or a header of two."""
    numbers = [line for line in sample if re.fullmatch(r"\s*-?\d+(,\d+)?\s*", line)]
    wholes = [int(line.split(",")[0][:20]) for line in numbers]
    if len(numbers) < max(len(sample) - 3, 3) or wholes in (
        sorted(set(wholes)),
        sorted(set(wholes))[::-1],
    ):
        return False
    start = lines.index(numbers[0])
    text = [line for line in lines[:start] if re.search(r"[^\W\d]", line)]
    if text and (not COMMENT.match(text[-1]) or "," in text[-1]):
        return "," not in text[-1]
    if any(re.search(r",0\d", line) for line in numbers) or not all("," in n for n in numbers):
        return True
    raise CepstraError(
        f"{numbers[0].strip()!r} may be one number with a decimal comma, or two columns.",
        "Set read.delimiter to tab for one column, or to comma for two.",
        place=f"line {start + 1}",
    )


def find_text_delimiter(lines: Sequence[str]) -> str:
    """For tables of words: a delimiter that most lines have, best with the same width in all."""
    sample = _sample(lines)
    widths = {sign: [len(split(line, sign)) for line in sample] for sign in "\t;, |"}
    usual = [sign for sign in widths if 2 * sum(width > 1 for width in widths[sign]) > len(sample)]
    # Spaces and pipes come last: they are part of many names.
    even = [sign for sign in usual if sign in ";," and len(set(widths[sign]) - {1}) == 1]
    return "\t" if "\t" in usual else next(iter(even + usual), "\t")


def _sample(lines: Sequence[str]) -> list[str]:
    spread = lines[:: len(lines) // _SAMPLE_LINES + 1 | 1]
    return [line[:2000] for line in spread if line.strip(" \t,;") and not COMMENT.match(line)]


def _frees_numbers(line: str, delimiter: str) -> bool:
    """Whether more cells are a value than have several values stuck together."""
    if delimiter not in line:
        return False
    cells = split(line, delimiter)[:40]
    freed = stuck = 0
    for cell in cells:
        kind = kind_of(cell)
        freed += kind in VALUES
        if kind == TEXT and f'"{cell}"' not in line:
            stuck += sum(kind_of(part) in VALUES for part in re.split(r"[ \t;,|]+", cell)) > 1
    return len(cells) > 1 and freed > stuck


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return [cell for cell, _, _ in tokens(line)]
    cells = line.split(delimiter)
    if '"' in line and line.count('"') % 2 == 0:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:  # A cell beyond the module's size limit: its quotes are plain text.
            cells = [cell.strip('"') for cell in cells]
    return [cell.strip() for cell in cells]


def tokens(line: str) -> Iterator[tuple[str, int, int]]:
    """The cells of a line that spaces separate, each with its start and end."""
    for match in _TOKEN.finditer(line):
        cell, start = match.group(match.lastindex or 0), match.start()
        if cell == "#" and line[:start].strip():
            return
        if "-" in cell[1:] and _RUN_TOGETHER.fullmatch(cell):
            # Fixed-width output leaves no space before a wide negative number.
            for part in re.finditer(r"-?[^-]+", cell):
                yield part.group(), start + part.start(), start + part.end()
        else:
            yield cell.strip(), start, match.end()


def split_rows(lines: Sequence[str], delimiter: str, first_line: int = 1) -> list[Row]:
    """A row a line, but for quoted cells that hold line breaks."""
    _require_few(lines, delimiter)
    rows, index = [], 0
    opens_quote = re.compile(rf'(^|{re.escape(delimiter)}) *+"([^"]|"")*+$')
    while index < len(lines):
        text, count = lines[index], 1
        if text.count('"') % 2 and opens_quote.search(text):
            count += _rest_of_quote(lines, index)
            text = " ".join(lines[index : index + count])
        if text.strip() and not (first_line + index == 1 and _DECLARED.match(text)):
            rows.append(Row(first_line + index, text, split(text, delimiter)))
        index += count
    return [row for row in rows if any(row.cells)]


def _rest_of_quote(lines: Sequence[str], index: int) -> int:
    """How many more lines the row has. A line may close one quoted cell and open the next."""
    last_quote = index
    for ahead in range(index + 1, min(len(lines), index + _MOST_QUOTED_CELLS)):
        quotes = lines[ahead].count('"')
        if quotes % 2:
            return ahead - index
        last_quote = ahead if quotes and lines[ahead][0] != '"' else last_quote
        if ahead - last_quote >= _LONGEST_QUOTE - 1:
            break
    return 0


def _require_few(lines: Sequence[str], delimiter: str) -> None:
    """Count the cells before making them."""
    limits.require_count(len(lines), limits.MAX_ROWS, "rows in a table that is not plain")
    if delimiter == SPACES:
        widths = [len(line.split(None, limits.MAX_SERIES)) for line in lines]
    else:
        widths = [line.count(delimiter) + 1 for line in lines]
    limits.require_count(max(widths), limits.MAX_SERIES, "cells in a row")
    limits.require_count(sum(widths), limits.MAX_CELLS, "cells in a table that is not plain")


def is_comment(row: Row) -> bool:
    return bool(COMMENT.match(row.cells[0]))


def unguarded(cell: str) -> str:
    """Undo the apostrophe that keeps a spreadsheet from taking a name for a formula."""
    return cell[1:] if cell[:1] == "'" and cell[1:2] in ("=", "+", "-", "@", "'") else cell


def trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def without_margin(rows: list[Row]) -> list[Row]:
    """Drop the empty columns to the left of everything."""
    margin = min((next(i for i, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    return [row._replace(cells=row.cells[margin:]) for row in rows] if margin else rows
