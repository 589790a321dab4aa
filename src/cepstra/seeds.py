"""Random streams. A `seed` is an integer, a NumPy generator, or None for fresh entropy."""

import hashlib

import numpy as np

from cepstra.errors import CepstraError

Seed = int | np.random.Generator | None


def generator(seed: Seed) -> np.random.Generator:
    """The generator of a seed, or a clear error."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise CepstraError(f"seed={seed!r} is not valid.", "Use a whole number from 0.") from None


def stream(seed: int, *key: object) -> np.random.Generator:
    """A generator that depends on the seed and the key alone, whatever else was drawn."""
    digest = hashlib.sha256("\0".join(map(str, key)).encode()).digest()
    return np.random.default_rng([seed, int.from_bytes(digest[:16], "little")])
