"""`cepstra inspect`: how files are read, before any preparation."""

import json
import sys
import textwrap
from pathlib import Path
from typing import Any

from cepstra.core.calendars import MONTH_STARTS
from cepstra.core.time import usual_step
from cepstra.io.files import Contents, read_files
from cepstra.io.options import ReadOptions
from cepstra.prepare.load import default_run_notes
from cepstra.prepare.units import with_settled_quantities

_MOST_ROWS = 40
_STEPS = {"month": ("month", 12)} | {form: ("day", days[-1]) for form, days in MONTH_STARTS.items()}


def show(files: list[Path], as_json: bool, read_options: dict[str, Any]) -> None:
    contents = read_files(files, ReadOptions.of(read_options))
    contents.series = with_settled_quantities(contents.series)
    rows = _rows(contents)
    notes = [*contents.notes, *default_run_notes(contents)]
    formats = ", ".join(dict.fromkeys(contents.formats.values()))
    if as_json:
        kind = "sequences" if contents.records else "table"
        said = {"notes": [note.text for note in notes]}
        said["warnings"] = [note.text for note in notes if note.warning]
        print(json.dumps({"kind": kind, "format": formats, "series": rows, **said}))
        return
    what = "sequences" if contents.records else "series"
    print(f"{len(rows):,} {what}, as read (format: {formats})\n")
    print(_table([_cells(row) for row in rows[:_MOST_ROWS]]))
    if len(rows) > _MOST_ROWS:
        print(f"... and {len(rows) - _MOST_ROWS:,} more; --json lists all")
    print()
    for note in notes:
        lead = "warning: " if note.warning else "- "
        print(
            textwrap.fill(_printable(note.text), 100, initial_indent=lead, subsequent_indent="  ")
        )


def _rows(contents: Contents) -> list[dict[str, Any]]:
    rows = [
        # Series are analysed together where the quantity's text is equal, so it holds the unit too.
        one._asdict()
        | {"quantity": str(one.quantity), "unit": one.quantity.unit}
        | {"coordinates": one.coordinates or {}}
        for one in contents.extents()
    ]
    for row, record in zip(rows, contents.records, strict=False):
        row |= {
            "length": len(record.residues),
            "description": record.description,
            "residues": record.residues,
        }
    steps: dict[int, float] = {}
    for row, one in zip(rows, contents.series, strict=False):
        if id(one.times) not in steps:
            steps[id(one.times)] = usual_step(one.times)
        row["time_unit"], size = _STEPS.get(one.scale.form, (one.scale.unit, 1))
        step = steps[id(one.times)] * size
        row["attributes"] = dict(one.attributes or {})
        row["median_step"] = float(f"{step:.9g}") if step > 0 else None
    return rows


def _cells(row: dict[str, Any]) -> dict[str, str]:
    if "residues" in row:
        start = row["residues"][:50] + ("..." if row["length"] > 50 else "")
        return {"name": row["name"], "length": f"{row['length']:,}", "residues": start}
    return {
        "name": row["name"],
        "observed": f"{row['n_observed']:,}",
        "first": "{1:g} at {0}".format(*row["first"]),
        "last": "{1:g} at {0}".format(*row["last"]),
        "mean": f"{row['mean']:.6g}",
        "step": f"{row['median_step']:.4g} {row['time_unit']}" if row["median_step"] else "",
        "quantity": row["quantity"],
    }


def _table(rows: list[dict[str, str]]) -> str:
    lines = [list(rows[0]), *([_printable(cell) for cell in row.values()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _printable(text: str) -> str:
    """Without control characters, or letters that the terminal's encoding lacks."""
    text = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)
