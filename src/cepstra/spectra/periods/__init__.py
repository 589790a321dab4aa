"""The cycles of each series, tested against its own noise."""

from cepstra.spectra.periods.table import find_periods

__all__ = ["find_periods"]
