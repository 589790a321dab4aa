"""A file as one or more named texts: itself, or the sheets of a workbook."""

from dataclasses import dataclass
from pathlib import Path
from unicodedata import normalize

from cepstra.errors import CepstraError, suggestion
from cepstra.io.options import ReadOptions
from cepstra.io.text.decoding import FilePath, decode, is_workbook, read_bytes, refuse_other_formats
from cepstra.io.text.workbook import sheet_texts
from cepstra.results import Note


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
        texts = _chosen_sheets(sheet_texts(path), options.sheet, path)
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


def _chosen_sheets(texts: dict[str, str], sheet: str | int | None, path: FilePath) -> dict:
    if sheet is None:
        return texts
    names = list(texts)
    by_number = isinstance(sheet, int) and str(sheet) not in names and 1 <= sheet <= len(names)
    name = names[int(sheet) - 1] if by_number else str(sheet)
    if name not in texts:
        raise CepstraError(f"No sheet is named {name!r}.", suggestion(name, names), file=path)
    return {name: texts[name]}


def file_stem(path: Path) -> str:
    """The file's name without its extension, nor that of its compression."""
    return Path(path.stem).stem if path.suffix in (".gz", ".bz2", ".xz", ".zip") else path.stem
