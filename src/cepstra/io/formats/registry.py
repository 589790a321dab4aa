"""The known text formats, and the choice between them and the general reader."""

from dataclasses import replace

from cepstra.core.raw import Reading
from cepstra.core.results import Note
from cepstra.errors import CepstraError
from cepstra.io.attributes import of_sheet, with_attributes
from cepstra.io.formats import (
    aavso,
    asas,
    ghcn,
    hadcrut,
    psmsl,
    silso,
    tecan_reads,
    toa5,
    usgs,
    world_bank,
)
from cepstra.io.formats.base import Format, joined
from cepstra.io.options import ReadOptions
from cepstra.io.tables.reader import read_tables
from cepstra.io.text.decoding import file_stem, naming_file
from cepstra.io.text.rows import make_unique
from cepstra.io.text.sheets import Source, skip_lines

FORMATS = {
    module.FORMAT.name: module.FORMAT
    for module in (ghcn, psmsl, silso, hadcrut, world_bank, usgs, toa5, aavso, asas, tecan_reads)
}
GENERAL = "general"

_START = 2**16
_MOST_TITLE_LINES = 8
# A user who sets one of these speaks of the file's own columns, as the general reader sees them.
_OF_THE_GENERAL_READER = ("table", "header", "layout", "time", "id", "columns")


def read_series(source: Source, options: ReadOptions) -> tuple[str, Reading]:
    """The name of the file's format, and its series with the guesses that were made."""
    known, texts = _recognised(source, options)
    with naming_file(source.path):
        if known is None:
            series, notes = read_tables(texts, options)
        else:
            series, notes = joined([_read_sheet(known, *sheet, options) for sheet in texts.items()])
            notes.insert(0, Note("format", f"The format is {known.title} (read.format)."))
            if not series:
                raise CepstraError(f"This {known.title} file has no values.", "Check the download.")
    names = make_unique([one.name or file_stem(source.path) for one in series])
    file = str(source.path)
    series = [one._replace(name=name, file=file) for one, name in zip(series, names, strict=True)]
    return known.name if known else GENERAL, Reading(series, [*source.notes, *notes])


def _read_sheet(known: Format, sheet: str, text: str, options: ReadOptions) -> Reading:
    series, notes = known.read(text, replace(options, format=None))
    return Reading(with_attributes(series, of_sheet(sheet)) if sheet else series, notes)


def _recognised(source: Source, options: ReadOptions) -> tuple[Format | None, dict[str, str]]:
    """The format, and the sheets that have it."""
    if options.format in FORMATS:
        candidates = [FORMATS[options.format]]
    elif options.format or any(getattr(options, key) is not None for key in _OF_THE_GENERAL_READER):
        candidates = []
    else:
        candidates = list(FORMATS.values())
    starts = {sheet: _possible_starts(text) for sheet, text in source.texts.items()}
    for known in candidates:
        found = {sheet: _title_lines(known, own) for sheet, own in starts.items()}
        if texts := {s: skip_lines(source.texts[s], n) for s, n in found.items() if n is not None}:
            return known, texts
    return FORMATS.get(options.format or ""), source.texts


def _possible_starts(text: str) -> list[list[str]]:
    """The first lines that are not blank, below 0, 1 and more lines of a user's own title."""
    lines = text[:_START].split("\n")
    if len(text) > _START and len(lines) > 1:
        lines.pop()
    starts = []
    for count, line in enumerate(lines[:_MOST_TITLE_LINES]):
        starts.append(list(filter(str.strip, lines[count:])) or [""])
        if line.lstrip(' "')[:1].isdigit():
            break
    return starts


def _title_lines(known: Format, starts: list[list[str]]) -> int | None:
    """How many lines a user has put above the format's own, or None if it is not there."""
    return next((count for count, lines in enumerate(starts) if known.matches(lines)), None)
