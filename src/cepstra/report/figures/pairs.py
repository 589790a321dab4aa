"""The result of each pair as one cell of a matrix."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from cepstra.core.arrays import Flags, Floats
from cepstra.report import canvas
from cepstra.report.blocks import Picture

"""`names` in the order to draw, and for each pair `first`, `second`, `size` and `differs`."""

_MOST_NAMED = 50
_RATIOS = (1.02, 1.05, 1.1, 1.25, 1.5, 2, 5, 10, 100, 1000)
# In inches: the matrix' least and greatest side, a cell, a letter of a name, and the colour bar.
_SIDE, _CELL, _LETTER, _BAR = (1.6, 4.6), 0.22, 0.06, 1.0


class Pairs(NamedTuple):
    """`names` are in the order of the rows. The other fields have an entry a pair."""

    names: Sequence[str]
    first: Sequence[str]
    second: Sequence[str]
    size: Floats
    differs: Flags


def pair_matrix(
    name: str, pairs: Pairs, label: str, caption: str, *, ratio: bool = False
) -> Picture:
    """Sizes are differences, or the logarithms of ratios."""
    count, position = len(pairs.names), {name: i for i, name in enumerate(pairs.names)}
    first, second = (
        np.array([position[one] for one in own]) for own in (pairs.first, pairs.second)
    )
    square = np.full((count, count), np.nan)
    square[first, second], square[second, first] = pairs.size, -np.asarray(pairs.size)
    named = list(range(0, count, -(-count // _MOST_NAMED)))
    names = [canvas.label(pairs.names[i], 20) for i in named]
    side, margin = float(np.clip(_CELL * count, *_SIDE)), 0.15 + _LETTER * max(map(len, names))
    width, height = margin + side + _BAR, margin + side + 0.1
    figure = Figure((width, height))
    axes = figure.add_axes((margin / width, margin / height, side / width, side / height))
    reach = np.abs(square[np.isfinite(square)]).max(initial=0) or 1
    colours = colormaps["RdBu_r"].with_extremes(bad="#e9e9e9")
    image = axes.imshow(square, cmap=colours, vmin=-reach, vmax=reach, interpolation="none")
    across, down = (
        np.append(a[pairs.differs], b[pairs.differs]) for a, b in ((first, second), (second, first))
    )
    dot = min(4.0, 0.3 * 72 * side / count)
    axes.plot(
        across,
        down,
        "o",
        ms=dot,
        color="black",
        mec="white",
        mew=dot / 8,
        rasterized=count > _MOST_NAMED,
    )
    axes.set_xticks(named, names, rotation=90)
    axes.set_yticks(named, names)
    axes.tick_params(labelsize=7 if len(named) * 0.11 < side else 6, length=0)
    axes.spines[:].set_visible(False)
    place = ((margin + side + 0.12) / width, margin / height, 0.1 / width, side / height)
    bar = figure.colorbar(image, figure.add_axes(place))
    bar.set_label(label, fontsize=8)
    bar.ax.tick_params(labelsize=7)
    if ratio:
        above = [step for step in _RATIOS if np.log(step) <= reach][-2:]
        ticks = [*(1 / step for step in reversed(above)), 1, *above]
        bar.set_ticks(
            np.log(ticks).tolist(),
            labels=[f"{tick:.2g}" if tick < 1 else f"{tick:g}" for tick in ticks],
        )
    return canvas.picture(name, f"{caption} A dot marks a pair that differs.", figure)
