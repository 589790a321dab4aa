"""What one cell holds, and the numbers in a column of cells."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.io.vocabulary import MONTH_NAME

EMPTY, MISSING, NUMBER, STAMP, TEXT = "_", "m", "n", "s", "t"
VALUES = (NUMBER, STAMP)

_MISSING = re.compile(
    r"[-*?.#/_:–—−…]+|n/?a|n\.a\.?|<na>|-?nan|null|none|nil|n/?d|n\.d\.|nv|k\.a\.|\\n|mm?"
    r"|miss(ing)?|no ?data|invalid|masked"
    r"|[-+]?inf(inity)?|over(flow)?|ovrflw|ovfl|#?sat|range\?"  # Readings out of range.
    r"|#(n/?a|nv|name\?|(div/0|value|num|ref|null|wert|zahl)!)",  # Spreadsheets' errors.
    re.I,
)
_MARKS = r"[*#†‡?!^$]+|\|\|"
_GROUPING = "'’\u00a0\u202f\u2009"
_NUMBER = re.compile(
    rf"[-+−–]?(\d+([.,{_GROUPING}]\d{{3}})*([.,]\d*)?|[.,]\d+)([eEdD][-+−]?\d+)?({_MARKS})?",
    re.ASCII,
)
_CLOCK = r"-?(\d+[. ])?\d+:\d\d(:\d\d)?([.,]\d+)?( ?[ap]\.?m\.?)?"
_DATE = (
    r"\d{4}[-/](\d\d?|\d{4})|\d\d?/\d{4}|\d{4}[- ]?[MQ]\d\d?|\d{1,4}[-/]\d\d?[-/]\d{1,4}"
    r"|\d\d?\. ?\d\d?\. ?\d\d(\d\d)?|\d{4}\.\d\d?\.\d\d?|\d{8}(?=[T ]\d)"
    rf"|(\d\d?(st|nd|rd|th)?[-./ ]*|\d{{4}}[-/ ]?){MONTH_NAME}\.?([-/, ]*\d{{1,4}})?"
    rf"|{MONTH_NAME}[-./ ]+(\d\d?(st|nd|rd|th)?,? +)?\d\d(\d\d)?"
)
_TIME_OF_DAY = (
    r"([T ,_]+\d\d?(:\d\d){1,2}|T(\d\d){1,3})([.,]\d+)?"
    r"( ?[ap]\.?m\.?)? ?(Z|UTC|GMT)?([-+]\d\d:?(\d\d)?)?"
)
_DURATION = r"(?=\d)(\d+ ?h ?)?(\d+ ?min ?)?(\d+(\.\d+)? ?(?-i:s))?"  # "24S" is a latitude.
_STAMP = re.compile(
    rf"((mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?({_DATE})({_TIME_OF_DAY})?|{_CLOCK}|{_DURATION}",
    re.I,
)
_PLAIN_COLUMN = re.compile(r"[-+\d.eE\n]*", re.ASCII)
_MARK = re.compile(rf"{_MARKS}|\(?[EePpRrs]\)?")  # Estimated, provisional, revised, suspect.
# A letter that touches its number and could multiply it, as in 1.5K, is no flag.
_FLAGGED = re.compile(r"([-+]?\d+(?:[.,]\d+)?)( [A-Z]|(?![KMGBT])[A-Z])", re.ASCII)
_SUFFIX = re.compile(
    rf"(?<=[\d.])( ?({_MARK.pattern}|%|°[CF]?)|[ A-Za-zµ][A-Za-zµ][A-Za-z/²³]{{0,5}})$"
)
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_SPACED = re.compile(rf"[-+]?\d{{1,3}}([ {_GROUPING}]\d{{3}})+([.,]\d*)?")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_RESPELT = str.maketrans("−–dD", "--ee", "$€£")
_LONGEST_NUMBER = 400
_LONGEST_STAMP = 50  # With a weekday, a month's name and a zone.


@lru_cache(maxsize=2**14)
def kind_of(cell: str) -> str:
    if not cell:
        return EMPTY
    if _NUMBER.fullmatch(cell):
        return NUMBER
    if is_missing(cell):
        return MISSING
    return STAMP if len(cell) < _LONGEST_STAMP and _STAMP.fullmatch(cell) else TEXT


def is_missing(cell: str) -> bool:
    return not cell or bool(_MISSING.fullmatch(cell))


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some cell proves to be decimal. "1,234" and "1.234" prove nothing."""
    marks = set()
    for cell in cells:
        point, comma = cell.rfind("."), cell.rfind(",")
        mark, other = (".", ",") if point > comma else (",", ".")
        if point == comma or (mark in marks and other not in cell):
            continue
        if _NUMBER.fullmatch(cell) and not _GROUPED[other].fullmatch(cell):
            marks.add(mark)
    return marks


def could_be_grouped(cell: str, decimal: str) -> bool:
    """Whether the cell has a thousands separator, if `decimal` is the decimal mark."""
    return bool(_GROUPED[decimal].fullmatch(cell))


@dataclass
class Numbers:
    """A column as numbers, NaN where there is none. `unread` are the rows that hold other text."""

    values: Floats
    unread: list[int] = field(default_factory=list)
    missing: Counter[str] = field(default_factory=Counter)
    marks: Counter[str] = field(default_factory=Counter)


def parse_numbers(
    cells: Sequence[str], decimal: str, codes: frozenset[str] = frozenset()
) -> Numbers:
    """`codes` are the user's own words for a missing value."""
    joined = "\n".join(cells)
    if not (decimal == "," and "." in joined):
        joined = joined.replace(decimal, ".")
        if _PLAIN_COLUMN.fullmatch(joined):
            try:
                values = np.array([cell or "nan" for cell in joined.split("\n")], dtype=float)
                return Numbers(np.where(np.isinf(values), np.nan, values)[: len(cells)])
            except ValueError:
                pass
    numbers = Numbers(np.empty(0))
    known: dict[str, float] = {"": np.nan}
    unread = set()
    counts = Counter(cells)
    flagged = {cell: match for cell in counts if (match := _FLAGGED.fullmatch(cell))}
    # On most values a letter is a unit or part of a name, and on a few a flag.
    if 2 * sum(counts[cell] for cell in flagged) > len(cells) - counts[""]:
        flagged = {}
    flags = {match[2].strip() for match in flagged.values()}
    for cell, count in counts.items():
        value, mark = parse_number(flagged[cell][1] if cell in flagged else cell, decimal)
        mark = flagged[cell][2].strip() if cell in flagged else mark
        known[cell] = np.nan if value is None or cell in codes else value
        if cell and (cell in codes or (value is None and is_missing(cell))):
            numbers.missing[cell] += count
        elif cell and value is None:
            unread.add(cell)
        elif mark:
            numbers.marks[mark] += count
    # Numbers in different units, or codes such as "1st" and "2nd", are not one series.
    units = [mark for mark, _ in numbers.marks.most_common() if not _MARK.fullmatch(mark)]
    units = [] if set(units) <= flags else units
    for cell in [cell for cell in known if cell.endswith(tuple(units[1:]))]:
        if parse_number(cell, decimal)[1] != units[0]:
            known[cell] = np.nan
            unread.add(cell)
    numbers.values = np.array([known[cell] for cell in cells])
    numbers.unread = [row for row, cell in enumerate(cells) if cell in unread] if unread else []
    return numbers


def parse_number(cell: str, decimal: str) -> tuple[float | None, str]:
    """The number in a cell, if any, and the mark or unit that follows it."""
    if not cell.isascii() and any("０" <= letter <= "９" for letter in cell):
        cell = unicodedata.normalize("NFKC", cell)
    if len(cell) > _LONGEST_NUMBER:
        return None, ""
    suffix = _SUFFIX.search(cell)
    text = (cell[: suffix.start()] if suffix else cell).translate(_RESPELT).removeprefix("'")
    if _GROUPED[decimal].fullmatch(text):
        text = text.replace("," if decimal == "." else ".", "")
    elif _SPACED.fullmatch(text):
        text = re.sub(f"[ {_GROUPING}]", "", text)
    text = text.replace(decimal, ".")
    if not _PLAIN.fullmatch(text) or abs(float(text)) == np.inf:
        return None, ""
    return float(text), suffix.group().strip() if suffix else ""
