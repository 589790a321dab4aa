"""The trend tests, against the time it takes to draw their normal variates."""

import tracemalloc
from functools import partial

import numpy as np

from benchmarks.harness import Ratio, seconds
from cepstra.simulate import arma
from cepstra.trends.wavk.clustering import trend_clusters
from cepstra.trends.wavk.statistic import wavk
from cepstra.trends.wavk.synchrony import sync_test


def peak_megabytes(series: np.ndarray, method: str, replications: int) -> float:
    tracemalloc.start()
    sync_test(series, method=method, seed=1, replications=replications)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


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
    ratios = wavk_ratios(rng)
    for method, limit in (("published", 4), ("calibrated", 25)):
        time = seconds(partial(sync_test, series, method=method, seed=1, replications=1000), 9)
        detail = f"{1e3 * time:.0f} ms for 5 series of 200, B = 1,000"
        ratios.append(Ratio(f"{method} / its draws", time / draws, at_most=limit, detail=detail))
        some, many = (peak_megabytes(series, method, count) for count in (30_000, 100_000))
        name = f"{method}, memory at B = 100,000 / 30,000"
        ratios.append(Ratio(name, many / some, at_most=1.2, detail=f"{many:.0f} MB"))
    slopes = np.repeat([0, 2, 4], 10)[:, None]
    monthly = arma([0.5], length=2000, count=30, seed=2) + slopes * np.linspace(0, 1, 2000)
    test, search = (seconds(partial(f, monthly, seed=1), 1) for f in (sync_test, trend_clusters))
    detail = f"{search:.1f} s for 30 series of 2,000"
    return [*ratios, Ratio("trend clustering / one test", search / test, at_most=2, detail=detail)]
