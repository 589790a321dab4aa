"""How the files were read, and what was left out."""

from typing import Any

import numpy as np

from cepstra.report.blocks import Part, Results
from cepstra.report.figures.read import series_figure
from cepstra.report.words import Clock, counted, joined, number, quoted
from cepstra.series import DAYS_PER_YEAR
from cepstra.storage.tables import from_rows, preview

_RHYTHMS = {
    "1 year": "yearly",
    "1 month": "monthly",
    "7 days": "weekly",
    "1 day": "daily",
    "1 hour": "hourly",
}
_MANY_YEARS = 5  # Over so many, the months of a record's ends no longer matter.


def part_of(read: Results) -> Part:
    summary, part = read.summary, Part("Data")
    part.findings.append(_inventory(summary))
    part.add_notes(summary["notes"])
    part.add_table("Input files.", preview(from_rows(summary["inputs"])))
    if summary["kind"] == "matrix":
        return part
    part.add_table("Each series as read, and its length as analysed.", read.tables["readings"])
    part.add_table("What was left out, and why.", read.tables["excluded"])
    encoded = summary["kind"] == "sequences"
    value = f"Value on the scale: {summary['variants'][0]}" if encoded else _value_axis(summary)
    part.done_for_spectra += summary["done"]
    part.add_figure(series_figure, read.view, summary["series"], Clock.of(summary), value)
    part.methods.append(f"We analysed {_described(summary)}.")
    if encoded:
        part.methods.append(
            f"Residues were replaced by their values on the {summary['variants'][0]} scale."
        )
    return part


def _value_axis(summary: dict[str, Any]) -> str:
    (first, *others) = summary["quantities"]
    if others or not first["quantity"]:
        return "Value, in the file's units"
    text = first["quantity"] if first["quantity_name"] else f"Value ({first['value_unit']})"
    return text if text.startswith("pH") else text[0].upper() + text[1:]


def _described(summary: dict[str, Any]) -> str:
    if summary["kind"] == "matrix":
        return f"the distances between {summary['series']:,} series"
    lengths = " to ".join(dict.fromkeys(f"{summary[key]:,}" for key in ("shortest", "longest")))
    if summary["kind"] == "sequences":
        return f"{counted(summary['series'], 'sequence')}, using {lengths} residues of each"
    observed = " to ".join(dict.fromkeys(f"{length:,}" for length in summary["observed"]))
    return f"{summary['series']:,} series of {observed} values, {_rhythm(summary)}"


def _overview(summary: dict[str, Any]) -> str:
    """As in "14 series of temperature, 1880 to 2025, yearly"."""
    (first, *others), clock = summary["quantities"], Clock.of(summary)
    what = f"{len(others) + 1:,} quantities" if others else first["quantity_name"]
    ends = [clock.moment(time) for time in summary["span"]]
    if clock.calendar:
        years = np.floor(clock.drawn(np.array(summary["span"])) + 1e-3).astype(int)
        months = [end + "-01" * end.isdigit() for end in ends]
        span = " to ".join(
            dict.fromkeys(map(str, years) if np.ptp(years) >= _MANY_YEARS else months)
        )
    elif clock.unit == "time unit":
        span = f"from time {' to '.join(ends)}"
    else:
        span = f"over {_duration([np.ptp(summary['span'])], clock)}"
    head = f"{summary['series']:,} series" + f" of {what}" * bool(what)
    if clock.unit == "sample":
        return f"{head}, with up to {summary['observed'][1]:,} readings"
    return f"{head}, {span}, {_rhythm(summary)}"


def _rhythm(summary: dict[str, Any]) -> str:
    if summary["uneven"]:
        return "at uneven times"
    spacing = _spacing(summary)
    return _RHYTHMS.get(spacing, f"in steps of {spacing}")


def _spacing(summary: dict[str, Any]) -> str:
    clock, steps = Clock.of(summary), summary["steps"]
    if clock.unit == "year" and all(abs(12 * step - 1) < 1e-6 for step in steps):
        return "1 month"
    if clock.calendar and clock.unit == "year" and 12 * steps[-1] < 1:
        # Rounding hides that a model's day is a 360th of its year.
        clock, steps = Clock("day", True), [float(f"{s * DAYS_PER_YEAR:.2g}") for s in steps]
    if clock.unit == "day" and round(steps[-1], 2) < 1:
        clock, steps = Clock("hour", True), [24 * step for step in steps]
    return _duration(steps, clock)


def _duration(lengths: list[float], clock: Clock) -> str:
    """In the largest unit of which the shortest has two or more."""
    for unit, larger in (("s", "min"), ("min", "hour")):
        if clock.unit == unit and lengths[0] >= 2 * 60:
            clock, lengths = Clock(larger, False), [length / 60 for length in lengths]
    text = " to ".join(dict.fromkeys(map(number, lengths)))
    if clock.unit == "time unit":
        return text
    return f"{text} {clock.unit if text == '1' else clock.plural}"


def _inventory(summary: dict[str, Any]) -> str:
    text = _overview(summary) if summary["kind"] == "table" else _described(summary)
    text = text[0].upper() + text[1:]
    if classes := summary.get("classes"):
        text += f", labelled {joined([f'{quoted(name)} ({n:,})' for name, n in classes.items()])}"
    if summary["excluded"]:
        text += f"; {summary['excluded']:,} left out (see excluded.tsv)"
    return text + "."
