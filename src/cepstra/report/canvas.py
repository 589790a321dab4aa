"""One look for all figures, and their export as SVG with text kept as text."""

import io
import math
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from cepstra.core.arrays import Floats
from cepstra.report.blocks import Picture, shortened

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999933")
GREY = "#8a8a8a"
WIDTH = 8.0
COLUMN = 3.5
"""The width in inches of a journal's column, 89 mm."""
MOST_PANELS = 6
MOST_ROWS = 48  # Rows of one figure that still have room for their names.
"""More series than this share one plot, which is easier to compare and quicker to draw."""
_TOP = 0.38
_LINES = ("-", "--", ":", "-.")
_MARKERS = "os^Dv<>PX"

mpl.rcParams.update(
    {
        "svg.fonttype": "none",
        "svg.hashsalt": "cepstra",
        "text.parse_math": False,  # Names may hold dollar signs.
        "font.size": 9,
        "xtick.labelsize": 8,
        "ytick.labelsize": 8,
        "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
        "axes.titlesize": 9,
        "axes.titlelocation": "left",
        "axes.titley": 1.0,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-5, 7),
        "legend.frameon": False,
        "lines.linewidth": 1.2,
        "lines.markersize": 4,
    }
)


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def line_style(index: int) -> dict[str, Any]:
    return {"color": colour(index), "linestyle": _LINES[index // len(COLOURS) % len(_LINES)]}


def marker(index: int) -> str:
    return _MARKERS[index % len(_MARKERS)]


def label(name: str, most: int = 36) -> str:
    return shortened(name, most)


def single(
    height: float = 3.2, *, left: float = 0.85, right: float = 0.2, bottom: float = 0.55
) -> tuple[Figure, Axes]:
    """Margins are in inches, and fixed: a layout engine would draw each figure twice."""
    figure = Figure((WIDTH, height))
    figure.subplots_adjust(left / WIDTH, bottom / height, 1 - right / WIDTH, 1 - _TOP / height)
    return figure, figure.add_subplot()


def column(
    height: float = 2.5,
    *,
    left: float = 0.6,
    right: float = 0.1,
    bottom: float = 0.42,
    top: float = 0.1,
) -> tuple[Figure, Axes]:
    """A figure for the first screen and for a paper: one column wide, with 7- and 8-point text."""
    figure = Figure((COLUMN, height))
    figure.subplots_adjust(left / COLUMN, bottom / height, 1 - right / COLUMN, 1 - top / height)
    axes = figure.add_subplot()
    axes.tick_params(labelsize=7, length=2.5, pad=2)
    for axis in (axes.xaxis, axes.yaxis):
        axis.label.set_fontsize(8)
        axis.labelpad = 2
    return figure, axes


def panels(
    titles: Sequence[str], *, height: float = 1.55, same_y: bool = False, left: float = 0.95
) -> tuple[Figure, list[Axes]]:
    """A grid of small plots, each `height` inches tall."""
    count = len(titles)
    columns = 2 if count == 4 else min(3, count)
    rows = math.ceil(count / columns)
    across, down, top, bottom = 0.3 if same_y else 0.7, 0.6, _TOP + 0.2, 0.55
    width = (WIDTH - left - 0.2 - across * (columns - 1)) / columns
    tall = top + bottom + rows * height + (rows - 1) * down
    figure = Figure((WIDTH, tall))
    figure.subplots_adjust(
        left / WIDTH, bottom / tall, 1 - 0.2 / WIDTH, 1 - top / tall, across / width, down / height
    )
    axes: list[Axes] = []
    for i, title in enumerate(titles):
        panel = figure.add_subplot(rows, columns, i + 1, sharey=axes[0] if same_y and i else None)
        panel.set_title(label(title, int(width * 14)))
        panel.locator_params(nbins=4)
        if same_y and i % columns:
            panel.yaxis.set_visible(False)
        axes.append(panel)
    return figure, axes


def name_axes(figure: Figure, x: str, y: str) -> None:
    middle = (figure.subplotpars.left + figure.subplotpars.right) / 2
    figure.text(middle, 0.08 / figure.get_figheight(), x, ha="center")
    figure.text(0.08 / WIDTH, 0.5, y, rotation=90, va="center")


def legend(figure: Figure, handles: Sequence[Any], names: Sequence[str]) -> None:
    # The leading space keeps Matplotlib from hiding names that start with an underscore.
    texts = [f" {label(name)}" for name in names]
    compact = {
        "borderaxespad": 0.1,
        "columnspacing": 1.0,
        "handletextpad": 0.4,
        "labelspacing": 0.1,
    }
    figure.legend(
        handles, texts, loc="upper center", ncols=min(len(texts), 8), fontsize=8, **compact
    )


def log_scale(*shared: Axes) -> None:
    """Put plots that share their y axis on a log scale with plain numbers."""
    for axes in shared:
        axes.set_yscale("log")
    low, high = shared[0].get_ylim()
    steps = (1, 2, 5) if high < 100 * low else (1,)
    shared[0].yaxis.set_major_locator(LogLocator(subs=steps, numticks=7))
    shared[0].yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    shared[0].yaxis.set_minor_locator(NullLocator())


def thinned(x: Floats, y: Floats, most: int = 1200) -> tuple[Floats, Floats]:
    """At most `most` points of a line, keeping the lowest and highest of each stretch."""
    if len(y) <= most:
        return x, y
    size = math.ceil(2 * len(y) / most)
    stretches = np.pad(y, (0, -len(y) % size), mode="edge").reshape(-1, size)
    starts = np.arange(len(stretches)) * size
    kept = np.union1d(starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1))
    return x[kept], y[kept]


def picture(name: str, caption: str, figure: Figure) -> Picture:
    svg = io.BytesIO()
    FigureCanvasSVG(figure)
    with warnings.catch_warnings():
        # The browser finds the glyphs that Matplotlib's font lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(svg, format="svg", dpi=130, metadata={"Date": None, "Creator": None})
    return Picture(name, caption, svg.getvalue(), figure.get_figwidth())
