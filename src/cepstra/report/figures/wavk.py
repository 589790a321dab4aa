"""The WAVK tests: series with their trends, contributions, and bootstrap distributions."""

import numpy as np

from cepstra.core.time import TimeScale
from cepstra.report import canvas
from cepstra.report.blocks import Picture
from cepstra.report.words import time_title
from cepstra.trends.wavk.results import TrendClusters, TrendTestResult

_MOST_PANELS = 12
_MOST_BARS = 25


def trend_figure(test: TrendTestResult, time_scale: TimeScale) -> Picture:
    shown = np.sort(np.argsort(-test.contributions, kind="stable")[:_MOST_PANELS])
    figure, panels = canvas.panels([test.names[i] for i in shown])
    times = time_scale.in_years(test.times)
    for axes, i in zip(panels, shown, strict=True):
        axes.plot(*canvas.thinned(times, test.values[i]), color=canvas.colour(0), linewidth=0.8)
        axes.plot(
            *canvas.thinned(times, test.fitted[i], 300), color=canvas.colour(1), linewidth=1.8
        )
    canvas.name_axes(figure, time_title(time_scale), "Value, in the file's units")
    caption = f"Each series with the trend that the {test.method} test supposes for it."
    if len(shown) < len(test.names):
        caption += f" The {len(shown)} that depart most are drawn."
    return canvas.picture("trends", caption, figure)


def contributions(tests: list[TrendTestResult]) -> Picture:
    shown = np.argsort(-tests[0].contributions, kind="stable")[:_MOST_BARS]
    names = [canvas.label(tests[0].names[i], 26) for i in shown]
    figure, panels = canvas.panels(
        [f"{test.method} test" for test in tests],
        height=0.3 + 0.19 * len(shown),
        same_y=True,
        left=0.4 + 0.075 * max(map(len, names)),
    )
    for axes, test in zip(panels, tests, strict=True):
        axes.barh(range(len(shown)), test.contributions[shown], color=canvas.colour(0))
        axes.axvline(0, color=canvas.GREY, linewidth=0.8)
    panels[0].set_yticks(range(len(shown)), names)
    panels[0].invert_yaxis()
    canvas.name_axes(figure, "Contribution to the statistic", "")
    caption = "The longer a bar to the right, the more that series departs from the common trend."
    return canvas.picture("trend_contributions", caption, figure)


def bootstrap(tests: list[TrendTestResult]) -> Picture:
    figure, panels = canvas.panels([f"{test.method} test" for test in tests])
    for axes, test in zip(panels, tests, strict=True):
        axes.stairs(*np.histogram(test.bootstrap, 40), fill=True, color="#a9c9de")
        axes.axvline(test.statistic, color=canvas.colour(1), linewidth=2)
    canvas.name_axes(figure, "Statistic", "Bootstrap draws")
    caption = "The statistic when the hypothesis holds. The line is the observed value."
    return canvas.picture("trend_bootstrap", caption, figure)


def trend_groups(clusters: TrendClusters, time_scale: TimeScale) -> Picture:
    test = clusters.overall
    labels, times = clusters.labels, time_scale.in_years(test.times)
    members = [np.flatnonzero(labels == label) for label in np.unique(labels)[:_MOST_PANELS]]
    titles = [
        f"{n}: {test.names[own[0]]}" + (f" and {len(own) - 1} more" if len(own) > 1 else "")
        for n, own in enumerate(members, 1)
    ]
    figure, panels = canvas.panels(titles, same_y=True)
    for axes, own in zip(panels, members, strict=True):
        for i in own[:_MOST_PANELS]:
            level = test.values[i].mean()
            axes.plot(
                *canvas.thinned(times, test.values[i] - level, 400),
                color="#a9c9de",
                linewidth=0.7,
            )
            axes.plot(
                *canvas.thinned(times, clusters.fitted[i] - level, 200),
                color=canvas.colour(1),
                zorder=3,
            )
    canvas.name_axes(figure, time_title(time_scale), "Value less its mean")
    return canvas.picture("trend_clusters", "Each trend cluster's series, with its trend.", figure)
