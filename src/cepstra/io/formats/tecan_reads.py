"""A kinetic run from Tecan's i-control with several reads in each well: a series for each mean.

Under "Cycles / Well", each well has its name, the times, the temperatures, the reads' mean and
standard deviation, and a row for each read. The labels follow each other.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from cepstra.core.attributes import Quantity
from cepstra.core.raw import Reading
from cepstra.errors import CepstraError
from cepstra.io import limits
from cepstra.io.attributes import of_channel
from cepstra.io.formats.base import Format, axis_of, data_rows, extract, joined
from cepstra.io.options import ReadOptions
from cepstra.io.quantities import channel_in, kind_in
from cepstra.io.tables.assemble import find_notation
from cepstra.io.tables.columns import Column, Table
from cepstra.io.text.dialect import Row, trimmed

_START, _TIME, _MEAN = "Cycles / Well", "Time [s]", "Mean"


@dataclass
class _Well:
    """`rows` are keyed by their first cell, and the first of them is the well's name."""

    label: str
    mode: str
    line: int
    rows: dict[str, Row] = field(default_factory=dict)


def _read(text: str, options: ReadOptions) -> Reading:
    delimiter = max("\t;,", key=text.partition(_TIME)[2].partition("\n")[0].count)
    wells = list(_wells(data_rows(text, delimiter)))
    limits.require_count(len(wells), limits.MAX_TABLES, "tables")
    several = len({well.label for well in wells}) > 1
    return joined([_series(well, several, delimiter, options) for well in wells])


def _wells(rows: list[Row]) -> Iterator[_Well]:
    modes: dict[str, str] = {}
    label, well = "", None
    for row in rows:
        lead = row.cells[0]
        if lead == _START:
            yield (well := _Well(label, modes.get(label, ""), row.line))
        elif lead.startswith("Label:"):
            label, well = lead.removeprefix("Label:").strip(), None
            modes[label] = ""
        elif lead == "Mode":
            modes[label] = kind_in(" ".join(row.cells[1:]))
        elif lead in modes and not any(row.cells[1:]):
            label, well = lead, None
        elif well:
            well.rows.setdefault(lead, row)


def _series(well: _Well, several: bool, delimiter: str, options: ReadOptions) -> Reading:
    if not {_TIME, _MEAN} <= set(well.rows):
        raise CepstraError(
            f"This well lacks its row {_TIME!r} or {_MEAN!r}.",
            "Export the run again, or set read.format to general.",
            place=f"line {well.line}",
        )
    times, means = (trimmed(well.rows[key].cells)[1:] for key in (_TIME, _MEAN))
    if not means:
        return Reading([], [])
    count = max(len(times), len(means))
    times, means = (cells + [""] * (count - len(cells)) for cells in (times, means))
    notation = find_notation([times, means], delimiter, options)
    name, stated = next(iter(well.rows)), channel_in(well.label)
    # Two labels of one mode are two wavelengths.
    by_mode = Quantity(f"{well.mode} {well.label}".strip() if several else well.mode)
    mean = Column(f"{well.label}:{name}" if several else name, means, notation)
    mean.quantity = stated if stated.name else by_mode
    table = Table([Column(_TIME, times, notation), mean], np.full(count, well.rows[_MEAN].line))
    table.is_plate = True
    table.attributes = of_channel(well.label or well.mode)
    return extract(table, axis_of(table, _TIME), [mean], options)


FORMAT = Format(
    "tecan_reads",
    "Tecan i-control, as the mean of each well's reads",
    lambda lines: any(line.lstrip('"').startswith(_START) for line in lines),
    _read,
)
