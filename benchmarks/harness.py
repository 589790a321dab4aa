"""What every benchmark shares. A `bench_*.py` module defines `run() -> list[Ratio]`."""

import importlib
import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Real and labelled files are not in the repository. Rows that need them are left out without.
DATA = Path(os.environ.get("CEPSTRA_DATA") or ROOT.parent / "shared/data")


@dataclass(frozen=True)
class Ratio:
    """A measured ratio to a peer in the same run, and its target."""

    name: str
    value: float
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    @property
    def met(self) -> bool:
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest of a few wall times, which leaves out compilation and other load."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def checkout(commit: str, folder: Path) -> Path:
    """An earlier release from the repository's history, in a new folder."""
    folder.mkdir()
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    subprocess.run(["tar", "x"], input=archive, cwd=folder, check=True)
    return folder


def measure(name: str) -> tuple[list[Ratio], float]:
    """The ratios of one group, and the peak memory in MB of its largest process."""
    ratios = importlib.import_module(f"benchmarks.bench_{name}").run()
    peak = max(
        resource.getrusage(who).ru_maxrss
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    return ratios, peak / (1e6 if sys.platform == "darwin" else 1e3)
