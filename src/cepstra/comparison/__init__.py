"""Tests of whether series share a spectrum."""
