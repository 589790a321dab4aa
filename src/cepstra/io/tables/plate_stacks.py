"""Time courses written as one plate below another, each under its time or its number."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cepstra.core.time import SAMPLES, TimeScale
from cepstra.errors import CepstraError
from cepstra.io.options import ReadOptions
from cepstra.io.quantities.names import channel_in
from cepstra.io.tables.assemble import find_notation
from cepstra.io.tables.axis import Axis
from cepstra.io.tables.columns import Column, Table
from cepstra.io.tables.plate_labels import Labels, gives_time, plate_times
from cepstra.io.tables.plates import (
    ROW_NAMES,
    SHAPES,
    are_column_numbers,
    are_row_names,
    place_rows,
)
from cepstra.io.text.cells import EMPTY, MISSING, NUMBER, kind_of, parse_numbers
from cepstra.io.text.dialect import Row, trimmed

_FEWEST_PLATES = 3
_FEWEST_UNTIMED = 8  # Fewer plates without a time are rather different samples.
_LABEL_LINES = 6  # Above a plate, for its cycle, time, temperature and channel.
_ROWS_IN_ORDER = 4  # Fewer values rise from row to row by chance.
_NO_TITLE = re.compile(r"\b(temp\w*|date)\b|°|^\W*$", re.I)


@dataclass
class Plate:
    """`shape` is None where letters name the rows. `guessed` says that its place is unknown."""

    wells: dict[str, str]
    line: int
    labels: Labels
    shape: tuple[int, int] | None
    guessed: bool
    timed: bool  # Whether its first column could be times: rising, or the same for all letters.


def find_plates(rows: list[Row], sheet: str) -> list[Plate]:
    """The blocks of a text that could be plates."""
    plates, done = [], 0
    for start, stop in _runs(rows):
        above = rows[max(done, start - _LABEL_LINES) : start][::-1]
        if 1 < stop - start <= len(ROW_NAMES) and (plate := _plate(rows[start:stop], above, sheet)):
            plates.append(plate)
            done = stop
    return plates


def _runs(rows: list[Row]) -> Iterator[tuple[int, int]]:
    """Rows on consecutive lines that could be a plate's: values, perhaps behind a letter."""
    start = None
    for index, row in enumerate(rows):
        fits = _could_be_wells(row.cells)
        follows = fits and index and row.line == rows[index - 1].line + 1 and row.cells[0] != "A"
        if start is not None and not follows:
            yield start, index
            start = None
        start = index if fits and start is None else start
    if start is not None:
        yield start, len(rows)


def _could_be_wells(cells: list[str]) -> bool:
    if cells[0] in ROW_NAMES:
        kinds = set(map(kind_of, cells[1:50]))
        return NUMBER in kinds or kinds <= {MISSING, EMPTY}
    values = list(filter(None, cells[:50]))
    return len(values) > 2 and kind_of(values[0]) in (NUMBER, MISSING) and not _numbers_in(cells)


def _numbers_in(header: list[str]) -> tuple[int, list[str]] | None:
    """Where the numbers of a plate's columns start in a row, and these numbers."""
    cells = trimmed(header[:52])
    starts = range(min(3, len(cells)))
    return next(((i, cells[i:]) for i in starts if are_column_numbers(cells[i:])), None)


def _plate(block: list[Row], above: list[Row], sheet: str) -> Plate | None:
    rows, header = [row.cells for row in block], above[0].cells if above else []
    letters = [row[0] for row in rows]
    lettered, numbered = are_row_names(letters), _numbers_in(header)
    margin = 1 if lettered else min(next(i for i, cell in enumerate(row) if cell) for row in rows)
    width = max(len(trimmed(row)) for row in rows) - margin
    start, numbers = numbered or (margin, [str(n + 1) for n in range(width)])
    shape = None if lettered else (len(rows), len(numbers))
    if shape and not _stands_alone(rows[0], header, bool(numbered), shape):
        return None
    if not lettered:
        blank = block[0].line - above[0].line - 1 if numbered else 0
        letters = place_rows(np.arange(len(rows)), blank, int(numbers[-1]))
    wells = {
        f"{letter}{int(number)}": cell
        for letter, row in zip(letters, rows, strict=True)
        for number, cell in zip(numbers, row[max(start, lettered) :], strict=False)
    }
    lines = [" ".join(" ".join(row.cells).split()) for row in above]
    if numbered:
        lines[0] = " ".join(header[:start]).strip()
    first = parse_numbers([next(filter(None, row)) for row in rows], ".").values
    rises = not lettered and len(rows) >= _ROWS_IN_ORDER and bool((np.diff(first) > 0).all())
    dated = lettered and not numbered and len({cell for row in rows for cell in row[1:2]}) == 1
    guessed = bool(shape) and shape not in SHAPES
    return Plate(wells, block[0].line, Labels(lines, sheet), shape, guessed, rises or dated)


def _stands_alone(
    first: list[str], header: list[str], numbered: bool, shape: tuple[int, int]
) -> bool:
    """Whether a block without letters is all numbers, and not the rest of a table above it."""
    if any(kind_of(cell) not in (NUMBER, MISSING, EMPTY) for cell in first):
        return False
    if numbered:
        return True
    is_data = 2 * sum(kind_of(cell) == NUMBER for cell in header) > shape[1]
    is_named = sum(map(bool, header)) >= shape[1] and not gives_time(" ".join(header))
    return (shape in SHAPES or not is_named) and not is_data


def stacked_tables(
    plates: list[Plate], delimiter: str, options: ReadOptions
) -> list[tuple[Table, Axis]]:
    """A table of wells for each channel, or none if the plates are no time course."""
    if len(plates) < _FEWEST_PLATES or (all(p.timed for p in plates) and not options.layout):
        return []
    timing = plate_times([plate.labels for plate in plates], options)
    if timing is None and not (options.layout or _are_alike(plates)):
        return []
    times, scale = timing or (np.arange(1.0, len(plates) + 1), SAMPLES)
    seen, channels = Counter[float](), defaultdict(list)
    for plate, time in zip(plates, times.tolist(), strict=True):
        channels[seen[time]].append((time, plate))  # A time comes again in each channel.
        seen[time] += 1
    if len(channels[0]) < _FEWEST_PLATES or not np.isfinite(times).all():
        return []
    tables = [_table(own, scale, delimiter, options) for own in channels.values()]
    for table, _ in tables:
        table.note("layout", "Each well of the plates is a series (read.layout).")
        if timing is None:
            text = "The plates have no times, and count as evenly spaced readings (read.layout)."
            table.note("time_axis", text, warning=not options.layout)
        if plates[0].guessed:
            text = f"The plate is not whole, and its first well was taken for {table.names[1]}."
            table.note("wells_guessed", f"{text} Export it with its row letters.", warning=True)
    return tables


def _are_alike(plates: list[Plate]) -> bool:
    """Many whole plates, with nothing above them that tells them apart."""
    titles = {(*plate.labels.lines, plate.labels.sheet) for plate in plates[1:]}
    return len(plates) >= _FEWEST_UNTIMED and len(titles) == 1 and not plates[0].guessed


def _table(
    timed: list[tuple[float, Plate]], scale: TimeScale, delimiter: str, options: ReadOptions
) -> tuple[Table, Axis]:
    times, plates = zip(*timed, strict=True)
    if odd := next((plate for plate in plates if plate.shape != plates[0].shape), None):
        raise CepstraError(
            "This plate has another shape than the first, so its wells cannot be placed.",
            "Complete or remove it.",
            place=f"line {odd.line}",
        )
    wells = list(dict.fromkeys(well for plate in plates for well in plate.wells))
    cells = [[plate.wells.get(well, "") for plate in plates] for well in wells]
    notation = find_notation(cells, delimiter, options)
    time = Column("time", np.array(times), notation)
    lines, sheet = plates[0].labels
    titles = [
        text for text in (*lines, sheet) if not gives_time(text) and not _NO_TITLE.search(text)
    ]
    title = next((text for text in titles if channel_in(text).name), next(iter(titles), ""))
    columns = [Column(well, own, notation) for well, own in zip(wells, cells, strict=True)]
    table = Table([time, *columns], np.array([plate.line for plate in plates]), title)
    return table, Axis(time.values, scale, [time])
