"""Fitted log ratios, the choice of order, and the interpolated periodogram."""

from collections.abc import Sequence

import numpy as np
from matplotlib.collections import LineCollection

from cepstra.comparison.ratio.bands import LogRatios
from cepstra.comparison.results import Interpolation
from cepstra.comparison.sweep import OrderSelection
from cepstra.core.time import TimeScale
from cepstra.report import canvas
from cepstra.report.blocks import Picture
from cepstra.report.figures import period_axis
from cepstra.report.words import frequency_title, smoothing, suited_unit

_MOST_CRITERIA = 12
_MOST_CURVES, _MOST_BANDED = 100, 4
_LEAST_REACH = 2  # The axis spans this factor either way, so that a slight difference looks slight.


def log_ratio_figure(bands: LogRatios, against: str, count: int, time_scale: TimeScale) -> Picture:
    """The series come furthest first. Those first get colours and bands, and the rest are grey."""
    figure, axes = canvas.column(2.6, top=0.35)
    factor, time_scale = suited_unit(float(np.median(1 / bands.frequencies[[0, -1]])), time_scale)
    x, handles = factor / bands.frequencies, {}
    curves = bands.estimate, bands.lower, bands.upper
    estimates, lowers, uppers = (np.exp(own[:_MOST_CURVES] / 2) for own in curves)
    rest = [np.column_stack([x, curve]) for curve in estimates[_MOST_BANDED:]]
    axes.add_collection(LineCollection(rest, colors="#b5b5b5", linewidths=0.6, zorder=1))
    axes.axhline(1, color="black", linewidth=0.6)
    for index, name in enumerate(bands.names[:_MOST_BANDED]):
        colour = canvas.colour(index)
        axes.fill_between(x, lowers[index], uppers[index], color=colour, alpha=0.18, linewidth=0)
        [handles[canvas.label(name, 16)]] = axes.plot(x, estimates[index], color=colour)
    period_axis.apply(axes, 1 / x)
    low = min(lowers[:_MOST_BANDED].min(), estimates.min(), 1 / _LEAST_REACH)
    high = max(uppers[:_MOST_BANDED].max(), estimates.max(), _LEAST_REACH)
    axes.set_ylim(low / 1.1, high * 1.1)
    canvas.log_scale(axes)
    period_axis.column_legend(figure, handles)
    axes.set(xlabel=period_axis.title(time_scale), ylabel="Noise ratio")
    caption = (
        f"Each series' noise over that of {against}: the root of the ratio of their spectra. A "
        f"{100 * bands.level:g}% band holds at all periods at once."
    )
    if rest:
        caption += f" The {_MOST_BANDED} furthest of the {count:,} series are named."
    return canvas.picture("log_ratios", caption, figure)


def order_figure(selections: Sequence[OrderSelection]) -> Picture:
    curves: dict[str, dict[int, float]] = {}
    for selection in selections:
        model = selection.model
        basis = None if model.basis == "cosine" else model.basis
        words = model.order_rule.upper(), smoothing(model.smooth), model.variant, basis
        curves[", ".join(filter(None, words))] = selection.criterion
    names = list(curves)[:_MOST_CRITERIA]
    figure, panels = canvas.panels(names)
    for axes, name in zip(panels, names, strict=True):
        orders, values = np.array(list(curves[name].items())).T
        axes.plot(orders, values - values.min(), "o-", color=canvas.colour(0))
        axes.plot(orders[values.argmin()], 0, "D", color=canvas.colour(1), markersize=7)
        axes.set_xticks(orders[:: 1 + len(orders) // 13])
    canvas.name_axes(figure, "Order p", "Above the minimum")
    return canvas.picture(
        "order_selection", "The criterion at each order. The diamond is the choice.", figure
    )


def interpolation_figure(pair: Interpolation, time_scale: TimeScale) -> Picture:
    figure, axes = canvas.single()
    x, longer = pair.shorter_frequencies, canvas.label(pair.longer, 24)
    lines = axes.plot(*canvas.thinned(pair.longer_frequencies, pair.longer_power), color="#b5b5b5")
    lines += axes.plot(
        *canvas.thinned(x, pair.interpolated), "o", color=canvas.colour(0), markersize=3
    )
    lines += axes.plot(
        *canvas.thinned(x, pair.shorter_power), "x", color=canvas.colour(1), markersize=3
    )
    canvas.log_scale(axes)
    canvas.legend(figure, lines, [longer, f"{longer}, interpolated", pair.shorter])
    axes.set(xlabel=frequency_title(time_scale), ylabel="Normalised periodogram")
    caption = "The longest series' periodogram, interpolated at the frequencies of the shortest."
    return canvas.picture("interpolation", caption, figure)
