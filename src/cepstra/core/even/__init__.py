"""The view of observations on even steps: find their grid, fill its gaps, or resample."""
