"""How the files were read, and what was left out."""

from typing import Any

from cepstra.report.blocks import Part, Results
from cepstra.report.figures.spectra import series_figure
from cepstra.report.words import Clock, counted, joined, number, quoted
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
    value = (
        f"Value on the scale: {summary['variants'][0]}" if encoded else "Value, in the file's units"
    )
    part.evidence.append(series_figure(read.view, summary["series"], Clock.of(summary), value))
    part.methods.append(f"We analysed {_described(summary)}.")
    if encoded:
        part.methods.append(
            f"Residues were replaced by their values on the {summary['variants'][0]} scale."
        )
    return part


def _described(summary: dict[str, Any]) -> str:
    if summary["kind"] == "matrix":
        return f"the distances between {summary['series']:,} series"
    lengths = " to ".join(dict.fromkeys(f"{summary[key]:,}" for key in ("shortest", "longest")))
    if summary["kind"] == "sequences":
        return f"{counted(summary['series'], 'sequence')}, using {lengths} residues of each"
    return f"{summary['series']:,} series of {lengths} values, {_spacing(summary)} apart"


def _spacing(summary: dict[str, Any]) -> str:
    clock, steps = Clock.of(summary), summary["steps"]
    if clock.unit == "year" and all(abs(12 * step - 1) < 1e-6 for step in steps):
        return "1 month"
    text = " to ".join(dict.fromkeys(map(number, steps)))
    return f"{text} {clock.unit if text == '1' else clock.plural}"


def _inventory(summary: dict[str, Any]) -> str:
    text = f"Analysed {_described(summary)}"
    if classes := summary.get("classes"):
        text += f", labelled {joined([f'{quoted(name)} ({n:,})' for name, n in classes.items()])}"
    if summary["excluded"]:
        text += f". Left out: {summary['excluded']:,}, with the reasons in excluded.tsv"
    return text + "."
