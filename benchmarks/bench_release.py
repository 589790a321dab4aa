"""This checkout against release 2, which is taken from the repository's history.

The two take turns at each workload, so that both meet the same load on the machine.
"""

import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from statistics import median

import pandas as pd

from benchmarks import bench_reading, release_workloads
from benchmarks.harness import ROOT, Ratio, checkout
from resources.make_example import peptides

RELEASE_2 = "d9c2501"
MOST_TURNS, FEWEST_TURNS, SECONDS_A_WORKLOAD = 15, 3, 40


def write_inputs(folder: Path) -> None:
    bench_reading.wide_table(folder / "wide.csv", 100)
    bench_reading.long_table(folder / "long.csv", 100)
    bench_reading.netcdf_grid(folder / "grid.nc")
    bench_reading.workbook(folder / "book.xlsx")
    fasta = "simulated_peptides.fasta"
    (folder / fasta).write_text(peptides(each=50_000)[fasta])
    (folder / "few.fasta").write_text(peptides(each=200)[fasta])
    table = pd.DataFrame(release_workloads.noise(1000, 120).T, range(1900, 2020))
    table.add_prefix("site ").round(4).to_csv(folder / "many.csv", index_label="year")


def timer(source: Path, folder: Path) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [sys.executable, "-P", release_workloads.__file__, str(folder)],
        env=os.environ | {"PYTHONPATH": str(source / "src"), "OPENBLAS_NUM_THREADS": "1"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def compared(name: str, timers: list[subprocess.Popen[str]]) -> Ratio:
    """The median ratio of pairs of turns, after one pair that compiles and fills the caches."""
    turns: list[list[float]] = []
    while len(turns) <= FEWEST_TURNS or (
        len(turns) <= MOST_TURNS and sum(map(sum, turns[1:])) < SECONDS_A_WORKLOAD
    ):
        order = -1 if len(turns) % 2 else 1
        turns.append([timed(name, process) for process in timers[::order]][::order])
    own, peer = map(median, zip(*turns[1:], strict=True))
    ratio = median(a / b for a, b in turns[1:])
    return Ratio(
        f"{name}: time / release 2", ratio, at_most=1.1, detail=f"{own:.3g} s against {peer:.3g} s"
    )


def timed(name: str, process: subprocess.Popen[str]) -> float:
    print(name, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def run() -> list[Ratio]:
    with tempfile.TemporaryDirectory() as name, ExitStack() as stack:
        write_inputs(folder := Path(name))
        sources = ROOT, checkout(RELEASE_2, folder / "release_2")
        timers = [stack.enter_context(timer(source, folder)) for source in sources]
        return [compared(one, timers) for one in release_workloads.workloads(folder)]
