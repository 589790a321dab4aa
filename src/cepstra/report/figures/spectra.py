"""Periodograms and residual autocorrelations: a panel each for a few series, else overlaid."""

import numpy as np
from matplotlib.collections import LineCollection

from cepstra.core.time import TimeScale
from cepstra.report import canvas
from cepstra.report.blocks import Picture
from cepstra.report.figures import period_axis
from cepstra.report.words import smoothing
from cepstra.spectra.description import ResidualAutocorrelations, SpectrumAnalysis

_MOST_NAMED = 16
_BAND = 1.96


def _sampled(shown: int, count: int) -> str:
    if shown < count:
        return f" {shown} of the {count:,} series are drawn, evenly spaced in their order."
    return ""


def spectra_figure(spectra: SpectrumAnalysis, count: int, time_scale: TimeScale) -> Picture:
    if len(spectra.names) > canvas.MOST_PANELS:
        return _overlaid(spectra, count, time_scale)
    figure, panels = canvas.panels(list(spectra.names), same_y=True)
    tapered, names = spectra.multitapers, [smoothing(width) for width in spectra.widths]
    if spectra.exp_fits:
        names.append("fitted model")
    if tapered:
        names.append("multitaper")
    for i, axes in enumerate(panels):
        frequencies, lines = spectra.periodograms[0][i][0], []
        curves = [one[i][1] for one in spectra.periodograms]
        if spectra.exp_fits:
            curves.append(spectra.exp_fits[i].fitted)
        if tapered:
            own = slice(tapered.offsets[i], tapered.offsets[i + 1])
            curves.append(tapered.power[own])
            band = period_axis.envelope(frequencies, tapered.lower[own], tapered.upper[own])
            axes.fill_between(*band, color=canvas.colour(0), alpha=0.2, linewidth=0, zorder=1.5)
        for j, (name, power) in enumerate(zip(names, curves, strict=True)):
            faint = name == "raw" and len(names) > 1
            style = (
                {"color": "#c4c4c4", "zorder": 1}
                if faint
                else canvas.line_style(len(names) - 1 - j)
            )
            lines += axes.plot(*period_axis.curve(frequencies, power), linewidth=0.8, **style)
        period_axis.apply(axes, frequencies)
    if tapered:
        panels[0].set_yscale("log")
        panels[0].set_ylim(bottom=max(tapered.lower.min() / 10, panels[0].get_ylim()[0]))
    canvas.log_scale(*panels)
    if len(names) > 1:
        canvas.legend(figure, lines, names)
    canvas.name_axes(figure, period_axis.title(time_scale), f"Power (value² × {time_scale.unit})")
    caption = "Periodograms, on one logarithmic scale."
    if tapered:
        caption += " The multitaper spectrum has a 95% band for each period alone."
    return canvas.picture("spectra", caption + _sampled(len(spectra.names), count), figure)


def _overlaid(spectra: SpectrumAnalysis, count: int, time_scale: TimeScale) -> Picture:
    names, shown = spectra.names, spectra.multitapers or spectra.periodograms[-1]
    lines = [np.column_stack(period_axis.curve(*shown[i])) for i in range(len(names))]
    named = min(len(names), _MOST_NAMED)
    figure, axes = canvas.single(3.6, right=1.9)
    axes.add_collection(
        LineCollection(lines[named:], colors=canvas.GREY, linewidths=0.5, alpha=0.6)
    )
    handles = [
        axes.plot(*lines[i].T, linewidth=0.8, **canvas.line_style(i))[0] for i in range(named)
    ]
    period_axis.apply(axes, shown.frequencies)
    canvas.log_scale(axes)
    texts = [f" {canvas.label(name, 22)}" for name in names[:named]]
    figure.legend(handles, texts, loc="center right", fontsize=7, labelspacing=0.2)
    axes.set(xlabel=period_axis.title(time_scale), ylabel=f"Power (value² × {time_scale.unit})")
    what = (
        "Multitaper spectra" if spectra.multitapers else f"Periodograms ({smoothing(shown.smooth)})"
    )
    caption = f"{what}. The first {named} are named." if named < len(names) else f"{what}."
    return canvas.picture("spectra", caption + _sampled(len(spectra.names), count), figure)


def residual_figure(residuals: ResidualAutocorrelations, names: tuple[str, ...]) -> Picture:
    """In standard errors, so that series of any lengths share one band."""
    scores = residuals.correlations * np.sqrt(residuals.lengths)[:, None]
    figure, axes = canvas.single(2.4)
    axes.axhspan(-_BAND, _BAND, color="#e4ebf0", linewidth=0)
    for index, row in enumerate(scores):
        axes.plot(np.arange(1, len(row) + 1), row, ".", color=canvas.colour(index), markersize=3)
    if 1 < len(scores) <= canvas.MOST_PANELS:
        canvas.legend(figure, list(axes.lines), list(names))
    axes.locator_params(axis="x", integer=True)
    axes.set(xlabel="Lag (steps)", ylabel="Standard errors")
    caption = (
        "Autocorrelations of the autoregressions' residuals. Where the models fit, about 19 in 20 "
        "lie in the band."
    )
    return canvas.picture("ar_residuals", caption, figure)
