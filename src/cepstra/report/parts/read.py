"""How the files were read, and what was left out."""

from collections.abc import Mapping
from dataclasses import asdict

import numpy as np

from cepstra.core.arrays import Integers
from cepstra.core.attributes import Quantity
from cepstra.core.calendars import DAYS_PER_YEAR
from cepstra.core.inventory import Inventory, class_sizes
from cepstra.core.series import SeriesSet
from cepstra.core.time import DAYS, TimeScale
from cepstra.report.blocks import Data, Part
from cepstra.report.figures.read import series_figure
from cepstra.report.words import capitalised, counted, joined, number, quoted
from cepstra.storage.tables import Preview, from_rows, preview

_RHYTHMS = {
    "1 year": "yearly",
    "1 month": "monthly",
    "7 days": "weekly",
    "1 day": "daily",
    "1 hour": "hourly",
}
_MANY_YEARS = 5  # Over so many, the months of a record's ends no longer matter.


def part_of(data: Data, tables: Mapping[str, Preview]) -> Part:
    inventory, series, part = data.inventory, data.series, Part("Data")
    part.add_notes(inventory.notes)
    part.add_table("Input files.", preview(from_rows(map(asdict, inventory.inputs))))
    if series is None:
        part.findings.append(f"The distances between {inventory.count:,} series.")
        return part
    part.add_table("Each series as read, and its length as analysed.", tables["readings"])
    part.add_table("What was left out, and why.", tables["excluded"])
    part.done_for_spectra += inventory.done
    if inventory.kind == "sequences":
        scale = inventory.variants[0]
        described = (
            f"{counted(len(series), 'sequence')}, using {_range(series.lengths)} residues of each"
        )
        part.findings.append(_with_classes(described, series))
        part.add_figure(series_figure, series, f"Value on the scale: {scale}")
        part.methods.append(f"We analysed {described}.")
        part.methods.append(f"Residues were replaced by their values on the {scale} scale.")
    else:
        rhythm, lengths = _rhythm(series, inventory), _range(series.observed.lengths)
        part.findings.append(_with_classes(_overview(series, inventory, rhythm), series))
        part.add_figure(series_figure, series, _value_axis(inventory.quantities))
        part.methods.append(f"We analysed {len(series):,} series of {lengths} values, {rhythm}.")
    return part


def _value_axis(quantities: tuple[Quantity, ...]) -> str:
    first, *others = quantities
    if others or not str(first):
        return "Value, in the file's units"
    return capitalised(str(first)) if first.name else f"Value ({first.unit})"


def _range(lengths: Integers) -> str:
    return " to ".join(dict.fromkeys(f"{length:,}" for length in (lengths.min(), lengths.max())))


def _overview(series: SeriesSet, inventory: Inventory, rhythm: str) -> str:
    """As in "14 series of temperature, 1880 to 2025, yearly"."""
    (first, *others), scale, ends = inventory.quantities, series.scale, series.observed.span
    what = f"{len(others) + 1:,} quantities" if others else first.name
    head = f"{len(series):,} series of {what}" if what else f"{len(series):,} series"
    if scale.unit == "sample":
        return f"{head}, with up to {series.observed.lengths.max():,} readings"
    if scale.calendar:
        dates = [scale.date(time, "Y") for time in ends]
        if int(dates[1]) - int(dates[0]) < _MANY_YEARS:
            dates = [scale.date(time, "D" if scale.counts_days else "M") for time in ends]
        span = " to ".join(dict.fromkeys(dates))
    elif scale.unit == "time unit":
        span = f"from {scale.moment(ends[0])} to {ends[1]:g}"
    else:
        span = f"over {_duration([ends[1] - ends[0]], scale)}"
    return f"{head}, {span}, {rhythm}"


def _rhythm(series: SeriesSet, inventory: Inventory) -> str:
    if "resampled" in inventory.remedies:
        return "at uneven times"
    spacing = _spacing([series.steps.min(), series.steps.max()], series.scale)
    return _RHYTHMS.get(spacing, f"in steps of {spacing}")


def _spacing(steps: list[float], scale: TimeScale) -> str:
    if scale.unit == "year" and np.allclose(np.multiply(12, steps), 1, rtol=0, atol=1e-6):
        return "1 month"
    if scale.calendar and scale.unit == "year" and 12 * steps[-1] < 1:
        # Rounding hides that a model's day is a 360th of its year.
        scale, steps = DAYS, [float(f"{step * DAYS_PER_YEAR:.2g}") for step in steps]
    if scale.unit == "day" and round(steps[-1], 2) < 1:
        scale, steps = TimeScale("hour"), [24 * step for step in steps]
    return _duration(steps, scale)


def _duration(lengths: list[float], scale: TimeScale) -> str:
    """In the largest unit of which the shortest has two or more."""
    lengths = [float(f"{length:.10g}") for length in lengths]  # Without the steps' rounding error.
    for unit, larger in (("s", "min"), ("min", "hour")):
        if scale.unit == unit and lengths[0] >= 2 * 60:
            scale, lengths = TimeScale(larger), [length / 60 for length in lengths]
    return scale.duration(" to ".join(dict.fromkeys(map(number, lengths))))


def _with_classes(text: str, series: SeriesSet) -> str:
    if classes := class_sizes(series.labels):
        text += f", labelled {joined([f'{quoted(name)} ({n:,})' for name, n in classes.items()])}"
    if series.excluded:
        text += f"; {len(series.excluded):,} left out (see excluded.tsv)"
    return text + "."
