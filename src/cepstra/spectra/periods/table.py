"""`find_periods`: search every series, and allow for their number."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from cepstra.core.intake import as_series_set
from cepstra.core.multiplicity import adjust
from cepstra.core.seeds import Seed, generator, seed_may_come_second
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError
from cepstra.spectra.periods.background import Window
from cepstra.spectra.periods.calendar import with_calendar_cycles
from cepstra.spectra.periods.peaks import Peak
from cepstra.spectra.periods.search import FEWEST_TIMES, Search, search_series
from cepstra.spectra.sampling import Sampling
from cepstra.spectra.uneven import day_of, weights_of, with_errors

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("series", "period", "pvalue", "low", "high", "amplitude", "broad", "kind", "of", "unit")
LARGEST_LEVEL = 0.5  # A larger one is a confidence level, given by mistake.
SMALLEST_PVALUE = 1e-10  # The background is a model, and is not trusted further.
# One value weighs at most this many times the median, lest a few small errors decide everything.
HEAVIEST = 10


@seed_may_come_second
def find_periods(
    series: Any, alpha: float = 0.05, errors: Any = None, *, seed: Seed = None
) -> "pd.DataFrame":
    """The significant peaks of each series, a row each, with a series' strongest first.

    Times may be uneven, and NaN is a gap. Dated series have periods in years. `low` and `high`
    bound the period: a 95% interval, or for a `broad` peak 80% of its power. `amplitude` is half
    the swing. `kind` is "cycle", or else "harmonic" or "alias" `of` another period.

    `pvalue` allows for the search over frequencies. Over the series, the rate of false discoveries
    is held at `alpha`. `errors` are as for `lomb_scargle`. The search draws no random numbers, so
    `seed` changes nothing.
    """
    import pandas as pd

    generator(seed)
    if not isinstance(alpha, float | np.floating) or not 0 < alpha <= LARGEST_LEVEL:
        raise CepstraError(f"alpha={alpha!r} is not a level.", "Use 0.05, say.")
    data = with_errors(as_series_set(series), errors).in_years()
    found = [search.peaks if search else None for search in searches(data, alpha)]
    if all(peaks is None for peaks in found):
        raise CepstraError(
            f"No series varies and has the {FEWEST_TIMES} times that a search for periods needs.",
            "Use longer series.",
        )
    table = pd.DataFrame(rows_of(data, discoveries(found, alpha)), columns=COLUMNS)
    numbers = dict.fromkeys(("period", "pvalue", "low", "high", "amplitude", "of"), float)
    table = table.astype(numbers | {"broad": bool})
    table.attrs["unsearched"] = [n for n, p in zip(data.names, found, strict=True) if p is None]
    return table


def searches(data: SeriesSet, alpha: float) -> Iterator[Search | None]:
    """None for a series that is constant or too short."""
    window, last = None, np.empty((2, 0))
    for index in range(len(data)):
        times, values = data.observed[index]
        if len(np.unique(times)) < FEWEST_TIMES or np.ptp(values) == 0:
            yield None
            continue
        weights = weights_of(data, index)
        weights = np.minimum(weights, HEAVIEST * np.median(weights))
        if not np.array_equal(last, last := np.stack([times, weights])):
            window = Window(Sampling.of(times, weights / weights.sum(), day_of(data)))
        search = search_series(times, values, window, alpha)
        yield with_calendar_cycles(search, times, values, alpha) if data.calendar else search


def discoveries(found: list[tuple[Peak, ...] | None], alpha: float) -> list[tuple[Peak, ...]]:
    """The peaks that pass once the series are selected as by Benjamini and Hochberg."""
    best = [min((p.pvalue for p in peaks), default=1.0) for peaks in found if peaks is not None]
    level = alpha * (adjust(np.array(best), "bh") <= alpha).mean()
    kept = [[peak for peak in peaks or () if peak.pvalue <= level] for peaks in found]
    return [tuple(_with_parents(peaks)) for peaks in kept]


def rows_of(data: SeriesSet, found: list[tuple[Peak, ...]]) -> list[dict[str, Any]]:
    return [
        {"series": name} | row_of(peak) | {"unit": data.unit}
        for name, peaks in zip(data.names, found, strict=True)
        for peak in peaks
    ]


def row_of(peak: Peak) -> dict[str, Any]:
    return (
        {"period": peak.period, "pvalue": max(peak.pvalue, SMALLEST_PVALUE)}
        | {"low": 1 / peak.highest, "high": 1 / peak.lowest, "amplitude": peak.amplitude}
        | {"broad": peak.broad, "kind": peak.kind, "of": peak.of}
    )


def _with_parents(peaks: list[Peak]) -> Iterator[Peak]:
    """A harmonic of a peak that did not pass is a cycle in its own right."""
    periods = {peak.period for peak in peaks}
    return (p if p.of in periods else replace(p, kind="cycle", of=np.nan) for p in peaks)
