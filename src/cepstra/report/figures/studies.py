"""Published against obtained figures, power curves and QQ plots."""

from collections.abc import Iterable, Iterator

import numpy as np

from cepstra.report import canvas
from cepstra.report.blocks import Picture
from cepstra.studies.cells import Cell, CurveLayout, Quantiles

_MOST_PANELS = 30


def _grouped(cells: Iterable[Cell], column: str | None) -> dict[str, list[Cell]]:
    groups: dict[str, list[Cell]] = {}
    for cell in cells:
        groups.setdefault(f"{column} {cell[column]}" if column else "", []).append(cell)
    return groups


def side_by_side(name: str, cells: list[Cell]) -> Picture:
    figure, axes = canvas.single(3.6)
    lines = []
    for agrees, style in ((True, "o"), (False, "X")):
        own = [cell for cell in cells if cell.agrees == agrees]
        x, y = np.array([(cell.published, cell.obtained) for cell in own]).reshape(-1, 2).T
        lines += axes.plot(
            x, y, style, color=canvas.colour(not agrees), alpha=0.7, markersize=4 if agrees else 6
        )
    first = cells[0].published or 0.0
    axes.axline((first, first), slope=1, color=canvas.GREY, linewidth=0.8, zorder=0)
    axes.set(xlabel="Published", ylabel="Obtained")
    canvas.legend(figure, lines, ["agrees", "disagrees"])
    return canvas.picture(name, "Each cell, as published and as obtained here.", figure)


def curves(name: str, cells: list[Cell], layout: CurveLayout) -> Iterator[Picture]:
    x, lines, panels, figures = layout
    quantity = cells[0].labels.get("quantity")
    main = [cell for cell in cells if cell.labels.get("quantity") == quantity]
    for number, (title, own) in enumerate(_grouped(main, figures).items(), 1):
        by_panel = dict(list(_grouped(own, panels).items())[:_MOST_PANELS])
        figure, all_axes = canvas.panels(list(by_panel), same_y=True)
        names, handles = list(_grouped(own, lines)), {}
        for axes, in_panel in zip(all_axes, by_panel.values(), strict=True):
            for line, points in _grouped(in_panel, lines).items():
                i, positions = names.index(line), [_position(cell[x]) for cell in points]
                values = [cell.obtained for cell in points]
                [handles[line]] = axes.plot(
                    positions, values, marker=canvas.marker(i), **canvas.line_style(i)
                )
            if level := in_panel[0].labels.get("level"):
                axes.axhline(float(level), color=canvas.GREY, linewidth=0.8, linestyle=":")
        canvas.legend(figure, list(handles.values()), [line.partition(" ")[2] for line in handles])
        canvas.name_axes(figure, x, (quantity or "obtained").replace("_", " "))
        caption = (
            f"The figures against {x}{', for ' + title if title else ''}. A dotted line is the "
            "level."
        )
        yield canvas.picture(f"{name}.curves{number}", caption, figure)


def _position(label: str) -> float | str:
    try:
        return float(label)
    except ValueError:
        return label


def qq_plots(name: str, plots: list[Quantiles]) -> Iterator[Picture]:
    for kind, normal in (("estimates", True), ("statistics", False)):
        by_panel: dict[str, list[Quantiles]] = {}
        for plot in (plot for plot in plots if plot.is_normal == normal):
            labels = (
                pair
                for pair in plot.labels.items()
                if pair[0] not in ("series", "coefficient", "quantity")
            )
            by_panel.setdefault(", ".join(map(" ".join, labels)), []).append(plot)
        if not by_panel:
            continue
        figure, all_axes = canvas.panels(list(by_panel)[:_MOST_PANELS])
        for axes, own in zip(all_axes, by_panel.values(), strict=False):
            for plot in own:
                axes.plot(plot.expected, plot.observed, ".", color=canvas.colour(0), markersize=3)
            axes.axline((0, 0), slope=1, color=canvas.GREY, linewidth=0.8)
        canvas.name_axes(
            figure, "Normal quantile" if normal else "Chi-square quantile", "Simulated quantile"
        )
        what = "all standardised coefficients" if normal else "the likelihood-ratio statistic"
        yield canvas.picture(f"{name}.qq_{kind}", f"QQ plots of {what}.", figure)
