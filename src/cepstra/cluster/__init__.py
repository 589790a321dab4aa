"""Distances between series, trees built from them, and scores of the clusters."""
