"""Reading and preparing files, against the usual libraries, and as the input grows."""

import os
import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import xarray as xr
from Bio import SeqIO
from openpyxl import Workbook, load_workbook

from benchmarks.harness import Ratio, seconds
from cepstra.io.files import read_files
from cepstra.io.options import ReadOptions
from cepstra.prepare.load import read
from cepstra.threads import THREADS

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


def netcdf_grid(path: Path) -> Path:
    """10,000 cells by 1,000 times, in single precision as models write it."""
    values = np.random.default_rng(1).standard_normal((1000, 100, 100), dtype=np.float32)
    times = pd.date_range("1940-01-01", periods=1000, freq="MS")
    coords = {"time": times, "lat": np.arange(100) / 2, "lon": np.arange(100) / 2}
    xr.Dataset({"tas": (("time", "lat", "lon"), values)}, coords).to_netcdf(path)
    return path


def workbook(path: Path) -> Path:
    """A million cells."""
    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(["time_s", *(f"trace_{i}" for i in range(19))])
    for row, values in enumerate(np.random.default_rng(1).normal(size=(50_000, 19)).round(5)):
        sheet.append([row, *values.tolist()])
    book.save(path)
    return path


def _in_new_process(code: str) -> float:
    return seconds(lambda: subprocess.run([sys.executable, "-c", code], check=True))


def _netcdf(path: Path) -> list[Ratio]:
    def as_rows() -> object:
        """The same result: a row of doubles for each cell that has values."""
        with xr.open_dataset(path) as grid:
            cells = grid.tas.stack(cell=["lat", "lon"]).dropna("cell", how="all")
            return np.ascontiguousarray(cells.T.values, dtype=float)

    ours, theirs = seconds(lambda: read_files([path], ReadOptions())), seconds(as_rows)
    bare = seconds(lambda: xr.load_dataset(path))
    whole = _in_new_process(f"import cepstra; cepstra.read({str(path)!r})")
    peer = _in_new_process(f"import xarray; xarray.load_dataset({str(path)!r})")
    peak, array = peak_bytes(lambda: read(path)), 4 * 10**7
    return [
        Ratio(
            "read a NetCDF grid of 10,000 cells by 1,000 times / xarray, to rows of doubles",
            ours / theirs,
            at_most=2,
            detail=f"{ours:.2f} s and {theirs:.2f} s; xarray's bare load takes {bare:.2f} s",
        ),
        Ratio(
            "read and prepare it / xarray.load_dataset, each in a new process",
            whole / peer,
            at_most=2,
            detail=f"{whole:.2f} s and {peer:.2f} s",
        ),
        Ratio(
            "its peak memory / the array's",
            peak / array,
            at_most=3,
            detail=f"{peak / MEGABYTE:.0f} MB",
        ),
    ]


def _workbook(path: Path) -> Ratio:
    """Release 1 took this pass over the cells with openpyxl, and then parsed them."""

    def cells() -> object:
        sheet = load_workbook(path, read_only=True, data_only=True).worksheets[0]
        return ["\t".join(map(str, row)) for row in sheet.iter_rows(values_only=True)]

    ours, theirs = seconds(lambda: read(path)), seconds(cells, repeats=1)
    name = "openpyxl's pass over a million cells / read and prepare the workbook"
    return Ratio(name, theirs / ours, at_least=5, detail=f"{theirs:.2f} s and {ours:.2f} s")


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
        grid = _netcdf(netcdf_grid(folder / "grid.nc"))
        book = _workbook(workbook(folder / "book.xlsx"))
    return [
        wide,
        wide_alone,
        long,
        long_alone,
        *grid,
        book,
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
