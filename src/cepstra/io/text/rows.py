"""Tables of words rather than of series: labels, scales, matrices and sequence exports."""

import re
from collections import Counter

from cepstra.errors import CepstraError, suggestion
from cepstra.io.options import ReadOptions
from cepstra.io.text.decoding import FilePath, naming_file, split_lines
from cepstra.io.text.dialect import (
    SPACES,
    Row,
    find_text_delimiter,
    split_rows,
    trimmed,
    unguarded,
    without_margin,
)
from cepstra.io.text.sheets import open_source

_RULE = re.compile(r"[-=_:+|\s]{3,}")
_REMARK = re.compile(r"(#+|%|//)(\s|$)")


def read_rows(path: FilePath) -> list[Row]:
    with naming_file(path):
        return text_rows(open_source(path, ReadOptions()).first)


def text_rows(text: str) -> list[Row]:
    """The rows of the table, without the comments, titles and footers of one cell around it."""
    lines = split_lines(text)
    delimiter = find_text_delimiter(lines)
    rows = without_margin(split_rows(lines, delimiter))
    rows = [
        row._replace(cells=[unguarded(cell) for cell in trimmed(row.cells)])
        for row in rows
        if not _REMARK.match(row.cells[0]) and not _RULE.fullmatch(row.text)
    ]
    if delimiter == SPACES and rows:
        usual = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
        rows = rows[next(i for i, row in enumerate(rows) if len(row.cells) in (usual, usual - 1)) :]
    wide = [index for index, row in enumerate(rows) if len(row.cells) > 1]
    return rows[wide[0] : wide[-1] + 1] if wide else rows


def find_column(names: list[str], wanted: str | int, key: str) -> int:
    """The position of a column given by name, or by number from 1."""
    if str(wanted) in names:
        return names.index(str(wanted))
    if isinstance(wanted, int) and 1 <= wanted <= len(names):
        return wanted - 1
    folded = [name.casefold() for name in names]
    if str(wanted).casefold() in folded:
        return folded.index(str(wanted).casefold())
    raise CepstraError(f"{key}: there is no column {wanted!r}.", suggestion(wanted, names))


def make_unique(names: list[str]) -> list[str]:
    """Number the repeats of a name: a, a_2, a_3."""
    taken = set(names)
    if len(taken) == len(names):
        return names
    seen: Counter[str] = Counter()
    unique = []
    for name in names:
        seen[name] += 1
        while seen[name] > 1 and f"{name}_{seen[name]}" in taken:
            seen[name] += 1
        unique.append(name if seen[name] == 1 else f"{name}_{seen[name]}")
        taken.add(unique[-1])
    return unique
