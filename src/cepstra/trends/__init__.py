"""Tests of parametric trends: in one series, across several, and clusters of shared trends."""
