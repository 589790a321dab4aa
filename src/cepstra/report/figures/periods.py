"""Periodograms with their backgrounds and peaks, and series folded at their periods."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from cepstra.core.arrays import bin_means, spread_evenly
from cepstra.core.time import TimeScale
from cepstra.report import canvas
from cepstra.report.blocks import Picture
from cepstra.report.figures import period_axis
from cepstra.report.words import duration, quoted, significant, suited_unit
from cepstra.spectra.periods.analysis import AmplitudeSpectrum

_MARKS = {"cycle": "v", "harmonic": "d", "alias": "x"}
_MOST_LABELLED = 3
_DEPTH = 3  # The axis reaches this many times below the lowest background.
_NEAR = 0.005  # A mark stands above the highest ordinate within this share of its period.
_FOLDED_SHARE = 0.15  # Of the variance, for a cycle to show when the series is folded.
_FOLDED_POINTS, _PHASE_BINS = 600, 24


def peaks_figure(
    drawn: Sequence[AmplitudeSpectrum], count: int, time_scale: TimeScale, unit: str
) -> Picture:
    """The first series, which has the strongest cycle, is drawn on top and has its peaks marked."""
    figure, axes = canvas.column(2.7, top=0.45)
    main = drawn[0]
    factor, time_scale = suited_unit(float(np.median(1 / main.frequencies[[0, -1]])), time_scale)
    handles = {}
    for index, one in enumerate(drawn):
        periods, _, highest = period_axis.envelope(one.frequencies / factor, *[one.amplitudes] * 2)
        style: dict[str, Any] = {
            "color": canvas.colour(index),
            "zorder": 2 - index / 10,
            "alpha": 0.6 if index else 1,
        }
        [line] = axes.plot(periods, highest, linewidth=0.7, **style)
        handles[canvas.label(one.name, 16)] = line
    frequencies, amplitudes = main.frequencies / factor, main.amplitudes
    periods, _, noise = period_axis.envelope(frequencies, *[main.background] * 2)
    [handles["noise"]] = axes.plot(periods, noise, "--", color="black", linewidth=0.9)
    labelled = 0
    for peak in main.peaks:
        period = peak.period * factor
        near = np.abs(frequencies * period - 1)
        top = period, 1.35 * amplitudes[near <= max(near.min(), _NEAR)].max()
        [handles[peak.kind]] = axes.plot(*top, _MARKS[peak.kind], color="black", markersize=3)
        if peak.kind == "cycle" and (labelled := labelled + 1) <= _MOST_LABELLED:
            place: dict[str, Any] = {"textcoords": "offset points", "ha": "center"}
            axes.annotate(significant(period), top, (0, 4), fontsize=7, **place)
    period_axis.apply(axes, frequencies)
    low = min(one.background.min() for one in drawn) / _DEPTH
    high = max(one.amplitudes.max() for one in drawn)
    low = max(low, high * 1e-5)
    axes.set_ylim(low, 1.35 * high * (high / low) ** 0.12)
    canvas.log_scale(axes)
    period_axis.column_legend(figure, handles)
    axes.set(xlabel=period_axis.title(time_scale), ylabel=_with_unit("Amplitude", unit))
    caption = (
        "The amplitude of the best sinusoid at each period, once the trend is removed. The noise "
        f"and the significant peaks are those of {quoted(main.name)}."
    )
    if len(drawn) < count:
        caption += f" {len(drawn)} of the {count:,} series are drawn, the strongest cycles first."
    return canvas.picture("periods", caption, figure)


def folding_period(spectrum: AmplitudeSpectrum) -> float | None:
    """None unless the strongest cycle would show when the series is folded."""
    if not spectrum.peaks:
        return None
    peak = spectrum.peaks[0]
    if peak.amplitude**2 / 2 <= _FOLDED_SHARE * spectrum.detrended.var():
        return None
    # A fundamental that is weaker than its harmonic is still the period of the curve.
    return peak.of if peak.kind == "harmonic" else peak.period


def folded_figure(
    folded: list[tuple[AmplitudeSpectrum, float]], time_scale: TimeScale, unit: str
) -> Picture:
    """Of series with their periods, those that share the first one's, on one axis of phase."""
    period = folded[0][1]
    alike = [(one, own) for one, own in folded if abs(own / period - 1) < _NEAR]
    figure, axes = canvas.column(2.5, top=0.3)
    handles = {
        canvas.label(one.name, 16): _plot_folded(axes, one, own, canvas.colour(index))
        for index, (one, own) in enumerate(alike)
    }
    period_axis.column_legend(figure, handles)
    axes.set(xlim=(0, 1), xlabel=f"Phase in a cycle of {duration(period, time_scale)}")
    axes.set_ylabel(_with_unit("Less the trend", unit))
    return canvas.picture("folded", "Folded at the period, with the mean at each phase.", figure)


def _plot_folded(axes: Axes, spectrum: AmplitudeSpectrum, period: float, colour: str) -> Line2D:
    """Some of the values, and the line through the means of all in bins of phase."""
    phases = (spectrum.times - np.floor(spectrum.times[0])) / period % 1
    order = np.argsort(phases, kind="stable")
    points = np.stack([phases, spectrum.detrended])[:, order]
    # Every k-th value in time could fall on the same few phases.
    shown = points[:, spread_evenly(len(order), _FOLDED_POINTS)]
    axes.plot(*shown, ".", color=colour, markersize=2, alpha=0.35)
    bins = (points[0] * np.clip(len(order) // 8, 4, _PHASE_BINS)).astype(np.int64)
    means = bin_means(points, np.unique(bins, return_index=True)[1])
    return axes.plot(*means, color=colour, linewidth=1.4)[0]


def _with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name
