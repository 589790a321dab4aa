"""Formats that are known by their signature. Each is a small file, listed in `registry`."""
