"""The command line against Snakemake's own start-up."""

import os
import subprocess
import sys
import tempfile
from itertools import count
from pathlib import Path

from benchmarks.harness import Ratio, seconds

CEPSTRA = [sys.executable, "-m", "cepstra"]


def call(*words: object, cwd: Path, **environment: str) -> None:
    subprocess.run(
        list(map(str, words)),
        cwd=cwd,
        env=os.environ | environment,
        check=True,
        capture_output=True,
    )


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


def run() -> list[Ratio]:
    with tempfile.TemporaryDirectory() as folder:
        return start_up(Path(folder))
