"""What the WAVK tests say of a trend of a given form, and which series share it."""

from typing import Any

from cepstra.core.calendars import DAYS_PER_YEAR
from cepstra.core.time import TimeScale
from cepstra.report.blocks import Part, Results
from cepstra.report.figures import wavk as figures
from cepstra.report.words import counted, joined, number, p_value, quoted

Row = dict[str, Any]

_MOST_VERDICTS = 6
_MOST_GROUPS = 5


def add_wavk(part: Part, trends: Results, time_scale: TimeScale) -> None:
    summary, view, tables = trends.summary, trends.view, trends.tables
    several = summary["series"] > 1
    tests = summary["tests"]
    verdicts: dict[tuple[str, str], str] = {}
    for test in tests:
        verdicts.setdefault(
            (test["method"], test["hypothesis"]), _verdict(test, summary["alpha"], time_scale)
        )
    headline, *others = list(verdicts.values())[:_MOST_VERDICTS]
    part.findings.append(headline)
    part.notes += others
    part.notes += list(dict.fromkeys(filter(None, summary["disagreements"])))[:2]
    part.add_figure(figures.trend_figure, view["tests"][0], time_scale)
    part.add_table(f"The tests. Slopes are per {time_scale.unit}.", tables["trend_tests"])
    part.add_table("The coefficients of the common trend.", tables.get("trend_coefficients"))
    if several:
        part.add_figure(figures.contributions, view["tests"])
    part.add_figure(figures.bootstrap, view["tests"])
    part.add_table("Each series' own slope, noise and contribution.", tables["trend_series"])
    part.add_table("The tests at every candidate window.", tables.get("trend_windows"))
    if "groups" in view and len(set(view["groups"]["labels"].tolist())) > 1:
        part.notes.append(_groups(summary))
        part.add_figure(figures.trend_groups, view["tests"][0], view["groups"], time_scale)
        part.add_table("The trend clusters.", tables["trend_clusters"])
        part.add_table("The tests that led to them.", tables["trend_steps"])
    part.methods += _methods(summary, time_scale)


def _verdict(test: Row, alpha: float, time_scale: TimeScale) -> str:
    rejected = test["pvalue"] <= alpha
    claim = test["hypothesis"][0].lower() + test["hypothesis"][1:].rstrip(".")
    outcome = "rejects" if rejected else "finds no evidence against"
    text = (
        f"The {test['method']} trend test {outcome} the hypothesis that {claim} "
        f"({p_value(test['pvalue'])})."
    )
    if rejected and test["deciding_part"] == "form" and test.get("difference_pvalue", 0) > alpha:
        text += (
            " What fails is the form of the trend, so try another degree. The test of a difference "
            f"between the fitted trends gives {p_value(test['difference_pvalue'])}."
        )
    if not rejected and not test["standardised"] and test["degree"] == 1:
        scale, unit = (DAYS_PER_YEAR, "year") if time_scale.counts_days else (1, time_scale.unit)
        slope, error = (number(scale * test[key]) for key in ("slope", "slope_error"))
        text += f" Its slope is {slope} per {unit} (standard error {error})."
    return text


def _groups(summary: Row) -> str:
    groups = [joined([quoted(name) for name in group]) for group in summary["groups"]]
    text = "No two series pass as sharing a trend."
    if groups:
        more = "; and others" if len(groups) > _MOST_GROUPS else ""
        verb = "shares" if len(groups) == 1 else "each share"
        text = (
            f"{counted(len(groups), 'group')} {verb} a trend: "
            f"{'; '.join(groups[:_MOST_GROUPS])}{more}."
        )
        if summary["alone"]:
            text += f" In no group: {joined([quoted(name) for name in summary['alone']])}."
    return text


def _methods(summary: Row, time_scale: TimeScale) -> list[str]:
    tests = {test["method"]: test for test in summary["tests"]}
    first, last = map(time_scale.moment, summary["span"])
    sentences = [
        f"Trends from {first} to {last} were tested with the WAVK statistic of autoregressively "
        "filtered residuals (Lyubchich and Gel 2016)."
    ]
    if test := tests.get("calibrated"):
        sentences.append(
            f"The calibrated test kept the data's units, and drew {test['replications']:,} "
            "bootstrap "
            "samples of autoregressive noise on which the estimation was repeated."
        )
    if test := tests.get("published"):
        sentences.append(
            f"The published test drew {test['replications']:,} samples of white noise."
        )
    if len(summary.get("groups", ())) + len(summary.get("alone", ())) > 1:
        sentences.append(
            "Groups were formed by setting aside the series that contributed most until the rest "
            f"passed at level {summary['alpha']:g}, without adjustment for repeated testing."
        )
    return sentences
