"""Label files: a column of series names and a column of their known classes."""

import re
from collections.abc import Callable

from cepstra.core.results import Note
from cepstra.errors import CepstraError, listed
from cepstra.io.text.decoding import FilePath, naming_file
from cepstra.io.text.dialect import SPACES, Row, split
from cepstra.io.text.rows import find_column, read_rows

_LABEL_HEADER = re.compile(r"(true|known)?[ _]?(labels?|class|group|type|category|cluster)", re.I)
_UNLABELLED = {"", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "?"}


def read_labels(
    path: FilePath, resolve: Callable[[str], str | None], column: str | int | None = None
) -> tuple[dict[str, str], list[Note]]:
    """Labels by series name. `resolve` gives the series that a cell names, if any."""
    rows = read_rows(path)
    with naming_file(path):
        width = max((len(row.cells) for row in rows), default=0)
        if width < 2:
            raise CepstraError(
                "A label file needs two columns.", "Give each series' name and its label."
            )
        key = _name_column(rows, width, resolve)
        first = next(i for i, row in enumerate(rows) if resolve(_cell(row, key)))
        titled = [row for row in rows[:first] if any(map(_LABEL_HEADER.fullmatch, row.cells))]
        header = titled[-1] if titled else rows[0] if first else None
        names = header.cells if header else []
        names = names + [f"column {i + 1}" for i in range(len(names), width)]
        value = _label_column(names, key, column)
        body = [
            row for row in rows if not header or (row.line > header.line and row.cells != names)
        ]
        labels, strangers = _collect(body, key, value, resolve)
    notes = []
    if width > 2 and column is None:
        notes.append(Note("label_column", f"Labels come from {names[value]!r} (labels.column)."))
    if strangers:
        text = f"These names in the label file match no series: {listed(strangers)}."
        notes.append(Note("labels_unused", text))
    return labels, notes


def _cell(row: Row, index: int) -> str:
    return row.cells[index] if index < len(row.cells) else ""


def _name_column(rows: list[Row], width: int, resolve: Callable[[str], str | None]) -> int:
    hits = [len({resolve(_cell(row, i)) for row in rows} - {None}) for i in range(min(width, 50))]
    if not max(hits):
        raise CepstraError(
            f"No name in the label file matches a series. It lists "
            f"{listed(row.cells[0] for row in rows)}.",
            "Use the names that `cepstra inspect` shows.",
        )
    return hits.index(max(hits))


def _label_column(names: list[str], key: int, wanted: str | int | None) -> int:
    if wanted is not None:
        return find_column(names, wanted, "labels.column")
    others = [*range(key + 1, len(names)), *range(key)]
    return next((index for index in others if _LABEL_HEADER.fullmatch(names[index])), others[0])


def _collect(
    rows: list[Row], key: int, value: int, resolve: Callable[[str], str | None]
) -> tuple[dict[str, str], list[str]]:
    labels: dict[str, str] = {}
    strangers = []
    narrowest = min(len(row.cells) for row in rows if len(row.cells) > 1 or row is rows[-1])
    for row in rows:
        name, label = resolve(_cell(row, key)), _cell(row, value)
        if value == narrowest - 1 > key and row.cells == split(row.text, SPACES):
            label = " ".join(row.cells[value:])  # Spaces separate the cells, and the label's words.
        if name is None:
            strangers.append(_cell(row, key))
        elif label not in _UNLABELLED and labels.setdefault(name, label) != label:
            raise CepstraError(
                f"{name!r} is labelled both {labels[name]!r} and {label!r}.",
                "Keep one label a series.",
                place=f"line {row.line}",
            )
    return labels, strangers
