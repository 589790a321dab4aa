"""Turn the arrays and pandas objects that callers pass into series at their times."""

from cepstra.intake.observed import as_observations, in_years

__all__ = ["as_observations", "in_years"]
