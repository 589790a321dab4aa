"""The heat map, the two-dimensional map, silhouettes and the clusters' means."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

from cepstra.core.time import TimeScale
from cepstra.report import canvas
from cepstra.report.blocks import Picture
from cepstra.report.words import frequency_title, time_title

_MOST_NAMED = 30
_MOST_NAMED_POINTS = 16
_MOST_IN_LEGEND = 8
_LEGEND_COLUMNS = 4


def heat_map(view: dict[str, Any], count: int) -> Picture:
    shown, names = len(view["names"]), [canvas.label(name, 22) for name in view["names"]]
    named = shown <= _MOST_NAMED
    figure, axes = canvas.single(5.0, left=2.0, right=1.6, bottom=0.2)
    image = axes.imshow(view["square"], cmap="cividis", interpolation="none", aspect="auto")
    strip = axes.inset_axes((0, 1.01, 1, 0.025), xticks=[], yticks=[], frame_on=False)
    strip.imshow(
        [[to_rgb(canvas.colour(c - 1)) for c in view["clusters"]]],
        aspect="auto",
        interpolation="none",
    )
    axes.set_xticks([])
    axes.set_yticks(range(shown) if named else [], names if named else [], fontsize=7)
    figure.colorbar(image, cax=axes.inset_axes((1.03, 0, 0.035, 1)), label="Distance")
    caption = (
        "Distances, with rows and columns in the tree's order. The strip on top shows the clusters."
    )
    if shown < count:
        caption += f" {shown} of the {count:,} series are drawn, evenly spaced along the tree."
    return canvas.picture("heat_map", caption, figure)


def map_figure(view: dict[str, Any], count: int) -> Picture:
    figure, axes = canvas.single(4.6)
    points, clusters = view["coordinates"], view["clusters"]
    styles = (clusters - 1) % (len(canvas.COLOURS) * 5)
    look: dict[str, Any] = {
        "linestyle": "none",
        "markersize": 6 if len(points) < 100 else 3.5,
        "alpha": 0.8,
        "markeredgewidth": 0,
    }
    lines = [
        axes.plot(
            *points[styles == style].T,
            color=canvas.colour(style),
            marker=canvas.marker(style),
            **look,
        )[0]
        for style in np.unique(styles)
    ]
    if len(points) <= _MOST_NAMED_POINTS:
        # Neighbours along the first axis take turns above and below, so that names seldom collide.
        for turn, i in enumerate(np.argsort(points[:, 0])):
            name, offset = canvas.label(view["names"][i], 20), (0, (6, -12)[turn % 2])
            axes.annotate(
                name, points[i], offset, textcoords="offset points", ha="center", fontsize=7
            )
        axes.margins(0.12)
    if np.ptp(clusters) < 2 * _MOST_IN_LEGEND:
        canvas.legend(figure, lines, [f"cluster {cluster}" for cluster in np.unique(clusters)])
    first, second = (f"({share:.0%} of the spread)" for share in view["shares"])
    axes.set(xlabel=f"Axis 1 {first}", ylabel=f"Axis 2 {second}")
    axes.set_aspect("equal", adjustable="datalim")
    caption = "The series placed by classical scaling, so that near points are alike."
    if len(points) < count:
        caption += f" A random {len(points):,} of the {count:,} are drawn."
    return canvas.picture("map", caption, figure)


def silhouettes(view: dict[str, Any], curve: dict[str, Any], k: int) -> Picture:
    figure, (each, by_k) = canvas.panels(
        ["Each series, by cluster", "The mean at each k"], height=2.2
    )
    edges = np.arange(len(view["widths"]) + 1)
    styles = (view["clusters"] - 1) % len(canvas.COLOURS)
    for style in np.unique(styles):
        each.stairs(
            np.where(styles == style, view["widths"], 0),
            edges,
            fill=True,
            color=canvas.colour(style),
        )
    each.set(xticks=[], xlabel="Series")
    by_k.plot(curve["k"], curve["silhouette"], "o-", color=canvas.colour(0))
    by_k.plot(
        curve["k"][curve["k"] == k],
        curve["silhouette"][curve["k"] == k],
        "D",
        color=canvas.colour(1),
        markersize=7,
    )
    by_k.set(xticks=curve["k"], xlabel="Number of clusters k")
    canvas.name_axes(figure, "", "Silhouette")
    caption = (
        "Silhouettes: near 1 a series sits well inside its cluster, near 0 between two. The "
        "diamond "
        "is the k in use."
    )
    return canvas.picture("silhouettes", caption, figure)


def name_clusters(axes: Axes, lines: list[Any], names: list[str]) -> None:
    """A legend in at most two rows above a figure that is one column wide."""
    if len(lines) > 1:
        axes.legend(
            lines,
            [f"cluster {names[0]}", *names[1:]],
            loc="lower center",
            bbox_to_anchor=(0.45, 1),
            ncols=_LEGEND_COLUMNS,
            fontsize=7,
            borderpad=0,
            borderaxespad=0.2,
            columnspacing=0.8,
            handlelength=1.2,
            handletextpad=0.4,
            labelspacing=0.1,
        )


def means(view: dict[str, Any], k: int, time_scale: TimeScale, scale: str | None) -> Picture:
    figure, axes = canvas.column(2.6, left=0.65, top=0.32)
    lines = [
        axes.plot(
            time_scale.in_years(x) if view["positional"] else x, y, **canvas.line_style(cluster - 1)
        )[0]
        for cluster, (x, y) in zip(view["clusters"], view["curves"], strict=True)
    ]
    name_clusters(axes, lines, list(map(str, view["clusters"])))
    if view["positional"]:
        axes.set(
            xlabel=time_title(time_scale), ylabel=f"Mean value ({scale})" if scale else "Mean value"
        )
    else:
        canvas.log_scale(axes)
        axes.set(xlabel=frequency_title(time_scale), ylabel=f"Power (value² × {time_scale.unit})")
    what = "mean profile" if view["positional"] else "geometric mean periodogram"
    which = "each cluster" if len(lines) == k else f"the {len(lines)} largest clusters"
    return canvas.picture(
        "cluster_means", f"The {what} of {which}, from up to 500 series each.", figure
    )
