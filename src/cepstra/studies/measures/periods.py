"""How often the search for periods claims a peak, and how well it places a real one."""

from collections.abc import Iterator

import numpy as np

from cepstra.studies.cells import Draws
from cepstra.studies.trial import Trial

_NEAR = 0.03


def find_periods(trial: Trial, level: float = 0.05, period: float | None = None) -> Iterator[Draws]:
    """Of the first series. With the true `period`: is it found, and does its interval hold it?"""
    from cepstra.spectra.periods.analysis import search_each

    found = [next(search_each(observed, level)) for observed, _ in trial.observations()]
    peaks = [search.peaks if search else () for search in found]
    if period is None:
        yield Draws({"quantity": "any_peak_rate"}, np.array([*map(bool, peaks)], float), "rate")
        return
    near = [next((p for p in own if abs(p.period / period - 1) < _NEAR), None) for own in peaks]
    yield Draws(
        {"quantity": "found_rate"}, np.array([*map(bool, near)], float), "rate", judged=False
    )
    held = [peak.lowest <= 1 / period <= peak.highest if peak else np.nan for peak in near]
    yield Draws({"quantity": "coverage"}, np.array(held, float), "rate")
