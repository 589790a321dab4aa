"""A group's hydrophobicity and charge along the sequence, and the stretches that they show."""

from dataclasses import dataclass

import numpy as np

from cepstra.cluster.proteins.frame import LETTERS
from cepstra.core.arrays import Floats, Integers
from cepstra.distance.alignment import AMINO_ACIDS, Codes

SMOOTHING = 5
SHORTEST = 4
SLACK = 6  # A member's own stretch may reach this far beyond that of the group's mean.
# A stretch is where the group's mean passes these. Soluble proteins average -0.4 and 0.
HYDROPHOBIC, CHARGED = 0.6, 0.15
STANDARD_ERRORS = 3  # The mean of a small group must also be this far from zero.
_CHARGES = {"K": 1, "R": 1, "D": -1, "E": -1}


@dataclass(frozen=True)
class Stretch:
    """`kind` is "hydrophobic", "positive" or "negative". `start` (from 1) and `length` are the
    members' medians, and half of them have a length from `shortest` to `longest`.
    """

    kind: str
    start: int
    length: int
    shortest: int
    longest: int


@dataclass(frozen=True, eq=False)
class Course:
    """By position: the mean and quartiles of Kyte-Doolittle hydropathy, and the mean charge."""

    hydropathy: Floats
    low: Floats
    high: Floats
    charge: Floats
    stretches: tuple[Stretch, ...]


def course_of(codes: Codes, weights: Floats, ends: bool) -> Course:
    """Peptides that are read by their `ends` are too short to smooth, or to have stretches."""
    from Bio.SeqUtils.ProtParamData import kd

    codes = codes[:, : np.flatnonzero((codes < LETTERS).any(axis=0)).max(initial=0) + 1]
    known = codes < LETTERS
    hydropathy, charge = (
        np.array([scale.get(letter, 0) for letter in AMINO_ACIDS + "XX"], dtype=float)[codes]
        for scale in (kd, _CHARGES)
    )
    positions = np.arange(codes.shape[1])
    window = np.abs(positions - positions[:, None]) <= (0 if ends else SMOOTHING // 2)
    counts = known @ window.astype(float)
    smooth, charges = (values @ window / np.maximum(counts, 1) for values in (hydropathy, charge))
    present = (counts > 0) * weights[:, None]
    present[:, ~present.any(axis=0)] = 1
    quartiles = np.quantile(smooth, [0.25, 0.75], axis=0, weights=present, method="inverted_cdf")
    kinds = (
        ("hydrophobic", smooth, hydropathy, HYDROPHOBIC),
        ("positive", charges, charge, CHARGED),
        ("negative", -charges, -charge, CHARGED),
    )
    stretches = [
        stretch
        for kind, smoothed, values, level in (() if ends else kinds)
        for run in _runs(smoothed, present, level)
        if (stretch := _stretch(kind, values - level, run))
    ]
    mean, mean_charge = (np.average(one, axis=0, weights=present) for one in (smooth, charges))
    ordered = tuple(sorted(stretches, key=lambda stretch: stretch.start))
    return Course(mean, quartiles[0], quartiles[1], mean_charge, ordered)


def _runs(values: Floats, weights: Floats, level: float) -> list[tuple[int, int]]:
    mean = np.average(values, axis=0, weights=weights)
    variance = np.average((values - mean) ** 2, axis=0, weights=weights)
    error = np.sqrt(variance / weights.sum(axis=0))
    above = mean > np.maximum(level, STANDARD_ERRORS * error)
    edges = np.flatnonzero(np.diff(above, prepend=False, append=False)).reshape(-1, 2)
    return [(int(first), int(end)) for first, end in edges if end - first >= SHORTEST]


def _stretch(kind: str, scores: Floats, run: tuple[int, int]) -> Stretch | None:
    first = max(run[0] - SLACK, 0)
    starts, lengths = best_segments(scores[:, first : run[1] + SLACK])
    if np.median(lengths) < 2:
        return None
    shortest, length, longest = (
        np.rint(np.quantile(lengths, [0.25, 0.5, 0.75])).astype(int).tolist()
    )
    return Stretch(kind, first + int(np.median(starts[lengths > 0])) + 1, length, shortest, longest)


def best_segments(scores: Floats) -> tuple[Integers, Integers]:
    """The start and length of each row's run with the highest sum; 0 if none is positive."""
    sums = np.pad(scores.cumsum(axis=1), ((0, 0), (1, 0)))
    ends = (sums - np.minimum.accumulate(sums, axis=1)).argmax(axis=1)
    starts = np.where(np.arange(sums.shape[1]) <= ends[:, None], sums, np.inf).argmin(axis=1)
    return starts, ends - starts
