"""Periodograms, and a model of each series by itself."""

from dataclasses import replace

import numpy as np

from cepstra.core.arrays import Floats, Integers, offsets_of, spread_evenly
from cepstra.core.autoregression import fit_autoregressions
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError
from cepstra.io.options import as_list
from cepstra.pipeline.job.task import Outcome, Summary, Task
from cepstra.pipeline.stages.common import add_long_table, headline_series, notes_as_json
from cepstra.spectra.description import ResidualAutocorrelations, SpectrumAnalysis, selected
from cepstra.spectra.exp_model import ExpFit, fit_exp_model
from cepstra.spectra.expansion import SHORTEST
from cepstra.spectra.periodograms import Periodograms, periodogram
from cepstra.spectra.tapers import Multitapers, multitaper
from cepstra.storage.tables import from_rows

COLUMNS = {
    "periodograms": ("series", "frequency", "power"),
    "multitaper": ("series", "frequency", "power", "lower", "upper"),
    "ar_models": ("series", "order", "innovation_variance"),
    "ar_coefficients": ("series", "lag", "coefficient", "standard_error"),
    "ar_residuals": ("series", "lag", "autocorrelation"),
    "exp_models": ("series", "term", "estimate", "standard_error"),
}
_MOST_KEPT = 48  # Series in the result, which are those that the report draws.
_MOST_LAGS = 30
_MOST_EXP_FITS = 1000


def describe_spectra(task: Task) -> Outcome:
    series, settings = headline_series(task), task.settings
    kept = spread_evenly(len(series), _MOST_KEPT)
    result = SpectrumAnalysis(tuple(selected(one, kept) for one in _periodograms(task, series)))
    if series.unit != "residue":
        result = replace(result, residuals=_autoregressions(task, series, kept))
        if series.lengths.min() >= SHORTEST:
            tapered = _multitapers(task, series)
            bandwidths = tuple(np.unique(tapered.bandwidths).tolist())
            result = replace(result, multitapers=selected(tapered, kept), bandwidths=bandwidths)
    if "exp_order" in settings or settings["long_memory"]:
        fits = _exp_models(task, series)
        notes = (replace(n, text=f"{fit.name}: {n.text}") for fit in fits for n in fit.notes)
        result = replace(result, exp_fits=tuple(fits[i] for i in kept), notes=tuple(notes))
    return Outcome(result, _summary(result))


def _summary(result: SpectrumAnalysis) -> Summary:
    summary: Summary = {"smooth": result.widths, "notes": notes_as_json(result.notes)}
    if len(first := result.periodograms[0]) == 1:
        summary["peak_period"] = 1 / first.frequencies[first.power.argmax()]
    if result.residuals:
        summary["ar_criterion"] = result.residuals.criterion
    if result.bandwidths:
        summary["bandwidths"] = result.bandwidths
    if result.exp_fits:
        summary["long_memory"] = result.long_memory
    return summary


def _periodograms(task: Task, series: SeriesSet) -> list[Periodograms]:
    widths = dict.fromkeys(as_list(task.settings["smooth"]))
    spectra = [periodogram(series, width) for width in widths]
    columns = {"frequency": spectra[0].frequencies} | {
        f"power_smooth_{one.smooth}" if one.smooth else "power": one.power for one in spectra
    }
    add_long_table(task, "periodograms", series.names, spectra[0].offsets, columns)
    return spectra


def _multitapers(task: Task, series: SeriesSet) -> Multitapers:
    found = multitaper(series, task.settings.get("bandwidth"))
    band = {"lower": found.lower, "upper": found.upper}
    columns = {"frequency": found.frequencies, "power": found.power, **band}
    add_long_table(task, "multitaper", series.names, found.offsets, columns)
    return found


def _autoregressions(task: Task, series: SeriesSet, kept: Integers) -> ResidualAutocorrelations:
    count, criterion = len(series), task.settings["ar_criterion"]
    orders, variances = np.zeros(count, dtype=np.int64), np.zeros(count)
    lags = min(_MOST_LAGS, int(series.lengths.min()) // 3)
    residual = np.zeros((count, lags))
    estimates: dict[int, Floats] = {}
    for members, rows in series.by_length():
        fit = fit_autoregressions(rows, criterion=criterion, lags=lags)
        orders[members], variances[members] = fit.orders, fit.variances
        residual[members] = fit.residual_autocorrelations
        both = np.stack([fit.coefficients, fit.standard_errors], axis=1)
        for member, own, order in zip(members.tolist(), both, fit.orders, strict=True):
            estimates[member] = own[:, :order]
    table = {"series": series.names, "order": orders, "innovation_variance": variances}
    task.add_table("ar_models", table)
    offsets = offsets_of(orders)
    coefficient, error = np.hstack([estimates[i] for i in range(count)])
    lag = np.arange(offsets[-1]) - np.repeat(offsets[:-1], orders) + 1
    columns = {"lag": lag, "coefficient": coefficient, "standard_error": error}
    add_long_table(task, "ar_coefficients", series.names, offsets, columns)
    columns = {"lag": np.tile(np.arange(1, lags + 1), count), "autocorrelation": residual.ravel()}
    add_long_table(task, "ar_residuals", series.names, np.arange(count + 1) * lags, columns)
    return ResidualAutocorrelations(criterion, residual[kept], series.lengths[kept])


def _exp_models(task: Task, series: SeriesSet) -> list[ExpFit]:
    if len(series) > _MOST_EXP_FITS:
        raise CepstraError(
            f"The EXP model is fitted to up to {_MOST_EXP_FITS:,} series, not {len(series):,}.",
            "Remove spectrum.exp_order and long_memory, or choose series with read.series.",
        )
    order, memory = task.settings.get("exp_order", "aic"), task.settings["long_memory"]
    fits = [
        fit_exp_model(series.select([i]), order, long_memory=memory) for i in range(len(series))
    ]
    task.add_table("exp_models", from_rows(row for fit in fits for row in _exp_terms(fit)))
    return fits


def _exp_terms(fit: ExpFit) -> list[dict[str, object]]:
    names = [f"theta_{k}" for k in range(fit.order + 1)]
    terms = list(zip(names, fit.coefficients.tolist(), fit.standard_errors.tolist(), strict=True))
    if fit.memory is not None:
        terms.append(("d", fit.memory, fit.memory_error))
    return [
        {"series": fit.name, "term": term, "estimate": estimate, "standard_error": error}
        for term, estimate, error in terms
    ]
