"""Scale files: a row for each amino acid, with its letter or three-letter code and its value."""

from cepstra.errors import CepstraError, listed
from cepstra.io.text.cells import parse_number
from cepstra.io.text.decoding import FilePath
from cepstra.io.text.rows import read_rows

AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
_CODES = "ALA CYS ASP GLU PHE GLY HIS ILE LYS LEU MET ASN PRO GLN ARG SER THR VAL TRP TYR"
_LETTERS = dict(zip(_CODES.split(), AMINO_ACIDS, strict=True)) | {
    letter: letter for letter in AMINO_ACIDS + "BZJUOX"
}


def read_scales(path: FilePath) -> dict[str, dict[str, float]]:
    """Each column of numbers as a scale, by the column's name."""
    names: list[str] = []
    values: dict[str, list[float]] = {}
    for row in read_rows(path):
        codes = (_LETTERS.get(cell.upper().rstrip(":")) for cell in row.cells)
        letter = next(filter(None, codes), None)
        parsed = (parse_number(cell, "." if "." in cell else ",")[0] for cell in row.cells)
        numbers = [number for number in parsed if number is not None]
        if letter is None or not (numbers or values):
            names = names if values else row.cells
        elif letter in values or len(numbers) != len(next(iter(values.values()), numbers)):
            raise CepstraError(
                f"Residue {letter} is listed twice." if letter in values
                else f"Residue {letter} has {len(numbers)} values, unlike those above it.",
                "Give each residue one row, with its value.",
                file=path,
                place=f"line {row.line}",
            )  # fmt: skip
        else:
            values[letter] = numbers
    if absent := [letter for letter in AMINO_ACIDS if letter not in values]:
        raise CepstraError(
            f"The scale has no value for {listed(absent, 20)}.",
            "Give a row for each of the twenty amino acids: its letter, then its value.",
            file=path,
        )
    count = len(values["A"])
    names = names[-count:] if len(set(names)) > count else [str(i + 1) for i in range(count)]
    return {name: {key: row[i] for key, row in values.items()} for i, name in enumerate(names)}
