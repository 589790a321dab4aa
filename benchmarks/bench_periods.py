"""The Lomb-Scargle periodogram against astropy's default, and the growth of a whole search."""

from functools import partial

import numpy as np
import pandas as pd
from astropy.timeseries import LombScargle

from benchmarks.harness import Ratio, seconds
from cepstra import find_periods, lomb_scargle

POINTS = 100_000
CHECKED_FREQUENCIES = 50


def run() -> list[Ratio]:
    series, errors = _simulated(POINTS)
    peer = LombScargle(series.index.to_numpy(), series.to_numpy(), errors)
    frequencies = peer.autofrequency()
    ours = seconds(partial(lomb_scargle, series, frequencies, errors=errors))
    theirs = seconds(partial(peer.power, frequencies))
    some = slice(None, None, len(frequencies) // CHECKED_FREQUENCIES)
    power = lomb_scargle(series, frequencies, errors=errors).power[some]
    gap = np.abs(power - peer.power(frequencies[some], method="cython")).max()
    short, long = (seconds(partial(find_periods, _simulated(n)[0]), 1) for n in (2_000, 20_000))
    return [
        Ratio(
            f"Lomb-Scargle of {POINTS:,} points, speed-up over astropy",
            theirs / ours,
            at_least=1,
            detail=f"{ours:.2f} s against {theirs:.2f} s at {len(frequencies):,} frequencies, "
            f"within {gap:.0e} of its exact method",
        ),
        Ratio(
            "find_periods time, 20,000 uneven points over 2,000",
            long / short,
            at_most=20,
            detail=f"{long:.2f} s against {short:.2f} s",
        ),
    ]


def _simulated(count: int) -> tuple[pd.Series, np.ndarray]:
    rng = np.random.default_rng(1)
    times, errors = np.sort(rng.uniform(0, count, count)), rng.uniform(0.5, 1.5, count)
    return pd.Series(np.sin(times / 3) + errors * rng.normal(size=count), times), errors
