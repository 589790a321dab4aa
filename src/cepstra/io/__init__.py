"""Parsers: from the bytes of a file to series, sequences, labels and matrices as read."""
