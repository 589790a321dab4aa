"""Series, periodograms and residual autocorrelations, a panel a series."""

from typing import Any

import numpy as np

from cepstra.report import canvas
from cepstra.report.blocks import Picture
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
    names = [smoothing(width) for width in widths] + ["fitted model"] * ("fitted" in view)
    for i, axes in enumerate(panels):
        curves = view["power"][i] + ([view["fitted"][i]] if "fitted" in view else [])
        lines = []
        for j, (name, power) in enumerate(zip(names, curves, strict=True)):
            faint = name == "raw" and len(names) > 1
            style = (
                {"color": "#b5b5b5", "zorder": 1}
                if faint
                else canvas.line_style(j - (names[0] == "raw" and j > 0))
            )
            lines += axes.plot(
                *canvas.thinned(view["frequencies"][i], power), linewidth=0.8, **style
            )
    canvas.log_scale(*panels)
    if len(names) > 1:
        canvas.legend(figure, lines, names)
    canvas.name_axes(figure, clock.frequency_axis, f"Power (value² × {clock.unit})")
    caption = "Periodograms, on one logarithmic scale." + _sampled(view, count)
    return canvas.picture("spectra", caption, figure)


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
