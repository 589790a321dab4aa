"""What a format is, and the steps that the formats share."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from cepstra.core.raw import Reading
from cepstra.errors import CepstraError
from cepstra.io.options import ReadOptions, as_list
from cepstra.io.tables.columns import Column, Notation, Table
from cepstra.io.tables.extract import Extractor
from cepstra.io.tables.time_axis import Axis, find_axis
from cepstra.io.text.decoding import split_lines
from cepstra.io.text.dialect import Row, is_comment, split_rows

_SIGNATURE_LINES = 12


@dataclass(frozen=True)
class Format:
    """`name` is its value of read.format. `matches` sees the first lines that are not blank."""

    name: str
    title: str
    matches: Callable[[list[str]], bool]
    read: Callable[[str, ReadOptions], Reading]


def all_match(pattern: re.Pattern[str], lines: list[str]) -> bool:
    """The signature of a file without a header: its first lines have one form."""
    sample = list(islice((line for line in lines if not line.startswith("#")), _SIGNATURE_LINES))
    return bool(sample) and all(pattern.fullmatch(line.strip()) for line in sample)


def data_rows(text: str, delimiter: str) -> list[Row]:
    return [row for row in split_rows(split_lines(text), delimiter) if not is_comment(row)]


def plain_notation(options: ReadOptions, missing: Sequence[str] = ()) -> Notation:
    return Notation(".", "", True, options.missing_words.union(missing))


def table_of(rows: list[Row], names: Sequence[str], notation: Notation, fewest: int = 0) -> Table:
    """The first cells of the rows under these names. A row has `fewest` cells, or one a name."""
    if not rows:
        raise CepstraError("The file has no rows of data.", "Check the download.")
    width, fewest = len(names), fewest or len(names)
    if short := next((row for row in rows if len(row.cells) < fewest), None):
        raise CepstraError(
            f"The row has {len(short.cells)} cells, where the format has {fewest}.",
            "Download the file again, or set read.format to general.",
            place=f"line {short.line}",
        )
    cells = zip(*((row.cells + [""] * (width - fewest))[:width] for row in rows), strict=True)
    columns = [
        Column(name, list(own), notation, position=position)
        for position, (name, own) in enumerate(zip(names, cells, strict=True))
    ]
    return Table(columns, np.array([row.line for row in rows]))


def axis_of(table: Table, *names: str, unit: str | None = None) -> Axis:
    with np.errstate(over="ignore", invalid="ignore"):
        return find_axis(table, ReadOptions(time=list(names), time_unit=unit))


def extract(
    table: Table,
    axis: Axis,
    values: Sequence[Column],
    options: ReadOptions,
    identifiers: Sequence[Column] = (),
    codes: Sequence[float] = (),
) -> Reading:
    """The series in these columns. `codes` are the only numbers that mean missing."""
    declared = replace(options, missing=[*codes, *as_list(options.missing)])
    with np.errstate(over="ignore", invalid="ignore"):
        series = Extractor(table, axis, declared).series_in(list(values), list(identifiers))
    return Reading(series, table.notes)


def joined(readings: Sequence[Reading]) -> Reading:
    series = [one for reading in readings for one in reading.series]
    return Reading(series, [note for reading in readings for note in reading.notes])
