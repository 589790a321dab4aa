"""Periodograms with their backgrounds and peaks, and series folded at their periods."""

from typing import Any

import numpy as np

from cepstra.core.time import TimeScale
from cepstra.report import canvas
from cepstra.report.blocks import Picture
from cepstra.report.figures import period_axis
from cepstra.report.sizes import duration, significant, suited_unit
from cepstra.report.words import quoted

_MARKS = {"cycle": "v", "harmonic": "d", "alias": "x"}
_MOST_LABELLED = 3
_DEPTH = 3  # The axis reaches this many times below the lowest background.
_NEAR = 0.005  # A mark stands above the highest ordinate within this share of its period.


def peaks_figure(
    drawn: list[dict[str, Any]], count: int, time_scale: TimeScale, unit: str
) -> Picture:
    """The first series, which has the strongest cycle, is drawn on top and has its peaks marked."""
    figure, axes = canvas.column(2.7, top=0.45)
    main = drawn[0]
    factor, time_scale = suited_unit(float(np.median(1 / main["frequencies"][[0, -1]])), time_scale)
    handles = {}
    for index, one in enumerate(drawn):
        periods, _, highest = period_axis.envelope(
            one["frequencies"] / factor, *[one["amplitudes"]] * 2
        )
        style: dict[str, Any] = {
            "color": canvas.colour(index),
            "zorder": 2 - index / 10,
            "alpha": 0.6 if index else 1,
        }
        [line] = axes.plot(periods, highest, linewidth=0.7, **style)
        handles[canvas.label(one["name"], 16)] = line
    frequencies, amplitudes = main["frequencies"] / factor, main["amplitudes"]
    periods, _, noise = period_axis.envelope(frequencies, *[main["background"]] * 2)
    [handles["noise"]] = axes.plot(periods, noise, "--", color="black", linewidth=0.9)
    labelled = 0
    for peak in main["peaks"]:
        period = peak["period"] * factor
        near = np.abs(frequencies * period - 1)
        top = period, 1.35 * amplitudes[near <= max(near.min(), _NEAR)].max()
        [handles[peak["kind"]]] = axes.plot(*top, _MARKS[peak["kind"]], color="black", markersize=3)
        if peak["kind"] == "cycle" and (labelled := labelled + 1) <= _MOST_LABELLED:
            place: dict[str, Any] = {"textcoords": "offset points", "ha": "center"}
            axes.annotate(significant(period), top, (0, 4), fontsize=7, **place)
    period_axis.apply(axes, frequencies)
    low = min(one["background"].min() for one in drawn) / _DEPTH
    high = max(one["amplitudes"].max() for one in drawn)
    low = max(low, high * 1e-5)
    axes.set_ylim(low, 1.35 * high * (high / low) ** 0.12)
    canvas.log_scale(axes)
    period_axis.column_legend(figure, handles)
    axes.set(xlabel=period_axis.title(time_scale), ylabel=f"Amplitude{f' ({unit})' * bool(unit)}")
    caption = (
        "The amplitude of the best sinusoid at each period, once the trend is removed. The noise "
        f"and the significant peaks are those of {quoted(main['name'])}."
    )
    if len(drawn) < count:
        caption += f" {len(drawn)} of the {count:,} series are drawn, the strongest cycles first."
    return canvas.picture("periods", caption, figure)


def folded_figure(drawn: list[dict[str, Any]], time_scale: TimeScale, unit: str) -> Picture:
    """Those that share the first series' period, on one axis of phase."""
    period = drawn[0]["fold"]["period"]
    alike = [one for one in drawn if abs(one["fold"]["period"] / period - 1) < _NEAR]
    figure, axes = canvas.column(2.5, top=0.3)
    handles = {}
    for index, one in enumerate(alike):
        fold, colour = one["fold"], canvas.colour(index)
        axes.plot(fold["phases"], fold["values"], ".", color=colour, markersize=2, alpha=0.35)
        [line] = axes.plot(fold["centres"], fold["means"], color=colour, linewidth=1.4)
        handles[canvas.label(one["name"], 16)] = line
    period_axis.column_legend(figure, handles)
    axes.set(xlim=(0, 1), xlabel=f"Phase in a cycle of {duration(period, time_scale)}")
    axes.set_ylabel(f"Less the trend{f' ({unit})' * bool(unit)}")
    return canvas.picture("folded", "Folded at the period, with the mean at each phase.", figure)
