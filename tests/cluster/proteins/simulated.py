"""Simulated proteins: random letters, with motifs and families planted in them."""

import numpy as np

from cepstra.distance.alignment import AMINO_ACIDS
from tests.cluster import naive


def planted(sizes, seed, length=50, width=6, places=None, mutated=0.05):
    """Codes and classes. Class 0 is a background, and each other has a motif at a random place."""
    random = np.random.default_rng(seed)
    truth = np.repeat(range(len(sizes)), sizes)
    codes = random.integers(20, size=(len(truth), length))
    motifs = random.integers(20, size=(len(sizes), width))
    for row in np.flatnonzero(truth):
        own = codes[row, random.integers(*(places or (1, length - width))) :][:width]
        own[:] = np.where(random.random(width) < mutated, own, motifs[truth[row]])
    return codes, truth, [text_of(motif) for motif in motifs]


def family(size, seed, length=50, mutated=0.25):
    random = np.random.default_rng(seed)
    others = random.integers(20, size=(size, length))
    return np.where(random.random(others.shape) < mutated, others, random.integers(20, size=length))


def text_of(codes):
    return "".join(AMINO_ACIDS[code] for code in codes)


def proteins(*parts):
    return naive.proteins([row for part in parts for row in part])


def write_fasta(path, codes, headers=None):
    headers = headers or [f"p_{i}" for i in range(len(codes))]
    path.write_text("".join(f">{h}\n{text_of(r)}\n" for h, r in zip(headers, codes, strict=True)))
    return path
