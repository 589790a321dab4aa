"""Simulated peptides from FASTA to report: 100,000 against release 1, and a million.

Release 1 is taken from the repository's history. The million runs only with CEPSTRA_MILLION=1.
"""

import os
import resource
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from unittest import mock

import psutil

from benchmarks.bench_workflow import CEPSTRA
from benchmarks.harness import ROOT, Ratio, checkout
from resources.make_example import peptides

RELEASE_1 = "5f47d55"
FILES = ["simulated_peptides.fasta", "--labels", "simulated_peptides.labels.tsv"]


def watched(command: list[str], cwd: Path) -> tuple[float, float]:
    """The seconds that a command takes, and the peak MB of all its processes together."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command, cwd=cwd, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(True)]))
        time.sleep(0.05)
    if process.wait():
        raise RuntimeError(f"{command} failed")
    return time.perf_counter() - start, peak / 1e6


def written(folder, count):
    folder.mkdir()
    for name, text in peptides(each=count // 2).items():
        (folder / name).write_text(text)
    return folder


def timed(source, folder):
    """Wall seconds, CPU seconds and peak MB of one run of the code in `source`."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [*CEPSTRA, "run", *FILES, "--cores", "2", "--out", f"by_{source.name}"]
    with mock.patch.dict(os.environ, PYTHONPATH=str(source / "src")):
        wall, peak = watched(command, folder)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return wall, sum(after[:2]) - sum(before[:2]), peak


def compared(title, own, peer, most, memory):
    return [
        Ratio(f"{title}: {kind}", a / b, at_most=most, detail=f"{a:.0f} s against {b:.0f} s")
        for kind, a, b in zip(("wall time", "CPU time"), own, peer, strict=False)
    ] + [Ratio(f"{title}: MB, all processes", own[2], at_most=memory, detail=f"{peer[2]:.0f} MB")]


def run():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        old = checkout(RELEASE_1, folder / "release_1")
        few, many = written(folder / "few", 200), written(folder / "many", 100_000)
        for source in (ROOT, old):  # Compile first.
            timed(source, few)
        own = timed(ROOT, many)
        rows = compared("100,000 peptides / release 1", own, timed(old, many), 0.5, 2000)
        size = (many / f"by_{ROOT.name}" / "report.html").stat().st_size / 1e6
        rows.append(Ratio("their report: MB", size, at_most=10))
        if os.environ.get("CEPSTRA_MILLION"):
            million = timed(ROOT, written(folder / "million", 1_000_000))
            rows += compared("a million peptides / 100,000", million, own, 13, 12_000)
    return rows
