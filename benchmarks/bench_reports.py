"""Every real file of the folder in CEPSTRA_DATA, run with no options: how brief is the answer?"""

import json
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.harness import DATA, Ratio

FOLDERS = ("climate", "photometry", "field", "peptides", "peptides/fasta")
NO_TIME_COURSE = "there is no time course"


def answer(file: Path) -> dict[str, float] | None:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "cepstra", "run", str(file), "--cores", "1"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        if done.returncode:
            return None if NO_TIME_COURSE in done.stderr else {"failed": 1}
        out = Path(folder, "results")
        summary = json.loads(next(out.glob("*/summary.json")).read_bytes())
        return {
            "failed": 0,
            "words": sum(word != "-" for word in done.stdout.split()),
            "warnings": len(summary["warnings"]),
            "megabytes": (out / "report.html").stat().st_size / 1e6,
        }


def run() -> list[Ratio]:
    if not DATA.is_dir():
        print(f"Skipped the real files: there is no {DATA}.", file=sys.stderr)
        return []
    files = sorted(
        file
        for folder in FOLDERS
        for file in (DATA / folder).iterdir()
        if file.is_file() and not file.name.endswith(("expected.json", ".labels.tsv"))
    )
    with ThreadPoolExecutor(2) as pool:
        found = {
            file.name: one for file, one in zip(files, pool.map(answer, files), strict=True) if one
        }
    failed = [name for name, one in found.items() if one["failed"]]
    done = {name: one for name, one in found.items() if not one["failed"]}

    def worst(key: str) -> tuple[float, str]:
        name = max(done, key=lambda name: done[name][key])
        return done[name][key], name

    words = statistics.median(one["words"] for one in done.values())
    (warnings, loudest), (size, largest) = worst("warnings"), worst("megabytes")
    return [
        Ratio(
            f"of {len(found)} real files, those without a report",
            len(failed),
            at_most=0,
            detail=", ".join(failed),
        ),
        Ratio("words printed, median", words, at_most=120, detail=f"at most {worst('words')[0]}"),
        Ratio("warnings, most for a file", warnings, at_most=2, detail=loudest),
        Ratio("largest report: MB", size, at_most=10, detail=largest),
    ]
