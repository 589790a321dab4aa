"""A logarithmic axis of periods, and curves thinned to suit it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator

from cepstra.core.arrays import Floats, Integers
from cepstra.core.time import TimeScale

_STRETCHES = 350
_MOST_TICKS = 6
_SHORT_NAME = 10  # Letters, of which a column has room for four names abreast.


def title(time_scale: TimeScale) -> str:
    return f"Period ({time_scale.plural})"


def apply(axes: Axes, frequencies: Floats) -> None:
    low, high = 1 / frequencies.max(), 1 / frequencies.min()
    axes.set_xscale("log")
    axes.set_xlim(low / 1.03, high * 1.03)
    decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.log10(high) + 1)
    for candidates in (np.outer(decades, [1, 2, 5]).ravel(), decades, decades[::2], decades[::3]):
        ticks = candidates[(low <= candidates * 1.03) & (candidates <= high * 1.03)]
        if len(ticks) <= _MOST_TICKS:
            break
    axes.xaxis.set_major_locator(FixedLocator(ticks.tolist()))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axes.xaxis.set_minor_locator(NullLocator())


def column_legend(figure: Figure, handles: dict[str, Any]) -> None:
    # The leading space keeps Matplotlib from hiding names that start with an underscore.
    figure.legend(
        list(handles.values()),
        [f" {name}" for name in handles],
        loc="upper center",
        ncols=4 if max(map(len, handles)) <= _SHORT_NAME else 3,
        fontsize=7,
        borderaxespad=0,
        columnspacing=0.8,
        handlelength=1.4,
        handletextpad=0.2,
        labelspacing=0.1,
    )


def curve(frequencies: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Periods and values, with the lowest and highest of each stretch that has many."""
    if len(values) <= 2 * _STRETCHES:
        return 1 / frequencies, values
    periods, lowest, highest = envelope(frequencies, values, values)
    return np.repeat(periods, 2), np.column_stack([lowest, highest]).ravel()


def envelope(frequencies: Floats, lower: Floats, upper: Floats) -> tuple[Floats, Floats, Floats]:
    starts = _starts(frequencies)
    middles = (starts + np.append(starts[1:], len(frequencies)) - 1) // 2
    ends = np.minimum.reduceat(lower, starts), np.maximum.reduceat(upper, starts)
    return 1 / frequencies[middles], *ends


def _starts(frequencies: Floats) -> Integers:
    edges = np.geomspace(frequencies[0], frequencies[-1], _STRETCHES)
    return np.unique(np.minimum(np.searchsorted(frequencies, edges), len(frequencies) - 1))
