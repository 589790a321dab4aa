"""Amino-acid scales: a number for each of the twenty residues."""

from functools import cache
from pathlib import Path

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.errors import CepstraError, suggestion
from cepstra.io.sequences.scales import AMINO_ACIDS, read_scales
from cepstra.paths import RESOURCES

SCALE_NAMES = ("octanol", "interface", "kyte_doolittle", "average", "aligned_average", "bulkiness")

# Ambiguous letters take the mean of their meanings; U and O that of their parent residue.
STAND_INS = {"B": "DN", "Z": "EQ", "J": "IL", "U": "C", "O": "K", "X": AMINO_ACIDS}


@cache
def _built_in() -> dict[str, dict[str, float]]:
    scales = read_scales(RESOURCES / "scales.tsv")
    three = np.array([[scales[name][letter] for letter in AMINO_ACIDS] for name in SCALE_NAMES[:3]])
    standard = (three - three.mean(axis=1, keepdims=True)) / three.std(axis=1, keepdims=True)
    hydrophobic_sign = np.array([[-1], [-1], [1]])
    means = {"average": three, "aligned_average": hydrophobic_sign * standard}
    return scales | {
        name: dict(zip(AMINO_ACIDS, rows.mean(axis=0).round(12).tolist(), strict=True))
        for name, rows in means.items()
    }


def load_scale(scale: str) -> tuple[str, dict[str, float]]:
    """The name and values of a built-in scale, or of the one in a user's file."""
    if scale in SCALE_NAMES:
        return scale, _built_in()[scale]
    path = Path(scale)
    if not path.is_file():
        raise CepstraError(
            f"encode.scale: {scale!r} is neither a built-in scale nor a file.",
            suggestion(scale, SCALE_NAMES),
        )
    scales = read_scales(path)
    if len(scales) > 1:
        raise CepstraError(
            f"The file holds {len(scales)} scales.", "Give each its own file.", file=path
        )
    return path.stem, next(iter(scales.values()))


def lookup_table(scale: dict[str, float], binary: bool) -> Floats:
    """Values by ASCII code. Binary is 1 above the threshold and else 0."""
    table = np.zeros(128)
    for letter, meanings in STAND_INS.items():
        table[ord(letter)] = np.mean([scale[meaning] for meaning in meanings])
    for letter, value in scale.items():
        table[ord(letter)] = value
    return (table > binary_threshold(scale)).astype(float) if binary else table


def binary_threshold(scale: dict[str, float]) -> float:
    """Zero, as in Savvides (2008). A scale of one sign would be constant, so it takes its mean."""
    values = np.array([scale[letter] for letter in AMINO_ACIDS])
    return 0.0 if values.min() <= 0 < values.max() else float(values.mean())
