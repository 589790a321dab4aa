"""Headers that cannot be split like their rows: a numbered legend, and left-aligned phrases."""

import re
from itertools import pairwise

from cepstra.io.tables.blocks import Block
from cepstra.io.tables.header import Header
from cepstra.io.text.cells import VALUES, kind_of
from cepstra.io.text.dialect import is_comment, tokens

_ENTRY = re.compile(r"(?:\W*|HDR)\s*(?:col(?:umn|\.)? ?)?(\d+)[\s:.)=-]+([^\W\d].*)", re.I)
_REFERENCE = re.compile(r" (with respect|relative) to .*")
_FEWEST_ALIGNED = 4  # Fewer columns start under a word of the header by chance.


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
