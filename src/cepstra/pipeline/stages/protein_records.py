"""The whole records behind encoded proteins: their headers in tables, and a FASTA a cluster."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from cepstra.core.arrays import Integers
from cepstra.pipeline.job.task import Task

if TYPE_CHECKING:
    from cepstra.io.sequences.records import Record

_MOST_FASTA_FILES = 1000
_FASTA_WIDTH = 60
_DESCRIBING_COLUMN = re.compile(r"protein[ _]?names?|description|product|annotation", re.I)


@dataclass(frozen=True)
class ProteinSequences:
    """In parallel columns. `headers` are as in the file."""

    names: Sequence[str]
    headers: Sequence[str]
    residues: Sequence[str]

    @classmethod
    def of(cls, records: Iterable["Record"]) -> "ProteinSequences":
        rows = ((record.name, _header(record), record.residues) for record in records)
        return cls(*zip(*rows, strict=True))

    @classmethod
    def stored(cls, task: Task, names: Sequence[str]) -> "ProteinSequences":
        """Those with these names, from what the read stage handed on."""
        every: ProteinSequences = task.load("read", "records")
        if every.names == names:
            return every
        position = {name: i for i, name in enumerate(every.names)}
        return every.select([position[name] for name in names])

    def select(self, positions: Sequence[int] | Integers) -> "ProteinSequences":
        columns = (self.names, self.headers, self.residues)
        return ProteinSequences(*([column[i] for i in positions] for column in columns))

    def columns(self) -> dict[str, list[str]]:
        """Each header's first word, such as sp|P0AEX9|MALE_ECOLI, and the rest."""
        identifiers, descriptions = [], []
        for header in self.headers:
            first, rest = (*header.split(maxsplit=1), "", "")[:2]
            identifiers.append(first)
            descriptions.append(rest)
        return {"identifier": identifiers, "description": descriptions}

    def add_to_clusters(self, task: Task) -> None:
        """Put the headers into the task's table of clusters, and write each cluster's FASTA."""
        table = task.tables["clusters"]
        task.add_table("clusters", {**table, **self.columns()})
        if table["cluster"].max() <= _MOST_FASTA_FILES:
            self.add_fasta(task, map(str, table["cluster"].tolist()))

    def add_fasta(self, task: Task, clusters: Iterable[str]) -> None:
        """Records whose cluster is "" are left out."""
        entries: dict[str, list[str]] = {}
        rows = zip(clusters, self.names, self.headers, self.residues, strict=True)
        for cluster, name, header, residues in rows:
            if cluster:
                # A name that was made unique must lead, for the file to match the tables.
                title = header if name in header.partition(" ")[0] else f"{name} {header}"
                starts = range(0, len(residues), _FASTA_WIDTH)
                lines = "\n".join([residues[start : start + _FASTA_WIDTH] for start in starts])
                entry = f">{' '.join(title.splitlines())}\n{lines}\n"
                entries.setdefault(cluster, []).append(entry)
        for cluster in sorted(entries):
            task.add_text(f"fasta/cluster_{cluster}.fasta", "".join(entries[cluster]))


def _header(record: "Record") -> str:
    """A table of sequences has the description in a column of its own."""
    if not record.columns:
        return record.description
    cells = (cell for name, cell in record.columns.items() if _DESCRIBING_COLUMN.fullmatch(name))
    return f"{record.description} {next(cells, '')}".strip()
