"""Protein records from FASTA, three-line FASTA, flat files and tables with a sequence column."""

import io
import re
import warnings
from collections.abc import Iterator
from typing import NamedTuple

from cepstra.core.results import Note
from cepstra.errors import CepstraError, listed
from cepstra.io import limits
from cepstra.io.kinds import PEPTIDE_LINE, SEQUENCE_COLUMN, sequence_format
from cepstra.io.text.decoding import naming_file, split_lines
from cepstra.io.text.rows import text_rows
from cepstra.io.text.sheets import Source

_DATABASES = {"sp", "tr", "ref", "gb", "emb", "dbj", "pir", "prf", "lcl", "tpg", "tpe", "tpd"}
_NAME_COLUMN = re.compile(r"entry|accession|(protein|seq(uence)?|peptide)?[ _]?id|name", re.I)
_NOT_RESIDUES = str.maketrans("", "", " \t\u00a0-.~0123456789")
_ANNOTATION = re.compile(r"[IOMSTLPWBCEH]+|[iomsn]+|[^A-Za-z]+")
_NUCLEOTIDES = str.maketrans("", "", "ACGTUN")
_LINE_WIDTHS = (60, 70, 80)  # At which sequences are wrapped.
_LONGEST_NAME = 40
_KEYED = re.compile(r"(?:^|[\s|\[])([A-Za-z][\w-]*)=(.*?)(?=\s+\[?[A-Za-z][\w-]*=|[|\]]|$)")


class Record(NamedTuple):
    """`description` is the whole header. `columns` are a table's or flat file's other fields."""

    name: str
    description: str
    residues: str
    file: str = ""
    columns: dict[str, str] | None = None

    def field(self, key: int | str) -> str | None:
        """A field by its number from 1 between the header's "|", or by name as in "OS=..."."""
        if isinstance(key, int):
            parts = list(self.columns.values()) if self.columns else self.description.split("|")
            if not 1 <= key <= len(parts):
                return None
            return parts[key - 1].strip()
        named = self.columns or dict(_KEYED.findall(self.description))
        return next((v.strip() for k, v in named.items() if k.casefold() == key.casefold()), None)

    @property
    def attributes(self) -> dict[str, str] | None:
        """The other columns of its table, or the header's named fields, such as UniProt's OS."""
        if self.columns:
            return {k: v for k, v in self.columns.items() if not SEQUENCE_COLUMN.fullmatch(k)}
        if "=" not in self.description:
            return None
        return {key: value.strip() for key, value in _KEYED.findall(self.description)}

    def aliases(self) -> list[str]:
        """Other names under which a label file may list the record."""
        identifier = next(iter(self.description.split()), "")
        parts = identifier.split("|")
        entry = parts[1:] if parts[0] in _DATABASES or parts[0] == "gi" else []
        unversioned = re.sub(r"\.\d+$", "", self.name)
        return [identifier, self.description, *entry, unversioned]


def read_records(source: Source) -> tuple[list[Record], list[Note]]:
    """The records of a file in its order, in upper case and without gaps."""
    text, layout = next((t, f) for t in source.texts.values() if (f := sequence_format(t)))
    notes = list(source.notes)
    with naming_file(source.path):
        if layout == "fasta":
            found = _fasta(text, notes)
        elif layout == "list":
            found = _list(text, notes)
        else:
            found = _table(text) if layout == "table" else _flat_file(text, layout)
        records = _cleaned(found, text, str(source.path), notes)
        _require_protein(records)
    return records, notes


def _fasta(text: str, notes: list[Note]) -> Iterator[Record]:
    from Bio.SeqIO.FastaIO import SimpleFastaParser

    limits.require_count(text.count("\n>") + 1, limits.MAX_SERIES, "records")
    stripped = (line.strip() for line in split_lines(text))
    lines = [line for line in stripped if line and line[0] not in ";#"]
    start = next((index for index, line in enumerate(lines) if line[0] == ">"), 0)
    if start:
        notes.append(Note("preamble", f"Text before the first header was skipped: {lines[0]!r}."))
        del lines[:start]
    if _has_annotation_lines(lines):
        del lines[2::3]
        notes.append(
            Note("three_line", "Each record's third line annotates its residues and was skipped.")
        )
    for header, residues in SimpleFastaParser(iter(lines)):
        yield Record(_accession(header), header.strip(), residues)


def _list(text: str, notes: list[Note]) -> Iterator[Record]:
    """A peptide a line, which is its own name."""
    lines = [line.strip(' \t",;') for line in split_lines(text)]
    lines = [line for line in lines if line and line[0] != "#"]
    limits.require_count(len(lines), limits.MAX_SERIES, "records")
    if not PEPTIDE_LINE.fullmatch(lines[0]) or SEQUENCE_COLUMN.fullmatch(lines[0].rstrip("sS")):
        notes.append(Note("preamble", f"The first line was taken for a heading: {lines.pop(0)!r}."))
    if (
        len(lines) > 1
        and len(lines[0]) in _LINE_WIDTHS
        and {*map(len, lines[:-1])} == {len(lines[0])}
        and len(lines[-1]) < len(lines[0])
    ):
        raise CepstraError(
            "This looks like one sequence over several lines, without a name.",
            "Put a line such as '>name' above each sequence.",
        )
    for line in lines:
        yield Record(line if len(line) <= _LONGEST_NAME else "", line, line)


def _has_annotation_lines(lines: list[str]) -> bool:
    """SignalP's layout: a header, the sequence, and a class letter for each residue."""
    starts = [index for index, line in enumerate(lines) if line[0] == ">"]
    annotated = [
        end - start == 3
        and len(lines[start + 1]) == len(lines[start + 2])
        and bool(_ANNOTATION.fullmatch(lines[start + 2]))
        and len(set(lines[start + 2])) <= 6
        for start, end in zip(starts, [*starts[1:], len(lines)], strict=False)
    ]
    if 2 * sum(annotated) <= len(annotated):
        return False
    if not all(annotated):
        raise CepstraError(
            "Most records are a header, a sequence and an annotation of equal length, but this "
            "one is not.",
            "Complete or remove it.",
            place=f"record {lines[starts[annotated.index(False)]]!r}",
        )
    return True


def _accession(header: str) -> str:
    """The accession in a UniProt or NCBI header, and else the header's first field."""
    parts = next(iter(header.split()), "").split("|")
    if parts[0] == "gi" and len(parts) > 3:
        parts = parts[2:]
    if parts[0] == "pdb" and len(parts) > 1:
        return "_".join(filter(None, parts[1:3]))
    if parts[0] == "gnl" and len(parts) > 2:
        return parts[2]
    if parts[0] in _DATABASES or parts[0] == "gi":
        return next(filter(None, parts[1:]), parts[0])
    return parts[0]


def _flat_file(text: str, layout: str) -> Iterator[Record]:
    from Bio import SeqIO

    if not text.rstrip().endswith("//"):
        raise CepstraError("The last entry is cut short: it has no '//'.", "Download it again.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about annotations, which are not read.
            for entry in SeqIO.parse(io.StringIO(text), layout):
                columns = {
                    "Entry": entry.id,
                    "Entry Name": entry.name,
                    "Organism": entry.annotations.get("organism", ""),
                    "Keywords": ";".join(entry.annotations.get("keywords", [])),
                }
                header = f"{entry.id} {entry.description}"
                yield Record(entry.id, header, str(entry.seq), columns=columns)
    except Exception as error:  # Biopython reports damage through many error classes.
        raise CepstraError(
            f"The flat file cannot be read ({error}).", "Download it again, or as FASTA."
        ) from None


def _table(text: str) -> Iterator[Record]:
    rows = text_rows(text)
    named = (i for i, row in enumerate(rows) if any(map(SEQUENCE_COLUMN.fullmatch, row.cells)))
    top = next(named, None)
    if top is None:
        raise CepstraError("The rows differ in their delimiters.", "Save it as TSV or FASTA.")
    names = rows[top].cells
    candidates = [name for name in names if SEQUENCE_COLUMN.fullmatch(name)]
    sequence = next((name for name in candidates if "seq" in name.lower()), candidates[0])
    others = [name for name in names if name != sequence]
    key = next(filter(_NAME_COLUMN.fullmatch, others), others[0] if others else sequence)
    for row in rows[top + 1 :]:
        if len(row.cells) > len(names):
            raise CepstraError(
                "The row has more cells than the header.",
                "Quote cells that hold the delimiter.",
                place=f"line {row.line}",
            )
        if row.cells != names:
            columns = dict(zip(names, row.cells + [""] * len(names), strict=False))
            yield Record(columns[key], columns[key], columns[sequence], columns=columns)


def _cleaned(found: Iterator[Record], text: str, file: str, notes: list[Note]) -> list[Record]:
    records, gapped, stopped = [], [], []
    entries = list(found)
    points_stop = not _is_alignment([entry.residues for entry in entries])
    for number, (name, description, raw, _, columns) in enumerate(entries, 1):
        name = name or f"record_{number}"
        raw = raw.replace(".", "*") if points_stop else raw
        residues = raw.upper()
        if not (raw.isascii() and raw.isalpha()):
            residues = residues.translate(_NOT_RESIDUES).rstrip("*")
            if "-" in raw or "." in raw:
                gapped.append(name)
            if "*" in residues:
                stopped.append(name)
                residues = residues[: residues.index("*")]
            if odd := re.search(r"[^A-Za-z*]", raw.translate(_NOT_RESIDUES)):
                line = text.count("\n", 0, text.find(odd.group(), _after(text, description))) + 1
                raise CepstraError(
                    f"{odd.group()!r} is not an amino-acid letter.",
                    "Remove it, or start a new line if a header begins here.",
                    place=f"line {line}, record {name!r}",
                )
        records.append(Record(name, description, residues, file, columns))
    if gapped:
        notes.append(Note("alignment_gaps", f"Alignment gaps were removed from {listed(gapped)}."))
    if stopped:
        cut = f"Cut at a stop ('*' or '.') inside the sequence: {listed(stopped)}."
        notes.append(Note("inner_stop", f"{cut} Check the translation.", warning=True))
    return records


def _is_alignment(sequences: list[str]) -> bool:
    """Points are gaps there. A gene finder's stops come singly, and mostly end their sequences."""
    pointed = [sequence for sequence in sequences if "." in sequence]
    if any(".." in sequence or sequence[0] == "." for sequence in pointed):
        return True
    if pointed and any("-" in sequence for sequence in sequences):
        return True
    ending = 2 * sum(sequence.endswith(".") for sequence in pointed) > len(pointed)
    return len(sequences) > 1 and len(set(map(len, sequences))) == 1 and not ending


def _after(text: str, header: str) -> int:
    return max(text.find(header), 0) + len(header)


def is_nucleic(residues: str) -> bool:
    """Nine letters in ten are A, C, G, T, U or N, and not as a protein's repeat of one or two."""
    return 10 * len(residues.translate(_NUCLEOTIDES)) < len(residues) and len(set(residues)) > 2


def _require_protein(records: list[Record]) -> None:
    sample = "".join(record.residues[:200] for record in records[:: len(records) // 500 + 1])
    if not any(record.residues for record in records):
        raise CepstraError("The file has no residues.", "Put each sequence below its header.")
    if is_nucleic(sample):
        raise CepstraError(
            "These are DNA or RNA sequences, and the scales are for amino acids.",
            "Translate them, or download the protein FASTA.",
        )
