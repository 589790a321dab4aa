"""Time courses written as one plate below another, each under its time or its number."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cepstra.io.options import ReadOptions
from cepstra.io.quantities.names import channel_in
from cepstra.io.raw import SAMPLES, UNKNOWN, TimeScale
from cepstra.io.tables.assemble import find_notation
from cepstra.io.tables.columns import Column, Table
from cepstra.io.tables.plates import ROW_NAMES, SHAPES, are_column_numbers, are_row_names
from cepstra.io.tables.time_axis import Axis
from cepstra.io.tables.vocabulary import time_unit
from cepstra.io.text.cells import EMPTY, MISSING, NUMBER, kind_of
from cepstra.io.text.dialect import Row, trimmed
from cepstra.io.times.conversions import SECONDS_IN
from cepstra.io.times.from_text import clock_seconds
from cepstra.observations import Quantity

_FEWEST_PLATES = 3
_FEWEST_UNTIMED = 8  # Fewer plates without a time are rather different samples.
_LABEL_LINES = 6
_NUMBER = r"(-?\d+(?:[.,]\d+)?)"
_UNIT = r"(ms|s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|d|days?)"
_DURATION = re.compile(r"(?<![\w.,])(?:\d+ ?h ?\d+ ?min(?: ?\d+ ?s)?|\d+ ?min ?\d+ ?s)\b")
_CLOCK = re.compile(r"(?<![\d:])(?:\d+\.)?\d+:\d\d(?::\d\d)?(?:\.\d+)?(?![\d:])")
_TIMED = re.compile(rf"\b(?:time\w*|t)\b(?: ?[(\[]{_UNIT}[)\]])?[\s:=]*{_NUMBER} ?{_UNIT}?\b", re.I)
_WITH_UNIT = re.compile(rf"(?<![\w.,]){_NUMBER} ?{_UNIT}\b|\b(day|hour) ?{_NUMBER}", re.I)
_COUNTED = re.compile(
    r"\b(?:reading|read|cycle|repeat|measurement|time ?point)\b\D{0,8}(\d+)", re.I
)
_UNTIMED = "and as the plates have no times, they count as evenly spaced"
_NO_TITLE = re.compile(r"\b(temp\w*|date)\b|°|^\W*$", re.I)


@dataclass
class Plate:
    """`labels` are the lines above it, the nearest first, and then its sheet's name."""

    wells: dict[str, str]
    line: int
    labels: list[str]


def find_plates(rows: list[Row], sheet: str) -> list[Plate]:
    """The blocks of a text that are plates: by the names of their rows, or else by their shape."""
    plates, done = [], 0
    for start, stop in _runs(rows):
        header = rows[start - 1].cells if start else []
        if found := _wells([row.cells for row in rows[start:stop]], header):
            above = rows[max(done, start - _LABEL_LINES) : start][::-1]
            labels = [" ".join(filter(None, row.cells)) for row in above]
            if above and (numbers := _numbers_in(header)):
                labels[0] = " ".join(header[: numbers[0]]).strip()
            plates.append(Plate(found, rows[start].line, [*labels, sheet]))
        done = stop if found else done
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
        return kind_of(next(filter(None, cells[1:]), "")) in (NUMBER, MISSING, EMPTY)
    values = list(filter(None, cells[:50]))
    return len(values) > 2 and kind_of(values[0]) in (NUMBER, MISSING) and not _numbers_in(cells)


def _numbers_in(header: list[str]) -> tuple[int, list[str]] | None:
    """Where the numbers of a plate's columns start in a row, and these numbers."""
    cells = trimmed(header[:52])
    starts = range(min(3, len(cells)))
    return next(((i, cells[i:]) for i in starts if are_column_numbers(cells[i:])), None)


def _wells(rows: list[list[str]], header: list[str]) -> dict[str, str]:
    if len(rows) > len(ROW_NAMES):
        return {}
    letters = [row[0] for row in rows]
    lettered = are_row_names(letters)
    margin = 1 if lettered else min(next(i for i, cell in enumerate(row) if cell) for row in rows)
    width = max(len(trimmed(row)) for row in rows) - margin
    start, numbers = _numbers_in(header) or (margin, [str(n + 1) for n in range(width)])
    if not lettered:
        if (len(rows), len(numbers)) not in SHAPES or _runs_like_time(
            [row[margin] for row in rows if len(row) > margin]
        ):
            return {}
        letters = ROW_NAMES
    return {
        f"{letter}{int(number)}": cell
        for letter, row in zip(letters, rows, strict=False)
        for number, cell in zip(numbers, row[max(start, lettered) :], strict=False)
    }


def _runs_like_time(cells: list[str]) -> bool:
    """A column of years or seconds, as a short table of series has."""
    if not all(re.fullmatch(r"\d{1,9}", cell) for cell in cells):
        return False
    return len({int(b) - int(a) for a, b in pairwise(cells)}) == 1 and cells[0] != cells[1]


def stacked_tables(
    plates: list[Plate], delimiter: str, options: ReadOptions
) -> list[tuple[Table, Axis]]:
    """A table of wells for each channel, or none if the plates are no time course."""
    timing = _timing(plates, options) if len(plates) >= _FEWEST_PLATES else None
    if timing is None:
        return []
    times, scale, said = timing
    seen, channels = Counter[float](), defaultdict(list)
    for plate, time in zip(plates, times, strict=True):
        channels[seen[time]].append((time, plate))  # A time comes again in each channel.
        seen[time] += 1
    if len(channels[0]) < _FEWEST_PLATES:
        return []
    tables = [_table(own, scale, delimiter, options) for own in channels.values()]
    for table, _ in tables:
        table.note(
            "layout",
            f"Each well of the plates is a series, {said} (read.layout).",
            said == _UNTIMED and not options.layout,
        )
    return tables


def _timing(plates: list[Plate], options: ReadOptions) -> tuple[list[float], TimeScale, str] | None:
    """The first kind of label that every plate has, and that differs between them."""
    for read in (_stated_time, _count):
        for depth in range(1, _LABEL_LINES + 2):
            found = [
                next(filter(None, map(read, [*p.labels[:-1][:depth], p.labels[-1]])), None)
                for p in plates
            ]
            known = [one for one in found if one]
            if (
                len(known) == len(plates)
                and len(set(known)) > 1
                and len({u for _, u in known}) == 1
            ):
                unit = known[0][1] or options.time_unit
                scale = TimeScale(unit) if unit else UNKNOWN if read is _stated_time else SAMPLES
                return [time for time, _ in known], scale, "timed by the label above each plate"
    titles = {" ".join(plate.labels) for plate in plates[1:]}
    if options.layout == "plate" or (len(plates) >= _FEWEST_UNTIMED and len(titles) == 1):
        return list(map(float, range(1, len(plates) + 1))), SAMPLES, _UNTIMED
    return None


def _stated_time(label: str) -> tuple[float, str] | None:
    """The time in a label, and its unit or ""."""
    if re.search(r"\b(start|end|date|settle|integration|interval|duration)\b", label, re.I):
        return None
    if match := _DURATION.search(label) or _CLOCK.search(label):
        seconds = clock_seconds(match[0])
        return (seconds, "s") if np.isfinite(seconds) else None
    if match := _TIMED.search(label):
        number, unit = match[2], match[1] or match[3]
    elif match := _WITH_UNIT.search(label):
        number, unit = match[1] or match[4], match[2] or match[3]
    else:
        return None
    own = time_unit(unit or "")
    return float(number.replace(",", ".")) * SECONDS_IN.get(own or "", 1), "s" if own else ""


def _count(label: str) -> tuple[float, str] | None:
    match = _COUNTED.search(label)
    return (float(match[1]), "") if match else None


def _table(
    timed: list[tuple[float, Plate]], scale: TimeScale, delimiter: str, options: ReadOptions
) -> tuple[Table, Axis]:
    times, plates = zip(*timed, strict=True)
    wells = list(dict.fromkeys(well for plate in plates for well in plate.wells))
    cells = [[plate.wells.get(well, "") for plate in plates] for well in wells]
    notation = find_notation(cells, delimiter, options)
    time = Column("time", np.array(times), notation)
    untimed = (
        text for text in plates[0].labels if not (_stated_time(text) or _COUNTED.match(text))
    )
    titles = [text for text in untimed if not _NO_TITLE.search(text)]
    title = next(
        (text for text in titles if channel_in(text) != Quantity()), next(iter(titles), "")
    )
    columns = [Column(well, own, notation) for well, own in zip(wells, cells, strict=True)]
    table = Table([time, *columns], np.array([plate.line for plate in plates]), title)
    return table, Axis(time.values, scale, [time])
