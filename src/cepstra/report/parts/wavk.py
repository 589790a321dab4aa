"""What the WAVK tests say of a trend of a given form, and which series share it."""

from collections.abc import Mapping

from cepstra.core.time import TimeScale
from cepstra.report.blocks import Part
from cepstra.report.disagreement import disagreements
from cepstra.report.figures import wavk as figures
from cepstra.report.words import counted, joined, number, p_value, quoted
from cepstra.storage.tables import Preview
from cepstra.trends.wavk.results import TrendClusters, TrendTestResult, WavkSweep

_MOST_VERDICTS = 6
_MOST_GROUPS = 5


def add_wavk(
    part: Part, wavk: WavkSweep, tables: Mapping[str, Preview], time_scale: TimeScale
) -> None:
    each_method, clusters = wavk.by_setting[0], wavk.clusters
    verdicts: dict[tuple[str, str], str] = {}
    for test in wavk.tests:
        verdicts.setdefault((test.method, test.hypothesis), _verdict(test, wavk.alpha, time_scale))
    headline, *others = list(verdicts.values())[:_MOST_VERDICTS]
    part.findings.append(headline)
    part.notes += others
    part.notes += list(dict.fromkeys(filter(None, disagreements(wavk))))[:2]
    part.add_figure(figures.trend_figure, wavk.headline, time_scale)
    part.add_table(f"The tests. Slopes are per {time_scale.unit}.", tables["trend_tests"])
    part.add_table("The coefficients of the common trend.", tables.get("trend_coefficients"))
    if len(wavk.headline.names) > 1:
        part.add_figure(figures.contributions, each_method)
    part.add_figure(figures.bootstrap, each_method)
    part.add_table("Each series' own slope, noise and contribution.", tables["trend_series"])
    part.add_table("The tests at every candidate window.", tables.get("trend_windows"))
    if clusters and clusters.labels.max() > 1:
        part.notes.append(_groups(clusters))
        part.add_figure(figures.trend_groups, clusters, time_scale)
        part.add_table("The trend clusters.", tables["trend_clusters"])
        part.add_table("The tests that led to them.", tables["trend_steps"])
    part.methods += _methods(wavk, time_scale)


def _verdict(test: TrendTestResult, alpha: float, time_scale: TimeScale) -> str:
    rejected = test.pvalue <= alpha
    claim = test.hypothesis[0].lower() + test.hypothesis[1:].rstrip(".")
    outcome = "rejects" if rejected else "finds no evidence against"
    text = (
        f"The {test.method} trend test {outcome} the hypothesis that {claim} "
        f"({p_value(test.pvalue)})."
    )
    difference = next((part.pvalue for part in test.parts if part.name == "difference"), 0)
    if rejected and test.deciding_part == "form" and difference > alpha:
        text += (
            " What fails is the form of the trend, so try another degree. The test of a difference "
            f"between the fitted trends gives {p_value(difference)}."
        )
    if not rejected and not test.standardised and test.degree == 1:
        scale, unit = (time_scale.year, "year") if time_scale.counts_days else (1, time_scale.unit)
        slope, error = number(scale * test.slope), number(scale * test.slope_error)
        text += f" Its slope is {slope} per {unit} (standard error {error})."
    return text


def _groups(clusters: TrendClusters) -> str:
    groups = [joined([quoted(name) for name in group.names]) for group in clusters.groups]
    text = "No two series pass as sharing a trend."
    if groups:
        more = "; and others" if len(groups) > _MOST_GROUPS else ""
        verb = "shares" if len(groups) == 1 else "each share"
        text = (
            f"{counted(len(groups), 'group')} {verb} a trend: "
            f"{'; '.join(groups[:_MOST_GROUPS])}{more}."
        )
        if clusters.alone:
            text += f" In no group: {joined([quoted(name) for name in clusters.alone])}."
    return text


def _methods(wavk: WavkSweep, time_scale: TimeScale) -> list[str]:
    tests = {test.method: test for test in wavk.tests}
    first, last = map(time_scale.moment, wavk.headline.times[[0, -1]].tolist())
    sentences = [
        f"Trends from {first} to {last} were tested with the WAVK statistic of autoregressively "
        "filtered residuals (Lyubchich and Gel 2016)."
    ]
    if test := tests.get("calibrated"):
        sentences.append(
            f"The calibrated test kept the data's units, and drew {test.replications:,} bootstrap "
            "samples of autoregressive noise on which the estimation was repeated."
        )
    if test := tests.get("published"):
        sentences.append(f"The published test drew {test.replications:,} samples of white noise.")
    if wavk.clusters and wavk.clusters.labels.max() > 1:
        sentences.append(
            "Groups were formed by setting aside the series that contributed most until the rest "
            f"passed at level {wavk.alpha:g}, without adjustment for repeated testing."
        )
    return sentences
