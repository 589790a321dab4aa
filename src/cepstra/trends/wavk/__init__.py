"""WAVK tests of parametric trends: in one series, across several, and in clusters."""
