"""The trends and seasons that simulated noise is laid over."""

from collections.abc import Callable, Mapping

import numpy as np

from cepstra.core.arrays import Floats, Integers

# Each is a function of the share of the record that has passed.
SHAPES: dict[str, Callable[[Floats], Floats]] = {
    "slope": lambda t: t,
    "curve": lambda t: np.maximum(t - 0.35, 0) ** 1.3,  # Flat, then rising ever faster.
    "bump": lambda t: np.exp(-0.5 * ((t - 0.5) / 0.1) ** 2),  # Symmetric, so it has no slope.
}


def trend(sizes: Mapping[str, float], steps: Integers, length: int) -> Floats:
    """The sum of the `SHAPES`, each times its size, at some of the steps 1 to `length`."""
    terms = (sizes[name] * shape(steps / length) for name, shape in SHAPES.items() if sizes[name])
    return sum(terms, np.zeros(steps.shape))


def season(years: Floats) -> Floats:
    """An annual cycle that is not a pure sinusoid, as real ones are not."""
    return np.cos(2 * np.pi * years + 1) + np.cos(4 * np.pi * years) / 3
