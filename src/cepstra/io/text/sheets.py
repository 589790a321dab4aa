"""A file as one or more named texts: itself, or the sheets of a workbook."""

from dataclasses import dataclass
from pathlib import Path
from unicodedata import normalize

from cepstra.core.results import Note
from cepstra.errors import CepstraError, listed, suggestion
from cepstra.io.options import ReadOptions
from cepstra.io.text.cells import NUMBER, STAMP, TEXT, kind_of
from cepstra.io.text.decoding import FilePath, decode, is_workbook, read_bytes, refuse_other_formats
from cepstra.io.text.workbooks import read_sheets, uncalculated_cells
from cepstra.io.vocabulary import names_identifier, names_time

RECALCULATE = "Open the workbook in a spreadsheet program, and save it."

_TOP_ROWS = 200  # In which a column's name and its kind show.


@dataclass(frozen=True)
class Source:
    """`texts` is keyed by sheet name, or by "" for a text file."""

    path: Path
    texts: dict[str, str]
    notes: list[Note]

    @property
    def first(self) -> str:
        return next(iter(self.texts.values()))


def open_source(path: FilePath, options: ReadOptions) -> Source:
    content = read_bytes(path)
    notes: list[Note] = []
    if is_workbook(content):
        texts, notes = _workbook(path, options)
    else:
        refuse_other_formats(content, path)
        text, notes = decode(content, path, options.encoding)
        texts = {"": text}
    # macOS writes an accent as a letter of its own, which would keep equal names apart.
    texts = {
        name: text if text.isascii() else normalize("NFC", text) for name, text in texts.items()
    }
    if options.skip_lines:
        texts = {name: skip_lines(text, options.skip_lines) for name, text in texts.items()}
    if all(not text or text.isspace() for text in texts.values()):
        raise CepstraError("The file is empty.", "Check the download or the export.", file=path)
    return Source(Path(path), texts, notes)


def skip_lines(text: str, count: int) -> str:
    """Blanked rather than cut, so that messages keep the file's line numbers."""
    return "\n" * count + "".join(text.split("\n", count)[count:]) if count else text


def _workbook(path: FilePath, options: ReadOptions) -> tuple[dict[str, str], list[Note]]:
    texts, markup = read_sheets(path)
    texts, notes, hidden = _chosen_sheets(texts, options.sheet, path), [], []
    markup = {sheet: own for sheet, own in markup.items() if sheet in texts}
    for sheet, own in markup.items():
        if own.hidden and not options.hidden:
            texts[sheet], names = _without_hidden(texts[sheet], own.hidden)
            hidden += names
    if hidden:
        text = f"Hidden columns were left out: {listed(hidden)}. To read them, set read.hidden."
        notes.append(Note("hidden_columns", text, warning=True))
    if text := uncalculated_cells(markup):
        notes.append(Note("uncalculated", f"{text} {RECALCULATE}", warning=True))
    return texts, notes


def _chosen_sheets(
    texts: dict[str, str], sheet: str | int | None, path: FilePath
) -> dict[str, str]:
    if sheet is None:
        return texts
    names = list(texts)
    by_number = isinstance(sheet, int) and str(sheet) not in names and 1 <= sheet <= len(names)
    name = names[int(sheet) - 1] if by_number else str(sheet)
    if name not in texts:
        raise CepstraError(f"No sheet is named {name!r}.", suggestion(name, names), file=path)
    return {name: texts[name]}


def _without_hidden(text: str, hidden: set[int]) -> tuple[str, list[str]]:
    """The text without the hidden columns of numbers, and their names. Times and names stay."""
    rows = [line.split("\t") for line in text.split("\n")]
    dropped = {}
    for index in sorted(index for index in hidden if index < len(rows[0])):
        top = [row[index] for row in rows[:_TOP_ROWS] if index < len(row)]
        kinds = [kind_of(cell) for cell in top]
        words = [cell for cell, kind in zip(top, kinds, strict=True) if kind == TEXT]
        needed = STAMP in kinds or any(names_time(word) or names_identifier(word) for word in words)
        if NUMBER in kinds and not needed:
            dropped[index] = next(iter(words), f"column {index + 1}")
    kept = ("\t".join(c for index, c in enumerate(row) if index not in dropped) for row in rows)
    return "\n".join(kept), list(dropped.values())
