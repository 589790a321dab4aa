"""How much the spectra differ, and where: the tables and the view of a ratio model's bands."""

from typing import Any

import numpy as np

from cepstra.comparison.ratio.bands import FrequencyRange
from cepstra.comparison.ratio.fitted import RatioFit
from cepstra.pipeline.job.task import Task
from cepstra.storage.tables import from_rows

Row = dict[str, Any]

_MOST_BANDS = 250
_MOST_DRAWN = 100
_MOST_AGAINST_LAST = 3
_SIZES = ("noise_ratio", "noise_low", "noise_high")


def add_bands(task: Task, fit: RatioFit) -> tuple[Row, Row]:
    """Add the tables of the headline fit, and return its summary and its view."""
    settings, design = task.settings, fit.design
    few = len(fit.names) <= _MOST_AGAINST_LAST
    against = "reference" if "reference" in settings or few else "average"
    centre = fit.theta.mean(axis=0) if against == "average" else 0
    furthest = np.argsort(-np.square(fit.theta - centre).sum(axis=1), kind="stable")
    names = [fit.names[i] for i in furthest[:_MOST_BANDS]]
    bands = fit.log_ratios(against, names=names, level=1 - settings["alpha"])
    count, points = bands.estimate.shape
    table = {
        "series": np.repeat(np.array(bands.names, dtype=object), points),
        "frequency": np.tile(bands.frequencies, count),
    } | {key: getattr(bands, key).ravel() for key in ("estimate", "lower", "upper")}
    task.add_table("log_ratios", table)
    ranges = list(map(_range_row, bands.ranges))
    task.add_table("differences", from_rows(ranges))
    shared = design.diagnosis.dependence if fit.estimates else None
    summary = {
        "order": fit.order,
        "reference": fit.reference,
        "against": against,
        "converged": fit.converged,
        "log_likelihood": fit.log_likelihood,
        "published": settings["published"],
        "bands": count,
        "studentised": fit.estimates is not None,
        "removed": design.preparation.removed,
        "shared_correlation": shared.correlation if shared else None,
    }
    view = {key: getattr(bands, key)[:_MOST_DRAWN] for key in ("estimate", "lower", "upper")}
    view |= {"names": list(bands.names[:_MOST_DRAWN]), "frequencies": bands.frequencies}
    overall = fit.log_ratios(against, names=bands.names[0], level=bands.level, simultaneous=False)
    return summary, view | {"ranges": ranges, "furthest": _range_row(overall.over(0))}


def pair_sizes(fit: RatioFit, level: float) -> Row:
    """The first series' noise over the second's, for the pairs in condensed order."""
    first, second = np.triu_indices(len(fit.names), 1)
    ratios = np.array([fit.noise_ratios(baseline, level) for baseline in range(len(fit.names))])
    return dict(zip(_SIZES, ratios[second, :, first].T, strict=True))


def _range_row(one: FrequencyRange) -> Row:
    return (
        {"series": one.series, "power": "more" if one.more_power else "less"}
        | dict(zip(_SIZES, (one.noise_ratio, *one.noise_interval), strict=True))
        | {"lowest_frequency": one.low, "highest_frequency": one.high}
        | dict(zip(("shortest_period", "longest_period"), one.periods, strict=True))
    )
