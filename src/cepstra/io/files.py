"""Many files as one dataset: series or records with unique names, and what was guessed."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import NamedTuple

from cepstra.core.attributes import UNSTATED, Quantity
from cepstra.core.raw import RawSeries, Reading
from cepstra.core.results import Note
from cepstra.core.series import Exclusion
from cepstra.core.time import TimeScale
from cepstra.errors import CepstraError, listed, suggestion
from cepstra.io import limits
from cepstra.io.formats.registry import read_series
from cepstra.io.kinds import sequence_format
from cepstra.io.options import ReadOptions, as_list
from cepstra.io.quantities import as_written
from cepstra.io.regions import series_within
from cepstra.io.sequences.records import Record, read_records
from cepstra.io.text.decoding import file_stem, is_netcdf, naming_file, read_start
from cepstra.io.text.rows import make_unique
from cepstra.io.text.sheets import RECALCULATE, Source, open_source

_MOST_NOTES_OF_A_KIND = 4


Point = tuple[str | int | float, float | str]


class Extent(NamedTuple):
    """One series as it was read. The `first` and `last` of a protein are (position, letter)."""

    name: str
    file: str
    n_observed: int
    first: Point
    last: Point
    mean: float | None = None
    quantity: Quantity = UNSTATED
    coordinates: Mapping[str, float] | None = None


@dataclass
class Contents:
    """What the files hold: series, or else records. `formats` names each file's format."""

    series: list[RawSeries] = field(default_factory=list)
    records: list[Record] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    excluded: list[Exclusion] = field(default_factory=list)
    formats: dict[str, str] = field(default_factory=dict)

    def extents(self) -> list[Extent]:
        basename, show = cache(lambda file: Path(file).name), cache(TimeScale.show)
        of_records = [
            Extent(name, basename(file), len(text), (1, text[:1]), (len(text), text[-1:]))
            for name, _, text, file, _ in self.records
        ]
        return of_records + [
            Extent(
                one.name,
                basename(one.file),
                len(one.values),
                (show(one.scale, one.times[0]), float(one.values[0])),
                (show(one.scale, one.times[-1]), float(one.values[-1])),
                float(one.values.sum()) / len(one.values),
                one.quantity,
                one.coordinates,
            )
            for one in self.series
        ]


def read_files(files: Sequence[Path], options: ReadOptions) -> Contents:
    if not files:
        raise CepstraError("No file was given.", "Name at least one.")
    contents = Contents()
    notes_by_file = {}
    for path in {path.resolve(): path for path in files}.values():
        notes_by_file[path] = _add_file(contents, path, options)
        _check_totals(contents, path)
    contents.notes = _merged_notes(notes_by_file)
    if contents.records:
        _name_records(contents)
        contents.records = _filtered(contents.records, options, contents.notes)
        chosen = _chosen([record.name for record in contents.records], options, contents.notes)
        contents.records = [contents.records[index] for index in chosen]
    elif options.keep:
        raise CepstraError("read.keep filters sequences.", "For tables, use read.series.")
    else:
        if not contents.series:
            raise CepstraError("read.region holds no series.", "Widen it.", file=files[0])
        _name_series(contents)
        chosen = _chosen([series.name for series in contents.series], options, contents.notes)
        contents.series = [contents.series[index] for index in chosen]
        _state_quantities(contents.series, options.quantity)
    return contents


def _add_file(contents: Contents, path: Path, options: ReadOptions) -> list[Note]:
    if options.format == "netcdf" or is_netcdf(read_start(path, 4)):
        from cepstra.io.formats.netcdf.reader import read_netcdf

        read_start(path, 1)  # It says so if the file cannot be opened.
        name, (series, notes) = "netcdf", read_netcdf(path, options)
    else:
        source = open_source(path, options)
        if layout := next(filter(None, map(sequence_format, source.texts.values())), None):
            records, notes = read_records(source)
            contents.records += records
            contents.formats[str(path)] = layout
            return notes
        name, (series, notes) = _read_table_file(source, options)
    contents.series += series
    contents.formats[str(path)] = name
    return notes


def _read_table_file(source: Source, options: ReadOptions) -> tuple[str, Reading]:
    if options.variable is not None:
        cause = "read.variable chooses from NetCDF files."
        raise CepstraError(cause, "For tables, use read.columns or read.series.", file=source.path)
    try:
        name, (series, notes) = read_series(source, options)
    except CepstraError as error:
        if note := next((note for note in source.notes if note.code == "uncalculated"), None):
            cause = f"{error.cause} {note.text.removesuffix(RECALCULATE)}".strip()
            raise CepstraError(cause, RECALCULATE, file=source.path, place=error.place) from None
        raise
    if options.region:
        with naming_file(source.path):
            series = series_within(series, options.region)
    if all(one.name.isascii() for one in series):  # Then no name can be garbled.
        notes = [replace(n, warning=False) if n.code == "encoding" else n for n in notes]
    return name, Reading(series, notes)


def _state_quantities(series: list[RawSeries], given: str | dict[str, str] | None) -> None:
    names = [one.name for one in series] if given is not None else []
    for pattern, text in ({"*": given} if isinstance(given, str) else given or {}).items():
        for index in matching(names, [pattern], "read.quantity"):
            series[index] = series[index]._replace(quantity=as_written(text))


def _check_totals(contents: Contents, path: Path) -> None:
    if contents.series and contents.records:
        raise CepstraError(
            f"{contents.records[0].file} holds sequences and {contents.series[0].file} a table.",
            "Put them in separate datasets. If the table holds labels, pass it as labels.",
        )
    count = len(contents.series) + len(contents.records)
    limits.require_count(count, limits.MAX_SERIES, "series in a dataset", path)


def _merged_notes(notes_by_file: dict[Path, list[Note]]) -> list[Note]:
    """Say each thing once, with the files that it concerns. Warnings come first in their kind."""
    files_by_note = defaultdict(list)
    for path, notes in notes_by_file.items():
        for note in dict.fromkeys(notes):
            files_by_note[note].append(path.name)
    by_kind = defaultdict(list)
    for note, names in files_by_note.items():
        everywhere = len(names) == len(notes_by_file)
        by_kind[note.code].append(
            note if everywhere else replace(note, text=f"{listed(names, 3)}: {note}")
        )
    merged = []
    for notes in by_kind.values():
        notes.sort(key=lambda note: not note.warning)
        merged += notes[:_MOST_NOTES_OF_A_KIND]
        if rest := notes[_MOST_NOTES_OF_A_KIND:]:
            merged[-1] = replace(
                merged[-1], text=f"{merged[-1]} {len(rest):,} more notes are alike."
            )
    return merged


def _name_series(contents: Contents) -> None:
    """Where names clash between files, the files' names tell the series apart."""
    series = contents.series
    if len({one.name for one in series}) == len(series):
        return
    counts = Counter(one.file for one in series)
    prefixes = _distinct_stems([Path(file) for file in counts])
    prefix = dict(zip(counts, prefixes, strict=True))
    names = [prefix[one.file] + (f":{one.name}" if counts[one.file] > 1 else "") for one in series]
    contents.series = [
        one._replace(name=name) for one, name in zip(series, make_unique(names), strict=True)
    ]
    text = "Names repeat between the files, so each series is named after its file."
    contents.notes.append(Note("named_by_file", text))


def _distinct_stems(paths: list[Path]) -> list[str]:
    stems = [file_stem(path) for path in paths]
    with_folders = [f"{path.resolve().parent.name}/{file_stem(path)}" for path in paths]
    choices = (stems, with_folders, [path.name for path in paths])
    return next((names for names in choices if len(set(names)) == len(paths)), make_unique(stems))


def _name_records(contents: Contents) -> None:
    records = contents.records
    counts = Counter(record.name for record in records)
    if len(counts) == len(records):
        return
    # A shared first field, as in "Sec|1" and "Sec|2", is no accession: use the whole identifier.
    whole = Counter(record.aliases()[0] for record in records if counts[record.name] > 1)
    wanted = [
        record.aliases()[0] if counts[record.name] > 1 and whole[record.aliases()[0]] == 1
        else record.name
        for record in records
    ]  # fmt: skip
    contents.records, seen, renamed = [], set(), []
    for record, base, name in zip(records, wanted, make_unique(wanted), strict=True):
        if (base, record.residues) in seen:
            contents.excluded.append(Exclusion(name, f"an exact repeat of {base}"))
            continue
        seen.add((base, record.residues))
        contents.records.append(record._replace(name=name))
        if name != base:
            renamed.append(name)
    if renamed:
        text = f"Different sequences share an ID, and were numbered: {listed(renamed)}."
        contents.notes.append(Note("repeated_ids", f"{text} Give each its own ID.", warning=True))


def _filtered(records: list[Record], options: ReadOptions, notes: list[Note]) -> list[Record]:
    for rule in as_list(options.keep):
        key, wanted = rule["field"], {str(value) for value in as_list(rule["values"])}
        found = [record.field(key) for record in records]
        if unseen := sorted(wanted - set(found)):
            values = sorted({value for value in found if value})
            text = f"read.keep: no record has {listed(unseen)} in field {key!r}."
            if len(unseen) == len(wanted):
                fix = f"It holds {listed(values, 10)}." if values else "No record has that field."
                raise CepstraError(text, fix, file=records[0].file)
            notes.append(Note("filter_unmatched", f"{text} Check the spelling.", warning=True))
        kept = [record for record, value in zip(records, found, strict=True) if value in wanted]
        text = f"{len(kept):,} of {len(records):,} records have {listed(sorted(wanted))}"
        notes.append(Note("filtered", f"{text} in field {key!r}, and were kept (read.keep)."))
        records = kept
    return records


def _chosen(names: list[str], options: ReadOptions, notes: list[Note]) -> list[int]:
    """The positions that read.series and read.exclude leave, in the order of read.series."""
    if options.series is None and options.exclude is None:
        return list(range(len(names)))
    wanted = matching(names, as_list(options.series), "read.series") or range(len(names))
    unwanted = set(matching(names, as_list(options.exclude), "read.exclude"))
    chosen = [index for index in wanted if index not in unwanted]
    if not chosen:
        raise CepstraError("read.exclude leaves no series.", "Exclude fewer.")
    text = f"{len(chosen):,} of {len(names):,} series were chosen (read.series, read.exclude)."
    notes.append(Note("chosen", text))
    return chosen


def matching(names: list[str], patterns: Sequence[object], key: str) -> list[int]:
    """The positions of exact names or shell patterns, each of which must match."""
    position = {name: index for index, name in enumerate(names)}
    found = []
    for pattern in map(str, patterns):
        hits = [position[pattern]] if pattern in position else []
        if not hits and re.search(r"[*?\[]", pattern):
            hits = [index for index, name in enumerate(names) if fnmatchcase(name, pattern)]
        if not hits:
            raise CepstraError(
                f"{key}: no series is named {pattern!r}.", suggestion(pattern, names)
            )
        found += hits
    return list(dict.fromkeys(found))
