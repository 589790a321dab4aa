"""Random streams. A `seed` is an integer, a NumPy generator, or None for fresh entropy."""

import hashlib

import numpy as np

Seed = int | np.random.Generator | None


def stream(seed: int, *key: object) -> np.random.Generator:
    """A generator that depends on the seed and the key alone, whatever else was drawn."""
    digest = hashlib.sha256("\0".join(map(str, key)).encode()).digest()
    return np.random.default_rng([seed, int.from_bytes(digest[:16], "little")])
