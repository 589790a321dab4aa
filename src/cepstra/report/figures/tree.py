"""The dendrogram."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from cepstra.report import canvas
from cepstra.report.blocks import Picture


def dendrogram(view: dict[str, Any]) -> Picture:
    linkage, leaves, count = view["linkage"], view["leaves"], len(view["leaves"])
    rows, heights = np.argsort(leaves).astype(float).tolist(), [0.0] * count
    clusters = view["clusters"].tolist()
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
    names = [canvas.label(view["names"][leaf], 44) for leaf in leaves]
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
    caption = "The tree, coloured by cluster, with any labels in brackets."
    if view["grouped"]:
        caption += f" Its top {count} branches are drawn; tree.nwk has the rest."
    return canvas.picture("dendrogram", caption, figure)
