"""The spectral density ratio model of several series, and inference in it."""
