"""Levels of tests and of intervals, and the adjustment of p-values for multiple testing."""

from functools import cache
from numbers import Real

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.errors import CepstraError, require_choice

ADJUSTMENTS = ("holm", "bonferroni", "bh", "none")
_EVEN_ODDS = 0.5  # Beyond this, a level and a confidence have been mistaken for each other.


def require_alpha(alpha: float) -> None:
    if not (isinstance(alpha, Real) and 0 < alpha <= _EVEN_ODDS):
        raise CepstraError(f"alpha={alpha!r} is not a level.", "Use 0.05 for 95% intervals.")


def require_confidence(level: float) -> None:
    if not _EVEN_ODDS <= level < 1:
        raise CepstraError(f"level={level!r} is not a confidence level.", "Use 0.95, say.")


def adjust(pvalues: Floats, method: str = "holm") -> Floats:
    """Adjust along the last axis, as R's `p.adjust`; "bh" is Benjamini-Hochberg."""
    require_choice("adjustment", method, ADJUSTMENTS)
    count = pvalues.shape[-1]
    if method in ("none", "bonferroni"):
        return np.minimum(pvalues * (1 if method == "none" else count), 1.0)
    order, ranks = np.argsort(pvalues, axis=-1), np.arange(1, count + 1)
    rising = np.take_along_axis(pvalues, order, axis=-1)
    if method == "holm":
        rising = np.maximum.accumulate(rising * ranks[::-1], axis=-1)
    else:
        rising = np.minimum.accumulate((rising * count / ranks)[..., ::-1], axis=-1)[..., ::-1]
    adjusted = np.empty_like(rising)
    np.put_along_axis(adjusted, order, np.minimum(rising, 1.0), axis=-1)
    return adjusted


@cache
def tukey_level(alpha: float, count: int) -> float:
    """The level for each pair of `count` normal means at which all pairs together have `alpha`."""
    from scipy.special import ndtr

    if count <= 2:
        return alpha
    z = np.linspace(-8, 8, 161)
    density = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) * (z[1] - z[0])
    low, high = 0.0, 12.0
    for _ in range(30):
        middle = (low + high) / 2
        within = count * density @ (ndtr(z) - ndtr(z - middle)) ** (count - 1)
        low, high = (middle, high) if within < 1 - alpha else (low, middle)
    return float(2 * ndtr(-high / np.sqrt(2)))
