"""Give each series its known class, from a label file or from a field of its header."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any
from unicodedata import normalize

from cepstra.core.results import Note
from cepstra.errors import CepstraError, listed, require_choice
from cepstra.io.files import Contents
from cepstra.io.labels import read_labels
from cepstra.io.text.decoding import FilePath
from cepstra.prepare.log import Log

Labels = FilePath | Mapping[str, Any] | None


def labels_for(labels: Labels, names: Sequence[str]) -> tuple[tuple[str, ...] | None, list[Note]]:
    """The labels of bare names, such as a matrix's, and notes on how they matched."""
    log = Log("", [], [])
    return find_labels(labels, Contents(), tuple(names), log), log.notes


def find_labels(
    labels: Labels, contents: Contents, names: tuple[str, ...], log: Log
) -> tuple[str, ...] | None:
    """The labels of `names`, with "" where a series has none."""
    if labels is None:
        return None
    settings: Mapping[str, Any] = labels if isinstance(labels, Mapping) else {"file": labels}
    for key in settings:
        require_choice("key of labels", key, ("file", "column", "field"))
    if ("file" in settings) == ("field" in settings):
        raise CepstraError("labels takes either a file or a field.", "Give one of them.")
    if "file" in settings:
        found, notes = read_labels(
            settings["file"], _resolver(contents, names), settings.get("column")
        )
        log.notes += notes
    else:
        found = {record.name: record.field(settings["field"]) or "" for record in contents.records}
    unlabelled = [name for name in names if not found.get(name)]
    if len(unlabelled) == len(names):
        raise _no_labels(settings, contents, log)
    if unlabelled:
        text = f"{len(unlabelled):,} of {len(names):,} series have no label: {listed(unlabelled)}."
        log.note("unlabelled", f"{text} Label them to have them scored.", warning=True)
    result = tuple(found.get(name, "") for name in names)
    plain = {label: normalize("NFKC", label).casefold().strip(" .") for label in set(result)}
    spellings = Counter(plain.values())
    if alike := sorted(label for label in plain if spellings[plain[label]] > 1):
        text = f"Labels that are spelt nearly alike count as different: {listed(alike)}."
        log.note("label_spelling", f"{text} Spell each class one way.", warning=True)
    return result


def _no_labels(settings: Mapping[str, Any], contents: Contents, log: Log) -> CepstraError:
    if "file" in settings:
        return CepstraError(
            "None of the series that are analysed has a label.",
            "Check the names against `cepstra inspect`.",
            file=settings["file"],
        )
    if not contents.records:
        return CepstraError(
            "labels.field reads sequence headers.", "For tables, give a label file."
        )
    first = contents.records[0]
    return CepstraError(
        f"labels.field: no record has a field {settings['field']!r}.",
        f"The first has {listed(first.columns or first.description.split('|'), 20)}.",
        file=log.source,
    )


def _resolver(contents: Contents, kept: tuple[str, ...]) -> Callable[[str], str | None]:
    """Match a name exactly, or else by an alias that only one series has."""
    names = {*kept, *(one.name for one in contents.series), *(one.name for one in contents.records)}

    @cache
    def by_alias() -> dict[str, str]:
        pairs = {(_folded(name), name) for name in names}
        pairs |= {
            (_folded(a), record.name) for record in contents.records for a in record.aliases()
        }
        pairs |= {(_folded(Path(one.file).name), one.name) for one in contents.series}
        counts = Counter(alias for alias, _ in pairs)
        return {alias: name for alias, name in pairs if alias and counts[alias] == 1}

    return lambda cell: cell if cell in names else by_alias().get(_folded(cell))


def _folded(name: str) -> str:
    """Without what spreadsheets and typing change: case, spacing and leading zeros."""
    return " ".join(name.removeprefix(">").casefold().split()).lstrip("0")
