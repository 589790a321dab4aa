"""Random streams. A `seed` is an integer, a NumPy generator, or None for fresh entropy."""

import hashlib
from collections.abc import Callable
from functools import wraps
from numbers import Integral
from typing import Any, ParamSpec, TypeVar

import numpy as np

from cepstra.errors import CepstraError

Seed = int | np.random.Generator | None

P = ParamSpec("P")
R = TypeVar("R")
_STATES = (np.random.Generator, np.random.BitGenerator, np.random.SeedSequence)


def generator(seed: Seed) -> np.random.Generator:
    """The generator of a seed, or a clear error."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise CepstraError(f"seed={seed!r} is not valid.", "Use a whole number from 0.") from None


def seed_may_come_second(function: Callable[P, R]) -> Callable[P, R]:
    """Programs for release 2 may pass a seed where `alpha` stands. No level is a whole number."""

    @wraps(function)
    def call(*args: Any, **kwargs: Any) -> R:
        if len(args) == 2 and (args[1] is None or isinstance(args[1], (Integral, *_STATES))):
            return function(args[0], seed=args[1], **kwargs)  # type: ignore[arg-type]
        return function(*args, **kwargs)

    return call


def stream(seed: int, *key: object) -> np.random.Generator:
    """A generator that depends on the seed and the key alone, whatever else was drawn."""
    digest = hashlib.sha256("\0".join(map(str, key)).encode()).digest()
    return np.random.default_rng([seed, int.from_bytes(digest[:16], "little")])
