"""Periodograms with their backgrounds and peaks, and series folded at their periods."""

from typing import Any

import numpy as np

from cepstra.report import canvas
from cepstra.report.blocks import Picture
from cepstra.report.figures import period_axis
from cepstra.report.sizes import duration, significant
from cepstra.report.words import Clock

_MARKS = {"cycle": ("v", 1), "harmonic": ("d", 2), "alias": ("x", 3)}
_MOST_LABELLED = 2
_DEPTH = 8  # The axis reaches this many times below the lowest background.


def peaks_figure(drawn: list[dict[str, Any]], count: int, clock: Clock, unit: str) -> Picture:
    figure, panels = canvas.panels([one["name"] for one in drawn], height=_height(drawn))
    handles = {}
    for axes, one in zip(panels, drawn, strict=True):
        frequencies, amplitudes, noise = one["frequencies"], one["amplitudes"], one["background"]
        shown = period_axis.curve(frequencies, amplitudes)
        [handles["periodogram"]] = axes.plot(*shown, color=canvas.colour(0), linewidth=0.7)
        shown = period_axis.curve(frequencies, noise)
        [handles["noise background"]] = axes.plot(*shown, "--", color="black", linewidth=0.9)
        labelled = 0
        for peak in one["peaks"]:
            shape, colour = _MARKS[peak["kind"]]
            near = np.abs(frequencies * peak["period"] - 1)
            top = peak["period"], 1.5 * amplitudes[near <= max(near.min(), 0.005)].max()
            [handles[peak["kind"]]] = axes.plot(*top, shape, color=canvas.colour(colour))
            if peak["kind"] == "cycle" and (labelled := labelled + 1) <= _MOST_LABELLED:
                place: dict[str, Any] = {"textcoords": "offset points", "ha": "center"}
                axes.annotate(significant(peak["period"]), top, (0, 4), fontsize=8, **place)
        period_axis.apply(axes, frequencies)
        low, high = noise.min() / _DEPTH, amplitudes.max()
        axes.set_ylim(low, 1.5 * high * (high / low) ** 0.15)
        canvas.log_scale(axes)
    canvas.legend(figure, list(handles.values()), list(handles))
    canvas.name_axes(figure, period_axis.title(clock), f"Amplitude{f' ({unit})' * bool(unit)}")
    caption = (
        "The amplitude of the best sinusoid at each period once the trend is removed, and what "
        "noise alone would give. Significant peaks are marked."
    )
    if len(drawn) < count:
        caption += f" {len(drawn)} of the {count:,} series are drawn, those with a cycle first."
    return canvas.picture("periods", caption, figure)


def folded_figure(drawn: list[dict[str, Any]], clock: Clock, unit: str) -> Picture:
    titles = [f"{one['name']}, {duration(one['fold']['period'], clock)}" for one in drawn]
    figure, panels = canvas.panels(titles, height=_height(drawn))
    for axes, one in zip(panels, drawn, strict=True):
        fold = one["fold"]
        axes.plot(fold["phases"], fold["values"], ".", color="#b5b5b5", markersize=2.5)
        axes.plot(fold["centres"], fold["means"], color=canvas.colour(1), linewidth=1.6)
        axes.set_xlim(0, 1)
    canvas.name_axes(figure, "Phase (cycles)", f"Less the trend{f' ({unit})' * bool(unit)}")
    caption = "Each series folded at its strongest period, with the mean at each phase."
    return canvas.picture("folded", caption, figure)


def _height(drawn: list[dict[str, Any]]) -> float:
    return 2.3 if len(drawn) <= 2 else 1.55
