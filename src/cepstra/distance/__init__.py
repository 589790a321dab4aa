"""Distances between series. The name is singular because `cepstra.distances` is a function."""
