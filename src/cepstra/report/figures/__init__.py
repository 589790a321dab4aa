"""One module an analysis: its figures."""
