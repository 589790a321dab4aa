"""The confidence level of a band."""

from cepstra.errors import CepstraError

LEAST_LEVEL = 0.5  # A lower one is a significance level, given by mistake.


def require_confidence(level: float) -> None:
    if not LEAST_LEVEL <= level < 1:
        raise CepstraError(f"level={level!r} is not a confidence level.", "Use 0.95, say.")
