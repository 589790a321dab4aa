"""The dendrogram, the heat map, the two-dimensional map, silhouettes and the clusters' means."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cepstra.cluster.analysis import Map
from cepstra.cluster.scores import members_of
from cepstra.cluster.sweep import FoundGroups, Labels, TreeCut
from cepstra.cluster.trees import Tree
from cepstra.core.arrays import Floats, Integers, bin_means, spread_evenly
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError
from cepstra.report import canvas
from cepstra.report.blocks import Picture
from cepstra.report.words import frequency_title, time_title
from cepstra.spectra.periodograms import SHORTEST, periodogram

_MOST_LEAVES = 100
_TOP_BRANCHES = 40
_MOST_NAMED = 30
_MOST_NAMED_POINTS = 16
_MOST_IN_LEGEND = 8
_LEGEND_COLUMNS = 4
_MOST_SILHOUETTES = 400
_MOST_CURVES = 8
_MOST_AVERAGED = 500
_MOST_POINTS = 100
_POSITIONAL = ("alignment", "profile", "course", "cross_correlation", "dtw")

_Line = tuple[Floats, Floats]


def dendrogram(tree: Tree, clusters: Integers, labels: Labels) -> Picture:
    """The whole tree, or its top with a leaf for each branch."""
    known = labels or [""] * len(tree.ids)
    names = [f"{name} [{k}]" if k else name for name, k in zip(tree.ids, known, strict=True)]
    caption = "The tree, coloured by cluster, with any labels in brackets."
    if len(tree.ids) > _MOST_LEAVES:
        members = members_of(tree.cut(_TOP_BRANCHES))
        names = [names[own[0]] if len(own) == 1 else _branch_name(own, known) for own in members]
        clusters = np.array([c[0] if np.ptp(c := clusters[own]) == 0 else 0 for own in members])
        tree = tree.top(_TOP_BRANCHES)[0]
        caption += f" Its top {_TOP_BRANCHES} branches are drawn; tree.nwk has the rest."
    return canvas.picture("dendrogram", caption, _draw_tree(tree, names, clusters.tolist()))


def dendrogram_of_groups(found: FoundGroups) -> Picture:
    positions, labels = found.tree_positions, found.labels
    known = [labels[i] for i in positions] if labels else None
    return dendrogram(found.tree, found.clusters[positions], known)


def _branch_name(members: Integers, labels: Sequence[str]) -> str:
    known = Counter(labels[i] for i in members if labels[i])
    if not known:
        return f"{len(members):,} series"
    return f"{len(members):,} series [{', '.join(f'{n:,} {k}' for k, n in known.most_common(2))}]"


def _draw_tree(tree: Tree, names: list[str], clusters: list[int]) -> Figure:
    """A leaf of cluster 0 is a mix of several."""
    linkage, leaves, count = tree.linkage, tree.leaves, len(tree.leaves)
    rows, heights = np.argsort(leaves).astype(float).tolist(), [0.0] * count
    branches, colours = [], []
    for left, right, height, _ in linkage.tolist():
        children = int(left), int(right)
        rows.append(sum(rows[child] for child in children) / 2)
        heights.append(height)
        clusters.append(clusters[children[0]] if len({clusters[c] for c in children}) == 1 else 0)
        for child in children:
            branches.append(
                [(heights[child], rows[child]), (height, rows[child]), (height, rows[-1])]
            )
            colours.append(canvas.colour(clusters[child] - 1) if clusters[child] else canvas.GREY)
    names = [canvas.label(names[leaf], 44) for leaf in leaves]
    size = 8 if count <= 40 else 7
    figure, axes = canvas.single(
        1.3 + count * size / 55, right=0.3 + max(map(len, names)) * size / 112
    )
    axes.add_collection(LineCollection(branches, colors=colours))
    beside = axes.get_yaxis_transform()
    for row, name in enumerate(names):
        axes.text(1.008, row, name, transform=beside, va="center", fontsize=size)
    axes.set(
        xlim=(1.02 * max(heights) or 1, 0),
        ylim=(count - 0.4, -0.6),
        yticks=[],
        xlabel="Distance at the split",
    )
    axes.spines["left"].set_visible(False)
    numbers = sorted(set(clusters) - {0})
    if 1 < len(numbers) <= len(canvas.COLOURS):
        handles = [Line2D([], [], color=canvas.colour(number - 1)) for number in numbers]
        canvas.legend(figure, handles, [f"cluster {number}" for number in numbers])
    return figure


def heat_map(cut: TreeCut, count: int) -> Picture:
    positions, square = cut.heat_map
    shown, names = len(positions), [canvas.label(cut.clustering.tree.ids[i], 22) for i in positions]
    named = shown <= _MOST_NAMED
    figure, axes = canvas.single(5.0, left=2.0, right=1.6, bottom=0.2)
    image = axes.imshow(square, cmap="cividis", interpolation="none", aspect="auto")
    strip = axes.inset_axes((0, 1.01, 1, 0.025), xticks=[], yticks=[], frame_on=False)
    strip.imshow(
        [[to_rgb(canvas.colour(c - 1)) for c in cut.clusters[positions]]],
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


def map_figure(layout: Map, names: Sequence[str], clusters: Integers, count: int) -> Picture:
    """`names` and `clusters` are those of all the series, of which the map may have a sample."""
    figure, axes = canvas.single(4.6)
    points, clusters = layout.coordinates, clusters[layout.positions]
    styles = (clusters - 1) % (len(canvas.COLOURS) * 5)
    lines = [
        axes.plot(
            *points[styles == style].T,
            color=canvas.colour(style),
            marker=canvas.marker(style),
            linestyle="none",
            markersize=6 if len(points) < 100 else 3.5,
            alpha=0.8,
            markeredgewidth=0,
        )[0]
        for style in np.unique(styles)
    ]
    if len(points) <= _MOST_NAMED_POINTS:
        # Neighbours along the first axis take turns above and below, so that names seldom collide.
        for turn, i in enumerate(np.argsort(points[:, 0])):
            name, offset = canvas.label(names[layout.positions[i]], 20), (0, (6, -12)[turn % 2])
            axes.annotate(
                name, points[i], offset, textcoords="offset points", ha="center", fontsize=7
            )
        axes.margins(0.12)
    if np.ptp(clusters) < 2 * _MOST_IN_LEGEND:
        canvas.legend(figure, lines, [f"cluster {cluster}" for cluster in np.unique(clusters)])
    first, second = (f"({share:.0%} of the spread)" for share in layout.shares)
    axes.set(xlabel=f"Axis 1 {first}", ylabel=f"Axis 2 {second}")
    axes.set_aspect("equal", adjustable="datalim")
    caption = "The series placed by classical scaling, so that near points are alike."
    if len(points) < count:
        caption += f" A random {len(points):,} of the {count:,} are drawn."
    return canvas.picture("map", caption, figure)


def silhouettes(cut: TreeCut) -> Picture:
    found = cut.clustering
    ranked = np.lexsort((-found.silhouettes, found.clusters))
    ranked = ranked[spread_evenly(len(ranked), _MOST_SILHOUETTES)]
    figure, (each, by_k) = canvas.panels(
        ["Each series, by cluster", "The mean at each k"], height=2.2
    )
    edges = np.arange(len(ranked) + 1)
    styles = (cut.clusters[ranked] - 1) % len(canvas.COLOURS)
    for style in np.unique(styles):
        each.stairs(
            np.where(styles == style, found.silhouettes[ranked], 0),
            edges,
            fill=True,
            color=canvas.colour(style),
        )
    each.set(xticks=[], xlabel="Series")
    by_k.plot(found.candidates, found.curve, "o-", color=canvas.colour(0))
    used = found.candidates == found.k
    by_k.plot(found.candidates[used], found.curve[used], "D", color=canvas.colour(1), markersize=7)
    by_k.set(xticks=found.candidates, xlabel="Number of clusters k")
    canvas.name_axes(figure, "", "Silhouette")
    caption = (
        "Silhouettes: near 1 a series sits well inside its cluster, near 0 between two. The "
        "diamond is the k in use."
    )
    return canvas.picture("silhouettes", caption, figure)


def name_clusters(axes: Axes, lines: list[Line2D], names: list[str]) -> None:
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


def means(cut: TreeCut, series: SeriesSet, scale: str | None) -> Picture:
    """The mean profile, or the geometric mean periodogram, of the largest clusters."""
    found, time_scale = cut.clustering, series.scale
    largest = np.sort(np.argsort(-found.sizes, kind="stable")[:_MOST_CURVES])
    positions, averaged = np.array(list(map(series.index, found.tree.ids))), []
    for group in largest:
        members = positions[found.clusters == group + 1]
        averaged.append(series.select(members[spread_evenly(len(members), _MOST_AVERAGED)]))
    positional = cut.distance.name in _POSITIONAL or series.lengths[positions].min() < SHORTEST
    spectra = None if positional else _mean_spectra(averaged)
    curves = spectra or [_mean_profile(own) for own in averaged]
    figure, axes = canvas.column(2.6, left=0.65, top=0.32)
    lines = [
        axes.plot(x, y, **canvas.line_style(group + cut.offset))[0]
        for group, (x, y) in zip(largest, curves, strict=True)
    ]
    name_clusters(axes, lines, list(map(str, largest + cut.offset + 1)))
    if spectra:
        canvas.log_scale(axes)
        axes.set(xlabel=frequency_title(time_scale), ylabel=f"Power (value² × {time_scale.unit})")
    else:
        axes.set(
            xlabel=time_title(time_scale), ylabel=f"Mean value ({scale})" if scale else "Mean value"
        )
    what = "geometric mean periodogram" if spectra else "mean profile"
    which = "each cluster" if len(lines) == found.k else f"the {len(lines)} largest clusters"
    caption = f"The {what} of {which}, from up to {_MOST_AVERAGED} series each."
    return canvas.picture("cluster_means", caption, figure)


def _mean_profile(series: SeriesSet) -> _Line:
    times, values = _mean_line([series.even[i] for i in range(len(series))])
    return series.scale.in_years(times), values


def _mean_spectra(clusters: list[SeriesSet]) -> list[_Line] | None:
    """None if some series has no periodogram, as a constant one has not."""
    try:
        each = list(map(periodogram, clusters))
    except CepstraError:
        return None
    logs = ([(own[i][0], np.log(own[i][1])) for i in range(len(own.names))] for own in each)
    return [(x, np.exp(y)) for x, y in map(_mean_line, logs)]


def _mean_line(lines: list[_Line]) -> _Line:
    """The mean of all points in each of some equal bins of x."""
    x, y = (np.concatenate(axis) for axis in zip(*lines, strict=True))
    count = min(_MOST_POINTS, max(len(line[0]) for line in lines))
    bins = np.rint((x - x.min()) / (np.ptp(x) or 1) * (count - 1)).astype(np.int16)
    order = np.argsort(bins, kind="stable")
    starts = np.flatnonzero(np.diff(bins[order], prepend=-1))
    return bin_means(x[order], starts), bin_means(y[order], starts)
