"""Series, periodograms and residual autocorrelations, a panel a series."""

from typing import Any

import numpy as np

from cepstra.report import canvas
from cepstra.report.blocks import Picture
from cepstra.report.figures import period_axis
from cepstra.report.words import Clock, smoothing


def _sampled(view: dict[str, Any], count: int) -> str:
    shown = len(view["names"])
    return (
        f" {shown} of the {count:,} series are drawn, evenly spaced in their order."
        if shown < count
        else ""
    )


def spectra_figure(view: dict[str, Any], widths: list[int], count: int, clock: Clock) -> Picture:
    figure, panels = canvas.panels(view["names"], same_y=True)
    tapered = "multitaper" in view
    names = [smoothing(width) for width in widths] + ["fitted model"] * ("fitted" in view)
    names += ["multitaper"] * tapered
    lowest = np.inf
    for i, axes in enumerate(panels):
        curves = view["power"][i] + ([view["fitted"][i]] if "fitted" in view else [])
        frequencies, lines = view["frequencies"][i], []
        if tapered:
            power, lower, upper = view["multitaper"][i]
            curves, lowest = [*curves, power], min(lowest, lower.min())
            band = period_axis.envelope(frequencies, lower, upper)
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
        panels[0].set_ylim(bottom=max(lowest / 10, panels[0].get_ylim()[0]))
    canvas.log_scale(*panels)
    if len(names) > 1:
        canvas.legend(figure, lines, names)
    canvas.name_axes(figure, period_axis.title(clock), f"Power (value² × {clock.unit})")
    caption = "Periodograms, on one logarithmic scale."
    caption += " The multitaper spectrum has a 95% band for each period alone." * tapered
    return canvas.picture("spectra", caption + _sampled(view, count), figure)


def residual_figure(view: dict[str, Any]) -> Picture:
    pairs = zip(view["names"], view["orders"], strict=True)
    figure, panels = canvas.panels(
        [f"{name}, AR({p})" for name, p in pairs], height=1.4, same_y=True
    )
    for axes, values, length in zip(panels, view["residual"], view["lengths"], strict=True):
        limit = 1.96 / np.sqrt(length)
        axes.axhspan(-limit, limit, color="#e4ebf0", linewidth=0)
        axes.vlines(np.arange(1, len(values) + 1), 0, values, color=canvas.colour(0))
        axes.locator_params(axis="x", integer=True)
    canvas.name_axes(figure, "Lag (steps)", "Autocorrelation")
    caption = (
        "Autocorrelations of the autoregressions' residuals. Where the model fits, about 19 in 20 "
        "lie in the band."
    )
    return canvas.picture("ar_residuals", caption, figure)
