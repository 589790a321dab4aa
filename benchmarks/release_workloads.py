"""Work of each benchmark group, by the public API alone, so that any release can be timed on it.

As a program it takes a folder, then times the workload that each line of its input names.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import cepstra
from cepstra import simulate

Work = Callable[[], object]


def noise(count: int, length: int) -> np.ndarray:
    ar = np.where(np.arange(count) % 2, 0.6, -0.3)[:, None]
    return simulate.arma(ar, length=length, count=count, seed=1)


def curves(count: int) -> np.ndarray:
    phases = np.linspace(0, 6, 100) + np.arange(count)[:, None] % 3
    return 5 * np.sin(phases) + np.random.default_rng(1).normal(size=phases.shape)


def daily() -> pd.DataFrame:
    days = pd.date_range("1976", "2020-12-31")
    years = np.arange(len(days)) / 365.2425
    rows = noise(2, len(days)) + 8 * np.cos(2 * np.pi * years) + np.outer([0.03, 0.05], years)
    rows[np.random.default_rng(1).random(rows.shape) < 0.05] = np.nan
    return pd.DataFrame(rows.T, days)


def uneven(count: int) -> pd.Series:
    rng = np.random.default_rng(1)
    times = np.sort(rng.uniform(0, count, count))
    return pd.Series(np.sin(times / 3) + rng.normal(size=count), times)


def whole_comparison(series: object) -> object:
    result = cepstra.compare_trends(series)
    return result.slopes, result.pairs, result.groups, result.spans


def command(*words: object) -> None:
    with tempfile.TemporaryDirectory() as folder:
        whole = [sys.executable, "-m", "cepstra", *map(str, words), "--cores", "2"]
        subprocess.run(whole, cwd=folder, check=True, capture_output=True)


def workloads(folder: Path) -> dict[str, Callable[[], Work]]:
    """Each makes its input when it is called, and gives the work to time."""
    c, rising = cepstra, np.linspace(0, 1, 500)
    return {
        "read a wide 100 MB CSV": lambda: partial(c.read, folder / "wide.csv"),
        "read a long 100 MB CSV": lambda: partial(c.read, folder / "long.csv"),
        "read a NetCDF grid": lambda: partial(c.read, folder / "grid.nc"),
        "read a workbook": lambda: partial(c.read, folder / "book.xlsx"),
        "read 100,000 peptides": lambda: partial(c.read, folder / "simulated_peptides.fasta"),
        "slopes of 2,500 series": lambda: partial(c.trend_slopes, noise(2500, 500) + rising),
        "trends of 250 compared": lambda: partial(whole_comparison, noise(250, 500) + rising),
        "two daily records compared": lambda: partial(whole_comparison, daily()),
        "calibrated WAVK test": lambda: partial(c.sync_test, noise(5, 200), seed=1),
        "published WAVK test": lambda: partial(c.sync_test, noise(5, 200), 1, "published", seed=1),
        "trend clusters": lambda: partial(c.trend_clusters, noise(30, 500), seed=1),
        "Lomb-Scargle of 100,000 points": lambda: partial(c.lomb_scargle, uneven(100_000)),
        "periods of 20,000 points": lambda: partial(c.find_periods, uneven(20_000)),
        "periods of 100 series": lambda: partial(c.find_periods, noise(100, 300)),
        "ratio model of 208 series": lambda: partial(c.fit_ratio_model, noise(208, 50), 5),
        "ratio model of 10,000 series": lambda: partial(c.fit_ratio_model, noise(10_000, 50), 5),
        "ratio test": lambda: partial(c.compare, list(noise(3, 500))),
        "ratio test of a dated frame": lambda: partial(
            c.compare, pd.DataFrame(noise(20, 600).T, pd.date_range("1970", periods=600, freq="MS"))
        ),
        "ARMA test": lambda: partial(c.compare, noise(2, 500), "arma"),
        "distances of 2,000 series": lambda: partial(c.distances, noise(2000, 50)),
        "DIANA of 5,000 series": lambda: partial(c.diana, c.distances(noise(5000, 50))),
        "clusters of 300 assessed": lambda: partial(
            c.cluster_series, c.distances(noise(300, 100)), seed=1
        ),
        "groups of 300 noises": lambda: partial(c.find_groups, noise(300, 200)),
        "groups of 30,000 curves": lambda: partial(c.find_groups, curves(30_000)),
        "groups of 400 peptides": lambda: partial(c.find_groups, c.read(folder / "few.fasta")),
        "alignment of 400 peptides": lambda: partial(
            c.distances, c.read(folder / "few.fasta"), "alignment"
        ),
        "Table 4.1": lambda: partial(command, "reproduce", "thesis-4.1", "--replications", 1000),
        "the example's run": lambda: partial(command, "run"),
        "a run of 1,000 series": lambda: partial(command, "run", folder / "many.csv"),
        "a run of 100,000 peptides": lambda: partial(
            command, "run", folder / "simulated_peptides.fasta"
        ),
    }


def serve(folder: Path) -> None:
    """Quick work is repeated for a while, and its shortest time counts."""
    last, work = "", None
    for line in sys.stdin:
        if line != last:
            last, work = line, workloads(folder)[line.strip()]()
        times = []
        while sum(times) < 0.3:
            start = time.perf_counter()
            work()
            times.append(time.perf_counter() - start)
        print(min(times), flush=True)


if __name__ == "__main__":
    serve(Path(sys.argv[1]))
