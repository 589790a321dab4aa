"""Tell sequence files from tables by their first lines."""

import re

from cepstra.io.text.decoding import (
    FilePath,
    decode,
    is_netcdf,
    is_workbook,
    read_start,
    refuse_other_formats,
)

SEQUENCE_COLUMN = re.compile(r"(protein|peptide|aa|amino.acid)?[ _]?(sequence|seq)|peptide", re.I)
PEPTIDE_LINE = re.compile(
    r'"?([ACDEFGHIKLMNPQRSTVWYXU]{5,}|[acdefghiklmnpqrstvwyxu]{5,})\*?"?[,;]*'
)

_START = 2**16
_FORMATS = {
    "swiss": re.compile(r"^ID   \S+.*\n(AC|DE)   ", re.M),
    "genbank": re.compile(r"^LOCUS  +\S+", re.M),
    "fasta": re.compile(
        r"^[ \t]*>.*\n(\s*+[;#>].*\n){0,50}[\s\d]*+[A-Za-z*.-][A-Za-z*. \t-]*+$", re.M
    ),
}
_RESIDUES = re.compile(r"(?:^|[\t,;])[ \"]*[A-Za-z]{8,}\*?[ \"]*(?:$|[\t,;])", re.M)
_NUMBERS_ONLY = re.compile(r"^(?=[-+\d.,;:\t ]*+$).*\d[.,;\t ]++[-+]?\d", re.M)


def sequence_format(start: str) -> str | None:
    """The format of a text of sequences: fasta, swiss, genbank, table or list. Else None."""
    start = start[:_START]
    if start.lstrip().startswith(">") and not _NUMBERS_ONLY.search(start):
        return "fasta"
    for name, pattern in _FORMATS.items():
        if pattern.search(start) and not (name == "fasta" and _NUMBERS_ONLY.search(start)):
            return name
    lines = start.split("\n", 20)
    for index, line in enumerate(lines[:20]):
        named = any(SEQUENCE_COLUMN.fullmatch(c.strip(' "')) for c in re.split(r"[\t,;]", line))
        if named and _RESIDUES.search("\n".join(lines[index + 1 :])):
            return "table"
    return "list" if _is_peptide_list(start) else None


def _is_peptide_list(start: str) -> bool:
    """A peptide a line, perhaps under a heading, and no table of numbers."""
    lines = [line.strip() for line in start.split("\n", 50)[:50]]
    lines = [line for line in lines if line and line[0] != "#"]
    peptides = sum(bool(PEPTIDE_LINE.fullmatch(line)) for line in lines)
    return peptides >= max(0.8 * (len(lines) - 1), 2)


def holds_sequences(path: FilePath) -> bool:
    """Whether a file holds protein sequences rather than a table of series."""
    content = read_start(path, _START)
    if is_netcdf(content):
        return False
    if is_workbook(content):
        from cepstra.io.text.workbooks import read_sheets

        return any(map(sequence_format, read_sheets(path, most_rows=30)[0].values()))
    refuse_other_formats(content, path)
    if len(content) == _START:
        # Cut at a line end, and in whole code units, so that no character is split.
        content = content[: content.rfind(b"\n") // 4 * 4] if b"\n" in content else content
    return sequence_format(decode(content, path)[0]) is not None
