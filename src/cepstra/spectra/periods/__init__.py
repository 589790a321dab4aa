"""The cycles of each series, tested against its own noise."""
