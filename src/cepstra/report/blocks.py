"""What a page is made of. Parts hold plain text, and the templates escape it."""

import math
from dataclasses import dataclass, field
from typing import Any

from cepstra.errors import printable

# The statistics word their remedies without knowing the config's keys.
_REMEDIES = {
    "non_stationary": " See prepare.detrend and prepare.difference.",
    "seasonal": " For dated series, see prepare.deseasonalize.",
    "seasonal_cycle": " See prepare.aggregate and prepare.deseasonalize.",
}


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    svg: bytes


@dataclass(frozen=True)
class ShownTable:
    """A table as shown. `file` names the TSV that has all of it."""

    caption: str
    header: list[str]
    rows: list[tuple[Any, ...]]
    total: int
    file: str | None = None


@dataclass
class Part:
    """One analysis: its answer, what bears on it, the evidence, and how to cite the method.

    The first screen shows `findings` beside the `lead` figures, which are one column wide. `done`
    has phrases on what was done to the data, such as "removed a line", which join in one line.
    """

    title: str
    findings: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    evidence: list[Picture | ShownTable] = field(default_factory=list)
    methods: list[str] = field(default_factory=list)
    lead: list[Picture] = field(default_factory=list)
    done: list[str] = field(default_factory=list)

    def add_notes(self, notes: list[dict[str, Any]]) -> None:
        for note in notes:
            kept = self.warnings if note["warning"] else self.notes
            text = note["text"] + _REMEDIES.get(note["code"], "")
            if text not in kept:
                kept.append(text)

    def add_table(self, caption: str, preview: dict[str, Any] | None) -> None:
        """Show a table's preview, less its empty columns."""
        if preview and preview["total"]:
            columns = {
                name.replace("_", " "): column
                for name, column in preview["columns"].items()
                if any(map(cell_text, column))
            }
            rows = list(zip(*columns.values(), strict=True))
            grid = ShownTable(caption, list(columns), rows, preview["total"], preview["file"])
            self.evidence.append(grid)


@dataclass(frozen=True)
class Results:
    """What one stage found: its part of summary.json, arrays to draw, and previews of tables."""

    summary: dict[str, Any]
    view: dict[str, Any]
    tables: dict[str, dict[str, Any]]


def cell_text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        if math.isnan(value):
            return ""
        return f"{value + 0.0:.7g}" if 1000 <= abs(value) < 1e7 else f"{value + 0.0:.4g}"
    return "" if value is None else shortened(str(value), 400)


def shortened(text: str, most: int) -> str:
    """Cut from the middle, since names often differ only at their end."""
    text = printable(text)
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"
