"""Figures, sentences and HTML. Nothing else in the package draws."""
