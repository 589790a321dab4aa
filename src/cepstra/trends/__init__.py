"""Trends: how fast series change, and whether they change alike."""
