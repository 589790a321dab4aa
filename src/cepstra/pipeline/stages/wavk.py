"""The WAVK tests for every setting of the sweep, and the trend clusters of the headline."""

from dataclasses import asdict
from typing import Any

from cepstra.core.series import SeriesSet
from cepstra.io.options import as_list
from cepstra.pipeline.job.task import Outcome, Task
from cepstra.pipeline.stages.common import notes_as_json
from cepstra.settings.schema import sweep
from cepstra.storage.tables import from_rows, to_rows
from cepstra.trends.wavk.clustering import TrendClusters, trend_clusters
from cepstra.trends.wavk.disagreement import explain_disagreement
from cepstra.trends.wavk.results import TrendTestResult
from cepstra.trends.wavk.single import wavk_test
from cepstra.trends.wavk.synchrony import sync_test

Row = dict[str, Any]

_DEFAULTS: Row = {
    "degree": 1,
    "method": ["calibrated", "published"],
    "hypothesis": "equal",
    "check_form": True,
    "window": "auto",
    "ar_method": "hvk",
    "clusters": True,
}
_DRAWN = ("names", "times", "values", "fitted", "contributions", "bootstrap", "statistic", "method")


def wavk_tests(task: Task, series: SeriesSet) -> Outcome:
    settings = _DEFAULTS | task.settings
    shared: Row = {
        key: settings.get(key) for key in ("seed", "ar_method", "ar_order", "replications")
    }
    if "regressors" in settings:
        from cepstra.prepare.load import read

        shared["regressors"] = read(settings["regressors"])
    results: list[tuple[Row, TrendTestResult]] = []
    groups, disagreements = None, []
    for choice in sweep(settings, "degree", "hypothesis", "window"):
        options: Row = shared | choice | ({"window": None} if choice["window"] == "auto" else {})
        by_method = {}
        for method in dict.fromkeys(as_list(settings["method"])):
            if len(series) == 1:
                options.pop("hypothesis", None)
                result = wavk_test(series, method=method, **options)
            else:
                options |= {"method": method, "check_form": settings["check_form"]}
                if not results and len(series) > 2 and settings["clusters"]:
                    groups = trend_clusters(series, alpha=settings["alpha"], **options)
                    result = groups.overall
                else:
                    result = sync_test(series, **options)
            by_method[method] = result
            results.append(
                ({"test": len(results) + 1, "method": method, "degree": result.degree}, result)
            )
        if len(by_method) == 2:
            both = by_method["calibrated"], by_method["published"]
            disagreements.append(explain_disagreement(*both, settings["alpha"]))
    return _outcome(task, results, groups, disagreements)


def _outcome(
    task: Task,
    results: list[tuple[Row, TrendTestResult]],
    groups: TrendClusters | None,
    disagreements: list[str | None],
) -> Outcome:
    tests = [name | _test_row(result) for name, result in results]
    task.add_table("trend_tests", from_rows(tests))
    for table, rows_of in (
        ("trend_coefficients", lambda result: map(asdict, result.coefficients)),
        ("trend_windows", lambda result: map(asdict, result.all_windows)),
        ("trend_series", lambda result: to_rows(result.series_columns)),
    ):
        rows = (name | row for name, result in results for row in rows_of(result))
        task.add_table(table, from_rows(rows))
    headline = results[0][1]
    summary = {
        "alpha": task.settings["alpha"],
        "series": len(headline.names),
        "span": headline.times[[0, -1]],
        "tests": tests,
        "disagreements": disagreements,
        "notes": notes_as_json(headline.notes, groups.notes if groups and groups.steps[1:] else ()),
    }
    each_method = {result.method: result for _, result in reversed(results)}
    view: Row = {
        "tests": [
            {key: getattr(each_method[method], key) for key in _DRAWN}
            for method in dict.fromkeys(result.method for _, result in results)
        ]
    }
    if groups:
        task.add_table("trend_clusters", {"series": groups.names, "cluster": groups.labels})
        task.add_table("trend_steps", from_rows(map(asdict, groups.steps)))
        summary["groups"] = [list(group.names) for group in groups.groups]
        summary["alone"] = groups.alone
        view["groups"] = {"labels": groups.labels, "fitted": groups.fitted}
    return Outcome(None, summary, view=view)


def _test_row(result: TrendTestResult) -> Row:
    keys = ("statistic", "pvalue", "asymptotic_pvalue", "slope", "slope_error", "standardised")
    return (
        {key: getattr(result, key) for key in keys}
        | {f"{part.name}_pvalue": part.pvalue for part in result.parts}
        | {key: getattr(result, key) for key in ("deciding_part", "replications", "hypothesis")}
    )
