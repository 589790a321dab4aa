"""Unpack a project that a release wrote, and compare what it stored with what is written now."""

import tarfile
from pathlib import Path

import pytest

# Sentences for people may be reworded.
PROSE = ("findings", "warnings", "notes", "description", "disagreements", "skipped")


def unpacked(archive_name, folder):
    with tarfile.open(Path(__file__).parent / archive_name) as archive:
        archive.extractall(folder, filter="data")
    return folder / "project"


def assert_holds(stored, now, place):
    """Everything that was stored is still there, with the same value."""
    if isinstance(stored, dict):
        for key, value in stored.items():
            assert key in now, (*place, key)
            assert_holds(value, now[key], (*place, key))
    elif isinstance(stored, list):
        assert len(now) == len(stored), place
        for index, (value, other) in enumerate(zip(stored, now, strict=True)):
            assert_holds(value, other, (*place, index))
    elif isinstance(number := number_in(stored), float):
        assert number_in(now) == pytest.approx(number, 1e-6, 1e-9, nan_ok=True), place
    else:
        assert now == stored, place


def number_in(cell):
    try:
        return float(cell)
    except (TypeError, ValueError):
        return cell


def without_prose(value):
    if isinstance(value, dict):
        return {key: without_prose(item) for key, item in value.items() if key not in PROSE}
    return value
