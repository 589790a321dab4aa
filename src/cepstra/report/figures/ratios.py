"""Fitted log ratios, the choice of order, and the interpolated periodogram."""

from typing import Any

import numpy as np

from cepstra.report import canvas
from cepstra.report.blocks import Picture
from cepstra.report.figures import period_axis
from cepstra.report.words import Clock, smoothing

_MOST_CRITERIA = 12


def log_ratio_figure(
    view: dict[str, Any], against: str, level: float, count: int, clock: Clock
) -> Picture:
    figure, panels = canvas.panels(view["names"], same_y=True)
    x = 1 / view["frequencies"]
    ratios = (np.exp(view[key] / 2) for key in ("estimate", "lower", "upper"))
    for axes, estimate, lower, upper in zip(panels, *ratios, strict=True):
        period_axis.apply(axes, view["frequencies"])
        axes.axhline(1, color=canvas.GREY, linewidth=0.8)
        axes.fill_between(x, lower, upper, color=canvas.colour(0), alpha=0.18, linewidth=0)
        axes.plot(x, estimate, color=canvas.colour(0))
        axes.plot(
            x,
            np.where((lower > 1) | (upper < 1), estimate, np.nan),
            color=canvas.colour(1),
            linewidth=2.4,
        )
    low, high = np.exp([view["lower"].min() / 2, view["upper"].max() / 2])
    panels[0].set_ylim(min(low, 1 / 2) / 1.1, max(high, 2) * 1.1)
    canvas.log_scale(*panels)
    canvas.name_axes(figure, period_axis.title(clock), "Noise ratio")
    caption = (
        f"Each series' noise over that of {against}: the root of the ratio of their spectra. The "
        f"{100 * level:g}% band holds at all periods at once, and the line is thick where it "
        "excludes 1."
    )
    if len(panels) < count - 1:
        caption += f" The {len(panels)} furthest of the {count:,} series are drawn."
    return canvas.picture("log_ratios", caption, figure)


def order_figure(rows: list[dict[str, Any]]) -> Picture:
    curves: dict[str, list[tuple[int, float]]] = {}
    for row in rows:
        words = [row["order_rule"].upper(), smoothing(row["smooth"]), row.get("variant")]
        words += [row["basis"]] * (row["basis"] != "cosine")
        curves.setdefault(", ".join(filter(None, words)), []).append(
            (row["order"], row["criterion"])
        )
    names = list(curves)[:_MOST_CRITERIA]
    figure, panels = canvas.panels(names)
    for axes, name in zip(panels, names, strict=True):
        orders, values = np.array(curves[name]).T
        axes.plot(orders, values - values.min(), "o-", color=canvas.colour(0))
        axes.plot(orders[values.argmin()], 0, "D", color=canvas.colour(1), markersize=7)
        axes.set_xticks(orders[:: 1 + len(orders) // 13])
    canvas.name_axes(figure, "Order p", "Above the minimum")
    return canvas.picture(
        "order_selection", "The criterion at each order. The diamond is the choice.", figure
    )


def interpolation_figure(view: dict[str, Any], clock: Clock) -> Picture:
    figure, axes = canvas.single()
    x, longer = view["shorter_frequencies"], canvas.label(view["longer"], 24)
    lines = axes.plot(
        *canvas.thinned(view["longer_frequencies"], view["longer_power"]), color="#b5b5b5"
    )
    lines += axes.plot(
        *canvas.thinned(x, view["interpolated"]), "o", color=canvas.colour(0), markersize=3
    )
    lines += axes.plot(
        *canvas.thinned(x, view["shorter_power"]), "x", color=canvas.colour(1), markersize=3
    )
    canvas.log_scale(axes)
    canvas.legend(figure, lines, [longer, f"{longer}, interpolated", view["shorter"]])
    axes.set(xlabel=clock.frequency_axis, ylabel="Normalised periodogram")
    caption = "The longest series' periodogram, interpolated at the frequencies of the shortest."
    return canvas.picture("interpolation", caption, figure)
