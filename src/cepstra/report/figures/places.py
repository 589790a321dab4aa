"""A number or a cluster for each series, drawn where the series is: on its plate, or on a map."""

import re
from collections.abc import Sequence
from string import ascii_uppercase
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cepstra.core.arrays import Floats, Integers
from cepstra.core.series import SeriesSet
from cepstra.report import canvas
from cepstra.report.blocks import Data, Picture

_WELL = re.compile(r"(?<![A-Za-z\d.])([A-Z]|A[A-F])0?([1-9]\d?)(?![A-Za-z\d.])")
_ROWS = [*ascii_uppercase, *(f"A{letter}" for letter in "ABCDEF")]
_PLATES = ((2, 3), (3, 4), (4, 6), (6, 8), (8, 12), (16, 24), (32, 48))
# Fewer such names, or names along one line, are as likely to be samples A1, A2, B1.
_FEWEST_WELLS = 6
_FEWEST_PLACES = 3
# Colours span this share of the values, so that one wild cell does not wash out the map.
_COLOURED_SHARE = 0.98
_MOST_VECTOR_MARKS = 400
# Places that fill less of their rows and columns are stations rather than a grid.
_GRID_FILL = 0.2
_HEIGHT, _KEY_INCHES = 2.45, 0.52
_EMPTY = "#e9e9e9"


def by_place(
    name: str, data: Data, names: Sequence[str], values: np.ndarray, label: str, what: str
) -> list[Picture]:
    """The figure, if the series have places. Whole numbers are clusters. `what` is a caption's."""
    wells, places = _wells(names), _coordinates(data.series, names)
    if (wells is None and places is None) or not np.isfinite(values).any():
        return []
    figure, axes = canvas.column(_HEIGHT, left=0.28 if places is None else 0.5, **_margins(places))
    draw_key = _cluster_key if values.dtype.kind == "i" else _colour_bar
    colours = draw_key(figure, values, label)
    if places is not None:
        return [canvas.picture(name, f"{what}{_map(axes, places, colours)}", figure)]
    assert wells is not None
    _plate(axes, wells, colours)
    return [canvas.picture(name, f"{what} on the plate.", figure)]


def _margins(places: Floats | None) -> dict[str, float]:
    on_plate = places is None
    return {"top": 0.2 if on_plate else 0.05, "bottom": _KEY_INCHES + (0 if on_plate else 0.3)}


def _wells(names: Sequence[str]) -> Integers | None:
    """Each series' row and column from 0, if the names are the distinct wells of one plate."""
    wells = []
    for name in names:
        if not (found := _WELL.findall(name)):
            return None
        wells.append((_ROWS.index(found[-1][0]), int(found[-1][1]) - 1))
    rows, columns = (set(axis) for axis in zip(*wells, strict=True))
    spread = min(len(rows), len(columns)) > 1 and max(columns) < _PLATES[-1][1]
    return np.array(wells) if spread and len(set(wells)) == len(wells) >= _FEWEST_WELLS else None


def _coordinates(series: SeriesSet | None, names: Sequence[str]) -> Floats | None:
    """Each series' longitude and latitude, or NaN."""
    if (
        series is None
        or not {"latitude", "longitude"} <= (places := series.known.coordinates).keys()
    ):
        return None
    own = np.column_stack([places["longitude"], places["latitude"]])[list(map(series.index, names))]
    known = own[np.isfinite(own).all(axis=1)]
    return own if len(np.unique(known, axis=0)) >= _FEWEST_PLACES else None


def _colour_bar(figure: Figure, values: Floats, label: str) -> Floats:
    tail = (1 - _COLOURED_SHARE) / 2 if len(values) > _MOST_VECTOR_MARKS else 0
    low, high = np.nanquantile(values, [tail, 1 - tail])
    reach = max(-low, high) or 1
    both_ways = low < 0 < high or low == high
    low, high = (-reach, reach) if both_ways else (low, high)
    scale = ScalarMappable(
        Normalize(low, high),
        colormaps["RdBu_r" if both_ways else "viridis"].with_extremes(bad=_EMPTY),
    )
    bar = figure.add_axes((0.2, 0.34 / figure.get_figheight(), 0.65, 0.03))
    bar.imshow(scale.cmap(np.linspace(0, 1, 64))[None], aspect="auto", extent=(low, high, 0, 1))
    bar.set_yticks([])
    bar.tick_params(labelsize=7, length=2, pad=1)
    bar.locator_params("x", nbins=4)
    bar.set_xlabel(canvas.label(label, 52), fontsize=8, labelpad=1)
    bar.spines[:].set_visible(False)
    return np.asarray(scale.to_rgba(values))


def _cluster_key(figure: Figure, clusters: Any, label: str) -> Floats:
    shown = np.unique(clusters)[: len(canvas.COLOURS)]
    palette = to_rgba_array([*(canvas.colour(number - 1) for number in shown), canvas.GREY])
    names = [*map(str, shown), *(["others"] if clusters.max() > shown[-1] else [])]
    handles = [Line2D([], [], marker="o", linestyle="", color=own) for own in palette]
    compact: dict[str, Any] = {"handletextpad": 0, "columnspacing": 0.4, "borderaxespad": 0.2}
    how = {"title": label, "title_fontsize": 8, "fontsize": 7, "ncols": len(names)} | compact
    figure.legend(handles[: len(names)], names, loc="lower center", **how)
    return palette[np.searchsorted(shown, clusters)]


def _plate(axes: Axes, wells: Integers, colours: Floats) -> None:
    rows, columns = next(size for size in _PLATES if (wells < size).all())
    every = np.indices((rows, columns)).reshape(2, -1)
    fills = np.tile(to_rgba_array("white"), (rows * columns, 1))
    fills[wells[:, 0] * columns + wells[:, 1]] = colours
    width = 0.85 * 72 * (axes.get_position().height * _HEIGHT) / rows
    many = rows * columns > _MOST_VECTOR_MARKS
    axes.scatter(
        every[1], every[0], width**2, fills, edgecolors="#999999", linewidths=0.3, rasterized=many
    )
    skip = -(-rows // 8)
    axes.set_xticks(range(0, columns, skip), list(map(str, range(1, columns + 1, skip))))
    axes.set_yticks(range(0, rows, skip), _ROWS[:rows:skip])
    axes.set(xlim=(-0.5, columns - 0.5), ylim=(rows - 0.5, -0.5), aspect="equal")
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(False)


def _map(axes: Axes, places: Floats, colours: Floats) -> str:
    """Draws it, and gives the end of its caption."""
    known = np.isfinite(places).all(axis=1)
    places, colours = places[known], colours[known]
    # A region across Greenwich or the date line is kept in one piece.
    ways = (places[:, 0], (places[:, 0] + 180) % 360 - 180, places[:, 0] % 360)
    places[:, 0] = min(ways, key=lambda way: round(float(np.ptp(way))))
    places, first = np.unique(places, axis=0, return_index=True)
    (x, across), (y, up) = (np.unique(axis, return_inverse=True) for axis in places.T)
    cells = len(x) * len(y)
    if min(len(x), len(y)) > 1 and max(_GRID_FILL * cells, len(x) + len(y)) <= len(places):
        image = np.tile(to_rgba_array(_EMPTY), (len(y), len(x), 1))
        image[up, across] = colours[first]
        axes.pcolormesh(x, y, image, shading="nearest", rasterized=cells > _MOST_VECTOR_MARKS)
    else:
        size = float(np.clip(6000 / len(places), 1, 50))
        outline: dict[str, Any] = {"edgecolors": "#555555", "linewidths": size / 120}
        many = len(places) > _MOST_VECTOR_MARKS
        axes.scatter(places[:, 0], places[:, 1], size, colours[first], rasterized=many, **outline)
        axes.margins(0.1)
    axes.set_aspect(1 / max(np.cos(np.radians(y.mean())), 0.2), adjustable="datalim")
    axes.locator_params(nbins=5)
    axes.set(xlabel="Longitude (°E)", ylabel="Latitude (°N)")
    if len(places) < known.sum():
        return " at its place. Of several series at one place, the first is drawn."
    return " at its place."
