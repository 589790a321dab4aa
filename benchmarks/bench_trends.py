"""Slopes against pymannkendall, and the WAVK tests against the drawing of their variates."""

import sys
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.bench_workflow import call
from benchmarks.harness import Ratio, seconds
from cepstra import compare_trends, trend_slopes
from cepstra.simulate import arma
from cepstra.trends.wavk.statistic import wavk
from cepstra.trends.wavk.synchrony import sync_test, trend_clusters


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def whole_comparison(series: object) -> object:
    result = compare_trends(series)
    return result.slopes, result.pairs, result.groups, result.spans


def slope_ratios() -> list[Ratio]:
    import pymannkendall

    grid = arma([0.5], length=500, count=2500, seed=1) + np.linspace(0, 1, 500)
    trend_slopes(grid[:200])
    own, ratios = seconds(partial(trend_slopes, grid)), []
    for peer in (pymannkendall.original_test, pymannkendall.hamed_rao_modification_test):
        # The loop's time is in proportion to its rows, so a tenth of them is timed.
        theirs = 10 * seconds(lambda peer=peer: [peer(row) for row in grid[:250]], 1)
        detail = f"{own:.2f} s for 2,500 series of 500"
        ratios.append(Ratio(f"{peer.__name__} / trend_slopes", theirs / own, 30, detail=detail))
    for name, work in (("trend_slopes", trend_slopes), ("compare_trends", whole_comparison)):
        few, many = partial(work, grid[:250]), partial(work, grid)
        growth = seconds(many, 2) / seconds(few)
        ratios.append(Ratio(f"{name}, time for 2,500 series / 250", growth, at_most=13))
        some, most = peak_megabytes(few), peak_megabytes(many)
        name = f"{name}, memory for 2,500 series / 250"
        ratios.append(Ratio(name, most / some, at_most=13, detail=f"{most:.0f} MB"))
    return ratios


def daily_ratio(rng: np.random.Generator) -> Ratio:
    import pandas as pd

    days = pd.date_range("1976", "2020-12-31")
    years = np.arange(len(days)) / 365.2425
    rows = arma([0.7], length=len(days), count=2, seed=1) + 8 * np.cos(2 * np.pi * years)
    rows += np.outer([0.03, 0.05], years)
    rows[rng.random(rows.shape) < 0.05] = np.nan
    time = seconds(partial(whole_comparison, pd.DataFrame(rows.T, days)))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "Snakefile").write_text("rule all:\n    input: []\n")
        command = sys.executable, "-m", "snakemake", "--cores", 1
        start_up = seconds(partial(call, *command, cwd=Path(folder)))
    name = "two daily records of 45 years / Snakemake start-up"
    return Ratio(name, time / start_up, at_most=1, detail=f"{time:.2f} s")


def wavk_ratios(rng: np.random.Generator) -> list[Ratio]:
    values = rng.standard_normal(1_000_000)
    narrow, wide = (seconds(partial(wavk, values, [k]), 7) for k in (3, 100_000))
    high = values + 1e8
    error = abs(wavk(high, [100])[0] - wavk(high - 1e8, [100])[0])
    return [
        Ratio("WAVK, window 100,000 / window 3", wide / narrow, at_most=1.5, detail="T = 10⁶"),
        Ratio("WAVK, absolute error on values near 1e8", error, at_most=1e-9),
    ]


def run() -> list[Ratio]:
    rng = np.random.default_rng(1)
    series = arma([0.5], length=200, count=5, seed=1) + np.linspace(0, 4, 200)
    draws = seconds(lambda: rng.standard_normal((1000, 5, 200)), 9)
    ratios = [*slope_ratios(), daily_ratio(rng), *wavk_ratios(rng)]
    for method, limit in (("published", 4), ("calibrated", 25)):
        time = seconds(partial(sync_test, series, method=method, seed=1, replications=1000), 9)
        detail = f"{1e3 * time:.0f} ms for 5 series of 200, B = 1,000"
        ratios.append(Ratio(f"{method} / its draws", time / draws, at_most=limit, detail=detail))
        tests = (
            partial(sync_test, series, method=method, seed=1, replications=count)
            for count in (30_000, 100_000)
        )
        some, many = map(peak_megabytes, tests)
        name = f"{method}, memory at B = 100,000 / 30,000"
        ratios.append(Ratio(name, many / some, at_most=1.2, detail=f"{many:.0f} MB"))
    slopes = np.repeat([0, 2, 4], 10)[:, None]
    monthly = arma([0.5], length=2000, count=30, seed=2) + slopes * np.linspace(0, 1, 2000)
    test, search = (seconds(partial(f, monthly, seed=1), 1) for f in (sync_test, trend_clusters))
    detail = f"{search:.1f} s for 30 series of 2,000"
    return [*ratios, Ratio("trend clustering / one test", search / test, at_most=2, detail=detail)]
