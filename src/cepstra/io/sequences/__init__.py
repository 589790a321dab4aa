"""Protein records and amino-acid scales."""
