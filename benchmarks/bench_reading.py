"""Reading and preparing files, against pandas and Biopython, and as the input grows."""

import os
import tempfile
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from Bio import SeqIO

from benchmarks.harness import Ratio, seconds
from cepstra.cores import THREADS
from cepstra.prepare.load import read

MEGABYTE = 10**6
BLOCK = 10_000


def _values(columns: int) -> list[str]:
    """A block of rows to repeat: formatting 100 MB of numbers takes longer than reading them."""
    rows = np.random.default_rng(1).normal(size=(BLOCK, columns))
    return [",".join(f"{value:.5f}" for value in row) for row in rows]


def wide_table(path: Path, megabytes: int) -> Path:
    values = _values(10)
    count = megabytes * MEGABYTE // (len(values[0]) + 9)
    with path.open("w") as file:
        file.write("time_s," + ",".join(f"trace_{i}" for i in range(10)) + "\n")
        file.writelines(f"{row / 10:.1f},{values[row % BLOCK]}\n" for row in range(count))
    return path


def long_table(path: Path, megabytes: int) -> Path:
    dates = (np.datetime64("1990-01-01") + np.arange(BLOCK)).astype(str)
    rows = [f"{date},{values}\n" for date, values in zip(dates, _values(3), strict=True)]
    with path.open("w") as file:
        file.write("station,date,tmax,tmin,rain\n")
        for station in range(megabytes * MEGABYTE // (sum(map(len, rows)) + 8 * BLOCK)):
            file.writelines(f"ST{station:05},{row}" for row in rows)
    return path


def peptides(path: Path, count: int) -> Path:
    letters = np.frombuffer(b"ACDEFGHIKLMNPQRSTVWY", np.uint8)
    rows = np.random.default_rng(1).choice(letters, (count, 70))
    path.write_text("".join(f">P{i}\n{row.tobytes().decode()}\n" for i, row in enumerate(rows)))
    return path


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _against_pandas(layout: str, path: Path) -> tuple[Ratio, float]:
    ours, theirs = seconds(lambda: read(path)), seconds(lambda: pd.read_csv(path))
    name = f"read and prepare a {layout} 100 MB CSV / pandas.read_csv"
    return Ratio(name, ours / theirs, at_most=2, detail=f"{ours:.2f} s and {theirs:.2f} s"), ours


def _on_one_thread(layout: str, path: Path) -> Ratio:
    """pandas splits a large file among threads too, unless it is told not to."""
    with mock.patch.dict(os.environ, {THREADS: "1"}), pd.option_context("mode.max_threads", 1):
        ratio, _ = _against_pandas(layout, path)
    return replace(ratio, name="the same, both on one thread")


def run() -> list[Ratio]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        small, large = wide_table(folder / "small.csv", 10), wide_table(folder / "large.csv", 100)
        wide, large_time = _against_pandas("wide", large)
        wide_alone = _on_one_thread("wide", large)
        small_time = seconds(lambda: read(small))
        peaks = peak_bytes(lambda: read(small)), peak_bytes(lambda: read(large))
        long, _ = _against_pandas("long", long_table(large, 100))
        long_alone = _on_one_thread("long", large)
        fasta = peptides(folder / "peptides.fasta", 100_000)
        ours = seconds(lambda: read(fasta))
        theirs = seconds(lambda: list(SeqIO.parse(fasta, "fasta")))
    return [
        wide,
        wide_alone,
        long,
        long_alone,
        Ratio("time for 100 MB / 10 MB", large_time / small_time, at_most=13),
        Ratio(
            "peak memory for 100 MB / 10 MB",
            peaks[1] / peaks[0],
            at_most=13,
            detail=f"{peaks[1] / MEGABYTE:.0f} MB and {peaks[0] / MEGABYTE:.0f} MB",
        ),
        Ratio(
            "read and encode 100,000 peptides / Bio.SeqIO.parse",
            ours / theirs,
            at_most=4,
            detail=f"{ours:.2f} s and {theirs:.2f} s",
        ),
    ]
