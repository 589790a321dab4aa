"""Scores on balanced draws, laid out like Tables 4.9 to 4.16 of Savvides (2008)."""

from collections.abc import Callable
from typing import Any

from cepstra.report.blocks import Data, Part, Results
from cepstra.report.words import smoothing
from cepstra.storage.tables import Preview, from_rows, preview

Row = dict[str, Any]


def part_of(draws: Results, _data: Data) -> Part:
    rows, part = draws.view["rows"], Part("Scores on balanced draws")
    design = f"{draws.summary['count']} draws of {draws.summary['size']} series a class"
    best: dict[str, Row] = {}
    for row in sorted(rows, key=lambda row: -row["adjusted_rand"]):
        best.setdefault(row["distance"], row)
    leaders = dict.fromkeys([*list(best)[:2], *(best.keys() & {"cepstral"})])
    part.findings += (
        f"Over {design}, the {name} distance reaches at best a similarity of "
        f"{best[name]['similarity']:.2f} and an adjusted Rand index of "
        f"{best[name]['adjusted_rand']:z.2f}. "
        f"A trivial split has a similarity of {best[name]['trivial_similarity']:.2f}."
        for name in leaders
    )
    groups: dict[tuple[Any, bool], list[Row]] = {}
    for row in rows:
        groups.setdefault((row["smooth"], "_binary" in row.get("variant", "")), []).append(row)
    for (smooth, binary), own in groups.items():
        setting = f"{'binary' if binary else 'plain'} scales"
        setting += "" if smooth is None else f", periodograms: {smoothing(smooth)}"
        caption = f"Similarity index, with its standard deviation over draws: {setting}."
        ordered = [row for row in own if row["order"] is not None]
        part.add_table(
            caption, _pivot(ordered, ("variant", "distance"), lambda row: f"p = {row['order']}")
        )
        others = [row for row in own if row["order"] is None]
        part.add_table(caption, _pivot(others, ("variant",), lambda row: row["distance"]))
    part.add_table(
        "All scores, with those of shuffled labels and a trivial split.", draws.tables["draws"]
    )
    part.methods.append(
        f"Distances were scored on {design}, each cut into as many clusters as classes."
    )
    return part


def _pivot(rows: list[Row], keys: tuple[str, ...], column: Callable[[Row], str]) -> Preview:
    lines: dict[tuple[Any, ...], Row] = {}
    for row in rows:
        names = {key: row.get(key) for key in keys}
        line = lines.setdefault(tuple(names.values()), names)
        line[column(row)] = f"{row['similarity']:.3f} ({row['similarity_sd']:.3f})"
    return preview(from_rows(lines.values()))
