"""A file as one or more named texts: itself, or the sheets of a workbook."""

from dataclasses import dataclass
from pathlib import Path
from unicodedata import normalize

from cepstra.core.results import Note
from cepstra.errors import CepstraError, listed, suggestion
from cepstra.io.options import ReadOptions
from cepstra.io.text.decoding import FilePath, decode, is_workbook, read_bytes, refuse_other_formats
from cepstra.io.workbooks.book import read_sheets, uncalculated_cells
from cepstra.io.workbooks.hidden import without_hidden

RECALCULATE = "Open the workbook in a spreadsheet program, and save it."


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
        # Blanked rather than cut, so that messages keep the file's line numbers.
        count = options.skip_lines
        texts = {
            name: "\n" * count + "".join(text.split("\n", count)[count:])
            for name, text in texts.items()
        }
    if all(not text or text.isspace() for text in texts.values()):
        raise CepstraError("The file is empty.", "Check the download or the export.", file=path)
    return Source(Path(path), texts, notes)


def _workbook(path: FilePath, options: ReadOptions) -> tuple[dict[str, str], list[Note]]:
    texts, markup = read_sheets(path)
    texts, notes, hidden = _chosen_sheets(texts, options.sheet, path), [], []
    markup = {sheet: own for sheet, own in markup.items() if sheet in texts}
    for sheet, own in markup.items():
        if own.hidden and not options.hidden:
            texts[sheet], names = without_hidden(texts[sheet], own.hidden)
            hidden += names
    if hidden:
        text = f"Hidden columns were left out: {listed(hidden)}. To read them, set read.hidden."
        notes.append(Note("hidden_columns", text, warning=True))
    if text := uncalculated_cells(markup):
        notes.append(Note("uncalculated", f"{text} {RECALCULATE}", warning=True))
    return texts, notes


def _chosen_sheets(texts: dict[str, str], sheet: str | int | None, path: FilePath) -> dict:
    if sheet is None:
        return texts
    names = list(texts)
    by_number = isinstance(sheet, int) and str(sheet) not in names and 1 <= sheet <= len(names)
    name = names[int(sheet) - 1] if by_number else str(sheet)
    if name not in texts:
        raise CepstraError(f"No sheet is named {name!r}.", suggestion(name, names), file=path)
    return {name: texts[name]}
