"""Hierarchies: DIANA, the agglomerative linkages, and their cuts."""
