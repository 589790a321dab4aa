"""Sequence logos, and each group's hydropathy with its stretches."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.textpath import TextPath

from cepstra.cluster.sweep import DescribedCluster, ProteinCluster
from cepstra.report import canvas
from cepstra.report.blocks import Picture

_LETTERS = "ACDEFGHIKLMNPQRSTVWY"
_CHEMISTRY = {"KRH": 0, "DE": 1, "GSTYNQ": 2, "C": 4, "P": 3, "AVLIMFW": 6}
_COLOURS = {letter: canvas.colour(i) for letters, i in _CHEMISTRY.items() for letter in letters}
_KINDS = {"hydrophobic": 4, "positive": 0, "negative": 1}
_SMALLEST = 0.008  # Of a panel's height. A smaller letter would not show.
_PANEL, _GAP = 0.46, 0.32  # Inches.


@cache
def _glyph(letter: str) -> tuple[np.ndarray, np.ndarray]:
    """The letter's outline, filling the unit square. A full-width I would be a mere block."""
    font = FontProperties(family="DejaVu Sans", weight="bold")
    outline = TextPath((0, 0), letter, size=1, prop=font)
    vertices, codes = np.asarray(outline.vertices), np.asarray(outline.codes)
    drawn = vertices[codes != Path.CLOSEPOLY]
    unit = (vertices - drawn.min(axis=0)) / np.ptp(drawn, axis=0)
    return (unit * (0.36, 1) + (0.32, 0) if letter == "I" else unit), codes


def _title(group: ProteinCluster) -> str:
    return f"Cluster {group.name} ({group.size:,}): {group.logo.consensus or 'no motif'}"


def _draw_logo(axes: Axes, group: ProteinCluster, top: float, ends: bool) -> None:
    paths, colours, positions = [], [], group.logo.positions
    for position, bits in zip(positions, group.logo.bits, strict=True):
        order = np.argsort(bits, kind="stable")
        for letter, ceiling in zip(order, bits[order].cumsum(), strict=True):
            if (height := bits[letter]) > _SMALLEST * top:
                vertices, codes = _glyph(_LETTERS[letter])
                placed = vertices * (0.92, height) + (position - 0.46, ceiling - height)
                paths.append(Path(placed, codes))
                colours.append(_COLOURS[_LETTERS[letter]])
    axes.add_collection(PathCollection(paths, facecolors=colours, linewidths=0), autolim=False)
    axes.set(xlim=(positions[0] - 0.6, positions[-1] + 0.6), ylim=(0, top), yticks=[0, top])
    if ends:
        axes.set_xticks(positions, [p if p <= 4 else f"−{10 - p}" for p in positions.tolist()])
    else:
        axes.set_xticks(positions[positions % 5 == 0])
    axes.tick_params(labelsize=7, length=2, pad=1.5)
    axes.set_title(_title(group), fontsize=8, pad=2)


def logos(name: str, groups: Sequence[ProteinCluster], ends: bool, columns: int = 1) -> Picture:
    rows, width = -(-len(groups) // columns), canvas.COLUMN * columns
    height = 0.2 + rows * (_PANEL + _GAP)
    figure = Figure((width, height))
    margins = (0.36 / width, 0.34 / height, 1 - 0.06 / width, 1 - 0.18 / height)
    figure.subplots_adjust(*margins, 0.12, _GAP / _PANEL)
    top = max(float(np.ceil(2 * max(group.logo.bits.sum(axis=1).max() for group in groups)) / 2), 2)
    for number, group in enumerate(groups, 1):
        _draw_logo(figure.add_subplot(rows, columns, number), group, top, ends)
    across = (
        "Residue from the start, or from the end (−)" if ends else "Residue of a typical member"
    )
    figure.text(0.55, 0.04 / height, across, ha="center", fontsize=8)
    figure.text(0.02 / width, 0.5, "Bits", rotation=90, va="center", fontsize=8)
    aligned = "by both their ends" if ends else "on their own motif, or without one by their start"
    caption = (
        "Sequence logos, with each cluster's size and motif: a capital is in half of the members, "
        f"a small letter in a quarter, and x is any residue. Members are aligned {aligned}."
    )
    return canvas.picture(name, caption, figure)


def hydropathy(groups: Sequence[DescribedCluster], ends: bool) -> Picture:
    figure, panels = canvas.panels([_title(one) for one in groups], height=1.4, same_y=True)
    profiles = [group.portrait.profile for group in groups]
    for axes, profile in zip(panels, profiles, strict=True):
        x = np.arange(1, len(profile.hydropathy) + 1)
        axes.fill_between(x, profile.low, profile.high, color=canvas.GREY, alpha=0.3, linewidth=0)
        axes.plot(x, profile.hydropathy, color="black")
        for one in profile.stretches:
            first, colour = one.start - 0.5, canvas.colour(_KINDS[one.kind])
            axes.axvspan(first, first + one.length, color=colour, alpha=0.25, linewidth=0)
            middle, level = first + one.length / 2, 0.9 if one.kind == "hydrophobic" else 0.03
            along = axes.get_xaxis_transform()
            axes.text(middle, level, str(one.length), transform=along, ha="center", fontsize=8)
        axes.margins(y=0.15)
    if kinds := [k for k in _KINDS if any(s.kind == k for p in profiles for s in p.stretches)]:
        bands = [Line2D([], [], color=canvas.colour(_KINDS[k]), alpha=0.3, lw=7) for k in kinds]
        canvas.legend(figure, bands, kinds)
    across = "The first 4 and the last 5 residues" if ends else "Residue"
    canvas.name_axes(figure, across, "Hydropathy")
    caption = "Kyte and Doolittle's hydropathy: each cluster's mean, and the middle half in grey."
    if kinds:
        caption += " Stretches are marked with their median length in residues."
    return canvas.picture("hydropathy", caption, figure)
