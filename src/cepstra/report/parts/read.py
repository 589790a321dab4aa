"""How the files were read, and what was left out."""

from typing import Any

from cepstra.report.blocks import Part, Results
from cepstra.report.figures.read import series_figure
from cepstra.report.words import Clock, counted, joined, number, quoted
from cepstra.series import DAYS_PER_YEAR
from cepstra.storage.tables import from_rows, preview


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
    part.done += summary["done"]
    part.evidence.append(series_figure(read.view, summary["series"], Clock.of(summary), value))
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
    count = f"{summary['series']:,} series"
    if len(summary["quantities"]) > 1:
        count += f" of {len(summary['quantities']):,} quantities,"
    observed = " to ".join(dict.fromkeys(f"{length:,}" for length in summary["observed"]))
    apart = "at uneven times" if summary["uneven"] else f"{_spacing(summary)} apart"
    return f"{count} {'with' if count[-1] == ',' else 'of'} {observed} values, {apart}"


def _spacing(summary: dict[str, Any]) -> str:
    clock, steps = Clock.of(summary), summary["steps"]
    if clock.unit == "year" and all(abs(12 * step - 1) < 1e-6 for step in steps):
        return "1 month"
    if clock.calendar and clock.unit == "year" and 12 * steps[-1] < 1:
        # Rounding hides that a model's day is a 360th of its year.
        clock, steps = Clock("day", True), [float(f"{s * DAYS_PER_YEAR:.2g}") for s in steps]
    if clock.unit == "day" and round(steps[-1], 2) < 1:
        clock, steps = Clock("hour", True), [24 * step for step in steps]
    text = " to ".join(dict.fromkeys(map(number, steps)))
    return (
        text
        if clock.unit == "time unit"
        else f"{text} {clock.unit if text == '1' else clock.plural}"
    )


def _inventory(summary: dict[str, Any]) -> str:
    text = f"Analysed {_described(summary)}"
    if classes := summary.get("classes"):
        text += f", labelled {joined([f'{quoted(name)} ({n:,})' for name, n in classes.items()])}"
    if summary["excluded"]:
        text += f". Left out: {summary['excluded']:,}, with the reasons in excluded.tsv"
    return text + "."
