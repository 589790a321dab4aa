"""Estimates and tests whose variances are measured from the series, not taken from a model."""
