"""The WAVK tests for every setting of the sweep, and the trend clusters of the headline."""

from dataclasses import asdict
from typing import Any

from cepstra.core.series import SeriesSet
from cepstra.pipeline.job.task import Summary, Task
from cepstra.report.disagreement import disagreements
from cepstra.storage.tables import from_rows, to_rows
from cepstra.trends.wavk.results import TrendTestResult, WavkSweep

_DEFAULTS: dict[str, Any] = {
    "degree": 1,
    "method": ["calibrated", "published"],
    "hypothesis": "equal",
    "check_form": True,
    "window": "auto",
    "ar_method": "hvk",
    "clusters": True,
}


def run_wavk(task: Task, series: SeriesSet) -> WavkSweep:
    # Most runs do not ask for these tests, and need not wait for their imports.
    from cepstra.io.options import as_list
    from cepstra.settings.schema import sweep
    from cepstra.trends.wavk.synchrony import sync_test, trend_clusters, wavk_test

    settings = _DEFAULTS | task.settings
    shared: dict[str, Any] = {
        key: settings.get(key) for key in ("seed", "ar_method", "ar_order", "replications")
    }
    if "regressors" in settings:
        from cepstra.prepare.load import read

        shared["regressors"] = read(settings["regressors"])
    by_setting, clusters = [], None
    for choice in sweep(settings, "degree", "hypothesis", "window"):
        options: dict[str, Any] = shared | choice
        if choice["window"] == "auto":
            options["window"] = None
        if len(series) == 1:
            del options["hypothesis"]
        else:
            options["check_form"] = settings["check_form"]
        tests = []
        for method in dict.fromkeys(as_list(settings["method"])):
            if len(series) == 1:
                tests.append(wavk_test(series, method=method, **options))
            elif clusters is None and len(series) > 2 and settings["clusters"]:
                clusters = trend_clusters(series, method=method, alpha=settings["alpha"], **options)
                tests.append(clusters.overall)
            else:
                tests.append(sync_test(series, method=method, **options))
        by_setting.append(tests)
    return WavkSweep(by_setting, clusters, settings["alpha"])


def write_wavk(task: Task, wavk: WavkSweep) -> Summary:
    """Add the tests' tables to the task, and give their part of the summary."""
    labelled = [
        ({"test": number, "method": test.method, "degree": test.degree}, test)
        for number, test in enumerate(wavk.tests, 1)
    ]
    tests = [label | _test_row(test) for label, test in labelled]
    task.add_table("trend_tests", from_rows(tests))
    for table, rows_of in (
        ("trend_coefficients", lambda test: map(asdict, test.coefficients)),
        ("trend_windows", lambda test: map(asdict, test.all_windows)),
        ("trend_series", lambda test: to_rows(test.series_columns)),
    ):
        rows = (label | row for label, test in labelled for row in rows_of(test))
        task.add_table(table, from_rows(rows))
    summary: Summary = {
        "series": len(wavk.headline.names),
        "span": wavk.headline.times[[0, -1]],
        "tests": tests,
        "disagreements": disagreements(wavk),
    }
    if clusters := wavk.clusters:
        task.add_table("trend_clusters", {"series": clusters.names, "cluster": clusters.labels})
        task.add_table("trend_steps", from_rows(map(asdict, clusters.steps)))
        summary["groups"] = [list(group.names) for group in clusters.groups]
        summary["alone"] = clusters.alone
    return summary


def _test_row(test: TrendTestResult) -> Summary:
    keys = ("statistic", "pvalue", "asymptotic_pvalue", "slope", "slope_error", "standardised")
    return (
        {key: getattr(test, key) for key in keys}
        | {f"{part.name}_pvalue": part.pvalue for part in test.parts}
        | {key: getattr(test, key) for key in ("deciding_part", "replications", "hypothesis")}
    )
