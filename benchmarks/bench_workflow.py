"""The command line against Snakemake's own start-up, and 100,000 peptides from FASTA to report."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from itertools import count
from pathlib import Path

import psutil

from benchmarks.harness import Ratio, seconds
from resources.make_example import peptides

CEPSTRA = [sys.executable, "-m", "cepstra"]


def call(*words: object, cwd: Path, **environment: str) -> None:
    subprocess.run(
        list(map(str, words)),
        cwd=cwd,
        env=os.environ | environment,
        check=True,
        capture_output=True,
    )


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


def start_up(folder: Path) -> list[Ratio]:
    (folder / "Snakefile").write_text("rule all:\n    input: []\n")
    runs = count()

    def example(**environment: str) -> None:
        call(*CEPSTRA, "run", "--cores", 2, "--out", f"out{next(runs)}", cwd=folder, **environment)

    peer = seconds(lambda: call(sys.executable, "-m", "snakemake", "--cores", 1, cwd=folder), 5)
    helped = seconds(lambda: call(*CEPSTRA, "--help", cwd=folder), 5)
    caches = {name: str(folder / name) for name in ("NUMBA_CACHE_DIR", "MPLCONFIGDIR")}
    cold = seconds(lambda: example(**caches), 1)
    warm = seconds(example)
    return [
        Ratio(
            "`cepstra --help` / Snakemake start-up",
            helped / peer,
            at_most=0.5,
            detail=f"{helped:.2f} s, {peer:.2f} s",
        ),
        Ratio(
            "example, warm caches / Snakemake start-up",
            warm / peer,
            at_most=5,
            detail=f"{warm:.1f} s",
        ),
        Ratio(
            "example, first run / Snakemake start-up",
            cold / peer,
            detail=f"{cold:.1f} s, with compilation",
        ),
    ]


def many_peptides(folder: Path) -> list[Ratio]:
    for name, text in peptides(each=50_000).items():
        (folder / name).write_text(text)
    files = ["simulated_peptides.fasta", "--labels", "simulated_peptides.labels.tsv"]
    took, peak = watched([*CEPSTRA, "run", *files, "--cores", "2"], folder)
    size = (folder / "results" / "report.html").stat().st_size / 1e6
    return [
        Ratio(
            "100,000 simulated peptides to a report: MB, all processes",
            peak,
            at_most=2000,
            detail=f"{took:.0f} s",
        ),
        Ratio("their report: MB", size, at_most=10),
    ]


def run() -> list[Ratio]:
    with tempfile.TemporaryDirectory() as folder:
        return start_up(Path(folder)) + many_peptides(Path(folder))
