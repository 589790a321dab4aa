"""Periodograms, and a model of each series by itself."""

from typing import Any

import numpy as np

from cepstra.core.arrays import spread_evenly
from cepstra.core.autoregression.yule_walker import fit_autoregressions
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError
from cepstra.io.options import as_list
from cepstra.pipeline.job.task import Outcome, Task
from cepstra.pipeline.stages.common import (
    MOST_DRAWN,
    add_long_table,
    headline_series,
    notes_as_json,
)
from cepstra.spectra.exp_model import fit_exp_model
from cepstra.spectra.orders import SHORTEST
from cepstra.spectra.periodograms import periodogram
from cepstra.spectra.tapers import multitaper
from cepstra.storage.tables import from_rows

COLUMNS = {
    "periodograms": ("series", "frequency", "power"),
    "multitaper": ("series", "frequency", "power", "lower", "upper"),
    "ar_models": ("series", "order", "innovation_variance"),
    "ar_coefficients": ("series", "lag", "coefficient", "standard_error"),
    "ar_residuals": ("series", "lag", "autocorrelation"),
    "exp_models": ("series", "term", "estimate", "standard_error"),
}
_MOST_LAGS = 30
_MOST_EXP_FITS = 1000


def describe_spectra(task: Task) -> Outcome:
    series, settings = headline_series(task), task.settings
    widths = list(dict.fromkeys(as_list(settings["smooth"])))
    spectra = {width: periodogram(series, width) for width in widths}
    first = spectra[widths[0]]
    columns = {"frequency": first.frequencies} | {
        f"power_smooth_{width}" if width else "power": one.power for width, one in spectra.items()
    }
    add_long_table(task, "periodograms", series.names, first.offsets, columns)
    drawn = spread_evenly(len(series), MOST_DRAWN).tolist()
    view: dict[str, Any] = {
        "names": [series.names[i] for i in drawn],
        "frequencies": [first[i][0] for i in drawn],
        "power": [[one[i][1] for one in spectra.values()] for i in drawn],
    }
    summary: dict[str, Any] = {"smooth": widths, "notes": []}
    if len(series) == 1:
        summary["peak_period"] = 1 / first.frequencies[first.power.argmax()]
    if series.unit != "residue":
        summary["ar_criterion"] = settings["ar_criterion"]
        view |= _autoregressions(task, series, drawn)
        if series.lengths.min() >= SHORTEST:
            summary["bandwidths"], view["multitaper"] = _multitaper(task, series, drawn)
    if "exp_order" in settings or settings["long_memory"]:
        view["fitted"], notes = _exp_models(task, series, drawn)
        summary |= {"long_memory": settings["long_memory"], "notes": notes_as_json(notes)}
    return Outcome(None, summary, view=view)


def _multitaper(task: Task, series: SeriesSet, drawn: list[int]) -> tuple[list[float], list[Any]]:
    found = multitaper(series, task.settings.get("bandwidth"))
    columns = {"power": found.power, "lower": found.lower, "upper": found.upper}
    table = {"frequency": found.frequencies} | columns
    add_long_table(task, "multitaper", series.names, found.offsets, table)
    curves = [[c[found.offsets[i] : found.offsets[i + 1]] for c in columns.values()] for i in drawn]
    return np.unique(found.bandwidths).tolist(), curves


def _autoregressions(task: Task, series: SeriesSet, drawn: list[int]) -> dict[str, Any]:
    count = len(series)
    orders, variances = np.zeros(count, dtype=np.int64), np.zeros(count)
    lags = min(_MOST_LAGS, int(series.lengths.min()) // 3)
    residual = np.zeros((count, lags))
    estimates: list[Any] = [None] * count
    for members, rows in series.by_length():
        fit = fit_autoregressions(rows, criterion=task.settings["ar_criterion"], lags=lags)
        orders[members], variances[members] = fit.orders, fit.variances
        residual[members] = fit.residual_autocorrelations
        both = np.stack([fit.coefficients, fit.standard_errors], axis=1)
        for member, own, order in zip(members, both, fit.orders, strict=True):
            estimates[member] = own[:, :order]
    table = {"series": series.names, "order": orders, "innovation_variance": variances}
    task.add_table("ar_models", table)
    offsets = np.append(0, orders.cumsum())
    coefficient, error = np.hstack(estimates)
    lag = np.arange(offsets[-1]) - np.repeat(offsets[:-1], orders) + 1
    columns = {"lag": lag, "coefficient": coefficient, "standard_error": error}
    add_long_table(task, "ar_coefficients", series.names, offsets, columns)
    columns = {"lag": np.tile(np.arange(1, lags + 1), count), "autocorrelation": residual.ravel()}
    add_long_table(task, "ar_residuals", series.names, np.arange(count + 1) * lags, columns)
    return {"residual": residual[drawn], "orders": orders[drawn], "lengths": series.lengths[drawn]}


def _exp_models(task: Task, series: SeriesSet, drawn: list[int]) -> tuple[list[Any], list[Note]]:
    if len(series) > _MOST_EXP_FITS:
        raise CepstraError(
            f"The EXP model is fitted to up to {_MOST_EXP_FITS:,} series, not {len(series):,}.",
            "Remove spectrum.exp_order and long_memory, or choose series with read.series.",
        )
    order, memory = task.settings.get("exp_order", "aic"), task.settings["long_memory"]
    fits = [
        fit_exp_model(series.select([i]), order, long_memory=memory) for i in range(len(series))
    ]
    rows = []
    for fit in fits:
        terms = [f"theta_{k}" for k in range(fit.order + 1)] + ["d"] * memory
        estimates = [*fit.coefficients.tolist(), fit.memory]
        errors = [*fit.standard_errors.tolist(), fit.memory_error]
        rows += [
            {"series": fit.name, "term": term, "estimate": estimate, "standard_error": error}
            for term, estimate, error in zip(terms, estimates, errors, strict=False)
        ]
    task.add_table("exp_models", from_rows(rows))
    notes = [Note(n.code, f"{fit.name}: {n.text}", n.warning) for fit in fits for n in fit.notes]
    return [fits[i].fitted for i in drawn], notes
