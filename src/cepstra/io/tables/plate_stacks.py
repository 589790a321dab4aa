"""Time courses written as one plate below another, each under its time or its number."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.calendars import SECONDS_IN
from cepstra.core.time import SAMPLES, UNKNOWN, TimeScale
from cepstra.errors import CepstraError
from cepstra.io.attributes import stated_in
from cepstra.io.options import ReadOptions
from cepstra.io.quantities import channel_in
from cepstra.io.tables.assemble import find_notation
from cepstra.io.tables.columns import Column, Table
from cepstra.io.tables.plates import SHAPES, are_column_numbers, are_row_names, place_rows
from cepstra.io.tables.time_axis import Axis, past_midnight
from cepstra.io.text.cells import EMPTY, MISSING, NUMBER, kind_of, parse_numbers
from cepstra.io.text.dialect import Row, trimmed
from cepstra.io.times.from_numbers import coarsest
from cepstra.io.times.from_text import clock_seconds, parse_dates
from cepstra.io.vocabulary import ROW_NAMES, time_unit

T = TypeVar("T")

_FEWEST_PLATES = 3
_FEWEST_UNTIMED = 8  # Fewer plates without a time are rather different samples.
_LABEL_LINES = 6  # Above a plate, for its cycle, time, temperature and channel.
_ROWS_IN_ORDER = 4  # Fewer values rise from row to row by chance.
_NO_TITLE = re.compile(r"\b(temp\w*|date)\b|°|^\W*$", re.I)

_NUMBER = r"(-?\d+(?:[.,]\d+)?)"
_UNIT = r"(ms|s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|d|days?)"
_DURATION = re.compile(r"(?<![\w.,])(?:\d+ ?h ?\d+ ?min(?: ?\d+ ?s)?|\d+ ?min ?\d+ ?s)\b")
_CLOCK = re.compile(r"(?<![\d:])(?:\d+\.)?\d+:\d\d(?::\d\d)?(?:\.\d+)?(?: ?[AP]M)?(?![\d:])")
_DATE = re.compile(r"\b(?:\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4})(?!\d)")
_TIMED = re.compile(rf"\b(?:time\w*|t)\b(?: ?[(\[]{_UNIT}[)\]])?[\s:=]*{_NUMBER} ?{_UNIT}?\b", re.I)
_WITH_UNIT = re.compile(rf"(?<![\w.,]){_NUMBER} ?{_UNIT}\b|\b(day|hour) ?{_NUMBER}", re.I)
_COUNTED = re.compile(
    r"\b(?:reading|read|cycle|repeat|measurement|time ?point)\b\D{0,8}(\d+)", re.I
)
_OF_THE_RUN = re.compile(r"\b(start|end|settle|integration|interval|duration)\b", re.I)


class Labels(NamedTuple):
    """The lines above a plate, the nearest first, and the name of its sheet."""

    lines: list[str]
    sheet: str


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
    is_named = sum(map(bool, header)) >= shape[1] and not _gives_time(" ".join(header))
    return (shape in SHAPES or not is_named) and not is_data


def stacked_tables(
    plates: list[Plate], delimiter: str, options: ReadOptions
) -> list[tuple[Table, Axis]]:
    """A table of wells for each channel, or none if the plates are no time course."""
    if len(plates) < _FEWEST_PLATES or (all(p.timed for p in plates) and not options.layout):
        return []
    timing = _plate_times([plate.labels for plate in plates], options)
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
        text for text in (*lines, sheet) if not _gives_time(text) and not _NO_TITLE.search(text)
    ]
    title = next((text for text in titles if channel_in(text).name), next(iter(titles), ""))
    columns = [Column(well, own, notation) for well, own in zip(wells, cells, strict=True)]
    table = Table([time, *columns], np.array([plate.line for plate in plates]), title)
    table.is_plate = True
    table.attributes = stated_in(line for plate in plates for line in plate.labels.lines[::-1])
    return table, Axis(time.values, scale, [time])


Stated = tuple[float, str]  # A time, and its unit or "".


def _plate_times(labels: list[Labels], options: ReadOptions) -> tuple[Floats, TimeScale] | None:
    """The first kind of label that every plate has, and that differs between them."""
    dates = _each(labels, _date)
    if found := _each(labels, _stated_time):
        times, units = np.array([time for time, _ in found]), {unit for _, unit in found}
        clocks = all(any(map(_CLOCK.search, own.lines)) for own in labels)
        if dates and clocks:
            return coarsest(
                parse_dates(dates, options.date_order).values + times / SECONDS_IN["day"]
            )
        if len(units) == 1:
            unit = units.pop() or options.time_unit
            return past_midnight(times) if clocks else times, TimeScale(unit) if unit else UNKNOWN
    if dates:
        return coarsest(parse_dates(dates, options.date_order).values)
    if counts := _each(labels, _count):
        return np.array([number for number, _ in counts]), SAMPLES
    bare = _each([Labels(own.lines[:2], "") for own in labels], _bare_number)
    times = np.array([number for number, _ in bare])
    if bare and not np.array_equal(times, np.arange(1, len(times) + 1)):  # These number the plates.
        return times, TimeScale(options.time_unit) if options.time_unit else UNKNOWN
    return None


def _gives_time(line: str) -> bool:
    return bool(_stated_time(line) or _date(line) or _COUNTED.match(line) or _bare_number(line))


def _each(labels: list[Labels], read: Callable[[str], T | None]) -> list[T]:
    """What `read` finds nearest above each plate, if that is there for all and differs."""
    found = [next(filter(None, map(read, [*own.lines, own.sheet])), None) for own in labels]
    known = [one for one in found if one]
    return known if len(known) == len(labels) and len(set(known)) > 1 else []


def _stated_time(label: str) -> Stated | None:
    if _OF_THE_RUN.search(label):
        return None
    if match := _DURATION.search(label) or _CLOCK.search(label):
        seconds = clock_seconds(match[0])
        return (seconds, "s") if np.isfinite(seconds) else None
    if _DATE.search(label):
        return None
    if match := _TIMED.search(label):
        number, unit = match[2], match[1] or match[3]
    elif match := _WITH_UNIT.search(label):
        number, unit = match[1] or match[4], match[2] or match[3]
    else:
        return None
    own = time_unit(unit or "")
    return float(number.replace(",", ".")) * SECONDS_IN.get(own or "", 1), "s" if own else ""


def _date(label: str) -> str | None:
    match = _DATE.search(label)
    return match[0] if match and not _OF_THE_RUN.search(label) else None


def _count(label: str) -> Stated | None:
    match = _COUNTED.search(label)
    return (float(match[1]), "") if match else None


def _bare_number(label: str) -> Stated | None:
    return (float(label.replace(",", ".")), "") if re.fullmatch(_NUMBER, label) else None
