"""`python -m benchmarks [NAME...]`: run the benchmarks and print one table."""

import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.harness import Ratio, measure


def target(ratio: Ratio) -> str:
    if ratio.at_least is not None:
        return f"≥ {ratio.at_least:g}"
    return "" if ratio.at_most is None else f"≤ {ratio.at_most:g}"


def main() -> int:
    modules = sorted(Path(__file__).parent.glob("bench_*.py"))
    names = sys.argv[1:] or [module.stem.removeprefix("bench_") for module in modules]
    print("| group | measure | value | target | met | detail | group's peak MB |")
    print("|---|---|---|---|---|---|---|")
    missed = 0
    for name in names:
        # A process a group, so that each peak is that group's own.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            ratios, peak = pool.submit(measure, name).result()
        for ratio in ratios:
            missed += not ratio.met
            value = f"{ratio.value:,.0f}" if ratio.value >= 100 else f"{ratio.value:.3g}"
            met = ("yes" if ratio.met else "NO") if target(ratio) else ""
            cells = (name, ratio.name, value, target(ratio), met, ratio.detail, f"{peak:,.0f}")
            print("|", " | ".join(cells), "|", flush=True)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
