"""Coordinates for protein N-termini, from how well each aligns with the others.

Two sequences are scored by the sum, over all their gapless local alignments, of the BLOSUM62
odds (a local alignment kernel without gaps; Saigo, Vert, Ueda and Akutsu 2004). A short motif
that two sequences share raises that sum wherever it lies. Homologues raise it far more and would
each be a cluster, so scores are capped and a family counts as one sequence. The coordinates are
the weighted principal components of the scores. No motif or class is built in.
"""

import zlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache

import numpy as np
from numba import njit
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from cepstra.core.arrays import Floats, Integers, Singles, batches

Codes = NDArray[np.uint8]

AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
UNKNOWN, PADDING = 20, 21
WINDOW = 100  # Later residues would weigh under 1% of the first.
LANDMARKS = 1024
LANES = 128  # Landmarks that are aligned at once, in SIMD.
MARGIN = 3
CHUNK = 2048
ABOVE_CAP = 0.02  # The slope that is left above the cap, to arrange the members of a family.
LARGEST_ODDS = np.float32(1e30)


@dataclass(frozen=True)
class Settings:
    """Each further residue multiplies an alignment's weight by `extension`, and it falls by e
    for each `reach` residues from an N-terminus. Scores are log odds above the
    median pair's: those above `family` mark relatives, and they are capped at `cap` times the
    root of the number of families.
    """

    extension: float = 0.9
    reach: float = 20.0
    cap: float = 0.12
    family: float = 12.0
    components: int = 12


DEFAULTS = Settings()

fused = njit(cache=True, nogil=True, fastmath={"contract"})


@fused
def _extended(odds: np.float32, before: np.float32, extension: np.float32) -> np.float32:
    """The summed odds of the alignments that end in a pair, from those that end just before."""
    value = odds * (np.float32(1) + extension * before)
    return value if value < LARGEST_ODDS else LARGEST_ODDS


@fused
def _sum_alignments(
    codes: Codes, odds: Singles, weights: Singles, extension: np.float32, out: Singles
) -> None:
    """`odds[a, j * lanes + lane]` is the odds of residue a against position j of one landmark.

    Each pass goes four residues down every diagonal, since stores limit the speed. So `codes` is
    padded to a multiple of four, and the landmarks with three positions at each end.
    `weights` falls geometrically, so that those of two positions multiply.
    """
    length, lanes = codes.shape[1], out.shape[1]
    cells = odds.shape[1] - MARGIN * lanes
    for row in range(len(codes)):
        diagonals, sums = np.zeros(cells + length * lanes, np.float32), np.zeros(cells, np.float32)
        for i in range(0, length, 4):
            ending = diagonals[(length - i) * lanes :]
            p, q = odds[codes[row, i]], odds[codes[row, i + 1], lanes:]
            r, s = odds[codes[row, i + 2], 2 * lanes :], odds[codes[row, i + 3], 3 * lanes :]
            w, x, y, z = weights[i], weights[i + 2], weights[i + 4], weights[i + 6]
            for cell in range(cells):
                a = _extended(p[cell], ending[cell], extension)
                b = _extended(q[cell], a, extension)
                c = _extended(r[cell], b, extension)
                ending[cell] = d = _extended(s[cell], c, extension)
                sums[cell] += w * a + x * b + y * c + z * d
        for j in range(cells // lanes):
            for lane in range(lanes):
                out[row, lane] += weights[j] * sums[np.uint64(j * lanes + lane)]


def coded(residues: Codes, offsets: Integers) -> Codes:
    """A padded row for each sequence."""
    table = np.full(256, UNKNOWN, dtype=np.uint8)
    table[list(AMINO_ACIDS.encode())] = range(len(AMINO_ACIDS))
    lengths = np.diff(offsets)
    codes = np.full((len(lengths), min(lengths.max(), WINDOW)), PADDING, dtype=np.uint8)
    for position, column in enumerate(codes.T):
        present = lengths > position
        column[present] = table[residues[offsets[:-1][present] + position]]
    return codes


def _coded(residues: Codes, offsets: Integers) -> Codes:
    """A first methionine only marks the start of translation."""
    codes = coded(residues, offsets)
    codes[codes[:, 0] == AMINO_ACIDS.index("M"), 0] = UNKNOWN
    return codes


@cache
def _blosum() -> Floats:
    from Bio.Align import substitution_matrices

    half_bits = substitution_matrices.load("BLOSUM62")
    return 2 ** (np.array([[half_bits[a][b] for b in AMINO_ACIDS] for a in AMINO_ACIDS]) / 2)


def blosum_odds(shares: Floats) -> Floats:
    """BLOSUM62's odds, rescaled to average 1 at this composition."""
    known = _blosum() / np.sqrt(np.outer(_blosum() @ shares, _blosum() @ shares))
    return known / (shares @ known @ shares)


def _odds(landmarks: Codes) -> Singles:
    counts = np.bincount(landmarks.ravel(), minlength=UNKNOWN)[:UNKNOWN] + 1
    with_unknown = np.pad(blosum_odds(counts / counts.sum()), (0, 1), constant_values=1)
    return np.pad(with_unknown, (0, 1)).astype(np.float32)


def _log_odds(codes: Codes, landmarks: Codes, odds: Singles, settings: Settings) -> Floats:
    codes = np.pad(codes, ((0, 0), (0, -codes.shape[1] % 4)), constant_values=PADDING)
    landmarks = np.pad(landmarks, ((0, 0), (MARGIN, MARGIN)), constant_values=PADDING)
    weights = np.exp(-np.arange(codes.shape[1] + MARGIN) / settings.reach).astype(np.float32)
    parts = []
    for start in range(0, len(landmarks), LANES):
        block = landmarks[start : start + LANES]
        against = odds.take(block.T.ravel(), axis=1)
        parts.append(np.zeros((len(codes), len(block)), dtype=np.float32))
        _sum_alignments(codes, against, weights, np.float32(settings.extension), parts[-1])
    return np.log(np.hstack(parts), dtype=float) + MARGIN / settings.reach


@dataclass(frozen=True, eq=False)
class Landmarks:
    """Sequences to align others with, and the map from those scores to coordinates."""

    codes: Codes
    odds: Singles
    cap: float
    centre: Floats
    axes: Floats
    settings: Settings = DEFAULTS

    @classmethod
    def among(cls, codes: Codes, settings: Settings = DEFAULTS) -> tuple["Landmarks", Floats]:
        """These sequences as landmarks, and their own coordinates."""
        odds = _odds(codes)
        among = _log_odds(codes, codes, odds, settings)
        typical = np.median(among)
        relatives = (among > typical + settings.family) | np.eye(len(among), dtype=bool)
        weights = 1 / relatives.sum(axis=1)
        # The more families there are, the less one chance match weighs, so the higher the cap.
        cap = float(typical + settings.cap * np.sqrt(weights.sum()))
        weights /= weights.sum()
        scores = _capped(among, cap)
        centre, roots = scores @ weights, np.sqrt(weights)
        centred = scores - centre - centre[:, None] + centre @ weights
        values, vectors = np.linalg.eigh(centred * roots * roots[:, None])
        most = settings.components
        values, vectors = np.maximum(values[::-1][:most], 0), vectors[:, ::-1][:, :most]
        # Weighing each axis by its eigenvalue once more lets the structure outweigh the noise.
        axes = vectors * roots[:, None] * (values / (values[0] or 1))
        return cls(codes, odds, cap, centre, axes, settings), (scores - centre) @ axes

    def place(self, codes: Codes) -> Floats:
        scores = _log_odds(codes, self.codes, self.odds, self.settings)
        return (_capped(scores, self.cap) - self.centre) @ self.axes


def _capped(scores: Floats, cap: float) -> Floats:
    return np.minimum(scores, cap) + ABOVE_CAP * scores


def alignment_coordinates(
    residues: Codes, offsets: Integers, threads: int = 1, settings: Settings = DEFAULTS
) -> Floats:
    """A row for each sequence. Their order has no effect, as landmarks are chosen by checksum."""
    codes = _coded(residues, offsets)
    as_text = codes.view(f"V{codes.shape[1]}").ravel()
    _, firsts, copies = np.unique(as_text, return_index=True, return_inverse=True)
    distinct = codes[firsts]
    arranged = np.argsort([zlib.crc32(row.tobytes()) for row in distinct], kind="stable")
    chosen, others = np.split(distinct[arranged], [LANDMARKS])
    with threadpool_limits(1), ThreadPoolExecutor(threads) as pool:
        landmarks, own = Landmarks.among(chosen, settings)
        chunks = [others[part] for part in batches(np.arange(len(others)), CHUNK)]
        placed = np.vstack([own, *pool.map(landmarks.place, chunks)])
    return placed[arranged.argsort()[copies]]
