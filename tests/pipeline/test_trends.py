import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import cepstra
from cepstra.core.attributes import Quantity
from cepstra.core.time import TimeScale
from cepstra.report.rates import RateUnits
from tests.running import analyse, only, rows_of, summary_of, write_traces


def findings(out):
    return " ".join(summary_of(out)["findings"])


def test_the_tables_and_findings_hold_what_the_api_returns(tmp_path):
    years = pd.Index(range(1950, 2020), name="year")
    noise = 0.1 * cepstra.simulate.arma(length=70, count=3, seed=1).T
    warming = np.outer(years - 1950, [0.01, 0.01, 0.03])
    pd.DataFrame(warming + noise, years, ["coast", "hill", "city"]).to_csv(tmp_path / "a.csv")
    out = analyse(tmp_path, files="a.csv", **only("trends"))
    result = cepstra.compare_trends(cepstra.read(tmp_path / "a.csv"))
    for name, table in (("slopes", result.slopes), ("trend_pairs", result.pairs)):
        written = pd.read_csv(out / f"{name}.tsv", sep="\t")
        for column in ("low", "high", "pvalue", "adjusted"):
            assert written[column].to_numpy() == pytest.approx(table[column].to_numpy())
    assert [row["cluster"] for row in rows_of(out / "trend_clusters.tsv")] == ["2", "2", "1"]
    assert [row["method"] for row in rows_of(out / "trend_tests.tsv")] == ["differences"]
    assert f"to {10 * result.slopes.slope[2]:.3g} per decade (“city”" in findings(out)
    gain = findings(out).partition("“city” rises by ")[2].partition(" per decade")[0]
    assert float(gain) == pytest.approx(0.2, abs=0.03)
    figures = {path.stem for path in (out / "figures").iterdir()}
    assert figures >= {"trend_lines", "slopes", "trend_differences"}


def test_a_kinetic_trace_gets_its_steepest_rate_unasked(tmp_path):
    minutes = pd.Index(np.arange(0, 1200, 10), name="Time (min)")
    growth = 1 / (1 + np.exp((600 - minutes) / 60)) + np.random.default_rng(1).normal(0, 1e-3, 120)
    pd.DataFrame({"A1": growth}, minutes).to_csv(tmp_path / "a.csv")
    text = findings(analyse(tmp_path, files="a.csv", **only("trends")))
    rate, hour = text.partition("rises fastest, by ")[2].split(" hours")[0].split(" per hour at ")
    assert (float(rate), float(hour)) == pytest.approx((0.25, 10), rel=0.05)


def test_there_is_no_limit_on_the_number_of_series(tmp_path):
    write_traces(tmp_path / "a.csv", [f"cell {i}" for i in range(120)], length=30)
    out = analyse(tmp_path, files="a.csv", **only("trends"))
    assert len(rows_of(out / "slopes.tsv")) == len(rows_of(out / "trend_pairs.tsv")) == 120
    assert "No series shows a clear trend" in findings(out)


def test_one_setting_adds_the_published_test(tmp_path):
    series = cepstra.read(write_traces(tmp_path / "a.csv", "ab"))
    out = analyse(tmp_path, files="a.csv", **only("trends"), trends={"method": "published"})
    [test] = rows_of(out / "trend_tests.tsv")
    published = cepstra.sync_test(series, method="published", seed=1)
    assert float(test["pvalue"]) == pytest.approx(published.pvalue)
    assert len(rows_of(out / "slopes.tsv")) == 2


def test_loading_a_result_imports_no_analysis():
    heavy = "{'numba', 'scipy', 'statsmodels', 'pandas'}"
    code = f"import sys, cepstra.trends.results; assert not {heavy} & sys.modules.keys()"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    ("unit", "calendar", "value_unit", "span", "said"),
    [
        ("day", True, "0.1 °C", 45, "0.00200 °C per decade"),
        ("year", True, "mm", 15, "0.00200 mm per year"),
        ("day", True, "", 0.005, "0.000000228 per hour"),
        ("s", False, "", 4000, "0.120 per min"),
        ("ka", False, "‰", 5000, "0.00200 ‰ per ka of age"),
    ],
)
def test_rates_are_spoken_in_a_unit_that_suits_the_record(unit, calendar, value_unit, span, said):
    units = RateUnits.of(TimeScale(unit, calendar), Quantity("", value_unit), span)
    assert units.rate(0.002) == said
